//! Solves a twin's differential equations.

pub mod stepper;
#[cfg(test)]
mod tests;
pub mod tolerance;

use super::{
    deed::Deed,
    effort::{Effort, too_stiff},
    lookout::{Crossing, Formulas, Lookout, RUNNING_OUT, STEPS_TO_CROSS},
    model::{Caveat, Census, Process},
    random::Stream,
    track::{MOMENTS, Path, Track},
    trough::{Tiny, Troughs},
};
use crate::error::Result;
use std::{borrow::Cow, ops::Range};
use stepper::{Slopes, Stepper, Stride};
use tolerance::{BRIEF, RELATIVE, RISE, SMALLEST, Tolerance};

/// The days in which a jump in a rate is crossed.
const INSTANT: f64 = 1e-12;
/// Troughs and tolerances are looked at again after each **leg** of so many steps.
const STEPS_IN_A_LEG: usize = 12;
const STEPS_TO_STOP: f64 = 10.0;
const STEPS_TO_RESTART: f64 = 200.0;

pub trait Equations: Formulas {
    /// Takes up the conditions that hold from `time`, and says until when. The solver stops there.
    fn hold_from(&mut self, _time: f64) -> f64 {
        f64::INFINITY
    }

    /// Writes the rates of change. No value in `state` is negative.
    fn derive(&self, state: &[f64], change: &mut [f64]);

    /// Sets of variables that spread from one to the next, as a front. The solver would crawl if it
    /// held the error of its farthest tip to a share of that tip.
    fn fronts(&self) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// Sees the state after each step, and refuses one that has run away.
    fn check(&mut self, time: f64, state: &[f64]) -> Result<()>;

    /// Hears of each jump in a rate, and may refuse it.
    fn check_crossing(&self, _crossing: Crossing, _time: f64) -> Result<()> {
        Ok(())
    }

    /// As [`Process::caveat`].
    fn caveat(&self) -> Option<Caveat> {
        None
    }

    fn census(&self, state: &[f64], census: &mut Census);

    /// Takes a deed's mean effect, on the state as the `troughs` hold it.
    fn act(&mut self, deed: Deed<'_>, state: &mut [f64], troughs: &mut Troughs) -> Result<()>;
}

/// Hears of the time and the state after each step.
type Witness<'a> = &'a mut dyn FnMut(f64, &[f64]);

pub struct Solution<E> {
    pub equations: E,
    state: Vec<f64>,
    troughs: Troughs,
    time: f64,
    duration: f64,
    /// When the conditions last changed.
    changed: f64,
    stepper: Stepper,
    stride: Stride,
    tolerance: Tolerance,
    lookout: Lookout,
    effort: Effort,
}

impl<E: Equations> Process for Solution<E> {
    fn census(&mut self, census: &mut Census) {
        self.equations.census(&self.troughs.actual(&self.state), census);
    }

    fn advance(&mut self, until: f64) -> Result<()> {
        self.state_at(until, &mut |_, _| {}).map(drop)
    }

    fn act(&mut self, deed: Deed<'_>, _: &mut Stream) -> Result<()> {
        self.equations.act(deed, &mut self.state, &mut self.troughs)?;
        self.changed = self.time;
        self.stride = Stride::new(RISE);
        self.lookout = Lookout::new(RELATIVE);
        self.effort.allow(STEPS_TO_RESTART);
        self.equations.check(self.time, &self.state)
    }

    fn caveat(&self) -> Option<Caveat> {
        self.equations.caveat()
    }
}

impl<E: Equations> Solution<E> {
    /// At time 0 of a run of this `duration`.
    pub fn new(equations: E, state: Vec<f64>, troughs: Troughs, duration: f64) -> Self {
        Self {
            equations,
            effort: Effort::new(duration, state.len()),
            state,
            troughs,
            time: 0.0,
            duration,
            changed: 0.0,
            stepper: Stepper::default(),
            stride: Stride::new(RISE),
            tolerance: Tolerance::default(),
            lookout: Lookout::new(RELATIVE),
        }
    }

