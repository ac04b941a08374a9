//! Settles a weather file's unit, and never guesses it in silence.

use crate::{
    error::{Error, Result},
    input::table::{Heading, Table},
    text::excerpt,
};
use schemars::JsonSchema;
use serde::Deserialize;
use std::{fmt, ops::RangeInclusive};

/// Air temperatures on Earth, in °C.
const POSSIBLE: RangeInclusive<f64> = -95.0..=62.0;
/// What a minimum and a maximum with no unit must be within to be taken as °C.
const PLAUSIBLE: [RangeInclusive<f64>; 2] = [-60.0..=35.0, -55.0..=50.0];
const WIDEST_USUAL_RANGE: f64 = 25.0;
const SAY: &str = "give the unit with `unit` or --unit (C or F); for tenths of a degree, end the column names with (0.1 C)";

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema, clap::ValueEnum)]
#[value(rename_all = "upper")]
pub enum Unit {
    C,
    F,
}

impl Unit {
    pub fn to_celsius(self, value: f64) -> f64 {
        match self {
            Self::C => value,
            Self::F => (value - 32.0) / 1.8,
        }
    }

    pub fn is_possible(self, value: f64) -> bool {
        POSSIBLE.contains(&self.to_celsius(value))
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "°{self:?}")
    }
}

/// A unit as a header gives it: value in `unit` = cell / `parts` − `zero`.
#[derive(Clone, Copy, PartialEq)]
struct Stated {
    unit: Unit,
    parts: f64,
    zero: f64,
}

fn parse(text: &str) -> Option<Stated> {
    let tenths =
        ["01", "110", "tenthsof", "tenths"].iter().find_map(|prefix| text.strip_prefix(prefix));
    let text = tenths.unwrap_or(text);
    let bare = ["degrees", "degree", "deg", "grad", "o"]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix));
    let (unit, zero) = match bare.unwrap_or(text) {
        "c" | "celsius" => (Unit::C, 0.0),
        "f" | "fahrenheit" => (Unit::F, 0.0),
        "k" | "kelvin" => (Unit::C, 273.15),
        _ => return None,
    };
    Some(Stated { unit, parts: if tenths.is_some() { 10.0 } else { 1.0 }, zero })
}

/// From the column's title, or from a line about that column in the preamble.
fn stated(table: &Table, column: usize) -> Option<Stated> {
    let heading = &table.headings[column];
    let about = table
        .preamble
        .lines()
        .filter(|line| line.split_whitespace().next() == Some(&heading.title));
    parse(&heading.unit).or_else(|| about.filter_map(|line| parse(&Heading::new(line).unit)).next())
}

/// Gives the unit that `values` are in, after turning tenths and kelvins into it.
pub fn settle(
    table: &Table,
    columns: [usize; 2],
    given: Option<Unit>,
    values: &mut [[Option<f64>; 2]],
    notices: &mut Vec<String>,
) -> Result<Unit> {
    let header = match columns.map(|column| stated(table, column)) {
        [Some(min), Some(max)] if min != max => {
            return Err(table
                .header_fault("the minimum and the maximum are in different units")
                .mend("convert one"));
        }
        [min, max] => min.or(max),
    };
    let unit = match (header, given) {
        (Some(header), Some(given)) if header.unit != given => {
            return Err(table
                .header_fault(format!("the header says {}, but {given} was asked for", header.unit))
                .mend("leave the unit out, or correct the header"));
        }
        (Some(Stated { unit, parts, zero }), _) => {
            values
                .as_flattened_mut()
                .iter_mut()
                .flatten()
                .for_each(|value| *value = *value / parts - zero);
            unit
        }
        (None, Some(given)) => given,
        (None, None) => {
            refuse_unless_celsius(table, columns, values)?;
            notices.push(format!(
                "{} gives no unit; its values are plausible as °C, and are taken so",
                table.name
            ));
            Unit::C
        }
    };
    match find(
        table,
        columns,
        values,
        |_, value| !unit.is_possible(value),
        &format!("is no air temperature in {unit}"),
    ) {
        Some(error) => {
            Err(error.mend(format!("empty the cell if the value is missing. Otherwise {SAY}")))
        }
        None => Ok(unit),
    }
}

fn refuse_unless_celsius(
    table: &Table,
    columns: [usize; 2],
    values: &[[Option<f64>; 2]],
) -> Result<()> {
    if let Some(heading) = columns.iter().map(|&c| &table.headings[c]).find(|h| !h.unit.is_empty())
    {
        return Err(table
            .header_fault(format!("`{}` is in no known unit", excerpt(&heading.title)))
            .mend(SAY));
    }
    let problem =
        "is not plausible as °C, and the file gives no unit: it may be °F, or tenths of a degree";
    if let Some(error) =
        find(table, columns, values, |extreme, value| !PLAUSIBLE[extreme].contains(&value), problem)
    {
        return Err(error.mend(SAY));
    }
    let ranges: Vec<f64> = values.iter().filter_map(|&[min, max]| Some(max? - min?)).collect();
    if 2 * ranges.iter().filter(|&&range| range > WIDEST_USUAL_RANGE).count() > ranges.len() {
        return Err(table.header_fault(format!("the daily range {problem}")).mend(SAY));
    }
    Ok(())
}

/// An error for the first value that is `wrong`.
fn find(
    table: &Table,
    columns: [usize; 2],
    values: &[[Option<f64>; 2]],
    wrong: impl Fn(usize, f64) -> bool,
    problem: &str,
) -> Option<Error> {
    table.rows.iter().zip(values).find_map(|(row, extremes)| {
        let extreme =
            (0..2).find(|&extreme| extremes[extreme].is_some_and(|value| wrong(extreme, value)))?;
        Some(table.cell_fault(row, columns[extreme], problem))
    })
}
