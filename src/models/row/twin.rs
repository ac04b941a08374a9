//! The preytaxis equations (55 to 57), with no flux at the row's ends:
//!
//! ```text
//! ∂V/∂t = D_V ∂²V/∂x² + growth V (1 − V/Vmax) − P K(S0(V), V)
//! ∂P/∂t = −∂J/∂x + immigration − P max(0, A1 (A2 − V))
//! ```
//!
//! Finite volumes on the cells, stepped by the second-order modified Patankar scheme, which is
//! conservative and positive at any step. Each step is taken whole and in two halves. Their
//! difference measures its error, and then removes most of it (Richardson 1911).

use super::{APHIDS, LADYBUGS, Row, preytaxis::ladybug_transport, transport::Transport};
use crate::{
    biology::growth::logistic,
    engine::{
        deed::{Deed, same_kind},
        effort::too_stiff,
        model::{Census, Process},
        random::Stream,
        stop,
        trough::Troughs,
    },
    error::Result,
};
use std::sync::Arc;

/// The relative error of a step, before it is removed.
const TOLERANCE: f64 = 1e-5;
/// Numbers lose digits below 1e-308.
const SMALLEST: f64 = 1e-300;
/// Beyond those that stopping at each sample takes.
const MOST_STEPS: i64 = 300_000;
const STEPS_TO_RESTART: i64 = 1000;
const FIRST_STEP: f64 = 1e-6;

/// Aphids and ladybugs in each cell.
type Amounts = [Vec<f64>; 2];

pub struct Twin {
    row: Arc<Row>,
    amounts: Amounts,
    /// Of the aphids. Ladybugs do not breed, so they cannot grow back.
    troughs: Troughs,
    time: f64,
    step: f64,
    steps_left: i64,
}

fn troughs(row: &Row) -> Troughs {
    let mut troughs = Troughs::default();
    if row.hopping > 0.0 {
        troughs.watch(0..row.cells.count);
    } else {
        (0..row.cells.count).for_each(|cell| troughs.watch([cell]));
    }
    troughs
}

impl Twin {
    pub fn new(row: &Arc<Row>) -> Self {
        Self {
            row: Arc::clone(row),
            amounts: [row.aphids.clone(), row.ladybugs.clone()],
            troughs: troughs(row),
            time: 0.0,
            step: FIRST_STEP,
            steps_left: MOST_STEPS,
        }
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
            prey.left[cell] = if cell > 0 { row.hopping } else { 0.0 };
            prey.right[cell] = if cell + 1 < cells { row.hopping } else { 0.0 };
        }
        [prey, ladybug_transport(row, aphids)]
    }

    /// The amounts a step after `start`, where the rates are `first`.
    fn after(&self, start: &Amounts, first: &[Transport; 2], step: f64) -> Amounts {
        let rough: Amounts = [0, 1].map(|p| first[p].step(&start[p], step));
        let second = self.transports(&rough);
        [0, 1].map(|p| first[p].blend(&start[p], &second[p], &rough[p]).step(&start[p], step))
    }

    /// The amounts after a step, and its error as a multiple of the tolerance.
    fn attempt(&self, step: f64) -> (Amounts, f64) {
        let rates = self.transports(&self.amounts);
        let whole = self.after(&self.amounts, &rates, step);
        let halfway = self.after(&self.amounts, &rates, step / 2.0);
        let mut halves = self.after(&halfway, &self.transports(&halfway), step / 2.0);
        let mut worst: f64 = 0.0;
        for (population, amounts) in halves.iter_mut().enumerate() {
            let errors: Vec<f64> = amounts
                .iter()
                .zip(&whole[population])
                .map(|(fine, rough)| (fine - rough) / 3.0)
                .collect();
            let sparse = 0.01 * amounts.iter().sum::<f64>() / amounts.len() as f64;
            for (cell, (amount, error)) in amounts.iter().zip(&errors).enumerate() {
                if error.is_nan() {
                    return (whole, f64::INFINITY);
                }
                worst = worst.max(error.abs() / (amount + sparse + SMALLEST));
                // The thin edge of a spreading crowd needs no relative accuracy. But aphids grow
                // back from any size, so what their births and deaths may be off by always counts.
                if population == APHIDS && *amount > 0.0 {
                    let turnover = self.row.keys.aphids.growth + rates[APHIDS].loss[cell];
                    let own = error.abs() / (amount + SMALLEST);
                    worst = worst.max(own.min((turnover * step).powi(3)));
                }
            }
            if amounts.iter().zip(&errors).all(|(amount, error)| amount + error >= -SMALLEST) {
                amounts
                    .iter_mut()
                    .zip(errors)
                    .for_each(|(amount, error)| *amount = (*amount + error).max(0.0));
            }
        }
        (halves, worst / TOLERANCE)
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
            stop::if_asked();
            self.check()?;
            self.troughs.follow(&mut self.amounts[APHIDS]);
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
                self.step = step * (0.9 / error.cbrt()).clamp(0.1, 3.0);
            }
        }
        self.check()
    }

    fn act(&mut self, deed: Deed<'_>, _: &mut Stream) -> Result<()> {
        match deed {
            Deed::Change { population, sites, change, .. } => {
                let ([survival, newcomers], amounts) =
                    (change.mean(sites.len()), &mut self.amounts[population]);
                let mut additions = vec![0.0; amounts.len()];
                for &cell in sites {
                    (amounts[cell], additions[cell]) = (amounts[cell] * survival, newcomers);
                }
                let troughs =
                    if population == APHIDS { &mut self.troughs } else { &mut Troughs::default() };
                troughs.add(amounts, &additions);
            }
            Deed::Adopt { model, .. } => {
                self.row = Arc::clone(same_kind(model)?);
                self.troughs.give_way_to(troughs(&self.row), &mut self.amounts[APHIDS]);
            }
        }
        (self.step, self.steps_left) = (FIRST_STEP, self.steps_left + STEPS_TO_RESTART);
        self.check()
    }

    fn census(&mut self, census: &mut Census) {
        census.fill(APHIDS, self.troughs.actual(&self.amounts[APHIDS]));
        census.fill(LADYBUGS, self.amounts[LADYBUGS].iter().copied());
    }
}
