//! Proof that a part is finished: written last, with the hash of each of its files.

use super::{part::PartFile, staged};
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

/// A run that stopped early.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub side: Side,
    pub run: u64,
    pub point: u64,
    pub reason: String,
}

fn path(side: Side, part: u64) -> String {
    let side = match side {
        Side::Agents => "agents",
        Side::Twin => "twin",
    };
    format!("{RECEIPTS}/{side}-{part:06}.json")
}

impl Receipt {
    /// Moves a part's files into their tables, and then vouches for them.
    pub fn publish(
        folder: &Path,
        identity: &str,
        (side, part): (Side, u64),
        files: Vec<PartFile>,
        failures: Vec<Failure>,
    ) -> Result<Self> {
        let files = files
            .into_iter()
            .map(|file| file.close().and_then(|file| Ok((file.relative.clone(), file.publish()?))))
            .collect::<Result<_>>()?;
        let receipt = Self { identity: identity.to_owned(), files, failures };
        let json =
            serde_json::to_vec(&receipt).map_err(|cause| Error::failure(cause.to_string()))?;
        staged::write(folder, &path(side, part), &json).map(|()| receipt)
    }

    /// The part's receipt, if it has one and every file is as it was written.
    pub fn verified(folder: &Path, identity: &str, side: Side, part: u64) -> Option<Self> {
        let bytes = fs::read(folder.join(path(side, part))).ok()?;
        let receipt: Self = serde_json::from_slice(&bytes).ok()?;
        let intact = |(file, hash): (&String, &String)| -> bool {
            staged::hash_file(&folder.join(file)).is_ok_and(|found| found == *hash)
        };
        (receipt.identity == identity && receipt.files.iter().all(intact)).then_some(receipt)
    }
}
