//! Columns of a map that a scenario asks for by name, as its formulas and populations do.

use super::{
    claims::titled,
    coordinates,
    heading::squeeze,
    role::{Fit, Role},
    table::{Column, Table},
    unit::Quantity,
    values::MISSING_CODES,
};
use crate::{error::Result, text::excerpt};

#[derive(Clone, Copy, Default)]
pub struct Asked<'a> {
    /// Numbers that every place must have.
    pub values: &'a [Name],
    /// Populations, each with its number where the map does not say.
    pub starts: &'a [(&'static str, f64)],
    /// Whether to read them as an earlier release did, which took any column of that name.
    pub is_earlier: bool,
}

/// A name that a formula reads.
pub struct Name {
    pub name: &'static str,
    pub rival: Option<Rival>,
}

/// What the model itself means by a name. A column of that name takes its place, with a warning.
pub struct Rival {
    pub meaning: &'static str,
    /// The key of a formula that reads the name.
    pub formula: String,
    /// Whether that formula could as well mean this. A column of that name is then refused.
    pub is_in_force: bool,
}

#[derive(Default)]
pub struct Found {
    /// Those that were asked for, and are there.
    pub values: Vec<(&'static str, Vec<f64>)>,
    /// Of each that was asked for, unless there is no such column.
    pub starts: Vec<Option<Vec<f64>>>,
    /// Every column's title, and that as a formula would write it.
    pub titles: Vec<(String, String)>,
}

impl Found {
    pub fn values_of(&self, name: &str) -> Option<&[f64]> {
        self.values.iter().find(|(known, _)| *known == name).map(|(_, values)| &values[..])
    }

    /// The title of a column that answers to a name.
    pub fn title_of(&self, name: &str) -> Option<&str> {
        let mut titles = self.titles.iter();
        titles.find(|(_, own)| squeeze(own) == squeeze(name)).map(|(title, _)| title.as_str())
    }
}

impl Asked<'_> {
    /// Each is a role that no title claims, so that `columns` can give it any column.
    pub(super) fn add_roles(&self, roles: &mut Vec<Role>) {
        let values = self.values.iter().map(|asked| Role::plain(asked.name, &[]));
        let starts = self.starts.iter().map(|&(name, _)| Role::new(name, Quantity::PER_PLANT, &[]));
        for new in starts.chain(values) {
            if roles.iter().all(|role| role.name != new.name) {
                roles.push(new);
            }
        }
    }

    pub(super) fn read(&self, table: &mut Table<'_>) -> Result<Found> {
        let mut found = Found::default();
        for asked in self.values {
            let index = match &asked.rival {
                Some(rival) => find_beside(table, asked.name, rival)?,
                None => find(table, asked.name)?,
            };
            if let Some(index) = index {
                let column = take(table, index, asked.name, Quantity::Plain);
                found.values.push((asked.name, values(table, &column)?));
            }
        }
        for &(name, usual) in self.starts {
            let first = if self.is_earlier { find(table, name)? } else { find_start(table, name)? };
            let is_a_list = table.input.guide.columns.get(name).is_some_and(|all| all.0.len() > 1);
            let indices = if is_a_list { table.all_for(name) } else { Vec::from_iter(first) };
            let columns = indices
                .into_iter()
                .map(|index| take(table, index, name, Quantity::PER_PLANT))
                .collect();
            let column = table.added_up(columns)?;
            found.starts.push(column.map(|column| starts(table, &column, usual)).transpose()?);
        }
        let headings = table.grid.headings.iter();
        found.titles =
            headings.map(|heading| (heading.full_title(), heading.words.join("_"))).collect();
        Ok(found)
    }
}

/// The column that `columns` gives a name, or else that has it as its title.
fn find(table: &Table<'_>, name: &str) -> Result<Option<usize>> {
    let title = match table.input.guide.columns.get(name) {
        Some(titles) if titles.0.is_empty() => return Ok(None),
        Some(titles) => &titles.0[0],
        None if titled(&table.grid.headings, name).is_empty() => return Ok(None),
        None => name,
    };
    table.one_titled(title).map(Some)
}

/// The same for a name that the model has too.
fn find_beside(table: &mut Table<'_>, name: &str, rival: &Rival) -> Result<Option<usize>> {
    let Some(index) = find(table, name)? else { return Ok(None) };
    let others = table.input.guide.columns.iter().filter(|(other, _)| *other != name);
    let mut titles = others.flat_map(|(_, titles)| &titles.0);
    let is_renamed = titles.any(|title| titled(&table.grid.headings, title) == [index]);
    // A column `x` is the place itself, or R's row numbers, unless it is still free to be the place.
    let is_spoken_for = is_of_a_place(name) && !table.all_for(name).contains(&index);
    if is_renamed || is_spoken_for {
        return Ok(None);
    }
    let Rival { meaning, formula, is_in_force } = rival;
    let title = excerpt(&table.grid.title(index));
    let leave_out = table.input.written.pairs("columns", &[(name, "")]);
    if *is_in_force {
        let other = format!("map_{name}");
        let rename = table.how_to_name(&[(&other, index)]);
        let problem = format!("`{name}`, in `{formula}`, could be column `{title}` or {meaning}");
        return Err(table.grid.header_fault(problem).mend(format!(
            "for the column, {rename}, and use `{other}` in the formula; to leave the column out, {leave_out}"
        )));
    }
    table.notice(format!(
        "`{name}`, in `{formula}`, is column `{title}`, and not {meaning}; to leave the column out, {leave_out}"
    ));
    Ok(Some(index))
}

/// The same for a population. One called `X` does not start from each plant's x.
fn find_start(table: &mut Table<'_>, name: &str) -> Result<Option<usize>> {
    let Some(index) = find(table, name)? else { return Ok(None) };
    if !table.used.iter().any(|used| used.column == index && is_of_a_place(&used.role)) {
        return Ok(Some(index));
    }
    table.notice(format!(
        "column `{}` gives the places, so it is not read as the start of `populations.{name}`",
        excerpt(&table.grid.title(index))
    ));
    Ok(None)
}

fn is_of_a_place(role: &str) -> bool {
    coordinates::roles().iter().any(|one| one.name == role)
}

fn take(table: &mut Table<'_>, index: usize, name: &'static str, quantity: Quantity) -> Column {
    for animals in ["aphids", "ladybugs"] {
        if table.all_for(animals) == [index] {
            let title = excerpt(&table.grid.title(index));
            table.notice(format!(
                "column `{title}` is read as your `{name}`, and so not as the {animals} at the start"
            ));
        }
    }
    table.note_use(index, name);
    if table.input.guide.units.contains_key(name) {
        table.notice(format!(
            "`{name}` is read as it is written, in any unit; convert it in the formula or the file"
        ));
    }
    Column { index, role: name, quantity, fit: Fit::Named, unit: None, more: Vec::new() }
}

fn values(table: &mut Table<'_>, column: &Column) -> Result<Vec<f64>> {
    let cells = table.cells(column)?.into_iter();
    let known = cells.map(|cell| cell.filter(|cell| !MISSING_CODES.contains(cell))).collect();
    let values = table.converted(column, known)?;
    table.all_of(column, values)
}

fn starts(table: &mut Table<'_>, column: &Column, usual: f64) -> Result<Vec<f64>> {
    table.amounts_or(column, column.role, &format!("populations.{}", column.role), usual)
}
