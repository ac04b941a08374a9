//! Dates as people and weather services write them.

use super::table::{Heading, Row, Table, count_present};
use crate::error::Result;
use jiff::{Span, civil::Date};
use schemars::JsonSchema;
use serde::Deserialize;

const DATE: &[&str] = &[
    "date",
    "datetime",
    "messdatum",
    "datum",
    "yyyymmdd",
    "localdate",
    "obsdate",
    "fecha",
    "timestamp",
    "time",
];
const YEAR: &[&str] = &["year", "yr", "yyyy", "jahr"];
const MONTH: &[&str] = &["month", "mo", "mm", "mon", "monat"];
const DAY: &[&str] = &["day", "dy", "dd", "tag"];
const DAY_OF_YEAR: &[&str] = &["doy", "yday", "dayofyear", "julianday", "julian", "jday", "day"];
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const EPOCH: Date = Date::constant(1970, 1, 1);

/// A day, counted from 1970-01-01 as Arrow's Date32 is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String", extend("format" = "date"))]
pub struct Day(pub i32);

impl From<Date> for Day {
    fn from(date: Date) -> Self {
        Self((date.duration_since(EPOCH).as_hours() / 24) as i32)
    }
}

impl std::str::FromStr for Day {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse::<Date>().map(Self::from).map_err(|_| "write a date such as 1973-05-01")
    }
}

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        text.parse()
    }
}

impl std::fmt::Display for Day {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match Span::new().try_days(self.0).and_then(|days| EPOCH.checked_add(days)) {
            Ok(date) => write!(f, "{date}"),
            Err(_) => f.write_str("beyond the calendar"),
        }
    }
}

/// Which comes first in a date such as 01/05/1973.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum DateOrder {
    Dmy,
    Mdy,
}

pub fn has_dates(headings: &[Heading]) -> bool {
    count_present(headings, &[DATE, YEAR]) > 0
}

/// The date of each row, from `column` or else from the columns with the usual names.
pub fn read(
    table: &Table,
    column: Option<usize>,
    order: Option<DateOrder>,
    notices: &mut Vec<String>,
) -> Result<Vec<Day>> {
    if let Some(column) = column {
        return from_text(table, column, order, notices);
    }
    let year = table.column(YEAR)?;
    let month = year.map(|_| table.column(MONTH)).transpose()?.flatten();
    match (year, month, table.column(DAY)?, table.column(DATE)?, table.column(DAY_OF_YEAR)?) {
        (Some(year), Some(month), Some(day), ..) => from_parts(table, year, Some(month), day),
        (_, _, _, Some(date), _) | (None, _, Some(date), ..) => {
            from_text(table, date, order, notices)
        }
        (Some(year), _, _, _, Some(day)) => from_parts(table, year, None, day),
        _ => Err(table.lacks("dates").mend("name it with `date_column`, or --date-column")),
    }
}

fn day(year: i32, month: i32, day: i32) -> Option<Day> {
    let date = Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    date.ok().filter(|_| year >= 1000).map(Day::from)
}

fn month_named(word: &str) -> Option<i32> {
    let word = word.to_lowercase();
    (1..)
        .zip(MONTHS)
        .find(|(_, name)| word.len() >= 3 && name.starts_with(&word))
        .map(|(month, _)| month)
}

/// With no month, `day` is the day of the year.
fn from_parts(
    table: &Table,
    year: usize,
    month: Option<usize>,
    day_column: usize,
) -> Result<Vec<Day>> {
    let whole = |row: &Row, column: usize| -> Result<i32> {
        if let Some(month) = month_named(row.cell(column)).filter(|_| Some(column) == month) {
            return Ok(month);
        }
        match table.required_number(row, column)? {
            number if number.fract() == 0.0 && number.abs() < 1e4 => Ok(number as i32),
            _ => Err(table.cell_fault(row, column, "is no part of a date").mend("give whole days")),
        }
    };
    let date = |row: &Row| -> Result<Day> {
        let (year, number) = (whole(row, year)?, whole(row, day_column)?);
        let date = match month {
            Some(month) => day(year, whole(row, month)?, number),
            None => (day(year, 1, 1).map(|first| Day(first.0 + number - 1)))
                .filter(|&date| number >= 1 && Some(date) <= day(year, 12, 31)),
        };
        date.ok_or_else(|| {
            table.fault(row, "there is no such date").mend("correct it, with a year of four digits")
        })
    };
    table.rows.iter().map(date).collect()
}

/// What a cell means if the day comes first, and if the month does.
struct Readings {
    dates: [Option<Day>; 2],
    short_year: bool,
}

