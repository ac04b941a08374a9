//! Warns of keys that the user changed, but that the scenario's other choices leave unread.

use super::{Scenario, layers, schema, tree};
use crate::error::Result;
use toml::{Table, Value};

/// Keys or whole tables that a model will not read.
#[derive(Clone, PartialEq)]
pub struct Unused {
    pub keys: &'static [&'static str],
    /// Follows "has no effect".
    pub because: &'static str,
    pub by_twin_alone: bool,
}

/// One of the user's own names that nothing uses, as a key; and why that is.
pub type Idle = (String, &'static str);

impl Scenario {
    /// A key at its default is passed over, as `new` and the resolved scenario write those out.
    pub(super) fn notices_of(&self, unused: &[Unused]) -> Result<Vec<String>> {
        if unused.is_empty() {
            return Ok(Vec::new());
        }
        // Each optional table that the scenario has brings in defaults of its own.
        let mut bare = Table::new();
        for table in self.family.defaults.iter().map(|defaults| defaults.with) {
            if self.value(table).is_some_and(Value::is_table) && tree::get(&bare, table).is_none() {
                tree::set(&mut bare, table, &Table::new().into())?;
            }
        }
        let defaults = schema::check(&self.schema, &layers::merge(self.family, &bare, &[])?)?;
        let fitted = self.value("fit.keys").and_then(Value::as_array).into_iter().flatten();
        let varied: Vec<&str> = (self.sweep.axes.iter().map(|axis| axis.key.as_str()))
            .chain(fitted.filter_map(|entry| entry.get("key")?.as_str()))
            .collect();
        let mut notices = Vec::new();
        for Unused { keys, because, .. } in unused {
            for key in keys.iter().flat_map(|key| leaves(key, self.value(key))) {
                if self.value(&key) != tree::get(&defaults, &key) || varied.contains(&&*key) {
                    notices.push(format!("`{key}` has no effect {because}"));
                }
            }
        }
        Ok(notices)
    }
}

/// The keys at or under `key` that hold a value.
fn leaves(key: &str, value: Option<&Value>) -> Vec<String> {
    match value {
        Some(Value::Table(table)) => table
            .iter()
            .flat_map(|(name, value)| leaves(&tree::join(key, name), Some(value)))
            .collect(),
        Some(_) => vec![key.to_owned()],
        None => Vec::new(),
    }
}
