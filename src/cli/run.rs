//! `coccinella run`

use super::{
    bar::Bar,
    console::Console,
    options::{OutputOptions, ScenarioOptions},
    summary,
};
use crate::{
    engine::model::Side,
    ensemble::{Job, plan::Shard},
    error::Result,
};
use clap::Args;
use std::sync::atomic::Ordering;

/// Run the individuals and their twin, and write the tables
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella run yucca --replicates 1000
  coccinella run yucca --scale 100 --replicates 4 --out output/large
  coccinella run yucca --only 17 --set record.events=true --out output/run-17

Repeat a command that was interrupted, and it goes on from where it stopped. Repeat it with more
--replicates, and it plays only the new ones.")]
pub struct Run {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    /// Play only this run of the ensemble, counting from 0
    #[arg(long, value_name = "RUN")]
    only: Option<u64>,
    /// Play share I of N, counting from 0, into a folder that all share; then use `report`
    #[arg(long, value_name = "I/N", conflicts_with_all = ["only", "force"])]
    shard: Option<Shard>,
    /// Leave out the twin
    #[arg(long)]
    no_twin: bool,
    /// Leave out report.html
    #[arg(long)]
    no_report: bool,
    /// Exit with 0 even if some runs pass a limit
    #[arg(long)]
    allow_failures: bool,
}

impl Run {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let scenario = self.scenario.load(console)?;
        let sides: &[Side] =
            if self.no_twin { &[Side::Agents] } else { &[Side::Twin, Side::Agents] };
        perform(
            console,
            &Job {
                scenario: &scenario,
                sides,
                only: self.only,
                shard: self.shard,
                force: self.output.force,
            },
            &self.output,
            Ending { with_report: !self.no_report, allow_failures: self.allow_failures },
        )
    }
}

#[derive(Clone, Copy, Default)]
pub struct Ending {
    with_report: bool,
    allow_failures: bool,
}

pub fn perform(
    console: &Console<'_>,
    job: &Job<'_>,
    output: &OutputOptions,
    ending: Ending,
) -> Result<()> {
    let length = job.warning_of_length()?;
    console.warn(length.as_slice());
    let mut folder = job.claim(&output.folder(job.scenario))?;
    summary::warn(console, &mut folder);
    let bar = Bar::new(console, job.size()?, "running");
    bar.has_warned.store(length.is_some(), Ordering::Relaxed);
    let finished = job.run(&mut folder, &bar);
    drop(bar);
    summary::warn(console, &mut folder);
    let finished = finished?;
    summary::reused(console, finished.reused, "run");
    if let Some(shard) = job.shard {
        summary::shard(console, &folder, shard)?;
    } else if job.sides.contains(&Side::Agents) {
        summary::conclude(console, &mut folder, job.scenario, ending.with_report, Vec::new())?;
    } else {
        summary::twin(console, &mut folder, job.scenario)?;
    }
    summary::failures(console, &folder, job.scenario, &finished.failures, ending.allow_failures)
}
