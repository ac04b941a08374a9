//! Carries sensitivities back in time, and adds up their variances on the way. Many go together, as
//! they share the work of taking derivatives.

use super::{Noisy, trail::Trail};
use crate::{
    engine::{
        effort::Effort,
        ode::stepper::{Slopes, Stepper, Stride},
    },
    error::{Error, Result},
};
use rayon::prelude::*;
use std::ops::Range;

/// The error allowed in a step, as a share of each value.
const RELATIVE: f64 = 1e-6;
/// A sensitivity counts as at least this share of the largest in its row, and a variance as this much.
const SLIGHT: f64 = 1e-4;
const NO_VARIANCE: f64 = 1e-20;
const STEPS_TO_STOP: f64 = 10.0;
/// Fewer values than this are not worth handing to another thread.
const WORTH_A_THREAD: usize = 1000;

/// A row for each total: its sensitivity to each variable, its variance from each source, and the
/// sum of those, whose error the solver watches.
pub struct Sensitivities<'a> {
    variables: usize,
    sources: usize,
    /// Variables whose sensitivity is held at 0.
    absent: &'a [usize],
    rows: Vec<f64>,
    stepper: Stepper,
    stride: Stride,
    effort: Effort,
}

impl<'a> Sensitivities<'a> {
    pub fn new(variables: usize, sources: usize, absent: &'a [usize]) -> Self {
        Self {
            variables,
            sources,
            absent,
            rows: Vec::new(),
            stepper: Stepper::default(),
            stride: Stride::new(1e-3),
            // Going back, no end of the run lies ahead to judge the pace by.
            effort: Effort::new(0.0, variables),
        }
    }

    fn width(&self) -> usize {
        self.variables + self.sources + 1
    }

    /// Adds a row for the total of some variables, at the time that the others have reached.
    pub fn begin(&mut self, summed: Range<usize>) {
        let mut row = vec![0.0; self.width()];
        row[summed].fill(1.0);
        self.absent.iter().for_each(|&index| row[index] = 0.0);
        self.rows.extend(row);
    }

    /// Of each row, by source.
    pub fn variances(&self) -> impl Iterator<Item = &[f64]> {
        self.rows.chunks(self.width()).map(|row| &row[self.variables..][..self.sources])
    }

    /// From the end of a trail to its start.
    pub fn carry_back(&mut self, twin: &impl Noisy, trail: &Trail) -> Result<()> {
        let span = trail.span();
        let floors = self.absolute_errors();
        let system = Backward {
            variables: self.variables,
            sources: self.sources,
            absent: self.absent,
            twin,
            trail,
        };
        self.stepper.start(&system, 0.0, &self.rows);
        // The twin's own steps are short wherever a formula has a hump, so none is stepped over.
        let has_formulas = twin.places_with_formulas() > 0;
        let stops = trail.times().rev().skip(1).filter(|&time| has_formulas || time == span.start);
        let mut gone = 0.0;
        for stop in stops.map(|time| span.end - time) {
            self.effort.allow(STEPS_TO_STOP);
            while gone < stop {
                self.effort.take_a_step(span.start)?;
                let is_last = 1.01 * self.stride.length > stop - gone;
                let length = if is_last { stop - gone } else { self.stride.length };
                self.stepper.try_step(&system, gone, length);
                if self.stride.judge(length, excess(&self.stepper, &floors)) {
                    self.stepper.keep();
                    gone = if is_last { stop } else { gone + length };
                    check_for_overflow(&self.stepper.first)?;
                }
            }
        }
        self.rows.copy_from_slice(&self.stepper.first);
        Ok(())
    }

    fn absolute_errors(&self) -> Vec<f64> {
        let mut errors = Vec::with_capacity(self.rows.len());
        for row in self.rows.chunks(self.width()) {
            let sizes = row[..self.variables].iter().map(|value| value.abs());
            let largest = sizes.fold(1e-200, f64::max);
            errors.resize(errors.len() + self.variables, RELATIVE * SLIGHT * largest);
            errors.resize(errors.len() + self.sources, f64::INFINITY);
            errors.push(NO_VARIANCE);
        }
        errors
    }
}

/// The root mean square of a trial's errors, as multiples of what is allowed.
fn excess(trial: &Stepper, floors: &[f64]) -> f64 {
    let squared = |(index, floor): (usize, &f64)| -> f64 {
        let size = trial.first[index].abs().max(trial.last[index].abs());
        (trial.error(index) / (floor + RELATIVE * size)).powi(2)
    };
    (floors.iter().enumerate().map(squared).sum::<f64>() / floors.len() as f64).sqrt()
}

/// A sensitivity must still be squared.
fn check_for_overflow(rows: &[f64]) -> Result<()> {
    if rows.iter().all(|value| value.abs() < 1e140) {
        return Ok(());
    }
    Err(Error::failure(
        "its variance grows beyond any number, as it does when a twin comes back from almost nothing",
    ))
}

/// The equations, in the time before a trail's end.
struct Backward<'a, N> {
    variables: usize,
    sources: usize,
    absent: &'a [usize],
    twin: &'a N,
    trail: &'a Trail,
}

impl<N: Noisy> Slopes for Backward<'_, N> {
    fn write(&self, before_end: f64, rows: &[f64], changes: &mut [f64]) {
        let linear = self.twin.around(&self.trail.at(self.trail.span().end - before_end));
        let Self { variables, sources, absent, .. } = *self;
        let width = variables + sources + 1;
        let pairs = rows.par_chunks(width).zip(changes.par_chunks_mut(width));
        pairs.with_min_len(WORTH_A_THREAD.div_ceil(width)).for_each(|(row, change)| {
            change.fill(0.0);
            let (slopes, variances) = change.split_at_mut(variables);
            linear.weigh(&row[..variables], slopes, &mut variances[..sources]);
            variances[sources] = variances.iter().sum();
            absent.iter().for_each(|&index| slopes[index] = 0.0);
        });
    }
}
