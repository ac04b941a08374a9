//! From simulations to a posterior.
//!
//! 1. A regression learns to guess the unknowns from the summaries (Fearnhead & Prangle 2012). The
//!    distance between two sets of counts is that between their guesses, in units of the guesses' error.
//! 2. The nearest simulations are kept, each weighted by its prior over its chance of being drawn.
//! 3. Each is moved by what its remaining distance accounts for (Beaumont et al. 2002).

use super::proposal::{Proposal, prior_density};
use crate::{
    analysis::{
        matrix::{Cholesky, covariance, difference, dot},
        multiple_regression::MultipleRegression,
    },
    studies::infer::posterior::Posterior,
};
use rayon::prelude::*;

/// One in so many simulations is kept, and no fewer than [`FEWEST`].
const ONE_IN: usize = 12;
pub const FEWEST: usize = 50;
/// The regression learns from no more simulations than this.
const MOST_LESSONS: usize = 8000;
const FOLDS: usize = 4;

pub struct Simulation {
    pub scores: Vec<f64>,
    pub summaries: Vec<f64>,
}

/// For each simulation, how its guess differs from that for the real counts.
struct Offsets(Vec<Vec<f64>>);

/// The nearest point to `values` within the extremes of some rows. A regression cannot be trusted
/// beyond what it has seen.
fn within(values: &[f64], rows: &[&[f64]]) -> Vec<f64> {
    let clamp = |(column, &value): (usize, &f64)| -> f64 {
        let all = rows.iter().map(|row| row[column]);
        value
            .max(all.clone().fold(f64::INFINITY, f64::min))
            .min(all.fold(f64::NEG_INFINITY, f64::max))
    };
    values.iter().enumerate().map(clamp).collect()
}

impl Offsets {
    /// By regressions on the simulations at some indices. No guess may owe anything to its own answer,
    /// as that for the real counts cannot, so each fold is guessed by a regression on the others.
    fn new(all: &[Simulation], lessons: &[usize], observed: &[f64]) -> Self {
        let learn = |fold: usize| -> (MultipleRegression, Vec<f64>) {
            let others =
                lessons.iter().filter(|&&index| index % FOLDS != fold).map(|&index| &all[index]);
            let (summaries, scores): (Vec<&[f64]>, Vec<&[f64]>) =
                others.map(|one| (&one.summaries[..], &one.scores[..])).unzip();
            let regression = MultipleRegression::new(&summaries, &scores, &vec![1.0; scores.len()]);
            let target = regression.predict(&within(observed, &summaries));
            (regression, target)
        };
        let (regressions, targets): (Vec<_>, Vec<_>) =
            (0..FOLDS).into_par_iter().map(learn).unzip();
        let guess = |index: usize| -> Vec<f64> {
            regressions[index % FOLDS].predict(&all[index].summaries)
        };
        let errors: Vec<Vec<f64>> =
            lessons.iter().map(|&i| difference(&guess(i), &all[i].scores)).collect();
        let error = Cholesky::new(&covariance(&errors, &vec![1.0; errors.len()]));
        let offset = |index: usize| -> Vec<f64> {
            error.whiten(&difference(&guess(index), &targets[index % FOLDS]))
        };
        Self((0..all.len()).map(offset).collect())
    }

    /// The indices of the nearest so many, rising. Ties are settled in an order that favours no generation.
    fn nearest(&self, count: usize) -> Vec<usize> {
        let distances: Vec<f64> = self.0.iter().map(|offset| dot(offset, offset)).collect();
        let lot = |index: usize| -> u64 { (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) };
        let mut order: Vec<usize> = (0..distances.len()).collect();
        order.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]).then(lot(a).cmp(&lot(b))));
        order.truncate(count);
        order.sort_unstable();
        order
    }
}

/// Of the unknowns' scores. The `proposals` each gave as many of the simulations.
pub fn posterior(
    all: &[Simulation],
    observed: &[f64],
    proposals: &[Proposal],
    is_allowed: impl Fn(&[f64]) -> bool,
) -> Posterior {
    let latest: Vec<usize> = (all.len().saturating_sub(MOST_LESSONS)..all.len()).collect();
    // Near the real counts a straight line fits better, so it is learnt again there.
    let local = (all.len() / 3).max(FEWEST + 20 * observed.len()).min(MOST_LESSONS);
    let offsets = Offsets::new(all, &Offsets::new(all, &latest, observed).nearest(local), observed);
    let kept = offsets.nearest((all.len() / ONE_IN).max(FEWEST));
    let weight = |&index: &usize| -> f64 {
        let scores = &all[index].scores;
        prior_density(scores) / proposals.iter().map(|one| one.density(scores)).sum::<f64>()
    };
    let weights: Vec<f64> = kept.par_iter().map(weight).collect();
    let total: f64 = weights.iter().sum();
    let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
    let (offsets, scores): (Vec<&[f64]>, Vec<&[f64]>) =
        kept.iter().map(|&index| (&offsets.0[index][..], &all[index].scores[..])).unzip();
    let trend = MultipleRegression::new(&offsets, &scores, &weights);
    let at_no_offset = trend.predict(&within(&vec![0.0; scores[0].len()], &offsets));
    let adjust = |(offset, scores): (&&[f64], &&[f64])| -> Vec<f64> {
        let moved = difference(scores, &difference(&trend.predict(offset), &at_no_offset));
        if is_allowed(&moved) { moved } else { scores.to_vec() }
    };
    Posterior { draws: offsets.iter().zip(&scores).map(adjust).collect(), weights, chains: None }
}
