//! Sobol indices: the share of the variance among single runs that each key causes, and that chance does.
//!
//! The estimators are those of Saltelli et al. (2010) and Jansen (1999). Two points differ by chance
//! as well as by a key, so the total index has what chance alone does, between the two A's, taken off.

use super::{
    Measure, Runs,
    estimate::{Estimate, TAIL},
};
use crate::{
    analysis::moments::{Moments, quantiles},
    engine::{
        model::Side,
        random::{Draw, Streams},
        table::{Cell, Column, TableSpec},
    },
    ensemble::plan::Plan,
    error::Result,
    output::{folder::Folder, rows::Rows, staged::Staged, tables},
    scenario::{
        Scenario,
        sobol::{A, AGAIN, B, points_in_a_row},
    },
};

pub const CHANCE: &str = "chance";
const RESAMPLES: usize = 1000;
/// Resampling fewer rows than this says little of the error.
const FEWEST_ROWS: usize = 16;

/// Of one measure.
pub struct Indices {
    /// For each key.
    pub first: Vec<Estimate>,
    pub total: Vec<Estimate>,
    pub chance: Estimate,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Failures,
    /// So many runs have no value for it.
    Nulls {
        count: u64,
        of: u64,
    },
    Constant,
}

pub struct Sensitivity {
    pub measure: Measure,
    pub treatment: usize,
    pub indices: std::result::Result<Indices, Lack>,
}

/// The places in a row's terms, before each key's two.
const SUM: usize = 0;
const SQUARES: usize = 1;
const LUCK: usize = 2;
const KEYS: usize = 3;

/// What one row of points adds to each mean that the indices are made from.
fn terms(row: &[Moments], centre: f64) -> Vec<f64> {
    let mean = |place: usize| -> f64 { row[place].mean().unwrap_or(f64::NAN) - centre };
    let squares = |place: usize| -> f64 {
        row[place].sd().map_or(0.0, |sd| sd * sd * (row[place].count - 1) as f64)
    };
    let ([a, again, b], runs) = ([A, AGAIN, B].map(mean), row[A].count as f64);
    let by_chance = (a - again).powi(2) / 2.0;
    // The variance of all the runs at A, and at A again.
    let luck = (squares(A) + squares(AGAIN) + runs * by_chance) / (2.0 * runs - 1.0);
    let mut terms =
        vec![((a + again) / 2.0 + b) / 2.0, ((a * a + again * again) / 2.0 + b * b) / 2.0, luck];
    // A mean of several runs has lost most of the variance that single runs have.
    terms[SQUARES] += luck * (1.0 - 1.0 / runs);
    for mixed in (B + 1..row.len()).map(mean) {
        terms.push(b * (mixed - (a + again) / 2.0));
        terms.push(((a - mixed).powi(2) + (again - mixed).powi(2)) / 4.0 - by_chance);
    }
    terms
}

/// Each term's mean over some rows, as a share of the variance.
fn shares<'a>(rows: impl Iterator<Item = &'a Vec<f64>>, terms: usize) -> Option<Vec<f64>> {
    let (mut sums, mut count) = (vec![0.0; terms], 0.0);
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
        count += 1.0;
    }
    let variance = sums[SQUARES] - sums[SUM] * sums[SUM] / count;
    (variance > 1e-12 * sums[SQUARES]).then(|| sums.iter().map(|sum| sum / variance).collect())
}

