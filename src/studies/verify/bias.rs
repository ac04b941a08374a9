//! Tests the signed gap between the agents' means and their twin.
//!
//! The size of one run's error hides any bias that is below its noise. A signed mean over many runs
//! does not. Each population is averaged over the whole run and over each sixth of it, since a curve
//! that only comes early has gaps of both signs.

use super::{ladder::Slack, measure::Pair};
use crate::{
    analysis::{interval::Intervals, moments::Moments},
    engine::{model::Side, table::Cell},
    ensemble::sampler::history,
    error::Result,
    scenario::{Override, Scenario},
};
use serde::Serialize;
use std::ops::Range;

const STRETCHES: usize = 6;
/// The chance that a ladder of a correct model fails this test (Bonferroni).
const FALSE_ALARM: f64 = 1e-3;
/// A twin may be off by this share of itself, from its solver alone.
const SOLVER: f64 = 2e-5;

/// One population's mean over some of the run, on the top rung.
#[derive(Clone, Debug, Serialize)]
pub struct Bias {
    pub population: &'static str,
    pub from: f64,
    pub to: f64,
    pub twin: f64,
    /// The agents less the twin.
    pub gap: f64,
    /// The most that sampling error, the fading of finite scale and any slack can account for.
    pub allowed: f64,
}

impl Bias {
    pub fn fails(&self) -> bool {
        self.gap.abs() > self.allowed
    }
}

/// On one rung: each mean, allowed its sampling error alone, and its slack.
pub struct SignedMeans(Vec<(Bias, f64)>);

/// Ranges of samples after the first.
fn stretches(samples: usize) -> Vec<Range<usize>> {
    let edge = |stretch: usize| -> usize { 1 + stretch * (samples - 1) / STRETCHES };
    let sixths = (0..STRETCHES).map(|stretch| edge(stretch)..edge(stretch + 1));
    sixths.chain(std::iter::once(1..samples)).filter(|range| !range.is_empty()).collect()
}

impl SignedMeans {
    pub fn new(scenario: &Scenario, pairs: &[Pair], slack: Slack) -> Result<Self> {
        let (point, mut intervals, mut means) = (&scenario.first, Intervals::default(), Vec::new());
        let (clock, populations) = (point.settings.clock(), &point.model.shape().populations);
        let changed = match slack {
            Slack::Worth(key, factor) => {
                let value =
                    scenario.value(key).map_or(f64::NAN, |value| Cell::from(value).number());
                let changed = scenario.derive(&[Override::of(key, (value * factor).into())])?;
                history(&changed, Side::Twin, 0, |census| census.totals.clone())?
            }
            Slack::None | Slack::Any => pairs[0].twin.to_vec(),
        };
        let stretches = stretches(clock.samples() as usize);
        let chance = FALSE_ALARM / (2 * stretches.len() * populations.len()) as f64;
        for (index, population) in populations.iter().enumerate() {
            for samples in &stretches {
                let mean = |totals: &[Vec<f64>]| -> f64 {
                    totals[samples.clone()].iter().map(|sizes| sizes[index]).sum::<f64>()
                        / samples.len() as f64
                };
                let gaps: Moments =
                    pairs.iter().map(|pair| mean(&pair.run) - mean(&pair.twin)).collect();
                let twin =
                    pairs.iter().map(|pair| mean(&pair.twin)).sum::<f64>() / pairs.len() as f64;
                let grain = population.grain(point.settings.run.scale);
                let bias = Bias {
                    population: population.name,
                    from: clock.time(samples.start as u64),
                    to: clock.time(samples.end as u64 - 1),
                    twin,
                    gap: gaps.mean().unwrap_or(0.0),
                    allowed: intervals.reach(gaps, grain, chance),
                };
                // A change can move a total up and then down, so its size is taken sample by sample.
                let moved = samples
                    .clone()
                    .map(|sample| (changed[sample][index] - pairs[0].twin[sample][index]).abs());
                means.push((bias, SOLVER * twin + moved.sum::<f64>() / samples.len() as f64));
            }
        }
        Ok(Self(means))
    }
}

/// The mean on the top rung that is nearest to failing, or fails by most.
///
/// Whole individuals bias a mean too, but that fades. Rungs are fourfold apart, and if it fades as
/// the root of scale or faster, no more is left on the top rung than was lost since the one below.
pub fn worst(rungs: &[SignedMeans]) -> Option<Bias> {
    let (top, lower) = rungs.split_last()?;
    let judged = top.0.iter().enumerate().map(|(index, (bias, slack))| {
        let allowed = lower.last().map_or(bias.allowed, |below| {
            let below = &below.0[index].0;
            let lost = (below.gap - bias.gap) * bias.gap.signum();
            // The test is of twice the top's gap less the one below.
            bias.allowed.max(lost + (2.0 * bias.allowed).hypot(below.allowed))
        });
        Bias { allowed: allowed + slack, ..bias.clone() }
    });
    judged.max_by(|a, b| (a.gap.abs() / a.allowed).total_cmp(&(b.gap.abs() / b.allowed)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fails(gaps: &[f64]) -> bool {
        let rung = |&gap: &f64| {
            SignedMeans(vec![(
                Bias { population: "", from: 0.0, to: 1.0, twin: 100.0, gap, allowed: 0.1 },
                0.0,
            )])
        };
        worst(&gaps.iter().map(rung).collect::<Vec<_>>()).unwrap().fails()
    }

    #[test]
    fn a_bias_fails_unless_it_is_noise_or_fades() {
        assert!(fails(&[-0.2]) && fails(&[4.0, 3.0]) && fails(&[-4.0, 1.0]));
        assert!(
            !fails(&[0.09])
                && !fails(&[4.0, 2.0])
                && !fails(&[-4.0, -1.0])
                && !fails(&[-4.0, 0.05])
        );
    }

    #[test]
    fn every_sample_after_the_first_is_in_one_sixth() {
        for samples in 2..40 {
            let mut sixths = stretches(samples);
            assert_eq!(sixths.pop(), Some(1..samples));
            assert!(sixths.into_iter().flatten().eq(1..samples));
        }
    }
}
