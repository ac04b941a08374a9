//! `manifest.json`: what a folder holds, where it came from, and how much of it is done.

use super::{
    receipt::Failure,
    staged::{self, hash_bytes},
    tables,
};
use crate::{
    engine::{model::Side, random::STREAM_VERSION},
    error::{Error, Result},
    scenario::Scenario,
};
use serde::{Deserialize, Serialize};
use std::{fs, io, path::Path};

pub const FILE: &str = "manifest.json";
/// The version of the output format.
pub const FORMAT: u32 = 1;
const PROGRAM: &str = "coccinella";

/// It holds no clock time and no path, so equal ensembles have equal manifests.
///
/// Format 1 does not require the fields that have defaults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub program: String,
    pub format: u32,
    pub version: String,
    pub stream_version: u32,
    pub name: String,
    pub model: String,
    /// `exact` or `leap`.
    #[serde(default = "exact")]
    pub method: String,
    /// A hash of all that decides the tables.
    pub identity: String,
    pub scenario_sha256: Option<String>,
    pub inputs: Vec<InputRecord>,
    #[serde(default)]
    pub is_fit: bool,
    #[serde(default = "one")]
    pub points: u64,
    pub runs: u64,
    pub only: Option<u64>,
    /// How many parts the agents' tables have, and the twin's; 0 if the plan must say.
    #[serde(default)]
    pub parts: u64,
    #[serde(default)]
    pub twin_parts: u64,
    /// The tables that this scenario can write. The folder has those that have been run.
    pub tables: Vec<String>,
    /// Whether every run of the agents has ended, well or in `failures`.
    pub complete: bool,
    pub twin_complete: bool,
    pub failures: Vec<Failure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputRecord {
    pub key: String,
    pub file: String,
    pub sha256: String,
}

fn one() -> u64 {
    1
}

fn exact() -> String {
    "exact".to_owned()
}

impl Manifest {
    pub fn new(
        scenario: &Scenario,
        runs: u64,
        only: Option<u64>,
        [parts, twin_parts]: [u64; 2],
    ) -> Self {
        let inputs: Vec<InputRecord> = (scenario.inputs.iter())
            .map(|input| InputRecord {
                key: input.key.clone(),
                file: input.copy.clone(),
                sha256: hash_bytes(&input.file.bytes),
            })
            .collect();
        let hashes: String = inputs.iter().map(|input| input.sha256.as_str()).collect();
        let only_text = only.map(|run| run.to_string()).unwrap_or_default();
        let decisive = format!("{STREAM_VERSION}\n{only_text}\n{hashes}\n{}", scenario.to_toml());
        Self {
            program: PROGRAM.to_owned(),
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            stream_version: STREAM_VERSION,
            name: scenario.name.clone(),
            model: scenario.family.name.to_owned(),
            method: if scenario.leaps { "leap".to_owned() } else { exact() },
            identity: hash_bytes(decisive.as_bytes()),
            scenario_sha256: Some(hash_bytes(scenario.to_toml().as_bytes())),
            inputs,
            parts,
            twin_parts,
            is_fit: false,
            points: scenario.points(),
            runs,
            only,
            tables: tables::names(scenario),
            complete: false,
            twin_complete: false,
            failures: Vec::new(),
        }
    }

    /// For a fit, whose generations are its parts.
    pub fn of_fit(scenario: &Scenario, trace: &str, generations: u64) -> Self {
        let usual = Self::new(scenario, 0, None, [generations, 0]);
        Self {
            is_fit: true,
            identity: hash_bytes(usual.identity.as_bytes()),
            tables: vec![trace.to_owned()],
            ..usual
        }
    }

    /// Marks every run of one side as ended.
    pub fn finish(&mut self, side: Side, failures: &[Failure]) {
        match side {
            Side::Agents => self.complete = true,
            Side::Twin => self.twin_complete = true,
        }
        self.failures.retain(|failure| failure.side != side);
        self.failures.extend(failures.iter().filter(|failure| failure.side == side).cloned());
        self.failures.sort_by_key(|failure| (failure.side, failure.run));
    }

    /// The folder's manifest, or `None` if it has none.
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(FILE);
        let bytes = match fs::read(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|cause| Error::io("read", &path, &cause))?,
        };
        let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if json["program"] == PROGRAM && json["format"].as_u64() > Some(FORMAT.into()) {
            return Err(Error::input(format!("{} is from a newer release", path.display()))
                .mend("upgrade coccinella"));
        }
        match serde_json::from_value::<Self>(json) {
            Ok(manifest) if manifest.program == PROGRAM => Ok(Some(manifest)),
            _ => {
                Err(Error::input(format!("{} is damaged, or is not coccinella's", path.display()))
                    .mend("choose another folder with --out"))
            }
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self).map_err(|e| Error::failure(e.to_string()))?;
        staged::write(folder, FILE, (json + "\n").as_bytes())
    }
}
