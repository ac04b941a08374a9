//! Simulation-based calibration (Talts et al. 2018).
//!
//! Draw values from the prior, simulate counts with them, and infer the values back. If the sampler is
//! right, the share of the posterior that lies below the truth is uniform from 0 to 1.

use super::Inference;
use crate::{
    error::Result,
    input::observed::{Observation, Observed},
    scenario::{Override, Scenario},
    studies::estimation::{Problem, Purpose, counts::Counts},
};
use rayon::prelude::*;

/// Counts of the first population's total in some cages, each counted at the same times.
pub struct Cages<'a> {
    pub count: usize,
    pub times: &'a [f64],
}

impl<'a> Inference<'a> {
    /// For a scenario whose `[fit]` names no file. The counts are by time, and then by cage.
    pub fn of_cages(scenario: &'a Scenario, cages: &Cages<'_>, sizes: &[f64]) -> Result<Self> {
        let (mut problem, _) = Problem::new(scenario)?;
        let visits =
            cages.times.iter().flat_map(|&time| (0..cages.count).map(move |group| (time, group)));
        let observations = (visits.zip(sizes))
            .map(|((time, group), &size)| Observation {
                time,
                population: 0,
                site: None,
                group,
                size,
            })
            .collect();
        let groups = (0..cages.count).map(|group| group.to_string()).collect();
        let observed = Observed { observations, groups, ..Observed::default() };
        problem.counts = Counts::new(observed, problem.counts.names, 1);
        Self::new(problem)
    }

    /// The first key's posterior mean and s.d., and the independent draws that they are of.
    pub fn moments(&self) -> Result<[f64; 3]> {
        let posterior = self.sample()?;
        let first = &self.estimates(&posterior, &self.prior()?)[0];
        Ok([first.mean, first.sd, first.effective_size].map(|number| number.unwrap_or(f64::NAN)))
    }
}

/// For each of some data sets, and each unknown: the share of its posterior below the truth.
pub fn ranks(scenario: &Scenario, cages: &Cages<'_>, data_sets: u64) -> Result<Vec<Vec<f64>>> {
    let blank = vec![0.0; cages.count * cages.times.len()];
    let of_one = |number: u64| -> Result<Vec<f64>> {
        // With a seed of its own, the sampler's luck differs between data sets too.
        let seed = scenario.first.settings.run.seed + number;
        let scenario = scenario.with(&[Override::new("run.seed", &seed.to_string())])?;
        let design = Inference::of_cages(&scenario, cages, &blank)?;
        let streams = design.problem.streams(Purpose::Calibration, 0, 0);
        let places =
            design.problem.ranges.draw(design.unknowns.len(), &mut streams.named("truth"))?;
        let (truth, groups) =
            (design.numbers(&places), design.problem.counts.split_by(|count| count.group));
        let sizes = design.simulate(&truth, &groups, streams)?;
        let posterior = Inference::of_cages(&scenario, cages, &sizes)?.sample()?;
        let below = |unknown: usize| -> f64 {
            let pairs = posterior.draws.iter().zip(&posterior.weights);
            pairs.filter(|(draw, _)| draw[unknown] < truth[unknown]).map(|(_, weight)| weight).sum()
        };
        Ok((0..truth.len()).map(below).collect())
    };
    (0..data_sets).into_par_iter().map(of_one).collect()
}

/// The widest gap between the shares of one unknown's ranks below a value, and that value.
pub fn distance_from_uniform(ranks: &[Vec<f64>], unknown: usize) -> f64 {
    let mut sorted: Vec<f64> = ranks.iter().map(|row| row[unknown]).collect();
    sorted.sort_by(f64::total_cmp);
    let gap = |(index, &rank): (usize, &f64)| -> f64 {
        let [below, up_to] = [index, index + 1].map(|count| count as f64 / sorted.len() as f64);
        (rank - below).max(up_to - rank)
    };
    sorted.iter().enumerate().map(gap).fold(0.0, f64::max)
}

/// What uniform ranks pass once in 16,000 times, by Kolmogorov's law.
pub fn distance_allowed(data_sets: u64) -> f64 {
    (32_000f64.ln() / (2.0 * data_sets as f64)).sqrt()
}

/// The share of data sets whose 90% limits hold one unknown's truth.
pub fn coverage(ranks: &[Vec<f64>], unknown: usize) -> f64 {
    ranks.iter().filter(|row| (0.05..=0.95).contains(&row[unknown])).count() as f64
        / ranks.len() as f64
}
