//! The date of each row, from one column or several.

use super::{
    date_text::{self, Readings, month_named, with_century},
    day::{DateOrder, Day},
    grid::Row,
    role::{Fit, Role},
    table::{Column, Table},
    unit::{Form, Quantity},
};
use crate::{error::Result, text::excerpt};

/// Serial dates count from 30 December 1899, or in old Macintosh workbooks from 1904.
const SERIAL_OF_1970: i32 = 25_569;
const DAYS_TO_1904: i32 = 1462;
/// A date with no year is in the twelve months from this many days before the start.
const LEAD: i32 = 60;

pub fn roles() -> Vec<Role> {
    let dates = &[
        "date",
        "datetime",
        "messdatum",
        "datum",
        "yyyymmdd",
        "localdate",
        "obsdate",
        "fecha",
        "timestamp",
        "yyyyddd",
    ];
    vec![
        (Role::new("date", Quantity::Date, dates).weighing(2))
            .or_with_words(&["date", "datum", "fecha", "timestamp"])
            .or_vaguely(&["time", "day"])
            .or_any_dates(),
        Role::plain("year", &["year", "yr", "yyyy", "jahr", "année", "annee", "año", "ano"])
            .weighing(1),
        Role::plain("month", &["month", "mo", "mm", "mon", "monat", "mnth", "mth", "mois", "mes"])
            .weighing(1),
        Role::plain("day", &["day", "dy", "dd", "tag", "dayofmonth", "jour", "dia", "día"]),
        Role::plain("day_of_year", &["doy", "yday", "dayofyear", "julianday", "julian", "jday"])
            .weighing(1),
    ]
}

pub struct Dates {
    pub days: Vec<Day>,
    /// Seconds since midnight, if every date has a time with it.
    pub times: Option<Vec<f64>>,
}

/// The first day after `start`, less a little, that `in_year` gives.
fn near(start: Option<Day>, in_year: impl Fn(i32) -> Option<Day>) -> Option<Day> {
    let earliest = Day(start?.0 - LEAD);
    (0..2).filter_map(|later| in_year(earliest.year() + later)).find(|&day| day >= earliest)
}

/// Dates with no year are taken near `start`, and refused if there is none.
pub fn read(table: &mut Table<'_>, start: Option<Day>) -> Result<Dates> {
    let [year, month, day, day_of_year] =
        ["year", "month", "day", "day_of_year"].map(|role| table.has(role));
    let is_named =
        |role: &str| -> bool { table.peek(role).is_some_and(|(fit, _)| fit == Fit::Named) };
    let in_parts = match table.peek("date") {
        Some((Fit::Named, _)) => false,
        Some((Fit::Usual, _)) => {
            (year && month && day) || is_named("day") || is_named("day_of_year")
        }
        Some((Fit::Vague, column))
            if date_text::is_date(table.grid.rows.first().map_or("", |row| row.cell(column))) =>
        {
            year && month && day
        }
        _ => day_of_year || (day && (year || month)),
    };
    let (column, dates) =
        if in_parts { from_parts(table, start)? } else { from_one_column(table, start)? };
    if let Some((first, last)) = dates.days.iter().min().zip(dates.days.iter().max()) {
        table.note_range(&column, format!("{first} to {last}"));
    }
    Ok(dates)
}

fn whole_numbers(table: &mut Table<'_>, column: &Column) -> Result<Vec<i32>> {
    let whole = |row: &Row| -> Result<i32> {
        let cell = row.cell(column.index);
        let number = table
            .marks
            .parse(cell)
            .ok()
            .filter(|number| number.fract() == 0.0 && number.abs() < 1e4);
        let named = month_named(cell).filter(|_| column.role == "month");
        named.or(number.map(|number| number as i32)).ok_or_else(|| {
            table.grid.cell_fault(row, column.index, "is no part of a date").mend(format!(
                "give a whole number; or to leave the line out, {}",
                table.how_to_skip(row.line)
            ))
        })
    };
    table.grid.rows.iter().map(whole).collect()
}

/// Days of January alone may well be days of months whose column has an unusual title.
fn refuse_unread_months(table: &mut Table<'_>, day: &Column, days: &[i32]) -> Result<()> {
    let could_be_months = |&column: &usize| -> bool {
        let months = table.grid.rows.iter().map(|row| row.cell(column)).map(|cell| {
            month_named(cell).or(cell.parse().ok()).filter(|month| (1..=12).contains(month))
        });
        months.collect::<Option<Vec<i32>>>().is_some_and(|months| {
            months.iter().any(|&month| month > 1)
                && (months.windows(2).zip(days.windows(2)))
                    .all(|(months, days)| months[0] == months[1] || days[1] <= days[0])
        })
    };
    let Some(months) = table
        .unused()
        .into_iter()
        .find(could_be_months)
        .filter(|_| days.iter().all(|&day| day <= 31))
    else {
        return Ok(());
    };
    let [own, other] = [day.index, months].map(|column| excerpt(&table.grid.title(column)));
    let error = table.grid.header_fault(format!("there is no month column, so `{own}` would be days of January; but `{other}` could be the months"));
    table.doubt(error.mend(format!(
        "{}; or if they are days of the year, {}",
        table.how_to_name(&[("month", months)]),
        table.how_to_name(&[("day_of_year", day.index)])
    )))
}

