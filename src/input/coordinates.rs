//! The place of each row in metres: from x and y, longitude and latitude, or row and column.

use super::{
    angles::{from_degrees, refuse_what_looks_like_degrees},
    degrees::Projection,
    grid::Row,
    role::{Fit, Role},
    table::{Column, Table},
    unit::{Form, Quantity},
    values::MISSING_CODES,
};
use crate::{error::Result, text::excerpt};

/// Beyond any projected coordinate on Earth.
const LARGEST: f64 = 1e9;
/// What people write for a place that they do not know, with either sign.
pub(super) const CODES: [f64; 9] =
    [0.0, 99.0, 99.9, 999.0, 999.9, 9999.0, 9999.9, 99_999.0, 999_999.0];
const OF_A_PLACE: &[&str] = &[
    "coord",
    "coords",
    "coordinate",
    "pos",
    "position",
    "loc",
    "location",
    "utm",
    "local",
    "grid",
    "gps",
    "map",
    "plant",
    "tree",
    "nest",
    "point",
    "centre",
    "center",
];

pub(super) type Point = [f64; 2];

/// What the places are measured from.
#[derive(Clone, Copy)]
pub enum Frame {
    Own,
    /// That of another file, with its projection if it was in degrees.
    Shared(Option<Projection>),
}

pub fn x_role() -> Role {
    let usual =
        &["x", "xcoord", "xcoordinate", "xpos", "easting", "east", "utmx", "utme", "rechtswert"];
    Role::new("x", Quantity::Length, usual)
        .told_by(&["x"], OF_A_PLACE)
        .or_with_words(&["easting"])
        .weighing(3)
}

pub fn roles() -> Vec<Role> {
    let north =
        &["y", "ycoord", "ycoordinate", "ypos", "northing", "north", "utmy", "utmn", "hochwert"];
    vec![
        x_role(),
        Role::new("y", Quantity::Length, north)
            .told_by(&["y"], OF_A_PLACE)
            .or_with_words(&["northing"])
            .weighing(3),
        Role::plain("longitude", &["lon", "long", "lng", "longitude", "decimallongitude"])
            .or_with_words(&["lon", "long", "longitude"])
            .weighing(2),
        Role::plain("latitude", &["lat", "latitude", "decimallatitude"])
            .or_with_words(&["lat", "latitude"])
            .weighing(2),
        Role::plain("row", &["row", "rowno", "rownumber", "reihe"]).weighing(1),
        Role::plain("column", &["column", "col", "columnno", "columnnumber", "spalte"])
            .or_vaguely(&["range", "position", "plant"])
            .weighing(1),
    ]
}

/// With the projection, if they were in degrees.
pub fn read(
    table: &mut Table<'_>,
    spacing: Option<&[f64]>,
    frame: Frame,
) -> Result<(Vec<Point>, Option<Projection>)> {
    pass_over_row_numbers(table);
    let fits = |pair: &[&str; 2], wanted: Fit| -> bool {
        pair.iter().any(|role| table.peek(role).is_some_and(|(fit, _)| fit == wanted))
    };
    let mut pairs = [["x", "y"], ["longitude", "latitude"], ["row", "column"]];
    pairs.sort_by_key(|pair| {
        let is_asked_for = fits(pair, Fit::Named) || (pair[0] == "row" && spacing.is_some());
        (!is_asked_for, !fits(pair, Fit::Given), !pair.iter().all(|role| table.has(role)))
    });
    let mut columns =
        table.require(pairs[0], &format!("`{}` and `{}`", pairs[0][0], pairs[0][1]))?;
    let is_in_degrees = match pairs[0][0] {
        "x" => shared_unit_is_degrees(table, &mut columns)?,
        other => other == "longitude",
    };
    if is_in_degrees {
        return from_degrees(table, &columns, frame)
            .map(|(points, projection)| (points, Some(projection)));
    }
    if matches!(frame, Frame::Shared(Some(_))) {
        table.notice(
            "its metres are taken from the origin that the other file's degrees were projected to"
                .to_owned(),
        );
    }
    let points = if pairs[0][0] == "row" {
        from_a_grid(table, &columns, spacing)?
    } else {
        from_lengths(table, &columns)?
    };
    match points.iter().position(|point| point.iter().any(|length| length.abs() > LARGEST)) {
        Some(row) => Err(table
            .grid
            .fault(&table.grid.rows[row], "the place is too far")
            .mend("give it in metres")),
        None => Ok((points, None)),
    }
}

/// R calls its column of row numbers X.
fn pass_over_row_numbers(table: &mut Table<'_>) {
    let (across, up) = (table.all_for("x"), table.all_for("y"));
    // A table that R has read and written again has a second such column.
    let is_a_count = |column: &usize| -> bool {
        *column < 2 && table.grid.rows.len() > 1 && table.numbers_the_rows(*column)
    };
    if let Some(column) =
        across.iter().copied().find(is_a_count).filter(|_| across.len() > up.len().max(1))
    {
        table.pass_over(column);
        table.notice(format!(
            "column `{}` only numbers the rows, so it is not taken for x",
            excerpt(&table.grid.title(column))
        ));
    }
}

