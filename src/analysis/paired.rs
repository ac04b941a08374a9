//! The lasting gap between runs and a twin that has replicates.
//!
//! Such a twin shares random numbers with the run of the same replicate, and both wander. A test at
//! each sample then needs many runs to see even a large gap. A mean over time, pair by pair, does not.

use super::{
    comparison::{Comparison, grain},
    moments::Moments,
};
use crate::{engine::model::Population, error::Result, output::read::Cursor, scenario::Point};
use std::{collections::BTreeMap, path::Path};

/// The pairs are a point's first, up to this many.
const MOST_PAIRS: usize = 10_000;
/// Counting each population five times over holds this test's false alarms to 1% a point.
const CAUTION: usize = 5;

/// A gap between the means of paired runs.
pub struct Gap {
    pub agents: f64,
    pub twin: f64,
    pub is_significant: bool,
}

/// Compares one population's means over the second half of each run, if the twin has replicates.
pub fn second_half(
    folder: &Path,
    (point, number): (&Point, u64),
    population: &Population,
) -> Result<Option<Gap>> {
    let (shape, run) = (point.model.shape(), &point.settings.run);
    if !shape.random_twin {
        return Ok(None);
    }
    let means = |table: &str| -> Result<BTreeMap<u64, Moments>> {
        let mut rows = Cursor::new(folder, table, &["point", "replicate", "time", population.name]);
        let mut means: BTreeMap<u64, Moments> = BTreeMap::new();
        while let Some(&[_, replicate, time, size]) = rows.next_of(number as f64)? {
            if time == 0.0 && means.len() == MOST_PAIRS {
                break;
            }
            if time > run.duration / 2.0 {
                means.entry(replicate as u64).or_default().add(size);
            }
        }
        Ok(means)
    };
    let (agents, twins) = (means("totals")?, means("twin_totals")?);
    let pairs = agents
        .iter()
        .filter_map(|(replicate, run)| Some([run.mean()?, twins.get(replicate)?.mean()?]));
    let tests = CAUTION * shape.populations.len();
    Ok(compare(&pairs.collect::<Vec<[f64; 2]>>(), grain(population, run.scale), tests))
}

/// Each run is moved by as much as its twin is from the twins' mean, which takes out what they share.
fn compare(pairs: &[[f64; 2]], grain: f64, tests: usize) -> Option<Gap> {
    let mean = |side: usize| pairs.iter().map(|pair| pair[side]).collect::<Moments>().mean();
    let (agents, twin) = (mean(0)?, mean(1)?);
    let mut runs: Vec<f64> = pairs.iter().map(|[run, its_twin]| run - its_twin + twin).collect();
    let test = Comparison::new(0.0, &mut runs, [twin].into_iter().collect(), grain, tests);
    Some(Gap { agents, twin, is_significant: test.significant? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_is_students_for_pairs() {
        // Student's (1908) hours of sleep.
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let pairs: Vec<[f64; 2]> = second.into_iter().zip(first).map(Into::into).collect();
        // Their p of 0.002833 passes 5% between 17 and 18 tests.
        assert_eq!(
            [17, 18].map(|tests| compare(&pairs, 1e-6, tests).unwrap().is_significant),
            [true, false]
        );
    }

    #[test]
    fn a_steady_gap_of_less_than_an_individual_is_no_finding() {
        assert!(!compare(&[[0.0, 1e-9]; 4], 0.005, 1).unwrap().is_significant);
    }
}
