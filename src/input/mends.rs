//! Errors about a table's columns, each with the very words that would mend it.

use super::{claims::titled, date_text, header::is_number, table::Table};
use crate::{error::Error, text::excerpt};

impl Table<'_> {
    pub fn lacks(&self, what: &str) -> Error {
        let titles: Vec<String> = (0..self.grid.headings.len())
            .take(40)
            .map(|column| excerpt(&self.grid.title(column)))
            .collect();
        self.grid.header_fault(format!("there is no column of {what} among: {}", titles.join(", ")))
    }

    /// The same, with the line that would name them. It has the titles of the spare columns of values, if there are just enough.
    pub fn lacks_roles(&self, what: &str, roles: &[&str]) -> Error {
        let suits = |column: &usize| -> bool {
            let first = self.grid.rows.first().map_or("", |row| row.cell(*column));
            if roles == ["date"] {
                date_text::is_date(first)
            } else {
                is_number(first) && !(*column == 0 && roles.len() > 1 && self.numbers_the_rows(0))
            }
        };
        let spare: Vec<usize> = self.unused().into_iter().filter(suits).collect();
        // A title that is only a guess would be copied, and would give wrong numbers.
        let line = if spare.len() == roles.len() {
            self.how_to_name(&roles.iter().copied().zip(spare).collect::<Vec<(&str, usize)>>())
        } else {
            self.input.written.pairs(
                "columns",
                &roles.iter().map(|&role| (role, "TITLE")).collect::<Vec<(&str, &str)>>(),
            )
        };
        self.lacks(what).mend(format!(
            "with the right title{}, {}",
            if roles.len() > 1 { "s" } else { "" },
            line
        ))
    }

    pub fn how_to_name(&self, columns: &[(&str, usize)]) -> String {
        let title = |column: usize| -> String {
            let title = self.grid.title(column);
            if titled(&self.grid.headings, &title) == [column]
                && title.len() < 80
                && !is_number(&title)
            {
                title
            } else {
                (column + 1).to_string()
            }
        };
        let titles: Vec<(&str, String)> =
            columns.iter().map(|&(role, column)| (role, title(column))).collect();
        self.input.written.pairs(
            "columns",
            &titles.iter().map(|(role, title)| (*role, title.as_str())).collect::<Vec<_>>(),
        )
    }

    /// With the column's first value.
    pub fn how_to_select(&self, column: usize) -> String {
        let value = self.distinct(column).first().map_or(String::new(), |value| excerpt(value));
        format!(
            "to choose, {}",
            self.input.written.pairs("select", &[(&self.grid.title(column), &value)])
        )
    }

    pub fn how_to_skip(&self, line: usize) -> String {
        self.input.how_to_skip(&[line])
    }
}
