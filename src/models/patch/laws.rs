//! The terms of the paper's equation 1, for x aphids, y ants and z ladybugs:
//!
//! ```text
//! dh/dt = a x
//! dx/dt = (r1 − h) x − ν p x z / (b + p x + z) + α12 x y / (ε1 + y) + immigration − mortality x
//! dy/dt = r2 y + α21 x y / (ε2 + x) − d2 y²
//! dz/dt = −ν z² / (b + p x + z) − k y z
//! ```

use super::Keys;
use crate::biology::{
    ants::{Workforce, benefit},
    predation::saturating,
};

/// In the twin's units.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// h
    pub cumulative_density: f64,
    /// x, y and z
    pub sizes: [f64; 3],
}

/// For aphids, ants and ladybugs.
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

    #[inline]
    pub fn terms(&self, state: &State) -> Terms {
        let Self { aphids, ants, ladybugs, .. } = self;
        let [x, y, z] = state.sizes;
        let workforce = Workforce {
            growth: ants.growth,
            crowding: ants.crowding,
            aphid_benefit: ants.aphid_benefit,
            aphid_half_saturation: ants.aphid_half_saturation,
        };
        let tending = benefit(aphids.ant_benefit, aphids.ant_half_saturation, y);
        // The risk to each prey of weight 1: ν z / (b + p x + z).
        let hunting =
            ladybugs.voracity * saturating(z, ladybugs.half_saturation + ladybugs.preference * x);
        Terms {
            gains: [
                x * (aphids.growth + tending) + aphids.immigration,
                y * workforce.births(x),
                0.0,
            ],
            losses: [
                state.cumulative_density + aphids.mortality + ladybugs.preference * hunting,
                workforce.deaths(y),
                hunting + ladybugs.ant_interference * y,
            ],
        }
    }
}
