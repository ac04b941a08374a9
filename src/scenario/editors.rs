//! The JSON Schema of scenario files as people write them, for editors.

use super::{
    FORMAT,
    family::{Families, Family},
    layers, tree,
};
use crate::error::Result;
use serde_json::{Value as Json, json};
use toml::Table;

/// One schema for every model. Editors tell them apart by the `model` key.
pub fn json_schema(families: Families) -> Result<Json> {
    Ok(json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": format!("coccinella scenario, format {FORMAT}"),
        "oneOf": families.iter().map(of_model).collect::<Result<Vec<Json>>>()?,
    }))
}

fn of_model(family: &Family) -> Result<Json> {
    let mut properties = family.schema()["properties"].take();
    let defaults = layers::merge(family, &Table::new(), &[])?;
    for (name, rule) in properties.as_object_mut().into_iter().flatten() {
        as_written(rule, Some(name), &defaults);
    }
    properties["model"]["const"] = family.name.into();
    properties["format"]["const"] = FORMAT.into();
    properties["sweep"] = json!({
        "description": "Optional: keys that take several values, each with a list or a range.",
        "type": "object",
    });
    Ok(json!({
        "title": family.name,
        "type": "object",
        "required": ["model"],
        "additionalProperties": false,
        "properties": properties,
    }))
}

/// A file may leave keys out, but may not add its own. The items of a list have no `key`, and so
/// no defaults.
fn as_written(rule: &mut Json, key: Option<&str>, defaults: &Table) {
    let Some(rule) = rule.as_object_mut() else { return };
    if rule.get("format").is_some_and(|format| format == "label" || format == "formula") {
        rule.insert("type".to_owned(), json!(["string", "number"]));
    }
    if rule.get("format").is_some_and(|format| format == "labels") {
        rule.insert("type".to_owned(), json!(["string", "number", "array"]));
    }
    if rule.get("format").is_some_and(|format| format == "named") {
        rule.shift_remove("format");
    }
    // Strict validators refuse keywords that they do not know.
    rule.retain(|keyword, _| !keyword.starts_with("x-"));
    for inner in ["items", "additionalProperties"] {
        if let Some(items) = rule.get_mut(inner) {
            as_written(items, None, defaults);
        }
    }
    if let Some(Json::Object(properties)) = rule.get_mut("properties") {
        for (name, inner) in properties {
            as_written(inner, key.map(|key| tree::join(key, name)).as_deref(), defaults);
        }
        rule.insert("additionalProperties".to_owned(), false.into());
        if key.is_some() {
            rule.shift_remove("required");
        }
    } else if let Some(value) = key.and_then(|key| tree::get(defaults, key)) {
        let date = value.as_datetime().map(ToString::to_string);
        rule.insert("default".to_owned(), date.map_or_else(|| json!(value), Json::from));
    }
}
