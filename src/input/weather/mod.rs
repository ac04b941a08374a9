//! Daily minimum and maximum temperatures, from files as weather services supply them.

mod columns;
mod hourly;
mod period;
#[cfg(test)]
mod tests;
mod unit;

use super::{
    account::Log,
    dates,
    day::Day,
    guide::Input,
    role::Fit,
    table::{Column, Table},
};
use crate::{error::Result, text::excerpt};
use std::collections::{BTreeMap, BTreeSet};
pub use unit::Unit;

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
    /// `unit` is for a file that gives none.
    pub fn read(input: Input<'_>, unit: Option<Unit>, log: &mut Log) -> Result<Self> {
        let mut table = Table::read(input, columns::roles())?;
        table.has_a_fallback_unit = unit.is_some();
        refuse_several_stations(&mut table)?;
        let dates = dates::read(&mut table, None)?;
        let is_daily = dates.days.iter().collect::<BTreeSet<&Day>>().len() == dates.days.len();
        let times = if is_daily { None } else { hourly::times(&mut table, &dates)? };
        let interval = times.and_then(|times| hourly::interval(&dates.days, &times));
        let mut columns = temperatures(&mut table, interval.is_some())?;
        let (unit, values) = unit::settle(&mut table, &mut columns, unit)?;
        let days = match interval {
            Some(interval) => hourly::reduce(&mut table, &dates.days, &values, interval),
            None => one_row_a_day(&table, &dates.days, &values)?,
        };
        let mut whole =
            days.iter().filter(|(_, day)| !day.extremes.contains(&None)).map(|(date, _)| *date);
        let first = whole.next().ok_or_else(|| {
            table
                .grid
                .header_fault("no day has both a minimum and a maximum")
                .mend("give a record that covers whole days")
        })?;
        let last = whole.next_back().unwrap_or(first);
        let idle = days.range(..first).count() + days.range(Day(last.0 + 1)..).count();
        if idle > 0 {
            table.notice(format!(
                "the record runs from {first} to {last}; rows beyond those dates lack temperatures"
            ));
        }
        let name = table.grid.name.clone();
        table.close(log);
        Ok(Self { name, unit, days, first, last })
    }
}

/// The columns of the minimum and the maximum, which for a logger may be one.
fn temperatures(table: &mut Table<'_>, is_hourly: bool) -> Result<[Column; 2]> {
    let is_named = table.peek("temperature").is_some_and(|(fit, _)| fit == Fit::Named);
    let is_sure =
        |role: &str| -> bool { table.peek(role).is_some_and(|(fit, _)| fit != Fit::Vague) };
    let has_extremes = (table.has("min") && table.has("max")) || is_sure("min") || is_sure("max");
    if is_hourly && (is_named || !has_extremes) {
        let [reading] = table.require(["temperature"], "temperatures")?;
        return Ok([reading.clone(), reading]);
    }
    let what = if table.has("min") { "maximum" } else { "minimum" };
    let what = format!("daily {what} temperatures (a daily mean will not do for degree-days)");
    table.require(["min", "max"], &what)
}

fn one_row_a_day(
    table: &Table<'_>,
    dates: &[Day],
    values: &[[Option<f64>; 2]],
) -> Result<BTreeMap<Day, Reading>> {
    let (mut days, rows) = (BTreeMap::new(), &table.grid.rows);
    for ((row, &date), &extremes) in rows.iter().zip(dates).zip(values) {
        let Some(earlier) = days.insert(date, Reading { line: row.line, extremes }) else {
            continue;
        };
        let keys: Vec<(usize, &Day)> = dates.iter().enumerate().collect();
        let mend = match table.telling_apart(&keys) {
            Some(column) => format!(
                "if its rows are times of day, {}; if they are stations, {}",
                table.how_to_name(&[("time", column)]),
                table.how_to_select(column)
            ),
            None => format!(
                "to leave the line out, {}; if a column has the time of day, {}",
                table.how_to_skip(row.line),
                table.how_to_name_any(&["time"])
            ),
        };
        return Err(table
            .grid
            .fault(row, format!("{date} is repeated from line {}", earlier.line))
            .mend(mend));
    }
    Ok(days)
}

/// A station may have a code and a name, and the code is the surer.
fn refuse_several_stations(table: &mut Table<'_>) -> Result<()> {
    let columns = table.all_for("station");
    let Some(&column) =
        columns.iter().min_by_key(|&&column| columns::station_rank(&table.grid.headings[column]))
    else {
        return Ok(());
    };
    table.note_use(column, "station");
    let [first, second, ..] = table.distinct(column)[..] else { return Ok(()) };
    let row = table
        .grid
        .rows
        .iter()
        .find(|row| row.cell(column) == second)
        .unwrap_or(&table.grid.rows[0]);
    Err(table
        .grid
        .cell_fault(row, column, format!("is a second station, after `{}`", excerpt(first)))
        .mend(format!(
            "{}; or if they are one record, {}",
            table.how_to_select(column),
            table.input.written.pairs("columns", &[("station", "")])
        )))
}
