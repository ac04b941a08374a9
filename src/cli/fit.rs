//! `coccinella fit` and `coccinella infer`

use super::{
    bar::Bar,
    console::Console,
    options::{OutputOptions, ScenarioOptions},
    summary,
};
use crate::{
    engine::model::Side,
    error::Result,
    output::folder::Folder,
    scenario::Scenario,
    studies::{estimation::Problem, fit::Search, infer::Inference},
};
use clap::Args;

/// Search for the values that best match the counts and targets in a scenario's [fit] table
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella fit census --set fit.using=twin
  coccinella fit coffee-fit --set fit.generations=20

Repeat a command that was interrupted, or give it more generations, and it goes on from where it stopped.")]
pub struct Fit {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub output: OutputOptions,
}

/// Estimate the keys in a scenario's [fit] table from its counts, with their uncertainty
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella infer census
  coccinella infer census --set fit.using=twin --out by-twin

Repeat a command that was interrupted, or give it more draws or generations, and it goes on from where it stopped.")]
#[command(mut_arg("out", |out| out.help("The output folder [default: output/<scenario name>-inferred]")))]
pub struct Infer {
    #[command(flatten)]
    pub scenario: ScenarioOptions,
    #[command(flatten)]
    pub output: OutputOptions,
}

/// With its warnings.
fn problem<'a>(console: &Console<'_>, scenario: &'a Scenario) -> Result<Problem<'a>> {
    let (problem, log) = Problem::new(scenario)?;
    console.warn(&log.notices);
    console.note_ignored(&log.accounts);
    if problem.side == Side::Twin {
        console.warn(&scenario.twin_notices);
    }
    Ok(problem)
}

impl Fit {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let scenario = self.scenario.load(console)?;
        let problem = problem(console, &scenario)?;
        let search = Search::new(problem.clone())?;
        let mut folder = search.claim(&self.output.folder(&scenario), self.output.force)?;
        summary::warn(console, &mut folder);
        let reused =
            search.run(&mut folder, &Bar::new(console, search.size(), "fitting").logging())?;
        summary::reused(console, reused, "generation");
        report(console, &mut folder, problem)
    }
}

impl Infer {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let scenario = self.scenario.load(console)?;
        let problem = problem(console, &scenario)?;
        let inference = Inference::new(problem.clone())?;
        console.warn(&inference.notices());
        let path = self.output.folder_ending_in(&scenario, "-inferred");
        let mut folder = inference.claim(&path, self.output.force)?;
        summary::warn(console, &mut folder);
        let reused = inference
            .run(&mut folder, &Bar::new(console, inference.size(), "inferring").logging())?;
        summary::reused(console, reused, "stage");
        report(console, &mut folder, problem)
    }
}

/// For a folder that either command has finished.
pub fn report(console: &Console<'_>, folder: &mut Folder, problem: Problem<'_>) -> Result<()> {
    let bar = Bar::new(console, problem.size_of_twin_gap(), "checking the twin").logging();
    let conclusion = match folder.manifest.is_inference {
        true => Inference::new(problem)?.conclude(folder, &bar),
        false => Search::new(problem)?.conclude(folder, &bar),
    };
    drop(bar);
    summary::warn(console, folder);
    let answer = conclusion?;
    console.warn(&answer.warnings);
    summary::show(console, folder, "", &answer, true)
}
