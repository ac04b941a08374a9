//! Checks a scenario against its model's JSON Schema, in the words of a TOML file.
//!
//! A general validator could say that a key is wrong, but not suggest the mend.

use super::tree::join;
use crate::{
    error::{Error, Result},
    text::{excerpt, nearest},
};
use serde_json::Value as Json;
use toml::{Table, Value};

/// Gives the scenario in canonical form: keys in the schema's order, real numbers as floats and
/// dates as text. Equal scenarios then have equal text.
pub fn check(schema: &Json, scenario: &Table) -> Result<Table> {
    Checker { root: schema }.table("", schema, scenario)
}

/// The same for one value, which messages call `key`.
pub fn check_value(key: &str, rule: &Json, value: &Value) -> Result<Value> {
    Checker { root: rule }.value(key, rule, value)
}

pub fn rule_of<'a>(schema: &'a Json, key: &str) -> Result<&'a Json> {
    let (mut rule, mut parent) = (schema, String::new());
    for name in key.split('.') {
        rule = match rule["properties"].get(name) {
            _ if type_of(rule) == "array" && name.parse::<usize>().is_ok() => &rule["items"],
            Some(inner) => inner,
            None if rule["format"] == "named" => &rule["additionalProperties"],
            None => return Err(Checker { root: schema }.unknown(&parent, name, rule)),
        };
        parent = join(&parent, name);
    }
    Ok(rule)
}

/// What a key means. A part of a value, or a name of the user's, takes the words of its table.
pub fn meaning(schema: &Json, key: &str) -> String {
    let words = |rule: &Json| -> String {
        rule["description"].as_str().unwrap_or_default().replace('\n', " ")
    };
    let own = rule_of(schema, key).map(words).unwrap_or_default();
    match table_of(schema, key) {
        Some(table) if table["format"] == "named" => words(table),
        Some(table) if table["x-parts"] == true => format!("{} {own}", words(table)),
        _ => own,
    }
}

/// Empty if it is no quantity.
pub fn unit<'a>(schema: &'a Json, key: &str) -> &'a str {
    let rules = rule_of(schema, key).ok().into_iter().chain(table_of(schema, key));
    rules.filter_map(|rule| rule["x-unit"].as_str()).next().unwrap_or_default()
}

fn table_of<'a>(schema: &'a Json, key: &str) -> Option<&'a Json> {
    rule_of(schema, key.rsplit_once('.')?.0).ok()
}

/// Every dotted key that is not itself a table, with its rule.
pub fn keys(schema: &Json) -> Vec<(String, &Json)> {
    let mut found = Vec::new();
    for (name, rule) in properties(schema) {
        match keys(rule) {
            inner if inner.is_empty() => found.push((name.to_owned(), rule)),
            inner => found.extend(inner.into_iter().map(|(key, rule)| (join(name, &key), rule))),
        }
    }
    found
}

fn properties(rule: &Json) -> impl Iterator<Item = (&str, &Json)> {
    rule["properties"].as_object().into_iter().flatten().map(|(name, rule)| (name.as_str(), rule))
}

/// An optional key's type is listed beside `null`.
pub fn type_of(rule: &Json) -> &str {
    rule["type"].as_str().or(rule["type"][0].as_str()).unwrap_or_default()
}

fn choices(rule: &Json) -> Vec<&str> {
    rule["enum"].as_array().into_iter().flatten().filter_map(Json::as_str).collect()
}

