//! Ladybugs counted in the field, over time.

use super::{
    dates::{self, DateOrder, Day},
    file::UserFile,
    table::{Table, count_present},
};
use crate::error::Result;

const LADYBUGS: &[&str] =
    &["ladybugs", "ladybugsperplant", "ladybirds", "beetles", "density", "count"];
const DAY: &[&str] = &["day", "days", "time"];

/// Days from the start of the run, and ladybugs per plant, in order of time.
pub fn read(
    file: &UserFile,
    start: Option<Day>,
    order: Option<DateOrder>,
    notices: &mut Vec<String>,
) -> Result<Vec<[f64; 2]>> {
    let table = Table::read(file, &|headings| {
        count_present(headings, &[LADYBUGS, DAY]) + usize::from(dates::has_dates(headings))
    })?;
    let ladybugs = table.column(LADYBUGS)?;
    let ladybugs = ladybugs
        .ok_or_else(|| table.lacks("`ladybugs`").mend("give ladybugs per plant, so named"))?;
    table.require_rows()?;
    let dated = count_present(&table.headings, &[&["date", "datetime", "year"]]) > 0;
    let days: Vec<f64> = match (table.column(DAY)?.filter(|_| !dated), start) {
        (Some(day), _) => {
            table.rows.iter().map(|row| table.required_number(row, day)).collect::<Result<_>>()?
        }
        (None, Some(start)) => dates::read(&table, None, order, notices)?
            .iter()
            .map(|day| f64::from(day.0 - start.0))
            .collect(),
        (None, None) => {
            return Err(table
                .lacks("`day`")
                .mend("give days from the start; or give dates, and set `weather.start`"));
        }
    };
    let mut counts = Vec::new();
    for (row, day) in table.rows.iter().zip(days) {
        match table.amount(row, ladybugs)? {
            Some(count) => counts.push((day, count, row)),
            None => notices
                .push(table.fault(row, "there is no count, so the row is left out").to_string()),
        }
    }
    counts.sort_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(pair) = counts.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(table
            .fault(pair[1].2, format!("the day is repeated from line {}", pair[0].2.line))
            .mend("give one mean for each day"));
    }
    if counts.is_empty() {
        return Err(table.missing(&table.rows[0], ladybugs));
    }
    Ok(counts.iter().map(|&(day, count, _)| [day, count]).collect())
}
