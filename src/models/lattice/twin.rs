//! The coupled map lattice: the steps in `laws`, on real numbers. Its nests are still random.

use super::{
    Coffee, NESTS,
    amounts::{Amounts, kept},
    deeds::nests_changed,
};
use crate::{
    engine::{
        deed::{Deed, same_kind},
        model::{Census, Process},
        random::{Stream, Streams},
        stop,
    },
    error::Result,
};
use std::sync::Arc;

pub struct Twin {
    coffee: Arc<Coffee>,
    stream: Stream,
    nests: Vec<bool>,
    amounts: Amounts,
    taken: u64,
}

impl Twin {
    pub fn new(coffee: &Arc<Coffee>, streams: &Streams) -> Self {
        let mut stream = streams.named("nests");
        Self {
            coffee: Arc::clone(coffee),
            nests: coffee.first_nests.draw(coffee.torus.sites(), &mut stream),
            stream,
            amounts: Amounts::new(coffee, [true; 3]),
            taken: 0,
        }
    }

    fn step(&mut self) {
        let (coffee, keys) = (&*self.coffee, &self.coffee.keys);
        let Amounts { prey, adults, larvae, .. } = &mut self.amounts;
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
        self.amounts.disperse(coffee, |site| nests[site]);
        let Amounts { prey, adults, larvae, .. } = &mut self.amounts;
        for (site, &nest) in nests.iter().enumerate() {
            prey[site] = kept(keys.next_prey([prey[site], adults[site], larvae[site]], nest));
        }
        self.amounts.survive(coffee, |site| nests[site]);
    }
}

impl Process for Twin {
    fn advance(&mut self, until: f64) -> Result<()> {
        while self.taken < until as u64 {
            stop::if_asked();
            self.taken += 1;
            self.amounts.follow_troughs();
            self.step();
            self.amounts.check(&self.coffee, self.taken as f64)?;
        }
        Ok(())
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        match deed {
            Deed::Change { population: NESTS, sites, change, .. } => {
                for site in nests_changed(|site| self.nests[site], (sites, change), stream) {
                    self.nests[site] ^= true;
                }
            }
            Deed::Change { population, sites, change, .. } => {
                self.amounts.treat(population, sites, change)
            }
            Deed::Adopt { model, .. } => self.coffee = Arc::clone(same_kind(model)?),
        }
        self.amounts.check(&self.coffee, deed.time())
    }

    fn census(&mut self, census: &mut Census) {
        census.extras[0] = self.coffee.clumping(&self.nests).into();
        census.fill(NESTS, self.nests.iter().copied());
        self.amounts.fill(1.0, census);
    }
}
