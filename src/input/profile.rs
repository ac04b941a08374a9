//! Aphid densities counted along a row.

use super::{
    file::UserFile,
    points::{self, metres_per_unit},
    table::{Table, count_present},
};
use crate::error::Result;

const APHIDS: &[&str] = &["aphids", "aphidspermetre", "aphidspermeter", "aphidsm", "density"];
const POSITION: &[&str] = &["position", "distance", "metre", "meter"];

/// Densities joined by straight lines, and level beyond the first and the last.
pub struct Profile {
    /// Position, density, and the aphids up to there, in order of position.
    knots: Vec<[f64; 3]>,
}

impl Profile {
    pub fn read(file: &UserFile, length: f64) -> Result<Self> {
        let position = [points::X, POSITION].concat();
        let table = Table::read(file, &|headings| count_present(headings, &[&position, APHIDS]))?;
        let (Some(x), Some(aphids)) = (table.column(&position)?, table.column(APHIDS)?) else {
            return Err(table
                .lacks("`x` and `aphids`")
                .mend("give metres and aphids per metre, so named"));
        };
        table.require_rows()?;
        let unit = metres_per_unit(&table, x)?;
        let mut counts = Vec::new();
        for row in &table.rows {
            let position = table.required_number(row, x)? * unit;
            if !(0.0..=length * (1.0 + 1e-12)).contains(&position) {
                return Err(table
                    .cell_fault(row, x, format!("is off the row, which runs from 0 to {length} m"))
                    .mend("measure from the start of the row, or change `row.length`"));
            }
            counts.push((position, table.required_amount(row, aphids)?, row));
        }
        counts.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = counts.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(table
                .cell_fault(pair[1].2, x, format!("repeats line {}", pair[0].2.line))
                .mend("give one density for each position"));
        }
        let mut last = [0.0, counts[0].1, 0.0];
        let knots = counts.iter().map(|&(position, density, _)| {
            last = [position, density, last[2] + (position - last[0]) * (density + last[1]) / 2.0];
            last
        });
        Ok(Self { knots: knots.collect() })
    }

    /// The aphids between the start of the row and `position`.
    pub fn up_to(&self, position: f64) -> f64 {
        let next = self.knots.partition_point(|knot| knot[0] <= position);
        let Some(before) = next.checked_sub(1) else { return position * self.knots[0][1] };
        let [x, density, sum] = self.knots[before];
        let slope = self.knots.get(next).map_or(0.0, |after| (after[1] - density) / (after[0] - x));
        sum + (position - x) * (density + slope * (position - x) / 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Profile> {
        Profile::read(&UserFile::new("counts.csv", text), 10.0)
    }

    #[test]
    fn densities_are_joined_by_lines_and_level_at_the_ends() {
        let profile = read("x,aphids\n4,30\n2,10\n").unwrap();
        assert_eq!(
            [1.0, 2.0, 3.0, 4.0, 10.0].map(|x| profile.up_to(x)),
            [10.0, 20.0, 35.0, 60.0, 240.0]
        );
    }

    #[test]
    fn doubtful_counts_are_refused() {
        for (rows, message) in
            [("11,1", "off the row"), ("1,1\n1,2", "repeats line 2"), ("1,NA", "is missing")]
        {
            let error = read(&format!("x,aphids\n{rows}\n")).err().unwrap().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
