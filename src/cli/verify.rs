//! `coccinella verify`

use super::{bar::Bar, console::Console, layout};
use crate::{
    ensemble::Progress,
    error::{Error, Result},
    models,
    scenario::{Override, Scenario, source::Source},
    studies::verify::{Check, Verdict, Verification, ladder::Climb},
    text::{counted, rounded},
};
use clap::Args;
use std::path::PathBuf;

/// Check twins against their papers, agents against their twins, and one engine against the other
#[derive(Args)]
#[command(after_help = "Examples:
  coccinella verify                  every model, in a few minutes
  coccinella verify row --json
  coccinella verify my-field.toml    do your agents approach your twin?
  coccinella verify patch --perturb aphids.growth=0.303    see it fail")]
pub struct Verify {
    /// A model, or a scenario to run along its ladder [default: every model]
    #[arg(value_name = "MODEL | SCENARIO")]
    subject: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Change one key of the scenario; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE", requires = "subject")]
    changes: Vec<Override>,
    /// Change one key for the agents on the ladders, and not for their twin or the plain engine
    #[arg(long, value_name = "KEY=VALUE", requires = "subject")]
    perturb: Vec<Override>,
}

impl Verify {
    pub fn execute(self, console: &Console<'_>) -> Result<()> {
        let mut verification = Verification {
            families: models::families(),
            perturbations: self.perturb,
            ..Verification::default()
        };
        let named = |name: &str| -> bool {
            self.subject.as_ref().is_none_or(|subject| subject.as_os_str() == name)
        };
        let entries: Vec<_> = models::ALL
            .iter()
            .filter(|entry| named(entry.family.name) && self.changes.is_empty())
            .collect();
        let bar = Bar::new(console, entries.len().max(1) as u64, "verifying");
        bar.advance(0.0);
        if let (Some(subject), []) = (&self.subject, &entries[..]) {
            let source = Source::find(models::families(), subject)?;
            let scenario = Scenario::new(&source, &self.changes)?;
            let ladder = (models::entry(scenario.family)?.ladder)(&scenario)?;
            verification.model = scenario.family.name;
            verification.climb(&source, &self.changes, &ladder)?;
            if scenario.family.lists_events {
                console.warn(verification.engines_of(&source, &self.changes)?.as_slice());
            }
        }
        for entry in entries {
            verification.model = entry.family.name;
            (entry.checks)(&mut verification)?;
            bar.advance(1.0);
        }
        drop(bar);
        verification.require_perturbed()?;
        if self.json {
            console.print_json(&verification)
        } else {
            console.print(&text(&verification))
        }?;
        match verification.failures() {
            0 => Ok(()),
            failures => {
                Err(Error::failure(format!("{} failed", counted(failures as u64, "check"))))
            }
        }
    }
}

fn text(verification: &Verification) -> String {
    let mut sections = Vec::new();
    for checks in verification.checks.chunk_by(|a, b| a.model == b.model) {
        let header = ["result", "source", "quantity", "its value", "ours", "tolerance", "verdict"]
            .map(str::to_owned)
            .into();
        let rows: Vec<Vec<String>> =
            [header].into_iter().chain(checks.iter().map(check_row)).collect();
        sections.push(format!("{}\n{}", checks[0].model, layout::columns(&rows)));
    }
    sections.extend(verification.ladders.iter().map(ladder));
    let all = (verification.checks.len() + verification.ladders.len()) as u64;
    let misses = verification.checks.iter().filter(|check| check.verdict == Verdict::Miss).count();
    sections.extend((misses > 0).then(|| {
        format!("Results that the manual lists as not reproduced, marked `miss`: {misses}")
    }));
    sections.push(format!(
        "{}, of which {} failed",
        counted(all, "check"),
        verification.failures()
    ));
    sections.join("\n\n")
}

fn check_row(check: &Check) -> Vec<String> {
    let decimals = if check.tolerance > 0.0 {
        (1.0 - check.tolerance.log10().floor()).clamp(0.0, 9.0) as usize
    } else {
        0
    };
    let correction = match check.corrected {
        Some(value) if check.verdict == Verdict::Miss => format!(", as expected ({value})"),
        Some(value) => format!(", for {value}"),
        None => String::new(),
    };
    vec![
        check.result.unwrap_or_default().to_owned(),
        check.source.to_owned(),
        check.quantity.clone(),
        match check.published {
            None => "in words".to_owned(),
            // A mean of runs has more digits than mean anything.
            Some(value) if value.to_string().len() > 12 => format!("{value:.decimals$}"),
            Some(value) => value.to_string(),
        },
        if check.range.is_some() {
            rounded(check.ours)
        } else {
            format!("{:.decimals$}", check.ours)
        },
        check
            .range
            .map_or_else(|| rounded(check.tolerance), |range| range.map(rounded).join(" to ")),
        format!("{:?}{correction}", check.verdict).to_lowercase(),
    ]
}

fn ladder(climb: &Climb) -> String {
    let header = vec![climb.key.to_owned(), "runs".to_owned(), climb.measure.to_owned()];
    let rungs = climb.rungs.iter().map(|rung| {
        vec![
            rung.value.to_string(),
            rung.runs.to_string(),
            format!("{} ± {}", rounded(rung.error), rounded(rung.standard_error)),
        ]
    });
    let rows: Vec<Vec<String>> = [header].into_iter().chain(rungs).collect();
    let mut lines = vec![format!("ladder: {}\n{}", climb.scenario, layout::columns(&rows))];
    match climb.order.zip(climb.order_standard_error) {
        Some((order, error)) => lines.push(format!("fitted order: {order:.2} ± {error:.2}")),
        None if climb.rungs.len() > 1 => {
            lines.push("fitted order: none, as a rung has no error".to_owned())
        }
        None => {}
    }
    lines.push(format!("expected: {}", climb.expected));
    lines.push(climb.bias.as_ref().map_or_else(
        || "signed means: not tested, as the twin's own error has no bound".to_owned(),
        |bias| {
            format!(
                "worst signed mean: {} from time {} to {} are off by {}, of the twin's {}; {} is allowed",
                bias.population, bias.from, bias.to, rounded(bias.gap), rounded(bias.twin), rounded(bias.allowed)
            )
        },
    ));
    lines.push(format!("verdict: {:?}", climb.verdict).to_lowercase());
    lines.join("\n  ")
}
