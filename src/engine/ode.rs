//! Solves a twin's differential equations (Dormand & Prince 1980).

use super::{
    deed::Deed,
    model::{Census, Process},
    random::Stream,
    stop,
    trough::{Tiny, Troughs},
};
use crate::{
    error::{Error, Overrun, Result},
    text::rounded,
};
use ivp::{
    dense::StepInterpolant,
    ivp::FirstOrderSystem,
    methods::DOPRI5,
    solout::{ControlFlag, SolOut},
    status::Status,
};
use std::{borrow::Cow, ops::Range};

/// The error allowed in a step, as a share of each variable however small: a population can grow
/// back from any trough. Errors add up where a twin is unstable; this keeps them within 1e-6.
const RELATIVE: f64 = 1e-9;
/// No relative error can be met at the instant when a variable leaves 0 or reaches it. So it may
/// also be off by what it rises or falls in so many days.
const RISE: f64 = 1e-9;
const FALL: f64 = 1e-13;
/// A variable in a front counts as at least this share of the largest there.
const TIP: f64 = 1e-20;
/// Numbers lose digits below 1e-308.
const SMALLEST: f64 = 1e-300;
/// The solver keeps one tolerance for a whole call, so it is called for a few steps at a time.
const STEPS_IN_A_LEG: usize = 12;
/// Steps allowed for a whole run, beyond those that stopping at each sample takes.
const MOST_STEPS: f64 = 300_000.0;
const STEPS_TO_RESTART: f64 = 200.0;

pub trait Equations {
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

    /// Refuses a state that has run away.
    fn check(&self, time: f64, state: &[f64]) -> Result<()>;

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
    step: f64,
    steps_left: f64,
}

impl<E: Equations> Solution<E> {
    pub fn new(equations: E, state: Vec<f64>, troughs: Troughs) -> Self {
        Self { equations, state, troughs, time: 0.0, step: RISE, steps_left: MOST_STEPS }
    }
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
        (self.step, self.steps_left) = (RISE, self.steps_left + STEPS_TO_RESTART);
        self.equations.check(self.time, &self.state)
    }
}

impl<E: Equations> Solution<E> {
    /// Solves on to `until`. Populations in a trough are given as they are held.
    pub fn state_at(&mut self, until: f64, witness: Witness<'_>) -> Result<&[f64]> {
        self.equations.check(self.time, &self.state)?;
        while self.time < until {
            let end = self.equations.hold_from(self.time).min(until);
            self.steps_left += 10.0;
            while self.time < end {
                self.troughs.follow(&mut self.state);
                self.solve_a_leg(end, witness)?;
            }
        }
        Ok(&self.state)
    }

    /// Goes back to an earlier state, of a solution that watches no troughs.
    pub fn start_again(&mut self, time: f64, state: &[f64]) {
        self.state.copy_from_slice(state);
        (self.time, self.step, self.steps_left) = (time, RISE, MOST_STEPS);
    }

    /// Takes a few steps towards `end`.
    fn solve_a_leg(&mut self, end: f64, witness: Witness<'_>) -> Result<()> {
        let (tiny, span) = (self.troughs.tiny(&self.state), end - self.time);
        let (system, mut start) =
            (System { equations: &self.equations, tiny: &tiny }, self.state.clone());
        tiny.iter().for_each(|tiny| start[tiny.place] = 0.0);
        let mut slopes = vec![0.0; start.len()];
        system.derivative(0.0, &start, &mut slopes);
        // A variable at rest at 0 has no size to measure an error by. The leg ends when it gets one.
        let resting: Vec<usize> = (0..start.len())
            .filter(|&index| self.state[index] == 0.0 && slopes[index] == 0.0)
            .collect();
        let mut absolute: Vec<f64> =
            slopes.iter().map(|slope| SMALLEST + (RISE * slope).max(-FALL * slope)).collect();
        for front in self.equations.fronts() {
            let largest = start[front.clone()].iter().copied().fold(0.0, f64::max);
            absolute[front].iter_mut().for_each(|error| *error += RELATIVE * TIP * largest);
        }
        resting.iter().for_each(|&index| absolute[index] = f64::INFINITY);
        tiny.iter().for_each(|tiny| absolute[tiny.place] = RELATIVE);
        let solver = DOPRI5 {
            first_step: Some(self.step),
            max_steps: self.steps_left.max(1.0) as usize,
            stiff_test: usize::MAX,
            dense_output: false,
            ..DOPRI5::default()
        };
        let mut leg = Leg {
            system: &system,
            resting: &resting,
            witness,
            began: self.time,
            elapsed: 0.0,
            steps: 0,
            reached: start.clone(),
            verdict: Ok(()),
        };
        // Each leg counts time from 0, where the shortest steps are not lost in rounding.
        let result = solver
            .solve(&system, 0.0, &start, span, RELATIVE.into(), absolute.into(), Some(&mut leg))
            .map_err(|cause| Error::failure(format!("the solver failed: {cause}")))?;
        leg.verdict?;
        self.state = system.sizes(&leg.reached).into_owned();
        for tiny in &tiny {
            self.state[tiny.place] = self.troughs.hold(tiny, leg.reached[tiny.place]);
        }
        self.steps_left -= result.steps.total as f64;
        self.time = if leg.elapsed >= span { end } else { self.time + leg.elapsed };
        match result.status {
            Status::Success => (self.time, self.step) = (end, result.h.max(RISE)),
            Status::UserInterrupt if self.steps_left > 0.0 => self.step = result.h,
            _ => return Err(too_stiff(self.time)),
        }
        Ok(())
    }
}

