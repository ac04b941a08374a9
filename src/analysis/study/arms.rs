//! Each measure under each treatment, gathered a run at a time.
//!
//! The mean of only the runs that have a value is no mean: those in which a `first` never came are
//! the very ones in which it would be latest. Each counts as the least that it could be, which makes
//! the mean a lower bound. Where not even that is known, there is no mean.

use super::{
    Measure, Part,
    estimate::{Bound, Estimate, Mean},
};
use crate::analysis::{
    interval::Intervals,
    moments::{Moments, Spread},
};

/// What one run says of a measure.
#[derive(Clone, Copy)]
pub enum Value {
    Is(f64),
    AtLeast(f64),
    Unknown,
}

impl Value {
    /// From a cell of `runs`, which is NaN for a null. `if_never` is the least that a null could be.
    pub fn new(measure: &Measure, cell: f64, if_never: Option<f64>) -> Self {
        match measure.part {
            Part::Came | Part::IsANumber => Self::Is(f64::from(!cell.is_nan())),
            Part::Value if cell.is_nan() => if_never.map_or(Self::Unknown, Self::AtLeast),
            Part::Value => Self::Is(cell),
        }
    }

    fn least(self) -> Option<f64> {
        match self {
            Self::Is(value) | Self::AtLeast(value) => Some(value),
            Self::Unknown => None,
        }
    }
}

/// One measure under one treatment.
#[derive(Clone, Default)]
pub struct Arm {
    /// Each run's value, or the least that it could be.
    pub values: Spread,
    /// Less each earlier treatment's in the same replicate. The control's comes first.
    pub differences: Vec<Spread>,
    /// Runs that finished, but have only a bound; and those that have not even that.
    pub censored: u64,
    pub unknown: u64,
    pub failed: u64,
    twin: Moments,
    /// Twins that failed, or in which it has no value.
    twins_lacking: u64,
}

impl Arm {
    pub fn twin(&self) -> Option<f64> {
        self.twin.mean().filter(|_| self.twins_lacking == 0)
    }

    pub fn finished(&self) -> u64 {
        self.values.moments.count + self.unknown
    }

    pub fn with_a_value(&self) -> u64 {
        self.values.moments.count - self.censored
    }

    /// Whether `values` speaks for every run. Those left after failures are no fair sample either.
    pub fn is_fair(&self) -> bool {
        self.unknown + self.failed == 0
    }

    /// Whether every run has a value.
    pub fn is_whole(&self) -> bool {
        self.is_fair() && self.censored == 0
    }

    pub fn mean(&self, measure: &Measure, intervals: &mut Intervals) -> Option<Mean> {
        let estimate = Estimate::of_mean(self.values.moments, measure.is_a_chance, intervals)?;
        let bound = (self.censored > 0).then_some(Bound::Lower);
        self.is_fair().then(|| Mean { estimate: estimate.within(measure.range), bound })
    }
}

/// By measure, and then by treatment.
#[derive(Clone)]
pub struct Arms(pub Vec<Vec<Arm>>);

impl Arms {
    pub fn new(measures: usize, treatments: usize) -> Self {
        let arm = |earlier: usize| -> Arm {
            Arm { differences: vec![Spread::default(); earlier], ..Arm::default() }
        };
        Self(vec![(0..treatments).map(arm).collect(); measures])
    }

    /// One replicate's measures under each treatment. A run that failed has none.
    pub fn add(&mut self, runs: &[Vec<Value>]) {
        for (measure, arms) in self.0.iter_mut().enumerate() {
            for (arm, run) in arms.iter_mut().zip(runs) {
                match run.get(measure) {
                    None => arm.failed += 1,
                    Some(Value::Unknown) => arm.unknown += 1,
                    Some(Value::AtLeast(_)) => arm.censored += 1,
                    Some(Value::Is(_)) => {}
                }
                let least = |run: &[Value]| -> Option<f64> { run.get(measure)?.least() };
                let Some(ours) = least(run) else { continue };
                arm.values.add(ours);
                for (differences, other) in arm.differences.iter_mut().zip(runs) {
                    least(other).into_iter().for_each(|theirs| differences.add(ours - theirs));
                }
            }
        }
    }

    /// A twin that failed has no `values`.
    pub fn add_twin(&mut self, treatment: usize, values: &[Value]) {
        for (measure, arms) in self.0.iter_mut().enumerate() {
            match values.get(measure) {
                Some(&Value::Is(value)) => arms[treatment].twin.add(value),
                _ => arms[treatment].twins_lacking += 1,
            }
        }
    }
}

/// A `later` treatment less an `earlier` one, in pairs. The truth is beyond each limit with the
/// chance `tail`. Two lower bounds say nothing of their difference, and nor does a treatment of itself.
pub fn difference(
    measure: &Measure,
    arms: &[Arm],
    later: usize,
    earlier: usize,
    tail: f64,
    intervals: &mut Intervals,
) -> Option<Mean> {
    let [ours, theirs] = [&arms[later], &arms[earlier]];
    let bound = match (ours.is_whole(), theirs.is_whole()) {
        (true, true) => None,
        (false, true) if ours.is_fair() => Some(Bound::Lower),
        (true, false) if theirs.is_fair() => Some(Bound::Upper),
        _ => return None,
    };
    let pairs = ours.differences.get(earlier)?.moments;
    let estimate = Estimate::of_difference(pairs, measure.is_a_chance, tail, intervals)?;
    Some(Mean { estimate, bound })
}
