//! Counts observed over time, for fitting.

use super::{
    file::UserFile,
    table::{Heading, Table, count_present},
};
use crate::error::Result;

const TIME: &[&str] = &["time", "day", "days", "step", "t"];

pub struct Observation {
    pub time: f64,
    /// An index into the populations asked for.
    pub population: usize,
    pub size: f64,
}

/// Every count of any of `populations`, from time 0 to `duration`.
pub fn read(file: &UserFile, populations: &[&str], duration: f64) -> Result<Vec<Observation>> {
    let table = Table::read(file, &|headings| count_present(headings, &[TIME]))?;
    let time = table
        .column(TIME)?
        .ok_or_else(|| table.lacks("`time`").mend("give the time from the start, so named"))?;
    let mut observations = Vec::new();
    for (population, name) in populations.iter().enumerate() {
        let Some(column) = table.column(&[&Heading::new(name).name])? else { continue };
        for row in &table.rows {
            let when = table.required_number(row, time)?;
            if !(0.0..=duration).contains(&when) {
                return Err(table
                    .cell_fault(row, time, "is outside the run")
                    .mend(format!("times run from 0 to `run.duration`, {duration}")));
            }
            observations.extend(table.amount(row, column)?.map(|size| Observation {
                time: when,
                population,
                size,
            }));
        }
    }
    if observations.is_empty() {
        return Err(table
            .lacks("counts")
            .mend(format!("give counts under any of: {}", populations.join(", "))));
    }
    Ok(observations)
}
