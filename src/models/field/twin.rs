//! The field's differential equations. With out_j = μ L_j / (1 + σ A_j), and w_ji as in `flight`:
//!
//! ```text
//! dA_i/dt = α + A_i (r0 + κ log10(A_i + 1)) − λ A_i L_i / (h + A_i)
//! dL_i/dt = −out_i + Σ_j out_j w_ji / (g + Σ_k w_jk) + ω s(L_i) + ψ
//! ```
//!
//! Each optional table adds the mean of its events, and so the limit of large scale. The gut alone
//! needs a closure: the twin follows the sum of satiety on each plant, and takes the kill rate at
//! its mean.

use super::{
    APHIDS, Field, LADYBUGS,
    community::{
        laws::Plant,
        season::{Period, period_at},
    },
};
use crate::{
    biology::attraction::pull,
    engine::{
        model::Census,
        ode::{Equations, Solution},
        trough::Troughs,
    },
    error::Result,
    habitat::kernel::Kernel,
};
use std::{ops::Range, sync::Arc};

/// Where each variable lies in the state. Those of a table that is left out are empty.
struct Blocks {
    aphids: Range<usize>,
    ladybugs: Range<usize>,
    satiety: Range<usize>,
    winged: Range<usize>,
    /// Every plant's eggs in their first step, then their second, and on through the larvae's.
    juveniles: Range<usize>,
    workers: Range<usize>,
}

pub struct Twin {
    field: Arc<Field>,
    blocks: Blocks,
    period: Period,
    /// Empty unless plants out of range matter.
    every_wing_path: Vec<Vec<f64>>,
}

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let (keys, plants, mut end) = (&field.keys, field.shape.sites, 0);
    let mut block = |length: usize| -> Range<usize> {
        end += length;
        end - length..end
    };
    let blocks = Blocks {
        aphids: block(plants),
        ladybugs: block(plants),
        satiety: block(plants * usize::from(keys.ladybugs.gut.is_some())),
        winged: block(plants * usize::from(keys.winged_aphids.is_some())),
        juveniles: block(plants * keys.larvae.as_ref().map_or(0, |larvae| larvae.steps().into())),
        workers: block(field.territories.nests.len()),
    };
    let mut state = [&field.planting.aphids[..], &field.planting.ladybugs].concat();
    state.resize(blocks.workers.start, 0.0);
    state.extend(field.territories.nests.iter().map(|nest| nest.initial));
    let twin = Twin {
        field: Arc::clone(field),
        blocks,
        period: field.periods[0],
        every_wing_path: field.every_wing_path(),
    };
    for (plant, index) in twin.blocks.satiety.clone().enumerate() {
        state[index] = field.planting.ladybugs[plant] * twin.plant(plant, &state).settled_satiety();
    }
    let troughs = twin.troughs();
    Solution::new(twin, state, troughs)
}

/// Adds `amount` times the weight from `from` to each plant, its own included.
#[inline]
fn scatter(paths: &Kernel, from: usize, amount: f64, onto: &mut [f64]) {
    onto[from] += amount;
    paths.others(from).for_each(|(to, near)| onto[to] += amount * near);
}

impl Twin {
    /// Landings on a plant are in proportion to the ladybugs that it has, so they count as no inflow.
    fn troughs(&self) -> Troughs {
        let (keys, blocks, plants) = (&self.field.keys, &self.blocks, self.field.shape.sites);
        let mut troughs = Troughs::default();
        if keys.aphids.immigration == 0.0 && keys.winged_aphids.is_some() {
            troughs.watch(blocks.aphids.clone().chain(blocks.winged.clone()));
        } else if keys.aphids.immigration == 0.0 {
            blocks.aphids.clone().for_each(|plant| troughs.watch([plant]));
        }
        if keys.ladybugs.immigration == 0.0 {
            for plant in 0..plants {
                let stages = [&blocks.ladybugs, &blocks.satiety, &blocks.juveniles];
                troughs.watch(
                    stages.into_iter().flat_map(|block| block.clone().skip(plant).step_by(plants)),
                );
            }
        }
        troughs
    }

