//! Events that would take from a population that is used up.
//!
//! A process that takes 5 aphids a day, from a plant that has none and gains 3, takes each as it comes.
//! So in the limit of large scale the aphids stay at 0, and the process runs at 3 / 5 of its rate.
//!
//! Several such events share what comes by their rates. That is the limit only if they take alike:
//! among individuals, one that needs 1 aphid gets most of them before one that needs 3 can happen.

use super::{Survey, Twin, changes::product};
use crate::{
    engine::model::Side,
    models::field::kind::{Group, Kind},
    text::listed,
};

/// One such event may feed another, so the shares are worked out again until they settle.
const MOST_ROUNDS: usize = 50;
const ROUNDING: f64 = 1e-12;

/// A kind of event, on the plants that lack something that it takes.
struct SupplyLimited<'a> {
    kind: &'a Kind,
    /// As it would be with plenty: for one actor, and in all.
    hazards: Vec<f64>,
    events: Vec<f64>,
}

impl SupplyLimited<'_> {
    fn takes(&self, group: Group) -> f64 {
        self.kind.needs.iter().find(|need| need.0 == group).map_or(0.0, |need| need.1.into())
    }
}

/// One group on one plant, of which there is none.
struct Shortage {
    group: Group,
    plant: usize,
    /// What events would take in a day, and the share of that which comes in.
    demand: f64,
    share: f64,
}

/// How events share out the populations that are used up.
#[derive(Default)]
pub struct Rationing {
    /// The name of a kind of event that goes short.
    pub first_limited: Option<&'static str>,
    /// The variables that are 0, though something adds to them.
    pub taken_as_they_come: Vec<usize>,
    /// A sentence, with no capital, on kinds of event that compete on unlike terms.
    pub contest: Option<String>,
}

impl Twin {
    fn limited(&self, state: &[f64], survey: &Survey<'_>) -> Vec<SupplyLimited<'_>> {
        let mut all = Vec::new();
        for kind in self.field.kinds.iter().filter(|kind| !kind.needs.is_empty()) {
            let hazards: Vec<f64> = (survey.plants.iter())
                .map(|at| {
                    if self.field.has(&kind.needs, &at.plant, Side::Twin) {
                        0.0
                    } else {
                        kind.hazard.at(at)
                    }
                })
                .collect();
            if hazards.iter().any(|&hazard| hazard > 0.0) {
                let mut events = hazards.clone();
                self.multiply_by_actors(kind, (state, &survey.predators), &mut events);
                if let Some(paths) = kind.group().and_then(|group| self.field.footpaths(group)) {
                    events = paths.sum_by_plant(&events);
                }
                all.extend(events.iter().any(|&events| events > 0.0).then_some(SupplyLimited {
                    kind,
                    hazards,
                    events,
                }));
            }
        }
        all
    }

    /// Adds what supply-limited events do to the `sums` of all the others.
    pub(super) fn add_limited(&self, state: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        let limited = self.limited(state, survey);
        if !limited.is_empty() {
            self.share_out(&limited, state, survey, sums);
        }
    }

    fn share_out(
        &self,
        limited: &[SupplyLimited<'_>],
        state: &[f64],
        survey: &Survey<'_>,
        sums: &mut [f64],
    ) -> Vec<Shortage> {
        let mut shortages = self.shortages(limited, survey);
        let without = sums.to_vec();
        for _ in 0..MOST_ROUNDS {
            sums.copy_from_slice(&without);
            let mut taken = vec![0.0; shortages.len()];
            for one in limited {
                // The scarcest of its needs sets its pace.
                let mut paces = vec![1.0; one.hazards.len()];
                for short in shortages.iter().filter(|short| one.takes(short.group) > 0.0) {
                    paces[short.plant] = short.share.min(paces[short.plant]);
                }
                for (taken, short) in taken.iter_mut().zip(&shortages) {
                    *taken += one.takes(short.group) * one.events[short.plant] * paces[short.plant];
                }
                let mut hazards = product(&one.hazards, &paces);
                self.multiply_by_actors(one.kind, (state, &survey.predators), &mut hazards);
                self.sum_changes(one.kind, &hazards, &survey.predators, sums);
            }
            let mut has_settled = true;
            for (short, taken) in shortages.iter_mut().zip(taken) {
                let share = ((self.net(short, sums) + taken) / short.demand).clamp(0.0, 1.0);
                has_settled &=
                    (share - std::mem::replace(&mut short.share, share)).abs() <= ROUNDING;
            }
            if has_settled {
                break;
            }
        }
        // The least trace would let the events run at their full rate again.
        for short in &shortages {
            if self.net(short, sums) <= 1e3 * ROUNDING * short.demand {
                let (variables, blocks) = (self.variables(short.group, short.plant), &self.blocks);
                let (first, guts) = (blocks.of(short.group).start, blocks.satiety_of(short.group));
                sums[guts]
                    .iter_mut()
                    .skip(variables.start - first)
                    .take(variables.len())
                    .for_each(|sum| *sum = 0.0);
                sums[variables].fill(0.0);
            }
        }
        shortages
    }

    pub(super) fn rationing(&self, state: &[f64], survey: &Survey<'_>) -> Rationing {
        let limited = self.limited(state, survey);
        let Some(first) = limited.first() else { return Rationing::default() };
        let mut rationing =
            Rationing { first_limited: Some(first.kind.name), ..Rationing::default() };
        let mut sums = vec![0.0; state.len()];
        self.sum_events(state, survey, &mut sums);
        let shortages = self.share_out(&limited, state, survey, &mut sums);
        for short in shortages.iter().filter(|short| 0.0 < short.share && short.share < 1.0) {
            rationing.taken_as_they_come.extend(self.variables(short.group, short.plant));
            let plant = &survey.plants[short.plant].plant;
            // What one lacks there, in the order of the groups.
            let terms = |one: &SupplyLimited<'_>| -> Vec<f64> {
                let lacking = self.groups.iter().filter(|&&group| plant.size(group) <= 0.0);
                lacking.map(|&group| one.takes(group)).collect()
            };
            let rivals: Vec<&SupplyLimited<'_>> = (limited.iter())
                .filter(|one| one.takes(short.group) * one.events[short.plant] > 0.0)
                .collect();
            if rationing.contest.is_none()
                && rivals.iter().any(|one| terms(one) != terms(rivals[0]))
            {
                let names: Vec<String> =
                    rivals.iter().map(|one| format!("`{}`", one.kind.name)).collect();
                rationing.contest = Some(format!(
                    "{} compete for {} that are used up on plant {}. The twin shares those out by the rates, but among individuals the event that needs fewer gets more.",
                    listed(&names),
                    self.field.keys.population_of(short.group),
                    short.plant
                ));
            }
        }
        rationing
    }

    fn net(&self, short: &Shortage, sums: &[f64]) -> f64 {
        sums[self.variables(short.group, short.plant)].iter().sum()
    }

    fn shortages(&self, limited: &[SupplyLimited<'_>], survey: &Survey<'_>) -> Vec<Shortage> {
        let mut shortages = Vec::new();
        for &group in &self.groups {
            for (plant, at) in survey.plants.iter().enumerate() {
                let demand: f64 =
                    limited.iter().map(|one| one.takes(group) * one.events[plant]).sum();
                if demand > 0.0 && at.plant.size(group) <= 0.0 {
                    shortages.push(Shortage { group, plant, demand, share: 0.0 });
                }
            }
        }
        shortages
    }
}
