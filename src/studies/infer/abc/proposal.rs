//! Where one generation draws its values from.

use crate::{
    analysis::matrix::{Cholesky, covariance, diagonal, dot},
    engine::random::{Draw, Stream},
    studies::infer::posterior::Posterior,
};

const CENTRES: usize = 200;
/// So many draws are from the prior, which keeps any weight from being huge and lets a generation
/// find what the last one missed.
const FROM_THE_PRIOR: f64 = 0.1;

/// A normal distribution about each of some centres.
pub struct Proposal {
    /// Whitened by the `spread`.
    centres: Vec<Vec<f64>>,
    spread: Cholesky,
    /// The share of its draws that `fit.order` allows.
    pub allowed: f64,
}

/// Of a standard normal distribution, but for a constant that every density here leaves out.
pub fn prior_density(scores: &[f64]) -> f64 {
    (-0.5 * dot(scores, scores)).exp()
}

impl Proposal {
    pub fn prior(unknowns: usize) -> Self {
        let spread = Cholesky::new(&diagonal(unknowns, 1.0));
        Self { centres: vec![vec![0.0; unknowns]], spread, allowed: 1.0 }
    }

    /// With twice the posterior's covariance (Beaumont et al. 2009).
    pub fn around(posterior: &Posterior) -> Self {
        let mut spread = covariance(&posterior.draws, &posterior.weights);
        spread.iter_mut().flatten().for_each(|cell| *cell *= 2.0);
        let spread = Cholesky::new(&spread);
        let centres =
            posterior.resampled(CENTRES).iter().map(|centre| spread.whiten(centre)).collect();
        Self { centres, spread, allowed: 1.0 }
    }

    pub fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let centre = &self.centres[stream.index(self.centres.len())];
        if stream.chance(FROM_THE_PRIOR) {
            return centre.iter().map(|_| stream.normal()).collect();
        }
        self.spread
            .colour(&centre.iter().map(|middle| middle + stream.normal()).collect::<Vec<f64>>())
    }

    pub fn density(&self, scores: &[f64]) -> f64 {
        let (white, ln_volume) = (self.spread.whiten(scores), self.spread.ln_determinant());
        let near = |centre: &Vec<f64>| -> f64 {
            let square: f64 = white.iter().zip(centre).map(|(a, b)| (a - b).powi(2)).sum();
            (-0.5 * square - ln_volume).exp()
        };
        let around = self.centres.iter().map(near).sum::<f64>() / self.centres.len() as f64;
        (FROM_THE_PRIOR * prior_density(scores) + (1.0 - FROM_THE_PRIOR) * around) / self.allowed
    }
}
