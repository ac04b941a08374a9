//! Reproduction and feeding: the births and deaths inside one plant's aphid colony.
//!
//! With A aphids and L ladybugs on the plant, in the twin's units, and G = A (r0 + κ log10(A + 1)):
//!
//! ```text
//! an aphid is born or arrives at  Ω (α + max(G, 0))
//! an aphid dies or is eaten at    Ω (max(−G, 0) + λ A L / (h + A))
//! ```
//!
//! In a field with no optional table these are nine events in ten, so each takes one random number, no logarithm and no branch
//! that the processor cannot predict.

use super::{Field, community::laws::Plant, scene::Scene};
use crate::error::Result;
use bevy_ecs::prelude::*;

/// Rates for colonies up to this size are looked up.
const LONGEST_TABLE: f64 = 4e6;

#[derive(Component, Clone, Copy)]
pub struct Colony {
    pub aphids: u32,
    /// The hazard of a birth, and of any event, as of the last change on the plant.
    pub births: f64,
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

impl Field {
    /// The rates by colony size, up to a little beyond where growth stops. With an optional table
    /// they depend on more than size, and it is empty.
    pub fn colony_table(&self) -> &[Rates] {
        self.colony_table.get_or_init(|| {
            if self.keys.has_community() {
                return Vec::new();
            }
            let capacity = 10f64.powf(self.keys.aphids.growth / self.keys.aphids.crowding);
            let largest = (1.1 * capacity.min(1e5) * self.scale + 1000.0).min(LONGEST_TABLE) as u32;
            (0..=largest.min(self.limits.count)).map(|count| self.rates(count.into())).collect()
        })
    }

    fn rates(&self, count: f64) -> Rates {
        let plant = Plant {
            keys: &self.keys,
            period: &self.periods[0],
            aphids: count / self.scale,
            tending: 0.0,
        };
        let growth = count * plant.growth();
        let births = plant.immigration() * self.scale + positive(growth);
        Rates { births, events: births + positive(-growth), kills_per_ladybug: plant.adult_kills() }
    }
}

/// Unlike `max`, never −0.
pub fn positive(value: f64) -> f64 {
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
