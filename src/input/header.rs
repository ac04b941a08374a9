//! Finds a table's header under any preamble.

use super::{cells::Separator, date_text, heading::Heading, number::Marks};

/// Preambles are short; this bounds the search in a file that is no table at all.
const LINES_SEARCHED: usize = 500;
const LONGEST_HEADER: usize = 100_000;
/// The same for a file of very long lines.
const CELLS_SEARCHED: usize = 20_000;

pub struct Header {
    /// Counted from 0.
    pub line: usize,
    /// That of the titles above these, if it has two rows.
    pub upper_line: Option<usize>,
    pub separator: Separator,
    pub headings: Vec<Heading>,
    /// How much of what was wanted it has.
    pub score: usize,
}

pub fn is_number(cell: &str) -> bool {
    Marks::POINT.parse(cell).is_ok() || Marks::COMMA.parse(cell).is_ok()
}

/// Whether any of the cells is a number or a date.
pub fn has_value(cells: &[String]) -> bool {
    cells.iter().any(|cell| {
        cell.contains(|c: char| c.is_ascii_digit()) && (is_number(cell) || date_text::is_date(cell))
    })
}

/// A title that spans columns is written in the first of them.
fn stacked(upper: &[String], lower: &[String]) -> Vec<Heading> {
    let mut spanning = "";
    let heading = |column: usize| -> Heading {
        let [above, own] = [upper, lower].map(|cells| cells.get(column).map_or("", String::as_str));
        spanning = if above.is_empty() { spanning } else { above };
        if own.is_empty() {
            spanning = "";
            return Heading::new(above);
        }
        Heading {
            above: (!spanning.is_empty()).then(|| Box::new(Heading::new(spanning))),
            ..Heading::new(own)
        }
    };
    (0..upper.len().max(lower.len())).map(heading).collect()
}

/// The line and separator that show most of the columns wanted, as `score` counts them.
pub fn find(
    text: &str,
    separators: &[Separator],
    score: &dyn Fn(&[Heading]) -> usize,
) -> Option<Header> {
    let lines: Vec<(usize, &str)> = (text.lines().enumerate())
        .filter(|(_, line)| line.chars().any(char::is_alphanumeric))
        .take(LINES_SEARCHED)
        .take_while(|(_, line)| line.len() < LONGEST_HEADER)
        .collect();
    let (mut best, mut is_delimited) = (None, vec![false; lines.len()]);
    for &separator in separators {
        // Some programs write their header as a comment, or mark it.
        let rows: Vec<Vec<String>> = lines
            .iter()
            .map(|(_, line)| separator.split(line.trim_start_matches(['#', '@'])))
            .collect();
        let mut searched = 0;
        for (index, cells) in rows.iter().enumerate() {
            let heads_data = rows
                .get(index + 1)
                .is_some_and(|next| next.len() == cells.len() && next.len() > 1 && has_value(next));
            // The words of a title are no columns, where commas part both it and the row below.
            if (separator == Separator::Spaces && is_delimited[index] && !heads_data)
                || searched > CELLS_SEARCHED
            {
                continue;
            }
            is_delimited[index] |= heads_data;
            searched += cells.len();
            let alone: Vec<Heading> = cells.iter().map(|cell| Heading::new(cell)).collect();
            let is_titles = !cells.iter().any(|cell| is_number(cell));
            let upper = index.checked_sub(1).filter(|&above| {
                let titles = rows[above].iter().filter(|cell| !cell.is_empty()).count();
                let spans = titles > 1 || (titles == 1 && rows[above][0].is_empty());
                is_titles
                    && spans
                    && separator != Separator::Spaces
                    && rows[above].len() <= cells.len() + 1
                    && !has_value(&rows[above])
            });
            let own_score = score(&alone);
            let headings = upper.map_or(alone, |above| stacked(&rows[above], cells));
            let full_score = if upper.is_some() { score(&headings) } else { own_score };
            let rank =
                (full_score, own_score, heads_data, is_titles, separator != Separator::Spaces);
            if best.as_ref().is_none_or(|(highest, _)| rank > *highest) {
                // A header may be repeated further down; the table starts at the first.
                let first = rows.iter().position(|other| other == cells).unwrap_or(index);
                let upper_line = upper.filter(|_| first == index).map(|above| lines[above].0);
                best = Some((
                    rank,
                    Header {
                        line: lines[first].0,
                        upper_line,
                        separator,
                        headings,
                        score: full_score,
                    },
                ));
            }
        }
    }
    best.map(|(_, header)| header).filter(|header| !header.headings.is_empty())
}