fn from_parts(table: &mut Table<'_>, start: Option<Day>) -> Result<(Column, Dates)> {
    let has_month = table.has("month")
        && table.has("day")
        && table.peek("day_of_year").is_none_or(|(fit, _)| fit != Fit::Named);
    let [day] = table.require(
        [if !has_month && table.has("day_of_year") { "day_of_year" } else { "day" }],
        "days",
    )?;
    let numbers = whole_numbers(table, &day)?;
    let mut part = |role: &str| -> Result<Option<Vec<i32>>> {
        table.column(role)?.map(|column| whole_numbers(table, &column)).transpose()
    };
    let (years, months) = (part("year")?, if has_month { part("month")? } else { None });
    if !has_month && day.role == "day" {
        refuse_unread_months(table, &day, &numbers)?;
    }
    if years.is_none() && start.is_none() {
        return Err(table.lacks_roles("years", &["year"]));
    }
    let date = |(index, row): (usize, &Row)| -> Result<Day> {
        let in_year = |year: i32| -> Option<Day> {
            months.as_ref().map_or_else(
                || Day::of_year(year, numbers[index]),
                |months| Day::of(year, months[index], numbers[index]),
            )
        };
        let date =
            years.as_ref().map_or_else(|| near(start, in_year), |years| in_year(years[index]));
        date.ok_or_else(|| {
            table
                .grid
                .fault(row, "there is no such date")
                .mend("correct it, with a year of four digits")
        })
    };
    let days: Vec<Day> = table.grid.rows.iter().enumerate().map(date).collect::<Result<_>>()?;
    if years.is_none() {
        table.notice(format!("its dates have no year, so the first is taken as {}", days[0]));
    }
    // A column of whole dates beside the parts may have the times.
    let whole_dates =
        table.peek("date").filter(|(fit, _)| *fit != Fit::Shown).map(|(_, column)| column);
    let times = whole_dates.and_then(|column| {
        table.grid.rows.iter().map(|row| date_text::time_of_day(row.cell(column))).collect()
    });
    whole_dates
        .filter(|_| times.is_some())
        .into_iter()
        .for_each(|column| table.note_use(column, "the time of day"));
    Ok((day, Dates { days, times }))
}

fn from_one_column(table: &mut Table<'_>, start: Option<Day>) -> Result<(Column, Dates)> {
    let [column] = table.require(["date"], "dates")?;
    if column.fit == Fit::Shown {
        let title = table.titles(&[column.index]);
        table.notice(format!("no title names the date, so it is taken from the dates in {title}"));
    }
    let form = column.unit.as_ref().map_or(Form::Usual, |unit| unit.form);
    let numbers: Option<Vec<f64>> = table
        .grid
        .rows
        .iter()
        .map(|row| {
            table
                .marks
                .parse(row.cell(column.index))
                .ok()
                .filter(|number| (1001.0..1e5).contains(number))
        })
        .collect();
    let dates = match numbers {
        Some(numbers) => from_numbers(table, &column, &numbers, form)?,
        None => from_text(table, &column, form, start)?,
    };
    Ok((column, dates))
}

