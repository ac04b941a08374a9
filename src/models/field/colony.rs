//! Reproduction and feeding: the births and deaths inside one plant's aphid colony.
//!
//! With A aphids and L ladybugs on the plant, in the twin's units, and G = A (r0 + κ log10(A + 1)):
//!
//! ```text
//! an aphid is born or arrives at  Ω (α + max(G, 0))
//! an aphid dies or is eaten at    Ω (max(−G, 0) + λ A L / (h + A))
//! ```
//!
//! In a field with no optional table these are nine events in ten, so each takes one random number,
//! no logarithm and no branch that the processor cannot predict.

use super::{Field, laws::Plant, scene::Scene};
use crate::engine::lottery::Winner;
use bevy_ecs::prelude::*;

/// Rates for colonies up to this size are looked up.
const LONGEST_TABLE: f64 = 4e6;

/// A plant's aphids, and the hazards of all that can happen there, as of the last change.
///
/// The hazards lie end to end: births, deaths, arrivals that the ladybugs attract, and take-offs.
#[derive(Component, Clone, Copy, Default)]
pub struct Colony {
    pub aphids: u32,
    /// How many adults the plant holds: an index over their `Site`s.
    pub ladybugs: u32,
    /// Where births end, and where deaths do.
    pub births: f64,
    pub deaths: f64,
    /// The length of the arrivals.
    pub attraction: f64,
}

/// For a colony of one size.
#[derive(Clone, Copy, Default)]
pub struct Rates {
    pub births: f64,
    /// Births and deaths, with no ladybug there.
    pub turnover: f64,
    /// For each ladybug.
    pub kills: f64,
    pub take_offs: f64,
}

impl Colony {
    /// Takes up the rates for its size, and gives the hazard of any event on the plant.
    #[inline(always)]
    pub fn adopt(&mut self, rates: &Rates) -> f64 {
        let ladybugs = f64::from(self.ladybugs);
        (self.births, self.deaths) = (rates.births, rates.turnover + rates.kills * ladybugs);
        self.deaths + (self.attraction + rates.take_offs * ladybugs)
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
            let plant = |count: u32| -> Plant<'_> {
                Plant {
                    keys: &self.keys,
                    period: &self.periods[0],
                    aphids: f64::from(count) * self.unit,
                    tending: 0.0,
                }
            };
            (0..=largest.min(self.limits.count)).map(|count| self.rates(&plant(count), 0)).collect()
        })
    }

    pub fn rates(&self, plant: &Plant<'_>, larvae: u32) -> Rates {
        let growth = plant.aphids * self.scale * plant.growth();
        let births = plant.immigration() * self.scale + positive(growth);
        Rates {
            births,
            turnover: births + positive(-growth) + f64::from(larvae) * plant.larval_kills(),
            // Adults with a gut make their own kills.
            kills: if self.keys.ladybugs.gut.is_some() { 0.0 } else { plant.adult_kills() },
            take_offs: plant.take_offs(),
        }
    }
}

/// Unlike `max`, never −0.
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

/// Plays candidates for as long as they are births, deaths or nothing, in a field with no optional
/// table and no leaps. Gives the first that is something else.
#[inline(never)]
pub fn breed_and_die(scene: &mut Scene<'_>) -> Option<Winner> {
    let (lottery, table, mut events) = (scene.lottery.reader(), scene.rates, 0);
    let (colonies, hazards) = (&mut *scene.colonies, &mut *scene.hazards);
    let unsettled = scene.calendar.play_in_order(|bits| {
        let Winner::Site(plant, mark) = lottery.draw(bits) else { return false };
        let (Some(colony), Some(hazard)) = (colonies.get_mut(plant), hazards.get_mut(plant)) else {
            return false;
        };
        // Floats that are not negative are in the order of their bits, which compare faster.
        let (mark, deaths) = (mark.to_bits(), colony.deaths.to_bits());
        if mark.wrapping_sub(deaths) < hazard.0.to_bits() - deaths {
            return false;
        }
        let (born, happens) = (u32::from(mark < colony.births.to_bits()), u32::from(mark < deaths));
        let mut next = Colony { aphids: colony.aphids + 2 * born - happens, ..*colony };
        let Some(total) = table.get(next.aphids as usize).map(|rates| next.adopt(rates)) else {
            return false;
        };
        if !lottery.covers(plant, total) {
            return false;
        }
        (*colony, hazard.0) = (next, total);
        events += u64::from(happens);
        true
    });
    scene.journal.events += events;
    unsettled.map(|bits| lottery.draw(bits))
}
