//! Tables of places: plant maps, nest censuses and point patterns.

use super::{
    file::UserFile,
    table::{Table, count_present},
};
use crate::{
    error::Result,
    text::{counted, excerpt},
};

pub const X: &[&str] = &["x", "xm", "xcoord", "xcoordinate", "xpos", "easting", "east", "utmx"];
const Y: &[&str] = &["y", "ym", "ycoord", "ycoordinate", "ypos", "northing", "north", "utmy"];
const DEGREES: &[&str] = &["lon", "long", "lng", "longitude", "lat", "latitude"];
const PROJECT: &str = "project them to metres (UTM, say), in columns `x` and `y`";
/// Beyond any projected coordinate on Earth.
const FARTHEST: f64 = 1e9;

pub struct Places {
    pub table: Table,
    /// In metres, one for each row of the table.
    pub points: Vec<[f64; 2]>,
}

impl Places {
    pub fn read(file: &UserFile) -> Result<Self> {
        let table = Table::read(file, &|headings| count_present(headings, &[X, Y]))?;
        let (Some(x), Some(y)) = (table.column(X)?, table.column(Y)?) else {
            if count_present(&table.headings, &[DEGREES]) > 0 {
                return Err(table.header_fault("places are longitude and latitude").mend(PROJECT));
            }
            return Err(table.lacks("`x` and `y`").mend("name the coordinates, in metres, so"));
        };
        table.require_rows()?;
        let units = [metres_per_unit(&table, x)?, metres_per_unit(&table, y)?];
        let mut points = Vec::with_capacity(table.rows.len());
        for row in &table.rows {
            let metres = |column: usize, unit: f64| -> Result<f64> {
                match table.required_number(row, column)? * unit {
                    value if value.abs() <= FARTHEST => Ok(value),
                    _ => Err(table.cell_fault(row, column, "is too far").mend("give it in metres")),
                }
            };
            points.push([metres(x, units[0])?, metres(y, units[1])?]);
        }
        let unlabelled = table.headings[x].unit.is_empty() && table.headings[x].name != "xm";
        if unlabelled && look_like_degrees(&points) {
            return Err(table
                .fault(&table.rows[0], "the coordinates look like longitude and latitude")
                .mend(format!("{PROJECT}; if they are metres, name them `x (m)` and `y (m)`")));
        }
        Ok(Self { table, points })
    }

    /// The column of `animals` at each place, with a key's value where the table does not say.
    pub fn at_start(
        &self,
        [animals, animal]: [&str; 2],
        (key, initial): (&str, f64),
        notices: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        let table = &self.table;
        let Some(column) =
            table.column(&[animals, animal, &format!("{animal}count"), &format!("n{animals}")])?
        else {
            // A column that was meant as the count must not be passed over in silence.
            let meant = |name: &str| -> bool {
                name.contains(animal) || strsim::jaro_winkler(&excerpt(name), animals) > 0.85
            };
            if let Some(heading) = table.headings.iter().find(|heading| meant(&heading.name)) {
                let (name, title) = (&table.name, excerpt(&heading.title));
                notices.push(format!("{name}: column `{title}` is not read; name it `{animals}` if it holds the starting numbers"));
            }
            return Ok(vec![initial; self.points.len()]);
        };
        let amounts: Vec<Option<f64>> =
            table.rows.iter().map(|row| table.amount(row, column)).collect::<Result<_>>()?;
        let blanks = amounts.iter().filter(|amount| amount.is_none()).count();
        if blanks > 0 {
            let rows = counted(blanks as u64, "row");
            notices.push(format!(
                "{} gives no {animals} in {rows}; `{key}` ({initial}) is used there",
                table.name
            ));
        }
        Ok(amounts.into_iter().map(|amount| amount.unwrap_or(initial)).collect())
    }
}

pub fn metres_per_unit(table: &Table, column: usize) -> Result<f64> {
    let heading = &table.headings[column];
    match heading.unit.as_str() {
        "" | "m" | "metre" | "metres" | "meter" | "meters" => Ok(1.0),
        "mm" => Ok(0.001),
        "cm" => Ok(0.01),
        "km" => Ok(1000.0),
        "ft" | "feet" => Ok(0.3048),
        _ => Err(table
            .header_fault(format!("column `{}` is not in a known unit", excerpt(&heading.title)))
            .mend("give lengths in m, cm, mm, km or ft")),
    }
}

/// Degrees show as a tiny cloud, far from the origin, written to many decimals.
fn look_like_degrees(points: &[[f64; 2]]) -> bool {
    let [x, y] = points[0];
    let extent = points.iter().map(|p| (p[0] - x).abs().max((p[1] - y).abs())).fold(0.0, f64::max);
    let finer_than_mm =
        |value: &f64| -> bool { (value * 1e3 - (value * 1e3).round()).abs() > 1e-6 };
    x.abs().max(y.abs()) <= 180.0
        && x.abs().min(y.abs()) <= 90.0
        && extent > 0.0
        && extent < 1.0
        && x.hypot(y) > 1.0 + 10.0 * extent
        && points.as_flattened().iter().any(finer_than_mm)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<[f64; 2]>> {
        Places::read(&UserFile::new("map.csv", text)).map(|places| places.points)
    }

    #[test]
    fn labelled_units_become_metres() {
        assert_eq!(read("X (cm),Y [km]\n250,2\n").unwrap(), [[2.5, 2000.0]]);
        assert!(read("x (furlongs),y\n1,2\n").unwrap_err().to_string().contains("known unit"));
    }

    #[test]
    fn degrees_are_refused_by_name_or_by_look() {
        let rows = "\n-104.82113,38.99021\n-104.82119,38.99028\n";
        for header in ["lon,lat", "x,y"] {
            let error = read(&format!("{header}{rows}")).unwrap_err().to_string();
            assert!(error.contains("longitude and latitude") && error.contains("line"), "{error}");
        }
        assert!(read(&format!("x (m),y (m){rows}")).is_ok());
        assert!(read("x,y\n30,40\n30.25,40\n").is_ok());
    }
}
