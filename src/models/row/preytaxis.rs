//! The flux of ladybugs in the twin: J = −D_P ∂P/∂x + χ P ∂V/∂x.
//!
//! ```text
//! D_P = u² / 2R                              (equation 41)
//! χ / D_P = 2 (dR/dV) / (2R + θ + λ)         (equation 50), all at S = S0(V)
//! ```
//!
//! With the potential φ(V) = ∫ χ / D_P dV, the flux between two cells is exponentially fitted
//! (Scharfetter & Gummel 1969). Every rate is then positive, and over frozen prey the steady state
//! is exactly equation 49, P ∝ exp φ.

use super::{Row, transport::Transport};
use crate::biology::{gut::Gut, search::Reversal};

const INTERVALS: usize = 4096;

/// φ at even steps of S0.
pub struct Potential(Vec<f64>);

impl Potential {
    pub fn new(gut: &Gut, reversal: &Reversal) -> Self {
        // At S = S0, θ + λ is λ / (1 − S).
        let slope = |s: f64| -> f64 {
            2.0 * reversal.slope(s) / (2.0 * reversal.rate(s) + gut.digestion / (1.0 - s))
        };
        let (width, mut sum) = (1.0 / INTERVALS as f64, 0.0);
        let sums = (0..INTERVALS).map(|interval| {
            let s = interval as f64 * width;
            sum += width * (slope(s) + 4.0 * slope(s + width / 2.0) + slope(s + width)) / 6.0;
            sum
        });
        Self([0.0].into_iter().chain(sums).collect())
    }

    pub fn at(&self, satiety: f64) -> f64 {
        let place = satiety * INTERVALS as f64;
        let below = (place as usize).min(INTERVALS - 1);
        self.0[below] + (self.0[below + 1] - self.0[below]) * (place - below as f64)
    }
}

/// How ladybugs move, arrive and leave, with this many aphids in each cell.
pub fn ladybug_transport(row: &Row, aphids: &[f64]) -> Transport {
    let (width, ladybugs) = (row.cells.width(), &row.keys.ladybugs);
    let mut transport = Transport::still(aphids.len());
    let mut before: Option<(f64, f64)> = None;
    for (cell, prey) in aphids.iter().map(|aphids| aphids / width).enumerate() {
        let satiety = row.gut.balance(row.gut.intake(prey));
        let (turning, potential) = (row.reversal.rate(satiety), row.potential.at(satiety));
        if let Some((turning_before, potential_before)) = before {
            let mixing = (ladybugs.speed / width).powi(2) / (turning + turning_before);
            let rise = potential - potential_before;
            transport.right[cell - 1] = mixing * bernoulli(-rise);
            transport.left[cell] = mixing * bernoulli(rise);
        }
        before = Some((turning, potential));
        transport.loss[cell] = row.emigration(prey);
        transport.gain[cell] = ladybugs.immigration * width;
    }
    transport
}

fn bernoulli(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x / x.exp_m1() }
}
