//! The steps that a Markov chain proposes, shaped by where it has been.

use crate::{
    analysis::matrix::{Cholesky, covariance, diagonal, difference, dot, means},
    engine::random::{Draw, Stream},
};

/// Of the Student's t distribution that leaps are drawn from. Its long tails cover a skewed posterior.
const FREEDOM: f64 = 4.0;

pub struct Steps {
    centre: Vec<f64>,
    spread: Cholesky,
}

impl Steps {
    /// For a chain that has not moved yet.
    pub fn first(keys: usize, variance: f64) -> Self {
        Self { centre: vec![0.5; keys], spread: Cholesky::new(&diagonal(keys, variance)) }
    }

    /// With the `least` variance added to every key.
    pub fn like(places: &[&[f64]], least: f64) -> Self {
        let even = vec![1.0; places.len()];
        let mut spread = covariance(places, &even);
        (0..spread.len()).for_each(|key| spread[key][key] += least);
        Self { centre: means(places, &even), spread: Cholesky::new(&spread) }
    }

    /// From some `places`, of which only the keys' move.
    pub fn step(&self, places: &[f64], length: f64, stream: &mut Stream) -> Vec<f64> {
        let white: Vec<f64> = self.centre.iter().map(|_| length * stream.normal()).collect();
        let mut places = places.to_vec();
        places.iter_mut().zip(self.spread.colour(&white)).for_each(|(place, way)| *place += way);
        places
    }

    /// To anywhere that the chain has been, wherever it is now.
    pub fn leap(&self, places: &[f64], stream: &mut Stream) -> Vec<f64> {
        let from = [&self.centre, &places[self.centre.len()..]].concat();
        self.step(&from, stream.gamma(FREEDOM / 2.0).sqrt().recip(), stream)
    }

    /// −2 × the log of the density of leaps to some `places`, but for a constant.
    pub fn rarity(&self, places: &[f64]) -> f64 {
        let white = self.spread.whiten(&difference(places, &self.centre));
        (FREEDOM + white.len() as f64) * (dot(&white, &white) / FREEDOM).ln_1p()
    }
}
