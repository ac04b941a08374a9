//! A file as a header and rows of cells, before anything has a meaning.

use super::{
    cells::{self, Separator, UNCLOSED},
    gps,
    guide::Input,
    header::{self, Header},
    heading::Heading,
    workbook::{self, choice::choose_sheet, layout::Layout},
};
use crate::{
    error::{Error, Result},
    text::{excerpt, grouped},
};
use std::{collections::BTreeMap, fmt::Display};

pub const MOST_ROWS: usize = 2_000_000;
pub const MOST_CELLS: usize = 12_000_000;
pub const MOST_COLUMNS: usize = 20_000;

#[derive(Clone)]
pub struct Row {
    /// Counted from 1, as in an editor.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

pub struct Grid {
    /// The file's, with any sheet.
    pub name: String,
    /// Lines above the header, and comments below it, each with its number.
    pub remarks: Vec<(usize, String)>,
    pub header_line: usize,
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
    pub separator: Separator,
    /// Whether it is DSSAT's, whose header starts with `@`.
    pub is_dssat: bool,
    /// Whether it is in a workbook, where no value can slip into the next column.
    pub is_sheet: bool,
    /// Those that the spreadsheet does not show, in order.
    pub hidden_lines: Vec<usize>,
    /// The lines that are not rows, by what they are.
    pub other_lines: BTreeMap<&'static str, Vec<usize>>,
    pub notices: Vec<String>,
}

/// A text file, or one sheet of a workbook.
pub struct Page {
    pub name: String,
    pub text: String,
    pub header: Option<Header>,
    /// Of a sheet.
    pub layout: Option<Layout>,
}

pub type Score<'a> = &'a dyn Fn(&[Heading]) -> usize;

/// Blanks the lines that the user has left out.
pub fn without(text: String, lines: &[usize]) -> String {
    if lines.is_empty() {
        return text;
    }
    let lines: std::collections::BTreeSet<&usize> = lines.iter().collect();
    (1..)
        .zip(text.lines())
        .flat_map(|(number, line)| [if lines.contains(&number) { "" } else { line }, "\n"])
        .collect()
}

impl Page {
    fn of_text(input: Input<'_>, text: String, score: Score<'_>) -> Self {
        use Separator::{Byte, Spaces};
        let text = without(text, &input.guide.skip_lines);
        let separators = [Byte(b','), Byte(b';'), Byte(b'\t'), Byte(b'|'), Spaces];
        let header = header::find(&text, &separators, score);
        Self { name: input.file.name.clone(), text, header, layout: None }
    }
}

impl Grid {
    pub fn empty(name: String) -> Self {
        Self {
            name,
            remarks: Vec::new(),
            header_line: 1,
            headings: Vec::new(),
            rows: Vec::new(),
            separator: Separator::Byte(b','),
            is_dssat: false,
            is_sheet: false,
            hidden_lines: Vec::new(),
            other_lines: BTreeMap::new(),
            notices: Vec::new(),
        }
    }

    /// Reads the table whose header has the highest `score`.
    pub fn read(input: Input<'_>, score: Score<'_>) -> Result<Self> {
        if workbook::is_workbook(input.file) {
            return Self::of_page(input, choose_sheet(input, score)?);
        }
        let text = input.file.text()?;
        let mut grid = match gps::read(input, &text)? {
            Some(points) => points,
            None => Self::of_page(input, Page::of_text(input, text, score))?,
        };
        if input.guide.sheet.is_some() {
            grid.notices.insert(0, format!("{} is no workbook, so it has no sheets", grid.name));
        }
        Ok(grid)
    }

