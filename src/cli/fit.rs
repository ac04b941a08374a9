//! `coccinella fit` and `coccinella infer`

use super::{
    console::{self, Bar},
    options::{OutputOptions, ScenarioOptions},
    summary,
};
use crate::{
    engine::model::Side,
    ensemble,
    error::Result,
    output::folder::{BEST, Folder},
    scenario::Scenario,
    studies::{estimation::Problem, fit::Search, infer::Inference},
    text::counted,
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
    scenario: ScenarioOptions,
    #[command(flatten)]
    output: OutputOptions,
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
    scenario: ScenarioOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// With its warnings.
fn problem(scenario: &Scenario) -> Result<Problem<'_>> {
    let (problem, log) = Problem::new(scenario)?;
    console::warn(&log.notices);
    console::note_ignored(&log.accounts);
    if problem.side == Side::Twin {
        console::warn(&scenario.twin_notices);
    }
    Ok(problem)
}

fn kept(stages: u64, noun: &str) {
    if stages > 0 {
        console::tell(&format!("kept {} from an earlier command", counted(stages, noun)));
    }
}

impl Fit {
    pub fn execute(self) -> Result<()> {
        let scenario = self.scenario.load()?;
        let search = Search::new(problem(&scenario)?)?;
        ensemble::on_threads(self.output.threads, || {
            let mut folder = search.claim(&self.output.folder(&scenario), self.output.force)?;
            summary::warn(&mut folder);
            let reused = search.run(&mut folder, &Bar::logging(search.size(), "fitting"))?;
            kept(reused, "generation");
            report(&mut folder, &scenario)
        })
    }
}

impl Infer {
    pub fn execute(self) -> Result<()> {
        let scenario = self.scenario.load()?;
        let inference = Inference::new(problem(&scenario)?)?;
        console::warn(&inference.notices());
        ensemble::on_threads(self.output.threads, || {
            let path = self.output.folder_ending_in(&scenario, "-inferred");
            let mut folder = inference.claim(&path, self.output.force)?;
            summary::warn(&mut folder);
            let reused =
                inference.run(&mut folder, &Bar::logging(inference.size(), "inferring"))?;
            kept(reused, "stage");
            report(&mut folder, &scenario)
        })
    }
}

/// For a folder that either command has finished.
pub fn report(folder: &mut Folder, scenario: &Scenario) -> Result<()> {
    let (problem, _) = Problem::new(scenario)?;
    let bar = Bar::logging(problem.size_of_twin_gap(), "checking the twin");
    let conclusion = match folder.manifest.is_inference {
        true => Inference::new(problem)?.conclude(folder, &bar),
        false => Search::new(problem)?.conclude(folder, &bar),
    };
    drop(bar);
    summary::warn(folder);
    let answer = conclusion?;
    console::warn(&answer.warnings);
    summary::findings(folder, summary::show(&answer), &[], true)?;
    if folder.manifest.is_inference {
        return Ok(());
    }
    console::print(&format!("Scenario: {}", folder.path.join(BEST).display()))
}
