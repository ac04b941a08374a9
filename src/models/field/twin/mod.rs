//! The field's differential equations: the sum of hazard × change over its list of events. With no
//! optional table, with out_j = μ L_j / (1 + σ A_j), and with w_ji as in `landing`, that is
//!
//! ```text
//! dA_i/dt = α + A_i (r0 + κ log10(A_i + 1)) − λ A_i L_i / (h + A_i)
//! dL_i/dt = −out_i + Σ_j out_j w_ji / (g + Σ_k w_jk) + ω s(L_i) + ψ
//! ```
//!
//! It is the limit of large scale. The gut alone needs a closure: the twin follows the sum of
//! satiety on each plant, and takes each hazard at its mean.

mod blocks;
mod flights;
#[cfg(test)]
mod tests;

use super::{
    APHIDS, Field, LADYBUGS,
    community::season::{Period, period_at},
    kind::{Change, Group, Kind, Per, Place},
    laws::Plant,
};
use crate::{
    engine::{
        model::Census,
        ode::{Equations, Solution},
    },
    error::Result,
    habitat::tiles::Tiles,
};
use blocks::Blocks;
use std::{ops::Range, sync::Arc};

pub struct Twin {
    field: Arc<Field>,
    blocks: Blocks,
    period: Period,
    flight_sums: Tiles,
    /// With winged aphids; and all the weight that one on each plant chooses among.
    wing_sums: Option<(Tiles, Vec<f64>)>,
    /// Empty unless plants out of range matter.
    every_wing_path: Vec<Vec<f64>>,
}

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let twin = Twin::new(field);
    let mut state = [&field.planting.aphids[..], &field.planting.ladybugs].concat();
    state.resize(twin.blocks.workers.start, 0.0);
    state.extend(field.territories.nests.iter().map(|nest| nest.initial));
    let settled = twin.survey(&state).settled;
    add(&mut state[twin.blocks.satiety.clone()], &field.planting.ladybugs, settled);
    let troughs = twin.blocks.troughs(&field.keys);
    Solution::new(twin, state, troughs)
}

/// One state, as hazards and changes read it.
struct Survey<'a> {
    plants: Vec<Place<'a>>,
    nests: Vec<Place<'a>>,
    /// With a gut: the mean satiety on each plant, and that of a newcomer there.
    satiety: Vec<f64>,
    settled: Vec<f64>,
}

/// Adds hazard × change at each place.
#[inline]
fn add(sums: &mut [f64], hazards: &[f64], changes: impl IntoIterator<Item = f64>) {
    for ((sum, hazard), change) in sums.iter_mut().zip(hazards).zip(changes) {
        *sum += hazard * change;
    }
}

impl Twin {
    fn new(field: &Arc<Field>) -> Self {
        let wing_sums = field.wing_paths.as_ref().zip(field.keys.winged_aphids.as_ref()).map(
            |(paths, keys)| {
                let tiles = Tiles::new(paths);
                let plants = tiles.sum(paths, &vec![1.0; field.shape.sites]);
                (tiles, plants.iter().map(|weight| keys.loss_weight + weight).collect())
            },
        );
        Self {
            flight_sums: Tiles::new(&field.flight_paths),
            wing_sums,
            field: Arc::clone(field),
            blocks: Blocks::new(field),
            period: field.periods[0],
            every_wing_path: field.every_wing_path(),
        }
    }

