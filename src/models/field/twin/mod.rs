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
mod deeds;
mod emptied;
mod flights;
mod formulas;
mod limit;
mod noise;
pub mod routes;
#[cfg(test)]
mod tests;

use super::{
    Field,
    community::season::Period,
    kind::{Group, Kind, Per, Place},
    laws::Plant,
};
use crate::{
    engine::{
        deed::{Deed, same_kind},
        lookout::Crossing,
        model::{Caveat, Census, Side},
        ode::{Equations, Solution},
        trough::Troughs,
    },
    error::Result,
};
use blocks::Blocks;
use changes::{Predators, add, product};
use flights::Paths;
use limit::Watch;
use routes::Route;
use std::{borrow::Cow, ops::Range, sync::Arc};

pub struct Twin {
    pub field: Arc<Field>,
    pub blocks: Blocks,
    pub period: Period,
    groups: Vec<Group>,
    pub with_guts: Vec<Group>,
    paths: Paths,
    /// Whether it is solved for the noise, which cannot follow a jump, or a population that is used up.
    is_for_noise: bool,
    watch: Watch,
}

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let twin = Twin::new(field);
    let (state, troughs) = (twin.first_state(), twin.blocks.troughs(field));
    Solution::new(twin, state, troughs, field.duration)
}

/// What hazards read that is not one of the twin's variables, but is made of several.
struct Ties<'a> {
    /// On each plant: τ, the adults, and the larvae. The first and last are empty where there are none.
    tending: Vec<f64>,
    ladybugs: Cow<'a, [f64]>,
    larvae: Vec<f64>,
    /// The aphids in each nest's territory.
    tended: Vec<f64>,
    /// For formulas: all the others of the first plant, then those of the second, and so on.
    others: Vec<f64>,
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
            is_for_noise: false,
            watch: Watch::default(),
        }
    }

    pub fn for_noise(field: &Arc<Field>) -> Self {
        Self { is_for_noise: true, ..Self::new(field) }
    }

    pub fn first_state(&self) -> Vec<f64> {
        let (field, blocks) = (&*self.field, &self.blocks);
        let mut state = field.planting.aphids.clone();
        state.resize(blocks.own.start, 0.0);
        state.extend(field.planting.own.concat());
        state.extend(field.territories.nests.iter().map(|nest| nest.initial));
        let [settled, _] = self.survey(&state, &self.ties(&state)).predators.settled;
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

    /// A group's variables on one plant, or at one nest, by its number.
    #[inline(always)]
    pub fn variables(&self, group: Group, number: usize) -> Range<usize> {
        let within =
            self.field.footpaths(group).map_or(number..number + 1, |paths| paths.from(number));
        let start = self.blocks.of(group).start;
        start + within.start..start + within.end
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
        let mut others = Vec::new();
        for plant in 0..plants(field.own.is_some()) {
            let size = |&group: &Group| -> f64 { state[self.variables(group, plant)].iter().sum() };
            let populations = field.own.iter().flat_map(|own| &own.others);
            others.extend(populations.map(|groups| groups.iter().map(size).sum::<f64>()));
        }
        Ties {
            others,
            tending: tending.collect(),
            ladybugs: self.by_plant(Group::Ladybugs, state),
            larvae,
            tended: tended.collect(),
        }
    }

    fn survey<'a>(&'a self, state: &[f64], ties: &'a Ties<'_>) -> Survey<'a> {
        let (field, blocks) = (&*self.field, &self.blocks);
        let bare =
            |aphids: f64| -> Plant<'_> { Plant { aphids, ..field.plant(&self.period, 0, 0.0) } };
        let width = ties.others.len() / field.shape.sites;
        let place = |site: usize| -> Place<'_> {
            let plant = Plant {
                tending: ties.tending.get(site).copied().unwrap_or(0.0),
                around: field.surroundings(site, &ties.others[site * width..][..width]),
                ..bare(state[site])
            };
            let larvae = ties.larvae.get(site).copied().unwrap_or(0.0);
            Place { ladybugs: ties.ladybugs[site], larvae, ..Place::new(plant, 0.0) }
        };
        let plants: Vec<Place<'_>> = (0..field.shape.sites).map(place).collect();
        let nests = (ties.tended.iter().zip(&state[blocks.workers.clone()]))
            .map(|(&aphids, &workers)| Place { workers, ..Place::new(bare(aphids), 0.0) });
        let mut predators = self.predators(state, Cow::from(&ties.ladybugs[..]));
        predators.own_pulls = plants.iter().map_while(|at| at.plant.own_pull()).collect();
        predators.settled = [Group::Ladybugs, Group::Young(field.egg_steps() as u8)]
            .map(|group| plants.iter().map_while(|at| at.plant.settled_satiety(group)).collect());
        Survey { nests: nests.collect(), plants, predators }
    }

    /// Adds hazard × change for every kind of event, where it has all that it takes.
    fn sum_events(&self, state: &[f64], survey: &Survey<'_>, sums: &mut [f64]) {
        let mut hazards = Vec::new();
        for kind in &self.field.kinds {
            self.hazards(kind, (state, survey), &mut hazards);
            self.sum_changes(kind, &hazards, &survey.predators, sums);
        }
    }

    /// Replaces `hazards` with one kind's events per day at each of its places.
    fn hazards(&self, kind: &Kind, (state, survey): (&[f64], &Survey<'_>), hazards: &mut Vec<f64>) {
        kind.hazard
            .at_each(if kind.is_at_nests() { &survey.nests } else { &survey.plants }, hazards);
        if !kind.needs.is_empty() {
            let on_plants = hazards.iter_mut().zip(&survey.plants);
            let lacking =
                on_plants.filter(|(_, at)| !self.field.has(&kind.needs, &at.plant, Side::Twin));
            lacking.for_each(|(hazard, _)| *hazard = 0.0);
        }
        self.multiply_by_actors(kind, (state, &survey.predators), hazards);
    }

    /// From a kind's hazard for one actor on each plant, to that of all the actors at each of its places.
    pub fn multiply_by_actors(
        &self,
        kind: &Kind,
        (state, predators): (&[f64], &Predators<'_>),
        hazards: &mut Vec<f64>,
    ) {
        let group = match kind.per {
            Per::Plant => return,
            Per::PlantWith(group) => {
                return self.share_among_paths(group, (state, predators), hazards);
            }
            Per::Each(group) => group,
        };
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

    /// From a hazard on each plant to that on each path of its walking adults, by their numbers.
    fn share_among_paths(
        &self,
        group: Group,
        (state, predators): (&[f64], &Predators<'_>),
        hazards: &mut Vec<f64>,
    ) {
        let Some(paths) = self.field.footpaths(group) else { return };
        let on_paths = paths.all.iter().zip(&state[self.blocks.of(group)]).map(|(path, heads)| {
            let plant = path.from as usize;
            let all = predators.ladybugs[plant];
            hazards[plant]
                * if all > 0.0 { heads / all } else { 1.0 / paths.from(plant).len() as f64 }
        });
        *hazards = on_paths.collect();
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

    pub fn check_sizes(&self, time: f64, state: &[f64]) -> Result<()> {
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
}

impl Equations for Twin {
    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.period(time);
        self.period.end
    }

    fn derive(&self, state: &[f64], sums: &mut [f64]) {
        let ties = self.ties(state);
        let survey = self.survey(state, &ties);
        sums.fill(0.0);
        self.sum_events(state, &survey, sums);
        for &group in &self.with_guts {
            self.digest(group, 1.0, (state, &survey.predators), sums);
        }
        self.add_limited(state, &survey, sums);
        sums.iter_mut().for_each(|sum| *sum *= self.period.pace);
    }

    fn fronts(&self) -> Vec<Range<usize>> {
        let spreads = |&&group: &&Group| -> bool {
            let mut processes = self.field.own.iter().flat_map(|own| own.changing(group));
            self.field.footpaths(group).is_some()
                || processes.any(|process| process.moves.is_some())
        };
        self.groups
            .iter()
            .filter(spreads)
            .flat_map(|&group| [self.blocks.of(group), self.blocks.satiety_of(group)])
            .collect()
    }

    fn check(&mut self, time: f64, state: &[f64]) -> Result<()> {
        self.check_sizes(time, state)?;
        if self.field.own.is_none() {
            return Ok(());
        }
        let ties = self.ties(state);
        let survey = self.survey(state, &ties);
        survey
            .plants
            .iter()
            .try_for_each(|at| self.field.check_formulas(&at.plant, Side::Twin, time))?;
        self.watch = self.watch(time, state, &survey)?;
        Ok(())
    }

    fn check_crossing(&self, crossing: Crossing, time: f64) -> Result<()> {
        self.refuse_a_jump_in_the_noise(crossing, time)
    }

    fn caveat(&self) -> Option<Caveat> {
        self.watch.caveat.clone()
    }

    fn act(&mut self, deed: Deed<'_>, state: &mut [f64], troughs: &mut Troughs) -> Result<()> {
        if let Deed::Adopt { model, .. } = deed {
            let watch = self.watch.under_new_rates();
            *self = Self { watch, ..Self::new(same_kind(model)?) };
            troughs.give_way_to(self.blocks.troughs(&self.field), state);
        }
        self.hold_from(deed.time());
        if let Deed::Change { population, sites, change, .. } = deed {
            for group in self.field.groups_changed(population, change) {
                let settled = self.settled(group, state);
                self.treat(
                    (group, sites, change),
                    |site| settled.get(site).copied(),
                    (state, troughs),
                );
            }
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
