//! Splits lines into cells.

/// Ends a cell whose opening quote swallowed the rest of the file. Text never holds it.
pub const UNCLOSED: char = '\0';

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

    /// The cells of one line, which is no comment.
    pub fn split(self, line: &str) -> Vec<String> {
        if line.contains('"') {
            return self.rows(line, &mut Vec::new()).next().map_or_else(Vec::new, |row| row.1);
        }
        match self {
            Self::Byte(byte) => {
                line.split(char::from(byte)).map(|cell| trim(cell).to_owned()).collect()
            }
            Self::Spaces => line.split_whitespace().map(|cell| trim(cell).to_owned()).collect(),
        }
    }

    /// Each row that is not blank, with the number of its first line in `text`, from 0. The numbers of
    /// comment lines go to `comments`.
    pub fn rows(
        self,
        text: &str,
        comments: &mut Vec<usize>,
    ) -> impl Iterator<Item = (usize, Vec<String>)> + use<> {
        let delimiter = self.delimiter();
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(std::io::Cursor::new(unpad(text, delimiter, comments)));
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
fn unpad(text: &str, delimiter: char, comments: &mut Vec<usize>) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut quoted = false;
    for (number, line) in text.lines().enumerate() {
        let line = if delimiter == ' ' { line.trim_end() } else { line };
        // A row may start with `#12` or `#DIV/0!`, and must not vanish.
        let comment = !quoted
            && line.strip_prefix(['#', '!']).is_some_and(|rest| {
                rest.starts_with(' ')
                    || !rest.contains(delimiter)
                    || !rest.contains(char::is_numeric)
            });
        comments.extend(comment.then_some(number));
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

/// The cells of a line that has fewer than its header, where both are aligned on the right.
pub fn aligned(header: &str, line: &str) -> Option<Vec<String>> {
    let ends = |text: &str| -> Vec<(usize, String)> {
        let mut end = 0;
        let pieces = text.split(' ').map(|piece| {
            end += piece.chars().count() + 1;
            (end, piece.to_owned())
        });
        pieces.filter(|(_, piece)| !["", "@", "#"].contains(&piece.as_str())).collect()
    };
    let titles = ends(header);
    let mut cells = vec![String::new(); titles.len()];
    for (end, cell) in ends(line) {
        cells[titles.iter().position(|title| title.0 == end)?] = cell;
    }
    Some(cells)
}
