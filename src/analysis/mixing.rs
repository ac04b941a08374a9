//! Whether Markov chains have mixed: rank-normalised split R-hat and the effective sample size
//! (Vehtari et al. 2021).

use super::{
    matrix::dot,
    moments::{Moments, quantiles},
};
use statrs::distribution::{ContinuousCDF, Normal};

/// Longer chains are thinned, as the cost of one that is stuck grows with the square of its length.
const LONGEST: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Mixing {
    /// 1 if the chains agree, and more if they do not.
    pub r_hat: f64,
    /// The number of independent draws that they are worth.
    pub effective: f64,
}

/// What each value would be if all were from a standard normal distribution. Ties share a score.
pub fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut scores, mut below) = (vec![0.0; values.len()], 0.0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let share = (below + tied.len() as f64 / 2.0) / values.len() as f64;
        let score = Normal::standard().inverse_cdf(share);
        tied.iter().for_each(|&index| scores[index] = score);
        below += tied.len() as f64;
    }
    scores
}

impl Mixing {
    /// From chains of one length, four draws or more.
    pub fn of(chains: &[&[f64]]) -> Self {
        let step = chains[0].len().div_ceil(LONGEST);
        let half = chains[0].len() / step / 2;
        let draws: Vec<f64> = chains
            .iter()
            .flat_map(|chain| chain.iter().step_by(step).take(2 * half))
            .copied()
            .collect();
        // Chains may agree on the middle, and differ in their spread.
        let [median] = quantiles(&mut draws.clone(), [0.5]);
        let folded: Vec<f64> = draws.iter().map(|draw| (draw - median).abs()).collect();
        let (bulk, tails) =
            (Halves::new(&normal_scores(&draws), half), Halves::new(&normal_scores(&folded), half));
        Self { r_hat: bulk.r_hat().max(tails.r_hat()), effective: bulk.effective() }
    }
}

/// Each half of each chain, less its own mean.
struct Halves {
    centred: Vec<Vec<f64>>,
    /// The mean variance within a half, and the variance of all.
    within: f64,
    overall: f64,
}

impl Halves {
    fn new(draws: &[f64], length: usize) -> Self {
        let (mut centred, mut means, mut within) =
            (Vec::new(), Moments::default(), Moments::default());
        for half in draws.chunks(length) {
            let mean = half.iter().sum::<f64>() / length as f64;
            let half: Vec<f64> = half.iter().map(|draw| draw - mean).collect();
            means.add(mean);
            within.add(dot(&half, &half) / (length - 1) as f64);
            centred.push(half);
        }
        let (within, between) = (within.mean().unwrap_or(0.0), means.sd().unwrap_or(0.0).powi(2));
        Self { centred, within, overall: within * (1.0 - 1.0 / length as f64) + between }
    }

    fn r_hat(&self) -> f64 {
        if self.overall < 1e-20 { 1.0 } else { (self.overall / self.within).sqrt().min(1e3) }
    }

    /// Correlations are summed in pairs of lags, while those are positive and falling (Geyer 1992).
    fn effective(&self) -> f64 {
        let length = self.centred[0].len();
        let all = (length * self.centred.len()) as f64;
        if self.overall < 1e-20 {
            return all;
        }
        let correlation = |lag: usize| -> f64 {
            let products: f64 = self.centred.iter().map(|half| dot(half, &half[lag..])).sum();
            1.0 - (self.within - products / all) / self.overall
        };
        let (mut sum, mut before) = (0.0, f64::INFINITY);
        for lag in (0..length - 1).step_by(2) {
            before = before.min(correlation(lag) + correlation(lag + 1));
            if before <= 0.0 {
                break;
            }
            sum += before;
        }
        all / (2.0 * sum - 1.0).max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::Draw,
        testing::{assert_mean, stream},
    };

    #[test]
    fn autoregressive_chains_are_worth_what_theory_says_and_a_stray_one_shows() {
        let mut stream = stream();
        let mut chains = |changes: [(f64, f64); 4]| {
            let chains = changes.map(|(shift, stretch)| {
                let mut x = stream.normal();
                let step = |_| {
                    x = 0.8 * x + 0.6 * stream.normal();
                    shift + stretch * x
                };
                (0..4000).map(step).collect::<Vec<f64>>()
            });
            Mixing::of(&chains.each_ref().map(Vec::as_slice))
        };
        let sound: Vec<Mixing> = (0..12).map(|_| chains([(0.0, 1.0); 4])).collect();
        let sizes: Vec<f64> = sound.iter().map(|mixing| mixing.effective).collect();
        assert_mean(&sizes, 16_000.0 * (1.0 - 0.8) / (1.0 + 0.8));
        assert!(sound.iter().all(|mixing| mixing.r_hat < 1.01));
        for stray in [(1.0, 1.0), (0.0, 3.0)] {
            assert!(chains([(0.0, 1.0), (0.0, 1.0), (0.0, 1.0), stray]).r_hat > 1.05);
        }
    }
}