/// What a key accepts, to follow "must be".
pub fn expectation(rule: &Json) -> String {
    let bound = |name: &str| -> Option<String> {
        let number = rule[name].as_number()?;
        Some(number.as_f64().filter(|_| number.is_f64()).map_or_else(
            || number.to_string(),
            |value| {
                if value != 0.0 && !(1e-4..1e6).contains(&value.abs()) {
                    format!("{value:e}")
                } else {
                    value.to_string()
                }
            },
        ))
    };
    let range = match (bound("minimum"), bound("exclusiveMinimum"), bound("maximum")) {
        (Some(low), _, Some(high)) => format!(" from {low} to {high}"),
        (_, Some(low), Some(high)) => format!(" above {low}, up to {high}"),
        (Some(low), _, None) => format!(", {low} or more"),
        (_, Some(low), None) => format!(" above {low}"),
        (None, None, Some(high)) => format!(" up to {high}"),
        (None, None, None) => String::new(),
    };
    match (type_of(rule), &choices(rule)[..]) {
        ("number", _) => format!("a number{range}"),
        ("integer", _) => format!("a whole number{range}"),
        ("boolean", _) => "true or false".to_owned(),
        ("object", _) if rule["format"] == "named" => {
            let (most, each) = (&rule["maxProperties"], expectation(&rule["additionalProperties"]));
            if most == 1 {
                format!("one name, with {each}")
            } else {
                format!("up to {most} names, each with {each}")
            }
        }
        ("object", _) => "a table of keys".to_owned(),
        ("array", _) => match rule["maxItems"].as_u64() {
            Some(most) if rule["minItems"] == most => format!("a list of {most}"),
            Some(most) => format!("a list of {} to {most}", rule["minItems"].as_u64().unwrap_or(0)),
            None => "a list".to_owned(),
        },
        _ if rule["format"] == "date" => "a date such as 1973-05-01".to_owned(),
        _ if rule["format"] == "label" => "text in quotes, or a number".to_owned(),
        _ if rule["format"] == "labels" => {
            "text in quotes, a number, or a list of those".to_owned()
        }
        _ if rule["format"] == "formula" => "a formula in quotes".to_owned(),
        _ if rule["format"] == "path" => "a path in quotes".to_owned(),
        (_, []) => "text in quotes".to_owned(),
        (_, choices) => format!("\"{}\"", choices.join("\" or \"")),
    }
}

struct Checker<'a> {
    root: &'a Json,
}

impl Checker<'_> {
    fn table(&self, key: &str, rule: &Json, table: &Table) -> Result<Table> {
        if let Some(name) = table.keys().find(|name| rule["properties"].get(name).is_none()) {
            return Err(self.unknown(key, name, rule));
        }
        let mut checked = Table::new();
        for (name, inner) in properties(rule) {
            let key = join(key, name);
            if let Some(value) = table.get(name) {
                checked.insert(name.to_owned(), self.value(&key, inner, value)?);
            } else if rule["required"].as_array().is_some_and(|all| all.iter().any(|r| r == name)) {
                let mend = format!("add `{name}`, {}", expectation(inner));
                return Err(Error::key(&key, "is missing").mend(mend));
            }
        }
        Ok(checked)
    }

    fn value(&self, key: &str, rule: &Json, value: &Value) -> Result<Value> {
        let checked = match (type_of(rule), value) {
            ("object", Value::Table(table))
                if !within(rule, "minProperties", "maxProperties", table.len() as f64) =>
            {
                let problem = format!(
                    "has {} names, over the limit of {}",
                    table.len(),
                    rule["maxProperties"]
                );
                return Err(Error::key(key, problem).mend(format!("write {}", expectation(rule))));
            }
            ("object", Value::Table(table)) if rule["additionalProperties"].is_object() => {
                let mut entries: Vec<(&String, &Value)> = table.iter().collect();
                // The user's own names keep their order, which is that of columns and events.
                if rule["format"] != "named" {
                    entries.sort_by_key(|(name, _)| *name);
                }
                let entry = |(name, value): (&String, &Value)| -> Result<(String, Value)> {
                    Ok((
                        name.clone(),
                        self.value(&join(key, name), &rule["additionalProperties"], value)?,
                    ))
                };
                Some(Value::Table(entries.into_iter().map(entry).collect::<Result<_>>()?))
            }
            ("object", Value::Table(table)) => Some(Value::Table(self.table(key, rule, table)?)),
            (_, Value::Array(items))
                if rule["items"].is_object()
                    && within(rule, "minItems", "maxItems", items.len() as f64) =>
            {
                let item = |(index, item): (usize, &Value)| -> Result<Value> {
                    self.value(&join(key, &index.to_string()), &rule["items"], item)
                };
                Some(Value::Array(items.iter().enumerate().map(item).collect::<Result<_>>()?))
            }
            (
                "string",
                Value::String(_) | Value::Integer(_) | Value::Float(_) | Value::Datetime(_),
            ) if rule["format"] == "labels" => Some(self.value(key, &rule["items"], value)?),
            ("boolean", Value::Boolean(_)) => Some(value.clone()),
            ("number", Value::Integer(whole)) => number(rule, *whole as f64).map(Value::Float),
            ("number", Value::Float(real)) => number(rule, *real).map(Value::Float),
            ("integer", Value::Integer(whole)) => {
                number(rule, *whole as f64).map(|_| value.clone())
            }
            // 1e4 is a whole number to anyone but TOML.
            ("integer", Value::Float(real)) if real.fract() == 0.0 && real.abs() < 9e15 => {
                number(rule, *real).map(|whole| Value::Integer(whole as i64))
            }
            ("string", Value::Datetime(date)) if rule["format"] == "date" => {
                text(rule, &date.to_string())
            }
            ("string", Value::Datetime(date)) if rule["format"] == "label" => {
                Some(date.to_string().into())
            }
            ("string", Value::Integer(_) | Value::Float(_)) if rule["format"] == "label" => {
                Some(value.to_string().into())
            }
            ("string", Value::Integer(_) | Value::Float(_)) if rule["format"] == "formula" => {
                Some(value.to_string().into())
            }
            ("string", Value::String(given)) => text(rule, given),
            _ => None,
        };
        checked.ok_or_else(|| wrong(key, rule, value))
    }

    fn unknown(&self, parent: &str, name: &str, rule: &Json) -> Error {
        let siblings: Vec<&str> = properties(rule)
            .map(|(name, _)| name)
            .chain(parent.is_empty().then_some("sweep"))
            .collect();
        let all = keys(self.root);
        let elsewhere = all
            .iter()
            .map(|(key, _)| key)
            .filter(|key| !key.starts_with("fit.") && !key.starts_with("infer."))
            .find(|key| key.rsplit('.').next() == Some(name));
        let mend = match (elsewhere, nearest(name, siblings.iter().copied())) {
            _ if name.contains('.') => "write a dotted key without quotes".to_owned(),
            (Some(key), _) => format!("did you mean `{key}`?"),
            (None, Some(near)) => format!("did you mean `{}`?", join(parent, near)),
            (None, None) => format!("the keys here are {}", siblings.join(", ")),
        };
        Error::input(format!("unknown key `{}`", join(parent, &excerpt(name))))
            .at_key(&join(parent, name))
            .mend(mend)
    }
}

