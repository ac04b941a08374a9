//! What a user says about a file, where the file does not say it plainly.

use super::{day::DateOrder, file::UserFile};
use crate::text::shell_quoted;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use std::{borrow::Cow, collections::BTreeMap};

/// Text that may be written as a number or a date, as the names of sheets and plots often are.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[schemars(extend("format" = "label"))]
pub struct Label(pub String);

pub type Labels = BTreeMap<String, Label>;

/// The columns of one role, each by its title or number. It is written as one, as a list, or as `""` for none.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "OneOrMore")]
pub struct Titles(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged)]
enum OneOrMore {
    One(String),
    More(Vec<String>),
}

impl From<OneOrMore> for Titles {
    fn from(written: OneOrMore) -> Self {
        match written {
            OneOrMore::One(title) => Self::one(&title),
            OneOrMore::More(titles) => Self(titles),
        }
    }
}

impl Titles {
    pub fn one(title: &str) -> Self {
        Self(if title.is_empty() { Vec::new() } else { vec![title.to_owned()] })
    }
}

impl JsonSchema for Titles {
    fn schema_name() -> Cow<'static, str> {
        "Titles".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "string",
            "format": "labels",
            "items": { "type": "string", "format": "label" },
            "maxItems": 1000,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub struct Guide {
    /// For the file: the title or number of the column for any role, as in `{ x = "East" }`; a list, for counts to add up or for a group.
    #[serde(default)]
    pub columns: BTreeMap<String, Titles>,
    /// The unit of any role, as in `{ x = "cm" }`.
    #[serde(default)]
    pub units: Labels,
    /// The name or number of a workbook's sheet.
    pub sheet: Option<Label>,
    /// Read only the rows that have these values, as in `{ Plot = "A" }`.
    #[serde(default)]
    pub select: Labels,
    /// Lines to leave out, counting from 1.
    #[serde(default)]
    #[schemars(length(max = 10_000))]
    pub skip_lines: Vec<usize>,
    /// The decimal mark, where the numbers do not settle it.
    pub decimal: Option<DecimalMark>,
    /// Whether the day or the month comes first, where the dates do not settle it.
    pub date_order: Option<DateOrder>,
}

impl Guide {
    /// Of every column that it gives a role.
    pub fn titles(&self) -> impl Iterator<Item = &String> {
        self.columns.values().flat_map(|titles| &titles.0)
    }
}

/// Where a guide is written, so that a message can show the very words to add.
#[derive(Clone, Copy)]
pub enum Written {
    /// In this table of a scenario.
    Table(&'static str),
    /// In flags that start so.
    Flags(&'static str),
}

/// A file, and how to read it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub file: &'a UserFile,
    pub guide: &'a Guide,
    pub written: Written,
}

impl Input<'_> {
    /// The words that would leave out these lines too.
    pub fn how_to_skip(self, lines: &[usize]) -> String {
        const MOST: usize = 40;
        if lines.len() > MOST {
            return "delete those rows, or choose the others with `select`".to_owned();
        }
        let lines: Vec<String> =
            self.guide.skip_lines.iter().chain(lines).map(usize::to_string).collect();
        self.written.value("skip_lines", &format!("[{}]", lines.join(", ")))
    }
}

impl Written {
    /// How to give one of a guide's keys a value, which is written as TOML.
    pub fn value(self, key: &str, value: &str) -> String {
        match self {
            Self::Table(table) => {
                let change = shell_quoted(&format!("{table}.{key}={value}"));
                format!("under [{table}] write `{key} = {value}`, or give --set {change}")
            }
            Self::Flags(start) => {
                let bare: String = value.trim_matches(['[', ']']).to_owned();
                let bare = value
                    .parse::<toml::Value>()
                    .ok()
                    .and_then(|text| Some(text.as_str()?.to_owned()))
                    .unwrap_or(bare.replace(' ', ""));
                format!("give {start}{} {}", key.replace('_', "-"), shell_quoted(&bare))
            }
        }
    }

    /// How to give a role several columns. Only a scenario's tables have such roles.
    pub fn list(self, role: &str, titles: Vec<String>) -> String {
        let table = toml::Table::from_iter([(role.to_owned(), titles.into())]);
        self.value("columns", &toml::Value::Table(table).to_string())
    }

    /// The same for `columns`, `units` and `select`.
    pub fn pairs(self, key: &str, pairs: &[(&str, &str)]) -> String {
        match self {
            Self::Table(_) => {
                let table = pairs.iter().map(|&(name, value)| (name.to_owned(), value.into()));
                self.value(key, &toml::Value::Table(table.collect()).to_string())
            }
            Self::Flags(start) => {
                let flags = pairs.iter().map(|(name, value)| {
                    format!(" {start}{key} {}", shell_quoted(&format!("{name}={value}")))
                });
                format!("give{}", flags.collect::<String>())
            }
        }
    }
}
