//! Columns of longitude and latitude.

use super::{
    coordinates::{CODES, Frame, Point},
    degrees::{self, FARTHEST, Projection},
    number::is_missing,
    table::{Column, Table},
};
use crate::{
    error::{Error, Result},
    text::rounded,
};

/// The largest longitude, which some count eastwards all the way round, and latitude.
const MOST: [f64; 2] = [360.0, 90.0];

/// Degrees show as a tiny cloud, far from the origin, written to many decimals.
pub fn refuse_what_looks_like_degrees(table: &mut Table<'_>, points: &[Point]) -> Result<()> {
    let [x, y] = points[0];
    let extent = points.iter().map(|p| (p[0] - x).abs().max((p[1] - y).abs())).fold(0.0, f64::max);
    let is_finer_than = |step: f64| -> bool {
        points
            .as_flattened()
            .iter()
            .any(|value| (value / step - (value / step).round()).abs() > 1e-6)
    };
    let is_a_cloud = x.abs().max(y.abs()) <= 180.0
        && x.abs().min(y.abs()) <= 90.0
        && 0.0 < extent
        && extent < 1.0
        && x.hypot(y) > 1.0 + 10.0 * extent;
    let error =
        table.grid.fault(&table.grid.rows[0], "the coordinates look like longitude and latitude");
    let [degrees, metres] = ["degrees", "m"]
        .map(|unit| table.input.written.pairs("units", &[("x", unit), ("y", unit)]));
    if is_a_cloud && (is_finer_than(1e-3) || extent < 0.05) {
        return table.doubt(
            error.mend(format!("if x is the longitude, {degrees}; if they are metres, {metres}")),
        );
    }
    if is_a_cloud && is_finer_than(1e-2) {
        table
            .grid
            .notices
            .push(format!("{error}, but are read as metres; if x is the longitude, {degrees}"));
    }
    Ok(())
}

pub fn from_degrees(
    table: &mut Table<'_>,
    columns: &[Column; 2],
    frame: Frame,
) -> Result<(Vec<Point>, Projection)> {
    let places = read_angles(table, columns)?;
    let projection = match frame {
        Frame::Own => Projection::around(&places),
        Frame::Shared(Some(projection)) => projection,
        Frame::Shared(None) => {
            return Err(table.grid.header_fault("its places are longitude and latitude, but those that it goes with are in metres").mend("give both alike"));
        }
    };
    if !places.iter().all(|&place| projection.is_near(place)) {
        let distance = |row: &usize| -> u64 {
            ((places[*row][0] - projection.centre[0]).hypot(places[*row][1] - projection.centre[1])
                * 1e6) as u64
        };
        let row = &table.grid.rows[(0..places.len()).max_by_key(distance).unwrap_or(0)];
        return Err(table
            .grid
            .fault(
                row,
                format!("the place is over {} km from the middle of the others", FARTHEST / 1e3),
            )
            .mend(format!(
                "correct it; or to leave the line out, {}",
                table.how_to_skip(row.line)
            )));
    }
    let [longitude, latitude] = projection.centre;
    let [x, y] = projection.shift.map(rounded);
    table.notice(format!("longitude and latitude are projected to local metres, with x east and y north; {longitude:.6}°, {latitude:.6}° is at ({x}, {y})"));
    Ok((places.into_iter().map(|place| projection.project(place)).collect(), projection))
}

/// Longitude and latitude for each row.
fn read_angles(table: &mut Table<'_>, columns: &[Column; 2]) -> Result<Vec<Point>> {
    let angles = columns.each_ref().map(|column| angles_in(table, column));
    for (axis, column) in columns.iter().enumerate() {
        let is_fit = |angle: &Option<f64>| angle.is_some_and(|angle| angle.abs() <= MOST[axis]);
        if let Some(row) = angles[axis].iter().position(|angle| !is_fit(angle)) {
            return Err(unfit(table, columns, &angles, axis, row));
        }
        let known = angles[axis].iter().flatten().copied();
        if let Some((low, high)) = known.clone().reduce(f64::min).zip(known.reduce(f64::max)) {
            table.note_range(column, format!("{low}° to {high}°"));
        }
    }
    let [longitudes, latitudes] = angles.map(|all| all.into_iter().flatten());
    Ok(longitudes.zip(latitudes).map(Into::into).collect())
}

fn angles_in(table: &Table<'_>, column: &Column) -> Vec<Option<f64>> {
    let words = table.grid.headings[column.index].all_words();
    let is_reversed = words.iter().any(|word| ["w", "west", "s", "south"].contains(&word.as_str()));
    let angle = |cell: &str| -> Option<f64> {
        // No angle is a number of thousands.
        let number = cell.replace(',', ".").parse::<f64>().ok();
        number
            .map(|number| if is_reversed { -number.abs() } else { number })
            .or_else(|| degrees::parse(cell))
    };
    table.grid.rows.iter().map(|row| angle(row.cell(column.index))).collect()
}

/// The error for one `row` of one `axis`. The other rows show what is wrong with it.
fn unfit(
    table: &Table<'_>,
    columns: &[Column; 2],
    angles: &[Vec<Option<f64>>; 2],
    axis: usize,
    row: usize,
) -> Error {
    let rows = &table.grid.rows;
    let column = &columns[axis];
    if is_missing(rows[row].cell(column.index)) {
        return table.missing(&rows[row], column);
    }
    let is_a_code = |axis: usize, row: usize| -> bool {
        angles[axis][row]
            .is_some_and(|angle| angle.abs() > MOST[axis] && CODES.contains(&angle.abs()))
    };
    let fault = |problem: String| table.grid.cell_fault(&rows[row], column.index, problem);
    if is_a_code(axis, row) {
        let coded = (0..rows.len()).filter(|&row| is_a_code(0, row) || is_a_code(1, row));
        let lines: Vec<usize> = coded.map(|row| rows[row].line).collect();
        return fault("is no number of degrees, and may be a code for a missing place".to_owned())
            .mend(format!(
                "fill it in; or to leave out such lines, {}",
                table.input.how_to_skip(&lines)
            ));
    }
    let is_swapped = |row: usize| -> bool {
        let [longitude, latitude] = [0, 1].map(|axis| angles[axis][row].map_or(f64::NAN, f64::abs));
        longitude <= MOST[1] && MOST[1] < latitude && latitude <= MOST[0]
    };
    let mend = if 2 * (0..rows.len()).filter(|&row| is_swapped(row)).count() > rows.len() {
        let [one, other] = columns;
        let swap = table.how_to_name(&[(one.role, other.index), (other.role, one.index)]);
        format!("longitude and latitude seem to be swapped; if they are, {swap}")
    } else {
        let skip = table.how_to_skip(rows[row].line);
        format!("write it like -71.304 or 71°18.2'W; or to leave the line out, {skip}")
    };
    fault(format!("is no number of degrees up to {}", MOST[axis])).mend(mend)
}
