//! Counts observed over time, for fitting.

use super::{
    account::Log,
    day::Day,
    guide::Input,
    heading::squeeze,
    points::Labels,
    role::Fit,
    survey::{self, Count, When},
    table::{Column, Table},
    unit::Quantity,
};
use crate::{
    error::Result,
    text::{counted, excerpt, stretches},
};
use std::collections::{BTreeMap, BTreeSet};

/// A year with no leap day, for dates that have none.
const ANY_YEAR: i32 = 2001;

#[derive(Clone)]
pub struct Observation {
    pub time: f64,
    /// An index into the populations asked for.
    pub population: usize,
    /// None for the total.
    pub site: Option<usize>,
    /// The plot or cage, counting from 0.
    pub group: usize,
    pub size: f64,
}

#[derive(Default)]
pub struct Observed {
    pub observations: Vec<Observation>,
    /// What the file calls each group.
    pub groups: Vec<String>,
    pub rows: Rows,
}

/// What the rows of a file were taken to be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Rows {
    /// The file says whose each count is: a site's, or the one plant's of a model that has no more.
    #[default]
    Known,
    /// Each is matched with the total of several sites, though it may be of just one.
    Totals,
    /// The same, and several of one time have nothing to tell them apart.
    RepeatedTotals,
}

/// What the counts are to be matched with.
pub struct Study<'a> {
    pub populations: &'a [&'static str],
    pub duration: f64,
    pub counts_steps: bool,
    /// The date of time 0, if it has one.
    pub start: Option<Day>,
    pub sites: usize,
    pub sites_are_plants: bool,
    pub labels: Option<&'a Labels>,
}

/// Every count of any of the study's populations.
pub fn read(input: Input<'_>, study: &Study<'_>, log: &mut Log) -> Result<Observed> {
    let counts = Quantity::Animals {
        plants: study.sites_are_plants.then_some(1.0),
        metres: None,
        is_whole: true,
    };
    let time = if study.counts_steps { Quantity::Steps } else { Quantity::Days };
    let mut table = survey::table(input, survey::roles(study.populations, time, counts))?;
    let times = times(&mut table, study)?;
    let (mut counts, columns) = survey::counts(&mut table, study.populations)?;
    if counts.iter().all(Count::is_blank) {
        return Err(table.missing(&table.grid.rows[0], &columns[0]));
    }
    let sites = sites(&mut table, study)?;
    let groups = survey::groups(&mut table)?;
    // A mean per plant stands for a total over all of them.
    let per_plant = |column: &&Column| -> bool {
        column
            .unit
            .as_ref()
            .is_some_and(|unit| unit.name.contains("plant") || unit.name.contains("site"))
    };
    let spread = |population: usize| -> f64 {
        let is_mean = sites.is_none()
            && columns
                .iter()
                .filter(per_plant)
                .any(|column| [study.populations[population], "count"].contains(&column.role));
        if is_mean { study.sites as f64 } else { 1.0 }
    };
    let what = |count: &Count| {
        let labels: Vec<&str> =
            groups.iter().map(|&column| table.grid.rows[count.row].cell(column)).collect();
        (
            times[count.row].to_bits(),
            count.population,
            sites.as_ref().map(|sites| sites[count.row]),
            labels,
        )
    };
    let mut counted_once = BTreeSet::new();
    let repeat = counts.iter().find(|count| !count.is_blank() && !counted_once.insert(what(count)));
    let repeat = repeat.map(|count| {
        let keys: Vec<_> = counts.iter().map(|count| (count.row, what(count))).collect();
        Repeat { line: table.grid.rows[count.row].line, told_apart_by: table.telling_apart(&keys) }
    });
    // Where rows stand for plots, a blank keeps its turn, or each later plot would take another's name.
    counts.retain(|count| repeat.is_some() || !count.is_blank());
    let (mut seen, mut observations) = (BTreeMap::new(), Vec::new());
    let (mut numbers, mut names) = (BTreeMap::new(), Vec::new());
    for count in counts {
        let earlier: usize =
            *seen.entry(what(&count)).and_modify(|earlier| *earlier += 1).or_default();
        if count.is_blank() {
            continue;
        }
        let (_, _, site, labels) = what(&count);
        let group = *numbers.entry((labels.clone(), earlier)).or_insert_with(|| {
            let turn = (labels.is_empty() || earlier > 0).then(|| (earlier + 1).to_string());
            names.push(labels.into_iter().chain(turn.as_deref()).collect::<Vec<&str>>().join(" "));
            names.len() - 1
        });
        observations.push(Observation {
            time: times[count.row],
            population: count.population,
            site,
            group,
            size: count.size * spread(count.population),
        });
    }
    let are_totals = sites.is_none() && study.sites > 1;
    if are_totals && columns.iter().any(|column| per_plant(&column)) {
        table.notice(format!(
            "its counts per plant are multiplied by the model's {}",
            counted(study.sites as u64, "plant")
        ));
    }
    let rows = match are_totals && observations.iter().any(|one| spread(one.population) == 1.0) {
        false => Rows::Known,
        true if repeat.is_some() => Rows::RepeatedTotals,
        true => Rows::Totals,
    };
    if let Some(repeat) = repeat {
        point_out_repeats(&mut table, repeat, &groups, rows, study);
    }
    point_out_the_unread(&mut table, study);
    table.close(log);
    Ok(Observed { observations, groups: names, rows })
}

