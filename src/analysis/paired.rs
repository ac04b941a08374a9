//! The lasting gap between runs and a twin that has replicates.
//!
//! Such a twin shares random numbers with the run of the same replicate, and both wander. A test at
//! each sample then needs many runs to see even a large gap. A mean over time, pair by pair, does not.

use super::{comparison::End, gap::Gap, moments::Moments};
use crate::{engine::model::Population, error::Result, output::read::Cursor};
use std::{collections::BTreeMap, path::Path};

/// The pairs are a point's first, up to this many.
const MOST_PAIRS: usize = 10_000;
/// The chance of any false alarm among a point's populations (Bonferroni).
const FALSE_ALARM: f64 = 0.01;

/// Means over the second half of the run.
#[derive(Clone, Copy)]
pub struct Lasting {
    pub agents: f64,
    pub twin: f64,
}

/// Notes in the `ends` of each point and population any gap that is beyond sampling error.
pub fn find_lasting_gaps(
    folder: &Path,
    populations: &[Population],
    ends: &mut BTreeMap<u64, Vec<End>>,
) -> Result<()> {
    for (index, population) in populations.iter().enumerate() {
        let columns = ["point", "replicate", "time", population.name];
        let [mut agents, mut twins] =
            ["totals", "twin_totals"].map(|table| Cursor::new(folder, table, &columns));
        for (&point, ends) in ends.iter_mut() {
            let end = &mut ends[index];
            let (runs, twins) = (
                means(&mut agents, point, end.time / 2.0)?,
                means(&mut twins, point, end.time / 2.0)?,
            );
            let pairs = runs
                .iter()
                .filter_map(|(replicate, run)| Some([run.mean()?, twins.get(replicate)?.mean()?]));
            end.lasting = compare(&pairs.collect::<Vec<[f64; 2]>>(), end.grain)
                .filter(|(_, gap)| gap.chance() * (populations.len() as f64) < FALSE_ALARM)
                .map(|(lasting, _)| lasting);
        }
    }
    Ok(())
}

/// For each replicate of a point, its samples `after` a time.
fn means(rows: &mut Cursor, point: u64, after: f64) -> Result<BTreeMap<u64, Moments>> {
    let mut means: BTreeMap<u64, Moments> = BTreeMap::new();
    while let Some(&[_, replicate, time, size]) = rows.next_of(point as f64)? {
        if time == 0.0 && means.len() == MOST_PAIRS {
            break;
        }
        if time > after {
            means.entry(replicate as u64).or_default().add(size);
        }
    }
    Ok(means)
}

/// From two or more pairs of a run and its twin.
fn compare(pairs: &[[f64; 2]], grain: f64) -> Option<(Lasting, Gap)> {
    let [agents, twin] =
        [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect::<Moments>().mean());
    let gaps: Moments = pairs.iter().map(|[run, twin]| run - twin).collect();
    let gap = Gap {
        size: gaps.mean()?,
        standard_error: gaps.error()?,
        runs: gaps.count,
        twin: twin?,
        grain,
    };
    Some((Lasting { agents: agents?, twin: twin? }, gap))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_test_is_students_for_pairs() {
        // Student's (1908) hours of sleep.
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let pairs: Vec<[f64; 2]> = second.into_iter().zip(first).map(Into::into).collect();
        let (_, gap) = compare(&pairs, 1e-6).unwrap();
        assert_close(gap.z(), 4.0621, 2e-5);
        assert_close(gap.chance(), 0.002833, 2e-4);
    }

    #[test]
    fn a_steady_gap_of_less_than_an_individual_is_no_finding() {
        assert!(compare(&[[0.0, 1e-9]; 4], 0.005).unwrap().1.chance() > 0.9);
    }
}