    /// Solves on to `until`. Populations in a trough are given as they are held.
    pub fn state_at(&mut self, until: f64, witness: Witness<'_>) -> Result<&[f64]> {
        self.equations.check(self.time, &self.state)?;
        while self.time < until {
            let horizon = self.equations.hold_from(self.time);
            let end = horizon.min(until);
            self.effort.allow(STEPS_TO_STOP);
            while self.time < end {
                self.troughs.follow(&mut self.state);
                self.solve_a_leg(end, witness)?;
            }
            if end == horizon {
                self.changed = horizon;
            }
        }
        Ok(&self.state)
    }

    /// Goes back to an earlier state, of a solution that watches no troughs.
    pub fn start_again(&mut self, time: f64, state: &[f64]) {
        self.state.copy_from_slice(state);
        self.time = time;
        self.stride = Stride::new(RISE);
        self.effort = Effort::new(self.duration, state.len());
    }

    /// Takes a few steps towards `end`.
    fn solve_a_leg(&mut self, end: f64, witness: Witness<'_>) -> Result<()> {
        let scales = Scales::new(self.troughs.tiny(&self.state));
        self.tolerance.set(&self.state, &self.equations.fronts(), &scales.tiny);
        scales.tiny.iter().for_each(|tiny| self.state[tiny.place] = 0.0);
        let system = System { equations: &self.equations, scales: &scales };
        self.stepper.start(&system, self.time, &self.state);
        // Each leg counts time from 0, where the shortest steps are not lost in rounding.
        let began = self.time;
        let mut elapsed = 0.0;
        for _ in 0..STEPS_IN_A_LEG {
            let left = (end - began) - elapsed;
            let length = self.take_a_step(left, &scales)?;
            elapsed += length;
            self.time = if length == left { end } else { end.min(began + elapsed) };
            let sizes = scales.sizes(&self.stepper.first);
            witness(self.time, &sizes);
            self.equations.check(self.time, &sizes)?;
            if self.time == end {
                break;
            }
        }
        self.state.copy_from_slice(&scales.sizes(&self.stepper.first));
        for tiny in &scales.tiny {
            self.state[tiny.place] = self.troughs.hold(tiny, self.stepper.first[tiny.place]);
        }
        Ok(())
    }

    /// Tries steps until one is good enough, and gives its length, which is at most what is `left`.
    fn take_a_step(&mut self, left: f64, scales: &Scales) -> Result<f64> {
        loop {
            self.effort.take_a_step(self.time)?;
            let wanted = if 1.01 * self.stride.length > left { left } else { self.stride.length };
            let length = self.lookout.shorten(&self.equations, wanted, INSTANT, |time, index| {
                scales.size(index, self.stepper.straight_on(time, index))
            });
            if length < SMALLEST {
                return Err(too_stiff(self.time));
            }
            let system = System { equations: &self.equations, scales };
            self.stepper.try_step(&system, self.time, length);
            let excess = self.excess(length, scales);
            // A jump spoils the measure of error too, so that is heeded only where there is none.
            let curve = scales.curve(&self.stepper);
            let may_hold_a_jump = length > INSTANT
                && excess.is_finite()
                && !self.lookout.passes(&self.equations, Path::Along(&curve), length);
            drop(curve);
            if !may_hold_a_jump && self.stride.judge(length, excess) {
                self.note_thresholds(length, scales)?;
                self.stepper.keep();
                return Ok(length);
            }
        }
    }

    /// The largest error of any variable in a trial, as a multiple of what it is allowed.
    fn excess(&self, length: f64, scales: &Scales) -> f64 {
        let trial = &self.stepper;
        let has_formulas = self.equations.places_with_formulas() > 0;
        let mut worst: f64 = 0.0;
        for index in 0..trial.first.len() {
            let mut error = trial.error(index);
            if !(error + trial.last[index]).is_finite() {
                return f64::INFINITY;
            }
            // A formula can take a population below 0 and bring it back within one step.
            let [early, late] = trial.slopes(index);
            if has_formulas && early < 0.0 && late > 0.0 && scales.find(index).is_none() {
                let dip = Track::through(MOMENTS.map(|share| trial.during(share, index)));
                error = error.max(-dip.bounds.least);
            }
            worst = worst.max(error / self.tolerance.allowed(trial, length, index));
        }
        worst
    }

