//! Checks that a folder has every part of its ensemble and no other, and names what it lacks.

use super::plan::{Plan, Shard};
use crate::{
    engine::{model::Side, random::STREAM_VERSION},
    error::{Error, Result},
    output::{
        failures,
        folder::Folder,
        ownership, part, read,
        receipt::{RECEIPTS, Receipt},
        staged::{self, STAGING, Staged, hash_bytes},
        tables::{self, DERIVED},
    },
    scenario::Scenario,
    text::counted,
};
use rayon::prelude::*;
use std::{collections::BTreeSet, fs, path::Path};

/// Holds the number of shards, while they are at work.
const SHARDS: &str = ".coccinella/shards";
const REPEAT: &str = "repeat the `run` command, which keeps the sound parts";

pub fn note_shards(folder: &Path, shard: Option<Shard>) -> Result<()> {
    match shard {
        Some(shard) => staged::write(folder, SHARDS, shard.of.to_string().as_bytes()),
        None => staged::remove(&folder.join(SHARDS)),
    }
}

/// Removes what shards and interrupted commands left behind, once the folder is complete.
pub fn tidy(folder: &Folder) -> Result<()> {
    note_shards(&folder.path, None)?;
    staged::remove_all_in(&folder.path.join(STAGING))
}

/// What was found of one part.
struct Inspected {
    /// Of its file in each table, if all are there.
    hashes: Option<Vec<String>>,
    has_receipt: bool,
}

/// A part that has `just_run` is not read again.
fn inspect(
    folder: &Folder,
    tables: &[&str],
    (side, part): (Side, u64),
    just_run: bool,
) -> Inspected {
    let receipt =
        Receipt::read(&folder.path, side, part).filter(|r| r.identity == folder.manifest.identity);
    let files = tables.iter().map(|table| part::path(table, part));
    let vouched: Option<Vec<String>> = receipt
        .and_then(|receipt| files.clone().map(|file| receipt.files.get(&file).cloned()).collect());
    let hashes = match &vouched {
        Some(hashes) if just_run => Some(hashes.clone()),
        _ => files.map(|file| staged::hash_file(&folder.path.join(file)).ok()).collect(),
    };
    Inspected { has_receipt: vouched.is_some() && vouched == hashes, hashes }
}

/// Notes in the manifest whether one side is whole. Gives the parts that it lacks, or none if the
/// side has not been started.
fn audit(folder: &mut Folder, scenario: &Scenario, side: Side, just_run: bool) -> Option<Vec<u64>> {
    let mut tables = tables::of_side(scenario, side);
    tables.retain(|table| folder.manifest.tables.iter().any(|listed| listed == table));
    let was_complete = folder.manifest.is_complete(side);
    if !was_complete && tables.iter().all(|table| part::found(&folder.path, table).is_empty()) {
        return None;
    }
    let parts = (0..folder.manifest.part_count(side)).into_par_iter();
    let found: Vec<Inspected> =
        parts.map(|part| inspect(folder, &tables, (side, part), just_run)).collect();
    let digest = |table: usize| -> Option<String> {
        let hashes = found.iter().map(|part| Some(part.hashes.as_ref()?[table].as_str()));
        Some(hash_bytes(hashes.collect::<Option<String>>()?.as_bytes()))
    };
    let digests: Option<Vec<String>> = (0..tables.len()).map(digest).collect();
    let recorded: Option<Vec<String>> =
        tables.iter().map(|&table| folder.manifest.sha256.get(table).cloned()).collect();
    let mut missing: Vec<u64> =
        (0..).zip(&found).filter(|(_, part)| !part.has_receipt).map(|(part, _)| part).collect();
    if missing.is_empty() {
        folder.receipted.push(side);
    } else if was_complete && digests.is_some() && digests == recorded {
        missing.clear();
    } else if !folder.path.join(RECEIPTS).exists() && found.iter().any(|part| part.hashes.is_none())
    {
        missing.retain(|&part| found[part as usize].hashes.is_none());
    } else if !folder.path.join(RECEIPTS).exists() && was_complete && recorded.is_none() {
        // A copy of an older folder has nothing to be checked against, and gets no hashes now.
        folder.notices.push(format!(
            "{} has no receipts or hashes, so the parts of its {} could only be counted",
            folder.path.display(),
            side.name()
        ));
        return Some(Vec::new());
    }
    folder.manifest.set_complete(side, missing.is_empty());
    if let Some(digests) = digests.filter(|_| missing.is_empty()) {
        folder.manifest.sha256.extend(tables.iter().map(|&table| table.to_owned()).zip(digests));
    }
    Some(missing)
}

