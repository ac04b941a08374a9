//! What a sheet shows on the screen, and its saved values do not: merged cells, hidden rows, and
//! formulas that were never calculated.

use super::{Workbook, parts::Parts, unreadable, written};
use crate::{
    error::{Error, Result},
    input::{
        cells::Separator,
        file::{LARGEST_TABLE, Rule, UserFile},
        grid::{Grid, MOST_CELLS},
        table::{Column, Table},
    },
    text::{counted, excerpt, stretches},
};
use calamine::DataRef;
use std::collections::{BTreeMap, BTreeSet};

/// A cell that reaches down over several rows. Lines count from 1.
struct Merged {
    column: usize,
    first_line: usize,
    last_line: usize,
    value: String,
}

/// The formulas in one column.
#[derive(Default)]
struct Formulas {
    /// The lines of those with no saved value, and with 0.
    empty: Vec<usize>,
    zero: Vec<usize>,
    has_other_values: bool,
}

pub struct Layout {
    merged: Vec<Merged>,
    hidden: Vec<usize>,
    /// The lines, by column.
    uncalculated: BTreeMap<usize, Vec<usize>>,
}

impl Layout {
    pub fn of(book: &mut Workbook<'_>, sheet: &str) -> Result<Self> {
        let name = book.name;
        let areas =
            book.book.merge_cells_by_sheet_name(sheet).map_err(|cause| unreadable(name, cause))?;
        let mut last_rows: BTreeMap<(u32, u32), u32> =
            areas.iter().map(|area| (area.start, area.end.0)).collect();
        let mut merged = Vec::new();
        let mut formulas: BTreeMap<usize, Formulas> = BTreeMap::new();
        let mut cells =
            book.book.worksheet_cells_reader(sheet).map_err(|cause| unreadable(name, cause))?;
        while let Some(cell) =
            cells.next_cell_with_formula_metadata().map_err(|cause| unreadable(name, cause))?
        {
            let line = cell.pos.0 as usize + 1;
            let column = cell.pos.1 as usize;
            if let Some(last_row) = last_rows.remove(&cell.pos) {
                let value = Separator::Byte(b'\t').split(&written(&cell.value)).concat();
                let last_line = last_row as usize + 1;
                merged.push(Merged { column, first_line: line, last_line, value });
            }
            if cell.formula.is_some() {
                let formulas = formulas.entry(column).or_default();
                match cell.value {
                    DataRef::Empty => formulas.empty.push(line),
                    DataRef::Float(0.0) | DataRef::Int(0) => formulas.zero.push(line),
                    DataRef::DateTime(date) if date.as_f64() == 0.0 => formulas.zero.push(line),
                    _ => formulas.has_other_values = true,
                }
            }
        }
        let mut parts = Parts::open(book.bytes).map_err(|cause| unreadable(name, cause))?;
        // Some programs save no value for a formula, and others save 0.
        let zeros_are_false = parts.asks_to_be_calculated();
        let uncalculated = formulas.into_iter().map(|(column, mut formulas)| {
            if zeros_are_false && !formulas.has_other_values {
                formulas.empty.append(&mut formulas.zero);
            }
            (column, formulas.empty)
        });
        Ok(Self { merged, hidden: parts.hidden_rows(sheet), uncalculated: uncalculated.collect() })
    }

    /// To the rows of a grid, which has so many lines `above` them.
    pub fn apply(self, grid: &mut Grid, above: usize, file: &UserFile) -> Result<()> {
        grid.hidden_lines = self.hidden;
        for (column, mut lines) in self.uncalculated {
            lines.retain(|&line| line > above);
            if let Some(heading) = grid.headings.get_mut(column) {
                heading.uncalculated = lines;
            }
        }
        if !file.is_read_by(Rule::Values) {
            return Ok(());
        }
        let width = grid.headings.len();
        let mut cells_added = 0;
        let mut bytes_added = 0;
        for merged in self.merged.iter().filter(|it| it.first_line > above && it.column < width) {
            let first = grid.rows.partition_point(|row| row.line <= merged.first_line);
            let end = grid.rows.partition_point(|row| row.line <= merged.last_line);
            for index in first..end {
                let row = &mut grid.rows[index];
                let length = row.cells.len().max(merged.column + 1);
                cells_added += 1 + length - row.cells.len();
                bytes_added += merged.value.len() as u64;
                if cells_added > MOST_CELLS || bytes_added > LARGEST_TABLE {
                    return Err(grid.too_large());
                }
                row.cells.resize(length, String::new());
                row.cells[merged.column].clone_from(&merged.value);
                grid.headings[merged.column].merged.push(row.line);
            }
        }
        Ok(())
    }
}

impl Table<'_> {
    /// For a column that is to be read. A row that is not read may have such a formula.
    pub fn refuse_the_uncalculated(&mut self, column: usize) -> Result<()> {
        let lines = std::mem::take(&mut self.grid.headings[column].uncalculated);
        if lines.is_empty() {
            return Ok(());
        }
        let set_aside: BTreeSet<&usize> = self.grid.other_lines.values().flatten().collect();
        let Some(line) = lines.iter().filter(|line| !set_aside.contains(line)).min() else {
            return Ok(());
        };
        let error = Error::input(format!(
            "{}, line {line}: the formula in column `{}` was never calculated",
            self.grid.name,
            excerpt(&self.grid.title(column))
        ));
        self.doubt(error.mend("open the workbook in a spreadsheet, recalculate it, and save it"))
    }

    /// Such a count could be meant for the rows together.
    pub fn point_out_merged_counts(&mut self, column: &Column) {
        let lines = self.among_the_rows(&self.grid.headings[column.index].merged);
        if column.quantity.is_of_animals() && !lines.is_empty() {
            self.notice(format!(
                "column `{}` has cells that are merged down to line {}; each of their rows is given the whole count",
                excerpt(&self.grid.title(column.index)),
                stretches(&lines)
            ));
        }
    }

    pub fn point_out_hidden_rows(&mut self) {
        let lines = self.among_the_rows(&self.grid.hidden_lines);
        if !lines.is_empty() {
            self.notice(format!(
                "it reads {} like any other, on line {}; to leave out what is hidden, {}",
                counted(lines.len() as u64, "hidden row"),
                stretches(&lines),
                self.input.how_to_skip(&lines)
            ));
        }
    }

    fn among_the_rows(&self, lines: &[usize]) -> Vec<usize> {
        let is_a_row = |line: &usize| -> bool {
            self.grid.rows.binary_search_by_key(line, |row| row.line).is_ok()
        };
        lines.iter().copied().filter(is_a_row).collect::<BTreeSet<usize>>().into_iter().collect()
    }
}