    fn plant(&self, plant: usize, state: &[f64]) -> Plant<'_> {
        let tending = self.field.tending(plant, |nest| state[self.blocks.workers.start + nest]);
        Plant { keys: &self.field.keys, period: &self.period, aphids: state[plant], tending }
    }

    /// Eggs and larvae on one plant. Gives the larvae, and the adults that emerge each day.
    fn develop(
        &self,
        plant: usize,
        rates: &Plant<'_>,
        kills: f64,
        state: &[f64],
        change: &mut [f64],
    ) -> (f64, f64) {
        let Some(keys) = &self.field.keys.larvae else { return (0.0, 0.0) };
        let steps =
            (0..).zip(self.blocks.juveniles.clone().skip(plant).step_by(self.field.shape.sites));
        let larvae: f64 = steps
            .clone()
            .filter(|&(step, _)| !keys.is_egg(step))
            .map(|(_, index)| state[index])
            .sum();
        let deaths = rates.cannibalism(keys, larvae) + rates.larval_mortality(keys);
        let mut arriving = keys.eggs_per_aphid * kills;
        for (step, index) in steps {
            let leaving = keys.development(step) * state[index];
            change[index] =
                arriving - leaving - if keys.is_egg(step) { 0.0 } else { deaths * state[index] };
            arriving = leaving;
        }
        (larvae, arriving)
    }

    /// The flights of winged aphids, once their births are in `change`.
    fn fly_blind(&self, state: &[f64], change: &mut [f64]) {
        let (Some(keys), Some(paths)) = (&self.field.keys.winged_aphids, &self.field.wing_paths)
        else {
            return;
        };
        for (plant, index) in self.blocks.winged.clone().enumerate() {
            let out = keys.take_off * state[index];
            change[index] += self.field.keys.aphids.immigration - out;
            let share = out / (keys.loss_weight + 1.0 + paths.total(plant));
            match self.every_wing_path.get(plant) {
                Some(weights) => {
                    (change.iter_mut().zip(weights)).for_each(|(to, near)| *to += share * near)
                }
                None => scatter(paths, plant, share, change),
            }
        }
    }

    fn recruit(&self, state: &[f64], change: &mut [f64]) {
        let Some(workforce) = self.field.keys.ants.as_ref().map(|ants| ants.workforce()) else {
            return;
        };
        for (nest, index) in self.field.territories.nests.iter().zip(self.blocks.workers.clone()) {
            let aphids = nest.plants.iter().map(|&plant| state[plant as usize]).sum();
            change[index] =
                state[index] * (workforce.births(aphids) - workforce.deaths(state[index]));
        }
    }
}

