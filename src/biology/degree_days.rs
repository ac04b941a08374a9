//! Physiological time: half a day's temperature as a half sine, integrated above a base
//! (Frazer & Gilbert 1976, Appendix 2).

use std::f64::consts::{PI, TAU};

/// Half a day, from one extreme of temperature to the next.
#[derive(Clone, Copy, Debug)]
pub struct HalfDay {
    pub from: f64,
    pub to: f64,
}

/// Integrals over time of the degrees above the base, and of their square.
#[derive(Clone, Copy, Debug, Default)]
pub struct Warmth {
    pub degree_days: f64,
    squares: f64,
}

impl Warmth {
    /// The mean degrees above the base, weighted by degree-days.
    pub fn mean_excess(&self) -> f64 {
        if self.degree_days > 0.0 { self.squares / self.degree_days } else { 0.0 }
    }
}

impl std::ops::AddAssign for Warmth {
    fn add_assign(&mut self, more: Self) {
        self.degree_days += more.degree_days;
        self.squares += more.squares;
    }
}

impl HalfDay {
    /// The half days between successive extremes.
    pub fn between(extremes: &[f64]) -> impl Iterator<Item = Self> {
        extremes.windows(2).map(|pair| Self { from: pair[0], to: pair[1] })
    }

    /// With a horizontal cap, warmth above it counts as the cap.
    pub fn degree_days(&self, base: f64, cap: Option<f64>) -> f64 {
        let above = |threshold: f64| -> f64 { self.warmth(threshold, 0.0, 1.0).degree_days };
        (above(base) - cap.map_or(0.0, above)).max(0.0)
    }

    /// Between two shares of the half day, from 0 to 1.
    pub fn warmth(&self, base: f64, start: f64, end: f64) -> Warmth {
        // At angle φ from 0 to π, the temperature is mean − swing × cos φ above the base.
        let (mean, swing) = ((self.from + self.to) / 2.0 - base, (self.to - self.from) / 2.0);
        let (start, end) = (start * PI, end * PI);
        let (start, end) = match (self.from > base, self.to > base) {
            (false, false) => return Warmth::default(),
            (true, true) => (start, end),
            (false, true) => (start.max((mean / swing).clamp(-1.0, 1.0).acos()), end),
            (true, false) => (start, end.min((mean / swing).clamp(-1.0, 1.0).acos())),
        };
        let over = |integral: &dyn Fn(f64) -> f64| -> f64 {
            if end > start { ((integral(end) - integral(start)) / TAU).max(0.0) } else { 0.0 }
        };
        Warmth {
            degree_days: over(&|angle| mean * angle - swing * angle.sin()),
            squares: over(&|angle| {
                (mean * mean + swing * swing / 2.0) * angle - 2.0 * mean * swing * angle.sin()
                    + swing * swing * (2.0 * angle).sin() / 4.0
            }),
        }
    }
}

/// The share of ladybugs that hunt, some degrees above the base: 0.018 (T − 4), up to 1.
pub fn active_share(activity: f64, excess: f64) -> f64 {
    (activity * excess).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    #[test]
    fn half_days_match_an_independent_solution() {
        // To the last digit given.
        for (from, to, expected) in
            [(0.0, 10.0, 1.06175), (-3.0, 18.0, 2.63986), (2.0, 5.0, 0.12712)]
        {
            assert!((HalfDay { from, to }.degree_days(4.0, None) - expected).abs() < 1e-5);
        }
    }

    proptest! {
        #![proptest_config(properties(128))]
        #[test]
        fn the_integrals_match_a_fine_sum(
            from in -5.0..30.0, to in -5.0..30.0, start in 0.0..0.5, end in 0.5..1.0, cap in 4.0..30.0,
        ) {
            let half = HalfDay { from, to };
            let sum = |start: f64, end: f64, term: &dyn Fn(f64) -> f64| {
                let shares = (0..4000).map(|step| start + (end - start) * (f64::from(step) + 0.5) / 4000.0);
                let excess = shares.map(|share| from + (to - from) * (1.0 - (PI * share).cos()) / 2.0 - 4.0);
                excess.map(|excess: f64| term(excess.max(0.0))).sum::<f64>() * (end - start) / 8000.0
            };
            let warmth = half.warmth(4.0, start, end);
            prop_assert!((warmth.degree_days - sum(start, end, &|excess| excess)).abs() < 1e-5);
            prop_assert!((warmth.squares - sum(start, end, &|excess| excess * excess)).abs() < 1e-4);
            let capped = sum(0.0, 1.0, &|excess| excess.min(cap - 4.0));
            prop_assert!((half.degree_days(4.0, Some(cap)) - capped).abs() < 1e-5);
        }
    }
}
