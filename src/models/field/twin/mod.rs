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

pub mod blocks;
pub mod changes;
mod flights;
mod noise;
#[cfg(test)]
mod tests;

use super::{
    APHIDS, Field, LADYBUGS,
    community::season::{Period, period_at},
    kind::{Kind, Per, Place},
    laws::Plant,
};
use crate::{
    engine::{
        model::Census,
        ode::{Equations, Solution},
    },
    error::Result,
};
use blocks::Blocks;
use changes::{Ladybugs, add};
use flights::Paths;
use std::{ops::Range, sync::Arc};

pub struct Twin {
    pub field: Arc<Field>,
    pub blocks: Blocks,
    pub period: Period,
    paths: Paths,
}

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let twin = Twin::new(field);
    let (state, troughs) = (twin.first_state(), twin.blocks.troughs(&field.keys));
    Solution::new(twin, state, troughs)
}

/// What ties plants to nests.
struct Ties {
    /// τ on each plant.
    tending: Vec<f64>,
    /// The aphids in each nest's territory.
    tended: Vec<f64>,
}

/// One state, as hazards and changes read it.
struct Survey<'a> {
    plants: Vec<Place<'a>>,
    nests: Vec<Place<'a>>,
    ladybugs: Ladybugs<'a>,
}

impl Twin {
    pub fn new(field: &Arc<Field>) -> Self {
        Self {
            field: Arc::clone(field),
            blocks: Blocks::new(field),
            period: field.periods[0],
            paths: Paths::new(field),
        }
    }

    pub fn first_state(&self) -> Vec<f64> {
        let planting = &self.field.planting;
        let mut state = [&planting.aphids[..], &planting.ladybugs].concat();
        state.resize(self.blocks.workers.start, 0.0);
        state.extend(self.field.territories.nests.iter().map(|nest| nest.initial));
        let settled = self.survey(&state, &self.ties(&state)).ladybugs.settled;
        add(&mut state[self.blocks.satiety.clone()], &planting.ladybugs, settled);
        state
    }

    fn ties(&self, state: &[f64]) -> Ties {
        let (field, workers) = (&*self.field, &state[self.blocks.workers.clone()]);
        let tending =
            (0..field.shape.sites).map(|plant| field.tending(plant, |nest| workers[nest]));
        let tended = (field.territories.nests.iter())
            .map(|nest| nest.plants.iter().map(|&plant| state[plant as usize]).sum());
        Ties { tending: tending.collect(), tended: tended.collect() }
    }

    fn survey<'a>(&'a self, state: &'a [f64], ties: &Ties) -> Survey<'a> {
        let (field, blocks, mut ladybugs) = (&*self.field, &self.blocks, self.ladybugs(state));
        let place = |aphids: f64, tending: f64| -> Place<'_> {
            Place::new(Plant { keys: &field.keys, period: &self.period, aphids, tending }, 0.0)
        };
        let mut plants: Vec<Place<'_>> = (0..field.shape.sites)
            .map(|plant| Place {
                ladybugs: ladybugs.numbers[plant],
                ..place(state[plant], ties.tending[plant])
            })
            .collect();
        for step in state[blocks.larvae.clone()].chunks(plants.len()) {
            plants.iter_mut().zip(step).for_each(|(plant, larvae)| plant.larvae += larvae);
        }
        let nests = (ties.tended.iter().zip(&state[blocks.workers.clone()]))
            .map(|(&aphids, &workers)| Place { workers, ..place(aphids, 0.0) });
        ladybugs.settled =
            plants[..blocks.satiety.len()].iter().map(|at| at.plant.settled_satiety()).collect();
        Survey { nests: nests.collect(), plants, ladybugs }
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
                .zip(&survey.ladybugs.satiety)
                .for_each(|(hazard, &mean)| *hazard *= share(mean));
        }
    }

    /// Between events, guts empty.
    fn digest(&self, ladybugs: &Ladybugs<'_>, sums: &mut [f64]) {
        if let Some(keys) = &self.field.keys.ladybugs.gut {
            let digested = ladybugs.satiety.iter().map(|mean| -keys.gut.digestion * mean);
            add(&mut sums[self.blocks.satiety.clone()], ladybugs.numbers, digested);
        }
    }
}

impl Equations for Twin {
    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.periods[period_at(&self.field.periods, time)];
        self.period.end
    }

    fn derive(&self, state: &[f64], sums: &mut [f64]) {
        let (survey, mut hazards) = (self.survey(state, &self.ties(state)), Vec::new());
        sums.fill(0.0);
        for kind in &self.field.kinds {
            self.hazards(kind, (state, &survey), &mut hazards);
            self.sum_changes(kind, &hazards, &survey.ladybugs, sums);
        }
        self.digest(&survey.ladybugs, sums);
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
