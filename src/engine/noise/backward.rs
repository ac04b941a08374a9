//! Carries sensitivities back in time, and adds up their variances on the way. Many go together, as
//! they share the work of taking derivatives.

use super::{Noisy, trail::Trail};
use crate::{
    engine::ode::too_stiff,
    engine::stop,
    error::{Error, Result},
};
use ivp::{
    dense::StepInterpolant,
    ivp::FirstOrderSystem,
    methods::DOPRI5,
    solout::{ControlFlag, SolOut},
    status::Status,
};
use rayon::prelude::*;
use std::ops::Range;

/// The error allowed in a step, as a share of each value.
const RELATIVE: f64 = 1e-6;
/// A sensitivity counts as at least this share of the largest in its row, and a variance as this much.
const SLIGHT: f64 = 1e-4;
const NO_VARIANCE: f64 = 1e-20;
const MOST_STEPS: usize = 300_000;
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
    step: f64,
    steps_left: usize,
}

impl<'a> Sensitivities<'a> {
    pub fn new(variables: usize, sources: usize, absent: &'a [usize]) -> Self {
        Self { variables, sources, absent, rows: Vec::new(), step: 1e-3, steps_left: MOST_STEPS }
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
        let (span, mut reached) = (trail.span(), Reached(self.rows.clone()));
        let solver = DOPRI5 {
            first_step: Some(self.step),
            max_steps: self.steps_left + 10,
            stiff_test: usize::MAX,
            dense_output: false,
            ..DOPRI5::default()
        };
        let (system, length) = (Backward { of: self, twin, trail }, span.end - span.start);
        let (relative, absolute) = (RELATIVE.into(), self.absolute_errors().into());
        let result = solver
            .solve(&system, 0.0, &self.rows, length, relative, absolute, Some(&mut reached))
            .map_err(|cause| Error::failure(format!("the solver failed: {cause}")))?;
        if reached.has_overflowed() {
            return Err(Error::failure(
                "its variance grows beyond any number, as it does when a twin comes back from almost nothing",
            ));
        }
        if result.status != Status::Success {
            return Err(too_stiff(span.start));
        }
        self.steps_left = (self.steps_left + 10).saturating_sub(result.steps.total);
        // The last step is cut to fit, and after a sliver of a trail it is no guide.
        self.step = if length > self.step { result.h } else { self.step };
        self.rows = reached.0;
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

/// The equations, in the time before a trail's end.
struct Backward<'a, N> {
    of: &'a Sensitivities<'a>,
    twin: &'a N,
    trail: &'a Trail,
}

impl<N: Noisy> FirstOrderSystem for Backward<'_, N> {
    fn derivative(&self, before_end: f64, rows: &[f64], changes: &mut [f64]) {
        stop::if_asked();
        let linear = self.twin.around(&self.trail.at(self.trail.span().end - before_end));
        let (of, width) = (self.of, self.of.width());
        let pairs = rows.par_chunks(width).zip(changes.par_chunks_mut(width));
        pairs.with_min_len(WORTH_A_THREAD.div_ceil(width)).for_each(|(row, change)| {
            change.fill(0.0);
            let (slopes, variances) = change.split_at_mut(of.variables);
            linear.weigh(&row[..of.variables], slopes, &mut variances[..of.sources]);
            variances[of.sources] = variances.iter().sum();
            of.absent.iter().for_each(|&index| slopes[index] = 0.0);
        });
    }
}

/// The rows after the latest step.
struct Reached(Vec<f64>);

impl Reached {
    /// Or nearly so: a sensitivity must still be squared.
    fn has_overflowed(&self) -> bool {
        !self.0.iter().all(|value| value.abs() < 1e140)
    }
}

impl SolOut for Reached {
    fn solout(
        &mut self,
        _: f64,
        _: &mut f64,
        rows: &mut [f64],
        _: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        self.0.copy_from_slice(rows);
        if self.has_overflowed() { ControlFlag::Interrupt } else { ControlFlag::Continue }
    }
}
