//! Checks that a folder has every part, and names what it lacks.

use super::plan::{Plan, Shard};
use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::{
        folder::Folder,
        receipt::{Failure, Receipt},
        staged,
        tables::DERIVED,
    },
    scenario::Scenario,
};
use rayon::prelude::*;
use std::{collections::BTreeSet, fs, path::Path};

/// Holds the number of shards, while they are at work.
const SHARDS: &str = ".coccinella/shards";

pub fn note_shards(folder: &Path, shard: Option<Shard>) -> Result<()> {
    match shard {
        Some(shard) => staged::write(folder, SHARDS, shard.of.to_string().as_bytes()),
        None => staged::remove(&folder.join(SHARDS)),
    }
}

/// Marks the folder complete if every part is there and intact. A twin that was never asked for is
/// not missed.
pub fn complete(folder: &mut Folder, scenario: &Scenario) -> Result<()> {
    let (path, manifest, mut missing) = (&folder.path, &mut folder.manifest, Vec::new());
    if manifest.parts == 0 {
        [manifest.parts, manifest.twin_parts] = Plan::new(scenario, manifest.only)?.part_counts();
        manifest.tables.extend(DERIVED.map(str::to_owned));
    }
    for (side, parts) in [(Side::Twin, manifest.twin_parts), (Side::Agents, manifest.parts)] {
        let verified = |part: u64| -> Option<Vec<Failure>> {
            Some(Receipt::verified(path, &manifest.identity, side, part)?.failures)
        };
        let found: Vec<Option<Vec<Failure>>> = (0..parts).into_par_iter().map(verified).collect();
        let absent: Vec<u64> = (0..)
            .zip(&found)
            .filter(|(_, failures)| failures.is_none())
            .map(|(part, _)| part)
            .collect();
        if absent.is_empty() {
            manifest.finish(side, &found.into_iter().flatten().flatten().collect::<Vec<Failure>>());
        } else if side == Side::Agents
            || manifest.twin_complete
            || path.join("twin_totals").exists()
        {
            *(if side == Side::Twin {
                &mut manifest.twin_complete
            } else {
                &mut manifest.complete
            }) = false;
            missing.extend(absent);
        }
    }
    manifest.write(path)?;
    if missing.is_empty() {
        return note_shards(path, None);
    }
    let what = format!(
        "{} is not complete: {} parts are missing or damaged",
        path.display(),
        missing.len()
    );
    let Some(of) = fs::read_to_string(path.join(SHARDS))
        .ok()
        .and_then(|text| text.parse::<u64>().ok())
        .filter(|&of| of > 0)
    else {
        return Err(Error::failure(what).mend("repeat the `run` command, which keeps the others"));
    };
    let shards: Vec<String> = missing
        .iter()
        .map(|part| part % of)
        .collect::<BTreeSet<u64>>()
        .iter()
        .map(u64::to_string)
        .collect();
    Err(Error::failure(format!("{what}, from shards {} of {of}", shards.join(","))).mend(format!(
        "repeat `run` with --shard I/{of} for each of those, or once without --shard"
    )))
}
