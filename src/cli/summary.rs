//! What `run`, `twin` and `report` say when they end.

use super::console;
use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::{
        folder::{Folder, REPORT, SCENARIO},
        read::Cursor,
        receipt::Failure,
    },
    report,
    scenario::Scenario,
    text::{counted, rounded},
};
use std::path::Path;

const FAILURES_SHOWN: usize = 3;

/// Compares the agents with their twin, and says what it found.
pub fn conclude(folder: &Folder, scenario: &Scenario, with_report: bool) -> Result<()> {
    let (manifest, (findings, files)) =
        (&folder.manifest, report::make(folder, scenario, with_report)?);
    files.into_iter().try_for_each(|file| file.publish().map(drop))?;
    let mut lines = vec![
        format!(
            "{}: {}, by the {} method",
            manifest.name,
            counted(manifest.runs, "run"),
            manifest.method
        ),
        console::wrap(&findings[0], "", ""),
    ];
    lines.extend(findings[1..].iter().map(|finding| console::wrap(finding, "- ", "  ")));
    lines.push(format!("\n{}", tables(folder)));
    lines.extend(with_report.then(|| format!("Report: {}", folder.path.join(REPORT).display())));
    console::print(&lines.join("\n"))
}

/// Says where the first twin ends.
pub fn twin(folder: &Folder, scenario: &Scenario) -> Result<()> {
    let shape = scenario.first.model.shape();
    let names: Vec<&str> = shape.populations.iter().map(|population| population.name).collect();
    let (mut totals, mut end) =
        (Cursor::new(&folder.path, "twin_totals", &[&["time"], &names[..]].concat()), Vec::new());
    while let Some(row) = totals.next_if(|row| end.first().is_none_or(|&time| row[0] > time))? {
        end = row.to_vec();
    }
    if let Some((time, sizes)) = end.split_first() {
        let which =
            if shape.random_twin || scenario.points() > 1 { "The first twin" } else { "The twin" };
        let rows: Vec<Vec<String>> = names
            .iter()
            .zip(sizes)
            .map(|(&name, &size)| vec![name.to_owned(), rounded(size)])
            .collect();
        console::print(&format!(
            "{which} of {}, after {time} {}:\n{}",
            scenario.name,
            shape.time_unit,
            console::columns(&rows)
        ))?;
    }
    console::print(&tables(folder))
}

fn tables(folder: &Folder) -> String {
    let written = folder.manifest.tables.iter().filter(|table| folder.path.join(table).is_dir());
    format!(
        "Tables in {}: {}",
        folder.path.display(),
        written.cloned().collect::<Vec<String>>().join(", ")
    )
}

/// Names the runs that failed, and how to replay them.
pub fn failures(folder: &Folder, scenario: &Scenario, failures: &[Failure]) -> Result<()> {
    if failures.is_empty() {
        return Ok(());
    }
    for failure in failures.iter().take(FAILURES_SHOWN) {
        let (run, reason, values) =
            (failure.run, &failure.reason, scenario.sweep.describe(failure.point));
        let point =
            format!("{}{}{values}", failure.point, if values.is_empty() { "" } else { ": " });
        console::tell(&match failure.side {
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
        None => "the tables hold the others alone, so their statistics are biased",
    };
    let count = counted(failures.len() as u64, "run");
    Err(Error::failure(format!("{count} failed, as the completed manifest.json lists; {rows}")))
}

/// A path that a POSIX shell reads as one word, and coccinella as no flag.
pub fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        text
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
