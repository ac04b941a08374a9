//! Follows a twin's population through a trough that is too deep for the computer's numbers.
//!
//! Numbers end near 1e-308, and a population that reached 0 would never come back. But one that is
//! tiny, and has no inflow, changes in proportion to its size. So it can be held magnified, and
//! shrunk again as it recovers.

/// A population is magnified when it falls below the first, and shrunk when it passes the second.
const HELD_BETWEEN: [f64; 2] = [1e-200, 1e-160];
const POWER: f64 = 1e20;
/// A population that needs more is below 1e-2000, and is extinct.
const MOST_MAGNIFICATIONS: i32 = 90;

#[derive(Clone, Copy, Default)]
pub struct Magnifier {
    times: i32,
}

impl Magnifier {
    /// Takes the amounts that make up a population, and gives what to multiply them by, if anything.
    pub fn adjust(&mut self, amounts: impl Iterator<Item = f64>) -> Option<f64> {
        let mut largest: f64 = 0.0;
        for amount in amounts {
            if self.times == 0 && amount >= HELD_BETWEEN[0] {
                return None;
            }
            largest = largest.max(amount);
        }
        let before = self.times;
        while 0.0 < largest && largest < HELD_BETWEEN[0] {
            (largest, self.times) = (largest * POWER, self.times + 1);
        }
        while self.times > 0 && largest > HELD_BETWEEN[1] {
            (largest, self.times) = (largest / POWER, self.times - 1);
        }
        match self.times {
            same if same == before => None,
            times if times > MOST_MAGNIFICATIONS => Some(0.0),
            times => Some(POWER.powi(times - before)),
        }
    }

    /// What a held amount stands for, which is 0 if no number is that small.
    pub fn actual(&self, held: f64) -> f64 {
        held / POWER.powi(self.times)
    }
}

/// A magnifier for each of some populations, whose amounts lie in one list.
#[derive(Default)]
pub struct Troughs(Vec<(Vec<usize>, Magnifier)>);

impl Troughs {
    /// Takes the places in the list of amounts that feed one another, and that nothing else feeds.
    pub fn watch(&mut self, places: impl IntoIterator<Item = usize>) {
        self.0.push((places.into_iter().collect(), Magnifier::default()));
    }

    /// Call after every few steps.
    pub fn follow(&mut self, held: &mut [f64]) {
        for (places, magnifier) in &mut self.0 {
            if let Some(factor) = magnifier.adjust(places.iter().map(|&place| held[place])) {
                places.iter().for_each(|&place| held[place] *= factor);
            }
        }
    }

    pub fn actual(&self, held: &[f64]) -> Vec<f64> {
        let mut amounts = held.to_vec();
        for (places, magnifier) in &self.0 {
            places.iter().for_each(|&place| amounts[place] = magnifier.actual(held[place]));
        }
        amounts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(64))]
        #[test]
        fn what_falls_by_some_powers_of_ten_and_rises_by_as_many_is_back(powers in 0..2100) {
            let (mut troughs, mut held) = (Troughs::default(), [3.0, 1e-6]);
            troughs.watch(0..2);
            for factor in [0.1, 10.0] {
                for _ in 0..powers {
                    held = held.map(|amount| amount * factor);
                    troughs.follow(&mut held);
                }
            }
            let expected = if powers <= 2000 { 1e-6 } else { 0.0 };
            prop_assert!((troughs.actual(&held)[1] - expected).abs() < 1e-16);
        }
    }
}
