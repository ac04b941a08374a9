//! The files that a scenario names, read once and kept so that the output can hold copies.

use super::{
    layers::Override,
    schema,
    source::{Source, built_ins},
    tree,
};
use crate::{
    error::{Error, Result},
    input::file::{LARGEST_TABLE, UserFile},
};
use serde_json::Value as Json;
use std::path::Path;
use toml::{Table, Value};

pub struct Input {
    pub key: String,
    /// The path of its copy, relative to the output folder.
    pub copy: String,
    pub file: UserFile,
}

/// Reads each file in `resolved`, and renames it there to its copy.
pub fn gather(
    schema: &Json,
    resolved: &mut Table,
    source: &Source,
    written: &Table,
    overrides: &[Override],
) -> Result<Vec<Input>> {
    let mut inputs: Vec<Input> = Vec::new();
    for (key, _) in schema::keys(schema).into_iter().filter(|(_, rule)| rule["format"] == "path") {
        let Some(path) = tree::get(resolved, &key).and_then(Value::as_str) else { continue };
        let file = match &source.folder {
            _ if overrides.iter().any(|change| change.sets(&key)) => {
                read(&key, Path::new(path), "a path in --set is relative to the current folder")?
            }
            Some(folder) if tree::get(written, &key).is_some() => {
                read(&key, &folder.join(path), "a path is relative to the scenario file")?
            }
            _ => shipped(source, path)?,
        };
        let name = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
        let mut copy = format!("inputs/{name}");
        if inputs.iter().any(|input| input.copy.eq_ignore_ascii_case(&copy)) {
            copy = format!("inputs/{key}-{name}");
        }
        tree::set(resolved, &key, &Value::String(copy.clone()))?;
        inputs.push(Input { key, copy, file: UserFile { was_accepted: source.has_run, ..file } });
    }
    Ok(inputs)
}

fn read(key: &str, path: &Path, rule: &str) -> Result<UserFile> {
    UserFile::read(path, LARGEST_TABLE).map_err(|error| match path.is_file() {
        true => error.at_key(key),
        false => error.at_key(key).mend(format!("check `{key}`; {rule}")),
    })
}

fn shipped(source: &Source, path: &str) -> Result<UserFile> {
    (built_ins(source.families).flat_map(|built_in| built_in.files))
        .find(|(name, _)| *name == path)
        .map(|(name, text)| UserFile::new(name, *text))
        .ok_or_else(|| Error::failure(format!("{path} is not built in")))
}
