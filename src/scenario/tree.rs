//! Dotted keys into a TOML tree. A number picks from a list: `aphids.peaks.0.height`.

use crate::error::{Error, Result};
use toml::{Table, Value};

pub fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
}

/// Whether `key` is `parent` or lies inside it.
pub fn is_within(key: &str, parent: &str) -> bool {
    key.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub fn get<'a>(table: &'a Table, key: &str) -> Option<&'a Value> {
    let mut names = key.split('.');
    let first = table.get(names.next()?)?;
    names.try_fold(first, |value, name| match value {
        Value::Array(items) => items.get(name.parse::<usize>().ok()?),
        _ => value.get(name),
    })
}

pub fn remove(table: &mut Table, key: &str) {
    match key.split_once('.') {
        None => drop(table.remove(key)),
        Some((name, rest)) => {
            if let Some(Value::Table(inner)) = table.get_mut(name) {
                remove(inner, rest);
            }
        }
    }
}

/// Puts `value` at `key`, making tables on the way. A table is merged into the one there.
pub fn set(table: &mut Table, key: &str, value: &Value) -> Result<()> {
    let empty = || -> Value { Value::Table(Table::new()) };
    let mut names = key.split('.');
    let mut slot = table.entry(names.next().unwrap_or_default()).or_insert_with(empty);
    for name in names {
        slot = match slot {
            Value::Table(inner) => inner.entry(name).or_insert_with(empty),
            Value::Array(items) => {
                let count = items.len();
                name.parse::<usize>().ok().and_then(|index| items.get_mut(index)).ok_or_else(
                    || {
                        Error::key(key, format!("names no item of a list of {count}"))
                            .mend("items count from 0")
                    },
                )?
            }
            _ => {
                return Err(Error::key(key, "is not a key")
                    .mend(format!("what comes before `{name}` is a value, not a table")));
            }
        };
    }
    overlay(slot, value);
    Ok(())
}

pub fn merge(base: &mut Table, layer: &Table) {
    for (name, value) in layer {
        overlay(base.entry(name).or_insert_with(|| Value::Boolean(false)), value);
    }
}

fn overlay(slot: &mut Value, value: &Value) {
    match (slot, value) {
        (Value::Table(base), Value::Table(layer)) => merge(base, layer),
        (slot, _) => *slot = value.clone(),
    }
}

/// The keys at or under `key` that hold a value, or an empty table.
pub fn leaves(key: &str, value: &Value) -> Vec<String> {
    match value {
        Value::Table(table) if !table.is_empty() => {
            table.iter().flat_map(|(name, value)| leaves(&join(key, name), value)).collect()
        }
        _ => vec![key.to_owned()],
    }
}
