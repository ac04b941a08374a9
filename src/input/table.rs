//! The one reader of users' tables.

pub use super::header::Heading;
use super::{
    file::UserFile,
    header::{self, Separator},
    number::{Marks, Unreadable, is_missing},
};
use crate::{
    error::{Error, Result},
    text::{excerpt, grouped},
};
use std::fmt::Display;

const MOST_ROWS: usize = 2_000_000;
const MOST_CELLS: usize = 12_000_000;

pub struct Table {
    pub name: String,
    /// The text above the header.
    pub preamble: String,
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
    header_line: usize,
    marks: Marks,
}

pub struct Row {
    /// Counted from 1, as in an editor.
    pub line: usize,
    cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    /// Reads the table whose header has the most of the columns that `wanted` counts.
    pub fn read(file: &UserFile, wanted: &dyn Fn(&[Heading]) -> usize) -> Result<Self> {
        let text = file.text()?;
        let header = header::find(&text, wanted).ok_or_else(|| {
            Error::input(format!("{} holds no table", file.name))
                .mend("it needs a line of column names, and a line for each row")
        })?;
        let mut table = Self {
            name: file.name.clone(),
            preamble: text.split_inclusive('\n').take(header.line).collect(),
            headings: header.headings,
            rows: Vec::new(),
            header_line: header.line + 1,
            marks: Marks::default(),
        };
        let body: usize = text.split_inclusive('\n').take(header.line + 1).map(str::len).sum();
        let mut cells_read = 0;
        if text.matches(header.separator.delimiter()).count() > 2 * MOST_CELLS {
            return Err(table.too_large());
        }
        for (offset, cells) in header.separator.rows(&text[body..]) {
            cells_read += cells.len();
            if table.rows.len() == MOST_ROWS || cells_read > MOST_CELLS {
                return Err(table.too_large());
            }
            table.add(Row { line: table.header_line + 1 + offset, cells }, header.separator)?;
        }
        Ok(table)
    }

    fn too_large(&self) -> Error {
        let (rows, cells) = (grouped(MOST_ROWS as u64), grouped(MOST_CELLS as u64));
        Error::input(format!("{} is over the limit of {rows} rows or {cells} cells", self.name))
            .mend("cut it down to the rows and columns you need")
    }

    fn add(&mut self, row: Row, separator: Separator) -> Result<()> {
        let width = self.headings.len();
        // Files joined end to end repeat their header.
        if self.headings.iter().map(|heading| &heading.title).eq(&row.cells) {
            return Ok(());
        }
        let wordy = !row.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        let is_unit = |cell: &String| -> bool { cell == "m" || cell == "-" || !is_missing(cell) };
        if wordy && self.rows.is_empty() && row.cells.iter().any(is_unit) {
            for (heading, unit) in self.headings.iter_mut().zip(&row.cells) {
                if heading.unit.is_empty() {
                    heading.unit = header::squeeze(unit);
                }
            }
            return Ok(());
        }
        if row.cells.iter().any(|cell| cell.ends_with(header::UNCLOSED)) {
            return Err(self
                .fault(&row, "a quotation mark is never closed")
                .mend("close or remove it"));
        }
        let used = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if used > width || (separator == Separator::Spaces && used < width) {
            return Err(self
                .fault(&row, format!("{used} values stand under {width} column names"))
                .mend("give each column a name, and quote any value that holds the separator"));
        }
        row.cells.iter().for_each(|cell| self.marks.learn(cell));
        self.rows.push(row);
        Ok(())
    }

    /// The column with the earliest of `names` that the table has.
    pub fn column(&self, names: &[&str]) -> Result<Option<usize>> {
        for name in names {
            let mut matches = (0..self.headings.len()).filter(|&c| self.headings[c].name == *name);
            match (matches.next(), matches.next()) {
                (Some(first), Some(second)) => {
                    let [first, second] = [first, second].map(|c| excerpt(&self.headings[c].title));
                    return Err(self
                        .header_fault(format!(
                            "columns `{first}` and `{second}` have the same name"
                        ))
                        .mend("remove or rename one of them"));
                }
                (Some(only), None) => return Ok(Some(only)),
                _ => {}
            }
        }
        Ok(None)
    }

    pub fn lacks(&self, what: &str) -> Error {
        let titles: Vec<String> =
            self.headings.iter().take(40).map(|h| excerpt(&h.title)).collect();
        self.header_fault(format!("there is no column of {what} among: {}", titles.join(", ")))
    }

    pub fn require_rows(&self) -> Result<()> {
        if self.rows.is_empty() {
            return Err(self.header_fault("no rows follow the column names").mend("add the data"));
        }
        Ok(())
    }

