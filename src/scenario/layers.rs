//! Lays the scenario over its model's defaults, and overrides over both.

use super::{family::Family, fit, settings, source::Source, tree};
use crate::{
    error::{Error, Result},
    text::excerpt,
};
use std::str::FromStr;
use toml::{Table, Value};

/// A value given for one key from outside the scenario file.
#[derive(Clone, Debug)]
pub struct Override {
    pub key: String,
    pub value: Value,
    /// As the user gave it.
    pub given: String,
}

impl Override {
    /// Reads `value` as TOML, or else as a bare string, since shells eat quotes.
    pub fn new(key: &str, value: &str) -> Self {
        let (key, text) = (key.trim(), value.trim());
        let number = || -> Option<Value> { text.parse().ok().map(Value::Float) };
        let is_whole = text.bytes().all(|byte| byte.is_ascii_digit());
        let value = (text.parse().ok())
            .or_else(|| number().filter(|_| !is_whole))
            .unwrap_or_else(|| Value::String(text.to_owned()));
        Self { key: key.to_owned(), value, given: format!("--set {key}={text}") }
    }

    pub fn of(key: &str, value: Value) -> Self {
        Self { key: key.to_owned(), given: format!("--set {key}={value}"), value }
    }

    /// From changes written as for `--set`.
    pub fn all(changes: &[&str]) -> Result<Vec<Self>> {
        changes.iter().map(|change| change.parse().map_err(Error::input)).collect()
    }

    pub(super) fn sets(&self, key: &str) -> bool {
        let mut alone = Table::new();
        tree::set(&mut alone, &self.key, &self.value).is_ok() && tree::get(&alone, key).is_some()
    }
}

impl FromStr for Override {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.split_once('=') {
            Some((key, value)) if key.split('.').count() < 20 => Ok(Self::new(key, value)),
            _ => Err("write it as KEY=VALUE, such as aphids.growth=0.5".to_owned()),
        }
    }
}

pub fn merge(family: &Family, written: &Table, overrides: &[Override]) -> Result<Table> {
    let given = |key: &str| -> bool {
        tree::get(written, key).is_some() || overrides.iter().any(|o| o.sets(key))
    };
    let mut merged = parse(settings::DEFAULTS)?;
    tree::merge(&mut merged, &parse(family.scenarios[0].text)?);
    for defaults in family.defaults.iter().filter(|d| d.with.is_empty() || given(d.with)) {
        tree::merge(&mut merged, &parse(defaults.toml)?);
    }
    if given("fit") {
        tree::merge(&mut merged, &parse(fit::DEFAULTS)?);
    }
    choose(family, &mut merged, &|key| tree::get(written, key).is_some())?;
    tree::merge(&mut merged, written);
    choose(family, &mut merged, &|key| overrides.iter().any(|o| o.sets(key)))?;
    for change in overrides {
        if change.key == "model" || change.key == "format" {
            return Err(Error::key(&change.key, "cannot be overridden").mend("edit the file"));
        }
        tree::set(&mut merged, &change.key, &change.value)?;
    }
    Ok(merged)
}

fn parse(text: &str) -> Result<Table> {
    text.parse().map_err(|cause| Error::failure(format!("a model's defaults are broken: {cause}")))
}

/// Where the next layer takes one of several alternatives, drops the others from `base`.
fn choose(family: &Family, base: &mut Table, in_layer: &dyn Fn(&str) -> bool) -> Result<()> {
    for alternatives in family.alternatives {
        let taken: Vec<&str> = (alternatives.iter())
            .filter_map(|keys| keys.iter().copied().find(|key| in_layer(key)))
            .collect();
        match taken[..] {
            [] => {}
            [only] => {
                let others = alternatives.iter().filter(|keys| !keys.contains(&only));
                others.flat_map(|keys| *keys).for_each(|key| tree::remove(base, key));
            }
            [first, second, ..] => {
                return Err(Error::key(second, format!("cannot be used with `{first}`"))
                    .mend("remove one of them"));
            }
        }
    }
    Ok(())
}

/// Points an error about a key at the override or the line that gave it.
pub fn locate(error: Error, source: &Source, overrides: &[Override]) -> Error {
    let Some(key) = error.faulty_key() else { return error };
    let place = match overrides.iter().rfind(|o| o.sets(key) || tree::is_within(key, &o.key)) {
        Some(change) => format!(" --> {}", excerpt(&change.given)),
        None => source.show_key(key),
    };
    error.at(place)
}
