//! `coccinella report`

use super::{console::Console, explain, fit, summary};
use crate::{
    ensemble::completion, error::Result, models, output::folder::Folder,
    studies::estimation::Problem,
};
use clap::Args;
use std::path::PathBuf;

/// Write the comparison and report.html from the tables in a folder
#[derive(Args)]
#[command(after_help = "Example:
  coccinella report output/yucca")]
pub struct Report {
    /// A folder that `run`, `explain`, `fit` or `infer` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Exit with 0 even if some runs passed a limit
    #[arg(long)]
    allow_failures: bool,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
}

impl Report {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let (mut folder, scenario) = Folder::open(&self.folder, models::families())?;
        if folder.manifest.explanation.is_some() {
            return explain::conclude(console, &mut folder, &scenario, self.allow_failures);
        } else if folder.manifest.is_fit {
            return fit::report(console, &mut folder, Problem::new(&scenario)?.0);
        }
        let failures = completion::require_whole(&mut folder, &scenario)?;
        summary::conclude(console, &mut folder, &scenario, true, vec![failures])?;
        completion::tidy(&folder)?;
        summary::failures(console, &folder, &scenario, &folder.failures, self.allow_failures)
    }
}
