//! The `outcomes` table: what a twin cannot say. Chances of extinction, and the spread of peaks.

use super::{comparison::is_shown, moments::quantiles};
use crate::{
    engine::table::{Cell, Column, TableSpec},
    error::Result,
    output::{part::write_whole, read::Cursor, tables::DERIVED},
    scenario::Scenario,
};
use std::path::Path;

const LEVELS: [f64; 3] = [0.05, 0.5, 0.95];
/// Quantiles are of a point's first runs, up to this many.
const MOST_HELD: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct Outcome {
    pub point: u64,
    pub runs: u64,
    /// Runs that end with none.
    pub extinct: u64,
    /// The 5%, 50% and 95% points.
    pub peak: [f64; 3],
    pub peak_time: [f64; 3],
    pub extinction_time: Option<[f64; 3]>,
}

impl Outcome {
    /// The chance of extinction, between its 95% limits (Wilson 1927).
    pub fn extinction(&self) -> [f64; 3] {
        let (n, share, z) = (self.runs as f64, self.extinct as f64 / self.runs as f64, 1.959964f64);
        let centre = (share + z * z / (2.0 * n)) / (1.0 + z * z / n);
        let half =
            z * (share * (1.0 - share) / n + (z / (2.0 * n)).powi(2)).sqrt() / (1.0 + z * z / n);
        [(centre - half).clamp(0.0, share), share, (centre + half).clamp(share, 1.0)]
    }
}

fn spec(time_unit: &'static str) -> TableSpec {
    let mut columns = vec![Column::int("point"), Column::text("population"), Column::int("runs")];
    columns.extend(
        ["extinct_low", "extinct", "extinct_high"].map(|name| Column::float(name, "share of runs")),
    );
    for (outcome, unit) in
        [("peak", "as the population"), ("peak_time", time_unit), ("extinction_time", time_unit)]
    {
        columns.extend(
            ["q05", "median", "q95"]
                .map(|level| Column::float(&format!("{outcome}_{level}"), unit)),
        );
    }
    TableSpec { name: DERIVED[1], columns }
}

/// Gives some of the points, the first among them, each with every population's outcome.
pub fn write(folder: &Path, scenario: &Scenario) -> Result<Vec<Vec<Outcome>>> {
    let shape = scenario.first.model.shape();
    let names: Vec<String> = (shape.populations.iter())
        .flat_map(|population| {
            ["peak", "peak_time", "extinction_time"].map(|o| format!("{}_{o}", population.name))
        })
        .collect();
    let columns: Vec<&str> =
        ["point"].into_iter().chain(names.iter().map(String::as_str)).collect();
    let (mut runs, mut kept) = (Cursor::new(folder, "runs", &columns), Vec::new());
    write_whole(folder, &spec(shape.time_unit), |rows| {
        while let Some(point) = runs.peek()?.map(|row| row[0]) {
            let (mut held, mut counts) = (vec![Vec::new(); names.len()], vec![0; names.len()]);
            while let Some(row) = runs.next_of(point)? {
                for (column, &value) in
                    row[1..].iter().enumerate().filter(|(_, value)| !value.is_nan())
                {
                    counts[column] += 1;
                    if held[column].len() < MOST_HELD {
                        held[column].push(value);
                    }
                }
            }
            let outcome = |(held, counts): (&mut [Vec<f64>], &[u64])| -> Outcome {
                let [peak, peak_time] = [0, 1].map(|column| quantiles(&mut held[column], LEVELS));
                let extinction_time = (counts[2] > 0).then(|| quantiles(&mut held[2], LEVELS));
                Outcome {
                    point: point as u64,
                    runs: counts[0],
                    extinct: counts[2],
                    peak,
                    peak_time,
                    extinction_time,
                }
            };
            let outcomes: Vec<Outcome> =
                held.chunks_mut(3).zip(counts.chunks(3)).map(outcome).collect();
            for (population, outcome) in shape.populations.iter().zip(&outcomes) {
                let spreads = [
                    Some(outcome.extinction()),
                    Some(outcome.peak),
                    Some(outcome.peak_time),
                    outcome.extinction_time,
                ];
                let numbers = spreads
                    .into_iter()
                    .flat_map(|spread| [0, 1, 2].map(|level| Cell::from(spread.map(|s| s[level]))));
                rows.push(
                    [outcome.point.into(), population.name.into(), outcome.runs.into()]
                        .into_iter()
                        .chain(numbers),
                );
            }
            kept.extend(
                (kept.is_empty() || is_shown(point as u64, scenario.points())).then_some(outcomes),
            );
        }
        Ok(())
    })?;
    Ok(kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_of_a_chance_are_wilsons() {
        let outcome = Outcome {
            point: 0,
            runs: 263,
            extinct: 81,
            peak: [0.0; 3],
            peak_time: [0.0; 3],
            extinction_time: None,
        };
        // As SciPy's binomtest gives them.
        assert_eq!(
            outcome.extinction().map(|share| (share * 1e4).round()),
            [2553.0, 3080.0, 3662.0]
        );
    }
}
