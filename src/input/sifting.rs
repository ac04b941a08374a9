//! Sorts the rows of data from those of units, totals and notes.

use super::{
    cells::Separator,
    date_text,
    grid::{Grid, Row},
    header::{has_value, is_number},
    heading::{Heading, squeeze, words},
    number::is_missing,
};
use crate::text::{counted, excerpt, stretches};
use std::collections::BTreeSet;

/// A row that starts with one of these is a summary wherever it is.
const TOTALS: &[&str] = &["total", "totals", "subtotal", "gesamt", "summe"];
/// These are also names of plots and kinds, so they count only in rows at the end.
const MEANS: &[&str] = &[
    "sum",
    "all",
    "overall",
    "mean",
    "means",
    "average",
    "avg",
    "median",
    "stdev",
    "mittel",
    "mittelwert",
    "moyenne",
];
/// And these only under another summary.
const SPREADS: &[&str] = &[
    "sd", "se", "std", "stddev", "min", "max", "minimum", "maximum", "count", "n", "range",
    "variance",
];

/// The first cell that has anything.
fn label(row: &Row) -> &str {
    row.cells.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str)
}

fn is_labelled(row: &Row, names: &[&str]) -> bool {
    let label = label(row);
    label.starts_with(char::is_alphabetic)
        && words(label).iter().take(2).any(|word| names.contains(&word.as_str()))
}

/// The two parts of a cell such as `19.3 (15:00)`.
fn number_and_remark(cell: &str) -> Option<(&str, &str)> {
    let (number, remark) = cell.strip_suffix([')', ']'])?.split_once(['(', '['])?;
    let number = number.trim_end();
    (is_number(number) && !date_text::is_date(number)).then_some((number, remark.trim()))
}

impl Grid {
    /// An extreme may be followed by its hour in brackets; or by a word, if it came at several.
    fn drop_hours(&mut self) {
        let is_an_hour =
            |remark: &str| remark.contains(':') && date_text::time_of_day(remark).is_some();
        let mut columns = BTreeSet::new();
        for (column, cell) in self.rows.iter().flat_map(|row| row.cells.iter().enumerate()) {
            if number_and_remark(cell).is_some_and(|(_, remark)| is_an_hour(remark)) {
                columns.insert(column);
            }
        }
        for (column, cell) in self.rows.iter_mut().flat_map(|row| row.cells.iter_mut().enumerate())
        {
            if let Some((number, remark)) =
                number_and_remark(cell).filter(|_| columns.contains(&column))
                && (is_an_hour(remark) || !remark.contains(char::is_numeric))
            {
                *cell = number.to_owned();
            }
        }
    }

    /// `comments` are the lines that start with `#` or `!`.
    pub fn sift(&mut self, comments: &[(usize, &str)], titles_are_quoted: bool) {
        // Files joined end to end repeat their header.
        let titles: Vec<String> =
            self.headings.iter().map(|heading| heading.title.clone()).collect();
        self.keep_rows("the header again", |_, row| row.cells != titles);
        self.drop_hours();
        self.take_units();
        self.sift_comments(comments);
        self.name_row_names(titles_are_quoted);
        self.drop_summaries();
    }

    /// A row of units has no value, and has words over the numbers that follow, or all in brackets.
    fn take_units(&mut self) {
        let Some(first) = self.rows.iter().position(|row| has_value(&row.cells)) else { return };
        let (data, mut units) = (self.rows[first].clone(), Vec::new());
        for row in &self.rows[..first] {
            let is_unit = |(column, cell): (usize, &String)| -> bool {
                let is_word = cell == "m" || !is_missing(cell);
                is_word
                    && (cell.starts_with(['(', '[']) || has_value(&[data.cell(column).to_owned()]))
            };
            if !row.cells.iter().enumerate().any(is_unit)
                && !row.cells.iter().all(|cell| cell.chars().all(|c| "-=:".contains(c)))
            {
                break;
            }
            units.push(row.clone());
        }
        for row in units
            .iter()
            .filter(|row| {
                self.separator != Separator::Spaces || row.cells.len() == self.headings.len()
            })
            .collect::<Vec<&Row>>()
        {
            for (heading, unit) in self.headings.iter_mut().zip(&row.cells) {
                heading.notes.extend(
                    (!squeeze(unit).is_empty())
                        .then(|| unit.trim_matches(['(', ')', '[', ']']).to_owned()),
                );
            }
        }
        self.remarks.extend(
            units
                .iter()
                .map(|row| (row.line, row.cells.join(" ")))
                .filter(|_| self.separator == Separator::Spaces),
        );
        self.keep_rows("units", |index, _| index >= units.len());
    }