impl Equations for Twin {
    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.periods[period_at(&self.field.periods, time)];
        self.period.end
    }

    fn derive(&self, state: &[f64], change: &mut [f64]) {
        let (Field { keys, flight_paths, shape, .. }, blocks) = (&*self.field, &self.blocks);
        let (adults, flight) = (&keys.ladybugs, &keys.ladybugs.flight);
        let pulls: Vec<f64> = state[blocks.ladybugs.clone()]
            .iter()
            .map(|&l| pull(flight.attraction_saturation, l))
            .collect();
        // Landings on each plant for each unit of its pull, and the satiety that they bring.
        let (mut landings, mut brought) = (vec![0.0; shape.sites], vec![0.0; blocks.satiety.len()]);
        let heaviest = flight.attraction * pulls.iter().copied().fold(0.0, f64::max);
        // Plants, with the ladybugs that leave them and their satiety, whose flights may go out of range.
        let mut far_flights: Vec<(usize, f64, f64)> = Vec::new();
        for plant in 0..shape.sites {
            let (rates, ladybugs) =
                (self.plant(plant, state), state[blocks.ladybugs.start + plant]);
            let gut = adults.gut.as_ref().map(|keys| {
                let sum = state[blocks.satiety.start + plant];
                (&keys.gut, if ladybugs > 0.0 { (sum / ladybugs).min(1.0) } else { 0.0 })
            });
            let kills = ladybugs
                * gut.map_or_else(
                    || rates.adult_kills(),
                    |(gut, mean)| gut.kills(rates.intake(), mean),
                );
            let (larvae, emerging) = self.develop(plant, &rates, kills, state, change);
            let growth = rates.aphids * rates.growth();
            let winged = growth.max(0.0) * rates.winged_share();
            change[plant] =
                rates.immigration() + growth - kills - winged - larvae * rates.larval_kills();
            if let Some(index) = blocks.winged.clone().nth(plant) {
                change[index] = winged;
            }
            let out = ladybugs * rates.take_offs();
            let newcomers =
                adults.immigration + adults.attracted_immigration * pulls[plant] + emerging;
            change[blocks.ladybugs.start + plant] = newcomers - out;
            let choices = flight.leave_weight
                + flight.attraction * (pulls[plant] + flight_paths.weigh(plant, &pulls));
            let in_range = self.field.is_range_enough(choices, heaviest);
            if !in_range && out > 0.0 {
                far_flights.push((plant, out, gut.map_or(0.0, |(_, mean)| mean)));
            }
            let share = if in_range { out * flight.attraction / choices } else { 0.0 };
            scatter(flight_paths, plant, share, &mut landings);
            if let Some((gut, mean)) = gut {
                let filling = ladybugs * (rates.intake() * (1.0 - mean) - gut.digestion * mean);
                change[blocks.satiety.start + plant] =
                    filling + newcomers * rates.settled_satiety() - out * mean;
                scatter(flight_paths, plant, share * mean, &mut brought);
            }
        }
        for (block, arrivals) in [(&blocks.ladybugs, landings), (&blocks.satiety, brought)] {
            block
                .clone()
                .zip(arrivals)
                .zip(&pulls)
                .for_each(|((index, each), pull)| change[index] += each * pull);
        }
        for (from, out, satiety) in far_flights {
            let chances = self.field.landing_chances(from, |to| flight.attraction * pulls[to]);
            for (block, amount) in [(&blocks.ladybugs, out), (&blocks.satiety, out * satiety)] {
                block
                    .clone()
                    .zip(&chances)
                    .for_each(|(index, chance)| change[index] += amount * chance);
            }
        }
        self.fly_blind(state, change);
        self.recruit(state, change);
        change.iter_mut().for_each(|change| *change *= self.period.pace);
    }

    fn check(&self, time: f64, state: &[f64]) -> Result<()> {
        let Blocks { aphids, ladybugs, winged, juveniles, workers, .. } = &self.blocks;
        for (name, block) in [
            ("aphids", aphids),
            ("ladybugs", ladybugs),
            ("winged aphids", winged),
            ("larvae", juveniles),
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
        let block = |range: &Range<usize>| -> std::vec::IntoIter<f64> {
            Vec::from(&state[range.clone()]).into_iter()
        };
        census.fill(APHIDS, block(&blocks.aphids));
        census.fill(LADYBUGS, block(&blocks.ladybugs));
        let egg_steps =
            field.keys.larvae.as_ref().map_or(0, |larvae| larvae.egg_stage.steps.into());
        let hatching = blocks.juveniles.start + egg_steps * field.shape.sites;
        for (name, range) in [
            ("winged_aphids", blocks.winged.clone()),
            ("eggs", blocks.juveniles.start..hatching),
            ("larvae", hatching..blocks.juveniles.end),
        ] {
            if let Some(population) = field.shape.position(name) {
                let on = |plant: usize| -> f64 {
                    state[range.clone()].iter().skip(plant).step_by(field.shape.sites).sum()
                };
                census.fill(population, (0..field.shape.sites).map(on));
            }
        }
        field.count_ants(block(&blocks.workers), census);
    }
}
