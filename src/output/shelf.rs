//! Where the parts of a smaller ensemble wait, until their runs are copied into a larger one.
//!
//! More replicates change how runs are cut into parts, and in a sweep their numbers too. A shelf is
//! laid out like an output folder, with receipts and a manifest.

use super::{
    manifest::{FILE, Found, Manifest},
    ownership::is_inside,
    part,
    receipt::{self, RECEIPTS, Receipt},
    staged::{self, Staged},
};
use crate::{
    engine::model::Side,
    error::{Error, Result},
};
use std::{
    fs, io,
    path::{Path, PathBuf},
};

const SHELVES: &str = ".coccinella/earlier";

pub struct Shelf {
    pub path: PathBuf,
    pub manifest: Manifest,
}

/// Moves the sound parts of `found` to its shelf. Gives a warning for each file that has changed.
pub fn put_away(folder: &Path, found: &Manifest) -> Result<Vec<String>> {
    let (shelf, mut notices) = (format!("{SHELVES}/{}", found.runs), Vec::new());
    let json = serde_json::to_vec(found).map_err(|cause| Error::failure(cause.to_string()))?;
    Staged::holding(folder, &format!("{shelf}/{FILE}"), &json)?.publish()?;
    if found.complete && !folder.join(RECEIPTS).exists() {
        notices
            .push(format!("{} has no receipts, so all its parts are replaced", folder.display()));
    }
    found.write_unfinished(folder)?;
    for side in Side::BOTH {
        for part in 0..found.part_count(side) {
            let Some(receipt) = Receipt::read(folder, side, part) else { continue };
            let changed =
                receipt.changed(folder).map(|file| folder.join(file)).filter(|file| file.exists());
            notices.extend(changed.map(|file| {
                format!("{} has changed since it was written, so it is replaced", file.display())
            }));
            let tables = found
                .tables
                .iter()
                .filter(|table| is_inside(table))
                .map(|table| part::path(table, part));
            let files = tables.filter(|file| receipt.files.contains_key(file));
            // The receipt goes last, so that a kill leaves it to say what is yet to be moved.
            for file in
                files.chain([receipt::path(side, part)]).filter(|file| folder.join(file).exists())
            {
                staged::rename(&folder.join(&file), &folder.join(&shelf).join(&file))?;
            }
        }
    }
    Ok(notices)
}

/// Those in a folder, the fullest first. There are several if a command was interrupted.
pub fn all(folder: &Path) -> Vec<Shelf> {
    let shelf = |name: String| -> Option<Shelf> {
        let path = folder.join(SHELVES).join(name);
        let Ok(Found::Sound(manifest)) = Manifest::read(&path) else { return None };
        Some(Shelf { path, manifest: *manifest })
    };
    let mut shelves: Vec<Shelf> =
        staged::names_in(&folder.join(SHELVES)).filter_map(shelf).collect();
    shelves.sort_by_key(|shelf| std::cmp::Reverse(shelf.manifest.runs));
    shelves
}

/// Whether `found` is a growth that did not finish, from an ensemble of no more than so many `runs`.
pub fn can_go_back(folder: &Path, found: &Manifest, runs: u64) -> bool {
    let shelves = all(folder);
    let has_ended = found.complete
        || (0..found.parts).all(|part| folder.join(receipt::path(Side::Agents, part)).exists());
    let mut larger = shelves.iter().filter(|shelf| shelf.manifest.runs > runs);
    !has_ended
        && shelves.iter().any(|shelf| shelf.manifest.runs <= runs)
        && !larger.any(|shelf| shelf.manifest.complete)
}

/// Removes the shelves, unless they hold runs of a side that the folder has yet to complete.
pub fn clear_if_copied(folder: &Path, manifest: &Manifest) -> Result<()> {
    let is_needed = |shelf: &Shelf| -> bool {
        let waiting = |side: Side, table: &str| -> bool {
            !manifest.is_complete(side) && shelf.path.join(table).exists()
        };
        waiting(Side::Agents, "totals") || waiting(Side::Twin, "twin_totals")
    };
    if all(folder).iter().any(is_needed) { Ok(()) } else { clear(folder) }
}

pub fn clear(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder.join(SHELVES)) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", &folder.join(SHELVES), &cause))
        }
        _ => Ok(()),
    }
}
