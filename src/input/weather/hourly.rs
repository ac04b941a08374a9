//! Reduces the readings of a logger to each day's extremes.

use super::Reading;
use crate::{
    error::Result,
    input::{date_text, dates::Dates, day::Day, grid::Row, table::Table},
    text::{counted, rounded},
};
use std::collections::{BTreeMap, BTreeSet};

const DAY: f64 = 86_400.0;
/// A day with a smaller share of its readings may lack its extremes.
const COVERED: f64 = 0.75;
/// In seconds. Readings that are farther apart are warned of.
const LONGEST_INTERVAL: f64 = 3.0 * 3600.0;

/// Seconds since midnight, from the dates or from columns of their own.
pub fn times(table: &mut Table<'_>, dates: &Dates) -> Result<Option<Vec<f64>>> {
    let vary = |times: &&Vec<f64>| -> bool { times.iter().any(|&time| time != times[0]) };
    if let Some(times) = dates.times.as_ref().filter(vary) {
        return Ok(Some(times.clone()));
    }
    let Some(column) = table.column("time")? else { return Ok(None) };
    let number = |row: &Row| -> Option<f64> { table.marks.parse(row.cell(column.index)).ok() };
    let is_hhmm = table.grid.rows.iter().filter_map(number).any(|number| number > 24.0);
    let seconds = |row: &Row| -> Result<f64> {
        let plain = number(row).map(|number| {
            if is_hhmm {
                (number / 100.0).floor() * 3600.0 + number % 100.0 * 60.0
            } else {
                number * 3600.0
            }
        });
        (date_text::time_of_day(row.cell(column.index))
            .or(plain)
            .filter(|seconds| (0.0..=DAY).contains(seconds)))
        .ok_or_else(|| {
            table
                .grid
                .cell_fault(row, column.index, "is no time of day")
                .mend("write times like 14:30")
        })
    };
    let mut times: Vec<f64> = table.grid.rows.iter().map(seconds).collect::<Result<_>>()?;
    // A spreadsheet holds a time as a share of the day.
    if times.iter().all(|&time| time < 3600.0)
        && table.grid.rows.iter().all(|row| number(row).is_some())
    {
        times.iter_mut().for_each(|time| *time *= 24.0);
    }
    if let Some(minutes) = table.column("minute")? {
        times
            .iter_mut()
            .zip(table.numbers(&minutes)?)
            .for_each(|(time, minutes)| *time += 60.0 * minutes);
    }
    Ok(Some(times))
}

/// The usual seconds between readings, unless there is only one a day, or they come several at a time.
pub fn interval(days: &[Day], times: &[f64]) -> Option<f64> {
    let moments: BTreeSet<i64> =
        days.iter().zip(times).map(|(day, time)| (f64::from(day.0) * DAY + time) as i64).collect();
    let mut gaps: Vec<i64> = moments
        .iter()
        .zip(moments.iter().skip(1))
        .map(|(earlier, later)| later - earlier)
        .collect();
    gaps.sort_unstable();
    // An hour comes twice when the clocks go back.
    let is_one_record = 10 * (days.len() - moments.len()) <= days.len();
    gaps.get(gaps.len() / 2).map(|&gap| gap as f64).filter(|&gap| is_one_record && gap <= DAY / 2.0)
}

/// A day that the readings do not cover has no extremes.
pub fn reduce(
    table: &mut Table<'_>,
    dates: &[Day],
    values: &[[Option<f64>; 2]],
    interval: f64,
) -> BTreeMap<Day, Reading> {
    let mut days: BTreeMap<Day, (Reading, f64)> = BTreeMap::new();
    for ((row, &date), &[low, high]) in table.grid.rows.iter().zip(dates).zip(values) {
        let (day, readings) =
            days.entry(date).or_insert((Reading { line: row.line, extremes: [None; 2] }, 0.0));
        let [min, max] = day.extremes;
        day.extremes = [
            min.into_iter().chain(low).reduce(f64::min),
            max.into_iter().chain(high).reduce(f64::max),
        ];
        *readings += f64::from(low.is_some() && high.is_some());
    }
    let mut partial = Vec::new();
    for (date, (day, _)) in
        days.iter_mut().filter(|(_, (_, readings))| *readings < COVERED * DAY / interval)
    {
        day.extremes = [None; 2];
        partial.push(*date);
    }
    let caution =
        if interval > LONGEST_INTERVAL { ", which readings so far apart understate" } else { "" };
    table.notice(format!("it has a reading every {} minutes, and these are reduced to each day's minimum and maximum{caution}", rounded(interval / 60.0)));
    if let Some(first) = partial.first() {
        table.notice(format!(
            "{} with under {}% of the readings, from {first} on, count as missing",
            counted(partial.len() as u64, "day"),
            100.0 * COVERED
        ));
    }
    let is_short = |(day, readings): &&(Reading, f64)| -> bool {
        day.extremes[0].is_some() && *readings < (DAY / interval).floor()
    };
    let short = days.values().filter(is_short).count();
    if short > 0 {
        table.notice(format!(
            "some readings are missing on {}, whose range may be understated",
            counted(short as u64, "day")
        ));
    }
    days.into_iter().map(|(date, (day, _))| (date, day)).collect()
}
