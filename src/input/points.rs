//! Tables of places: plant maps, nest censuses and point patterns.

use super::{
    account::Log,
    coordinates::{self, Frame},
    date_text,
    degrees::Projection,
    file::Rule,
    guide::{Guide, Input},
    heading::words,
    named_columns::{Asked, Found},
    role::{Fit, Role},
    table::Table,
    unit::Quantity,
};
use crate::{
    error::Result,
    text::{counted, excerpt, stretches},
};
use schemars::JsonSchema;
use serde::Deserialize;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq, Deserialize, JsonSchema)]
pub struct MapGuide {
    #[serde(flatten)]
    pub guide: Guide,
    /// For places given by row and column: the metres between columns, and between rows if that differs.
    #[schemars(length(min = 1, max = 2))]
    pub spacing: Option<Vec<f64>>,
}

/// Animals that a map may count at each place.
pub struct Start {
    pub animals: &'static str,
    /// The key whose value holds where the map does not say, and that value.
    pub key: &'static str,
    pub usual: f64,
}

/// What is wanted of a map.
pub struct Wanted<'a> {
    pub spacing: Option<&'a [f64]>,
    pub frame: Frame,
    /// A column called `count` is of the first.
    pub starts: &'a [Start],
    pub named: Asked<'a>,
}

/// A column that gives each place a name of its own.
pub struct Labels {
    pub title: String,
    pub names: Vec<String>,
}

pub struct Places {
    pub name: String,
    /// In metres.
    pub points: Vec<[f64; 2]>,
    pub lines: Vec<usize>,
    pub projection: Option<Projection>,
    pub labels: Option<Labels>,
    /// For each of the starts wanted, its number at each place.
    pub starts: Vec<Vec<f64>>,
    pub named: Found,
}

fn roles(starts: &[Start]) -> Vec<Role> {
    let mut roles = coordinates::roles();
    roles
        .extend(starts.iter().map(|start| Role::of_population(start.animals, Quantity::PER_PLANT)));
    if let Some(first) =
        roles.iter_mut().find(|role| starts.first().is_some_and(|start| start.animals == role.name))
    {
        first.vague = &["count", "counts", "abundance"];
    }
    roles.extend([
        Role::plain(
            "label",
            &["site", "plant", "plantid", "id", "label", "tag", "name", "tree", "stake", "plantno"],
        ),
        Role::plain(
            "survey",
            &["survey", "visit", "census", "round", "year", "month", "week", "day", "time"],
        )
        .or_with_words(&["date"])
        .or_any_dates(),
        Role::plain("species", &["species", "taxon", "population", "insect"]),
    ]);
    roles
}

impl Places {
    pub fn read(input: Input<'_>, wanted: &Wanted<'_>, log: &mut Log) -> Result<Self> {
        let mut roles = roles(wanted.starts);
        wanted.named.add_roles(&mut roles);
        let mut table = Table::read(input, roles)?;
        let (mut points, projection) = coordinates::read(&mut table, wanted.spacing, wanted.frame)?;
        keep_the_first_survey(&mut table, &mut points);
        if !wanted.starts.is_empty() {
            point_out_repeats(&mut table, &points);
        }
        let labels = labels(&mut table);
        let named = wanted.named.read(&mut table)?;
        let starts = starts(&mut table, wanted.starts)?;
        table.point_out_an_unlabelled_total();
        let (name, lines) =
            (table.grid.name.clone(), table.grid.rows.iter().map(|row| row.line).collect());
        table.close(log);
        Ok(Self { name, points, lines, projection, labels, starts, named })
    }
}

/// The rows that have the place of an earlier row in the same `survey`.
fn repeats<'a>(points: &[[f64; 2]], survey: impl Fn(usize) -> &'a str) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    (0..points.len())
        .filter(|&row| !seen.insert((points[row].map(f64::to_bits), survey(row))))
        .collect()
}

