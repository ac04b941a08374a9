//! Finds a table's header under any preamble, and splits lines into cells.

use super::number::Marks;

/// Preambles are short; this bounds the search in a file that is no table at all.
const LINES_SEARCHED: usize = 500;
const LONGEST_HEADER: usize = 100_000;
/// Ends a cell whose opening quote swallowed the rest of the file. Text never holds it.
pub const UNCLOSED: char = '\0';

/// A column's title.
#[derive(Clone, Debug)]
pub struct Heading {
    pub title: String,
    /// The title without its bracketed part, in lower-case letters and digits alone.
    pub name: String,
    /// The bracketed part, likewise: `degc` for `tmax (deg C)`.
    pub unit: String,
}

impl Heading {
    pub fn new(title: &str) -> Self {
        let (name, unit) = title.split_once(['(', '[']).unwrap_or((title, ""));
        Self { title: title.to_owned(), name: squeeze(name), unit: squeeze(unit) }
    }
}

pub fn squeeze(text: &str) -> String {
    // Besides the degree sign, this drops the letters that stand in for it or come of misreading it.
    let text = text.replace('℃', "C").replace('℉', "F");
    let kept = text.chars().filter(|&c| c.is_alphanumeric() && !matches!(c, 'º' | 'Â' | 'ø'));
    kept.flat_map(char::to_lowercase).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Separator {
    pub fn delimiter(self) -> char {
        match self {
            Self::Byte(byte) => byte.into(),
            Self::Spaces => ' ',
        }
    }

    /// Each row that is not blank, with the number of its first line in `text`, from 0.
    pub fn rows(self, text: &str) -> impl Iterator<Item = (usize, Vec<String>)> {
        let delimiter = self.delimiter();
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(std::io::Cursor::new(unpad(text, delimiter)));
        let mut records = reader.into_records();
        std::iter::from_fn(move || {
            let record = records.next()?.ok()?;
            // The reader's own position is from before any blank lines that it skipped.
            let start = record.position()?;
            let ahead = &records.reader().get_ref().get_ref().as_bytes()[start.byte() as usize..];
            let skipped = ahead.iter().take_while(|&&byte| byte == b'\n').count();
            let cells: Vec<String> = record.iter().map(|cell| trim(cell).to_owned()).collect();
            Some((start.line() as usize - 1 + skipped, cells))
        })
        .filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
    }
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// Drops comment lines and the padding before each cell, which would hide an opening quote.
fn unpad(text: &str, delimiter: char) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut quoted = false;
    for line in text.lines() {
        let line = if delimiter == ' ' { line.trim_end() } else { line };
        // A row may start with `#12` or `#DIV/0!`, and must not vanish.
        let comment = !quoted
            && line.strip_prefix('#').is_some_and(|rest| {
                rest.starts_with(' ')
                    || !rest.contains(delimiter)
                    || !rest.contains(char::is_numeric)
            });
        let (mut at_start, mut may_quote) = (!quoted, true);
        for character in line.chars().filter(|_| !comment) {
            let blank = character == ' ' || character == '\t';
            if at_start && blank && (delimiter == ' ' || character != delimiter) {
                continue;
            }
            let ends_cell = !quoted && (character == delimiter || (delimiter == ' ' && blank));
            if character == '"' && (quoted || may_quote) {
                quoted = !quoted;
            }
            (at_start, may_quote) =
                (ends_cell, ends_cell || (character == '"' && may_quote) || quoted);
            plain.push(if ends_cell { delimiter } else { character });
        }
        plain.push('\n');
    }
    if quoted {
        plain.push(UNCLOSED);
    }
    plain
}

pub struct Header {
    /// Counted from 0.
    pub line: usize,
    pub separator: Separator,
    pub headings: Vec<Heading>,
}

/// The line and separator that show most of the columns wanted, as counted by `wanted`.
pub fn find(text: &str, wanted: &dyn Fn(&[Heading]) -> usize) -> Option<Header> {
    use Separator::{Byte, Spaces};
    let lines: Vec<(usize, &str)> = (text.lines().enumerate())
        .filter(|(_, line)| line.chars().any(char::is_alphanumeric))
        .take(LINES_SEARCHED)
        .take_while(|(_, line)| line.len() < LONGEST_HEADER)
        .collect();
    let mut best = None;
    for separator in [Byte(b','), Byte(b';'), Byte(b'\t'), Byte(b'|'), Spaces] {
        // Some programs write their header as a comment.
        let split = |line: &str| -> Vec<String> {
            separator.rows(line.trim_start_matches('#')).next().map_or_else(Vec::new, |row| row.1)
        };
        let rows: Vec<Vec<String>> = lines.iter().map(|(_, line)| split(line)).collect();
        for (index, cells) in rows.iter().enumerate() {
            let headings: Vec<Heading> = cells.iter().map(|cell| Heading::new(cell)).collect();
            let heads_data = rows.get(index + 1).is_some_and(|next| {
                next.len() == cells.len() && next.len() > 1 && has_number(next)
            });
            let rank = (wanted(&headings), heads_data, !has_number(cells), separator != Spaces);
            if best.as_ref().is_none_or(|(highest, _)| rank > *highest) {
                // A header may be repeated further down; the table starts at the first.
                let first = rows.iter().position(|other| other == cells).unwrap_or(index);
                best = Some((rank, Header { line: lines[first].0, separator, headings }));
            }
        }
    }
    best.map(|(_, header)| header)
}

fn has_number(cells: &[String]) -> bool {
    cells.iter().any(|cell| Marks::default().parse(cell).is_ok())
}
