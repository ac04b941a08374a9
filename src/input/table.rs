//! The one step that gives a table's columns their roles and units, and accounts for the rest.

use super::{
    account::{Account, Log, Use},
    claims::titled,
    date_text,
    grid::{Grid, Score},
    guide::{DecimalMark, Input},
    heading::Heading,
    number::Marks,
    role::{Fit, Role, Stated},
    unit::{Measure, Quantity},
    untitled,
};
use crate::{
    error::{Error, Result},
    text::{excerpt, nearest},
};

/// A header has enough of a reader's columns when their weights add up to this.
const ENOUGH: usize = 6;

pub struct Table<'a> {
    pub input: Input<'a>,
    pub grid: Grid,
    pub marks: Marks,
    /// Whether the user has given a unit of temperature for a header that cannot be read.
    pub has_a_fallback_unit: bool,
    pub(super) used: Vec<Use>,
    pub(super) roles: Vec<Role>,
    /// For each role, the columns that could play it, the likeliest first.
    pub(super) claims: Vec<Vec<(Fit, usize, Stated)>>,
}

/// A column that has been given a role.
#[derive(Clone)]
pub struct Column {
    pub index: usize,
    pub role: &'static str,
    pub quantity: Quantity,
    pub fit: Fit,
    /// None if nothing says.
    pub unit: Option<Measure>,
    /// Further columns of counts, which are added to it.
    pub more: Vec<Column>,
}

/// How much a line looks like the header of a table with these roles.
fn score(input: Input<'_>, roles: &[Role], headings: &[Heading]) -> usize {
    let titles: Vec<&Heading> =
        headings.iter().filter(|heading| heading.title.contains(char::is_alphabetic)).collect();
    let weight = |role: &Role| -> usize {
        match input.guide.columns.get(role.name).and_then(|titles| titles.0.first()) {
            Some(title) => role.weight.max(3) * usize::from(!titled(headings, title).is_empty()),
            None if role.weight == 0 => 0,
            None => {
                role.weight
                    * usize::from(titles.iter().any(|heading| role.claim(heading).is_some()))
            }
        }
    };
    roles.iter().map(weight).sum()
}

impl<'a> Table<'a> {
    pub fn read(input: Input<'a>, roles: Vec<Role>) -> Result<Self> {
        Self::of(input, Self::grid(input, &roles, &|_| 0)?, roles)
    }

    /// `bonus` adds to the weight of a header, for what its roles do not show.
    pub fn grid(input: Input<'_>, roles: &[Role], bonus: Score<'_>) -> Result<Grid> {
        let names: Vec<&str> = roles.iter().map(|role| role.name).collect();
        if let Some(unknown) = input
            .guide
            .columns
            .keys()
            .chain(input.guide.units.keys())
            .find(|name| !names.contains(&name.as_str()))
        {
            let near = nearest(unknown, names.iter().copied())
                .map(|near| format!("did you mean `{near}`? "))
                .unwrap_or_default();
            return Err(Error::input(format!(
                "{}: no column of it can play the role `{}`",
                input.file.name,
                excerpt(unknown)
            ))
            .mend(format!("{near}its roles are {}", names.join(", "))));
        }
        let score =
            |headings: &[Heading]| -> usize { score(input, roles, headings) + bonus(headings) };
        let mut grid = Grid::read(input, &|headings| score(headings).min(ENOUGH))?;
        untitled::take_remarks(&mut grid, input, roles)?;
        Ok(grid)
    }

    pub fn of(input: Input<'a>, grid: Grid, roles: Vec<Role>) -> Result<Self> {
        let marks = match input.guide.decimal {
            Some(DecimalMark::Point) => Marks::POINT,
            Some(DecimalMark::Comma) => Marks::COMMA,
            None => Marks::default(),
        };
        let mut table = Self {
            input,
            grid,
            marks,
            has_a_fallback_unit: false,
            used: Vec::new(),
            roles,
            claims: Vec::new(),
        };
        table.grid.rows.iter().flat_map(|row| &row.cells).for_each(|cell| table.marks.learn(cell));
        table.gather_claims()?;
        table.drop_closing_notes();
        table.select()?;
        Ok(table)
    }

    /// Takes the column that plays a role, if any does.
    pub fn column(&mut self, name: &str) -> Result<Option<Column>> {
        let mut rivals = self.candidates(name);
        let Some(role) =
            self.roles.iter().find(|role| role.name == name && !rivals.is_empty()).cloned()
        else {
            return Ok(None);
        };
        let best = rivals[0].0;
        rivals.retain(|(fit, ..)| *fit == best);
        let index = rivals[0].1;
        if best == Fit::Named {
            let all = rivals.into_iter().map(|claim| self.take(&role, claim));
            let all = all.collect::<Result<Vec<Column>>>()?;
            return self.added_up(all);
        }
        let all: Vec<usize> = rivals.iter().map(|&(_, rival, _)| rival).collect();
        if !all[1..].iter().all(|&rival| self.agree([index, rival], role.quantity)) {
            self.doubt(self.ask_which(&role, &all))?;
        }
        let column = self.take(&role, rivals.swap_remove(0))?;
        self.point_out_more_of_its_kind(&role, index);
        Ok(Some(column))
    }

    fn take(&mut self, role: &Role, claim: (Fit, usize, Stated)) -> Result<Column> {
        let (fit, index, stated) = claim;
        self.refuse_the_uncalculated(index)?;
        let found = self.unit(role, index, stated)?;
        let said = found.as_ref().map(|(unit, source)| format!("{} ({source})", unit.name));
        self.used.push(Use {
            column: index,
            title: self.grid.title(index),
            role: role.name.to_owned(),
            unit: said,
            range: None,
        });
        let unit = found.map(|(unit, _)| unit);
        Ok(Column { index, role: role.name, quantity: role.quantity, fit, unit, more: Vec::new() })
    }

