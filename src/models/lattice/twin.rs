//! The coupled map lattice: the steps in `laws`, on real numbers. Its nests are still random.

use super::{Coffee, NESTS, SCALE_INSECTS};
use crate::{
    engine::{
        model::{Census, Process},
        random::{Stream, Streams},
        trough::Magnifier,
    },
    error::Result,
};
use std::sync::Arc;

/// Smaller amounts are 0. Below about 1e-308 arithmetic slows a hundredfold.
const SMALLEST: f64 = 1e-250;

pub struct Twin {
    coffee: Arc<Coffee>,
    stream: Stream,
    nests: Vec<bool>,
    /// Scale insects, adults and larvae.
    amounts: [Vec<f64>; 3],
    /// For the scale insects, and for adults and larvae together.
    magnifiers: [Magnifier; 2],
    taken: u64,
}

impl Twin {
    pub fn new(coffee: &Arc<Coffee>, streams: &Streams) -> Self {
        let (keys, sites, mut stream) =
            (&coffee.keys, coffee.torus.sites(), streams.named("nests"));
        let amounts = [keys.scale_insects.initial, keys.ladybugs.initial, keys.larvae.initial]
            .map(|a| vec![a; sites]);
        Self {
            coffee: Arc::clone(coffee),
            nests: coffee.first_nests.draw(sites, &mut stream),
            stream,
            amounts,
            magnifiers: Default::default(),
            taken: 0,
        }
    }

    fn step(&mut self) {
        let (coffee, keys, [prey, adults, larvae]) =
            (&*self.coffee, &self.coffee.keys, &mut self.amounts);
        let next_nests =
            coffee.next_nests(keys.nests.rule, &self.nests, |site| prey[site], &mut self.stream);
        let (before, nests) = (std::mem::replace(&mut self.nests, next_nests), &self.nests);
        if !coffee.has_insects() {
            return;
        }
        for site in 0..nests.len() {
            let brood = adults[site] * keys.brood(prey[site], before[site]);
            (adults[site], larvae[site]) = (larvae[site] * keys.eclosion(prey[site]), brood);
        }
        let flight = keys.ladybugs.dispersal;
        *adults = coffee.spread(adults, flight.drift, |site| {
            if nests[site] { flight.nest_preference } else { 1.0 }
        });
        *prey = coffee.spread(prey, keys.scale_insects.dispersal, |_| 1.0);
        let kept = |amount: f64| -> f64 { if amount < SMALLEST { 0.0 } else { amount } };
        for (site, &nest) in nests.iter().enumerate() {
            prey[site] = kept(keys.next_prey([prey[site], adults[site], larvae[site]], nest));
            adults[site] = kept(adults[site] * keys.adult_survival(nest));
            larvae[site] = kept(larvae[site] * keys.larval_survival(nest));
        }
    }

    fn follow_troughs(&mut self) {
        let (prey, ladybugs) = self.amounts.split_at_mut(1);
        for (magnifier, stages) in self.magnifiers.iter_mut().zip([prey, ladybugs]) {
            if let Some(factor) = magnifier.adjust(stages.iter().flatten().copied()) {
                stages.iter_mut().flatten().for_each(|amount| *amount *= factor);
            }
        }
    }
}

impl Process for Twin {
    fn advance(&mut self, until: f64) -> Result<()> {
        while self.taken < until as u64 {
            self.taken += 1;
            self.follow_troughs();
            self.step();
            for (population, amounts) in
                self.coffee.shape.populations[SCALE_INSECTS..].iter().zip(&self.amounts)
            {
                amounts.iter().try_for_each(|&size| {
                    self.coffee.limits.check_size(population.name, size, self.taken as f64)
                })?;
            }
        }
        Ok(())
    }

    fn census(&mut self, census: &mut Census) {
        census.extras[0] = self.coffee.clumping(&self.nests).into();
        census.fill(NESTS, self.nests.iter().copied());
        let [prey, ladybugs] = self.magnifiers;
        let stages = census.sites.len() - SCALE_INSECTS;
        for (stage, magnifier) in (0..stages).zip([prey, ladybugs, ladybugs]) {
            let sizes = self.amounts[stage].iter().map(|&held| magnifier.actual(held));
            census.fill(SCALE_INSECTS + stage, sizes);
        }
    }
}