/// From a measure's runs at each point of a design. The limits come from resampling its rows.
pub fn indices(points: &[Moments], keys: usize, seed: u64) -> std::result::Result<Indices, Lack> {
    let means: Moments = points.iter().filter_map(Moments::mean).collect();
    let centre = means.mean().unwrap_or(0.0);
    // Rounding, or a solver's tolerance, is no variance to share out.
    let varies =
        |values: &Moments| -> bool { values.sd().is_some_and(|sd| sd > 1e-9 * centre.abs()) };
    if !varies(&means) && !points.iter().any(varies) {
        return Err(Lack::Constant);
    }
    let rows: Vec<Vec<f64>> =
        points.chunks(points_in_a_row(keys)).map(|row| terms(row, centre)).collect();
    let (width, mut stream) = (KEYS + 2 * keys, Streams::shared(seed).named("bootstrap"));
    let ours = shares(rows.iter(), width).ok_or(Lack::Constant)?;
    let resampled: Vec<Vec<f64>> = (0..RESAMPLES)
        .filter_map(|_| shares(rows.iter().map(|_| &rows[stream.index(rows.len())]), width))
        .collect();
    let estimate = |term: usize| -> Estimate {
        let mut values: Vec<f64> = resampled.iter().map(|shares| shares[term]).collect();
        // If resamples often have no variance, a row or two carry all of it.
        let is_sound =
            rows.len() >= FEWEST_ROWS && values.len() as f64 >= (1.0 - TAIL) * RESAMPLES as f64;
        Estimate {
            value: ours[term],
            limits: is_sound.then(|| quantiles(&mut values, [TAIL, 1.0 - TAIL])),
        }
    };
    let of_keys = |offset: usize| -> Vec<Estimate> {
        (0..keys).map(|key| estimate(KEYS + 2 * key + offset)).collect()
    };
    Ok(Indices { first: of_keys(0), total: of_keys(1), chance: estimate(LUCK) })
}

fn of_measure(
    folder: &Folder,
    scenario: &Scenario,
    side: Side,
    (measure, treatment): (&Measure, u64),
) -> Result<std::result::Result<Indices, Lack>> {
    let (mut runs, mut points) =
        (Runs::new(folder, side, std::slice::from_ref(measure)), Vec::new());
    let replicates = Plan::new(scenario, None)?.runs_of_a_point(side);
    let mut nulls = 0;
    for combination in 0..scenario.sweep.points() {
        let mut values = Moments::default();
        while let Some(&[value]) =
            runs.next(combination * scenario.treatment_count() + treatment)?
        {
            nulls += u64::from(value.is_nan());
            values.add(value);
        }
        if values.count < replicates {
            return Ok(Err(Lack::Failures));
        }
        points.push(values);
    }
    if nulls > 0 {
        return Ok(Err(Lack::Nulls { count: nulls, of: replicates * scenario.sweep.points() }));
    }
    Ok(indices(&points, scenario.sweep.axes.len(), scenario.first.settings.run.seed))
}

/// For each treatment, each measure and then each population's end; with the table, ready to publish.
pub fn tabulate(
    folder: &Folder,
    scenario: &Scenario,
    side: Side,
) -> Result<(Vec<Sensitivity>, Staged)> {
    let mut columns =
        Vec::from_iter(scenario.treatments.first().map(|_| Column::text("treatment")));
    columns.extend(["measure", "key"].map(Column::text));
    let numbers = ["first", "first_low", "first_high", "total", "total_low", "total_high"];
    columns.extend(numbers.map(|name| Column::float(name, "share of the variance")));
    let spec = TableSpec { name: tables::sensitivity(side), columns };
    let (mut rows, mut all) = (Rows::create(&folder.path, &spec)?, Vec::new());
    for treatment in 0..scenario.treatment_count() as usize {
        for measure in [super::written(scenario), super::finals(scenario)].concat() {
            let indices = of_measure(folder, scenario, side, (&measure, treatment as u64))?;
            let (found, keys) = (indices.as_ref().ok(), scenario.sweep.axes.iter().enumerate());
            let keys = keys.map(|(index, axis)| {
                (
                    axis.key.as_str(),
                    found.map(|all| all.first[index]),
                    found.map(|all| all.total[index]),
                )
            });
            for (key, first, total) in keys.chain([(CHANCE, None, found.map(|all| all.chance))]) {
                let names = scenario
                    .treatments
                    .get(treatment)
                    .map(|one| one.name)
                    .into_iter()
                    .chain([measure.name.as_str(), key]);
                rows.push(
                    names.map(Cell::from).chain(
                        [first, total].into_iter().flat_map(Estimate::cells).map(Cell::from),
                    ),
                );
            }
            all.push(Sensitivity { measure, treatment, indices });
        }
    }
    Ok((all, rows.stage()?))
}
