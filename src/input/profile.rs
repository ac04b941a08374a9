//! Aphid densities counted along a row.

use super::{
    account::Log,
    coordinates::x_role,
    guide::Input,
    role::Role,
    table::Table,
    unit::{Form, Quantity},
};
use crate::error::Result;

fn roles() -> Vec<Role> {
    let per_metre = Quantity::Animals { plants: None, metres: Some(1.0), is_whole: false };
    vec![
        x_role().or_vaguely(&["position", "distance", "metre", "meter", "metres", "meters"]),
        Role::of_population("aphids", per_metre).or_vaguely(&["density"]).weighing(3),
    ]
}

/// Densities joined by straight lines, and level beyond the first and the last.
pub struct Profile {
    /// Position, density, and the aphids up to there, in order of position.
    knots: Vec<[f64; 3]>,
}

impl Profile {
    pub fn read(input: Input<'_>, length: f64, log: &mut Log) -> Result<Self> {
        let mut table = Table::read(input, roles())?;
        if table.all_for("x").len() > 1
            && table.all_for("x")[0] == 0
            && table.grid.title(0) == "X"
            && table.numbers_the_rows(0)
        {
            table.pass_over(0);
        }
        let [x, aphids] = table.require(["x", "aphids"], "`x` and `aphids`")?;
        if x.unit.as_ref().is_some_and(|unit| unit.form == Form::Degrees) {
            return Err(table
                .grid
                .header_fault("its positions are in degrees")
                .mend("give lengths along the row"));
        }
        let (positions, densities) = (table.numbers(&x)?, table.amounts(&aphids)?);
        let (densities, grid, mut counts) =
            (table.all_of(&aphids, densities)?, &table.grid, Vec::new());
        for ((row, position), density) in grid.rows.iter().zip(positions).zip(densities) {
            if !(0.0..=length * (1.0 + 1e-12)).contains(&position) {
                return Err(grid
                    .cell_fault(
                        row,
                        x.index,
                        format!("is off the row, which runs from 0 to {length} m"),
                    )
                    .mend("measure from the start of the row, or change `row.length`"));
            }
            counts.push((position, density, row));
        }
        counts.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(pair) = counts.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let keys: Vec<(usize, &str)> =
                grid.rows.iter().map(|row| row.cell(x.index)).enumerate().collect();
            let differing = table.telling_apart(&keys);
            return Err(grid
                .cell_fault(pair[1].2, x.index, format!("repeats line {}", pair[0].2.line))
                .mend(
                    differing.map_or("give one density for each position".to_owned(), |column| {
                        table.how_to_select(column)
                    }),
                ));
        }
        let mut last = [0.0, counts[0].1, 0.0];
        let knots = counts.iter().map(|&(position, density, _)| {
            last = [position, density, last[2] + (position - last[0]) * (density + last[1]) / 2.0];
            last
        });
        let knots = knots.collect();
        table.close(log);
        Ok(Self { knots })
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
        crate::input::tests::given(text, "", |input, log| Profile::read(input, 10.0, log))
            .map(|(profile, _)| profile)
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