/// For a command that has just played some `sides`. The other is used only if it is whole. Gives
/// the table of failures, ready to publish.
pub fn after_running(folder: &mut Folder, scenario: &Scenario, sides: &[Side]) -> Result<Staged> {
    let mut notices = ownership::refuse_strays(&folder.path, &folder.manifest, scenario)?;
    for side in Side::BOTH {
        let missing = audit(folder, scenario, side, sides.contains(&side)).unwrap_or_default();
        if !missing.is_empty() {
            notices.push(format!(
                "{} lacks {} of the {}, which is therefore not compared; `run` with no flags completes it",
                folder.path.display(),
                counted(missing.len() as u64, "part"),
                if side == Side::Twin { "twin" } else { "ensemble" },
            ));
        }
    }
    folder.notices.extend(notices);
    tabulate_failures(folder, scenario)
}

/// For a folder that other commands wrote: fails unless every part is there and intact. A twin that
/// was never asked for is not missed. Gives the table of failures, ready to publish.
pub fn require_whole(folder: &mut Folder, scenario: &Scenario) -> Result<Staged> {
    let manifest = &mut folder.manifest;
    if manifest.parts == 0 {
        [manifest.parts, manifest.twin_parts] = Plan::new(scenario, manifest.only)?.part_counts();
    }
    let unlisted: Vec<String> = DERIVED
        .map(str::to_owned)
        .into_iter()
        .filter(|table| !manifest.tables.contains(table))
        .collect();
    folder.adopted = unlisted.iter().map(|table| part::path(table, 0)).collect();
    manifest.tables.extend(unlisted);
    let notices = ownership::refuse_strays(&folder.path, &folder.manifest, scenario)?;
    folder.notices.extend(notices);
    let mut missing = audit(folder, scenario, Side::Twin, false).unwrap_or_default();
    missing.extend(
        audit(folder, scenario, Side::Agents, false)
            .unwrap_or_else(|| (0..folder.manifest.parts).collect()),
    );
    if !missing.is_empty() {
        return Err(lacking(
            folder,
            &format!(
                "{} {} missing or damaged",
                counted(missing.len() as u64, "part"),
                if missing.len() == 1 { "is" } else { "are" }
            ),
            &missing,
        ));
    }
    for table in tables::fixed(scenario) {
        let file = part::path(table.spec.name, 0);
        let hash = read::open(&folder.path.join(&file))
            .ok()
            .and_then(|_| staged::hash_file(&folder.path.join(&file)).ok());
        match hash
            .filter(|hash| folder.manifest.sha256.get(&file).is_none_or(|known| known == hash))
        {
            Some(hash) => folder.manifest.sha256.insert(file, hash),
            None => {
                return Err(lacking(
                    folder,
                    &format!("`{}` is missing or damaged", table.spec.name),
                    &[0],
                ));
            }
        };
    }
    tabulate_failures(folder, scenario)
}

fn tabulate_failures(folder: &mut Folder, scenario: &Scenario) -> Result<Staged> {
    let plan = Plan::new(scenario, folder.manifest.only)?;
    let (tally, table) =
        failures::tabulate(&folder.path, &|visit| folder.for_each_failure(visit), |failure| {
            plan.id(failure.side, failure.run).replicate
        })?;
    folder.failures = tally;
    Ok(table)
}

/// Names the shards that the `parts` fall to, if shards have been at work.
fn lacking(folder: &Folder, what: &str, parts: &[u64]) -> Error {
    let path = &folder.path;
    let what = format!("{} is not complete: {what}", path.display());
    if folder.manifest.stream_version != STREAM_VERSION {
        return Error::failure(what).mend("this release has other random streams, so run its scenario.toml with --out for a new folder");
    }
    let noted =
        fs::read_to_string(path.join(SHARDS)).ok().and_then(|text| text.parse::<u64>().ok());
    let Some(of) = noted.filter(|&of| of > 0) else { return Error::failure(what).mend(REPEAT) };
    let shards: BTreeSet<u64> = parts.iter().map(|part| part % of).collect();
    let shards: Vec<String> = shards.iter().map(u64::to_string).collect();
    Error::failure(format!("{what}, from shards {} of {of}", shards.join(","))).mend(format!(
        "repeat `run` with --shard I/{of} for each of those, or once without --shard"
    ))
}
