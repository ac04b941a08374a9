//! Whether a gap between an ensemble and its twin is beyond sampling error.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The mean of some runs less the twin's value.
pub struct Gap {
    pub size: f64,
    pub standard_error: f64,
    pub runs: u64,
    pub twin: f64,
    /// One individual.
    pub grain: f64,
}

impl Gap {
    /// In standard errors.
    pub fn z(&self) -> f64 {
        // Runs can all be 0 by chance where the twin is below one individual. Their spread is
        // then no guide, so it is taken as at least that of a Poisson count.
        let floor = (self.twin.min(self.grain) * self.grain / self.runs as f64).sqrt();
        self.size / self.standard_error.max(floor).max(1e-9 * self.grain)
    }

    /// The chance of one as large by noise alone, by a two-sided t test.
    pub fn chance(&self) -> f64 {
        StudentsT::new(0.0, 1.0, self.runs as f64 - 1.0).map_or(1.0, |t| 2.0 * t.sf(self.z().abs()))
    }
}
