//! Many trials with the same small chance, at a cost that follows the successes.

use super::random::{Draw, Stream};

pub struct Trials {
    chance: f64,
    /// −ln(1 − chance): each trial uses up this much of an exponential wait.
    hazard: f64,
    wait: f64,
}

impl Trials {
    pub fn new(chance: f64, stream: &mut Stream) -> Self {
        let chance = chance.clamp(0.0, 1.0);
        Self { chance, hazard: -(-chance).ln_1p(), wait: stream.exponential() }
    }

    /// The successes in the next `count` trials.
    #[inline]
    pub fn successes(&mut self, count: u32, stream: &mut Stream) -> u32 {
        let needed = self.hazard * f64::from(count);
        if needed < self.wait {
            self.wait -= needed;
            return 0;
        }
        self.count_out(count, stream)
    }

    fn count_out(&mut self, count: u32, stream: &mut Stream) -> u32 {
        if self.chance == 1.0 || self.chance * f64::from(count) > 20.0 {
            return stream.binomial(count.into(), self.chance) as u32;
        }
        let (mut left, mut successes) = (f64::from(count), 0);
        while self.hazard * left >= self.wait {
            left -= (self.wait / self.hazard).ceil().clamp(1.0, left);
            (self.wait, successes) = (stream.exponential(), successes + 1);
        }
        self.wait -= self.hazard * left;
        successes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_moments, stream};

    #[test]
    fn successes_are_binomial_in_groups_of_any_size() {
        let mut stream = stream();
        for chance in [0.0, 0.013, 0.6, 1.0] {
            let mut trials = Trials::new(chance, &mut stream);
            let sizes = [0, 1, 7, 5000];
            let draws: Vec<_> =
                (0..20_000).map(|_| sizes.map(|n| trials.successes(n, &mut stream))).collect();
            for (index, n) in sizes.map(f64::from).into_iter().enumerate() {
                let sample: Vec<f64> = draws.iter().map(|draw| draw[index].into()).collect();
                assert_moments(&sample, n * chance, n * chance * (1.0 - chance));
            }
        }
    }
}
