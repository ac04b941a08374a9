//! Arguments that several commands share.

use super::console;
use crate::{
    error::Result,
    scenario::{Override, Scenario},
};
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct ScenarioOptions {
    /// A scenario file, or the name of a built-in scenario
    scenario: PathBuf,
    /// Change one key, as in aphids.growth=0.5; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    changes: Vec<Override>,
    /// The number of runs (run.replicates)
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    replicates: Option<String>,
    /// The random seed (run.seed)
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<String>,
    /// Individuals for each unit of the twin (run.scale)
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    scale: Option<String>,
}

impl ScenarioOptions {
    fn overrides(&self) -> Vec<Override> {
        let flags =
            [("replicates", &self.replicates), ("seed", &self.seed), ("scale", &self.scale)];
        let flagged = flags.into_iter().filter_map(|(flag, value)| {
            let value = value.as_ref()?;
            let given = format!("--{flag} {value}");
            Some(Override { given, ..Override::new(&format!("run.{flag}"), value) })
        });
        self.changes.iter().cloned().chain(flagged).collect()
    }

    pub fn load(&self) -> Result<Scenario> {
        let scenario = Scenario::load(&self.scenario, &self.overrides())?;
        console::warn(&scenario.notices);
        Ok(scenario)
    }
}

#[derive(Args)]
pub struct OutputOptions {
    /// The output folder [default: output/<scenario name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Threads to use [default: every core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Replace the results that the folder holds
    #[arg(long)]
    pub force: bool,
}

impl OutputOptions {
    pub fn folder(&self, scenario: &Scenario) -> PathBuf {
        self.out.clone().unwrap_or_else(|| default_folder(scenario))
    }
}

pub fn default_folder(scenario: &Scenario) -> PathBuf {
    Path::new("output").join(&scenario.name)
}
