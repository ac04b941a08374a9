//! How many steps a solver may take before its equations are refused.

use crate::{
    error::{Error, Overrun, Result},
    text::rounded,
};

/// For a whole run, beyond those that are allowed for samples, events and thresholds.
const MOST_STEPS: f64 = 500_000.0;
/// A solver is stopped sooner if the steps of a whole **spell** average under so many days, and at
/// that pace the rest of the run would take twice the most.
const CRAWL: f64 = 1e-4;
/// A crawl may pass, so a spell lasts for about a second's work: so many steps times variables.
const WORK_IN_A_SPELL: f64 = 1e6;
const SHORTEST_SPELL: f64 = 10_000.0;

pub struct Effort {
    duration: f64,
    /// In steps.
    spell: f64,
    steps_left: f64,
    /// When the present spell began, and the steps that were left then.
    since: f64,
    left_before: f64,
}

impl Effort {
    /// For a run of this `duration`, in so many `variables`.
    pub fn new(duration: f64, variables: usize) -> Self {
        let spell = (WORK_IN_A_SPELL / variables as f64).max(SHORTEST_SPELL);
        Self { duration, spell, steps_left: MOST_STEPS, since: 0.0, left_before: MOST_STEPS }
    }

    pub fn allow(&mut self, more_steps: f64) {
        self.steps_left += more_steps;
    }

    pub fn take_a_step(&mut self, time: f64) -> Result<()> {
        self.steps_left -= 1.0;
        let taken = self.left_before - self.steps_left;
        let days = time - self.since;
        let is_hopeless = taken >= self.spell
            && days < CRAWL * taken
            && taken * (self.duration - time) > 2.0 * MOST_STEPS * days;
        if is_hopeless || self.steps_left < 0.0 {
            return Err(too_stiff(time));
        }
        if !(0.0..self.spell).contains(&taken) || days < 0.0 {
            self.since = time;
            self.left_before = self.steps_left;
        }
        Ok(())
    }
}

pub fn too_stiff(time: f64) -> Error {
    Error::failure(format!("the equations change too fast to solve past time {}", rounded(time)))
        .mend("look for a rate that is far too high, or shorten `run.duration`")
        .passing(Overrun::Steps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crawl_is_stopped_at_once_only_if_it_could_never_finish() {
        let refused_at = |duration: f64, length: f64| {
            let mut effort = Effort::new(duration, 50);
            let mut steps = (0..).take_while(|&step| f64::from(step) * length < duration);
            steps.find(|&step| effort.take_a_step(f64::from(step) * length).is_err())
        };
        assert_eq!(refused_at(30.0, 1e-5), Some(19_999));
        assert_eq!(refused_at(4.0, 1e-5), None);
        assert_eq!(refused_at(3000.0, 1e-3), Some(500_000));
    }
}
