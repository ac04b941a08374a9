//! Runs a scenario along the ladder on which its agents should reach its twin.

use super::{
    Verdict, Z,
    bias::{self, Bias, SignedMeans},
    measure::{Measure, Pair},
};
use crate::{
    analysis::regression::Regression,
    engine::model::Side,
    ensemble::sampler::Sampler,
    error::Result,
    scenario::{Override, Scenario, source::Source},
    text::rounded,
};
use serde::Serialize;

/// What a ladder made for a user's scenario may cost on its top rung: a minute or two.
const EVENT_BUDGET: f64 = 1.5e9;
const USUAL_RUNS: u64 = 16;

pub struct Rung {
    /// Of the ladder's key.
    pub value: f64,
    pub runs: u64,
    /// Further changes, written as for `--set`.
    pub changes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expectation {
    /// The error falls as scale^−½.
    RootOfScale,
    /// The error is still falling at the top, though perhaps not yet at its final rate.
    Falling,
    /// The twin is not the limit, and this much error may be left at the top.
    Within(f64),
    /// The scale is so large that the agents' means are the twin's.
    Unbiased,
}

/// How far the agents' means may be from the twin's, besides sampling error and what fades with scale.
#[derive(Clone, Copy, PartialEq)]
pub enum Slack {
    None,
    /// The twin is an approximation, which is allowed to be worth a change in a key by this factor.
    Worth(&'static str, f64),
    /// The twin's error has no such bound, so means are not tested.
    Any,
}

pub struct Ladder {
    pub key: &'static str,
    pub rungs: Vec<Rung>,
    pub measure: Measure,
    pub expectation: Expectation,
    pub slack: Slack,
}

#[derive(Debug, Serialize)]
pub struct Step {
    pub value: f64,
    pub runs: u64,
    pub error: f64,
    pub standard_error: f64,
}

#[derive(Debug, Serialize)]
pub struct Climb {
    pub model: &'static str,
    pub scenario: String,
    pub key: &'static str,
    pub measure: &'static str,
    pub rungs: Vec<Step>,
    /// The power of the key that the error follows, unless some rung has no error.
    pub order: Option<f64>,
    pub order_standard_error: Option<f64>,
    pub expected: String,
    /// The signed mean that comes nearest to failing, or fails by most, if means are tested.
    pub bias: Option<Bias>,
    pub verdict: Verdict,
}

impl Ladder {
    /// Pairs of a scale and its number of runs.
    pub fn of_scales(rungs: &[(f64, u64)], expectation: Expectation) -> Self {
        let rungs =
            rungs.iter().map(|&(value, runs)| Rung { value, runs, changes: Vec::new() }).collect();
        let slack =
            if matches!(expectation, Expectation::Within(_)) { Slack::Any } else { Slack::None };
        Self { key: "run.scale", rungs, measure: Measure::Totals, expectation, slack }
    }

    /// Up from a scenario's own scale, as high as is quick and within `most`.
    pub fn up_from(scenario: &Scenario, most: f64, expectation: Expectation) -> Result<Self> {
        let (run, mut sampler) =
            (&scenario.first.settings.run, Sampler::start(&scenario.first, Side::Agents, 0)?);
        sampler.sample(run.duration)?;
        let affordable = EVENT_BUDGET / (USUAL_RUNS as f64 * (sampler.events() as f64).max(1e4));
        let room = affordable.min(most / run.scale).min(1e9 / run.scale);
        let top = (room.log(4.0) as i32).clamp(1, 6);
        let scales =
            ((top - 4).max(0)..=top).map(|power| (run.scale * 4f64.powi(power), USUAL_RUNS));
        Ok(Self::of_scales(&scales.collect::<Vec<(f64, u64)>>(), expectation))
    }

