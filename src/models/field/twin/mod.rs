//! The field's differential equations: the sum of hazard × change over its list of events. With no
//! optional table, with out_j = μ L_j / (1 + σ A_j), and with w_ji as in `landing`, that is
//!
//! ```text
//! dA_i/dt = α + A_i (r0 + κ log10(A_i + 1)) − λ A_i L_i / (h + A_i)
//! dL_i/dt = −out_i + Σ_j out_j w_ji / (g + Σ_k w_jk) + ω s(L_i) + ψ
//! ```
//!
//! It is the limit of large scale. The gut alone needs a closure: the twin follows the sum of
//! satiety on each plant, and takes each hazard at its mean. Walkers are followed by plant and
//! heading, each with a satiety of its own, as those that come from a colony are the fuller.

pub mod blocks;
pub mod changes;
mod flights;
mod noise;
pub mod routes;
#[cfg(test)]
mod tests;

use super::{
    Field,
    community::season::{Period, period_at},
    kind::{Group, Kind, Place},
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
use changes::{Predators, add, product};
use flights::Paths;
use routes::Route;
use std::{borrow::Cow, ops::Range, sync::Arc};

pub struct Twin {
    pub field: Arc<Field>,
    pub blocks: Blocks,
    pub period: Period,
    groups: Vec<Group>,
    pub with_guts: Vec<Group>,
    paths: Paths,
}

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let twin = Twin::new(field);
    let (state, troughs) = (twin.first_state(), twin.blocks.troughs(field));
    Solution::new(twin, state, troughs)
}

/// What hazards read that is not one of the twin's variables, but is made of several.
struct Ties<'a> {
    /// On each plant: τ, the adults, and the larvae. The first and last are empty where there are none.
    tending: Vec<f64>,
    ladybugs: Cow<'a, [f64]>,
    larvae: Vec<f64>,
    /// The aphids in each nest's territory.
    tended: Vec<f64>,
}

/// One state, as hazards and changes read it.
struct Survey<'a> {
    plants: Vec<Place<'a>>,
    nests: Vec<Place<'a>>,
    predators: Predators<'a>,
}

impl Twin {
    pub fn new(field: &Arc<Field>) -> Self {
        let groups = field.keys.groups();
        Self {
            field: Arc::clone(field),
            blocks: Blocks::new(field),
            period: field.periods[0],
            with_guts: groups
                .iter()
                .copied()
                .filter(|&group| field.keys.gut_of(group).is_some())
                .collect(),
            groups,
            paths: Paths::new(field),
        }
    }

    pub fn first_state(&self) -> Vec<f64> {
        let (field, blocks) = (&*self.field, &self.blocks);
        let mut state = field.planting.aphids.clone();
        state.resize(blocks.workers.start, 0.0);
        state.extend(field.territories.nests.iter().map(|nest| nest.initial));
        let [settled, _] = self.survey(&state, self.ties(&state)).predators.settled;
        let (route, ladybugs) = (self.onto(Group::Ladybugs), &field.planting.ladybugs);
        route.deliver_to(&mut state[blocks.ladybugs.clone()], ladybugs, None);
        if !settled.is_empty() {
            let satiety = &mut state[blocks.satiety_of(Group::Ladybugs)];
            route.deliver_to(satiety, &product(ladybugs, &settled), None);
        }
        state
    }

