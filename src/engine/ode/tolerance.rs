//! The error that each variable may have in a step.

use super::stepper::Stepper;
use crate::engine::trough::Tiny;
use std::ops::Range;

/// As a share of the variable however small: a population can grow back from any trough. Errors add
/// up where a twin is unstable; this keeps them within 1e-6.
pub const RELATIVE: f64 = 1e-9;
/// No relative error can be met at the instant when a variable leaves 0 or reaches it. So it may
/// also be off by what it rises or falls in so many days.
pub const RISE: f64 = 1e-9;
const FALL: f64 = 1e-13;
/// But in a longer step, by no more than this share of its rise: all of a hump may pass in a few seconds.
const SHARE_OF_A_RISE: f64 = 1e-7;
/// A variable in a front counts as at least this share of the largest there.
const TIP: f64 = 1e-20;
/// A variable that has left 0, but is still under this share of every other, is a **trace**. The far
/// tail of a hump can feed one through hundreds of powers of ten. So in a step of no more than so
/// many days, which is too brief for it to grow much by itself, it counts as that large.
pub const TRACE: f64 = 1e-20;
pub const BRIEF: f64 = 0.01;
/// Numbers lose digits below 1e-308.
pub const SMALLEST: f64 = 1e-300;

#[derive(Default)]
pub struct Tolerance {
    /// What each variable may be off by, besides its share.
    floors: Vec<f64>,
    /// Whether each is a trace, and how large a trace can be.
    traces: Vec<bool>,
    trace: f64,
}

impl Tolerance {
    /// For the next few steps from a `state`. The `tiny` are solved for in logarithms.
    pub fn set(&mut self, state: &[f64], fronts: &[Range<usize>], tiny: &[Tiny]) {
        self.traces.resize(state.len(), false);
        let mut least: f64 = 1.0;
        for (is_a_trace, &size) in self.traces.iter_mut().zip(state) {
            *is_a_trace = size == 0.0 || (*is_a_trace && size < TRACE);
            least = if *is_a_trace { least } else { least.min(size) };
        }
        self.trace = TRACE * least;
        self.floors.clear();
        self.floors.resize(state.len(), SMALLEST);
        for front in fronts {
            let largest = state[front.clone()].iter().copied().fold(0.0, f64::max);
            self.floors[front.clone()].fill(SMALLEST + RELATIVE * TIP * largest);
        }
        tiny.iter().for_each(|tiny| self.floors[tiny.place] = RELATIVE);
    }

    /// In a trial step of this `length`.
    #[inline]
    pub fn allowed(&self, trial: &Stepper, length: f64, index: usize) -> f64 {
        let size = trial.first[index].abs().max(trial.last[index].abs());
        let trace = if self.traces[index] && length <= BRIEF { self.trace } else { 0.0 };
        let [early, late] = trial.slopes(index);
        let rise = if length <= RISE { RISE } else { RISE.min(SHARE_OF_A_RISE * length) };
        let in_an_instant = (rise * early.max(late)).max(-FALL * early.min(late));
        RELATIVE * size.max(trace) + in_an_instant + self.floors[index]
    }
}
