//! What the tables say.

pub mod ending;
pub mod moments;
pub mod pattern;
pub mod regression;
