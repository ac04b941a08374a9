//! The lasting gap between runs and a twin that has replicates.
//!
//! Such a twin shares random numbers with the run of the same replicate, and both wander. A test at
//! each sample then needs many runs to see even a large gap. A mean over time, pair by pair, does not.

use super::{
    digest::Lasting,
    interval::{Intervals, Lumps},
    moments::Moments,
    side_by_side::PointDigest,
};
use crate::{
    error::Result,
    output::{folder::Folder, read::Cursor},
    scenario::Scenario,
};
use std::collections::BTreeMap;

/// The pairs are a point's first, up to this many.
const MOST_PAIRS: usize = 10_000;
/// The chance of any false alarm among a point's populations (Bonferroni).
pub const FALSE_ALARM: f64 = 0.01;
/// Runs whose s.d. is under this share of their mean are even enough for Student's test.
const EVEN: f64 = 1.0 / 3.0;

/// Notes in the digest of each tested point and population any gap that is beyond sampling error.
pub fn find_lasting_gaps(
    folder: &Folder,
    scenario: &Scenario,
    points: &mut BTreeMap<u64, PointDigest>,
) -> Result<()> {
    let (populations, mut intervals) =
        (&scenario.first.model.shape().populations, Intervals::default());
    let chance = FALSE_ALARM / (2 * populations.len()) as f64;
    for (index, population) in populations.iter().enumerate() {
        let columns = ["point", "replicate", "time", population.name];
        let [mut agents, mut twins] =
            ["totals", "twin_totals"].map(|table| folder.cursor(table, &columns));
        for (&point, digests) in points.iter_mut() {
            let digest = &mut digests.populations[index];
            let Some(end) = digest.end.as_ref().filter(|_| digest.is_tested()).map(|end| end.time)
            else {
                continue;
            };
            let (runs, twins) =
                (means(&mut agents, point, end / 2.0)?, means(&mut twins, point, end / 2.0)?);
            let pairs: Vec<[f64; 2]> = runs
                .iter()
                .filter_map(|(replicate, run)| Some([run.mean()?, twins.get(replicate)?.mean()?]))
                .collect();
            let grain = scenario.batch * population.grain(scenario.clock_and_scale(point).1);
            let births = scenario.birth_rate * 0.75 * end;
            let lumps = |twin: f64| -> Lumps { Lumps::after(births, [digest.start, twin], grain) };
            digest.lasting = lasting_gap(&pairs, lumps, chance, &mut intervals);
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

/// From pairs of a run and its twin. `lumps` takes the twin's mean.
fn lasting_gap(
    pairs: &[[f64; 2]],
    lumps: impl Fn(f64) -> Lumps,
    chance: f64,
    intervals: &mut Intervals,
) -> Option<Lasting> {
    let (spread, gaps): (Moments, Moments) = (
        pairs.iter().map(|pair| pair[0]).collect(),
        pairs.iter().map(|[run, twin]| run - twin).collect(),
    );
    let twin = pairs.iter().map(|pair| pair[1]).collect::<Moments>().mean()?;
    let (agents, sd, lumps) = (spread.mean()?, spread.sd()?, lumps(twin));
    let is_beyond = (agents - twin).abs() > intervals.reach(gaps, lumps.grain, chance);
    // Uneven runs may be low only for want of a rare large family.
    let is_fair = agents > twin
        || sd < EVEN * agents
        || lumps.upper_limit(agents, pairs.len(), chance) < twin;
    (is_beyond && is_fair).then_some(Lasting { agents, twin })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_found(pairs: &[[f64; 2]], [grain, family]: [f64; 2], chance: f64) -> bool {
        lasting_gap(pairs, |_| Lumps { grain, family }, chance, &mut Intervals::default()).is_some()
    }

    #[test]
    fn the_test_is_students_for_pairs() {
        // Student's (1908) hours of sleep, for which p is 0.002833 on two sides.
        let first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let pairs: Vec<[f64; 2]> = second.into_iter().zip(first).map(Into::into).collect();
        assert!(
            is_found(&pairs, [1e-9; 2], 0.002834 / 2.0)
                && !is_found(&pairs, [1e-9; 2], 0.002832 / 2.0)
        );
    }

    #[test]
    fn a_steady_gap_of_less_than_an_individual_is_no_finding() {
        assert!(!is_found(&[[0.0, 1e-9]; 4], [0.005; 2], 0.025));
    }

    #[test]
    fn a_few_extinct_runs_are_no_finding_where_one_family_could_make_up_the_mean() {
        assert!(!is_found(&[[0.0, 50.0]; 5], [1.0, 400.0], 0.005));
        assert!(is_found(&[[0.0, 50.0]; 5], [1.0, 10.0], 0.005));
    }
}
