//! Finds the columns of a weather file.

use super::Hints;
use crate::{
    error::Result,
    input::{
        dates::has_dates,
        file::UserFile,
        table::{Heading, Table},
    },
    text::excerpt,
};

/// Each is a column's name with `{}` for the extreme.
const PATTERNS: &[&str] = &[
    "t{}",
    "{}temp",
    "{}temperature",
    "t2m{}",
    "temp{}",
    "temperature{}",
    "temperature2m{}",
    "{}airtemp",
    "{}airtemperature",
    "airtemp{}",
    "airtemperature{}",
    "daily{}temp",
    "daily{}temperature",
    "tas{}",
    "{}t",
    "{}",
];
const WORDS: [&[&str]; 2] = [&["min", "minimum", "low", "lo"], &["max", "maximum", "high", "hi"]];
const CODES: [&[&str]; 2] = [&["tnk", "tn", "tmn"], &["txk", "tx", "tmx"]];
/// Units that are written into a name, as in `tmin_f`.
const ENDINGS: &[&str] = &["celsius", "fahrenheit", "degc", "degf", "c", "f"];

pub struct Columns {
    /// Only if the user named it.
    pub date: Option<usize>,
    pub extremes: [usize; 2],
}

fn usual_names(extreme: usize) -> Vec<String> {
    let spelt = PATTERNS
        .iter()
        .flat_map(|pattern| WORDS[extreme].iter().map(|word| pattern.replace("{}", word)));
    spelt.chain(CODES[extreme].iter().map(|&code| code.to_owned())).collect()
}

/// A name that is one of `names` with a unit at its end, split into the two.
fn split_unit<'a>(name: &'a str, names: &[String]) -> Option<(&'a str, &'static str)> {
    let mut splits =
        ENDINGS.iter().filter_map(|&ending| Some((name.strip_suffix(ending)?, ending)));
    splits.find(|(stem, _)| names.iter().any(|name| name == stem))
}

fn titled(headings: &[Heading], title: &str) -> Option<usize> {
    let name = Heading::new(title).name;
    (headings.iter().position(|heading| heading.title.eq_ignore_ascii_case(title.trim())))
        .or_else(|| headings.iter().position(|heading| heading.name == name))
}

pub fn find(file: &UserFile, hints: &Hints) -> Result<(Table, Columns)> {
    let names = [0, 1].map(usual_names);
    let given = [&hints.min_column, &hints.max_column];
    let mut table = Table::read(file, &|headings| {
        let has = |extreme: usize| -> bool {
            let usual = |h: &Heading| -> bool {
                names[extreme].contains(&h.name) || split_unit(&h.name, &names[extreme]).is_some()
            };
            given[extreme].as_ref().map_or_else(
                || headings.iter().any(usual),
                |title| titled(headings, title).is_some(),
            )
        };
        let dated = hints
            .date_column
            .as_ref()
            .map_or(has_dates(headings), |title| titled(headings, title).is_some());
        usize::from(dated) + usize::from(has(0)) + usize::from(has(1))
    })?;
    let by_title = |title: &Option<String>| -> Result<Option<usize>> {
        let find = |title: &String| -> Result<usize> {
            titled(&table.headings, title).ok_or_else(|| {
                table.lacks(&format!("the name `{}`", excerpt(title))).mend("give one of those")
            })
        };
        title.as_ref().map(find).transpose()
    };
    let (date, named) = (by_title(&hints.date_column)?, [by_title(given[0])?, by_title(given[1])?]);
    for heading in &mut table.headings {
        if let Some((stem, unit)) = split_unit(&heading.name, &names.concat()) {
            (heading.name, heading.unit) = (stem.to_owned(), unit.to_owned());
        }
    }
    let column = |extreme: usize| -> Result<usize> {
        let usual: Vec<&str> = names[extreme].iter().map(String::as_str).collect();
        let found = if named[extreme].is_some() { named[extreme] } else { table.column(&usual)? };
        let word = WORDS[extreme][0];
        found.ok_or_else(|| {
            table.lacks(&format!("daily {} temperatures", WORDS[extreme][1])).mend(format!(
                "name it with `{word}_column` or --{word}-column; a daily mean will not do, as degree-days need the minimum and the maximum"
            ))
        })
    };
    let extremes = [column(0)?, column(1)?];
    Ok((table, Columns { date, extremes }))
}
