//! What `run`, `twin`, `explain` and `report` say when they end.

use super::{console::Console, layout};
use crate::{
    analysis::verdict,
    engine::model::Side,
    ensemble::plan::Shard,
    error::{Error, Result},
    models,
    output::{
        failures::Tally,
        finished::Finished,
        folder::{Folder, REPORT, SCENARIO},
        staged::Staged,
    },
    report::{
        self,
        answer::{self, Answer},
    },
    scenario::{Scenario, sweep::Design},
    text::{counted, rounded, shell_quoted},
};
use serde_json::{Map, Value as Json};
use std::path::Path;

/// Compares the agents with their twin, publishes that with any other `files`, and says what it found.
pub fn conclude(
    console: &Console<'_>,
    folder: &mut Folder,
    scenario: &Scenario,
    with_report: bool,
    mut files: Vec<Staged>,
) -> Result<()> {
    let illustrate = models::entry(scenario.family)?.illustrate;
    let made = report::make(folder, scenario, illustrate, with_report)?;
    files.extend(made.files);
    let committed = folder.commit(files);
    warn(console, folder);
    committed?;
    let (manifest, runs) = (&folder.manifest, counted(folder.manifest.runs, "run"));
    let heading = format!("{}: {runs}, by the {} method", manifest.name, manifest.method);
    if made.answer.sentences.is_empty() {
        return findings(console, folder, heading, &made.findings, with_report);
    }
    let all = [&made.answer.sentences[..], &made.findings].concat();
    let text = format!("{heading}\n{}\n", show(&made.answer));
    // The details of one point would push the answer out of sight, and the report has them.
    let is_beside_the_point =
        !scenario.treatments.is_empty() || matches!(scenario.sweep.design, Design::Sobol(_));
    let verdict = [verdict::of_sweep(&made.compared, scenario.points())];
    findings(
        console,
        folder,
        text,
        if is_beside_the_point && scenario.points() > 1 { &verdict } else { &made.findings },
        with_report,
    )?;
    console.fact("findings", all);
    Ok(())
}

fn sentences(all: &[String]) -> Vec<String> {
    let wrap = |(index, one): (usize, &String)| -> String {
        if index == 0 { layout::wrap(one, "", "") } else { layout::wrap(one, "- ", "  ") }
    };
    all.iter().enumerate().map(wrap).collect()
}

pub fn show(answer: &Answer) -> String {
    const MOST_ROWS: usize = 30;
    let (mut lines, mut room) = (sentences(&answer.sentences), MOST_ROWS);
    for listing in &answer.listings {
        let rows = &listing.rows[..listing.rows.len().min(room)];
        if rows.len() > 1 {
            lines.push(format!("\n{}:\n{}", listing.title, layout::columns(rows)));
        }
        room -= rows.len();
        if rows.len() < listing.rows.len() {
            lines.push("  … and more, in the report and the tables".to_owned());
            break;
        }
    }
    lines.join("\n")
}

/// The main one comes first.
pub fn findings(
    console: &Console<'_>,
    folder: &Folder,
    heading: String,
    findings: &[String],
    with_report: bool,
) -> Result<()> {
    let mut lines = [vec![heading], sentences(findings)].concat();
    console.fact("findings", findings);
    record(console, folder)?;
    lines.push(format!("\n{}", tables(folder)));
    lines.extend(with_report.then(|| format!("Report: {}", folder.path.join(REPORT).display())));
    console.print(&lines.join("\n"))
}

/// For the JSON: what a finished folder holds, with the rows of its small tables.
fn record(console: &Console<'_>, folder: &Folder) -> Result<()> {
    const SMALL: [&str; 7] = [
        "outcomes",
        "contrasts",
        "sensitivity",
        "twin_sensitivity",
        "scales",
        "noise_budget",
        "estimates",
    ];
    const MOST_ROWS: i64 = 1000;
    if console.is_json {
        let finished = Finished::open(&folder.path)?;
        finished.facts().into_iter().for_each(|(name, value)| console.fact(&name, value));
        let rows = |name: &str| Some((name.to_owned(), finished.records(name, MOST_ROWS)?));
        console.fact("results", SMALL.into_iter().filter_map(rows).collect::<Map<String, Json>>());
    }
    Ok(())
}

