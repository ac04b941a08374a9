//! Where a quantity goes within one step of a solver.

use super::stretch::Bounds;

/// The shares of a step at which a quantity is sampled.
pub const MOMENTS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
pub type Samples = [f64; MOMENTS.len()];

#[derive(Clone, Copy, Debug)]
pub struct Track {
    pub bounds: Bounds,
    /// If it follows a known, smooth curve: its value at each of the `MOMENTS`.
    pub samples: Option<Samples>,
}

impl Track {
    pub fn steady(value: f64) -> Self {
        Self { bounds: Bounds { least: value, most: value }, samples: Some([value; _]) }
    }

    /// Its bounds allow for a turn between the samples, as far as any cubic could make one.
    pub fn through(samples: Samples) -> Self {
        let rises: [f64; 4] = std::array::from_fn(|index| samples[index + 1] - samples[index]);
        let bend = rises.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        let keeps_its_way = rises.iter().all(|rise| rise.abs() > 2.0 * bend);
        let margin = if keeps_its_way { 0.0 } else { 0.5 * bend };
        let least = samples.into_iter().fold(f64::INFINITY, f64::min) - margin;
        let most = samples.into_iter().fold(f64::NEG_INFINITY, f64::max) + margin;
        Self { bounds: Bounds { least, most }, samples: Some(samples) }
    }
}

/// Gives any of a solver's variables, by its place in their list.
pub type Amounts<'a> = &'a dyn Fn(usize) -> f64;

/// Where all of a solver's variables go. None is ever negative.
#[derive(Clone, Copy)]
pub enum Path<'a> {
    /// Along curves. It takes a share of the step, and a variable.
    Along(&'a dyn Fn(f64, usize) -> f64),
    /// Each may be anywhere within its bounds.
    Within(&'a dyn Fn(usize) -> Bounds),
}

impl Path<'_> {
    /// Of a `quantity` that is never negative, and never falls as a variable rises.
    pub fn track(self, quantity: impl Fn(Amounts<'_>) -> f64) -> Track {
        match self {
            Self::Along(curve) => {
                let mut track =
                    Track::through(MOMENTS.map(|share| quantity(&|index| curve(share, index))));
                track.bounds.least = track.bounds.least.max(0.0);
                track
            }
            Self::Within(bounds) => {
                let least = quantity(&|index| bounds(index).least);
                let most = quantity(&|index| bounds(index).most);
                Track { bounds: Bounds { least, most }, samples: None }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::properties;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(properties(500))]
        #[test]
        fn a_cubic_keeps_within_the_bounds_of_its_samples(terms in [-1.0..1.0, -9.0..9.0, -9.0..9.0]) {
            let cubic = |x: f64| x * (terms[0] + x * (terms[1] + x * terms[2]));
            let Bounds { least, most } = Track::through(MOMENTS.map(cubic)).bounds;
            for step in 0..=200 {
                prop_assert!((least..=most).contains(&cubic(f64::from(step) / 200.0)));
            }
        }
    }
}