    fn of_page(input: Input<'_>, page: Page) -> Result<Self> {
        let Page { name, text, header, layout } = page;
        let header = header.ok_or_else(|| {
            Error::input(format!("{name} holds no table"))
                .mend("it needs a line of column names, and a line for each row")
        })?;
        let title_line = text.lines().nth(header.line).unwrap_or_default();
        let mut grid = Self {
            header_line: header.line + 1,
            headings: header.headings,
            separator: header.separator,
            is_dssat: title_line.starts_with('@'),
            is_sheet: layout.is_some(),
            ..Self::empty(name)
        };
        input.guide.skip_lines.iter().for_each(|&line| grid.set_aside("left out as asked", line));
        for (number, line) in text
            .lines()
            .enumerate()
            .take(header.line)
            .filter(|(_, line)| line.contains(char::is_alphanumeric))
        {
            grid.set_aside(
                if Some(number) == header.upper_line {
                    "upper titles"
                } else {
                    "ignored above the header"
                },
                number + 1,
            );
            grid.remarks.push((number + 1, line.to_owned()));
        }
        // Columns that are given by number need no titles.
        let by_number = input.guide.titles().any(|title| title.parse::<usize>().is_ok());
        let has_titles = !(by_number && header::has_value(&grid.separator.split(title_line)));
        if !has_titles {
            grid.headings =
                (1..=grid.headings.len()).map(|number| Heading::new(&number.to_string())).collect();
        }
        let above = header.line + usize::from(has_titles);
        let comments = grid.read_rows(&text, above, title_line)?;
        if let Some(layout) = layout {
            layout.apply(&mut grid, above, input.file)?;
        }
        grid.sift(&comments, title_line.starts_with('"'));
        Ok(grid)
    }

    /// `above` lines come before the rows. Gives the comments among those, each with its line.
    fn read_rows<'t>(
        &mut self,
        text: &'t str,
        above: usize,
        title_line: &str,
    ) -> Result<Vec<(usize, &'t str)>> {
        if text.matches(self.separator.delimiter()).count() > 2 * MOST_CELLS
            || self.headings.len() > MOST_COLUMNS
        {
            return Err(self.too_large());
        }
        let body = &text[text.split_inclusive('\n').take(above).map(str::len).sum::<usize>()..];
        let (mut comments, mut cells_read, mut lines) = (Vec::new(), 0, body.lines().enumerate());
        for (offset, mut cells) in self.separator.rows(body, &mut comments) {
            cells_read += cells.len();
            if self.rows.len() == MOST_ROWS || cells_read > MOST_CELLS {
                return Err(self.too_large());
            }
            if self.separator == Separator::Spaces && cells.len() < self.headings.len() {
                let line = lines.find(|(number, _)| *number == offset).map_or("", |(_, line)| line);
                cells = cells::aligned(title_line, line).unwrap_or(cells);
            }
            let row = Row { line: above + 1 + offset, cells };
            if row.cells.iter().any(|cell| cell.ends_with(UNCLOSED)) {
                return Err(self
                    .fault(&row, "a quotation mark is never closed")
                    .mend("close or remove it"));
            }
            self.rows.push(row);
        }
        let is_comment =
            |(number, _): &(usize, &str)| -> bool { comments.binary_search(number).is_ok() };
        let comments = body.lines().enumerate().filter(is_comment);
        Ok(comments.map(|(offset, line)| (above + 1 + offset, line)).collect())
    }

    pub fn too_large(&self) -> Error {
        let [rows, columns, cells] =
            [MOST_ROWS, MOST_COLUMNS, MOST_CELLS].map(|most| grouped(most as u64));
        Error::input(format!(
            "{} is over the limit of {rows} rows, {columns} columns or {cells} cells",
            self.name
        ))
        .mend("cut it down to the rows and columns you need")
    }

    pub fn set_aside(&mut self, what: &'static str, line: usize) {
        self.other_lines.entry(what).or_default().push(line);
    }

    /// Drops the rows that are not `kept`, as being `what`.
    pub fn keep_rows(&mut self, what: &'static str, mut kept: impl FnMut(usize, &Row) -> bool) {
        for (index, row) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            if kept(index, &row) { self.rows.push(row) } else { self.set_aside(what, row.line) }
        }
    }

    pub fn title(&self, column: usize) -> String {
        match self.headings[column].full_title() {
            title if title.is_empty() => (column + 1).to_string(),
            title => title,
        }
    }

    pub fn header_fault(&self, problem: impl Display) -> Error {
        Error::input(format!("{}, line {}: {problem}", self.name, self.header_line))
    }

    pub fn fault(&self, row: &Row, problem: impl Display) -> Error {
        Error::input(format!("{}, line {}: {problem}", self.name, row.line))
    }

    pub fn cell_fault(&self, row: &Row, column: usize, problem: impl Display) -> Error {
        let (cell, title) = (excerpt(row.cell(column)), excerpt(&self.title(column)));
        self.fault(row, format!("`{cell}` in column `{title}` {problem}"))
    }
}
