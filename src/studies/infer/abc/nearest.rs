//! From simulations to a posterior.
//!
//! 1. A regression learns to guess the unknowns from the summaries (Fearnhead & Prangle 2012). The
//!    distance between two sets of counts is that between their guesses, in units of the guesses' error.
//!    It is learnt again among the nearest simulations, and ranks those alone.
//! 2. The nearest of them are kept, each weighted by its prior over its chance of being drawn.
//! 3. Each is moved by what its remaining distance accounts for (Beaumont et al. 2002).

use super::proposal::{Proposal, prior_density};
use crate::{
    analysis::{
        matrix::{Cholesky, covariance, difference, dot, means},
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
/// A guess that leaves more than this share of its answer's variance is mere noise.
const UNEXPLAINED: f64 = 0.9;

pub struct Simulation {
    pub scores: Vec<f64>,
    pub summaries: Vec<f64>,
}

/// A simulation's index, and how its guess differs from that for the real counts.
struct Offset {
    index: usize,
    offset: Vec<f64>,
}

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

/// What the regression learns to guess: each score, and then how far each is from the `centre`.
fn answers(scores: &[f64], centre: &[f64]) -> Vec<f64> {
    let distances = difference(scores, centre).into_iter().map(f64::abs);
    scores.iter().copied().chain(distances).collect()
}

/// Which of the answers to compare. Where values on both sides of the centre give like counts, no
/// line can guess the score, and one that guesses its distance from the centre does better.
fn telling(answers: &[Vec<f64>], errors: &[Vec<f64>]) -> Vec<usize> {
    let even = vec![1.0; errors.len()];
    let [before, after] = [answers, errors].map(|rows| covariance(rows, &even));
    let unexplained = |answer: usize| -> f64 { after[answer][answer] / before[answer][answer] };
    let unknowns = before.len() / 2;
    let is_telling = |&answer: &usize| -> bool {
        answer < unknowns || unexplained(answer) < unexplained(answer - unknowns).min(UNEXPLAINED)
    };
    (0..before.len()).filter(is_telling).collect()
}

/// Of the `candidates`, the nearest first, by regressions on the `lessons`. No guess may owe anything
/// to its own answer, as that for the real counts cannot, so each fold is guessed from the others.
fn ranked(
    all: &[Simulation],
    lessons: &[usize],
    candidates: &[usize],
    observed: &[f64],
) -> Vec<Offset> {
    let scores: Vec<&[f64]> = lessons.iter().map(|&index| &all[index].scores[..]).collect();
    let centre = means(&scores, &vec![1.0; scores.len()]);
    let answers: Vec<Vec<f64>> = scores.iter().map(|scores| answers(scores, &centre)).collect();
    let learn = |fold: usize| -> (MultipleRegression, Vec<f64>) {
        let others = lessons.iter().zip(&answers).filter(|&(index, _)| index % FOLDS != fold);
        let (summaries, answers): (Vec<&[f64]>, Vec<&[f64]>) =
            others.map(|(&index, answer)| (&all[index].summaries[..], &answer[..])).unzip();
        let regression = MultipleRegression::new(&summaries, &answers, &vec![1.0; answers.len()]);
        let target = regression.predict(&within(observed, &summaries));
        (regression, target)
    };
    let (regressions, targets): (Vec<_>, Vec<_>) = (0..FOLDS).into_par_iter().map(learn).unzip();
    let guess =
        |index: usize| -> Vec<f64> { regressions[index % FOLDS].predict(&all[index].summaries) };
    let errors: Vec<Vec<f64>> =
        lessons.iter().zip(&answers).map(|(&i, answer)| difference(&guess(i), answer)).collect();
    let telling = telling(&answers, &errors);
    let pick = |row: &Vec<f64>| -> Vec<f64> { telling.iter().map(|&answer| row[answer]).collect() };
    let errors: Vec<Vec<f64>> = errors.iter().map(pick).collect();
    let error = Cholesky::new(&covariance(&errors, &vec![1.0; errors.len()]));
    let offset = |&index: &usize| -> Offset {
        let gap = difference(&guess(index), &targets[index % FOLDS]);
        Offset { index, offset: error.whiten(&pick(&gap)) }
    };
    let mut offsets: Vec<Offset> = candidates.iter().map(offset).collect();
    let distance = |one: &Offset| -> f64 { dot(&one.offset, &one.offset) };
    offsets.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    offsets
}

/// In the order in which they were simulated.
fn nearest(all: &[Simulation], observed: &[f64]) -> Vec<Offset> {
    let latest: Vec<usize> = (all.len().saturating_sub(MOST_LESSONS)..all.len()).collect();
    // Ties keep their order, and this one favours no generation.
    let mut every: Vec<usize> = (0..all.len()).collect();
    every.sort_by_key(|&index| (index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let near = ranked(all, &latest, &every, observed).into_iter().map(|one| one.index);
    let near: Vec<usize> = near.take((all.len() / 3).max(FEWEST + 20 * observed.len())).collect();
    let step = near.len().div_ceil(MOST_LESSONS);
    let lessons: Vec<usize> = near.iter().copied().step_by(step).collect();
    // Near the real counts a straight line fits better, so it is learnt again there. It cannot judge
    // the rest: if the near ones all count 0 of something, it takes any count of that to be as good.
    let mut kept = ranked(all, &lessons, &near, observed);
    kept.truncate((all.len() / ONE_IN).max(FEWEST));
    kept.sort_by_key(|one| one.index);
    kept
}

/// Of the unknowns' scores. The `proposals` each gave as many of the simulations.
pub fn posterior(
    all: &[Simulation],
    observed: &[f64],
    proposals: &[Proposal],
    is_allowed: impl Fn(&[f64]) -> bool,
) -> Posterior {
    let kept = nearest(all, observed);
    let weight = |one: &Offset| -> f64 {
        let scores = &all[one.index].scores;
        prior_density(scores) / proposals.iter().map(|one| one.density(scores)).sum::<f64>()
    };
    let weights: Vec<f64> = kept.par_iter().map(weight).collect();
    let total: f64 = weights.iter().sum();
    let weights: Vec<f64> = weights.iter().map(|weight| weight / total).collect();
    let (offsets, scores): (Vec<&[f64]>, Vec<&[f64]>) =
        kept.iter().map(|one| (&one.offset[..], &all[one.index].scores[..])).unzip();
    let trend = MultipleRegression::new(&offsets, &scores, &weights);
    let at_no_offset = trend.predict(&within(&vec![0.0; offsets[0].len()], &offsets));
    let adjust = |(offset, scores): (&&[f64], &&[f64])| -> Vec<f64> {
        let moved = difference(scores, &difference(&trend.predict(offset), &at_no_offset));
        if is_allowed(&moved) { moved } else { scores.to_vec() }
    };
    Posterior { draws: offsets.iter().zip(&scores).map(adjust).collect(), weights, chains: None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::{Draw, Streams},
        testing::properties,
    };
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(40))]
        #[test]
        fn where_enough_simulations_count_nothing_no_other_is_kept(seed: u64, rate in 0.02..2.0f64, visits in 1..6usize, idle in 0..3usize) {
            let mut stream = Streams::shared(seed).named("zeros");
            let simulate = |_| {
                let scores: Vec<f64> = (0..=idle).map(|_| stream.normal()).collect();
                let mut count = 0.0f64;
                let visit = |_| {
                    count += stream.poisson_once(rate * scores[0].exp() / visits as f64) as f64;
                    count.ln_1p()
                };
                Simulation { summaries: (0..visits).map(visit).collect(), scores }
            };
            let all: Vec<Simulation> = (0..900).map(simulate).collect();
            let zeros = vec![0.0; visits];
            prop_assert!(nearest(&all, &zeros).iter().all(|one| all[one.index].summaries == zeros));
        }
    }
}
