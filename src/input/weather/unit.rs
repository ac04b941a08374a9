//! Settles a weather file's unit, and never guesses it in silence.

use crate::{
    error::{Error, Result},
    input::{
        table::{Column, Table},
        unit::{Form, Measure},
    },
};
use schemars::JsonSchema;
use serde::Deserialize;
use std::{fmt, ops::RangeInclusive};

/// Air temperatures on Earth, in °C.
const POSSIBLE: RangeInclusive<f64> = -95.0..=62.0;
/// What a minimum and a maximum with no unit must be within to be taken as °C.
const PLAUSIBLE: [RangeInclusive<f64>; 2] = [-60.0..=35.0, -55.0..=50.0];
const WIDEST_USUAL_RANGE: f64 = 25.0;
/// What services write for a missing value.
const SENTINELS: [f64; 9] = [-99.0, -99.9, -999.0, -999.9, -9999.0, 999.0, 999.9, 9999.0, 9999.9];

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

type Extremes = [Option<f64>; 2];

fn unit_of(measure: &Measure) -> Unit {
    if measure.form == Form::Fahrenheit { Unit::F } else { Unit::C }
}

/// The words that would give the columns' unit.
fn say(table: &Table<'_>, columns: &[Column; 2]) -> String {
    let say = |unit: &str| -> String {
        let mut pairs = columns.each_ref().map(|column| (column.role, unit)).to_vec();
        pairs.dedup();
        table.input.written.pairs("units", &pairs)
    };
    format!("for °F, {}; for tenths of a degree, {}", say("F"), say("0.1 C"))
}

/// Gives the values, and the unit that they are in once tenths and kelvins have been converted.
pub fn settle(
    table: &mut Table<'_>,
    columns: &mut [Column; 2],
    given: Option<Unit>,
) -> Result<(Unit, Vec<Extremes>)> {
    table.share_unit(columns);
    let stated = match columns.each_ref().map(|column| column.unit.as_ref().map(unit_of)) {
        [min, max] if min != max => {
            return Err(table
                .grid
                .header_fault("the minimum and the maximum are in different units")
                .mend("convert one"));
        }
        [unit, _] => unit,
    };
    if let Some((stated, given)) = stated.zip(given).filter(|(stated, given)| stated != given) {
        let error =
            table.grid.header_fault(format!("the header says {stated}, but {given} was asked for"));
        table.doubt(error.mend(format!(
            "leave the unit out; or if the header is wrong, {}",
            table.input.written.pairs("units", &[(columns[0].role, &format!("{given:?}"))])
        )))?;
    }
    let unit = stated.or(given).unwrap_or(Unit::C);
    let mut read = |column: &Column| -> Result<Vec<Option<f64>>> {
        // In tenths, −99 is a frost like any other.
        let in_tenths = column.unit.as_ref().filter(|measure| measure.name.starts_with("0.1"));
        let is_real = |cell: &f64| -> bool {
            !SENTINELS.contains(cell)
                || in_tenths.is_some_and(|measure| {
                    *cell != -999.0 && unit.is_possible(measure.convert(*cell))
                })
        };
        let cells = table.cells(column)?.into_iter().map(|cell| cell.filter(is_real)).collect();
        table.converted(column, cells)
    };
    let values: Vec<Extremes> =
        read(&columns[0])?.into_iter().zip(read(&columns[1])?).map(Into::into).collect();
    if stated.is_none() {
        let source = if given.is_some() {
            "as asked"
        } else if table.grid.is_dssat {
            "as in all DSSAT files"
        } else {
            "assumed"
        };
        if source == "assumed" {
            refuse_unless_celsius(table, columns, &values)?;
            table.grid.notices.push(format!(
                "{} gives no unit; its values are plausible as °C, and are taken so",
                table.grid.name
            ));
        }
        columns.iter().for_each(|column| table.note_unit(column, format!("{unit} ({source})")));
    }
    match find(
        table,
        columns,
        &values,
        |_, value| !unit.is_possible(value),
        &format!("is no air temperature in {unit}"),
    ) {
        Some(error) => Err(error.mend(format!(
            "empty the cell if the value is missing. Otherwise, {}",
            say(table, columns)
        ))),
        None => Ok((unit, values)),
    }
}

fn refuse_unless_celsius(
    table: &Table<'_>,
    columns: &[Column; 2],
    values: &[Extremes],
) -> Result<()> {
    let problem =
        "is not plausible as °C, and the file gives no unit: it may be °F, or tenths of a degree";
    // A logger's reading may be the day's highest.
    let is_wrong = |extreme: usize, value: f64| -> bool {
        !PLAUSIBLE[extreme].contains(&value)
            && (columns[0].index != columns[1].index || !PLAUSIBLE[1 - extreme].contains(&value))
    };
    if let Some(error) = find(table, columns, values, is_wrong, problem) {
        return Err(error.mend(say(table, columns)));
    }
    let ranges: Vec<f64> = values.iter().filter_map(|&[min, max]| Some(max? - min?)).collect();
    if 2 * ranges.iter().filter(|&&range| range > WIDEST_USUAL_RANGE).count() > ranges.len() {
        return Err(table
            .grid
            .header_fault(format!("the daily range {problem}"))
            .mend(say(table, columns)));
    }
    Ok(())
}

/// An error for the first value that is `wrong`.
fn find(
    table: &Table<'_>,
    columns: &[Column; 2],
    values: &[Extremes],
    wrong: impl Fn(usize, f64) -> bool,
    problem: &str,
) -> Option<Error> {
    table.grid.rows.iter().zip(values).find_map(|(row, extremes)| {
        let extreme =
            (0..2).find(|&extreme| extremes[extreme].is_some_and(|value| wrong(extreme, value)))?;
        Some(table.grid.cell_fault(row, columns[extreme].index, problem))
    })
}