    /// Of a trial that is to be kept. Only a very short one can hold a threshold.
    fn note_thresholds(&mut self, length: f64, scales: &Scales) -> Result<()> {
        let trial = &self.stepper;
        if length <= INSTANT {
            let curve = scales.curve(trial);
            let speed =
                |index: usize| -> f64 { (trial.slopes(index)[0] / trial.first[index]).abs() };
            for crossing in self.lookout.cross(&self.equations, Path::Along(&curve), self.time)? {
                // One that starts on a threshold may be slow to leave it.
                if self.time > self.changed + BRIEF {
                    crossing.check_speed(&self.equations, &curve, speed, self.time)?;
                }
                self.equations.check_crossing(crossing, self.time)?;
                self.effort.allow(STEPS_TO_CROSS);
            }
        }
        if length < RUNNING_OUT {
            for (index, &size) in trial.first.iter().enumerate() {
                let is_a_size = scales.find(index).is_none();
                let [slope, _] = trial.slopes(index);
                if is_a_size && self.lookout.is_running_out(index, size, slope, self.time)? {
                    self.effort.allow(STEPS_TO_STOP);
                }
            }
        }
        Ok(())
    }
}

/// Hermite's cubic, at one time within a step.
#[derive(Clone, Copy)]
pub struct Cubic {
    /// The weights of the step's rise, and of its slopes at the start and at the end.
    weights: [f64; 3],
}

impl Cubic {
    #[inline]
    pub fn new(step: Range<f64>, time: f64) -> Self {
        let length = step.end - step.start;
        let gone = if length > 0.0 { (time - step.start) / length } else { 0.0 };
        let left = 1.0 - gone;
        let rise = gone * gone * (3.0 - 2.0 * gone);
        Self { weights: [rise, length * gone * left * left, -length * gone * gone * left] }
    }

    /// From a size and its slope at both ends. One that does not change is given to the last digit,
    /// as it may be at a threshold.
    #[inline]
    pub fn size(self, sizes: [f64; 2], slopes: [f64; 2]) -> f64 {
        let [rise, early, late] = self.weights;
        (sizes[0] + (rise * (sizes[1] - sizes[0]) + early * slopes[0] + late * slopes[1])).max(0.0)
    }
}

/// Turns the solver's variables into sizes. Its variable for a tiny population is the change in
/// that population's logarithm.
struct Scales {
    /// In the order of their places.
    tiny: Vec<Tiny>,
}

impl Scales {
    fn new(mut tiny: Vec<Tiny>) -> Self {
        tiny.sort_by_key(|tiny| tiny.place);
        Self { tiny }
    }

    fn find(&self, index: usize) -> Option<&Tiny> {
        self.tiny.binary_search_by_key(&index, |tiny| tiny.place).ok().map(|at| &self.tiny[at])
    }

    /// Trial steps overshoot zero by a little, where rate laws have no meaning.
    fn size(&self, index: usize, variable: f64) -> f64 {
        self.find(index).map_or(variable.max(0.0), |tiny| tiny.size_after(variable))
    }

    fn sizes<'v>(&self, variables: &'v [f64]) -> Cow<'v, [f64]> {
        if self.tiny.is_empty() && !variables.iter().any(|&value| value < 0.0) {
            return Cow::Borrowed(variables);
        }
        let mut sizes: Vec<f64> = variables.iter().map(|value| value.max(0.0)).collect();
        for tiny in &self.tiny {
            sizes[tiny.place] = tiny.size_after(variables[tiny.place]);
        }
        Cow::Owned(sizes)
    }

    /// Gives any size, after a share of a trial.
    fn curve(&self, trial: &Stepper) -> impl Fn(f64, usize) -> f64 {
        |share, index| self.size(index, trial.during(share, index))
    }
}

/// The equations of the solver's variables.
struct System<'a, E> {
    equations: &'a E,
    scales: &'a Scales,
}

impl<E: Equations> Slopes for System<'_, E> {
    fn write(&self, _: f64, variables: &[f64], slopes: &mut [f64]) {
        let sizes = self.scales.sizes(variables);
        self.equations.derive(&sizes, slopes);
        self.scales.tiny.iter().for_each(|tiny| slopes[tiny.place] /= sizes[tiny.place]);
    }
}
