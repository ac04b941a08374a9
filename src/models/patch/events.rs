//! The patch's kinds of event. Their sum is the paper's equation 1, for x aphids, y ants and z ladybugs:
//!
//! ```text
//! dh/dt = a x
//! dx/dt = (r1 − h) x − ν p x z / (b + p x + z) + α12 x y / (ε1 + y) + immigration − mortality x
//! dy/dt = r2 y + α21 x y / (ε2 + x) − d2 y²
//! dz/dt = −ν z² / (b + p x + z) − k y z
//! ```

use super::{ANTS, APHIDS, Keys, LADYBUGS};
use crate::biology::{ants::benefit, predation::saturating};

/// In the twin's units.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// h
    pub cumulative_density: f64,
    /// x, y and z
    pub sizes: [f64; 3],
}

/// One more or one fewer of a population.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Birth(usize),
    Death(usize),
    Arrival(usize),
}

impl Change {
    /// The population that it changes, and by how many.
    #[inline]
    pub fn step(self) -> (usize, f64) {
        match self {
            Self::Birth(population) | Self::Arrival(population) => (population, 1.0),
            Self::Death(population) => (population, -1.0),
        }
    }

    /// The population that it changes, and its count afterwards.
    #[inline]
    pub fn applied_to(self, counts: [u32; 3]) -> (usize, u64) {
        match self {
            Self::Birth(population) | Self::Arrival(population) => {
                (population, u64::from(counts[population]) + 1)
            }
            Self::Death(population) => (population, u64::from(counts[population]) - 1),
        }
    }
}

pub struct Kind {
    pub name: &'static str,
    /// Per day: for each head of the population that it changes, or in all for an arrival.
    pub hazard: fn(&Keys, &State) -> f64,
    pub change: Change,
}

impl Kind {
    /// Events per day, in the twin's units.
    #[inline]
    pub fn rate(&self, keys: &Keys, state: &State) -> f64 {
        let heads = match self.change {
            Change::Birth(population) | Change::Death(population) => state.sizes[population],
            Change::Arrival(_) => 1.0,
        };
        heads * (self.hazard)(keys, state)
    }
}

pub const KINDS: [Kind; 8] = [
    Kind {
        name: "aphid birth",
        hazard: |Keys { aphids, .. }, state| {
            aphids.growth
                + benefit(aphids.ant_benefit, aphids.ant_half_saturation, state.sizes[ANTS])
        },
        change: Change::Birth(APHIDS),
    },
    Kind {
        name: "aphid arrival",
        hazard: |keys, _| keys.aphids.immigration,
        change: Change::Arrival(APHIDS),
    },
    Kind {
        name: "aphid death",
        hazard: |keys, state| state.cumulative_density + keys.aphids.mortality,
        change: Change::Death(APHIDS),
    },
    Kind {
        name: "aphid kill",
        hazard: |keys, state| keys.ladybugs.preference * keys.hunting(state),
        change: Change::Death(APHIDS),
    },
    Kind {
        name: "ant birth",
        hazard: |keys, state| keys.ants.workforce.births(state.sizes[APHIDS]),
        change: Change::Birth(ANTS),
    },
    Kind {
        name: "ant death",
        hazard: |keys, state| keys.ants.workforce.deaths(state.sizes[ANTS]),
        change: Change::Death(ANTS),
    },
    Kind {
        name: "ladybug death by cannibalism",
        hazard: Keys::hunting,
        change: Change::Death(LADYBUGS),
    },
    Kind {
        name: "ladybug death by ants",
        hazard: |keys, state| keys.ladybugs.ant_interference * state.sizes[ANTS],
        change: Change::Death(LADYBUGS),
    },
];

/// The sums over the kinds of event, for aphids, ants and ladybugs.
#[derive(Default)]
pub struct Terms {
    /// Per day.
    pub gains: [f64; 3],
    /// Per head per day.
    pub losses: [f64; 3],
}

impl Keys {
    pub fn start(&self) -> State {
        let sizes = [self.aphids.initial, self.ants.initial, self.ladybugs.initial];
        State { cumulative_density: 0.0, sizes }
    }

    /// The risk to each prey of weight 1: ν z / (b + p x + z).
    #[inline]
    fn hunting(&self, state: &State) -> f64 {
        let (ladybugs, [x, _, z]) = (&self.ladybugs, state.sizes);
        ladybugs.voracity * saturating(z, ladybugs.half_saturation + ladybugs.preference * x)
    }

    #[inline(always)]
    pub fn terms(&self, state: &State) -> Terms {
        let mut terms = Terms::default();
        for kind in &KINDS {
            let hazard = (kind.hazard)(self, state);
            match kind.change {
                Change::Birth(population) => {
                    terms.gains[population] += hazard * state.sizes[population]
                }
                Change::Arrival(population) => terms.gains[population] += hazard,
                Change::Death(population) => terms.losses[population] += hazard,
            }
        }
        terms
    }
}