    /// The number in a cell, or `None` for a missing value.
    pub fn number(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        let cell = row.cell(column);
        if is_missing(cell) {
            return Ok(None);
        }
        self.marks.parse(cell).map(Some).map_err(|reason| match reason {
            Unreadable::NotANumber => self
                .cell_fault(row, column, "is not a number")
                .mend("write a plain number, and put notes and units in a column of their own"),
            Unreadable::Ambiguous => self
                .cell_fault(row, column, "could be a decimal or a number of thousands")
                .mend("save the file with decimal points and without thousands separators"),
        })
    }

    pub fn required_number(&self, row: &Row, column: usize) -> Result<f64> {
        self.number(row, column)?.ok_or_else(|| self.missing(row, column))
    }

    pub fn required_amount(&self, row: &Row, column: usize) -> Result<f64> {
        self.amount(row, column)?.ok_or_else(|| self.missing(row, column))
    }

    pub fn missing(&self, row: &Row, column: usize) -> Error {
        self.fault(row, format!("`{}` is missing", excerpt(&self.headings[column].title)))
            .mend("fill it in, or remove the row")
    }

    /// A number of animals, or `None` for a missing value.
    pub fn amount(&self, row: &Row, column: usize) -> Result<Option<f64>> {
        match self.number(row, column)? {
            Some(-999.0 | -9999.0) => Ok(None),
            Some(amount) if amount < 0.0 => Err(self
                .cell_fault(row, column, "is negative")
                .mend("write 0 for none, or leave the cell empty if it is not known")),
            amount => Ok(amount),
        }
    }

    pub fn header_fault(&self, problem: impl Display) -> Error {
        Error::input(format!("{}, line {}: {problem}", self.name, self.header_line))
    }

    pub fn fault(&self, row: &Row, problem: impl Display) -> Error {
        Error::input(format!("{}, line {}: {problem}", self.name, row.line))
    }

    pub fn cell_fault(&self, row: &Row, column: usize, problem: impl Display) -> Error {
        let (cell, title) = (excerpt(row.cell(column)), excerpt(&self.headings[column].title));
        self.fault(row, format!("`{cell}` in column `{title}` {problem}"))
    }
}

/// How many of the `columns`, each given by its usual names, are among `headings`.
pub fn count_present(headings: &[Heading], columns: &[&[&str]]) -> usize {
    let present = |names: &[&str]| -> bool { headings.iter().any(|h| names.contains(&&*h.name)) };
    columns.iter().filter(|names| present(names)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<(usize, f64, f64)>> {
        let file = UserFile::new("t.csv", text);
        let table = Table::read(&file, &|headings| count_present(headings, &[&["x"], &["y"]]))?;
        let [x, y] = ["x", "y"].map(|name| table.column(&[name])?.ok_or(table.lacks(name)));
        let (x, y) = (x?, y?);
        (table.rows.iter())
            .map(|row| {
                Ok((row.line, table.required_number(row, x)?, table.required_number(row, y)?))
            })
            .collect()
    }

    #[test]
    fn usual_layouts_give_the_same_numbers_and_true_lines() {
        for (text, lines) in [
            ("x,y\n1.5,2\n3,4", [2, 3]),
            ("X;Y;note\r\n1,5;2;a\r\n3;4\r\n", [2, 3]),
            ("Map of x y\n\ny\tx\n2\t1.5\n\n\n\t\n4\t3\n", [4, 8]),
            ("# x y\n  1.5   2\n# note\n3\t4 \n", [2, 4]),
            ("sep=|\nx | y\nm | m\n1.5 | 2\nx|y\n3 | 4\n", [4, 6]),
            ("note, x, y\n \"a, b\", \"1,5\", 2\n5\" pot,3,4,,\n", [2, 3]),
            ("note,x,y\n\"two\nlines\",1.5,2\n,3,4\n", [2, 4]),
        ] {
            assert_eq!(read(text).unwrap(), [(lines[0], 1.5, 2.0), (lines[1], 3.0, 4.0)], "{text}");
        }
    }

    #[test]
    fn faults_name_the_line() {
        for (text, message) in [
            ("x,y\n1,2\n1,5,2,5\n", "t.csv, line 3: 4 values stand under 2"),
            ("x,y\n1,two\n", "line 2: `two` in column `y` is not a number"),
            ("x,y\n\n1,NA\n", "line 3: `y` is missing"),
            ("title\na,b\n1,2\n", "line 2: there is no column of x among: a, b"),
            ("x,X,y\n1,2,3\n", "have the same name"),
            ("x,y,note\n1,2,\"oops\n3,4,\n", "line 2: a quotation mark is never closed"),
            ("x,y\n#DIV/0!,2\n", "line 2: `#DIV/0!` in column `x` is not a number"),
            ("\n\n", "holds no table"),
        ] {
            let error = read(text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
