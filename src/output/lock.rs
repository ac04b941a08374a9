//! Keeps two commands from working in one folder at once.

use super::staged::{STAGING, WORK};
use crate::error::{Error, Result};
use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
};

/// Held until the command ends. The system frees it even after `kill -9`.
pub struct Lock {
    file: File,
    folder: PathBuf,
    /// Whether to take the work folder away again.
    is_visit: bool,
}

impl Lock {
    pub fn take(folder: &Path, shared: bool) -> Result<Self> {
        let lock = Self { file: open(folder, "lock")?, folder: folder.to_owned(), is_visit: false };
        lock.hold(shared).map(|()| lock)
    }

    /// For a command that leaves a folder with no work folder as it found it.
    pub fn visit(folder: &Path) -> Result<Self> {
        let is_visit = !folder.join(WORK).exists();
        let mut lock = Self::take(folder, false)?;
        lock.is_visit = is_visit;
        Ok(lock)
    }

    /// Changes between holding it alone and sharing it with other shards.
    pub fn hold(&self, shared: bool) -> Result<()> {
        let _ = self.file.unlock();
        match if shared { self.file.try_lock_shared() } else { self.file.try_lock() } {
            Err(TryLockError::WouldBlock) => Err(Error::failure(format!(
                "another coccinella is writing to {}",
                self.folder.display()
            ))
            .mend("wait for it to end, or choose another folder with --out")),
            // Some cluster file systems have no locks. Parts are still whole, and equal if repeated.
            _ => Ok(()),
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_visit {
            let _ = fs::remove_dir_all(self.folder.join(WORK));
        }
    }
}

/// Shards that start together set the folder up one at a time. A turn lasts until it is dropped.
pub fn wait_for_turn(folder: &Path) -> Result<File> {
    open(folder, "turn").inspect(|turn| drop(turn.lock()))
}

fn open(folder: &Path, name: &str) -> Result<File> {
    fs::create_dir_all(folder.join(STAGING))
        .and_then(|()| {
            File::options().read(true).append(true).create(true).open(folder.join(WORK).join(name))
        })
        .map_err(|cause| Error::io("write to", folder, &cause))
}
