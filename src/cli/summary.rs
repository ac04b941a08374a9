//! What `run` and `twin` say when they end.

use super::console;
use crate::{
    analysis::{ending::endings, moments::Moments},
    engine::model::Side,
    ensemble::Finished,
    error::{Error, Result},
    output::folder::SCENARIO,
    scenario::Scenario,
    text::{counted, rounded},
};
use std::path::Path;

const FAILURES_SHOWN: usize = 3;

pub fn print(scenario: &Scenario, finished: &Finished) -> Result<()> {
    let folder = &finished.folder;
    if finished.reused > 0 {
        console::tell(&format!("kept {} from an earlier command", counted(finished.reused, "run")));
    }
    let endings = endings(&folder.path, scenario)?;
    let spread = |moments: &Moments| -> String {
        match (moments.mean(), moments.sd()) {
            (Some(mean), Some(sd)) => format!("{} (s.d. {})", rounded(mean), rounded(sd)),
            (mean, _) => mean.map_or_else(|| "-".to_owned(), rounded),
        }
    };
    let runs = counted(endings[0].agents.count, "run");
    let mut rows = vec![vec![String::new(), "twin".to_owned(), format!("agents, {runs}")]];
    rows.extend(
        endings.iter().map(|e| vec![e.population.to_owned(), spread(&e.twin), spread(&e.agents)]),
    );
    let (run, shape) = (&scenario.first.settings.run, scenario.first.model.shape());
    let tables = folder.manifest.tables.iter().filter(|table| folder.path.join(table).is_dir());
    console::print(&format!(
        "{} after {} {}, at scale {}:\n{}\nTables in {}: {}",
        scenario.name,
        run.duration,
        shape.time_unit,
        run.scale,
        console::columns(&rows),
        folder.path.display(),
        tables.cloned().collect::<Vec<String>>().join(", "),
    ))
}

/// Names the runs that failed, and how to replay them.
pub fn failures(finished: &Finished) -> Result<()> {
    let (folder, failures) = (&finished.folder, &finished.failures);
    if failures.is_empty() {
        return Ok(());
    }
    for failure in failures.iter().take(FAILURES_SHOWN) {
        let (run, point, reason) = (failure.run, failure.point, &failure.reason);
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
    Err(Error::failure(format!("{count} failed, as manifest.json lists; {rows}")))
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
