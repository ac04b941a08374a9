//! The share of the agents' gap that another ensemble has, with its limits.

use crate::analysis::{interval::Intervals, moments::Moments};

/// That the true share lies beyond one limit.
pub const CHANCE: f64 = 0.025;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Share {
    /// The ratio of two independent means, with Fieller's (1954) limits. None if the `whole` may
    /// be 0, as any share would then fit.
    pub fn new(part: Moments, whole: Moments, intervals: &mut Intervals) -> Option<Self> {
        let mut reach = |gap: Moments| -> Option<f64> {
            Some(gap.error()? * intervals.student(gap.count - 1, CHANCE))
        };
        // In units of the whole, the limits solve (value − x)² = part_reach² + x² whole_reach².
        let (value, size) = (part.mean()? / whole.mean()?, whole.mean()?.abs());
        let (part_reach, room) = (reach(part)? / size, 1.0 - (reach(whole)? / size).powi(2));
        let root = (value * value * (1.0 - room) + part_reach * part_reach * room).sqrt();
        let share = Self { value, low: (value - root) / room, high: (value + root) / room };
        (room > 0.0 && share.low.is_finite() && share.high.is_finite()).then_some(share)
    }

    pub fn exactly(value: f64) -> Self {
        Self { value, low: value, high: value }
    }

    /// Whether both limits are within `margin` of a `level`.
    pub fn is_near(self, level: f64, margin: f64) -> bool {
        level - margin <= self.low && self.high <= level + margin
    }

    /// Such as `94% (limits 88% to 101%)`.
    pub fn describe(self) -> String {
        let [value, low, high] = [self.value, self.low, self.high].map(whole_percent);
        format!("{value} (limits {low} to {high})")
    }
}

pub fn whole_percent(share: f64) -> String {
    // Adding 0 takes the sign from a negative zero.
    format!("{}%", (100.0 * share).round() + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_mean, stream};
    use rand_distr::{Distribution, Normal};

    #[test]
    fn the_limits_hold_the_true_share_95_times_in_100() {
        let (mut stream, mut intervals) = (stream(), Intervals::default());
        for (part, sd) in [(0.0, 1.0), (10.0, 6.0), (-4.0, 9.0)] {
            let mut draw = |mean: f64, sd: f64, runs: usize| -> Moments {
                Normal::new(mean, sd).unwrap().sample_iter(&mut stream).take(runs).collect()
            };
            let mut holds = || {
                let share = Share::new(draw(part, sd, 48), draw(10.0, 12.0, 100), &mut intervals);
                f64::from(
                    share.is_some_and(|share| (share.low..share.high).contains(&(part / 10.0))),
                )
            };
            assert_mean(&(0..4000).map(|_| holds()).collect::<Vec<f64>>(), 0.95);
        }
    }

    #[test]
    fn a_gap_that_may_be_nothing_has_no_shares() {
        let [part, unsure, none] =
            [[3.0, 4.0, 5.0], [-1.0, 2.0, 5.0], [0.0; 3]].map(Moments::from_iter);
        assert_eq!(Share::new(part, unsure, &mut Intervals::default()), None);
        assert_eq!(Share::new(part, none, &mut Intervals::default()), None);
    }
}
