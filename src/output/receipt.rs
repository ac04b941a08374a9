//! Proof that a part is finished: written last, with the hash of each of its files.

use super::{
    failures::Failure,
    staged::{self, Staged},
};
use crate::{
    engine::model::Side,
    error::{Error, Result},
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, fs, path::Path};

pub const RECEIPTS: &str = ".coccinella/receipts";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Receipt {
    /// The manifest's identity, so that no part of another ensemble passes for ours.
    pub identity: String,
    /// SHA-256 by path within the folder.
    pub files: BTreeMap<String, String>,
    pub failures: Vec<Failure>,
}

pub fn path(side: Side, part: u64) -> String {
    format!("{RECEIPTS}/{}-{part:06}.json", side.name())
}

impl Receipt {
    /// Moves a part's files into their tables, and then vouches for them. Gives the files that
    /// held something else: a part always comes out the same, so they were damaged or edited.
    pub fn publish(
        folder: &Path,
        identity: &str,
        (side, part): (Side, u64),
        files: Vec<Staged>,
        failures: Vec<Failure>,
    ) -> Result<Vec<String>> {
        let mut receipt = Self { identity: identity.to_owned(), failures, ..Self::default() };
        let mut replaced = Vec::new();
        for file in files {
            if staged::hash_file(&file.destination).is_ok_and(|found| found != file.hash()) {
                replaced.push(file.relative.clone());
            }
            receipt.files.insert(file.relative.clone(), file.publish()?);
        }
        let json =
            serde_json::to_vec(&receipt).map_err(|cause| Error::failure(cause.to_string()))?;
        staged::write(folder, &path(side, part), &json).map(|()| replaced)
    }

    /// The part's receipt, if it has one.
    pub fn read(folder: &Path, side: Side, part: u64) -> Option<Self> {
        serde_json::from_slice(&fs::read(folder.join(path(side, part))).ok()?).ok()
    }

    /// Those of its files that are not as they were written.
    pub fn changed(&self, folder: &Path) -> impl Iterator<Item = &str> {
        let is_intact = move |file: &str, hash: &str| -> bool {
            staged::hash_file(&folder.join(file)).is_ok_and(|found| found == hash)
        };
        self.files
            .iter()
            .filter(move |(file, hash)| !is_intact(file, hash))
            .map(|(file, _)| file.as_str())
    }

    /// The part's receipt, if it is this ensemble's and every file is as it was written.
    pub fn verified(folder: &Path, identity: &str, side: Side, part: u64) -> Option<Self> {
        Self::read(folder, side, part).filter(|receipt| {
            receipt.identity == identity && receipt.changed(folder).next().is_none()
        })
    }
}
