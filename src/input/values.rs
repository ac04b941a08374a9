//! The values of a column, converted to the model's units.

use super::{
    account::Use,
    grid::Row,
    number::{Unreadable, is_missing},
    table::{Column, Table},
    unit::Quantity,
};
use crate::{
    engine::clock::tidy,
    error::{Error, Result},
    text::{counted, excerpt, stretches},
};
use std::collections::BTreeSet;

/// What programs write for a missing count or place.
pub const MISSING_CODES: [f64; 2] = [-999.0, -9999.0];

impl Table<'_> {
    /// A column's different values, in the order that they come. Empty cells have none.
    pub fn distinct(&self, column: usize) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let cells = self.grid.rows.iter().map(|row| row.cell(column));
        cells.filter(|cell| !cell.is_empty() && seen.insert(cell.to_lowercase())).collect()
    }

    pub fn numbers_the_rows(&self, column: usize) -> bool {
        let counts_from = |first: usize| -> bool {
            (first..)
                .zip(&self.grid.rows)
                .all(|(number, row)| row.cell(column) == number.to_string())
        };
        counts_from(0) || counts_from(1)
    }

    /// Warns of a last row that has the sum of every column of numbers that was read.
    pub fn point_out_an_unlabelled_total(&mut self) {
        const FEWEST: usize = 4;
        let Some((last, rest)) =
            self.grid.rows.split_last().filter(|(_, rest)| rest.len() >= FEWEST)
        else {
            return;
        };
        let is_sum = |column: usize| -> Option<bool> {
            let (own, sum) = (
                self.marks.parse(last.cell(column)).ok()?,
                rest.iter().filter_map(|row| self.marks.parse(row.cell(column)).ok()).sum::<f64>(),
            );
            (sum != 0.0).then(|| (own - sum).abs() <= 1e-6 * sum.abs())
        };
        let sums: Vec<bool> = self
            .used
            .iter()
            .filter(|used| used.range.is_some())
            .filter_map(|used| is_sum(used.column))
            .collect();
        // A row of totals may have means for its place.
        let sums_counts = |used: &Use| -> bool {
            let is_large =
                self.marks.parse(last.cell(used.column)).is_ok_and(|count| count >= 20.0);
            ["aphids", "ladybugs", "workers"].contains(&used.role.as_str())
                && is_large
                && is_sum(used.column) == Some(true)
        };
        if (sums.len() > 1 && !sums.contains(&false)) || self.used.iter().any(sums_counts) {
            self.notice(format!(
                "line {} is the sum of the others, and is read like them; to leave it out, {}",
                last.line,
                self.how_to_skip(last.line)
            ));
        }
    }

    /// As they are written, with `None` for a missing value.
    pub fn cells(&mut self, column: &Column) -> Result<Vec<Option<f64>>> {
        self.refuse_the_uncalculated(column.index)?;
        self.point_out_merged_counts(column);
        let marks = self.marks_of(column)?;
        let number = |row: &Row| -> Result<Option<f64>> {
            let cell = row.cell(column.index);
            if is_missing(cell) {
                return Ok(None);
            }
            marks.parse(cell).map(Some).map_err(|reason| match reason {
                Unreadable::NotANumber => self.grid.cell_fault(row, column.index, "is not a number").mend(format!(
                    "write a plain number, with notes and units in a column of their own, or NA if it is missing; to leave the line out, {}", self.how_to_skip(row.line)
                )),
                Unreadable::Ambiguous => self.ask_for_the_mark(row, column),
            })
        };
        self.grid.rows.iter().map(number).collect()
    }

    /// Converts `cells`, and puts their range in the account.
    pub fn converted(
        &mut self,
        column: &Column,
        mut cells: Vec<Option<f64>>,
    ) -> Result<Vec<Option<f64>>> {
        if let Some(unit) = &column.unit {
            cells.iter_mut().flatten().for_each(|cell| *cell = unit.convert(*cell));
        }
        if let Some(row) = cells.iter().position(|cell| cell.is_some_and(f64::is_infinite)) {
            return Err(self
                .grid
                .cell_fault(&self.grid.rows[row], column.index, "is too large")
                .mend("correct it"));
        }
        self.note_numbers(column, cells.iter().flatten().copied());
        Ok(cells)
    }

    /// Puts their range in the account.
    pub fn note_numbers(&mut self, column: &Column, known: impl Iterator<Item = f64> + Clone) {
        if let Some((low, high)) = known.clone().reduce(f64::min).zip(known.reduce(f64::max)) {
            let unit = match column.quantity {
                Quantity::Length => " m",
                Quantity::Days => " days",
                _ => "",
            };
            self.note_range(column, format!("{} to {}{unit}", tidy(low), tidy(high)));
        }
    }

    pub fn note_range(&mut self, column: &Column, range: String) {
        self.used
            .iter_mut()
            .filter(|used| used.role == column.role && used.column == column.index)
            .for_each(|used| used.range = Some(range.clone()));
    }

    /// Fails at the first that is missing.
    pub fn all_of(&self, column: &Column, values: Vec<Option<f64>>) -> Result<Vec<f64>> {
        values
            .into_iter()
            .zip(&self.grid.rows)
            .map(|(value, row)| value.ok_or_else(|| self.missing(row, column)))
            .collect()
    }

    pub fn missing(&self, row: &Row, column: &Column) -> Error {
        (self.grid.fault(row, format!("`{}` is missing", excerpt(&self.grid.title(column.index)))))
            .mend(format!("fill it in; or to leave the line out, {}", self.how_to_skip(row.line)))
    }

    /// Converted numbers, none of them missing.
    pub fn numbers(&mut self, column: &Column) -> Result<Vec<f64>> {
        let cells = self.cells(column)?;
        let values = self.converted(column, cells)?;
        self.all_of(column, values)
    }

    /// Numbers of `animals`. A missing one is the `usual`, which is that of a scenario's `key`.
    pub fn amounts_or(
        &mut self,
        column: &Column,
        animals: &str,
        key: &str,
        usual: f64,
    ) -> Result<Vec<f64>> {
        let amounts = self.amounts(column)?;
        let blanks = amounts.iter().filter(|amount| amount.is_none()).count();
        if blanks > 0 {
            let rows = counted(blanks as u64, "row");
            self.notice(format!(
                "it gives no {animals} in {rows}; `{key}` ({usual}) is used there"
            ));
        }
        Ok(amounts.into_iter().map(|amount| amount.unwrap_or(usual)).collect())
    }

    /// Numbers of animals, or `None` for a missing value. A sum that lacks one of its terms is missing.
    pub fn amounts(&mut self, column: &Column) -> Result<Vec<Option<f64>>> {
        let mut sums = self.amounts_in_one(column)?;
        let mut partial = BTreeSet::new();
        for other in &column.more {
            let terms = self.amounts_in_one(other)?;
            for ((sum, term), row) in sums.iter_mut().zip(terms).zip(&self.grid.rows) {
                partial.extend((sum.is_some() != term.is_some()).then_some(row.line));
                *sum = sum.zip(term).map(|(sum, term)| sum + term);
            }
        }
        if !partial.is_empty() {
            self.notice(format!(
                "on line {}, only some columns of {} have a count, so their sum is missing; write 0 where none were seen",
                stretches(&Vec::from_iter(partial)),
                column.role
            ));
        }
        Ok(sums)
    }

    fn amounts_in_one(&mut self, column: &Column) -> Result<Vec<Option<f64>>> {
        let cells: Vec<Option<f64>> = self
            .cells(column)?
            .into_iter()
            .map(|cell| cell.filter(|cell| !MISSING_CODES.contains(cell)))
            .collect();
        if let Some(row) = cells.iter().position(|cell| cell.is_some_and(|amount| amount < 0.0)) {
            return Err((self.grid.cell_fault(&self.grid.rows[row], column.index, "is negative"))
                .mend("write 0 for none, or leave the cell empty if it is not known"));
        }
        self.converted(column, cells)
    }
}
