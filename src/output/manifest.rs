//! `manifest.json`: what a folder holds, where it came from, and how much of it is done.

use super::{
    failures::Listing,
    listing::write_failures,
    part,
    staged::{Staged, hash_bytes, hash_file},
    tables,
};
use crate::{
    engine::{model::Side, random::STREAM_VERSION},
    error::{Error, Result},
    scenario::Scenario,
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufReader, BufWriter, Write},
    path::Path,
};

pub const FILE: &str = "manifest.json";
/// The version of the output format.
pub const FORMAT: u32 = 1;
pub const CASES: &str = "cases";
const PROGRAM: &str = "coccinella";

/// It holds no clock time and no path, so equal ensembles have equal manifests.
///
/// Format 1 does not require the fields that have defaults. The file ends with `failures`, which
/// can be too long to hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub program: String,
    pub format: u32,
    pub version: String,
    pub stream_version: u32,
    pub name: String,
    pub model: String,
    /// `exact`, `direct`, or `hybrid` if some population is continuous; or `leap`, from an earlier release.
    #[serde(default = "exact")]
    pub method: String,
    /// A hash of all that decides the tables.
    pub identity: String,
    pub scenario_sha256: Option<String>,
    pub inputs: Vec<InputRecord>,
    /// Whether it is of `fit` or `infer`, whose first table has a part for each stage of the work.
    #[serde(default)]
    pub is_fit: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_inference: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub explanation: Option<Explained>,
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
    /// By path. For a table with a part for each of a side's, it is the hash of their hashes. With
    /// these a copy of the folder can be checked without its receipts.
    #[serde(default)]
    pub sha256: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InputRecord {
    pub key: String,
    pub file: String,
    pub sha256: String,
}

/// What `explain` adds. Its ensembles are folders of their own, under [`CASES`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explained {
    /// The identity of what is explained, whatever the number of runs.
    pub subject: String,
    /// Of each mixed ensemble.
    pub runs: u64,
    /// The identity of each ensemble, by its name.
    pub cases: BTreeMap<String, String>,
}

fn one() -> u64 {
    1
}

fn exact() -> String {
    "exact".to_owned()
}

fn method(scenario: &Scenario) -> &'static str {
    match (scenario.first.populations_that_are(true).is_empty(), scenario.is_direct) {
        (false, _) => "hybrid",
        (true, true) => "direct",
        (true, false) => "exact",
    }
}

fn identity(scenario: &str, inputs: &[InputRecord], only: Option<u64>) -> String {
    let hashes: String = inputs.iter().map(|input| input.sha256.as_str()).collect();
    let only = only.map(|run| run.to_string()).unwrap_or_default();
    hash_bytes(format!("{STREAM_VERSION}\n{only}\n{hashes}\n{scenario}").as_bytes())
}