    /// `# 1` is a label in a column of other labels, and among numbers it is a row struck out.
    fn sift_comments(&mut self, comments: &[(usize, &str)]) {
        let has_labels = !self.rows.iter().any(|row| has_value(&row.cells[..1]));
        let mut struck_out = Vec::new();
        for &(line, text) in comments {
            let cells = self.separator.split(&text[1..]);
            let is_row =
                cells.len() == self.headings.len() && cells.len() > 1 && has_value(&cells[1..]);
            if is_row && has_labels && cells[0].parse::<u64>().is_ok() {
                self.rows.push(Row {
                    line,
                    cells: [vec![format!("#{}", cells[0])], cells[1..].to_vec()].concat(),
                });
                continue;
            }
            self.set_aside("comments", line);
            if is_row { struck_out.push(line) } else { self.remarks.push((line, text.to_owned())) }
        }
        self.rows.sort_by_key(|row| row.line);
        if !struck_out.is_empty() {
            let (count, lines) = (counted(struck_out.len() as u64, "row"), stretches(&struck_out));
            self.notices.push(format!(
                "{}: skipped {count} marked as comments, on line {lines}",
                self.name
            ));
        }
    }

    /// R writes a name before each row, and no title over those.
    fn name_row_names(&mut self, titles_are_quoted: bool) {
        let is_wider = |row: &Row| -> bool { row.cells.len() == self.headings.len() + 1 };
        if !self.rows.iter().all(is_wider)
            || self.rows.iter().all(|row| row.cell(self.headings.len()).is_empty())
        {
            return;
        }
        let are_counted = self.rows.len() > 1
            && (1..)
                .zip(&self.rows)
                .all(|(number, row): (usize, _)| row.cells[0] == number.to_string());
        let are_distinct = self.rows.iter().map(|row| &row.cells[0]).collect::<BTreeSet<_>>().len()
            == self.rows.len();
        if are_counted || (titles_are_quoted && are_distinct) {
            self.headings.insert(0, Heading::new("row names"));
        }
    }

    fn drop_summaries(&mut self) {
        let is_note = |row: &Row| -> bool {
            let is_prose = self.separator == Separator::Spaces
                && row.cells.len() != self.headings.len()
                && !has_value(&row.cells[..1]);
            !has_value(&row.cells)
                || (is_prose && row.cells.iter().filter(|cell| !is_number(cell)).count() > 2)
        };
        let is_footer = |row: &&Row| -> bool {
            is_note(row) || [TOTALS, MEANS, SPREADS].iter().any(|names| is_labelled(row, names))
        };
        let mut end = self.rows.len() - self.rows.iter().rev().take_while(is_footer).count();
        let is_kind = |row: &Row, end: usize| -> bool {
            self.rows[..end].iter().any(|other| label(other) == label(row))
        };
        // The footer starts with a row that can be nothing else.
        let body = end;
        while self.rows.get(end).is_some_and(|row| {
            !(is_note(row)
                || is_labelled(row, TOTALS)
                || (is_labelled(row, MEANS) && !is_kind(row, body)))
        }) {
            end += 1;
        }
        let is_summary =
            |index: usize, row: &Row| -> bool { index >= end || is_labelled(row, TOTALS) };
        let summaries: Vec<(usize, &Row)> =
            self.rows.iter().enumerate().filter(|&(index, row)| is_summary(index, row)).collect();
        let Some(&(_, first)) = summaries.first().filter(|_| summaries.len() < self.rows.len())
        else {
            return;
        };
        let lines: Vec<usize> = summaries.iter().map(|(_, row)| row.line).collect();
        self.notices.push(format!(
            "{}, line {}: skipped as a summary row or a note (`{}`)",
            self.name,
            stretches(&lines),
            excerpt(label(first))
        ));
        self.keep_rows("summaries and notes", |index, row| !is_summary(index, row));
    }
}
