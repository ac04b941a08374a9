//! Exact individual-based simulation of ladybugs, aphids and ants, beside the published
//! equations that the individuals stand for.

mod analysis;
mod biology;
mod cli;
mod engine;
mod ensemble;
mod error;
mod habitat;
mod input;
mod models;
mod output;
mod report;
mod scenario;
#[cfg(test)]
mod testing;
mod text;
mod verify;

#[doc(hidden)]
pub use cli::command_line;