/// Where places come again on other dates, the rows are surveys of one map.
fn keep_the_first_survey(table: &mut Table<'_>, points: &mut Vec<[f64; 2]>) {
    let (rows, candidates) = (&table.grid.rows, table.all_for("survey"));
    let repeated = if candidates.is_empty() { 0 } else { repeats(points, |_| "").len() };
    let explains = |column: &usize| -> bool {
        4 * repeats(points, |row| rows[row].cell(*column)).len() < repeated
    };
    let Some(column) = candidates.into_iter().find(explains) else { return };
    let surveys = table.distinct(column);
    let (count, title) = (counted(repeated as u64, "place"), excerpt(&table.grid.title(column)));
    if 10 * repeated < points.len() || !table.input.file.is_read_by(Rule::Roles) {
        let notice = format!(
            "{count} repeat with another `{title}`, and each row is read as a place of its own; {}",
            table.how_to_select(column)
        );
        return table.notice(notice);
    }
    let when = |cell: &str| -> Option<i64> {
        let date = date_text::readings(cell, &|_, _| None)
            .filter(|found| found.dates[0] == found.dates[1])
            .and_then(|found| found.dates[0]);
        date.map(|day| day.0.into()).or(cell.parse().ok())
    };
    let is_ordered = surveys.iter().all(|survey| when(survey).is_some());
    let first = surveys
        .iter()
        .min_by_key(|survey| when(survey).filter(|_| is_ordered))
        .map_or(String::new(), |&survey| survey.to_owned());
    let notice = format!(
        "{count} repeat, over {}; only that with `{title}` {} is read; {}",
        counted(surveys.len() as u64, "survey"),
        excerpt(&first),
        table.how_to_select(column)
    );
    let is_first: Vec<bool> = rows.iter().map(|row| row.cell(column) == first).collect();
    *points = points
        .iter()
        .zip(&is_first)
        .filter(|(_, is_first)| **is_first)
        .map(|(point, _)| *point)
        .collect();
    table.grid.keep_rows("other surveys", |index, _| is_first[index]);
    table.note_use(column, "survey");
    table.notice(notice);
}

fn point_out_repeats(table: &mut Table<'_>, points: &[[f64; 2]]) {
    let lines: Vec<usize> =
        repeats(points, |_| "").into_iter().map(|row| table.grid.rows[row].line).collect();
    if lines.is_empty() {
        return;
    }
    let places: Vec<(usize, [u64; 2])> =
        points.iter().map(|point| point.map(f64::to_bits)).enumerate().collect();
    let advice = match table.telling_apart(&places) {
        Some(column) => format!(
            "if {} names the survey, {}",
            table.titles(&[column]),
            table.how_to_name(&[("survey", column)])
        ),
        None => format!("if a column names the survey, {}", table.how_to_name_any(&["survey"])),
    };
    table.notice(format!(
        "{} repeat, on line {}; each row counts as one more there; {advice}",
        counted(lines.len() as u64, "place"),
        stretches(&lines)
    ));
}

fn labels(table: &mut Table<'_>) -> Option<Labels> {
    let column = table
        .all_for("label")
        .into_iter()
        .find(|&column| table.distinct(column).len() == table.grid.rows.len())?;
    table.note_use(column, "label");
    Some(Labels {
        title: table.grid.title(column),
        names: table.grid.rows.iter().map(|row| row.cell(column).to_owned()).collect(),
    })
}

/// A bare `count` beside a column of species is the count of each of those.
fn refuse_other_species(table: &mut Table<'_>, start: &Start) -> Result<()> {
    let Some((_, column)) = table.peek("species") else { return Ok(()) };
    let is_one = |animals: &'static str, cell: &str| -> bool {
        Role::of_population(animals, Quantity::Plain).fit_of(&words(cell)).is_some()
    };
    let is_other = |cell: &&str| -> bool {
        ["aphids", "ladybugs", "ants", "larvae"].iter().any(|animals| is_one(animals, cell))
            && !is_one(start.animals, cell)
    };
    let Some(other) = table.distinct(column).into_iter().find(is_other) else { return Ok(()) };
    let error = table.grid.header_fault(format!(
        "its counts are not all of {}, as some are of `{}`",
        start.animals,
        excerpt(other)
    ));
    table.doubt(error.mend(table.how_to_select(column)))
}

fn starts(table: &mut Table<'_>, starts: &[Start]) -> Result<Vec<Vec<f64>>> {
    let (mut all, mut unread) = (Vec::new(), Vec::new());
    for start in starts {
        let Start { animals, key, usual } = *start;
        let Some(column) = table.column(animals)? else {
            all.push(vec![usual; table.grid.rows.len()]);
            unread.push(start);
            continue;
        };
        if column.fit == Fit::Vague {
            refuse_other_species(table, start)?;
            table.notice(format!(
                "column `{}` is taken as the {animals}",
                excerpt(&table.grid.title(column.index))
            ));
        }
        all.push(table.amounts_or(&column, animals, key, usual)?);
    }
    // A column that was meant as a count must not be passed over in silence.
    let has_none = unread.len() == starts.len();
    for (place, Start { animals, key, usual }) in unread.into_iter().enumerate() {
        let left = || table.columns_left_for(animals).filter(|_| has_none && place == 0);
        if let Some(advice) = table.columns_meant_for(animals).or_else(left) {
            table.notice(format!(
                "there is no column of {animals}, so `{key}` ({usual}) is used; {advice}"
            ));
        }
    }
    Ok(all)
}
