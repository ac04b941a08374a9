//! What a user says about a file, where the file does not say it plainly.

use super::{day::DateOrder, file::UserFile};
use crate::text::shell_quoted;
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeMap;

/// Text that may be written as a number or a date, as the names of sheets and plots often are.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[schemars(extend("format" = "label"))]
pub struct Label(pub String);

pub type Labels = BTreeMap<String, Label>;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub struct Guide {
    /// For the file: the title or number of the column for any role, as in `{ x = "East" }`.
    #[serde(default)]
    pub columns: Labels,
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
