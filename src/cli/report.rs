//! `coccinella report`

use super::summary;
use crate::{ensemble::completion, error::Result, output::folder::Folder};
use clap::Args;
use std::path::PathBuf;

/// Write the comparison and report.html from the tables in a folder
#[derive(Args)]
#[command(after_help = "Example:
  coccinella report output/yucca")]
pub struct Report {
    /// A folder that `run` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Report {
    pub fn execute(self) -> Result<()> {
        let (mut folder, scenario) = Folder::open(&self.folder)?;
        completion::complete(&mut folder, &scenario)?;
        summary::conclude(&folder, &scenario, true)?;
        summary::failures(&folder, &scenario, &folder.manifest.failures)
    }
}
