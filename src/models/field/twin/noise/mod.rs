//! What the linear noise approximation needs of the field, all from its list of events.

mod derivatives;
mod flights;
#[cfg(test)]
mod tests;

use super::{Twin, changes::add};
use crate::{
    engine::noise::{Linear, Noisy},
    models::field::kind::{Change, Kind},
};
use derivatives::Derivatives;
use flights::Flights;
use std::ops::Range;

/// One kind of event, at each of its places.
struct Events<'a> {
    source: usize,
    hazards: Vec<f64>,
    /// What one event does there: where each strip that it changes starts, and by how much.
    changes: Vec<(usize, Vec<f64>)>,
    /// With the source for fliers that leave the field.
    flights: Option<(Flights<'a>, usize)>,
}

struct Around<'a> {
    events: Vec<Events<'a>>,
    derivatives: Derivatives<'a>,
    pace: f64,
}

/// A flight out of the field changes a total, as a flight within it does not; so it is set apart.
fn departure(kind: &Kind) -> Option<&'static str> {
    Some(if kind.flight()? == Change::Flight { "ladybug departure" } else { "winged departure" })
}

impl Noisy for Twin {
    fn sources(&self) -> Vec<&'static str> {
        let mut sources = self.field.names_of_kinds();
        sources.extend(self.field.kinds.iter().filter_map(departure));
        sources
    }

    fn totals(&self) -> Vec<Option<Range<usize>>> {
        let (keys, populations) = (&self.field.keys, &self.field.shape.populations);
        let variables = |name: &str| -> Option<Range<usize>> {
            let groups = keys.groups().into_iter().filter(|&g| keys.population_of(g) == name);
            groups.map(|group| self.blocks.of(group)).reduce(|first, last| first.start..last.end)
        };
        populations.iter().map(|population| variables(population.name)).collect()
    }

    fn around(&self, state: &[f64]) -> Box<dyn Linear + '_> {
        let (survey, sources) = (self.survey(state, &self.ties(state)), self.sources());
        let source = |name: &str| -> Option<usize> { sources.iter().position(|&s| s == name) };
        let (workers, mut events) = (&self.blocks.workers, Vec::new());
        for kind in &self.field.kinds {
            let (mut hazards, mut change) = (Vec::new(), vec![0.0; state.len()]);
            self.hazards(kind, (state, &survey), &mut hazards);
            let once = vec![1.0; hazards.len()];
            self.sum_changes_in_place(kind, &once, &survey.ladybugs, &mut change);
            let strips = self.strips(0..workers.start).chain([workers.clone()]);
            let changed = strips.filter(|strip| change[strip.clone()].iter().any(|&by| by != 0.0));
            events.push(Events {
                source: source(kind.name).unwrap_or_default(),
                changes: changed.map(|strip| (strip.start, change[strip].to_vec())).collect(),
                flights: Flights::new(self, kind, &hazards, &survey.ladybugs)
                    .zip(departure(kind).and_then(source)),
                hazards,
            });
        }
        Box::new(Around {
            events,
            derivatives: Derivatives::new(self, state),
            pace: self.period.pace,
        })
    }
}

impl Linear for Around<'_> {
    fn weigh(&self, sensitivity: &[f64], slopes: &mut [f64], variances: &mut [f64]) {
        let (mut to_outputs, mut effects) = (sensitivity.to_vec(), Vec::new());
        for events in &self.events {
            // λ · change, at each place.
            effects.clear();
            effects.resize(events.hazards.len(), 0.0);
            for (start, change) in &events.changes {
                add(&mut effects, change, sensitivity[*start..].iter().copied());
            }
            let Some((flights, departure)) = &events.flights else {
                let each = events.hazards.iter().zip(&effects).map(|(hazard, e)| hazard * e * e);
                variances[events.source] += self.pace * each.sum::<f64>();
                continue;
            };
            let [landing, leaving] = flights.weigh(sensitivity, &effects, &mut to_outputs);
            variances[events.source] += self.pace * landing;
            variances[*departure] += self.pace * leaving;
        }
        add(slopes, &self.derivatives.carry_back(&to_outputs), std::iter::repeat(self.pace));
    }
}
