//! Counts over time, in wide or long form, on single sites or on whole plots.

use super::{
    date_text, dates,
    day::Day,
    grid::{Grid, MOST_CELLS, Row},
    guide::Input,
    header::is_number,
    heading::{Heading, words},
    role::{Fit, Role},
    table::{Column, Table},
    unit::Quantity,
};
use crate::{error::Result, text::excerpt};

/// Columns such as `Day 7` or `Plot B` hold counts, and their titles say when or where.
const SPREAD: &[&str] =
    &["day", "week", "step", "plot", "cage", "rep", "replicate", "block", "plant", "site"];

pub struct Count {
    /// Of the table.
    pub row: usize,
    /// An index into the populations asked for.
    pub population: usize,
    pub size: f64,
}

impl Count {
    pub fn is_blank(&self) -> bool {
        self.size.is_nan()
    }
}

/// The roles of any survey. `counts` is the quantity of each population.
pub fn roles(populations: &[&'static str], time: Quantity, counts: Quantity) -> Vec<Role> {
    let times =
        &["time", "day", "days", "week", "weeks", "hour", "hours", "step", "steps", "dap", "das"];
    let mut roles = vec![
        Role::new("time", time, &["time", "day", "days", "step", "t"])
            .or_with_words(times)
            .but_never(&["year", "month", "julian"])
            .weighing(3),
        Role::new(
            "site",
            Quantity::Site,
            &["site", "plant", "plantid", "plantno", "siteid", "cell", "tree"],
        )
        .weighing(1),
        Role::plain(
            "group",
            &[
                "group",
                "plot",
                "cage",
                "replicate",
                "rep",
                "block",
                "run",
                "trial",
                "plotid",
                "cageid",
                "field",
            ],
        )
        .weighing(1),
        Role::plain(
            "species",
            &["species", "population", "taxon", "insect", "organism", "variable", "kind"],
        )
        .weighing(1),
        Role::new("count", counts, &["count", "counts", "density", "abundance"])
            .or_vaguely(&["n", "number", "value", "total", "size"])
            .weighing(1),
    ];
    roles.extend(dates::roles());
    roles.extend(populations.iter().map(|&name| Role::of_population(name, counts).weighing(2)));
    roles
}

/// Reads a survey's table. One with a column for each date or plot is made long.
pub fn table(input: Input<'_>, roles: Vec<Role>) -> Result<Table<'_>> {
    let is_spread = |headings: &[Heading]| -> bool {
        !headings.iter().any(|heading| is_number(&heading.title))
            && headings.iter().filter_map(spread).count() > 1
    };
    let mut grid = Table::grid(input, &roles, &|headings| 3 * usize::from(is_spread(headings)))?;
    let is_named = |heading: &Heading| -> bool {
        input.guide.titles().any(|title| heading.answers_to(title).is_some())
    };
    let spread: Vec<Option<(String, String)>> = grid
        .headings
        .iter()
        .map(|heading| spread(heading).filter(|_| !is_named(heading)))
        .collect();
    let kinds: Vec<&String> = spread.iter().flatten().map(|(kind, _)| kind).collect();
    if kinds.len() > 1 && kinds.iter().all(|kind| *kind == kinds[0]) {
        lengthen(&mut grid, kinds[0], &spread)?;
    }
    Table::of(input, grid, roles)
}

/// What kind of value a title is, and that value.
fn spread(heading: &Heading) -> Option<(String, String)> {
    if date_text::is_date(&heading.title) {
        return Some(("date".to_owned(), heading.title.clone()));
    }
    let title = heading.title.to_lowercase();
    let labelled = |kind: &&str| -> Option<(String, String)> {
        let rest = title.strip_prefix(kind)?;
        let label = rest.trim_start_matches([' ', '_', '.']);
        let is_a_letter =
            label.len() == 1 && label.len() < rest.len() && label.starts_with(char::is_alphabetic);
        (label.parse::<u32>().is_ok() || is_a_letter)
            .then(|| ((*kind).to_owned(), label.to_owned()))
    };
    SPREAD.iter().find_map(labelled)
}

fn lengthen(grid: &mut Grid, kind: &str, spread: &[Option<(String, String)>]) -> Result<()> {
    let kept: Vec<usize> = (0..spread.len()).filter(|&column| spread[column].is_none()).collect();
    let bytes: usize = grid
        .rows
        .iter()
        .map(|row| kept.iter().map(|&column| 1 + row.cell(column).len() / 32).sum::<usize>() + 2)
        .sum();
    if bytes.saturating_mul(spread.len() - kept.len()) > MOST_CELLS {
        return Err(grid
            .header_fault(format!(
                "with a row for each {kind}, it is over the limit of {MOST_CELLS} cells"
            ))
            .mend("remove the columns that you do not need"));
    }
    let mut rows = Vec::new();
    for row in &grid.rows {
        for (column, (_, value)) in spread
            .iter()
            .enumerate()
            .filter_map(|(column, spread)| Some((column, spread.as_ref()?)))
        {
            let cells = kept.iter().map(|&kept| row.cell(kept)).chain([value, row.cell(column)]);
            rows.push(Row { line: row.line, cells: cells.map(str::to_owned).collect() });
        }
    }
    // A title over those columns says what is counted.
    let above = spread
        .iter()
        .position(Option::is_some)
        .and_then(|first| grid.headings[first].above.clone());
    let mut counts = Heading { above, ..Heading::new("count") };
    for (heading, _) in grid.headings.iter().zip(spread).filter(|(_, spread)| spread.is_some()) {
        counts.merged.extend(&heading.merged);
        counts.uncalculated.extend(&heading.uncalculated);
    }
    grid.headings = kept
        .iter()
        .map(|&column| grid.headings[column].clone())
        .chain([Heading::new(kind), counts])
        .collect();
    grid.rows = rows;
    grid.notices.push(format!(
        "{}: it has a column for each {kind}; those are read as the columns `{kind}` and `count`",
        grid.name
    ));
    Ok(())
}

/// When the rows were counted.
pub enum When {
    /// From the start, in the model's unit.
    Times(Column, Vec<f64>),
    Dates(Vec<Day>),
}

/// Where a table has both times and dates, `prefers_dates` chooses. Dates with no year are near `start`.
pub fn when(table: &mut Table<'_>, start: Day, prefers_dates: bool) -> Result<When> {
    let first =
        |column: usize| -> &str { table.grid.rows.first().map_or("", |row| row.cell(column)) };
    let is_dated = match (table.peek("time"), table.peek("date")) {
        (Some((Fit::Named, time)), date) => date.is_some_and(|(_, date)| date == time),
        _ if ["date", "day", "day_of_year"]
            .iter()
            .any(|role| table.peek(role).is_some_and(|(fit, _)| fit == Fit::Named)) =>
        {
            true
        }
        _ if table.has("month") && table.has("day") => true,
        (None, date) => date.is_some() || table.has("day_of_year"),
        (Some((_, time)), _)
            if table.marks.parse(first(time)).is_err()
                && first(time).contains(|c: char| c.is_ascii_digit()) =>
        {
            table.has("date")
        }
        (Some((_, time)), _) if date_text::is_date(first(time)) => true,
        (Some((fit, _)), Some((Fit::Usual, _))) => prefers_dates || fit != Fit::Usual,
        _ => prefers_dates && table.has("year") && (table.has("day") || table.has("day_of_year")),
    };
    if is_dated {
        let named = table.peek("time").filter(|(fit, _)| *fit == Fit::Named);
        let dates = dates::read(table, Some(start))?;
        named.into_iter().for_each(|(_, column)| table.note_use(column, "time"));
        return Ok(When::Dates(dates.days));
    }
    let [column] = table.require(["time"], "`time` or `date`")?;
    let times = table.numbers(&column)?;
    Ok(When::Times(column, times))
}

/// Every count of any of the `populations`, with the columns that they came from. A missing one is
/// blank, as it still holds a place in the order of the rows.
pub fn counts(
    table: &mut Table<'_>,
    populations: &[&'static str],
) -> Result<(Vec<Count>, Vec<Column>)> {
    let (mut counts, mut columns) = (Vec::new(), Vec::new());
    for (population, name) in populations.iter().enumerate() {
        let Some(column) = table.column(name)? else { continue };
        let sizes = table.amounts(&column)?.into_iter().enumerate();
        counts.extend(sizes.map(|(row, size)| Count {
            row,
            population,
            size: size.unwrap_or(f64::NAN),
        }));
        columns.push(column);
    }
    if !columns.is_empty() {
        return Ok((counts, columns));
    }
    let kinds = if table.has("count") { kinds(table, populations)? } else { None };
    let Some(kinds) = kinds else {
        let error =
            table.lacks_roles(&format!("`{}`", populations.join("` or `")), &populations[..1]);
        let counted = table.peek("count").map(|(_, column)| {
            format!("say what is counted: {}", table.how_to_name(&[(populations[0], column)]))
        });
        let meant = populations.iter().find_map(|name| table.columns_meant_for(name));
        return Err(meant.or(counted).map_or(error.clone(), |mend| error.mend(mend)));
    };
    let [column] = table.require(["count"], "counts")?;
    let sizes = table.amounts(&column)?.into_iter().zip(kinds).enumerate();
    Ok((
        sizes
            .filter_map(|(row, (size, population))| {
                Some(Count { row, population: population?, size: size.unwrap_or(f64::NAN) })
            })
            .collect(),
        vec![column],
    ))
}

/// In long form, the population of each row, if it is one of those. None if nothing says.
fn kinds(
    table: &mut Table<'_>,
    populations: &[&'static str],
) -> Result<Option<Vec<Option<usize>>>> {
    let roles: Vec<Role> =
        populations.iter().map(|&name| Role::of_population(name, Quantity::Plain)).collect();
    let population = |name: &[String]| -> Option<usize> {
        roles.iter().position(|role| role.fit_of(name).is_some())
    };
    let Some(species) = table.column("species")? else {
        let above =
            table.peek("count").and_then(|(_, column)| table.grid.headings[column].above.as_ref());
        let only = above
            .and_then(|above| population(&above.words))
            .or((populations.len() == 1).then_some(0));
        return Ok(only.map(|only| vec![Some(only); table.grid.rows.len()]));
    };
    let names = table.distinct(species.index);
    let unknown: Vec<String> = names
        .iter()
        .filter(|name| population(&words(name)).is_none())
        .map(|name| format!("`{}`", excerpt(name)))
        .collect();
    let (is_one_kind, range) = (names.len() <= 1, excerpt(&names.join(", ")));
    let none_is_known = unknown.len() == names.len();
    table.note_range(&species, range);
    if none_is_known && is_one_kind && populations.len() == 1 {
        table.notice(format!(
            "its counts of {} are taken as the {}",
            unknown.concat(),
            populations[0]
        ));
        return Ok(Some(vec![Some(0); table.grid.rows.len()]));
    }
    if none_is_known {
        let error =
            table.grid.header_fault(format!("none of its species is {}", populations.join(" or ")));
        let count = table.peek("count").map_or(0, |(_, column)| column);
        return Err(error.mend(format!(
            "{}; and {}",
            table.how_to_select(species.index),
            table.how_to_name(&[(populations[0], count)])
        )));
    }
    let kinds: Vec<Option<usize>> =
        table.grid.rows.iter().map(|row| population(&words(row.cell(species.index)))).collect();
    let others: Vec<usize> = table
        .grid
        .rows
        .iter()
        .zip(&kinds)
        .filter(|(_, kind)| kind.is_none())
        .map(|(row, _)| row.line)
        .collect();
    if !others.is_empty() {
        table.notice(format!(
            "rows of other species are not read: {}",
            excerpt(&unknown.join(", "))
        ));
        others.into_iter().for_each(|line| table.grid.set_aside("other species", line));
    }
    Ok(Some(kinds))
}

/// Takes every column that names a plot or a cage, as plots may be numbered within blocks.
pub fn groups(table: &mut Table<'_>) -> Result<Vec<usize>> {
    let columns = table.all_for("group");
    for &column in &columns {
        table.refuse_the_uncalculated(column)?;
        table.fill_down(column);
        table.note_use(column, "group");
    }
    Ok(columns)
}
