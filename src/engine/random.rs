//! Named random streams, all derived from the scenario's seed, and the draws that models share.

use bevy_ecs::resource::Resource;
use rand::RngExt;
use rand_distr::{Binomial, Exp1, Gamma, Poisson, StandardNormal};
use sha2::{Digest, Sha256};

/// Names the mapping from seeds to histories. Raise it with any change that alters a seeded run
/// or its tables' columns, so that an interrupted ensemble is never finished with a different mapping.
pub const STREAM_VERSION: u32 = 7;

pub type Stream = rand_pcg::Pcg64Mcg;

/// The source of one run's streams.
#[derive(Clone, Copy, Debug)]
pub struct Streams {
    pub seed: u64,
    pub point: u64,
    pub replicate: u64,
}

impl Streams {
    /// Streams for what every run of a scenario shares, such as a scattered plant map.
    pub fn shared(seed: u64) -> Self {
        Self { seed, point: u64::MAX, replicate: u64::MAX }
    }

    /// Hashing keeps the streams of neighbouring seeds and replicates unrelated.
    pub fn named(&self, name: &str) -> Stream {
        let mut hash = Sha256::new();
        for word in [self.seed, self.point, self.replicate] {
            hash.update(word.to_le_bytes());
        }
        hash.update(name);
        let digest = hash.finalize();
        Stream::new(u128::from_le_bytes(std::array::from_fn(|byte| digest[byte])))
    }
}

/// Random bits as a number in [0, 1), in the same order.
#[inline(always)]
pub fn fraction(bits: u64) -> f64 {
    (bits >> 11) as f64 / (1u64 << 53) as f64
}

/// The item at `mark` when the weights are laid end to end, or the last if rounding overshoots.
pub fn pick<T>(weighted: impl Iterator<Item = (T, f64)>, mut mark: f64) -> Option<T> {
    let mut chosen = None;
    for (item, weight) in weighted.filter(|&(_, weight)| weight > 0.0) {
        chosen = Some(item);
        mark -= weight;
        if mark < 0.0 {
            break;
        }
    }
    chosen
}

/// By Stirling's series, which is good to 1e-12 from 16 up.
fn ln_factorial(count: u64) -> f64 {
    if count < 16 {
        return ((1..=count).product::<u64>() as f64).ln();
    }
    let (n, square) = (count as f64, 1.0 / (count as f64).powi(2));
    let series =
        (1.0 / 12.0 - square * (1.0 / 360.0 - square * (1.0 / 1260.0 - square / 1680.0))) / n;
    (n + 0.5) * n.ln() - n + 0.5 * std::f64::consts::TAU.ln() + series
}

/// The stream that a run's events draw on.
#[derive(Resource)]
pub struct Dice(pub Stream);

/// The kind that `mark` falls on when the bounds are laid end to end, and how far into it. List the
/// commonest kinds first.
#[inline(always)]
pub fn kind_at<K: Copy, const N: usize>(bounds: &[(K, f64); N], mut mark: f64) -> Option<(K, f64)> {
    for &(kind, bound) in bounds {
        if mark < bound {
            return Some((kind, mark));
        }
        mark -= bound;
    }
    None
}

pub trait Draw: RngExt {
    /// Uniform on [0, 1).
    #[inline(always)]
    fn uniform(&mut self) -> f64 {
        self.random()
    }

    /// Exponential with mean 1; never 0, so that a wait at rate 0 is infinite.
    #[inline(always)]
    fn exponential(&mut self) -> f64 {
        self.sample(Exp1)
    }

    /// With mean 0 and variance 1.
    fn normal(&mut self) -> f64 {
        self.sample(StandardNormal)
    }

    /// With mean 1.
    fn gamma(&mut self, shape: f64) -> f64 {
        Gamma::new(shape, 1.0 / shape).map_or(1.0, |gamma| self.sample(gamma))
    }

    #[inline(always)]
    fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// One of `0..count`. The bias, `count / 2^64`, is far below anything observable.
    #[inline(always)]
    fn index(&mut self, count: usize) -> usize {
        ((u128::from(self.next_u64()) * count as u128) >> 64) as usize
    }

    /// A mean too large to draw from gives the largest count, which no limit allows.
    #[inline]
    fn poisson(&mut self, mean: f64) -> u64 {
        if mean <= 0.0 {
            return 0;
        }
        Poisson::new(mean).map_or(u64::MAX, |poisson| self.sample::<f64, _>(poisson) as u64)
    }

    /// The same draw, for a mean that is new every time and so gains nothing from being set up: by
    /// counting waits if it is small, and else by transformed rejection (Hörmann 1993).
    #[inline]
    fn poisson_once(&mut self, mean: f64) -> u64 {
        if mean < 10.0 {
            let (mut count, mut time) = (0, self.exponential());
            while time < mean {
                (count, time) = (count + 1, time + self.exponential());
            }
            return count;
        } else if mean.is_nan() || mean > 1e12 {
            return self.poisson(mean);
        }
        let b = 0.931 + 2.53 * mean.sqrt();
        let a = -0.059 + 0.02483 * b;
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let count = (2.0 * a / edge + b) * u + mean + 0.43;
            if edge >= 0.07 && (0.9277 - v) * (b - 2.0) >= 3.6224 {
                return count as u64;
            }
            if count < 0.0 || (edge < 0.013 && v > edge) {
                continue;
            }
            let (count, hat) =
                (count as u64, (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b));
            if (v * hat).ln() <= count as f64 * mean.ln() - mean - ln_factorial(count) {
                return count;
            }
        }
    }

    fn binomial(&mut self, trials: u64, chance: f64) -> u64 {
        // Setting up the distribution costs more than a few trials do.
        if trials <= 8 {
            return (0..trials).filter(|_| self.chance(chance)).count() as u64;
        }
        Binomial::new(trials, chance.clamp(0.0, 1.0)).map_or(0, |binomial| self.sample(binomial))
    }

    /// One of the two whole numbers next to `mean`, such that the mean is kept.
    fn whole(&mut self, mean: f64) -> u64 {
        (mean as u64).saturating_add(self.chance(mean.fract()).into())
    }
}

impl Draw for Stream {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mean, assert_sizes, stream};
    use rand::Rng;
    use std::collections::BTreeSet;

    #[test]
    fn every_part_of_a_streams_name_matters() {
        let base = Streams { seed: 1, point: 1, replicate: 1 };
        let streams = [
            base.named("a"),
            base.named("b"),
            Streams { seed: 2, ..base }.named("a"),
            Streams { point: 2, ..base }.named("a"),
            Streams { replicate: 2, ..base }.named("a"),
        ];
        let firsts: BTreeSet<u64> = streams.into_iter().map(|mut s| s.next_u64()).collect();
        assert_eq!(firsts.len(), 5);
    }

    #[test]
    fn poisson_once_have_the_poisson_distribution() {
        use statrs::distribution::{Discrete, Poisson};
        let mut stream = stream();
        for mean in [0.2, 9.9, 10.0, 17.3, 140.0, 3000.0] {
            let chances: Vec<f64> = (0..4000).map(|n| Poisson::new(mean).unwrap().pmf(n)).collect();
            assert_sizes((0..2_000_000).map(|_| stream.poisson_once(mean) as f64), &chances);
        }
    }

    #[test]
    fn whole_numbers_keep_a_fractional_mean() {
        let mut stream = stream();
        let draws: Vec<f64> = (0..10_000).map(|_| stream.whole(2.3) as f64).collect();
        assert!(draws.iter().all(|&n| n == 2.0 || n == 3.0));
        assert_mean(&draws, 2.3);
    }
}
