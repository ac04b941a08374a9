//! What the linear noise approximation needs of the patch, all from its list of events.

use super::{
    events::KINDS,
    twin::{Ode, unpack},
};
use crate::engine::{
    noise::{Linear, Noisy, either_side},
    ode::Equations,
};
use std::ops::Range;

struct Around {
    /// For each of x, y, z and h: how the four equations change with it.
    derivatives: [[f64; 4]; 4],
    rates: [f64; KINDS.len()],
}

impl Noisy for Ode {
    fn sources(&self) -> Vec<&'static str> {
        KINDS.iter().map(|kind| kind.name).collect()
    }

    fn totals(&self) -> Vec<Option<Range<usize>>> {
        (0..3).map(|population| Some(population..population + 1)).collect()
    }

    fn around(&self, state: &[f64]) -> Box<dyn Linear + '_> {
        let derivatives = std::array::from_fn(|variable| {
            let sides = either_side(state[variable]);
            let [below, above] = sides.map(|value| {
                let (mut moved, mut slopes) = (state.to_vec(), [0.0; 4]);
                moved[variable] = value;
                self.derive(&moved, &mut slopes);
                slopes
            });
            std::array::from_fn(|row| (above[row] - below[row]) / (sides[1] - sides[0]))
        });
        let rates = KINDS.map(|kind| kind.rate(&self.0.keys, &unpack(state)));
        Box::new(Around { derivatives, rates })
    }
}

impl Linear for Around {
    fn weigh(&self, sensitivity: &[f64], slopes: &mut [f64], variances: &mut [f64]) {
        for (slope, derivatives) in slopes.iter_mut().zip(&self.derivatives) {
            *slope += derivatives.iter().zip(sensitivity).map(|(a, b)| a * b).sum::<f64>();
        }
        for ((variance, kind), rate) in variances.iter_mut().zip(&KINDS).zip(self.rates) {
            let (population, step) = kind.change.step();
            *variance += rate * (sensitivity[population] * step).powi(2);
        }
    }
}