pub fn too_stiff(time: f64) -> Error {
    Error::failure(format!("the equations change too fast to solve past time {}", rounded(time)))
        .mend("look for a rate that is far too high, or shorten `run.duration`")
        .passing(Overrun::Steps)
}

/// Hermite's cubic within a step: the weights of the first value, the last, and their two slopes.
#[inline]
pub fn cubic_weights(step: Range<f64>, time: f64) -> [f64; 4] {
    let length = step.end - step.start;
    let gone = if length > 0.0 { (time - step.start) / length } else { 0.0 };
    let (left, last) = (1.0 - gone, gone * gone * (3.0 - 2.0 * gone));
    [1.0 - last, last, length * gone * left * left, -length * gone * gone * left]
}

/// The equations as the solver sees them. Its variable for a tiny population is the change in that
/// population's logarithm.
struct System<'a, E> {
    equations: &'a E,
    tiny: &'a [Tiny],
}

impl<E> System<'_, E> {
    /// Trial steps overshoot zero by a little, where rate laws have no meaning.
    fn sizes<'v>(&self, variables: &'v [f64]) -> Cow<'v, [f64]> {
        if self.tiny.is_empty() && !variables.iter().any(|&value| value < 0.0) {
            return Cow::Borrowed(variables);
        }
        let mut sizes: Vec<f64> = variables.iter().map(|value| value.max(0.0)).collect();
        self.tiny
            .iter()
            .for_each(|tiny| sizes[tiny.place] = tiny.size_after(variables[tiny.place]));
        Cow::Owned(sizes)
    }
}

impl<E: Equations> FirstOrderSystem for System<'_, E> {
    fn derivative(&self, _: f64, variables: &[f64], change: &mut [f64]) {
        stop::if_asked();
        let sizes = self.sizes(variables);
        self.equations.derive(&sizes, change);
        self.tiny.iter().for_each(|tiny| change[tiny.place] /= sizes[tiny.place]);
    }
}

/// Keeps the state after each step, and says when to stop.
struct Leg<'a, E> {
    system: &'a System<'a, E>,
    resting: &'a [usize],
    witness: Witness<'a>,
    began: f64,
    elapsed: f64,
    steps: usize,
    reached: Vec<f64>,
    verdict: Result<()>,
}

impl<E: Equations> SolOut for Leg<'_, E> {
    fn solout(
        &mut self,
        _: f64,
        elapsed: &mut f64,
        state: &mut [f64],
        _: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        (self.elapsed, self.steps) = (*elapsed, self.steps + 1);
        self.reached.copy_from_slice(state);
        let time = self.began + self.elapsed;
        self.verdict = if state.iter().all(|value| value.is_finite()) {
            let sizes = self.system.sizes(state);
            (self.witness)(time, &sizes);
            self.system.equations.check(time, &sizes)
        } else {
            Err(too_stiff(time))
        };
        let woke = self.resting.iter().any(|&index| state[index] > 0.0);
        if self.verdict.is_err() || woke || self.steps > STEPS_IN_A_LEG {
            ControlFlag::Interrupt
        } else {
            ControlFlag::Continue
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Law(fn(f64) -> f64);

    impl Equations for Law {
        fn derive(&self, state: &[f64], change: &mut [f64]) {
            change[0] = self.0(state[0]);
        }

        fn check(&self, _: f64, _: &[f64]) -> Result<()> {
            Ok(())
        }

        fn census(&self, _: &[f64], _: &mut Census) {}

        fn act(&mut self, _: Deed<'_>, _: &mut [f64], _: &mut Troughs) -> Result<()> {
            unreachable!()
        }
    }

    #[test]
    fn logistic_growth_matches_its_closed_form() {
        let mut solution = Solution::new(Law(|n| n * (1.0 - n)), vec![1e-3], Troughs::default());
        for time in (1..=15).map(f64::from) {
            solution.advance(time).unwrap();
            let exact = 1.0 / (1.0 + 999.0 * (-time).exp());
            assert!((solution.state[0] / exact - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn a_population_that_is_eaten_to_nothing_stays_there() {
        let eaten = Law(|n| if n > 0.0 { -1.0 } else { 0.0 });
        let mut solution = Solution::new(eaten, vec![1.0], Troughs::default());
        solution.advance(50.0).unwrap();
        assert_eq!(solution.state, [0.0]);
    }

    #[test]
    fn a_steep_fall_through_a_trough_takes_few_steps() {
        let mut troughs = Troughs::default();
        troughs.watch([0]);
        let mut solution = Solution::new(Law(|n| -100.0 * n), vec![1.0], troughs);
        solution.advance(40.0).unwrap();
        solution.equations = Law(|n| 100.0 * n);
        solution.advance(80.0).unwrap();
        assert!((solution.state[0] - 1.0).abs() < 1e-6, "{}", solution.state[0]);
        assert!(MOST_STEPS - solution.steps_left < 5000.0);
    }

    #[test]
    fn a_blow_up_is_an_error() {
        let mut solution = Solution::new(Law(|n| n * n), vec![1.0], Troughs::default());
        let error = solution.advance(2.0).unwrap_err();
        assert!(error.to_string().contains("past time 1"), "{error}");
    }
}
