//! The insects that are real numbers on each site: all of them in the twin, and in a run those that
//! `run.continuous` names. They take each step's means in place of its draws.

use super::{Coffee, SCALE_INSECTS};
use crate::{
    engine::{deed::Change, model::Census, trough::Magnifier},
    error::Result,
};
use bevy_ecs::prelude::*;

/// Smaller amounts are 0. Below about 1e-308 arithmetic slows a hundredfold.
const SMALLEST: f64 = 1e-250;

/// In the twin's units. One that is made of individuals is empty.
#[derive(Resource)]
pub struct Amounts {
    pub prey: Vec<f64>,
    pub adults: Vec<f64>,
    pub larvae: Vec<f64>,
    /// For the scale insects, and for adults and larvae together.
    magnifiers: [Magnifier; 2],
}

pub fn kept(amount: f64) -> f64 {
    if amount < SMALLEST { 0.0 } else { amount }
}

impl Amounts {
    /// At the start, for those of scale insects, adults and larvae that are `continuous`.
    pub fn new(coffee: &Coffee, continuous: [bool; 3]) -> Self {
        let sizes = coffee.keys.start();
        let [prey, adults, larvae] = [0, 1, 2].map(|stage| {
            vec![sizes[stage]; if continuous[stage] { coffee.torus.sites() } else { 0 }]
        });
        Self { prey, adults, larvae, magnifiers: Default::default() }
    }

    /// Step 3.
    pub fn disperse(&mut self, coffee: &Coffee, has_nest: impl Fn(usize) -> bool) {
        let flight = coffee.keys.ladybugs.dispersal;
        let weight =
            |site: usize| -> f64 { if has_nest(site) { flight.nest_preference } else { 1.0 } };
        self.adults = coffee.spread(&self.adults, flight.drift, weight);
        self.prey = coffee.spread(&self.prey, coffee.keys.scale_insects.dispersal, |_| 1.0);
    }

    /// Step 5.
    pub fn survive(&mut self, coffee: &Coffee, has_nest: impl Fn(usize) -> bool) {
        for (site, adults) in self.adults.iter_mut().enumerate() {
            *adults = kept(*adults * coffee.keys.adult_survival(has_nest(site)));
        }
        for (site, larvae) in self.larvae.iter_mut().enumerate() {
            *larvae = kept(*larvae * coffee.keys.larval_survival(has_nest(site)));
        }
    }

    /// An action's mean effect.
    pub fn treat(&mut self, population: usize, sites: &[usize], change: Change) {
        let [survival, newcomers] = change.mean(sites.len());
        match population {
            _ if newcomers == 0.0 || sites.is_empty() => {}
            SCALE_INSECTS => self.magnifiers[0].release(self.prey.iter_mut()),
            _ => self.magnifiers[1].release(self.adults.iter_mut().chain(&mut self.larvae)),
        }
        let stages = [&mut self.prey, &mut self.adults, &mut self.larvae];
        let amounts = &mut *stages[population - SCALE_INSECTS];
        sites.iter().for_each(|&site| amounts[site] = amounts[site] * survival + newcomers);
        self.follow_troughs();
    }

    /// Call before each step. A stage that individuals feed has no trough of its own.
    pub fn follow_troughs(&mut self) {
        if let Some(factor) = self.magnifiers[0].adjust(self.prey.iter().copied()) {
            self.prey.iter_mut().for_each(|amount| *amount *= factor);
        }
        if self.adults.len() == self.larvae.len()
            && let Some(factor) =
                self.magnifiers[1].adjust(self.adults.iter().chain(&self.larvae).copied())
        {
            self.adults.iter_mut().chain(&mut self.larvae).for_each(|amount| *amount *= factor);
        }
    }

    /// Refuses amounts that have run away.
    pub fn check(&self, coffee: &Coffee, time: f64) -> Result<()> {
        let populations = coffee.shape.populations[SCALE_INSECTS..].iter();
        for (population, amounts) in populations.zip([&self.prey, &self.adults, &self.larvae]) {
            amounts
                .iter()
                .try_for_each(|&size| coffee.limits.check_size(population.name, size, time))?;
        }
        Ok(())
    }

    /// Writes them over the census's own, at so many individuals for each unit.
    pub fn fill(&self, scale: f64, census: &mut Census) {
        let [of_prey, of_ladybugs] = self.magnifiers;
        let stages =
            [(&self.prey, of_prey), (&self.adults, of_ladybugs), (&self.larvae, of_ladybugs)];
        for (population, (amounts, magnifier)) in (SCALE_INSECTS..census.sites.len()).zip(stages) {
            census.fill(population, amounts.iter().map(|&held| scale * magnifier.actual(held)));
        }
    }
}