fn within(rule: &Json, low: &str, high: &str, value: f64) -> bool {
    rule[low].as_f64().is_none_or(|low| value >= low)
        && rule[high].as_f64().is_none_or(|high| value <= high)
}

fn number(rule: &Json, value: f64) -> Option<f64> {
    let above = rule["exclusiveMinimum"].as_f64().is_none_or(|low| value > low);
    // Adding 0 turns −0 into 0.
    (value.is_finite() && above && within(rule, "minimum", "maximum", value)).then_some(value + 0.0)
}

fn text(rule: &Json, given: &str) -> Option<Value> {
    let accepted = match &choices(rule)[..] {
        _ if rule["format"] == "date" => {
            given.parse::<jiff::civil::Date>().ok().filter(|_| given.len() == 10)?.to_string()
        }
        [] => given.to_owned(),
        choices => (*choices.iter().find(|choice| choice.eq_ignore_ascii_case(given))?).to_owned(),
    };
    Some(Value::String(accepted))
}

fn wrong(key: &str, rule: &Json, value: &Value) -> Error {
    let shown = match value {
        Value::Table(_) => "a table".to_owned(),
        Value::Array(items) if items.len() > 20 => format!("a list of {}", items.len()),
        Value::Float(real) if real.abs() >= 1e16 => format!("{real:e}"),
        _ => excerpt(&value.to_string()),
    };
    let quoted = value.as_str().and_then(|text| text.parse::<Value>().ok());
    let mend = match (type_of(rule), quoted, rule["description"].as_str()) {
        ("number" | "integer", Some(Value::Integer(_) | Value::Float(_)), _)
        | ("boolean", Some(Value::Boolean(_)), _) => "remove the quotes".to_owned(),
        (_, _, Some(meaning)) => {
            format!("write {}. The key means: {}", expectation(rule), meaning.replace('\n', " "))
        }
        _ => format!("write {}", expectation(rule)),
    };
    Error::key(key, format!("cannot be {shown}")).mend(mend)
}
