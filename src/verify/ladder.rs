//! Runs a scenario along the ladder on which its agents should reach its twin.

use super::{Verdict, Z};
use crate::{
    analysis::{moments::Moments, regression::Regression},
    engine::model::{Census, Side},
    ensemble::sampler::{Sampler, history},
    error::Result,
    scenario::{Override, Scenario, source::Source},
    text::rounded,
};
use rayon::prelude::*;
use serde::Serialize;

/// What a ladder made for a user's scenario may cost on its top rung: a minute or two.
const EVENT_BUDGET: f64 = 1.5e9;
const USUAL_RUNS: u64 = 8;
const PROFILE_BINS: usize = 10;

pub struct Rung {
    /// Of the ladder's key.
    pub value: f64,
    pub runs: u64,
    /// Further changes, written as for `--set`.
    pub changes: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// A single run's totals: the root mean square of their gaps, each over its twin's peak.
    Totals,
    /// The total variation between the agents' and the twin's spread of one population over the
    /// sites, in ten bins, over the second half of all runs.
    Profile(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Expectation {
    /// The error falls as scale^−½.
    RootOfScale,
    /// The error is still falling at the top, though perhaps not yet at its final rate.
    Falling,
    /// The twin is not the limit, and this much error may be left at the top.
    Within(f64),
}

pub struct Ladder {
    pub key: &'static str,
    pub rungs: Vec<Rung>,
    pub measure: Measure,
    pub expectation: Expectation,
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
    pub verdict: Verdict,
}

impl Ladder {
    /// Pairs of a scale and its number of runs.
    pub fn of_scales(rungs: &[(f64, u64)], expectation: Expectation) -> Self {
        let rungs =
            rungs.iter().map(|&(value, runs)| Rung { value, runs, changes: Vec::new() }).collect();
        Self { key: "run.scale", rungs, measure: Measure::Totals, expectation }
    }

    /// Up from a scenario's own scale, as high as is quick and within `most`.
    pub fn up_from(scenario: &Scenario, most: f64, expectation: Expectation) -> Result<Self> {
        let (run, mut sampler) =
            (&scenario.first.settings.run, Sampler::start(&scenario.first, Side::Agents, 0)?);
        sampler.sample(run.duration)?;
        let affordable =
            EVENT_BUDGET / (USUAL_RUNS as f64 * (sampler.process.events() as f64).max(1e4));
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
        let (mut steps, mut model) = (Vec::new(), "");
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
            let (error, standard_error) = self.measure.of(
                &twin,
                &agents,
                (index * 10_000..).take(rung.runs as usize).collect(),
            )?;
            steps.push(Step { value: rung.value, runs: rung.runs, error, standard_error });
        }
        let (whole, (expected, verdict)) = (order(&steps), self.expectation.judge(&steps));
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

impl Expectation {
    fn judge(self, steps: &[Step]) -> (String, Verdict) {
        let (top, last) = (&steps[steps.len() - 1], order(&steps[steps.len().saturating_sub(2)..]));
        // A bias shows as an error that levels off, so it shows first between the top two rungs.
        let falling = last.map_or(top.error <= 1e-9, |(order, error)| order - 2.0 * error < -0.25);
        let passed = |good: bool, verdict: Verdict| -> Verdict {
            if good { verdict } else { Verdict::Fail }
        };
        match self {
            Self::RootOfScale => {
                let as_root = order(steps)
                    .is_some_and(|(order, error)| (order + 0.5).abs() <= 0.1 + 2.0 * error);
                (
                    "order −0.5, within 0.1 and two standard errors, and not levelling off"
                        .to_owned(),
                    passed(as_root && falling, Verdict::Pass),
                )
            }
            Self::Falling => (
                "order below −0.25 between the top two rungs, within two standard errors"
                    .to_owned(),
                passed(falling, Verdict::Pass),
            ),
            Self::Within(bound) => (
                format!(
                    "the twin is not the limit; at most {} left on the last rung",
                    rounded(bound)
                ),
                passed(top.error <= bound + Z * top.standard_error, Verdict::Finding),
            ),
        }
    }
}

impl Measure {
    /// The error and its standard error.
    fn of(self, twin: &Scenario, agents: &Scenario, replicates: Vec<u64>) -> Result<(f64, f64)> {
        let random = twin.first.model.shape().random_twin;
        let reduced = |scenario: &Scenario, side: Side, replicate: u64| -> Result<Vec<Vec<f64>>> {
            history(&scenario.first, side, replicate, |census| self.reduce(census))
        };
        let only = (!random).then(|| reduced(twin, Side::Twin, 0)).transpose()?;
        let gaps = |replicate: u64| -> Result<Vec<f64>> {
            let twin = only.clone().map_or_else(|| reduced(twin, Side::Twin, replicate), Ok)?;
            Ok(self.gaps(&reduced(agents, Side::Agents, replicate)?, &twin))
        };
        let runs: Vec<Vec<f64>> = replicates.into_par_iter().map(gaps).collect::<Result<_>>()?;
        // A total variation is a sum of signed gaps, so each run's share of it gives its spread.
        let sign = |bin: usize| -> f64 { runs.iter().map(|run| run[bin]).sum::<f64>().signum() };
        let signs: Vec<f64> = (0..runs[0].len()).map(sign).collect();
        let errors: Moments = runs
            .iter()
            .map(|run| run.iter().zip(&signs).map(|(gap, sign)| gap * sign).sum())
            .collect();
        Ok((errors.mean().unwrap_or(0.0), errors.error().unwrap_or(0.0)))
    }

    fn reduce(self, census: &Census) -> Vec<f64> {
        let Self::Profile(population) = self else { return census.totals.clone() };
        let (sizes, mut bins) = (&census.sites[population], vec![0.0; PROFILE_BINS]);
        sizes
            .iter()
            .enumerate()
            .for_each(|(site, size)| bins[site * PROFILE_BINS / sizes.len()] += size);
        bins
    }

    fn gaps(self, agents: &[Vec<f64>], twin: &[Vec<f64>]) -> Vec<f64> {
        if self == Self::Totals {
            let squares = (0..twin[0].len()).flat_map(|population| {
                let peak = twin.iter().map(|totals| totals[population]).fold(0.0, f64::max);
                let size = if peak > 0.0 { peak } else { 1.0 };
                agents.iter().zip(twin).map(move |(ours, theirs)| {
                    ((ours[population] - theirs[population]) / size).powi(2)
                })
            });
            return vec![squares.collect::<Moments>().mean().unwrap_or(0.0).sqrt()];
        }
        let shares = |samples: &[Vec<f64>]| -> Vec<f64> {
            let sums = (0..PROFILE_BINS)
                .map(|bin| samples[samples.len() / 2..].iter().map(|bins| bins[bin]).sum::<f64>());
            let all = sums.clone().sum::<f64>().max(f64::MIN_POSITIVE);
            sums.map(|sum| sum / all).collect()
        };
        shares(agents)
            .iter()
            .zip(shares(twin))
            .map(|(ours, theirs)| (ours - theirs) / 2.0)
            .collect()
    }
}
