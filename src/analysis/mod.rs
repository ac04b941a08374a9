//! What the tables say.

pub mod comparison;
pub mod dip;
pub mod findings;
pub mod fit;
mod gap;
pub mod moments;
pub mod outcomes;
pub mod paired;
pub mod pattern;
pub mod regression;
pub mod signatures;
