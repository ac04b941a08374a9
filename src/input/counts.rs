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
    let (all, columns) = survey::counts(&mut table, &["ladybugs"])?;
    let (blanks, mut counts): (Vec<Count>, Vec<Count>) = all.into_iter().partition(Count::is_blank);
    if counts.is_empty() {
        return Err(table.missing(&table.grid.rows[0], &columns[0]));
    }
    point_out_blanks(&mut table, &blanks);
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

fn point_out_blanks(table: &mut Table<'_>, blanks: &[Count]) {
    let lines: BTreeSet<usize> =
        blanks.iter().map(|blank| table.grid.rows[blank.row].line).collect();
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
    let groups = survey::groups(table)?;
    let mut places = groups.clone();
    places.extend(table.column("site")?.map(|column| column.index));
    let place = |row: usize| -> Vec<&str> {
        places.iter().map(|&column| table.grid.rows[row].cell(column)).collect()
    };
    let mut keys = Vec::new();
    for (visit, counts) in visits.iter().enumerate() {
        keys.extend(counts.iter().map(|count| (count.row, (visit, place(count.row)))));
    }
    let mut seen = BTreeMap::new();
    if let Some((row, earlier)) =
        keys.iter().find_map(|(row, key)| Some((*row, seen.insert(key, *row)?)))
    {
        let mend = match table.telling_apart(&keys) {
            Some(column) => format!(
                "if those are plots, {}; or {}",
                table.how_to_list("group", &[&groups[..], &[column]].concat()),
                table.how_to_select(column)
            ),
            None => format!(
                "give one mean for each day; or if a column names the plots, {}",
                table.how_to_name_any(&["group"])
            ),
        };
        let problem = format!("the day is repeated from line {}", table.grid.rows[earlier].line);
        return Err(table.grid.fault(&table.grid.rows[row], problem).mend(mend));
    }
    let titles: Vec<String> =
        places.iter().map(|&column| excerpt(&table.grid.title(column))).collect();
    table.notice(format!(
        "it has a count for each `{}`, so the mean of each date is taken",
        titles.join("` and `")
    ));
    Ok(())
}