    /// From each plant to a group's places there.
    pub fn onto(&self, group: Group) -> Route<'_> {
        Route { spread: self.field.footpaths(group), ..Route::default() }
    }

    /// A group's number on each plant, or at each nest.
    pub fn by_plant<'a>(&self, group: Group, state: &'a [f64]) -> Cow<'a, [f64]> {
        let route = Route { gather: self.field.footpaths(group), ..Route::default() };
        route.deliver(&state[self.blocks.of(group)], None)
    }

    #[inline]
    pub fn larval_steps(&self) -> impl Iterator<Item = Group> + use<> {
        (self.field.egg_steps() as u8..self.field.young_steps()).map(Group::Young)
    }

    fn ties<'a>(&self, state: &'a [f64]) -> Ties<'a> {
        let (field, workers) = (&*self.field, &state[self.blocks.workers.clone()]);
        let plants = |if_any: bool| -> usize { if if_any { field.shape.sites } else { 0 } };
        let tending = (0..plants(!workers.is_empty()))
            .map(|plant| field.tending(plant, |nest| workers[nest]));
        let tended = (field.territories.nests.iter())
            .map(|nest| nest.plants.iter().map(|&plant| state[plant as usize]).sum());
        let mut larvae = vec![0.0; plants(field.keys.larvae.is_some())];
        for step in self.larval_steps() {
            add(&mut larvae, &self.by_plant(step, state), std::iter::repeat(1.0));
        }
        Ties {
            tending: tending.collect(),
            ladybugs: self.by_plant(Group::Ladybugs, state),
            larvae,
            tended: tended.collect(),
        }
    }

    fn survey<'a>(&'a self, state: &[f64], ties: Ties<'a>) -> Survey<'a> {
        let (field, blocks) = (&*self.field, &self.blocks);
        let place = |aphids: f64, tending: f64| -> Place<'_> {
            Place::new(Plant { keys: &field.keys, period: &self.period, aphids, tending }, 0.0)
        };
        let plants: Vec<Place<'_>> = (0..field.shape.sites)
            .map(|plant| Place {
                ladybugs: ties.ladybugs[plant],
                larvae: ties.larvae.get(plant).copied().unwrap_or(0.0),
                ..place(state[plant], ties.tending.get(plant).copied().unwrap_or(0.0))
            })
            .collect();
        let nests = (ties.tended.iter().zip(&state[blocks.workers.clone()]))
            .map(|(&aphids, &workers)| Place { workers, ..place(aphids, 0.0) });
        let mut predators = self.predators(state, ties.ladybugs);
        predators.settled = [Group::Ladybugs, Group::Young(field.egg_steps() as u8)]
            .map(|group| plants.iter().map_while(|at| at.plant.settled_satiety(group)).collect());
        Survey { nests: nests.collect(), plants, predators }
    }

    /// Replaces `hazards` with one kind's events per day at each of its places.
    fn hazards(&self, kind: &Kind, (state, survey): (&[f64], &Survey<'_>), hazards: &mut Vec<f64>) {
        kind.hazard
            .at_each(if kind.is_at_nests() { &survey.nests } else { &survey.plants }, hazards);
        self.multiply_by_actors(kind, (state, &survey.predators), hazards);
    }

    /// From a kind's hazard for one actor on each plant, to that of all the actors at each of its places.
    pub fn multiply_by_actors(
        &self,
        kind: &Kind,
        (state, predators): (&[f64], &Predators<'_>),
        hazards: &mut Vec<f64>,
    ) {
        let Some(group) = kind.group() else { return };
        if let Some(paths) = self.field.footpaths(group) {
            *hazards = paths.copy_to_paths(hazards);
            if let Some(factor) = kind.by_path {
                hazards
                    .iter_mut()
                    .zip(&paths.all)
                    .for_each(|(hazard, path)| *hazard *= factor(path));
            }
        }
        hazards
            .iter_mut()
            .zip(&state[self.blocks.of(group)])
            .for_each(|(hazard, heads)| *hazard *= heads);
        if let Some(share) = &kind.by_satiety {
            let satiety = self.mean_satiety(group, predators);
            hazards.iter_mut().zip(satiety).for_each(|(hazard, &mean)| *hazard *= share(mean));
        }
    }

    /// Between events, a group's guts empty. This is for so many days.
    pub fn digest(
        &self,
        group: Group,
        days: f64,
        (state, predators): (&[f64], &Predators<'_>),
        sums: &mut [f64],
    ) {
        if let Some(keys) = self.field.keys.gut_of(group) {
            let digested = self
                .mean_satiety(group, predators)
                .iter()
                .map(|mean| -days * keys.gut.digestion * mean);
            add(&mut sums[self.blocks.satiety_of(group)], &state[self.blocks.of(group)], digested);
        }
    }
}

impl Equations for Twin {
    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.periods[period_at(&self.field.periods, time)];
        self.period.end
    }

    fn derive(&self, state: &[f64], sums: &mut [f64]) {
        let (survey, mut hazards) = (self.survey(state, self.ties(state)), Vec::new());
        sums.fill(0.0);
        for kind in &self.field.kinds {
            self.hazards(kind, (state, &survey), &mut hazards);
            self.sum_changes(kind, &hazards, &survey.predators, sums);
        }
        for &group in &self.with_guts {
            self.digest(group, 1.0, (state, &survey.predators), sums);
        }
        sums.iter_mut().for_each(|sum| *sum *= self.period.pace);
    }

    fn fronts(&self) -> Vec<Range<usize>> {
        let walkers = self.groups.iter().filter(|&&group| self.field.footpaths(group).is_some());
        walkers.flat_map(|&group| [self.blocks.of(group), self.blocks.satiety_of(group)]).collect()
    }

    fn check(&self, time: f64, state: &[f64]) -> Result<()> {
        for &group in &self.groups {
            let name = if group == Group::Winged {
                "winged aphids"
            } else {
                self.field.keys.population_of(group)
            };
            let sizes = self.by_plant(group, state);
            sizes.iter().try_for_each(|&size| self.field.limits.check_size(name, size, time))?;
        }
        Ok(())
    }

    fn census(&self, state: &[f64], census: &mut Census) {
        let field = &self.field;
        census.sites.iter_mut().for_each(|sizes| sizes.fill(0.0));
        for &group in self.groups.iter().filter(|&&group| group != Group::Workers) {
            if let Some(population) = field.shape.position(field.keys.population_of(group)) {
                add(
                    &mut census.sites[population],
                    &self.by_plant(group, state),
                    std::iter::repeat(1.0),
                );
            }
        }
        field.count_ants(state[self.blocks.workers.clone()].iter().copied(), census);
    }
}
