//! Solves a twin's differential equations (Dormand & Prince 1980).

use super::model::{Census, Process};
use crate::{
    error::{Error, Result},
    text::rounded,
};
use ivp::{
    dense::StepInterpolant,
    ivp::FirstOrderSystem,
    methods::DOPRI5,
    solout::{ControlFlag, SolOut},
    status::Status,
};

/// Per-step tolerances. Errors grow where a twin is unstable; these keep the result within a
/// relative 1e-6.
const RELATIVE: f64 = 1e-9;
const ABSOLUTE: f64 = 1e-12;
/// Steps allowed for a whole run, beyond those that stopping at each sample takes.
const MOST_STEPS: f64 = 300_000.0;

pub trait Equations {
    /// Takes up the conditions that hold from `time`, and says until when. The solver stops there.
    fn hold_from(&mut self, _time: f64) -> f64 {
        f64::INFINITY
    }

    /// Writes the rates of change. No value in `state` is negative.
    fn derive(&self, state: &[f64], change: &mut [f64]);

    /// Refuses a state that has run away.
    fn check(&self, time: f64, state: &[f64]) -> Result<()>;

    fn census(&self, state: &[f64], census: &mut Census);
}

pub struct Solution<E> {
    pub equations: E,
    pub state: Vec<f64>,
    pub time: f64,
    step: Option<f64>,
    steps_left: f64,
}

impl<E: Equations> Solution<E> {
    pub fn new(equations: E, state: Vec<f64>) -> Self {
        Self { equations, state, time: 0.0, step: None, steps_left: MOST_STEPS }
    }
}

impl<E: Equations> Process for Solution<E> {
    fn census(&mut self, census: &mut Census) {
        self.equations.census(&self.state, census);
    }

    fn advance(&mut self, until: f64) -> Result<()> {
        self.equations.check(self.time, &self.state)?;
        while self.time < until {
            let end = self.equations.hold_from(self.time).min(until);
            self.solve(end)?;
            self.time = end;
        }
        Ok(())
    }
}

impl<E: Equations> Solution<E> {
    fn solve(&mut self, until: f64) -> Result<()> {
        // The solver cannot take a step that is lost in the rounding of the time.
        if until - self.time <= 1e-13 * until {
            return Ok(());
        }
        self.steps_left += 10.0;
        let solver = DOPRI5 {
            first_step: self.step,
            max_steps: self.steps_left.max(1.0) as usize,
            stiff_test: usize::MAX,
            dense_output: false,
            ..DOPRI5::default()
        };
        let (from, start) = (self.time, self.state.clone());
        let system = NonNegative(&self.equations);
        let mut last = LastStep {
            equations: &self.equations,
            time: &mut self.time,
            state: &mut self.state,
            verdict: Ok(()),
        };
        let result = solver
            .solve(&system, from, &start, until, RELATIVE.into(), ABSOLUTE.into(), Some(&mut last))
            .map_err(|cause| Error::failure(format!("the solver failed: {cause}")))?;
        last.verdict?;
        if result.status != Status::Success {
            return Err(too_stiff(self.time));
        }
        self.step = Some(result.h).filter(|&step| step > 1e-9 * until);
        self.steps_left -= result.steps.total as f64;
        Ok(())
    }
}

pub fn too_stiff(time: f64) -> Error {
    Error::failure(format!("the equations change too fast to solve past time {}", rounded(time)))
        .mend("look for a rate that is far too high, or shorten `run.duration`")
}

/// Trial steps overshoot zero by a little, where rate laws have no meaning.
struct NonNegative<'a, E>(&'a E);

impl<E: Equations> FirstOrderSystem for NonNegative<'_, E> {
    fn derivative(&self, _: f64, state: &[f64], change: &mut [f64]) {
        if state.iter().any(|&value| value < 0.0) {
            let clipped: Vec<f64> = state.iter().map(|value| value.max(0.0)).collect();
            self.0.derive(&clipped, change);
        } else {
            self.0.derive(state, change);
        }
    }
}

struct LastStep<'a, E> {
    equations: &'a E,
    time: &'a mut f64,
    state: &'a mut [f64],
    verdict: Result<()>,
}

impl<E: Equations> SolOut for LastStep<'_, E> {
    fn solout(
        &mut self,
        _: f64,
        time: &mut f64,
        state: &mut [f64],
        _: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        *self.time = *time;
        for (kept, &value) in self.state.iter_mut().zip(&*state) {
            *kept = value.max(0.0);
        }
        self.verdict = if state.iter().all(|value| value.is_finite()) {
            self.equations.check(*time, self.state)
        } else {
            Err(too_stiff(*time))
        };
        if self.verdict.is_ok() { ControlFlag::Continue } else { ControlFlag::Interrupt }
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
    }

    #[test]
    fn logistic_growth_matches_its_closed_form() {
        let mut solution = Solution::new(Law(|n| n * (1.0 - n)), vec![1e-3]);
        for time in (1..=15).map(f64::from) {
            solution.advance(time).unwrap();
            let exact = 1.0 / (1.0 + 999.0 * (-time).exp());
            assert!((solution.state[0] / exact - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn a_blow_up_is_an_error() {
        let error = Solution::new(Law(|n| n * n), vec![1.0]).advance(2.0).unwrap_err();
        assert!(error.to_string().contains("past time 1"), "{error}");
    }
}
