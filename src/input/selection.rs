//! Which of a table's rows are read.

use super::{
    account::Use, file::Rule, grid::Row, number::is_missing, role::Role, table::Table,
    unit::Quantity,
};
use crate::{
    error::Result,
    text::{excerpt, stretches},
};
use std::collections::BTreeSet;

impl Table<'_> {
    /// Rows at the end that have a value for no role are notes, whatever their other columns hold.
    pub(super) fn drop_closing_notes(&mut self) {
        // A note may repeat the name of its plot.
        let is_a_name = |role: &Role| ["group", "site", "species"].contains(&role.name);
        let is_needed =
            |role: &Role| (role.weight > 0 || role.quantity != Quantity::Plain) && !is_a_name(role);
        let needed = self.roles.iter().zip(&self.claims).filter(|(role, _)| is_needed(role));
        let columns: BTreeSet<usize> =
            needed.flat_map(|(_, claims)| claims.iter().map(|claim| claim.1)).collect();
        // The rows and columns of a map may be letters.
        let is_a_value = |cell: &str| -> bool {
            cell.contains(|c: char| c.is_ascii_digit()) || (cell.len() <= 2 && !is_missing(cell))
        };
        let has_a_value = |row: &Row| columns.iter().any(|&column| is_a_value(row.cell(column)));
        let Some(last) = self.grid.rows.iter().rposition(has_a_value) else { return };
        let lines: Vec<usize> = self.grid.rows[last + 1..].iter().map(|row| row.line).collect();
        if !lines.is_empty() {
            self.grid.notices.push(format!(
                "{}, line {}: skipped as notes, as no column that is read has a value there",
                self.grid.name,
                stretches(&lines)
            ));
            self.grid.keep_rows("summaries and notes", |index, _| index <= last);
        }
    }

    pub(super) fn select(&mut self) -> Result<()> {
        for (title, wanted) in &self.input.guide.select {
            let column = self.one_titled(title)?;
            self.refuse_the_uncalculated(column)?;
            self.fill_down(column);
            let values = self
                .distinct(column)
                .into_iter()
                .take(10)
                .map(|value| format!("`{}`", excerpt(value)))
                .collect::<Vec<String>>()
                .join(", ");
            self.grid.keep_rows("not selected", |_, row| {
                row.cell(column).to_lowercase() == wanted.0.trim().to_lowercase()
            });
            if self.grid.rows.is_empty() {
                return Err(self
                    .grid
                    .header_fault(format!(
                        "no row has `{}` in column `{}`",
                        excerpt(&wanted.0),
                        excerpt(title)
                    ))
                    .mend(format!("select one of {values}")));
            }
            self.used.push(Use {
                column,
                title: self.grid.title(column),
                role: "the selection".to_owned(),
                unit: None,
                range: Some(excerpt(&wanted.0)),
            });
        }
        Ok(())
    }

    /// For a column that names plots. People write each name once, above blanks, and merged cells are
    /// saved so in a CSV file. Where the blanks could mean something else, they draw a warning.
    pub(super) fn fill_down(&mut self, column: usize) {
        let is_blank: Vec<bool> =
            self.grid.rows.iter().map(|row| row.cell(column).is_empty()).collect();
        let blanks = self.grid.rows.iter().filter(|row| row.cell(column).is_empty());
        let mut lines: Vec<usize> = blanks.map(|row| row.line).collect();
        let names = is_blank.len() - lines.len();
        if lines.is_empty() || names == 0 || !self.input.file.is_read_by(Rule::Values) {
            return;
        }
        // Each blank gets a copy, so a name must be short.
        let each_heads_a_block = !is_blank[0]
            && self.distinct(column).iter().all(|name| name.len() < 100)
            && names > 1
            && names == self.distinct(column).len()
            && is_blank.windows(2).all(|pair| pair[0] || pair[1]);
        let reading = if each_heads_a_block {
            let mut name = String::new();
            for row in &mut self.grid.rows {
                row.cells.resize(row.cells.len().max(column + 1), String::new());
                if row.cells[column].is_empty() {
                    row.cells[column].clone_from(&name);
                }
                name.clone_from(&row.cells[column]);
            }
            "each name is taken to hold for the blanks below it"
        } else {
            "if a name is meant for the blanks below it, fill those in"
        };
        lines.dedup();
        let title = self.titles(&[column]);
        self.notice(format!("{title} is blank on line {}; {reading}", stretches(&lines)));
    }
}
