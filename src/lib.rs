//! Exact individual-based simulation of ladybugs, aphids and ants, beside the published
//! equations that the individuals stand for.
//!
//! [`run`] plays a scenario and hands back its tables as Arrow batches. Name Arrow's types through
//! [`arrow`] here, which is always the version that the batches have.
//!
//! ```
//! use coccinella::arrow::{array::AsArray, datatypes::Float64Type};
//!
//! let tables = coccinella::run("yucca", &["run.replicates=4", "run.duration=5"])?;
//! let runs = tables.get("runs").expect("every scenario records its runs");
//! let peaks: Vec<f64> = (runs.iter())
//!     .flat_map(|batch| batch["aphids_peak"].as_primitive::<Float64Type>().values().to_vec())
//!     .collect();
//! assert_eq!(peaks.len(), 4);
//! # Ok::<(), coccinella::Error>(())
//! ```

mod analysis;
mod biology;
mod cli;
#[doc(hidden)]
pub mod embedding;
mod engine;
mod ensemble;
mod error;
mod formula;
mod habitat;
mod input;
#[cfg(test)]
mod layers;
mod library;
mod models;
mod output;
mod report;
mod scenario;
mod studies;
#[cfg(test)]
mod testing;
mod text;

pub use arrow;
#[doc(hidden)]
pub use cli::command_line;
pub use error::Error;
pub use library::{Tables, run};
