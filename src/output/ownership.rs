//! Which files in a folder are one ensemble's, which are another's, and which are the user's.

use super::{
    folder::{BEST, REPORT, SCENARIO},
    manifest::{FILE, Manifest},
    part,
    receipt::{RECEIPTS, Receipt},
    staged, tables,
};
use crate::{
    engine::model::Side,
    error::{Error, Result},
    scenario::Scenario,
    text::counted,
};
use std::{
    collections::BTreeMap,
    fs,
    path::{Component, Path},
};

/// Where the user's versions of our files are kept.
const EDITED: &str = "edited";
const CHANGED: &str = "has changed since coccinella wrote it";
/// Holds the hashes of files that are being published, until the manifest has them.
pub const PUBLISHING: &str = ".coccinella/publishing";

/// The single files that an ensemble writes, besides its manifest.
fn files(manifest: &Manifest) -> impl Iterator<Item = &str> {
    let inputs = manifest.inputs.iter().map(|input| input.file.as_str());
    inputs.filter(|file| is_inside(file)).chain([SCENARIO]).chain(results(manifest).iter().copied())
}

/// Those among them that come of the work.
pub fn results(manifest: &Manifest) -> &'static [&'static str] {
    match manifest.command() {
        // A fit of an earlier release has one table, and no report.
        "fit" if manifest.tables.len() == 1 => &[BEST],
        "fit" => &[BEST, REPORT],
        _ => &[REPORT],
    }
}

/// The scenario and its inputs, each with its hash.
pub fn sources(manifest: &Manifest) -> impl Iterator<Item = (&str, &str)> {
    let inputs = manifest.inputs.iter().map(|input| (input.file.as_str(), input.sha256.as_str()));
    inputs.chain(manifest.scenario_sha256.as_deref().map(|hash| (SCENARIO, hash)))
}

/// A manifest may have been edited, so its paths are not trusted to stay in the folder.
pub fn is_inside(relative: &str) -> bool {
    !relative.is_empty()
        && Path::new(relative).components().all(|part| matches!(part, Component::Normal(_)))
}

/// Refuses to write over, or among, files that the folder's manifest does not own.
pub fn refuse_strangers(path: &Path, found: Option<&Manifest>, wanted: &Manifest) -> Result<()> {
    let ours = |name: &str| -> bool {
        found.is_some_and(|found| {
            files(found).any(|f| f == name) || found.tables.iter().any(|t| t == name)
        })
    };
    let taken = |name: &str| -> bool {
        let path = path.join(name);
        fs::read_dir(&path).map_or(path.exists(), |mut entries| entries.next().is_some())
    };
    let mut names = files(wanted).chain(wanted.tables.iter().map(String::as_str));
    match names.find(|name| taken(name) && !ours(name)) {
        Some(name) => Err(Error::input(format!(
            "{} is in the way, and coccinella did not write it",
            path.join(name).display()
        ))
        .mend("move it, or choose another folder with --out")),
        None => Ok(()),
    }
}

/// Refuses a folder whose tables have more parts than its ensemble, as every reader would count
/// them. Gives a warning for each other Parquet file there.
pub fn refuse_strays(path: &Path, manifest: &Manifest, scenario: &Scenario) -> Result<Vec<String>> {
    let (mut strays, mut notices) = (Vec::new(), Vec::new());
    let [of_twin, of_agents] = Side::BOTH.map(|side| tables::of_side(scenario, side));
    for table in &manifest.tables {
        let parts = match table.as_str() {
            table if manifest.is_fit && table == manifest.tables[0] => manifest.parts,
            table if of_agents.contains(&table) => manifest.parts,
            table if of_twin.contains(&table) => manifest.twin_parts,
            _ => 1,
        };
        for name in staged::names_in(&path.join(table)).filter(|name| name.ends_with(".parquet")) {
            let file = path.join(table).join(&name);
            match part::number(&name) {
                Some(part) => strays.extend((part >= parts).then_some(file)),
                None => notices.push(format!(
                    "{} is no part of this ensemble; coccinella leaves it out, but other readers will not",
                    file.display()
                )),
            }
        }
    }
    for table in staged::names_in(path)
        .filter(|name| !manifest.tables.contains(name) && !part::found(path, name).is_empty())
    {
        notices.push(format!("{} is no table of this ensemble", path.join(table).display()));
    }
    let Some(first) = strays.iter().min() else { return Ok(notices) };
    Err(Error::input(format!(
        "{} holds {} of another ensemble, such as {}",
        path.display(),
        counted(strays.len() as u64, "part"),
        first.display()
    ))
    .mend("move those out, or replace all the results with `run --force`"))
}

