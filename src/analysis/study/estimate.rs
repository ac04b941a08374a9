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

    /// With no limit outside what is possible. That leaves their coverage as it is.
    pub fn within(self, range: [f64; 2]) -> Self {
        let possible = |limit: f64| -> f64 { limit.max(range[0]).min(range[1]) };
        Self { limits: self.limits.map(|limits| limits.map(possible)), ..self }
    }

    /// It, and then its limits, for a table.
    pub fn cells(estimate: Option<Self>) -> [Option<f64>; 3] {
        let limits = estimate.and_then(|one| one.limits);
        [estimate.map(|one| one.value), limits.map(|both| both[0]), limits.map(|both| both[1])]
    }
}

/// A mean or a difference of means, or all that is known of one.
#[derive(Clone, Copy, Debug)]
pub struct Mean {
    pub estimate: Estimate,
    /// Then the estimate is of a bound, and only its limit on that side holds for the mean.
    pub bound: Option<Bound>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bound {
    Lower,
    Upper,
}

impl Mean {
    pub fn low(&self) -> Option<f64> {
        Some(self.estimate.limits?[0]).filter(|_| self.bound != Some(Bound::Upper))
    }

    pub fn high(&self) -> Option<f64> {
        Some(self.estimate.limits?[1]).filter(|_| self.bound != Some(Bound::Lower))
    }

    /// Whether its limits leave out 0.
    pub fn is_clear(&self) -> bool {
        self.low().is_some_and(|low| low > 0.0) || self.high().is_some_and(|high| high < 0.0)
    }

    /// It, and then its limits, for a table. A bound is no mean, so it has one limit alone.
    pub fn cells(mean: Option<Self>) -> [Option<f64>; 3] {
        let Some(mean) = mean else { return [None; 3] };
        [mean.bound.is_none().then_some(mean.estimate.value), mean.low(), mean.high()]
    }

    /// Such as `12` or `at least 12`.
    pub fn in_short(&self, show: impl Fn(f64) -> String) -> String {
        let words = match self.bound {
            None => "",
            Some(Bound::Lower) => "at least ",
            Some(Bound::Upper) => "at most ",
        };
        format!("{words}{}", show(self.estimate.value))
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