/// What a folder has for a manifest.
pub enum Found {
    Nothing,
    /// A file that cannot be read as one.
    Damaged,
    Sound(Box<Manifest>),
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
        Self {
            program: PROGRAM.to_owned(),
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            stream_version: STREAM_VERSION,
            name: scenario.name.clone(),
            model: scenario.family.name.to_owned(),
            method: method(scenario).to_owned(),
            identity: identity(&scenario.to_toml(), &inputs, only),
            scenario_sha256: Some(hash_bytes(scenario.to_toml().as_bytes())),
            inputs,
            parts,
            twin_parts,
            is_fit: false,
            is_inference: false,
            explanation: None,
            points: scenario.points(),
            runs,
            only,
            tables: tables::names(scenario),
            complete: false,
            twin_complete: false,
            sha256: BTreeMap::new(),
        }
    }

    /// For a fit or an inference. Its `subject` is all that decides a stage, and so leaves out how
    /// many `stages` there are.
    pub fn of_stages(scenario: &Scenario, subject: &str, tables: &[&str], stages: u64) -> Self {
        let usual = Self::new(scenario, 0, None, [stages, 0]);
        Self {
            is_fit: true,
            identity: identity(subject, &usual.inputs, None),
            tables: tables.iter().map(|&table| table.to_owned()).collect(),
            ..usual
        }
    }

    /// The one that writes such a folder.
    pub fn command(&self) -> &'static str {
        match (self.is_inference, self.is_fit, &self.explanation) {
            (true, ..) => "infer",
            (_, true, _) => "fit",
            (.., Some(_)) => "explain",
            _ => "run",
        }
    }

    /// For an explanation, whose tables each have one part.
    pub fn of_explanation(scenario: &Scenario, tables: Vec<String>, explained: Explained) -> Self {
        let runs = scenario.points() * scenario.first.settings.run.replicates;
        let usual = Self::new(scenario, runs, None, [0, 0]);
        let identity = hash_bytes(format!("{} explained", usual.identity).as_bytes());
        Self { identity, tables, explanation: Some(explained), ..usual }
    }

    /// A hash of a scenario, with any number of replicates.
    pub fn subject(scenario: &Scenario) -> String {
        let inputs = Self::new(scenario, 0, None, [0, 0]).inputs;
        identity(&scenario.to_toml_with_replicates(1), &inputs, None)
    }

    /// If both explain one scenario: whether this has at least the `other`'s runs in every ensemble.
    pub fn explains_as_fully_as(&self, other: &Self) -> Option<bool> {
        let (ours, theirs) = self.explanation.as_ref().zip(other.explanation.as_ref())?;
        (ours.subject == theirs.subject)
            .then_some(self.runs >= other.runs && ours.runs >= theirs.runs)
    }

    /// Whether `other` is of this `scenario`, with any number of replicates.
    pub fn differs_in_replicates_alone(&self, other: &Self, scenario: &Scenario) -> bool {
        let text = scenario.to_toml_with_replicates(other.runs / other.points.max(1));
        let is_whole_run = !self.is_fit && self.explanation.is_none() && self.only.is_none();
        is_whole_run && other.identity == identity(&text, &self.inputs, None)
    }

    /// Whether a table in the `folder` has the hash that is kept of it, if one is.
    pub fn is_as_written(&self, folder: &Path, table: &str) -> Option<bool> {
        let hashes = || -> String {
            let parts = part::found(folder, table)
                .into_iter()
                .map(|number| folder.join(part::path(table, number)));
            parts.map(|part| hash_file(&part).unwrap_or_default()).collect()
        };
        match self.sha256.get(table) {
            Some(of_all) => Some(hash_bytes(hashes().as_bytes()) == *of_all),
            None => {
                self.sha256.get(&part::path(table, 0)).map(|of_the_only| hashes() == *of_the_only)
            }
        }
    }

    pub fn part_count(&self, side: Side) -> u64 {
        if side == Side::Twin { self.twin_parts } else { self.parts }
    }

    pub fn is_complete(&self, side: Side) -> bool {
        if side == Side::Twin { self.twin_complete } else { self.complete }
    }

    pub fn set_complete(&mut self, side: Side, is_complete: bool) {
        *(if side == Side::Twin { &mut self.twin_complete } else { &mut self.complete }) =
            is_complete;
    }

    pub fn read(folder: &Path) -> Result<Found> {
        #[derive(Deserialize)]
        struct Head {
            program: String,
            format: u32,
        }
        let path = folder.join(FILE);
        if !path.exists() {
            return Ok(Found::Nothing);
        }
        match parse::<Head>(&path)?.filter(|head| head.program == PROGRAM) {
            Some(head) if head.format > FORMAT => {
                Err(Error::input(format!("{} is from a newer release", path.display()))
                    .mend("upgrade coccinella"))
            }
            Some(_) => Ok(parse(&path)?.map_or(Found::Damaged, Found::Sound)),
            None => Ok(Found::Damaged),
        }
    }

    /// The file, ready to publish.
    pub fn stage(&self, folder: &Path, failures: Listing<'_>) -> Result<Staged> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            manifest: &'a Manifest,
            #[serde(serialize_with = "write_failures")]
            failures: Listing<'a>,
        }
        let mut file = Staged::create(folder, FILE)?;
        let mut buffer = BufWriter::new(&mut file);
        serde_json::to_writer_pretty(&mut buffer, &Whole { manifest: self, failures })
            .map_err(io::Error::from)
            .and_then(|()| writeln!(buffer))
            .and_then(|()| buffer.flush())
            .map_err(|cause| Error::io("write", &folder.join(FILE), &cause))?;
        drop(buffer);
        file.sync()
    }

    /// For an ensemble in which no side has ended.
    pub fn write_unfinished(&self, folder: &Path) -> Result<()> {
        let unfinished = Self { complete: false, twin_complete: false, ..self.clone() };
        unfinished.stage(folder, &|_| Ok(()))?.publish().map(drop)
    }
}

pub(super) fn open(path: &Path) -> Result<BufReader<File>> {
    File::open(path).map(BufReader::new).map_err(|cause| Error::io("read", path, &cause))
}

/// None if it is not that JSON.
fn parse<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    match serde_json::from_reader(open(path)?) {
        Err(cause) if cause.is_io() => Err(Error::io("read", path, &cause.into())),
        parsed => Ok(parsed.ok()),
    }
}
