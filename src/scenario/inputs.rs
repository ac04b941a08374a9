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
    let (mut inputs, is_overridden) =
        (Vec::new(), |key: &str| overrides.iter().any(|change| change.sets(key)));
    let mut keep = |key: &str, path: &str, given_at: &str| -> Result<String> {
        let file = match &source.folder {
            _ if is_overridden(given_at) => read(
                given_at,
                Path::new(path),
                "a path in --set is relative to the current folder",
            )?,
            Some(folder)
                if tree::get(written, given_at).is_some()
                    || given_at.starts_with("treatments.") =>
            {
                read(given_at, &folder.join(path), "a path is relative to the scenario file")?
            }
            _ => shipped(source, path)?,
        };
        Ok(keep(&mut inputs, (key, path), UserFile { ran_with: source.ran_with, ..file }))
    };
    let paths: Vec<String> = schema::keys(schema)
        .into_iter()
        .filter(|(_, rule)| rule["format"] == "path")
        .map(|(key, _)| key)
        .collect();
    for key in &paths {
        if let Some(path) = tree::get(resolved, key).and_then(Value::as_str) {
            let copy = keep(key, path, key)?;
            tree::set(resolved, key, &copy.into())?;
        }
    }
    let treatments = resolved.get_mut("treatments").and_then(Value::as_table_mut);
    for (index, (name, treatment)) in treatments.into_iter().flatten().enumerate() {
        for written in treatment.get_mut("set").and_then(Value::as_array_mut).into_iter().flatten()
        {
            // A change that cannot be read is reported with its treatment.
            let Some(Ok(change)) = written.as_str().map(str::parse::<Override>) else { continue };
            let mut alone = change.to_table();
            for key in &paths {
                let Some(path) = tree::get(&alone, key).and_then(Value::as_str) else { continue };
                let copy = keep(
                    &format!("treatments.{index}.{key}"),
                    path,
                    &format!("treatments.{name}.set"),
                )?;
                tree::set(&mut alone, key, &copy.into())?;
                *written = format!(
                    "{}={}",
                    change.key,
                    tree::get(&alone, &change.key).unwrap_or(&change.value)
                )
                .into();
            }
        }
    }
    Ok(inputs)
}

/// Gives the path of its copy. A treatment's file that is kept already is not kept again.
fn keep(inputs: &mut Vec<Input>, (key, path): (&str, &str), file: UserFile) -> String {
    let name = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
    let mut copy = format!("inputs/{name}");
    match inputs.iter().find(|input| input.copy.eq_ignore_ascii_case(&copy)) {
        Some(same) if key.starts_with("treatments.") && same.file.bytes == file.bytes => {
            return same.copy.clone();
        }
        Some(_) => copy = format!("inputs/{key}-{name}"),
        None => {}
    }
    inputs.push(Input { key: key.to_owned(), copy: copy.clone(), file });
    copy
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
        .ok_or_else(|| Error::input(format!("{path} is not built in")))
}
