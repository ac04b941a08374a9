//! Limits for the mean of counts that may be skewed, or mostly zero.
//!
//! Student's limits fail there: runs that happen to lack the rare large colony have both a low mean
//! and a low spread. So the upper limit is the lower of two that allow for it.

use super::moments::Moments;
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::collections::BTreeMap;

/// More degrees of freedom than this make no difference that matters.
const MOST_FREEDOM: u64 = 500;
/// Fewer runs than this often tie by chance, so their s.d. is taken as at least one individual.
const FEW: u64 = 5;

/// What is known of a population besides its runs, in the units of the tables.
#[derive(Clone, Copy)]
pub struct Lumps {
    /// One individual, or the most that come or go at once.
    pub grain: f64,
    /// The family of one founder, if it survives.
    pub family: f64,
}

impl Lumps {
    /// By the linear birth–death process (Kendall 1948). `births` is the birth rate times the time,
    /// and the mean goes from `start` to `now`.
    pub fn after(births: f64, [start, now]: [f64; 2], grain: f64) -> Self {
        let growth = now / start.max(grain);
        let mean_size = if growth == 1.0 { 1.0 } else { (growth - 1.0) / growth.ln() };
        Self { grain, family: grain * (1.0 + births * mean_size) }
    }

    /// The upper limit of a mean, if runs differ by the luck of their families alone. It is
    /// Chernoff's (1952) bound for a Poisson number of exponential sizes, and holds however few runs
    /// have any.
    pub fn upper_limit(&self, mean: f64, runs: usize, chance: f64) -> f64 {
        (mean.sqrt() + (-chance.ln() * self.family / runs as f64).sqrt()).powi(2)
    }
}

/// Sets limits. It remembers Student's quantiles, which are slow to work out.
#[derive(Default)]
pub struct Intervals {
    quantiles: BTreeMap<(u64, u64), f64>,
}

impl Intervals {
    /// The value that Student's t passes with this chance.
    pub fn student(&mut self, freedom: u64, chance: f64) -> f64 {
        let freedom = freedom.clamp(1, MOST_FREEDOM);
        *self.quantiles.entry((freedom, chance.to_bits())).or_insert_with(|| {
            let student = StudentsT::new(0.0, 1.0, freedom as f64);
            let (mut low, mut high) = (1e-3, 1e15);
            for _ in 0..60 {
                let middle = f64::sqrt(low * high);
                let is_short = student.as_ref().is_ok_and(|t| t.sf(middle) > chance);
                *(if is_short { &mut low } else { &mut high }) = middle;
            }
            high
        })
    }

    /// How far the true mean of two or more values may lie from theirs, on either side, by Student's
    /// t. It allows for whole individuals that no run happened to gain or lose.
    pub fn reach(&mut self, values: Moments, grain: f64, chance: f64) -> f64 {
        let runs = values.count as f64;
        self.student(values.count - 1, chance) * standard_error(values, grain)
            - grain * chance.ln() / runs
    }

    /// For the mean of two or more counts. The true mean lies beyond each limit with this `chance`.
    pub fn of_mean(&mut self, counts: &[f64], lumps: Lumps, chance: f64) -> [f64; 2] {
        let moments: Moments = counts.iter().copied().collect();
        let (mean, runs) = (moments.mean().unwrap_or(0.0), counts.len() as f64);
        let unseen = -chance.ln() / runs;
        // Student's limit on the log scale. The fewer the runs that carry the spread, the less it
        // is to be trusted (Satterthwaite 1946).
        let [squares, fourths] = [2, 4]
            .map(|power| counts.iter().map(|count| (count / mean - 1.0).powi(power)).sum::<f64>());
        let freedom = (3.0 * squares * squares / fourths).min(runs - 1.0) as u64;
        let log_reach = self.student(freedom, chance) * standard_error(moments, lumps.grain) / mean;
        // Some zeros and a few stragglers say nothing of how large a family can be.
        let shows_a_family = mean * runs >= lumps.family || !counts.contains(&0.0);
        let by_spread = if shows_a_family {
            mean * log_reach.exp() + lumps.grain * unseen
        } else {
            f64::INFINITY
        };
        // Where more than luck sets runs apart, the largest run is the better guide to a family.
        let family = counts.iter().copied().fold(lumps.family, f64::max);
        let by_families = Lumps { family, ..lumps }.upper_limit(mean, counts.len(), chance);
        [(mean - self.reach(moments, lumps.grain, chance)).max(0.0), by_spread.min(by_families)]
    }
}

/// The 95% limits of a chance that came up in this `share` of the runs (Wilson 1927).
pub fn wilson(share: f64, runs: u64) -> [f64; 2] {
    let (n, z) = (runs as f64, 1.959964f64);
    let centre = (share + z * z / (2.0 * n)) / (1.0 + z * z / n);
    let half = z * (share * (1.0 - share) / n + (z / (2.0 * n)).powi(2)).sqrt() / (1.0 + z * z / n);
    [(centre - half).clamp(0.0, share), (centre + half).clamp(share, 1.0)]
}

fn standard_error(values: Moments, grain: f64) -> f64 {
    let least = if values.count < FEW { grain } else { 0.0 };
    values.sd().unwrap_or(0.0).max(least) / (values.count as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, properties};
    use proptest::prelude::*;

    #[test]
    fn students_quantiles_are_scipys() {
        for (freedom, chance, quantile) in
            [(1, 1e-9, 318_309_886.0), (4, 0.025, 2.776445), (99, 1e-6, 5.051974)]
        {
            assert_close(Intervals::default().student(freedom, chance), quantile, 1e-5);
        }
    }

    #[test]
    fn a_surviving_family_has_kendalls_mean_size() {
        // Birth 0.5 and death 0.45 for 30 days: the mean over the chance of surviving.
        let mean = 1.5f64.exp();
        let survives = 0.05 * mean / (0.5 * mean - 0.45);
        assert_close(Lumps::after(15.0, [1.0, mean], 1.0).family, mean / survives, 1e-12);
    }

    #[test]
    fn many_even_counts_get_about_the_normal_limits() {
        let counts: Vec<f64> = (0..10_000).map(|run| f64::from(900 + run % 2 * 200)).collect();
        let [low, high] =
            Intervals::default().of_mean(&counts, Lumps { grain: 1.0, family: 9.0 }, 0.025);
        assert!((low - 998.04).abs() < 0.01 && (high - 1001.96).abs() < 0.01, "{low} {high}");
    }

    proptest! {
        #![proptest_config(properties(128))]
        #[test]
        fn limits_are_finite_hold_the_mean_and_widen_with_confidence(
            counts in prop::collection::vec(prop_oneof![Just(0u32), 0..3u32, 0..4_000_000_000u32], 2..30),
            twin in prop_oneof![Just(0.0), 0.0..1e9],
        ) {
            let counts: Vec<f64> = counts.into_iter().map(f64::from).collect();
            let (mean, lumps) = (counts.iter().sum::<f64>() / counts.len() as f64, Lumps::after(20.0, [1.0, twin], 1.0));
            let [usual, sure] = [0.025, 1e-8].map(|chance| Intervals::default().of_mean(&counts, lumps, chance));
            prop_assert!([0.0, sure[0], usual[0], mean, usual[1], sure[1], f64::MAX].is_sorted());
        }
    }
}
