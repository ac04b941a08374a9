//! Files that appear whole or not at all.

use crate::engine::stop;
use crate::error::{Error, Result};
use sha2::{Digest, Sha256};
use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering},
};

/// Our own files within an output folder. It is hidden, so readers of tables never meet it.
pub const WORK: &str = ".coccinella";
pub const STAGING: &str = ".coccinella/staging";

/// A file being written out of sight. It is removed if dropped before it is published.
pub struct Staged {
    file: File,
    hash: Sha256,
    hidden: Option<PathBuf>,
    /// The first write that failed. Parquet's writer would hide its cause.
    fault: Option<Error>,
    is_synced: bool,
    /// Its place in the folder.
    pub relative: String,
    pub destination: PathBuf,
}

impl Staged {
    pub fn create(folder: &Path, relative: &str) -> Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let destination = folder.join(relative);
        loop {
            let name =
                format!("{}-{}.tmp", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
            let hidden = folder.join(STAGING).join(name);
            match File::create_new(&hidden) {
                Ok(file) => {
                    return Ok(Self {
                        file,
                        hash: Sha256::new(),
                        hidden: Some(hidden),
                        fault: None,
                        is_synced: false,
                        relative: relative.to_owned(),
                        destination,
                    });
                }
                // Processes on two nodes of a cluster can share a number.
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(Error::io("write", &destination, &cause)),
            }
        }
    }

    /// A whole file, ready to publish.
    pub fn holding(folder: &Path, relative: &str, bytes: &[u8]) -> Result<Self> {
        let mut staged = Self::create(folder, relative)?;
        staged.append(bytes);
        staged.sync()
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        if self.fault.is_none() {
            self.hash.update(bytes);
            let written = self.file.write_all(bytes);
            self.fault = written.err().map(|cause| Error::io("write", &self.destination, &cause));
        }
    }

    /// Fails if any write has.
    pub fn check(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    /// Waits until the disk has it all. A network disk may report a full quota only now.
    pub fn sync(mut self) -> Result<Self> {
        self.check()?;
        if !std::mem::replace(&mut self.is_synced, true) {
            sync(&self.file, &self.destination)?;
        }
        Ok(self)
    }

    /// The SHA-256 of what has been written.
    pub fn hash(&self) -> String {
        hex(&self.hash.clone().finalize())
    }

    /// Moves the file into place, and gives its SHA-256.
    pub fn publish(self) -> Result<String> {
        let mut whole = self.sync()?;
        whole.hidden.iter().try_for_each(|hidden| rename(hidden, &whole.destination))?;
        whole.hidden = None;
        Ok(whole.hash())
    }
}

/// A failure shows in [`Staged::check`], and stops the file from being published.
impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some(hidden) = &self.hidden {
            // If this fails, the next command on the folder clears it.
            let _ = fs::remove_file(hidden);
        }
    }
}

pub fn write(folder: &Path, relative: &str, bytes: &[u8]) -> Result<()> {
    Staged::holding(folder, relative, bytes)?.publish().map(drop)
}

/// Some file systems cannot sync, which is no failure to write.
pub fn sync(file: &File, path: &Path) -> Result<()> {
    match file.sync_all() {
        Err(cause) if !is_unsupported(&cause) => Err(Error::io("write", path, &cause)),
        _ => Ok(()),
    }
}

fn is_unsupported(cause: &io::Error) -> bool {
    // Rust has no kind for these: ENOTTY, and ENOTSUP as macOS numbers it, which its network shares
    // give; and the ENOTSUPP of Linux's own. On no Unix is one of them a failure to write.
    const CODES: [i32; 3] = [25, 45, 524];
    matches!(cause.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || (cfg!(unix) && cause.raw_os_error().is_some_and(|code| CODES.contains(&code)))
}

/// Makes the folder that `to` is in, if need be.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to.parent().unwrap_or(Path::new("")))
        .and_then(|()| fs::rename(from, to))
        .map_err(|cause| Error::io("write", to, &cause))
}

pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", path, &cause))
        }
        _ => Ok(()),
    }
}

/// What a folder holds; nothing if it is not there.
pub fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.file_name().to_string_lossy().into_owned())
}

pub fn remove_all_in(folder: &Path) -> Result<()> {
    names_in(folder).try_for_each(|name| remove(&folder.join(name)))
}

pub fn hash_bytes(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub fn hash_file(path: &Path) -> io::Result<String> {
    stop::if_asked();
    let (mut file, mut hash, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hex(&hash.finalize())),
            read => hash.update(&buffer[..read]),
        }
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
