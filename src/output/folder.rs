//! Takes a folder for one ensemble, without harming anything else in it.

use super::{
    manifest::Manifest,
    part,
    read::Cursor,
    receipt::RECEIPTS,
    staged::{self, STAGING, WORK},
};
use crate::{
    error::{Error, Result},
    scenario::Scenario,
};
use std::{
    fs::{self, File, TryLockError},
    path::{Component, Path, PathBuf},
};

pub const SCENARIO: &str = "scenario.toml";
pub const REPORT: &str = "report.html";

pub const BEST: &str = "best.toml";

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Alone,
    /// Alone, and removing any earlier results.
    Replace,
    /// With other shards of the same ensemble.
    Shared,
}

pub struct Folder {
    pub path: PathBuf,
    pub manifest: Manifest,
    /// Held until the command ends. The system frees it even after `kill -9`.
    _lock: File,
}

impl Folder {
    /// A folder that has been written before, and its scenario.
    pub fn open(path: &Path) -> Result<(Self, Scenario)> {
        let manifest =
            Manifest::read(path)?.filter(|manifest| !manifest.is_fit).ok_or_else(|| {
                Error::input(format!("{} holds no results of a run", path.display()))
                    .mend("name a folder that `run` wrote")
            })?;
        fs::create_dir_all(path.join(STAGING))
            .map_err(|cause| Error::io("write to", path, &cause))?;
        let lock = lock(path, Access::Alone)?;
        remove_files(&path.join(STAGING), |_| true)?;
        let intact = |(file, hash): (&str, &str)| -> bool {
            staged::hash_file(&path.join(file)).is_ok_and(|found| found == hash)
        };
        let inputs =
            manifest.inputs.iter().map(|input| (input.file.as_str(), input.sha256.as_str()));
        if let Some((file, _)) = inputs
            .chain(manifest.scenario_sha256.as_deref().map(|hash| (SCENARIO, hash)))
            .find(|&file| !intact(file))
        {
            return Err(Error::input(format!(
                "{} is missing, or has changed since the run",
                path.join(file).display()
            ))
            .mend("repeat the `run` command, which restores it"));
        }
        let scenario = Scenario::load(&path.join(SCENARIO), &[])?;
        Ok((Self { path: path.to_owned(), manifest, _lock: lock }, scenario))
    }

    /// Columns of a table. It has no rows unless it is this ensemble's, and whole.
    pub fn cursor(&self, table: &str, columns: &[&str]) -> Cursor {
        let is_whole = self.manifest.twin_complete || !table.starts_with("twin_");
        if is_whole && self.manifest.tables.iter().any(|ours| ours == table) {
            Cursor::new(&self.path, table, columns)
        } else {
            Cursor::empty(columns)
        }
    }

    pub fn claim(
        path: &Path,
        scenario: &Scenario,
        manifest: Manifest,
        access: Access,
    ) -> Result<Self> {
        let staging = path.join(STAGING);
        fs::create_dir_all(&staging).map_err(|cause| Error::io("create", path, &cause))?;
        let (lock, force) = (lock(path, access)?, access == Access::Replace);
        // Shards that start together set the folder up one at a time.
        let turn = lock_file(path, "turn")?;
        let _ = turn.lock();
        let manifest = match Manifest::read(path)? {
            Some(found) if found.identity == manifest.identity && !force => found,
            Some(found) if !force => return Err(occupied(path, &found, &manifest)),
            found => {
                refuse_strangers(path, found.as_ref(), &manifest)?;
                if let Some(found) = found {
                    clear(path, &found)?;
                }
                manifest
            }
        };
        if access != Access::Shared {
            remove_files(&staging, |_| true)?;
        }
        // The manifest goes first: it is what marks the other files as ours.
        manifest.write(path)?;
        staged::write(path, SCENARIO, scenario.to_toml().as_bytes())?;
        for input in &scenario.inputs {
            staged::write(path, &input.copy, &input.file.bytes)?;
        }
        Ok(Self { path: path.to_owned(), manifest, _lock: lock })
    }
}

fn lock_file(folder: &Path, name: &str) -> Result<File> {
    let file =
        File::options().read(true).append(true).create(true).open(folder.join(WORK).join(name));
    file.map_err(|cause| Error::io("write to", folder, &cause))
}

fn lock(folder: &Path, access: Access) -> Result<File> {
    let file = lock_file(folder, "lock")?;
    match if access == Access::Shared { file.try_lock_shared() } else { file.try_lock() } {
        Err(TryLockError::WouldBlock) => {
            Err(Error::failure(format!("another coccinella is writing to {}", folder.display()))
                .mend("wait for it to end, or choose another folder with --out"))
        }
        // Some cluster file systems have no locks. Parts are still whole, and equal if repeated.
        _ => Ok(file),
    }
}

fn occupied(path: &Path, found: &Manifest, wanted: &Manifest) -> Error {
    let what = if found.stream_version != wanted.stream_version {
        "results from a release with other random streams"
    } else if found.only != wanted.only {
        "another selection of runs"
    } else {
        "the results of another scenario, or of this one with other values"
    };
    Error::input(format!("{} holds {what}", path.display()))
        .mend("choose another folder with --out, or replace them with --force")
}

/// The single files that an ensemble writes, besides its manifest.
fn files(manifest: &Manifest) -> impl Iterator<Item = &str> {
    let inputs = manifest.inputs.iter().map(|input| input.file.as_str());
    inputs
        .filter(|file| is_inside(file))
        .chain([SCENARIO, if manifest.is_fit { BEST } else { REPORT }])
}

/// A manifest may have been edited, so its paths are not trusted to stay in the folder.
fn is_inside(relative: &str) -> bool {
    Path::new(relative).components().all(|part| matches!(part, Component::Normal(_)))
}

/// Refuses to write over, or among, files that the folder's manifest does not own.
fn refuse_strangers(path: &Path, found: Option<&Manifest>, wanted: &Manifest) -> Result<()> {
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

/// Removes what `found` says that we wrote, and nothing else.
fn clear(path: &Path, found: &Manifest) -> Result<()> {
    Manifest { complete: false, twin_complete: false, ..found.clone() }.write(path)?;
    remove_files(&path.join(RECEIPTS), |_| true)?;
    for table in found.tables.iter().filter(|table| is_inside(table)) {
        remove_files(&path.join(table), part::is_part)?;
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

fn remove_files(folder: &Path, chosen: impl Fn(&str) -> bool) -> Result<()> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries
        .filter(|entry| chosen(&entry.file_name().to_string_lossy()))
        .try_for_each(|entry| staged::remove(&entry.path()))
}
