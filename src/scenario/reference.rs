//! Keeps the tables of keys in `docs/` in step with the code.
//! After changing a key, run `COCCINELLA_REWRITE_DOCS=1 cargo test reference`.

use super::{family::Family, layers, schema, tree};
use crate::testing::families;
use serde_json::Value as Json;
use std::{fs, path::Path};
use toml::Table;

const BEGIN: &str = "| Key | Default | Accepts | Meaning |\n|---|---|---|---|\n";
const SHARED: [&str; 5] = ["format", "model", "run", "record", "parameters"];

fn row(key: &str, rule: &Json, default: &str) -> String {
    let meaning =
        rule["description"].as_str().unwrap_or_else(|| panic!("{key} has no doc comment"));
    let mut text = format!(
        "| `{key}` | {default} | {} | {} |\n",
        schema::expectation(rule),
        meaning.replace('\n', " ")
    );
    for (inner, rule) in schema::keys(&rule["items"]) {
        text += &row(&format!("{key}.N.{inner}"), rule, "");
    }
    for (inner, rule) in schema::keys(&rule["additionalProperties"]) {
        text += &row(&format!("{key}.NAME.{inner}"), rule, "");
    }
    text
}

fn table(family: &Family, wanted: impl Fn(&str) -> bool) -> String {
    let mut defaults = layers::merge(family, &Table::new(), &[]).unwrap();
    family.defaults.iter().for_each(|more| tree::merge(&mut defaults, &more.toml.parse().unwrap()));
    tree::merge(&mut defaults, &super::fit::DEFAULTS.parse().unwrap());
    let schema = family.schema();
    let rows =
        schema::keys(&schema).into_iter().filter(|(key, _)| wanted(key)).map(|(key, rule)| {
            let default = tree::get(&defaults, &key).map(|value| format!("`{value}`"));
            row(&key, rule, &default.unwrap_or_default())
        });
    BEGIN.to_owned() + &rows.collect::<String>()
}

fn assert_current(page: &str, table: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
    let text = fs::read_to_string(&path).unwrap();
    let start = text.find(BEGIN).unwrap_or_else(|| panic!("{page} has no table of keys"));
    let end = text[start..].find("\n\n").map_or(text.len(), |length| start + length + 1);
    if std::env::var_os("COCCINELLA_REWRITE_DOCS").is_some() {
        fs::write(&path, [&text[..start], table, &text[end..]].concat()).unwrap();
    } else {
        assert_eq!(&text[start..end], table, "{page} is out of date");
    }
}

#[test]
fn the_manual_lists_every_key_as_the_code_has_it() {
    let is_shared = |key: &str| SHARED.iter().any(|table| tree::is_within(key, table));
    assert_current("scenarios.md", &table(&families()[0], is_shared));
    let is_of_fitting = |key: &str| ["fit", "infer"].iter().any(|t| tree::is_within(key, t));
    assert_current("fitting.md", &table(&families()[0], is_of_fitting));
    let is_of_management = |key: &str| ["actions", "treatments", "measures"].contains(&key);
    assert_current("management.md", &table(&families()[0], is_of_management));
    let is_of_a_study =
        |key: &str| is_of_management(key) || is_of_fitting(key) || tree::is_within(key, "explain");
    assert_current("explain.md", &table(&families()[0], |key| tree::is_within(key, "explain")));
    for family in families() {
        assert_current(
            &format!("models/{}.md", family.name),
            &table(family, |key| !is_shared(key) && !is_of_a_study(key)),
        );
    }
}
