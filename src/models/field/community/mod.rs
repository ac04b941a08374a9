//! The optional parts of a field: winged aphids, ants, larvae, the gut, weather and senescence.

pub mod ants;
pub mod colony;
pub mod gut;
pub mod keys;
pub mod larvae;
pub mod season;
#[cfg(test)]
mod tests;
pub mod winged;