fn readings(cell: &str) -> Option<Readings> {
    // Drop a time of day, and the fraction that a data frame adds to 19730501.
    let cell = match cell.split_once(':') {
        Some((before, _)) => {
            before.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('T')
        }
        None => cell.strip_suffix(".0").unwrap_or(cell),
    };
    let words: Vec<&str> =
        cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let number = |word: &str| -> Option<i32> { word.parse().ok() };
    let month = |word: &str| -> Option<i32> { number(word).or_else(|| month_named(word)) };
    let sure = |date: Option<Day>| -> Option<Readings> {
        Some(Readings { dates: [date; 2], short_year: false })
    };
    match words[..] {
        [packed] if packed.len() == 8 => {
            number(packed).and_then(|n| sure(day(n / 10_000, n / 100 % 100, n % 100)))
        }
        [y, m, d] if y.len() == 4 && number(y).is_some() => {
            sure(day(number(y)?, month(m)?, number(d)?))
        }
        [first, second, y] if matches!(y.len(), 2 | 4) => {
            let year = match number(y)? {
                year if y.len() == 4 => year,
                // The POSIX rule.
                year => year + if year >= 69 { 1900 } else { 2000 },
            };
            let on = |m: &str, d: &str| -> Option<Day> { day(year, month(m)?, number(d)?) };
            let dates = match [on(second, first), on(first, second)] {
                [one, other] if number(first).and(number(second)).is_none() => [one.or(other); 2],
                both => both,
            };
            Some(Readings { dates, short_year: y.len() == 2 })
        }
        _ => None,
    }
}

fn from_text(
    table: &Table,
    column: usize,
    order: Option<DateOrder>,
    notices: &mut Vec<String>,
) -> Result<Vec<Day>> {
    let read = |row: &Row| -> Result<Readings> {
        readings(row.cell(column)).filter(|found| found.dates != [None; 2]).ok_or_else(|| {
            table.cell_fault(row, column, "is not a date").mend("write dates like 1973-05-01")
        })
    };
    let all: Vec<Readings> = table.rows.iter().map(read).collect::<Result<_>>()?;
    let first_against =
        |order: usize| -> Option<usize> { all.iter().position(|r| r.dates[order].is_none()) };
    let choice = match (order.map(|order| order as usize), first_against(0), first_against(1)) {
        (Some(order), ..) => order,
        (None, None, None) => match all.iter().position(|r| r.dates[0] != r.dates[1]) {
            None => 0,
            Some(row) => {
                return Err(table
                    .cell_fault(
                        &table.rows[row],
                        column,
                        "could have either the day or the month first",
                    )
                    .mend("say which with `date_order` or --date-order: dmy or mdy"));
            }
        },
        // If neither order fits every row, the one that lasts longer is likelier to be meant.
        (None, day_first, month_first) => {
            usize::from(month_first.unwrap_or(usize::MAX) > day_first.unwrap_or(usize::MAX))
        }
    };
    if let Some(row) = first_against(choice) {
        let problem = format!("is not a date with the {} first", ["day", "month"][choice]);
        return Err(table
            .cell_fault(&table.rows[row], column, problem)
            .mend("write every date in the same order"));
    }
    if let Some((row, found)) = table.rows.iter().zip(&all).find(|(_, found)| found.short_year) {
        let date = found.dates[choice].map(|date| date.to_string()).unwrap_or_default();
        notices.push(
            table
                .cell_fault(row, column, format!("has no century, and is read as {date}"))
                .to_string(),
        );
    }
    Ok(all.iter().filter_map(|found| found.dates[choice]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::file::UserFile;

    fn dates(text: &str, order: Option<DateOrder>) -> Result<String> {
        let table =
            Table::read(&UserFile::new("w.csv", text), &|headings| has_dates(headings).into())?;
        Ok(read(&table, None, order, &mut Vec::new())?
            .iter()
            .map(|day| format!("{day} "))
            .collect())
    }

    #[test]
    fn usual_forms_give_the_same_days() {
        for text in [
            "Date;t\n1972-03-01;1\n1972-03-13T00:00:00Z;1",
            "MESS_DATUM;t\n19720301;1\n19720313.0;1",
            "date;t\n1972/3/1 7:00 AM;1\n1972.03.13;1",
            "YEAR;MO;DY\n1972;3;1\n1972;Mar;13",
            "year;yday\n1972.0;61.0\n1972.0;73.0",
            "date;t\n01.03.1972;1\n13.03.1972;1",
            "date;t\n3/1/72;1\n3/13/72;1",
            "date;t\n1-Mar-1972;1\nMarch 13, 1972;1",
        ] {
            assert_eq!(dates(text, None).unwrap(), "1972-03-01 1972-03-13 ", "{text}");
        }
    }

    #[test]
    fn doubtful_and_impossible_dates_name_their_line() {
        let either = "date,t\n1/1/1972,1\n1/2/1972,1";
        assert_eq!(dates(either, Some(DateOrder::Dmy)).unwrap(), "1972-01-01 1972-02-01 ");
        for (text, message) in [
            (either, "line 3: `1/2/1972` in column `date` could have either"),
            (
                "date,t\n13/1/1972,1\n1/14/1972,1",
                "line 3: `1/14/1972` in column `date` is not a date with the day first",
            ),
            ("date,t\n1973-02-29,1", "line 2: `1973-02-29` in column `date` is not a date"),
            ("date,t\n26785,1", "is not a date"),
            ("year,doy\n1973,366", "line 2: there is no such date"),
        ] {
            let error = dates(text, None).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
