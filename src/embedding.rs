//! What the Python package is built on. It is not part of the public interface, and may change.

use crate::{cli::json_of, error::Result, output::finished::Finished};
pub use crate::{
    cli::{Listener, exit_status},
    engine::stop::Stop,
    output::finished::Table,
};
use std::{ffi::OsString, path::Path};

/// Carries out a command, and gives what `--json` prints; or none, if it was stopped. `input` stands
/// for stdin.
pub fn command(
    arguments: Vec<OsString>,
    input: Option<&str>,
    listener: &dyn Listener,
    stop: &Stop,
) -> Option<String> {
    stop.during(|| json_of(arguments, input, listener))
}

/// What a finished folder holds, as JSON.
pub fn open(folder: &Path) -> Result<String> {
    Ok(serde_json::Value::from(Finished::open(folder)?.facts()).to_string())
}

/// One of its tables; or none, if the reading was stopped.
pub fn table(folder: &Path, name: &str, stop: &Stop) -> Option<Result<Table>> {
    stop.during(|| Finished::open(folder)?.table(name))
}
