//! The error of agents against their twin, on one rung of a ladder.

use crate::{
    analysis::moments::Moments,
    engine::model::{Census, Side},
    ensemble::sampler::history,
    error::{Error, Result},
    scenario::Scenario,
};
use rayon::prelude::*;
use std::{ops::Range, sync::Arc};

const PROFILE_BINS: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// A single run's totals: the root mean square of their gaps, each over its twin's peak.
    Totals,
    /// The total variation between the agents' and the twin's spread of one population over the
    /// sites, in ten bins, over the second half of all runs.
    Profile(usize),
}

/// A run and its twin: at each sample, the totals or the bins.
pub struct Pair {
    pub run: Vec<Vec<f64>>,
    pub twin: Arc<Vec<Vec<f64>>>,
}

impl Measure {
    pub fn play(
        self,
        twin: &Scenario,
        agents: &Scenario,
        replicates: Range<u64>,
    ) -> Result<Vec<Pair>> {
        let (ours, theirs) = (&agents.first, &twin.first);
        if ours.model.shape().populations != theirs.model.shape().populations
            || !ours.settings.clock().times().eq(theirs.settings.clock().times())
        {
            return Err(Error::input(
                "--perturb gives the agents other populations or samples than their twin",
            )
            .mend("perturb a rate"));
        }
        let reduced = |scenario: &Scenario, side: Side, replicate: u64| -> Result<Vec<Vec<f64>>> {
            history(&scenario.first, side, replicate, |census| self.reduce(census))
        };
        let twin_of = |replicate: u64| -> Result<Arc<Vec<Vec<f64>>>> {
            reduced(twin, Side::Twin, replicate).map(Arc::new)
        };
        let only = (!theirs.model.shape().random_twin).then(|| twin_of(0)).transpose()?;
        let pair = |replicate: u64| -> Result<Pair> {
            let twin = only.clone().map_or_else(|| twin_of(replicate), Ok)?;
            Ok(Pair { run: reduced(agents, Side::Agents, replicate)?, twin })
        };
        replicates.into_par_iter().map(pair).collect()
    }

    /// The error and its standard error.
    pub fn error(self, pairs: &[Pair]) -> (f64, f64) {
        let runs: Vec<Vec<f64>> =
            pairs.iter().map(|pair| self.gaps(&pair.run, &pair.twin)).collect();
        // A total variation is a sum of signed gaps, so each run's share of it gives its spread.
        let sign = |bin: usize| -> f64 { runs.iter().map(|run| run[bin]).sum::<f64>().signum() };
        let signs: Vec<f64> = (0..runs[0].len()).map(sign).collect();
        let errors: Moments = runs
            .iter()
            .map(|run| run.iter().zip(&signs).map(|(gap, sign)| gap * sign).sum())
            .collect();
        (errors.mean().unwrap_or(0.0), errors.error().unwrap_or(0.0))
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
