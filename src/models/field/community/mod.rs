//! What the optional tables set up before a run: their keys, the ants' territories, and the season.

pub mod ants;
pub mod keys;
pub mod season;
#[cfg(test)]
mod tests;
