//! The preytaxis equations (55 to 57), with no flux at the row's ends:
//!
//! ```text
//! ∂V/∂t = D_V ∂²V/∂x² + growth V (1 − V/Vmax) − P K(S0(V), V)
//! ∂P/∂t = −∂J/∂x + immigration − P max(0, A1 (A2 − V))
//! ```
//!
//! Finite volumes on the cells, stepped by the second-order modified Patankar scheme, which is
//! conservative and positive at any step.

use super::{APHIDS, LADYBUGS, Row, preytaxis::ladybug_transport, transport::Transport};
use crate::{
    biology::growth::logistic,
    engine::{
        model::{Census, Process},
        ode::too_stiff,
    },
    error::Result,
};
use std::sync::Arc;

/// On the first-order stage of a step; the result is much closer.
const TOLERANCE: f64 = 1e-4;
/// Beyond those that stopping at each sample takes.
const MOST_STEPS: i64 = 200_000;

/// Aphids and ladybugs in each cell.
type Amounts = [Vec<f64>; 2];

pub struct Twin {
    row: Arc<Row>,
    amounts: Amounts,
    time: f64,
    step: f64,
    steps_left: i64,
}

impl Twin {
    pub fn new(row: &Arc<Row>) -> Self {
        let amounts = [row.aphids.clone(), row.ladybugs.clone()];
        Self { row: Arc::clone(row), amounts, time: 0.0, step: 1e-6, steps_left: MOST_STEPS }
    }

    fn transports(&self, [aphids, ladybugs]: &Amounts) -> [Transport; 2] {
        let (row, cells) = (&*self.row, aphids.len());
        let mut prey = Transport::still(cells);
        for cell in (0..cells).filter(|_| !row.keys.aphids.frozen) {
            let density = aphids[cell] / row.cells.width();
            let growth = logistic(row.keys.aphids.growth, row.keys.aphids.capacity, density);
            let intake = row.gut.intake(density);
            let kills = ladybugs[cell] * row.gut.kills(intake, row.gut.balance(intake));
            prey.gain[cell] = aphids[cell] * growth.max(0.0);
            prey.loss[cell] =
                (-growth).max(0.0) + if kills > 0.0 { kills / aphids[cell] } else { 0.0 };
            prey.left[cell] = if cell > 0 { row.hopping() } else { 0.0 };
            prey.right[cell] = if cell + 1 < cells { row.hopping() } else { 0.0 };
        }
        [prey, ladybug_transport(row, aphids)]
    }

    /// The amounts after a step, and its error as a multiple of the tolerance.
    fn attempt(&self, step: f64) -> (Amounts, f64) {
        let (start, first) = (&self.amounts, self.transports(&self.amounts));
        let rough: Amounts = [0, 1].map(|p| first[p].step(&start[p], step));
        let second = self.transports(&rough);
        let fine: Amounts =
            [0, 1].map(|p| first[p].blend(&start[p], &second[p], &rough[p]).step(&start[p], step));
        let mut worst: f64 = 0.0;
        for (rough, fine) in rough.iter().zip(&fine) {
            let floor = 0.01 * fine.iter().sum::<f64>() / fine.len() as f64 + 1e-12;
            for (rough, fine) in rough.iter().zip(fine) {
                let error = (rough - fine).abs() / (TOLERANCE * (fine + floor));
                worst = worst.max(if error.is_nan() { f64::INFINITY } else { error });
            }
        }
        (fine, worst)
    }

    fn check(&self) -> Result<()> {
        for (population, sizes) in self.row.shape.populations.iter().zip(&self.amounts) {
            sizes.iter().try_for_each(|&size| {
                self.row.limits.check_size(population.name, size, self.time)
            })?;
        }
        Ok(())
    }
}

impl Process for Twin {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.steps_left += 3;
        while self.time < until {
            self.check()?;
            self.steps_left -= 1;
            let (step, last) = (self.step.min(until - self.time), self.step >= until - self.time);
            if self.steps_left < 0 || self.step < 1e-30 {
                return Err(too_stiff(self.time));
            }
            let (amounts, error) = self.attempt(step);
            if error <= 1.0 {
                (self.amounts, self.time) = (amounts, if last { until } else { self.time + step });
            }
            if error > 1.0 || !last {
                self.step = step * (0.9 / error.sqrt()).clamp(0.1, 3.0);
            }
        }
        self.check()
    }

    fn census(&mut self, census: &mut Census) {
        for population in [APHIDS, LADYBUGS] {
            census.fill(population, self.amounts[population].iter().copied());
        }
    }
}
