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
const TINY: f64 = 1e-30;
const HUGE: f64 = 1e100;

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

    /// The natural logarithm of what a held amount stands for.
    fn logarithm(&self, held: f64) -> f64 {
        held.ln() - f64::from(self.times) * POWER.ln()
    }

    /// Gives the amount to hold for a population of one amount, whose logarithm this is.
    fn hold(&mut self, logarithm: f64) -> f64 {
        let times = ((HELD_BETWEEN[0].ln() - logarithm) / POWER.ln()).ceil().max(0.0);
        if times > f64::from(MOST_MAGNIFICATIONS) {
            return 0.0;
        }
        self.times = times as i32;
        (logarithm + times * POWER.ln()).exp()
    }

    /// Puts a population's amounts back to what they stand for, as something is about to be added to it.
    pub fn release<'a>(&mut self, amounts: impl Iterator<Item = &'a mut f64>) {
        amounts.for_each(|held| *held = self.actual(*held));
        self.times = 0;
    }

    /// What a held amount stands for, which is 0 if no number is that small.
    pub fn actual(&self, held: f64) -> f64 {
        held / POWER.powi(self.times)
    }
}

/// A population of one amount that is so small that it is best solved for in logarithms. A steady
/// fall is then a straight line, which takes few steps however steep it is.
pub struct Tiny {
    population: usize,
    pub place: usize,
    logarithm: f64,
}

impl Tiny {
    /// Its size after its logarithm has changed so, or else the nearest that rate laws can work with.
    pub fn size_after(&self, change: f64) -> f64 {
        (self.logarithm + change).exp().clamp(HELD_BETWEEN[0], HUGE)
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

    /// Those populations whose places are all `wanted`.
    pub fn only(mut self, wanted: impl Fn(usize) -> bool) -> Self {
        self.0.retain(|(places, _)| places.iter().all(|&place| wanted(place)));
        self
    }

    /// Call after every few steps.
    pub fn follow(&mut self, held: &mut [f64]) {
        for (places, magnifier) in &mut self.0 {
            if let Some(factor) = magnifier.adjust(places.iter().map(|&place| held[place])) {
                places.iter().for_each(|&place| held[place] *= factor);
            }
        }
    }

    /// Adds actual amounts, which may end some troughs.
    pub fn add(&mut self, held: &mut [f64], additions: &[f64]) {
        for (places, magnifier) in &mut self.0 {
            if places.iter().any(|&place| additions[place] > 0.0) {
                let old = std::mem::take(magnifier);
                places.iter().for_each(|&place| held[place] = old.actual(held[place]));
            }
        }
        held.iter_mut().zip(additions).for_each(|(held, more)| *held += more);
        self.follow(held);
    }

    /// Watches the populations of `other` from now on. One that both watch stays as it is held.
    pub fn give_way_to(&mut self, mut other: Self, held: &mut [f64]) {
        for (places, magnifier) in self.0.iter().filter(|(_, magnifier)| magnifier.times > 0) {
            match other.0.iter_mut().find(|(theirs, _)| theirs == places) {
                Some((_, same)) => *same = *magnifier,
                None => {
                    places.iter().for_each(|&place| held[place] = magnifier.actual(held[place]))
                }
            }
        }
        *self = other;
    }

    pub fn tiny(&self, held: &[f64]) -> Vec<Tiny> {
        let tiny =
            |(population, (places, magnifier)): (usize, &(Vec<usize>, Magnifier))| -> Option<Tiny> {
                let [place] = places[..] else { return None };
                (0.0 < held[place] && held[place] < TINY).then(|| Tiny {
                    population,
                    place,
                    logarithm: magnifier.logarithm(held[place]),
                })
            };
        self.0.iter().enumerate().filter_map(tiny).collect()
    }

    /// Gives the amount to hold after its logarithm has changed so.
    pub fn hold(&mut self, tiny: &Tiny, change: f64) -> f64 {
        self.0[tiny.population].1.hold((tiny.logarithm + change).min(HUGE.ln()))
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
