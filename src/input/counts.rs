//! Ladybugs counted in the field, over time.

use super::{
    account::Log,
    day::Day,
    guide::Input,
    role::Role,
    survey::{self, Count, When},
    table::{Column, Table},
    unit::Quantity,
};
use crate::{
    error::Result,
    text::{excerpt, stretches},
};
use std::collections::{BTreeMap, BTreeSet};

fn roles() -> Vec<Role> {
    let mut roles = survey::roles(&["ladybugs"], Quantity::Days, Quantity::PER_PLANT);
    roles
        .iter_mut()
        .filter(|role| role.name == "ladybugs")
        .for_each(|role| role.vague = &["beetles"]);
    roles.push(Role::plain("plants", &["plants", "nplants"]).told_by(
        &["plants"],
        &["number", "no", "n", "of", "sampled", "searched", "examined", "inspected", "counted"],
    ));
    roles
}

/// Days from the start of the run, and ladybugs per plant, in order of time.
pub fn read(input: Input<'_>, start: Option<Day>, log: &mut Log) -> Result<Vec<[f64; 2]>> {
    let mut table = survey::table(input, roles())?;
    let days: Vec<f64> =
        match (survey::when(&mut table, start.unwrap_or(Day(0)), start.is_some())?, start) {
            (When::Times(_, days), _) => days,
            (When::Dates(dates), Some(start)) => {
                dates.iter().map(|day| f64::from(day.0 - start.0)).collect()
            }
            (When::Dates(_), None) => {
                return Err(table
                    .grid
                    .header_fault("it has dates, but the run has no first day")
                    .mend("set `weather.start`, or give days from the start"));
            }
        };
    let (mut counts, columns) = survey::counts(&mut table, &["ladybugs"])?;
    if counts.is_empty() {
        return Err(table.missing(&table.grid.rows[0], &columns[0]));
    }
    point_out_blanks(&mut table, &columns[0]);
    divide_by_plants(&mut table, &mut counts, &columns[0])?;
    counts.sort_by(|a, b| days[a.row].total_cmp(&days[b.row]));
    let visits: Vec<&[Count]> = counts.chunk_by(|a, b| days[a.row] == days[b.row]).collect();
    if visits.len() < counts.len() {
        require_other_plots(&mut table, &visits)?;
    }
    table.close(log);
    let mean = |visit: &[Count]| -> f64 {
        visit.iter().map(|count| count.size).sum::<f64>() / visit.len() as f64
    };
    Ok(visits.into_iter().map(|visit| [days[visit[0].row], mean(visit)]).collect())
}

fn point_out_blanks(table: &mut Table<'_>, column: &Column) {
    let is_blank =
        |cell: &str| -> bool { !table.marks.parse(cell).is_ok_and(|count| count >= 0.0) };
    let lines: BTreeSet<usize> = table
        .grid
        .rows
        .iter()
        .filter(|row| is_blank(row.cell(column.index)))
        .map(|row| row.line)
        .collect();
    if !lines.is_empty() {
        let lines = stretches(&lines.into_iter().collect::<Vec<usize>>());
        table.grid.notices.push(format!(
            "{}, line {lines}: there is no count, so the row is left out",
            table.grid.name
        ));
    }
}

/// Whole numbers beside the plants searched are totals, unless their unit says otherwise.
fn divide_by_plants(table: &mut Table<'_>, counts: &mut [Count], column: &Column) -> Result<()> {
    let are_totals = column.unit.as_ref().is_none_or(|unit| !unit.name.starts_with("per"))
        && counts.iter().all(|count| count.size.fract() == 0.0);
    let is_named = table.input.guide.columns.contains_key("plants");
    let Some(plants) =
        (are_totals || is_named).then(|| table.column("plants")).transpose()?.flatten()
    else {
        return Ok(());
    };
    let searched = table.amounts(&plants)?;
    for count in counts {
        let plants = searched[count.row]
            .filter(|&plants| plants > 0.0)
            .ok_or_else(|| table.missing(&table.grid.rows[count.row], &plants))?;
        count.size /= plants;
    }
    table.notice(format!(
        "its counts are divided by the plants in column `{}`",
        excerpt(&table.grid.title(plants.index))
    ));
    Ok(())
}

/// Several counts on one day must be of different plots or plants.
fn require_other_plots(table: &mut Table<'_>, visits: &[&[Count]]) -> Result<()> {
    let mut places = survey::groups(table)?;
    places.extend(table.column("site")?.map(|column| column.index));
    for visit in visits {
        let mut seen = BTreeMap::new();
        for row in visit.iter().map(|count| &table.grid.rows[count.row]) {
            let Some(earlier) = seen
                .insert(places.iter().map(|&column| row.cell(column)).collect::<Vec<&str>>(), row)
            else {
                continue;
            };
            let differing =
                table.unused().into_iter().find(|&column| earlier.cell(column) != row.cell(column));
            let mend = differing.map_or("give one mean for each day".to_owned(), |column| {
                format!(
                    "if those are plots, {}; or {}",
                    table.how_to_name(&[("group", column)]),
                    table.how_to_select(column)
                )
            });
            return Err(table
                .grid
                .fault(row, format!("the day is repeated from line {}", earlier.line))
                .mend(mend));
        }
    }
    let titles: Vec<String> =
        places.iter().map(|&column| excerpt(&table.grid.title(column))).collect();
    table.notice(format!(
        "it has a count for each `{}`, so the mean of each date is taken",
        titles.join("` and `")
    ));
    Ok(())
}
