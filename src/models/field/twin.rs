//! The field's differential equations. With out_j = μ L_j / (1 + σ A_j), and w_ji as in `flight`:
//!
//! ```text
//! dA_i/dt = α + A_i (r0 + κ log10(A_i + 1)) − λ A_i L_i / (h + A_i)
//! dL_i/dt = −out_i + Σ_j out_j w_ji / (g + Σ_k w_jk) + ω s(L_i) + ψ
//! ```

use super::{APHIDS, Field, LADYBUGS};
use crate::{
    biology::{
        attraction::{pull, stay},
        growth::log_linear,
        predation::type_two,
    },
    engine::{
        model::Census,
        ode::{Equations, Solution},
    },
    error::Result,
};
use std::sync::Arc;

/// The state is every plant's aphids, then every plant's ladybugs.
pub struct Twin(Arc<Field>);

pub fn start(field: &Arc<Field>) -> Solution<Twin> {
    let state = [&field.planting.aphids[..], &field.planting.ladybugs].concat();
    Solution::new(Twin(Arc::clone(field)), state)
}

impl Equations for Twin {
    fn derive(&self, _: f64, state: &[f64], change: &mut [f64]) {
        let Field { keys, flight_paths, shape, .. } = &*self.0;
        let (flight, feeding) = (&keys.ladybugs.flight, &keys.ladybugs.feeding);
        let (aphids, ladybugs) = state.split_at(shape.sites);
        let (aphid_change, ladybug_change) = change.split_at_mut(shape.sites);
        let pulls: Vec<f64> =
            ladybugs.iter().map(|&l| pull(flight.attraction_saturation, l)).collect();
        // Landings on each plant, for each unit of its pull.
        let mut landings = vec![0.0; shape.sites];
        for plant in 0..shape.sites {
            let (a, l) = (aphids[plant], ladybugs[plant]);
            aphid_change[plant] = keys.aphids.immigration
                + a * log_linear(keys.aphids.growth, keys.aphids.crowding, a)
                - l * type_two(feeding.max_rate, feeding.half_saturation, a);
            let out = l * flight.take_off / stay(flight.retention, a);
            ladybug_change[plant] = keys.ladybugs.immigration
                + keys.ladybugs.attracted_immigration * pulls[plant]
                - out;
            let around: f64 = flight_paths.others(plant).map(|(to, near)| near * pulls[to]).sum();
            let choices = flight.leave_weight + flight.attraction * (pulls[plant] + around);
            if choices > 0.0 {
                let share = out * flight.attraction / choices;
                landings[plant] += share;
                flight_paths.others(plant).for_each(|(to, near)| landings[to] += share * near);
            }
        }
        for plant in 0..shape.sites {
            ladybug_change[plant] += landings[plant] * pulls[plant];
        }
    }

    fn check(&self, time: f64, state: &[f64]) -> Result<()> {
        let Field { limits, shape, .. } = &*self.0;
        for (population, sizes) in shape.populations.iter().zip(state.chunks(shape.sites)) {
            sizes.iter().try_for_each(|&size| limits.check_size(population.name, size, time))?;
        }
        Ok(())
    }

    fn census(&self, state: &[f64], census: &mut Census) {
        let (aphids, ladybugs) = state.split_at(state.len() / 2);
        census.fill(APHIDS, aphids.iter().copied());
        census.fill(LADYBUGS, ladybugs.iter().copied());
    }
}
