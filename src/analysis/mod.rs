//! What the tables say.

pub mod ending;
pub mod moments;
