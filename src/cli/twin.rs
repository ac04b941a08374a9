//! `coccinella twin`

use super::{
    console::Console,
    options::{OutputOptions, ScenarioOptions},
    run::{Ending, perform},
};
use crate::{engine::model::Side, ensemble::Job, error::Result};
use clap::Args;

/// Solve the deterministic model alone
#[derive(Args)]
#[command(after_help = "Example:
  coccinella twin yucca --set ladybugs.flight.attraction=10 --out output/weak-pull")]
pub struct Twin {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub output: OutputOptions,
}

impl Twin {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let scenario = self.scenario.load(console)?;
        console.warn(&scenario.twin_notices);
        let job = Job {
            scenario: &scenario,
            sides: &[Side::Twin],
            only: None,
            shard: None,
            force: self.output.force,
        };
        perform(console, &job, &self.output, Ending::default())
    }
}
