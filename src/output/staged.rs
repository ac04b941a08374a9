//! Files that appear whole or not at all.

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
                        destination,
                    });
                }
                // Processes on two nodes of a cluster can share a number.
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(Error::io("write", &destination, &cause)),
            }
        }
    }

    /// Moves the file into place, and gives its SHA-256.
    pub fn publish(mut self) -> Result<String> {
        let parent = self.destination.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(parent)
            .and_then(|()| {
                self.hidden.iter().try_for_each(|hidden| fs::rename(hidden, &self.destination))
            })
            .map_err(|cause| Error::io("write", &self.destination, &cause))?;
        self.hidden = None;
        Ok(hex(&self.hash.finalize_reset()))
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.hash.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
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
    let mut staged = Staged::create(folder, relative)?;
    staged.write_all(bytes).map_err(|cause| Error::io("write", &staged.destination, &cause))?;
    staged.publish().map(drop)
}

pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", path, &cause))
        }
        _ => Ok(()),
    }
}

pub fn hash_bytes(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub fn hash_file(path: &Path) -> io::Result<String> {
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
