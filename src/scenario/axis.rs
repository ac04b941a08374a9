//! One swept key, and its values.

use super::{
    parameters::{range_in_words, shown},
    schema,
    span::Span,
};
use crate::{
    error::{Error, Result},
    text::{grouped, listed},
};
use serde_json::{Value as Json, json};
use std::collections::BTreeSet;
use toml::Value;

pub const MOST_POINTS: u64 = 100_000_000;
/// A range's values lie closest at one of its ends, so this many at each are searched for repeats.
const SEARCHED: u64 = 1000;

enum Values {
    List(Vec<Value>),
    Range(Span, u64),
}

pub struct Axis {
    pub key: String,
    values: Values,
    /// In a Latin hypercube, each point's stratum.
    pub(super) strata: Vec<u32>,
}

impl Axis {
    pub(super) fn new(key: String, written: &Value, rule: &Json, sampled: bool) -> Result<Self> {
        let place = format!("sweep.{key}");
        let values = match written {
            Value::Array(items) if !items.is_empty() => Values::List(
                items
                    .iter()
                    .map(|item| schema::check_value(&place, rule, item))
                    .collect::<Result<_>>()?,
            ),
            Value::Table(_) => {
                let range = schema::check_value(&place, &range_rule(sampled), written)?;
                let ends = [&written["from"], &written["to"]];
                let span = Span::new(
                    &place,
                    ends,
                    range.get("log").is_some_and(|log| log.as_bool() == Some(true)),
                    rule,
                )?;
                Values::Range(
                    span,
                    range.get("count").and_then(Value::as_integer).unwrap_or(2) as u64,
                )
            }
            _ => {
                return Err(Error::key(&place, "gives no values to sweep")
                    .mend("write a list, such as [0.1, 0.2], or a range, such as { from = 1, to = 100, count = 5, log = true }"));
            }
        };
        Ok(Self { key, values, strata: Vec::new() })
    }

    pub fn count(&self) -> u64 {
        match &self.values {
            Values::List(items) => items.len() as u64,
            Values::Range(_, count) => *count,
        }
    }

    pub fn nth(&self, index: u64) -> Value {
        match &self.values {
            Values::List(items) => items[index as usize].clone(),
            Values::Range(span, count) => span.at(index as f64 / (count - 1) as f64),
        }
    }

    /// In a sampled design, where a `share` is even from 0 to 1.
    pub fn draw(&self, share: f64) -> Value {
        match &self.values {
            Values::List(items) => {
                items[((share * items.len() as f64) as usize).min(items.len() - 1)].clone()
            }
            Values::Range(span, _) => span.draw(share),
        }
    }

    /// The reverse.
    pub(super) fn share_that_draws(&self, value: &Value) -> f64 {
        match &self.values {
            Values::List(items) => {
                let index = items.iter().position(|item| item == value).unwrap_or(0);
                (index as f64 + 0.5) / items.len() as f64
            }
            Values::Range(span, _) => span.share_that_draws(value),
        }
    }

    pub fn is_log(&self) -> bool {
        matches!(self.values, Values::Range(Span { log: true, .. }, _))
    }

    /// Values that show what the key changes: the first, the first other one, and the last.
    pub fn examples(&self) -> Vec<Value> {
        let mut examples = vec![self.nth(0)];
        if let Values::List(items) = &self.values {
            examples.extend(items.iter().find(|item| **item != items[0]).cloned());
        }
        examples.push(self.nth(self.count() - 1));
        examples.dedup();
        examples
    }

    /// How many different values it can take, unless they are real numbers from a range.
    pub fn choices(&self) -> Option<u64> {
        match &self.values {
            Values::List(items) => Some(items.len() as u64),
            Values::Range(span, _) => span.whole_numbers(),
        }
    }

    /// Says so if a full cross takes some value twice.
    pub(super) fn notice_of_repeats(&self) -> Option<String> {
        let (count, mut seen) = (self.count(), BTreeSet::new());
        let searched = if matches!(self.values, Values::List(_)) { count } else { SEARCHED };
        let (first, last) =
            (0..searched.min(count), count.saturating_sub(searched).max(searched)..count);
        let mut values = first.chain(last).map(|index| self.nth(index).to_string());
        let repeated = match (values.find(|value| !seen.insert(value.clone())), self.choices()) {
            (Some(value), _) => format!("takes the value {value} more than once"),
            (None, Some(choices)) if choices < count => {
                format!(
                    "has only {} whole numbers for its {} values",
                    grouped(choices),
                    grouped(count)
                )
            }
            _ => return None,
        };
        Some(format!(
            "`sweep.{}` {repeated}, so some points differ only in their random numbers",
            self.key
        ))
    }

    /// Its values, in words.
    pub fn describe(&self) -> String {
        const MOST_LISTED: usize = 20;
        match &self.values {
            Values::List(items) => {
                let mut all: Vec<String> = items.iter().take(MOST_LISTED).map(shown).collect();
                all.extend(
                    (items.len() > MOST_LISTED)
                        .then(|| format!("{} more", items.len() - MOST_LISTED)),
                );
                listed(&all)
            }
            Values::Range(span, _) => range_in_words(span.ends(), span.log),
        }
    }

    pub(super) fn to_toml(&self, sampled: bool) -> Value {
        match &self.values {
            Values::List(items) => Value::Array(items.clone()),
            Values::Range(span, count) => {
                let [from, to] = span.ends();
                let parts = [("from", from), ("to", to), ("log", span.log.into())];
                let count = (!sampled).then_some(("count", Value::Integer(*count as i64)));
                Value::Table(
                    parts
                        .into_iter()
                        .chain(count)
                        .map(|(name, value)| (name.to_owned(), value))
                        .collect(),
                )
            }
        }
    }
}

fn range_rule(sampled: bool) -> Json {
    let mut rule = json!({
        "type": "object",
        "properties": { "from": { "type": "number" }, "to": { "type": "number" }, "log": { "type": "boolean" } },
        "required": ["from", "to"],
    });
    if !sampled {
        rule["properties"]["count"] =
            json!({ "type": "integer", "minimum": 2, "maximum": MOST_POINTS });
        rule["required"] = json!(["from", "to", "count"]);
    }
    rule
}