/// Moves each file that is about to be `replaced` out of the way, if it has changed since we wrote
/// it. Gives a warning for each.
pub fn set_edited_aside(
    path: &Path,
    manifest: &Manifest,
    replaced: impl Fn(&str) -> bool,
) -> Result<Vec<String>> {
    let results = manifest.sha256.iter().map(|(file, hash)| (file.as_str(), hash.as_str()));
    let mut notices = Vec::new();
    for (file, hash) in
        sources(manifest).chain(results).filter(|&(file, _)| is_inside(file) && replaced(file))
    {
        if staged::hash_file(&path.join(file)).is_ok_and(|found| found != hash) {
            notices.push(set_aside(path, file, CHANGED)?);
        }
    }
    Ok(notices)
}

/// The same for a file that we have no hash of, unless it holds what is `coming` in its place.
pub fn set_unknown_aside(
    path: &Path,
    manifest: &Manifest,
    file: &str,
    coming: Option<&str>,
) -> Result<Option<String>> {
    let found =
        staged::hash_file(&path.join(file)).ok().filter(|_| !manifest.sha256.contains_key(file));
    let publishing = fs::read_to_string(path.join(PUBLISHING)).unwrap_or_default();
    let unknown = found.filter(|hash| Some(hash.as_str()) != coming && !publishing.contains(hash));
    unknown.map(|_| set_aside(path, file, "may be yours, or hold changes of yours")).transpose()
}

fn set_aside(path: &Path, file: &str, reason: &str) -> Result<String> {
    let place = |number: u64| -> std::path::PathBuf {
        path.join(EDITED).join(number.to_string()).join(file)
    };
    let kept = place((1..).find(|&number| !place(number).exists()).unwrap_or(0));
    staged::rename(&path.join(file), &kept)?;
    Ok(format!("{} {reason}, so it is kept as {}", path.join(file).display(), kept.display()))
}

/// What a folder whose manifest is damaged is known to hold, if it is ours at all: the tables of
/// `wanted`, and those that its receipts name.
pub fn recover(
    path: &Path,
    wanted: &Manifest,
    notices: &mut Vec<String>,
) -> Result<Option<Manifest>> {
    let bytes =
        fs::read(path.join(FILE)).map_err(|cause| Error::io("read", &path.join(FILE), &cause))?;
    let is_blank = bytes.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
    if !(path.join(RECEIPTS).is_dir() || is_blank && path.join(SCENARIO).is_file()) {
        return Ok(None);
    }
    if !is_blank {
        notices.push(set_aside(path, FILE, CHANGED)?);
        // A kill must not leave the folder with no sign of whose it is.
        staged::write(path, FILE, b"")?;
    }
    let mut found = Manifest { sha256: BTreeMap::new(), ..wanted.clone() };
    for name in staged::names_in(&path.join(RECEIPTS)) {
        let bytes = fs::read(path.join(RECEIPTS).join(name)).unwrap_or_default();
        for file in serde_json::from_slice::<Receipt>(&bytes).unwrap_or_default().files.keys() {
            let table = file.split('/').next().unwrap_or_default().to_owned();
            found.tables.extend((!found.tables.contains(&table)).then_some(table));
        }
    }
    Ok(Some(found))
}

/// Removes what `found` says that we wrote, and nothing else.
pub fn clear(path: &Path, found: &Manifest) -> Result<()> {
    found.write_unfinished(path)?;
    staged::remove_all_in(&path.join(RECEIPTS))?;
    for table in found.tables.iter().filter(|table| is_inside(table)) {
        for part in part::found(path, table) {
            staged::remove(&path.join(part::path(table, part)))?;
        }
    }
    // The old manifest stays until the new one replaces it, so a kill leaves nothing unowned.
    for file in files(found) {
        staged::remove(&path.join(file))?;
    }
    for folder in found.tables.iter().map(String::as_str).chain(["inputs"]).filter(|f| is_inside(f))
    {
        // This fails, as it should, on a folder that holds something of the user's.
        let _ = fs::remove_dir(path.join(folder));
    }
    Ok(())
}
