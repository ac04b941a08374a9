//! `coccinella explain`

use super::{
    bar::Bar,
    console::Console,
    options::{OutputOptions, ScenarioOptions},
    summary,
};
use crate::{
    ensemble::{forecast, plan::Shard},
    error::Result,
    models,
    output::{folder::Folder, manifest::CASES},
    scenario::Scenario,
    studies::explain::{self, Case, Explanation},
    text::counted,
};
use clap::Args;
use std::sync::atomic::Ordering;

/// Find which individuals cause the gap to the twin, and where the noise comes from
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella explain yucca
  coccinella explain yucca --set 'explain.scales=[30, 100, 300]'

It plays the agents, the twin, ensembles in which only some populations are individuals, and the
agents at larger scales. Repeat a command that was interrupted, and it goes on from where it stopped.")]
#[command(mut_arg("out", |out| out.help("The output folder [default: output/<scenario name>-explained]")))]
pub struct Explain {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub output: OutputOptions,
    /// Play share I of N, counting from 0, into a folder that all share; then use `report`
    #[arg(long, value_name = "I/N", conflicts_with = "force")]
    shard: Option<Shard>,
    /// Exit with 0 even if some runs pass a limit
    #[arg(long)]
    allow_failures: bool,
}

impl Explain {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let scenario = self.scenario.load(console)?;
        let explanation = Explanation::new(&scenario, self.shard)?;
        console.warn(&explanation.notices);
        let length = forecast::warning_of_length(&explanation.jobs())?;
        console.warn(length.as_slice());
        let path = self.output.folder_ending_in(&scenario, "-explained");
        let mut folder = explanation.claim(&path, self.output.force)?;
        summary::warn(console, &mut folder);
        let bar = Bar::new(console, explanation.size()?, "explaining");
        bar.has_warned.store(length.is_some(), Ordering::Relaxed);
        let reused = explanation.run(&mut folder, &bar);
        drop(bar);
        summary::warn(console, &mut folder);
        summary::reused(console, reused?, "run");
        match self.shard {
            Some(shard) => summary::shard(console, &folder, shard),
            None => conclude(console, &mut folder, &explanation.scenario, self.allow_failures),
        }
    }
}

/// Makes the tables and the report of an explanation whose runs are all there, and says what it found.
pub fn conclude(
    console: &Console<'_>,
    folder: &mut Folder,
    scenario: &Scenario,
    allow_failures: bool,
) -> Result<()> {
    let illustrate = models::entry(scenario.family)?.illustrate;
    let conclusion = explain::conclude(folder, scenario, (models::families(), illustrate));
    summary::warn(console, folder);
    let explain::Conclusion { answer, ensembles } = conclusion?;
    let runs = ensembles.iter().map(|ensemble| ensemble.folder.manifest.runs).sum();
    let heading = format!(
        "{}: {} in {}, under {}",
        folder.manifest.name,
        counted(runs, "run"),
        counted(ensembles.len() as u64, "ensemble"),
        folder.path.join(CASES).display()
    );
    summary::show(console, folder, &heading, &answer, true)?;
    let mut outcome = Ok(());
    for ensemble in &ensembles {
        // A larger scale can pass a limit through no fault of the scenario's.
        let allowed = allow_failures || matches!(ensemble.case, Case::Scale(_));
        let (folder, scenario) = (&ensemble.folder, &ensemble.scenario);
        outcome =
            outcome.and(summary::failures(console, folder, scenario, &folder.failures, allowed));
    }
    outcome
}