/// The first row that counts again what an earlier one did, and any column that shows why.
#[derive(Clone, Copy)]
struct Repeat {
    line: usize,
    told_apart_by: Option<usize>,
}

fn point_out_repeats(
    table: &mut Table<'_>,
    repeat: Repeat,
    groups: &[usize],
    rows: Rows,
    study: &Study<'_>,
) {
    let mut clauses = vec![format!(
        "times repeat, from line {} on; each row is taken as a plot of its own, and the plots as in one order at every time",
        repeat.line
    )];
    if rows == Rows::RepeatedTotals {
        let site = if study.sites_are_plants { "plant" } else { "site" };
        let all = counted(study.sites as u64, site);
        clauses.push(format!("each is matched with the total of the model's {all}"));
        clauses.push(match repeat.told_apart_by {
            Some(column) => {
                format!("if they are single plants, {}", table.how_to_name(&[("site", column)]))
            }
            None => "if they are single plants, name them in a column `site`".to_owned(),
        });
    }
    clauses.push(match repeat.told_apart_by {
        Some(column) => format!(
            "if {} tells plots apart, {}; if treatments, then {}",
            table.titles(&[column]),
            table.how_to_list("group", &[groups, &[column]].concat()),
            table.how_to_select(column)
        ),
        None => format!("if a column names the plots, {}", table.how_to_name_any(&["group"])),
    });
    table.notice(clauses.join("; "));
}

/// A column that was meant as a count must not be passed over in silence.
fn point_out_the_unread(table: &mut Table<'_>, study: &Study<'_>) {
    let is_unread = |name: &&str| -> bool { table.used.iter().all(|used| used.role != *name) };
    let unread: Vec<&'static str> = study.populations.iter().copied().filter(is_unread).collect();
    let mut notices: Vec<String> =
        unread.iter().filter_map(|name| table.columns_meant_for(name)).collect();
    if notices.is_empty() {
        notices.extend(unread.last().and_then(|name| table.columns_left_for(name)));
    }
    notices.into_iter().for_each(|notice| table.notice(notice));
}

fn times(table: &mut Table<'_>, study: &Study<'_>) -> Result<Vec<f64>> {
    let start = study.start.or(Day::of(ANY_YEAR, 3, 2)).unwrap_or(Day(0));
    // Beside a year, days that pass the end of the run are days of that year.
    let is_late =
        |column: usize| -> bool {
            table.grid.rows.iter().any(|row| {
                table.marks.parse(row.cell(column)).is_ok_and(|day| day > study.duration)
            })
        };
    let prefers_dates = table.peek("time").is_some_and(|(_, column)| is_late(column));
    let (times, column) = match survey::when(table, start, prefers_dates)? {
        When::Times(column, times) => (times, Some(column)),
        When::Dates(_) if study.counts_steps => {
            return Err(table
                .grid
                .header_fault("it has dates, but this model moves in steps of no set length")
                .mend("give a column `step`"));
        }
        When::Dates(dates) => {
            let first = study.start.or(dates.iter().min().copied()).unwrap_or(start);
            if study.start.is_none() {
                table.notice(format!("times are days from its first date, {first}; set `fit.start` if the run starts earlier"));
            }
            (dates.iter().map(|day| f64::from(day.0 - first.0)).collect(), None)
        }
    };
    let times = leave_out_the_early(table, times);
    if let Some(column) = &column {
        table.note_numbers(column, times.iter().copied());
    }
    let Some(late) = times.iter().position(|time| !(0.0..=study.duration).contains(time)) else {
        return Ok(times);
    };
    let row = &table.grid.rows[late];
    let error = match column {
        Some(column) => table.grid.cell_fault(row, column.index, "is outside the run"),
        None => table
            .grid
            .fault(row, format!("its date is day {}, which is outside the run", times[late])),
    };
    Err(error.mend(format!("times run from 0 to `run.duration`, {}", study.duration)))
}

