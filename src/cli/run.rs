//! `coccinella run`

use super::{
    console::{self, Bar},
    options::{OutputOptions, ScenarioOptions},
    summary,
};
use crate::{
    engine::model::Side,
    ensemble::{self, Job, plan::Shard},
    error::Result,
    text::counted,
};
use clap::Args;

/// Run the individuals and their twin, and write the tables
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella run yucca --replicates 1000
  coccinella run yucca --scale 100 --replicates 4 --out output/large
  coccinella run yucca --only 17 --set record.events=true --out output/run-17

Repeat a command that was interrupted, and it goes on from where it stopped.")]
pub struct Run {
    #[command(flatten)]
    scenario: ScenarioOptions,
    #[command(flatten)]
    output: OutputOptions,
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
}

impl Run {
    pub fn execute(self) -> Result<()> {
        let scenario = self.scenario.load()?;
        let sides: &[Side] =
            if self.no_twin { &[Side::Agents] } else { &[Side::Twin, Side::Agents] };
        perform(
            &Job {
                scenario: &scenario,
                sides,
                only: self.only,
                shard: self.shard,
                force: self.output.force,
            },
            &self.output,
            !self.no_report,
        )
    }
}

pub fn perform(job: &Job<'_>, output: &OutputOptions, with_report: bool) -> Result<()> {
    let runs = job.parts()?.map(|part| part.runs.end - part.runs.start).sum();
    let finished = ensemble::on_threads(output.threads, || {
        job.run(&output.folder(job.scenario), &Bar::new(runs, "running".to_owned()))
    })?;
    if finished.reused > 0 {
        console::tell(&format!("kept {} from an earlier command", counted(finished.reused, "run")));
    }
    if let Some(Shard { index, of }) = job.shard {
        let folder = summary::shell_word(&finished.folder.path);
        console::print(&format!(
            "Shard {index}/{of} is done. When all are: coccinella report {folder}"
        ))?;
    } else if job.sides.contains(&Side::Agents) {
        summary::conclude(&finished.folder, job.scenario, with_report)?;
    } else {
        summary::twin(&finished.folder, job.scenario)?;
    }
    summary::failures(&finished.folder, job.scenario, &finished.failures)
}