pub fn reused(console: &Console<'_>, runs: u64) {
    if runs > 0 {
        console.tell(&format!("kept {} from an earlier command", counted(runs, "run")));
    }
}

pub fn shard(console: &Console<'_>, folder: &Folder, Shard { index, of }: Shard) -> Result<()> {
    console.fact("identity", folder.manifest.identity.as_str());
    console.fact("folder", folder.path.display().to_string());
    let folder = shell_word(&folder.path);
    console.print(&format!("Shard {index}/{of} is done. When all are: coccinella report {folder}"))
}

/// Says what has been noticed in the folder since the last time.
pub fn warn(console: &Console<'_>, folder: &mut Folder) {
    console.warn(&std::mem::take(&mut folder.notices));
}

/// Says what decides the twin in a Sobol sweep, and otherwise where the first twin ends.
pub fn twin(console: &Console<'_>, folder: &mut Folder, scenario: &Scenario) -> Result<()> {
    let (answer, files) = answer::of_twin(folder, scenario)?;
    if !files.is_empty() {
        folder.commit(files)?;
        warn(console, folder);
        record(console, folder)?;
        console.fact("findings", answer.sentences.clone());
        return console.print(&format!(
            "The twin of {}:\n{}\n\n{}",
            scenario.name,
            show(&answer),
            tables(folder)
        ));
    }
    record(console, folder)?;
    let shape = scenario.first.model.shape();
    let names: Vec<&str> = shape.populations.iter().map(|population| population.name).collect();
    let (mut totals, mut end) =
        (folder.cursor("twin_totals", &[&["time"], &names[..]].concat()), Vec::new());
    while let Some(row) = totals.next_if(|row| end.first().is_none_or(|&time| row[0] > time))? {
        end = row.to_vec();
    }
    if let Some((time, sizes)) = end.split_first() {
        let which =
            if shape.random_twin || scenario.points() > 1 { "The first twin" } else { "The twin" };
        let named = ["time"].iter().chain(&names).zip(&end);
        console.fact("end", named.map(|(&name, &size)| (name, size)).collect::<Json>());
        let rows: Vec<Vec<String>> = names
            .iter()
            .zip(sizes)
            .map(|(&name, &size)| vec![name.to_owned(), rounded(size)])
            .collect();
        console.print(&format!(
            "{which} of {}, after {time} {}:\n{}",
            scenario.name,
            shape.time_unit,
            layout::columns(&rows)
        ))?;
    }
    console.print(&tables(folder))
}

fn tables(folder: &Folder) -> String {
    let written = folder.manifest.tables.iter().filter(|table| folder.path.join(table).is_dir());
    format!(
        "Tables in {}: {}",
        folder.path.display(),
        written.cloned().collect::<Vec<String>>().join(", ")
    )
}

/// Names the runs that failed, and how to replay them. That is an error unless they are `allowed`.
pub fn failures(
    console: &Console<'_>,
    folder: &Folder,
    scenario: &Scenario,
    failures: &Tally,
    allowed: bool,
) -> Result<()> {
    let Some(count) = failures.describe() else { return Ok(()) };
    for failure in &failures.first {
        let (run, reason, values) =
            (failure.run, &failure.reason, scenario.describe(failure.point));
        let point =
            format!("{}{}{values}", failure.point, if values.is_empty() { "" } else { ": " });
        console.tell(&match failure.side {
            Side::Twin => format!("the twin of point {point} failed: {reason}"),
            Side::Agents => format!(
                "run {run} (point {point}) failed: {reason}\nreplay: coccinella run {} --only {run} --out {}",
                shell_word(&folder.path.join(SCENARIO)),
                shell_word(&folder.path.join(format!("replay-{run}"))),
            ),
        });
    }
    let rows = match folder.manifest.only {
        Some(_) => "the tables hold what came before the failure",
        None if failures.runs == 0 => "the tables leave those twins out",
        None => "the tables hold the others alone, so their statistics are biased",
    };
    let message =
        format!("{count} failed, as the completed folder's table `failures` lists; {rows}");
    if allowed {
        console.warn(&[message]);
        return Ok(());
    }
    Err(Error::failure(message))
}

/// A path that a POSIX shell reads as one word, and coccinella as no flag.
pub fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    shell_quoted(&text)
}
