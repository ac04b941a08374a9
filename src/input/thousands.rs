//! Settles whether `1.204` is about one animal or over a thousand.

use super::{
    cells::Separator,
    file::Rule,
    grid::Row,
    header::is_number,
    number::{Marks, is_grouped},
    table::{Column, Table},
};
use crate::error::{Error, Result};

impl Table<'_> {
    /// Those to read a column by. Counts whose points all have three digits after them may be thousands.
    pub(super) fn marks_of(&mut self, column: &Column) -> Result<Marks> {
        if !column.quantity.is_of_animals() || self.marks.is_given() {
            return Ok(self.marks);
        }
        let cells = self.grid.rows.iter().map(|row| (row, row.cell(column.index)));
        let (pointed, others): (Vec<_>, Vec<_>) =
            cells.filter(|(_, cell)| is_number(cell)).partition(|(_, cell)| cell.contains('.'));
        let is_doubtful = pointed.iter().all(|(_, cell)| is_grouped(cell, '.'))
            && others.iter().all(|(_, cell)| cell.len() <= 3);
        let Some(&(row, _)) = pointed.first().filter(|_| is_doubtful) else {
            return Ok(self.marks);
        };
        // A program that wrote decimals would drop their last zero, or give every number as many.
        let are_no_decimals = pointed.iter().any(|(_, cell)| cell.ends_with('0'))
            && others.iter().any(|(_, cell)| *cell != "0")
            && self.grid.separator == Separator::Byte(b';')
            && self.input.file.is_read_by(Rule::Roles);
        let has_commas_between = self.grid.separator == Separator::Byte(b',');
        let (reading, marks) = match (has_commas_between, self.marks.has_a_point()) {
            (true, true) => return Ok(self.marks),
            // Another column's points may be those of dates, or pasted from a GPS.
            (true, _) | (_, true) => {
                let mend = self.input.written.value("decimal", "\"comma\"");
                let reading =
                    format!("a decimal, and not as a number of thousands; for thousands, {mend}");
                (reading, self.marks)
            }
            _ if are_no_decimals => ("a number of thousands".to_owned(), Marks::COMMA),
            _ => return self.doubt(self.ask_for_the_mark(row, column)).map(|()| self.marks),
        };
        let notice = self.grid.cell_fault(row, column.index, format!("is read as {reading}"));
        self.grid.notices.push(notice.to_string());
        Ok(marks)
    }

    /// For a cell that could be either. The likelier comes first: thousands for counts.
    pub(super) fn ask_for_the_mark(&self, row: &Row, column: &Column) -> Error {
        let cell = row.cell(column.index);
        let mut readings = [("point", Marks::POINT), ("comma", Marks::COMMA)];
        let point_makes_thousands = cell.contains(',');
        if point_makes_thousands != column.quantity.is_of_animals() {
            readings.reverse();
        }
        let mends = readings.into_iter().filter_map(|(name, marks)| {
            let mend = self.input.written.value("decimal", &format!("\"{name}\""));
            Some(format!("if it is {}, {mend}", marks.parse(cell).ok()?))
        });
        self.grid
            .cell_fault(row, column.index, "could be a decimal or a number of thousands")
            .mend(mends.collect::<Vec<String>>().join("; "))
    }
}
