//! Reproduction and feeding: the births and deaths inside one plant's aphid colony.
//!
//! With A aphids and L ladybugs on the plant, in the twin's units, and G = A (r0 + κ log10(A + 1)):
//!
//! ```text
//! an aphid is born or arrives at  Ω (α + max(G, 0))
//! an aphid dies or is eaten at    Ω (max(−G, 0) + λ A L / (h + A))
//! ```
//!
//! These are nine events in ten, so each takes one random number, no logarithm and no branch
//! that the processor cannot predict.

use super::{
    keys::{Aphids, Feeding, Keys},
    scene::Scene,
};
use crate::{
    biology::{growth::log_linear, predation::type_two},
    engine::limits::Limits,
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::OnceLock;

/// Rates for colonies up to this size are looked up.
const LONGEST_TABLE: f64 = 4e6;

#[derive(Component, Clone, Copy)]
pub struct Colony {
    pub aphids: u32,
    /// The hazard of a birth, and of any event, as of the last change on the plant.
    births: f64,
    pub events: f64,
}

#[derive(Clone, Copy)]
pub struct Rates {
    births: f64,
    /// Births and deaths, with no ladybug there.
    events: f64,
    kills_per_ladybug: f64,
}

impl Rates {
    #[inline(always)]
    pub fn colony(self, aphids: u32, ladybugs: u32) -> Colony {
        let events = self.events + self.kills_per_ladybug * f64::from(ladybugs);
        Colony { aphids, births: self.births, events }
    }
}

pub struct ColonyRates {
    aphids: Aphids,
    feeding: Feeding,
    scale: f64,
    limits: Limits,
    table: OnceLock<Vec<Rates>>,
}

impl ColonyRates {
    pub fn new(keys: &Keys, scale: f64, limits: Limits) -> Self {
        let (aphids, feeding) = (keys.aphids.clone(), keys.ladybugs.feeding);
        Self { aphids, feeding, scale, limits, table: OnceLock::new() }
    }

    /// The rates by colony size, up to a little beyond where growth stops.
    pub fn table(&self) -> &[Rates] {
        self.table.get_or_init(|| {
            let capacity = 10f64.powf(self.aphids.growth / self.aphids.crowding);
            let largest = (1.1 * capacity.min(1e5) * self.scale + 1000.0).min(LONGEST_TABLE) as u32;
            (0..=largest.min(self.limits.count)).map(|count| self.compute(count)).collect()
        })
    }

    /// The rates for a colony of any size within the limit.
    #[cold]
    pub fn checked(&self, count: u64, time: f64) -> Result<Rates> {
        Ok(self.compute(self.limits.check_count("aphids", count, time)?))
    }

    fn compute(&self, count: u32) -> Rates {
        let aphids = f64::from(count) / self.scale;
        let growth =
            f64::from(count) * log_linear(self.aphids.growth, self.aphids.crowding, aphids);
        let births = self.aphids.immigration * self.scale + positive(growth);
        Rates {
            births,
            events: births + positive(-growth),
            kills_per_ladybug: type_two(
                self.feeding.max_rate,
                self.feeding.half_saturation,
                aphids,
            ),
        }
    }
}

/// Unlike `max`, never −0.
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// Plays a candidate that fell on a colony: a birth, a death or nothing.
#[inline(always)]
pub fn breed_or_die(scene: &mut Scene<'_>, plant: usize, mark: f64) -> Result<()> {
    let colony = scene.colonies[plant];
    // Floats that are not negative are in the order of their bits, which compare faster.
    let below = |hazard: f64| -> u32 { u32::from(mark.to_bits() < hazard.to_bits()) };
    let (born, happens) = (below(colony.births), below(colony.events));
    scene.journal.events += u64::from(happens);
    scene.set_aphids(plant, colony.aphids + 2 * born - happens)
}
