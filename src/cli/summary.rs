//! What `run`, `twin`, `explain` and `report` say when they end.

use super::{console::Console, layout, screen};
use crate::{
    analysis::verdict,
    engine::model::Side,
    ensemble::plan::Shard,
    error::{Error, Result},
    models,
    output::{
        failures::Tally,
        finished::Finished,
        folder::{BEST, Folder, REPORT, SCENARIO},
        staged::Staged,
    },
    report::{
        self,
        answer::{self, Answer, Listing},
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
    let runs = counted(folder.manifest.runs, "run");
    let played = report::methods::in_short(folder, scenario);
    let heading = format!("{}: {runs}, {played}", folder.manifest.name);
    let findings = [made.answer.findings(), made.against_twin.findings()].concat();
    let mut answer = made.answer;
    if answer.sentences.is_empty() {
        answer = made.against_twin;
    } else if scenario.points() > 1
        && (!scenario.treatments.is_empty() || matches!(scenario.sweep.design, Design::Sobol(_)))
    {
        // The details of one point would be beside the question, and the report has them.
        let verdict = verdict::of_sweep(&made.compared, scenario.points());
        answer.sentences.extend((!verdict.is_empty()).then_some(verdict));
    } else {
        answer.sentences.extend(made.against_twin.sentences);
    }
    show(console, folder, &heading, &answer, with_report)?;
    console.fact("findings", findings);
    Ok(())
}

/// Prints an answer, and where the results are.
pub fn show(
    console: &Console<'_>,
    folder: &Folder,
    heading: &str,
    answer: &Answer,
    with_report: bool,
) -> Result<()> {
    console.fact("findings", answer.findings());
    record(console, folder)?;
    let mut footer = vec![tables(folder)];
    footer.extend(with_report.then(|| format!("Report: {}", folder.path.join(REPORT).display())));
    let has_best = folder.manifest.is_fit && !folder.manifest.is_inference;
    footer.extend(has_best.then(|| format!("Scenario: {}", folder.path.join(BEST).display())));
    let more = if with_report {
        "and more, in the report."
    } else {
        "and more, in the tables and with --json."
    };
    console.print(&screen::fit(heading, answer, more, &footer))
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

/// Says how many runs, or other pieces of work, did not need doing again.
pub fn reused(console: &Console<'_>, count: u64, noun: &str) {
    if count > 0 {
        console.tell(&format!("kept {} from an earlier command", counted(count, noun)));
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
        return show(console, folder, &format!("The twin of {}:", scenario.name), &answer, false);
    }
    record(console, folder)?;
    let shape = scenario.first.model.shape();
    let names = shape.names();
    let (mut totals, mut end) =
        (folder.cursor("twin_totals", &[&["time"], &names[..]].concat()), Vec::new());
    while let Some(row) = totals.next_if(|row| end.first().is_none_or(|&time| row[0] > time))? {
        end = row.to_vec();
    }
    let mut answer = Answer::default();
    if let Some((time, sizes)) = end.split_first() {
        let which =
            if shape.random_twin || scenario.points() > 1 { "The first twin" } else { "The twin" };
        let named = ["time"].iter().chain(&names).zip(&end);
        console.fact("end", named.map(|(&name, &size)| (name, size)).collect::<Json>());
        let title = format!("{which} of {}, after {time} {}", scenario.name, shape.time_unit);
        let mut listing = Listing::new(title, &["population", "total"]);
        listing.rows.extend(
            names.iter().zip(sizes).map(|(&name, &size)| vec![name.to_owned(), rounded(size)]),
        );
        answer.listings.push(listing);
    }
    console.print(&screen::fit("", &answer, "and more, in the tables.", &[tables(folder)]))
}

fn tables(folder: &Folder) -> String {
    let written = folder.manifest.tables.iter().filter(|table| folder.path.join(table).is_dir());
    let names = written.cloned().collect::<Vec<String>>().join(", ");
    layout::wrap(&names, &format!("Tables in {}: ", folder.path.display()), "  ")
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