    fn survey(&self, state: &[f64]) -> Survey<'_> {
        let (field, blocks) = (&*self.field, &self.blocks);
        let (ladybugs, workers) = (&state[blocks.ladybugs.clone()], &state[blocks.workers.clone()]);
        let place = |aphids: f64, tending: f64| -> Place<'_> {
            Place::new(Plant { keys: &field.keys, period: &self.period, aphids, tending }, 0.0)
        };
        let mut plants: Vec<Place<'_>> = (0..field.shape.sites)
            .map(|plant| Place {
                ladybugs: ladybugs[plant],
                ..place(state[plant], field.tending(plant, |nest| workers[nest]))
            })
            .collect();
        for step in state[blocks.larvae.clone()].chunks(plants.len()) {
            plants.iter_mut().zip(step).for_each(|(plant, larvae)| plant.larvae += larvae);
        }
        let nests = field.territories.nests.iter().zip(workers).map(|(nest, &workers)| Place {
            workers,
            ..place(nest.plants.iter().map(|&plant| state[plant as usize]).sum(), 0.0)
        });
        let mean = |(sum, &ladybugs): (&f64, &f64)| -> f64 {
            if ladybugs > 0.0 { (sum / ladybugs).min(1.0) } else { 0.0 }
        };
        Survey {
            nests: nests.collect(),
            satiety: state[blocks.satiety.clone()].iter().zip(ladybugs).map(mean).collect(),
            settled: plants[..blocks.satiety.len()]
                .iter()
                .map(|at| at.plant.settled_satiety())
                .collect(),
            plants,
        }
    }

    /// Replaces `hazards` with one kind's events per day at each of its places.
    fn hazards(&self, kind: &Kind, (state, survey): (&[f64], &Survey<'_>), hazards: &mut Vec<f64>) {
        kind.hazard
            .at_each(if kind.is_at_nests() { &survey.nests } else { &survey.plants }, hazards);
        if let Per::Each(group) = kind.per {
            hazards
                .iter_mut()
                .zip(&state[self.blocks.of(group)])
                .for_each(|(hazard, heads)| *hazard *= heads);
        }
        if let Some(share) = &kind.by_satiety {
            hazards
                .iter_mut()
                .zip(&survey.satiety)
                .for_each(|(hazard, &mean)| *hazard *= share(mean));
        }
    }

    /// A newcomer brings the satiety that suits its plant.
    fn gain(&self, group: Group, hazards: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        add(&mut sums[self.blocks.of(group)], hazards, hazards.iter().map(|_| 1.0));
        if group == Group::Ladybugs {
            add(&mut sums[self.blocks.satiety.clone()], hazards, survey.settled.iter().copied());
        }
    }

    /// One that goes takes the mean satiety with it.
    fn lose(&self, group: Group, hazards: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        add(&mut sums[self.blocks.of(group)], hazards, hazards.iter().map(|_| -1.0));
        if group == Group::Ladybugs {
            add(
                &mut sums[self.blocks.satiety.clone()],
                hazards,
                survey.satiety.iter().map(|mean| -mean),
            );
        }
    }

    fn sum_changes(&self, kind: &Kind, hazards: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        for change in &kind.changes {
            if let (Change::Become(_) | Change::Flight | Change::BlindFlight, Per::Each(actor)) =
                (change, kind.per)
            {
                self.lose(actor, hazards, survey, sums);
            }
            match *change {
                Change::Add(group) | Change::Become(group) => {
                    self.gain(group, hazards, survey, sums)
                }
                Change::Remove(group) => self.lose(group, hazards, survey, sums),
                Change::Meal => {
                    if let Some(keys) = &self.field.keys.ladybugs.gut {
                        let meals = survey.satiety.iter().map(|&mean| keys.gut.meal(mean));
                        add(&mut sums[self.blocks.satiety.clone()], hazards, meals);
                    }
                }
                Change::Flight => self.sum_landings(hazards, survey, sums),
                Change::BlindFlight => self.sum_blind_landings(hazards, sums),
            }
        }
    }
}

impl Equations for Twin {
    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.periods[period_at(&self.field.periods, time)];
        self.period.end
    }

    fn derive(&self, state: &[f64], sums: &mut [f64]) {
        let (survey, mut hazards) = (self.survey(state), Vec::new());
        sums.fill(0.0);
        for kind in &self.field.kinds {
            self.hazards(kind, (state, &survey), &mut hazards);
            self.sum_changes(kind, &hazards, &survey, sums);
        }
        // Between events, guts empty.
        if let Some(keys) = &self.field.keys.ladybugs.gut {
            let digested = survey.satiety.iter().map(|mean| -keys.gut.digestion * mean);
            add(
                &mut sums[self.blocks.satiety.clone()],
                &state[self.blocks.ladybugs.clone()],
                digested,
            );
        }
        sums.iter_mut().for_each(|sum| *sum *= self.period.pace);
    }

    fn check(&self, time: f64, state: &[f64]) -> Result<()> {
        let Blocks { aphids, ladybugs, winged, eggs, larvae, workers, .. } = &self.blocks;
        for (name, block) in [
            ("aphids", aphids),
            ("ladybugs", ladybugs),
            ("winged aphids", winged),
            ("eggs", eggs),
            ("larvae", larvae),
            ("ants", workers),
        ] {
            state[block.clone()]
                .iter()
                .try_for_each(|&size| self.field.limits.check_size(name, size, time))?;
        }
        Ok(())
    }

    fn census(&self, state: &[f64], census: &mut Census) {
        let (field, blocks) = (&self.field, &self.blocks);
        let mut fill = |population: Option<usize>, block: &Range<usize>| {
            let on = |plant: usize| -> f64 {
                state[block.clone()].iter().skip(plant).step_by(field.shape.sites).sum()
            };
            population
                .into_iter()
                .for_each(|population| census.fill(population, (0..field.shape.sites).map(on)));
        };
        fill(Some(APHIDS), &blocks.aphids);
        fill(Some(LADYBUGS), &blocks.ladybugs);
        fill(field.shape.position("winged_aphids"), &blocks.winged);
        fill(field.shape.position("eggs"), &blocks.eggs);
        fill(field.shape.position("larvae"), &blocks.larvae);
        field.count_ants(state[blocks.workers.clone()].iter().copied(), census);
    }
}