    pub fn climb(
        &self,
        source: &Source,
        changes: &[Override],
        perturbations: &[Override],
    ) -> Result<Climb> {
        let (mut steps, mut means, mut model) = (Vec::new(), Vec::<SignedMeans>::new(), "");
        for (index, rung) in (0..).zip(&self.rungs) {
            let own: Vec<&str> = rung.changes.iter().map(String::as_str).collect();
            let changes = [
                changes,
                &[Override::new(self.key, &rung.value.to_string())],
                &Override::all(&own)?,
            ]
            .concat();
            let (twin, agents) = (
                Scenario::new(source, &changes)?,
                Scenario::new(source, &[&changes, perturbations].concat())?,
            );
            model = twin.family.name;
            let pairs: Vec<Pair> =
                self.measure.play(&twin, &agents, index * 10_000..index * 10_000 + rung.runs)?;
            let (error, standard_error) = self.measure.error(&pairs);
            steps.push(Step { value: rung.value, runs: rung.runs, error, standard_error });
            if self.slack != Slack::Any {
                means.push(SignedMeans::new(&twin, &pairs, self.slack)?);
            }
        }
        let (whole, (expected, verdict)) = (order(&steps), self.expectation.judge(&steps));
        let bias = bias::worst(&means);
        let verdict = if bias.as_ref().is_some_and(Bias::fails) { Verdict::Fail } else { verdict };
        let measure = match self.measure {
            Measure::Totals => "r.m.s. gap of one run's totals, over the twin's peaks",
            Measure::Profile(_) => "total variation between the profiles",
        };
        let shown: Vec<&str> = [source.name.as_str()]
            .into_iter()
            .chain(changes.iter().map(|change| change.given.as_str()))
            .collect();
        let (order, order_standard_error) = whole.unzip();
        Ok(Climb {
            model,
            scenario: shown.join(" "),
            key: self.key,
            measure,
            rungs: steps,
            order,
            order_standard_error,
            expected,
            bias,
            verdict,
        })
    }
}

/// The slope of log error on log value, and its standard error.
fn order(steps: &[Step]) -> Option<(f64, f64)> {
    let points = steps.iter().map(|step| [step.value.ln(), step.error.ln()]);
    let slope = points
        .collect::<Regression>()
        .slope()
        .filter(|_| steps.iter().all(|step| step.error > 1e-9))?;
    let centre = steps.iter().map(|step| step.value.ln()).sum::<f64>() / steps.len() as f64;
    let lever = |step: &Step| -> f64 { step.value.ln() - centre };
    let noise: f64 =
        steps.iter().map(|step| (lever(step) * step.standard_error / step.error).powi(2)).sum();
    Some((slope, noise.sqrt() / steps.iter().map(|step| lever(step).powi(2)).sum::<f64>()))
}

/// Whether the error falls, is level or rising, or is too noisy to tell.
fn falling(steps: &[Step]) -> Verdict {
    let (Some((whole, whole_error)), Some((last, last_error))) =
        (order(steps), order(&steps[steps.len().saturating_sub(2)..]))
    else {
        let has_no_error = steps.last().is_some_and(|top| top.error <= 1e-9);
        return if has_no_error { Verdict::Pass } else { Verdict::Fail };
    };
    // A bias shows as an error that levels off, so it shows first between the top two rungs.
    if last - 2.0 * last_error >= -0.25 {
        Verdict::Fail
    } else if last < 0.0 && whole + 2.0 * whole_error < 0.0 {
        Verdict::Pass
    } else {
        Verdict::Unclear
    }
}

impl Expectation {
    fn judge(self, steps: &[Step]) -> (String, Verdict) {
        match self {
            Self::RootOfScale => {
                let as_root = order(steps)
                    .is_some_and(|(order, error)| (order + 0.5).abs() <= 0.1 + 2.0 * error);
                (
                    "order −0.5, within 0.1 and two standard errors, and not levelling off".to_owned(),
                    if as_root { falling(steps) } else { Verdict::Fail },
                )
            }
            Self::Falling => (
                "an error that falls by two standard errors, and between the top two rungs with an order that may be −0.25".to_owned(),
                falling(steps),
            ),
            Self::Within(bound) => {
                let is_within = steps.last().is_some_and(|top| top.error <= bound + Z * top.standard_error);
                (
                    format!("the twin is not the limit; at most {} left on the last rung", rounded(bound)),
                    if is_within { Verdict::Finding } else { Verdict::Fail },
                )
            }
            Self::Unbiased => ("means that are the twin's".to_owned(), Verdict::Pass),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(errors: &[f64], noise: f64) -> Verdict {
        let step = |(rung, &error): (i32, &f64)| Step {
            value: 4f64.powi(rung),
            runs: 8,
            error,
            standard_error: noise * error,
        };
        Expectation::Falling.judge(&(0..).zip(errors).map(step).collect::<Vec<_>>()).1
    }

    #[test]
    fn only_a_ladder_that_falls_passes_however_noisy_it_is() {
        assert_eq!(verdict(&[0.4, 0.2, 0.1], 0.2), Verdict::Pass);
        assert_eq!(verdict(&[0.4, 0.2, 0.2], 0.02), Verdict::Fail);
        assert_eq!(verdict(&[0.1, 0.12, 0.15], 0.4), Verdict::Unclear);
        assert_eq!(verdict(&[0.8, 0.1, 0.12], 0.3), Verdict::Unclear);
        assert_eq!(verdict(&[0.0, 0.0, 0.1], 0.4), Verdict::Fail);
    }
}
