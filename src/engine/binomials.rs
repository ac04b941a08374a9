//! Binomial draws with one chance and many small sizes, from tables made as they are needed.

use super::random::{Draw, Stream, fraction};
use rand::Rng;
use statrs::distribution::{Binomial, Discrete};

const LARGEST_TABLE: usize = 400;
const GUIDE_BITS: u32 = 8;

/// For each count, the chance of at most that many; and where to start looking for each n-th of
/// the unit interval (Chen & Asau 1974).
#[derive(Clone, Default)]
struct Inverse {
    at_most: Vec<f64>,
    guide: Vec<u16>,
}

pub struct Binomials {
    chance: f64,
    by_size: Vec<Inverse>,
}

impl Binomials {
    pub fn new(chance: f64) -> Self {
        Self { chance, by_size: vec![Inverse::default(); LARGEST_TABLE + 1] }
    }

    #[inline(always)]
    pub fn draw(&mut self, trials: u64, stream: &mut Stream) -> u64 {
        let Some(table) = self.by_size.get_mut(trials as usize) else {
            return stream.binomial(trials, self.chance);
        };
        if table.guide.is_empty() {
            *table = Inverse::new(trials, self.chance);
        }
        let bits = stream.next_u64();
        let mut count = usize::from(table.guide[(bits >> (64 - GUIDE_BITS)) as usize]);
        while table.at_most[count] <= fraction(bits) {
            count += 1;
        }
        count as u64
    }
}

impl Inverse {
    #[cold]
    fn new(trials: u64, chance: f64) -> Self {
        let (binomial, mut sum) = (Binomial::new(chance, trials), 0.0);
        let sums = (0..trials).map(|count| {
            sum += binomial.as_ref().map_or(0.0, |binomial| binomial.pmf(count));
            sum
        });
        let at_most: Vec<f64> = sums.chain([f64::INFINITY]).collect();
        let slots = 1_usize << GUIDE_BITS;
        let guide = (0..slots)
            .map(|slot| at_most.partition_point(|&sum| sum <= slot as f64 / slots as f64) as u16);
        Self { guide: guide.collect(), at_most }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_moments, stream};

    #[test]
    fn draws_have_binomial_moments_in_and_beyond_the_tables() {
        let mut stream = stream();
        for chance in [0.0, 0.0229, 0.339, 1.0] {
            let mut binomials = Binomials::new(chance);
            for trials in [0, 1, 50, 400, 401] {
                let sample: Vec<f64> =
                    (0..20_000).map(|_| binomials.draw(trials, &mut stream) as f64).collect();
                assert_moments(
                    &sample,
                    trials as f64 * chance,
                    trials as f64 * chance * (1.0 - chance),
                );
            }
        }
    }
}
