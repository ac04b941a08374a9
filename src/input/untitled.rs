//! Cells beyond the last title. They are remarks, unless a stray separator has pushed values along.

use super::{
    cells::Separator,
    grid::{Grid, Row},
    guide::Input,
    header::{has_value, is_number},
    heading::Heading,
    role::Role,
    unit::Quantity,
};
use crate::{error::Result, text::stretches};

/// How many cells a row has, up to the last with anything in it.
fn filled(row: &Row) -> usize {
    row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// Sets the remarks aside, and refuses any other row that does not fit the titles.
pub fn take_remarks(grid: &mut Grid, input: Input<'_>, roles: &[Role]) -> Result<()> {
    let width = grid.headings.len();
    // Where a number belongs. One that is anywhere else has been pushed there.
    let mut takes_numbers: Vec<bool> = vec![false; width];
    for row in grid.rows.iter().filter(|row| filled(row) <= width) {
        for (takes, cell) in takes_numbers.iter_mut().zip(&row.cells) {
            *takes = *takes || is_number(cell);
        }
    }
    for (takes, heading) in takes_numbers.iter_mut().zip(&grid.headings) {
        let is_measured =
            |role: &Role| role.quantity != Quantity::Plain && role.claim(heading).is_some();
        *takes = *takes || roles.iter().any(is_measured);
    }
    let is_in_place = |(column, cell): (usize, &String)| -> bool {
        !is_number(cell) || takes_numbers.get(column) == Some(&true)
    };
    let mut remarked = Vec::new();
    for row in &grid.rows {
        let is_short = grid.separator == Separator::Spaces && row.cells.len() < width;
        let is_long = filled(row) > width;
        if is_short || (is_long && !grid.is_sheet && !row.cells.iter().enumerate().all(is_in_place))
        {
            let problem = format!("{} values stand under {width} column names", filled(row));
            return Err(grid.fault(row, problem).mend(format!(
                "give each column a name, and quote any value that holds the separator; to leave the line out, {}",
                input.how_to_skip(&[row.line])
            )));
        }
        remarked.extend(is_long.then_some(row.line));
    }
    if !remarked.is_empty() {
        let lines = stretches(&remarked);
        grid.notices.push(format!("{}, line {lines}: cells with no title are ignored", grid.name));
        grid.rows.iter_mut().for_each(|row| row.cells.truncate(width));
    }
    // A row may have nothing but a remark.
    let titled = |row: &Row| -> bool {
        let is_read =
            |(heading, cell): (&Heading, &String)| !cell.is_empty() && !heading.title.is_empty();
        grid.headings.iter().zip(&row.cells).any(is_read) || has_value(&row.cells)
    };
    let are_rows: Vec<bool> = grid.rows.iter().map(titled).collect();
    grid.keep_rows("summaries and notes", |index, _| are_rows[index]);
    Ok(())
}