/// Five digits are a spreadsheet's serial date, or a year and a day of it.
fn from_numbers(
    table: &mut Table<'_>,
    column: &Column,
    numbers: &[f64],
    form: Form,
) -> Result<Dates> {
    let packed = |&number: &f64| -> Option<Day> {
        Day::of_year(with_century(number as i32 / 1000), number as i32 % 1000)
            .filter(|_| number.fract() == 0.0)
    };
    let packed: Option<Vec<Day>> = numbers.iter().map(packed).collect();
    // From 1927 to 2088; and as yyddd, those from 36000 on would be after 2035.
    let are_serial =
        |from: f64| -> bool { numbers.iter().all(|number| (from..69_000.0).contains(number)) };
    let fault = |problem: String| -> crate::error::Error {
        table.grid.cell_fault(&table.grid.rows[0], column.index, problem)
    };
    let say = |unit: &str| -> String { table.input.written.pairs("units", &[("date", unit)]) };
    let serial = |offset: i32| -> Dates {
        let seconds = |number: &f64| -> f64 { (number * 86_400.0).round() };
        let days = numbers
            .iter()
            .map(|number| Day((seconds(number) / 86_400.0) as i32 + offset - SERIAL_OF_1970))
            .collect();
        let has_times = numbers.iter().any(|number| number.fract() != 0.0);
        Dates {
            days,
            times: has_times
                .then(|| numbers.iter().map(|number| seconds(number) % 86_400.0).collect()),
        }
    };
    let (dates, notice) = match (form, packed) {
        (Form::Serial, _) => return Ok(serial(0)),
        (Form::Serial1904, _) => return Ok(serial(DAYS_TO_1904)),
        (Form::YearAndDay, None) => {
            return Err(
                fault("or a later cell is no date of the form yyddd".to_owned()).mend("correct it")
            );
        }
        (form, Some(days))
            if form == Form::YearAndDay || table.grid.is_dssat || !are_serial(10_000.0) =>
        {
            let notice = fault(format!("has no century, and is read as {}", days[0]));
            (Dates { days, times: None }, notice)
        }
        (_, Some(days)) if !are_serial(36_000.0) => {
            let problem = format!(
                "could be a spreadsheet serial date, {}, or a year and its day, {}",
                serial(0).days[0],
                days[0]
            );
            return Err(fault(problem).mend(format!(
                "for the first, {}; for the second, {}",
                say("serial"),
                say("yyddd")
            )));
        }
        _ if are_serial(10_000.0) => (
            serial(0),
            fault(format!("is read as a spreadsheet serial date, {}", serial(0).days[0])),
        ),
        _ => {
            return Err(fault("is not a date".to_owned()).mend(format!(
                "write dates like 1973-05-01; for a spreadsheet's serial dates, {}",
                say("serial")
            )));
        }
    };
    table.grid.notices.push(notice.to_string());
    Ok(dates)
}

fn from_text(
    table: &mut Table<'_>,
    column: &Column,
    form: Form,
    start: Option<Day>,
) -> Result<Dates> {
    let (grid, column) = (&table.grid, column.index);
    let read = |row: &Row| -> Result<Readings> {
        date_text::readings(row.cell(column), &|month, day| {
            near(start, |year| Day::of(year, month, day))
        })
        .ok_or_else(|| {
            grid.cell_fault(row, column, "is not a date").mend(format!(
                "write dates like 1973-05-01; or to leave the line out, {}",
                table.how_to_skip(row.line)
            ))
        })
    };
    let all: Vec<Readings> = grid.rows.iter().map(read).collect::<Result<_>>()?;
    let first_against =
        |order: usize| -> Option<usize> { all.iter().position(|r| r.dates[order].is_none()) };
    let stated = [(Form::DayFirst, DateOrder::Dmy), (Form::MonthFirst, DateOrder::Mdy)]
        .into_iter()
        .find(|(named, _)| *named == form);
    let order = table.input.guide.date_order.or(stated.map(|(_, order)| order));
    let choice = match (order.map(|order| order as usize), first_against(0), first_against(1)) {
        (Some(order), ..) => order,
        (None, None, None) => match all.iter().position(|r| r.dates[0] != r.dates[1]) {
            None => 0,
            Some(row) => {
                return Err(grid
                    .cell_fault(
                        &grid.rows[row],
                        column,
                        "could have either the day or the month first",
                    )
                    .mend(format!(
                        "{}; or \"mdy\", if the month comes first",
                        table.input.written.value("date_order", "\"dmy\"")
                    )));
            }
        },
        // If neither order fits every row, the one that lasts longer is likelier to be meant.
        (None, day_first, month_first) => {
            usize::from(month_first.unwrap_or(usize::MAX) > day_first.unwrap_or(usize::MAX))
        }
    };
    if let Some(row) = first_against(choice) {
        let problem = format!("is not a date with the {} first", ["day", "month"][choice]);
        return Err(grid
            .cell_fault(&grid.rows[row], column, problem)
            .mend("write every date in the same order"));
    }
    let days: Vec<Day> = all.iter().filter_map(|found| found.dates[choice]).collect();
    // Many programs write a midnight with no time.
    let times: Vec<Option<f64>> =
        grid.rows.iter().map(|row| date_text::time_of_day(row.cell(column))).collect();
    let notice = all.iter().position(|found| found.lacks_century || found.lacks_year).map(|row| {
        let lack = if all[row].lacks_year { "year" } else { "century" };
        grid.cell_fault(
            &grid.rows[row],
            column,
            format!("has no {lack}, and is read as {}", days[row]),
        )
        .to_string()
    });
    table.grid.notices.extend(notice);
    let has_times = times.iter().any(Option::is_some);
    Ok(Dates {
        days,
        times: has_times.then(|| times.into_iter().map(|time| time.unwrap_or(0.0)).collect()),
    })
}
