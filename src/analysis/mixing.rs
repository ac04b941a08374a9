//! Whether Markov chains have mixed: rank-normalised split R-hat, and the effective sample sizes of
//! the bulk and the tails (Vehtari et al. 2021).

use super::{
    matrix::dot,
    moments::{Moments, quantiles},
};
use statrs::distribution::{ContinuousCDF, Normal};

/// Longer chains are thinned, as the cost of one that is stuck grows with the square of its length.
const LONGEST: usize = 10_000;
/// The paper's thresholds: R-hat should be below the one, and both effective sizes above the other.
pub const MOST_R_HAT: f64 = 1.01;
pub const FEWEST_DRAWS: f64 = 400.0;

#[derive(Clone, Copy)]
pub struct Mixing {
    /// 1 if the chains agree, and more if they do not.
    pub r_hat: f64,
    /// The number of independent draws that they are worth.
    pub effective: f64,
    /// The same for the 5% quantile or the 95% one, whichever is less.
    pub effective_in_tails: f64,
}

/// What each value would be if all were from a standard normal distribution. Ties share a score.
pub fn normal_scores(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut scores, mut below) = (vec![0.0; values.len()], 0.0);
    for tied in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let rank = below + (tied.len() as f64 + 1.0) / 2.0;
        let score = Normal::standard().inverse_cdf((rank - 0.375) / (values.len() as f64 + 0.25));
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
        let [low, median, high] = quantiles(&mut draws.clone(), [0.05, 0.5, 0.95]);
        let folded: Vec<f64> = draws.iter().map(|draw| (draw - median).abs()).collect();
        let bulk = Halves::new(&normal_scores(&draws), half);
        let spread = Halves::new(&normal_scores(&folded), half);
        let [of_low, of_high] =
            [low, high].map(|limit| Halves::of_being_below(&draws, limit, half).effective());
        Self {
            r_hat: bulk.r_hat().max(spread.r_hat()),
            effective: bulk.effective(),
            effective_in_tails: of_low.min(of_high),
        }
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

    fn of_being_below(draws: &[f64], limit: f64, length: usize) -> Self {
        let is_below: Vec<f64> = draws.iter().map(|&draw| f64::from(draw <= limit)).collect();
        Self::new(&is_below, length)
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
    fn chains_that_linger_in_a_tail_are_worth_less_there() {
        // Draws are fresh, but for spells in the lowest twentieth, which end one time in fifty.
        const LEAVE: f64 = 0.02;
        const ENTER: f64 = LEAVE / 19.0;
        let mut stream = stream();
        let mut size_in_tails = |_| {
            let chains = [(); 4].map(|()| {
                let mut is_low = stream.chance(0.05);
                let step = |_| {
                    is_low ^= stream.chance(if is_low { LEAVE } else { ENTER });
                    stream.uniform() - f64::from(is_low)
                };
                (0..10_000).map(step).collect::<Vec<f64>>()
            });
            let draws = chains.concat();
            let half = 5000;
            let mixing = Mixing::of(&chains.each_ref().map(Vec::as_slice));
            assert!(mixing.effective_in_tails < mixing.effective);
            Halves::of_being_below(&draws, 0.0, half).effective().recip()
        };
        // A chain with two states has correlations ρ, ρ², … with ρ = 1 − LEAVE − ENTER.
        let rho = 1.0 - LEAVE - ENTER;
        let inverses: Vec<f64> = (0..10).map(&mut size_in_tails).collect();
        assert_mean(&inverses, (1.0 + rho) / (1.0 - rho) / 40_000.0);
    }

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