fn shared_unit_is_degrees(table: &mut Table<'_>, columns: &mut [Column; 2]) -> Result<bool> {
    if let Some(unit) = table.share_unit(columns).filter(|unit| !unit.is_plain()) {
        table.notice(format!("only one axis has a unit, so both are read in {}", unit.name));
    }
    match columns
        .each_ref()
        .map(|column| column.unit.as_ref().is_some_and(|unit| unit.form == Form::Degrees))
    {
        [x, y] if x == y => Ok(x),
        _ => Err(table
            .grid
            .header_fault("one axis is in degrees, and the other is a length")
            .mend("give both alike")),
    }
}

fn from_lengths(table: &mut Table<'_>, columns: &[Column; 2]) -> Result<Vec<Point>> {
    let mut lengths = |column: &Column| -> Result<Vec<f64>> {
        let mut cells = table.cells(column)?;
        // In a plot that reaches so far, −999 is a place like any other.
        let lowest = cells
            .iter()
            .flatten()
            .filter(|cell| !MISSING_CODES.contains(cell))
            .copied()
            .fold(0.0, f64::min);
        cells.iter_mut().for_each(|cell| {
            *cell = cell.filter(|cell| !MISSING_CODES.contains(cell) || lowest < cell / 2.0)
        });
        point_out_a_code(table, column, &cells);
        let values = table.converted(column, cells)?;
        table.all_of(column, values)
    };
    let points: Vec<Point> =
        lengths(&columns[0])?.into_iter().zip(lengths(&columns[1])?).map(Into::into).collect();
    if columns[0].unit.is_none() {
        refuse_what_looks_like_degrees(table, &points)?;
    }
    Ok(points)
}

/// Some write 0, 99 or 9999 for a place that they do not know. It shows by being far from the others.
fn point_out_a_code(table: &mut Table<'_>, column: &Column, cells: &[Option<f64>]) {
    let is_code = |cell: f64| -> bool { CODES.contains(&cell.abs()) };
    let others = cells.iter().flatten().copied().filter(|&cell| !is_code(cell));
    let (low, high) =
        (others.clone().fold(f64::MAX, f64::min), others.clone().fold(f64::MIN, f64::max));
    let is_stray =
        |cell: f64| -> bool { is_code(cell) && (low - cell).max(cell - high) > 5.0 * (high - low) };
    if let Some(row) = cells
        .iter()
        .position(|cell| cell.is_some_and(is_stray))
        .filter(|_| low < high && others.count() > 2)
    {
        let row = &table.grid.rows[row];
        let problem = format!(
            "is far from the others; if it means that the place is missing, {}",
            table.how_to_skip(row.line)
        );
        let notice = table.grid.cell_fault(row, column.index, problem).to_string();
        table.grid.notices.push(notice);
    }
}

/// `spacing` is from column to column and then from row to row, or one length for both.
fn from_a_grid(
    table: &mut Table<'_>,
    [row, column]: &[Column; 2],
    spacing: Option<&[f64]>,
) -> Result<Vec<Point>> {
    let Some((&across, &up)) = spacing.and_then(|lengths| lengths.first().zip(lengths.last()))
    else {
        return Err(table
            .grid
            .header_fault("its places are rows and columns, which need a spacing")
            .mend(format!(
                "with the metres between columns and between rows, {}",
                table.input.written.value("spacing", "[0.5, 1]")
            )));
    };
    if !(across > 0.0 && up > 0.0) {
        return Err(table
            .grid
            .header_fault("the spacing of its rows and columns is not above 0")
            .mend("give it in metres"));
    }
    let mut numbers = |column: &Column| -> Result<Vec<f64>> {
        // A is 1, and AA is 27.
        let lettered = |row: &Row| -> Option<f64> {
            let cell = row.cell(column.index).to_uppercase();
            let is_letters = (1..=2).contains(&cell.len())
                && cell != "NA"
                && cell.bytes().all(|byte| byte.is_ascii_uppercase());
            is_letters.then(|| {
                cell.bytes()
                    .fold(0.0, |number, letter| 26.0 * number + f64::from(letter - b'A' + 1))
            })
        };
        let cells = match table.grid.rows.iter().map(lettered).collect::<Option<Vec<f64>>>() {
            Some(letters) => letters.into_iter().map(Some).collect(),
            None => table
                .cells(column)?
                .into_iter()
                .map(|cell| cell.filter(|cell| !MISSING_CODES.contains(cell)))
                .collect(),
        };
        let values = table.converted(column, cells)?;
        table.all_of(column, values)
    };
    let tidy = crate::engine::clock::tidy;
    Ok(numbers(column)?
        .into_iter()
        .zip(numbers(row)?)
        .map(|(column, row)| [tidy(column * across), tidy(row * up)])
        .collect())
}