/// Counts from before time 0 have nothing to be matched with. If there are no others, that is an error.
fn leave_out_the_early(table: &mut Table<'_>, mut times: Vec<f64>) -> Vec<f64> {
    let early = table.grid.rows.iter().zip(&times).filter(|(_, time)| **time < 0.0);
    let mut lines: Vec<usize> = early.map(|(row, _)| row.line).collect();
    if (1..times.len()).contains(&lines.len()) {
        lines.dedup();
        table.notice(format!(
            "the counts from before time 0 are left out, on line {}",
            stretches(&lines)
        ));
        table.grid.keep_rows("before the start", |index, _| times[index] >= 0.0);
        times.retain(|&time| time >= 0.0);
    }
    times
}

/// The site of each row, unless the counts are totals.
fn sites(table: &mut Table<'_>, study: &Study<'_>) -> Result<Option<Vec<usize>>> {
    let Some((fit, index)) = table.peek("site") else { return Ok(None) };
    let (title, names) = (excerpt(&table.grid.title(index)), table.distinct(index));
    let known: BTreeMap<String, usize> = study
        .labels
        .iter()
        .flat_map(|labels| labels.names.iter().map(|name| name.to_lowercase()).zip(0..))
        .collect();
    let by_label: Option<Vec<usize>> = table
        .grid
        .rows
        .iter()
        .map(|row| known.get(&row.cell(index).to_lowercase()).copied())
        .collect();
    let are_numbers = names.iter().all(|name| table.marks.parse(name).is_ok());
    if names.len() <= 1
        && (study.sites == 1 || !(are_numbers || by_label.is_some() || fit == Fit::Named))
    {
        if study.sites > 1 {
            table.notice(format!(
                "column `{title}` names no site of the model, so its counts are taken as totals"
            ));
        }
        return Ok(None);
    }
    let as_groups =
        format!("if each is a plot or cage of its own, {}", table.how_to_name(&[("group", index)]));
    if study.sites == 1 {
        return Err(table
            .grid
            .header_fault(format!(
                "its counts are by `site`, in column `{title}`, but this model has only one"
            ))
            .mend(as_groups));
    }
    let [column] = table.require(["site"], "sites")?;
    // `site` is what the output calls a site's number, unless the map uses that title for its labels.
    let is_output = squeeze(&title) == "site"
        && are_numbers
        && study.labels.is_none_or(|labels| squeeze(&labels.title) != "site");
    match by_label.filter(|_| column.unit.is_none() && !is_output) {
        Some(sites) => {
            table.note_range(&column, "the map's labels".to_owned());
            Ok(Some(sites))
        }
        None if are_numbers && (is_output || column.unit.is_some() || known.is_empty()) => {
            by_number(table, &column, study.sites, is_output).map(Some)
        }
        None => {
            let row = table
                .grid
                .rows
                .iter()
                .find(|row| !known.contains_key(&row.cell(index).to_lowercase()))
                .unwrap_or(&table.grid.rows[0]);
            Err(table.grid.cell_fault(row, index, "is no `site` of the model").mend(format!(
                "give the plant map's labels, or numbers from 0 in its order; {as_groups}"
            )))
        }
    }
}

fn by_number(
    table: &mut Table<'_>,
    column: &Column,
    sites: usize,
    is_output: bool,
) -> Result<Vec<usize>> {
    let mut numbers = table.numbers(column)?;
    let from = |first: &str| -> String { table.input.written.pairs("units", &[("site", first)]) };
    let (from_one, title) = (from("from 1"), excerpt(&table.grid.title(column.index)));
    if column.unit.is_none() && !numbers.contains(&0.0) {
        if numbers.contains(&(sites as f64)) {
            numbers.iter_mut().for_each(|number| *number -= 1.0);
            table.notice(format!(
                "column `{title}` reaches {sites}, so it is taken to count from 1"
            ));
        } else if is_output {
            table.notice(format!("column `{title}` counts from 0, as the table `layout` does; if it counts from 1, {from_one}"));
        } else {
            return Err(table
                .grid
                .header_fault(format!("column `{title}` could count the sites from 0 or from 1"))
                .mend(format!("{from_one}; or \"from 0\"")));
        }
    }
    let is_site =
        |number: &f64| -> bool { number.fract() == 0.0 && (0.0..sites as f64).contains(number) };
    match numbers.iter().position(|number| !is_site(number)) {
        Some(row) => Err(table
            .grid
            .cell_fault(&table.grid.rows[row], column.index, "is no `site` of the model")
            .mend(format!("it has {}", counted(sites as u64, "site")))),
        None => Ok(numbers.into_iter().map(|number| number as usize).collect()),
    }
}