    /// The first, with the others as its `more`. A mean per plant cannot be added to a total.
    pub(super) fn added_up(&self, mut columns: Vec<Column>) -> Result<Option<Column>> {
        let is_a_density =
            |column: &Column| column.unit.as_ref().is_some_and(|unit| unit.name.starts_with("per"));
        if let Some(other) = columns.iter().find(|it| is_a_density(it) != is_a_density(&columns[0]))
        {
            let titles = self.titles(&[columns[0].index, other.index]);
            let mend = self.input.written.pairs("units", &[(other.role, "UNIT")]);
            let problem = format!("{titles} cannot be added up, as only one is a density");
            return Err(self
                .grid
                .header_fault(problem)
                .mend(format!("if they are in one unit, {mend}")));
        }
        let more = columns.split_off(columns.len().min(1));
        Ok(columns.pop().map(|first| Column { more, ..first }))
    }

    /// The columns of roles that are needed. `what` names them in the error.
    pub fn require<const N: usize>(
        &mut self,
        roles: [&'static str; N],
        what: &str,
    ) -> Result<[Column; N]> {
        let found: Vec<Option<Column>> =
            roles.iter().map(|role| self.column(role)).collect::<Result<_>>()?;
        let missing: Vec<&str> = roles
            .iter()
            .zip(&found)
            .filter(|(_, found)| found.is_none())
            .map(|(role, _)| *role)
            .collect();
        let columns = found
            .into_iter()
            .flatten()
            .collect::<Vec<Column>>()
            .try_into()
            .map_err(|_| self.lacks_roles(what, &missing))?;
        if self.grid.rows.is_empty() {
            return Err(self
                .grid
                .header_fault("no rows follow the column names")
                .mend("add the data"));
        }
        Ok(columns)
    }

    /// Whether two columns say the same. Two sets of coordinates may have different origins.
    fn agree(&self, columns: [usize; 2], quantity: Quantity) -> bool {
        let pairs = self.grid.rows.iter().map(|row| columns.map(|column| row.cell(column)));
        let shift = |[one, other]: [&str; 2]| -> Option<f64> {
            Some(self.marks.parse(one).ok()? - self.marks.parse(other).ok()?)
        };
        let origin = if quantity == Quantity::Length {
            pairs.clone().next().and_then(shift)
        } else {
            Some(0.0)
        };
        let is_same = |pair: [&str; 2]| -> bool {
            let [one, other] = pair.map(|cell| {
                (quantity == Quantity::Date)
                    .then(|| date_text::readings(cell, &|_, _| None))
                    .flatten()
            });
            let is_one_number = shift(pair)
                .zip(origin)
                .is_some_and(|(shift, origin)| (shift - origin).abs() < 1e-6);
            pair[0] == pair[1] || is_one_number || (one.is_some() && one == other)
        };
        self.grid.rows.len() > 1 && pairs.clone().all(is_same)
    }

    /// Counts a column as used, for something that is no role.
    pub fn note_use(&mut self, column: usize, what: &str) {
        if !self.used.iter().any(|used| used.column == column && used.role == what) {
            self.used.push(Use {
                column,
                title: self.grid.title(column),
                role: what.to_owned(),
                unit: None,
                range: None,
            });
        }
    }

    /// The columns that have no role yet, and have anything in them.
    pub fn unused(&self) -> Vec<usize> {
        let is_filled = |column: usize| -> bool {
            !self.grid.headings[column].title.is_empty()
                || self.grid.rows.iter().any(|row| !row.cell(column).is_empty())
        };
        (0..self.grid.headings.len())
            .filter(|&column| {
                self.used.iter().all(|used| used.column != column) && is_filled(column)
            })
            .collect()
    }

    pub fn notice(&mut self, text: String) {
        self.grid.notices.push(format!("{}: {text}", self.grid.name));
    }

    /// Fails, unless a run has been made of the file already: its folder must still open.
    pub fn doubt(&mut self, error: Error) -> Result<()> {
        if self.input.file.ran_with.is_none() {
            return Err(error);
        }
        self.grid.notices.push(format!("{}; the run may have misread it", error.message()));
        Ok(())
    }

    /// Ends the reading, and accounts for all of the file.
    pub fn close(mut self, log: &mut Log) {
        self.point_out_hidden_rows();
        let guide = self.input.guide;
        let with_columns = guide.columns.iter().filter(|(_, titles)| !titles.0.is_empty());
        for role in with_columns.map(|(role, _)| role).chain(guide.units.keys()) {
            if self.used.iter().all(|used| used.role != *role) {
                self.notice(format!(
                    "what was said of `{role}` has no effect, as that role is not read"
                ));
            }
        }
        let ignored_columns =
            self.unused().into_iter().map(|column| self.grid.title(column)).collect();
        let Grid { name, rows, mut other_lines, notices, .. } = self.grid;
        other_lines.retain(|_, lines| !lines.is_empty());
        other_lines.values_mut().for_each(|lines| {
            lines.sort_unstable();
            lines.dedup();
        });
        let first_and_last_line =
            [rows.first(), rows.last()].map(|row| row.map_or(0, |row| row.line));
        log.notices.extend(notices);
        log.accounts.push(Account {
            file: name,
            rows: rows.len(),
            first_and_last_line,
            used: self.used,
            ignored_columns,
            other_lines,
        });
    }
}
