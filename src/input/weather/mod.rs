//! Daily minimum and maximum temperatures, from files as weather services supply them.

mod columns;
mod period;
#[cfg(test)]
mod tests;
mod unit;

use super::{
    dates::{self, DateOrder, Day},
    file::UserFile,
    table::{Row, Table},
};
use crate::{error::Result, text::excerpt};
use std::collections::BTreeMap;
pub use unit::Unit;

/// What services write for a missing value.
const SENTINELS: [f64; 9] = [-99.0, -99.9, -999.0, -999.9, -9999.0, 999.0, 999.9, 9999.0, 9999.9];
const STATION: &[&str] = &[
    "station",
    "stationsid",
    "stationid",
    "climateid",
    "stnid",
    "stn",
    "stationname",
    "site",
    "location",
    "name",
];

/// What the user says about a file, where it does not say so itself.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub unit: Option<Unit>,
    pub date_column: Option<String>,
    pub min_column: Option<String>,
    pub max_column: Option<String>,
    pub date_order: Option<DateOrder>,
}

struct Reading {
    line: usize,
    /// The minimum and the maximum.
    extremes: [Option<f64>; 2],
}

pub struct Weather {
    name: String,
    pub unit: Unit,
    days: BTreeMap<Day, Reading>,
    /// The first and last days that have both temperatures.
    pub first: Day,
    pub last: Day,
}

impl Weather {
    pub fn read(file: &UserFile, hints: &Hints, notices: &mut Vec<String>) -> Result<Self> {
        let (table, found) = columns::find(file, hints)?;
        table.require_rows()?;
        refuse_several_stations(&table)?;
        let dates = dates::read(&table, found.date, hints.date_order, notices)?;
        let temperature = |row: &Row, column: usize| -> Result<Option<f64>> {
            Ok(table.number(row, column)?.filter(|value| !SENTINELS.contains(value)))
        };
        let mut values: Vec<[Option<f64>; 2]> = (table.rows.iter())
            .map(|row| {
                Ok([temperature(row, found.extremes[0])?, temperature(row, found.extremes[1])?])
            })
            .collect::<Result<_>>()?;
        let unit = unit::settle(&table, found.extremes, hints.unit, &mut values, notices)?;
        let mut days = BTreeMap::new();
        for ((row, date), extremes) in table.rows.iter().zip(dates).zip(values) {
            if let Some(earlier) = days.insert(date, Reading { line: row.line, extremes }) {
                return Err(table
                    .fault(row, format!("{date} is repeated from line {}", earlier.line))
                    .mend("keep one row for each day, from one station"));
            }
        }
        let mut whole =
            days.iter().filter(|(_, day)| !day.extremes.contains(&None)).map(|(date, _)| *date);
        let first = whole.next().ok_or_else(|| {
            table
                .header_fault("no day has both a minimum and a maximum")
                .mend("download them again")
        })?;
        let last = whole.next_back().unwrap_or(first);
        let idle = days.range(..first).count() + days.range(Day(last.0 + 1)..).count();
        if idle > 0 {
            notices.push(format!(
                "{}: the record runs from {first} to {last}; rows beyond those dates lack temperatures",
                table.name
            ));
        }
        Ok(Self { name: table.name, unit, days, first, last })
    }
}

fn refuse_several_stations(table: &Table) -> Result<()> {
    let Some(column) = table.column(STATION)? else { return Ok(()) };
    let mut named = table.rows.iter().filter(|row| !row.cell(column).is_empty());
    let first = named.next().map_or("", |row| row.cell(column));
    match named.find(|row| !row.cell(column).eq_ignore_ascii_case(first)) {
        Some(row) => Err(table
            .cell_fault(row, column, format!("is a second station, after `{}`", excerpt(first)))
            .mend("keep the rows of one station; or remove that column, if they are one record")),
        None => Ok(()),
    }
}
