//! Limits for the mean of a measure, and for a paired difference.

use crate::analysis::{
    interval::{Intervals, wilson},
    moments::{Moments, Spread},
};

/// The chance that the truth lies beyond one end of 95% limits.
pub const TAIL: f64 = 0.025;

/// So many runs do not all differ the same way by chance (2 / 2⁶ < 5%), but fewer whole counts often tie.
pub const SURELY_ALIKE: u64 = 6;

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    /// None if there are too few runs.
    pub limits: Option<[f64; 2]>,
}

impl Estimate {
    /// With Student's limits, or Wilson's for a chance.
    pub fn of_mean(values: Moments, is_a_chance: bool, intervals: &mut Intervals) -> Option<Self> {
        let value = values.mean()?;
        if is_a_chance {
            // A running mean gathers rounding that a count does not.
            let value = (value * values.count as f64).round() / values.count as f64;
            return Some(Self { value, limits: Some(wilson(value, values.count)) });
        }
        Some(Self { value, limits: student(values, TAIL, intervals) })
    }

    /// From the differences within pairs of runs. The truth is beyond each limit with the chance `tail`.
    pub fn of_difference(
        pairs: Moments,
        is_a_chance: bool,
        tail: f64,
        intervals: &mut Intervals,
    ) -> Option<Self> {
        let (value, n) = (pairs.mean()?, pairs.count as f64);
        if !is_a_chance {
            return Some(Self { value, limits: student(pairs, tail, intervals) });
        }
        // One more pair that differs each way keeps the limits open when none did (Bonett & Price 2012).
        let differing = (pairs.sd().unwrap_or(0.0).powi(2) * (n - 1.0) + n * value * value).round();
        let net = (value * n).round();
        let (centre, spread) = (net / (n + 2.0), (differing + 2.0) / (n + 2.0));
        let reach =
            intervals.student(u64::MAX, tail) * ((spread - centre * centre) / (n + 2.0)).sqrt();
        let value = net / n;
        Some(Self {
            value,
            limits: Some([(centre - reach).clamp(-1.0, value), (centre + reach).clamp(value, 1.0)]),
        })
    }

    /// Whether its limits leave out 0.
    pub fn is_clear(&self) -> bool {
        self.limits.is_some_and(|[low, high]| low > 0.0 || high < 0.0)
    }

    /// It, and then its limits, for a table.
    pub fn cells(estimate: Option<Self>) -> [Option<f64>; 3] {
        let limits = estimate.and_then(|one| one.limits);
        [estimate.map(|one| one.value), limits.map(|both| both[0]), limits.map(|both| both[1])]
    }
}

fn student(values: Moments, tail: f64, intervals: &mut Intervals) -> Option<[f64; 2]> {
    let (mean, error) = (values.mean()?, values.error()?);
    let reach = intervals.student(values.count - 1, tail) * error;
    (error > 0.0 || values.count >= SURELY_ALIKE).then_some([mean - reach, mean + reach])
}

/// Whether there are too few values for Student's limits, by Cochran's (1977) rule for skewed ones.
pub fn is_lopsided(values: &Spread) -> bool {
    values.skewness().is_some_and(|skew| (values.moments.count as f64) < 25.0 * skew * skew)
}
