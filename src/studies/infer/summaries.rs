//! The numbers by which simulated counts are compared with real ones.
//!
//! Two plots never match count for count. What can match is each visit's level, how unevenly its
//! counts are spread, and how counts go together.

use crate::{
    analysis::moments::Moments, input::observed::Observation, studies::estimation::counts::Counts,
};
use std::collections::BTreeMap;

/// Over all populations. With more, visits or sites that are next to one another are pooled.
const MOST_VISITS: usize = 20;
const MOST_LONE_VISITS: usize = 80;
const MOST_SITES: usize = 40;

/// Each is of the counts at some indices. Logs are of 1 + count.
enum Summary {
    LogOfMean(Vec<usize>),
    MeanOfLogs(Vec<usize>),
    LogOfSpread(Vec<usize>),
    SpreadOfLogs(Vec<usize>),
    ShareOfZeros(Vec<usize>),
    Correlation(Vec<[usize; 2]>),
}

pub struct Summaries(Vec<Summary>);

/// Joins neighbours until there are no more than `most`.
fn pooled<T: Clone>(parts: Vec<Vec<T>>, most: usize) -> Vec<Vec<T>> {
    parts.chunks(parts.len().div_ceil(most.max(2)).max(1)).map(<[Vec<T>]>::concat).collect()
}

impl Summaries {
    /// They depend on when and where counts were made, and not on the counts.
    pub fn new(counts: &Counts) -> Self {
        let (all, kinds, mut summaries) = (&counts.all, counts.populations.len(), Vec::new());
        let of = |population: usize, parts: Vec<Vec<usize>>| -> Vec<Vec<usize>> {
            parts.into_iter().filter(|part| all[part[0]].population == population).collect()
        };
        let mut visits = Vec::new();
        for &population in &counts.populations {
            let its_visits =
                of(population, counts.split_by(|c| (c.population, c.time.abs().to_bits())));
            let are_lone = its_visits.iter().all(|visit| visit.len() == 1);
            visits.extend(pooled(
                its_visits,
                if are_lone { MOST_LONE_VISITS } else { MOST_VISITS } / kinds,
            ));
            let sites = of(population, counts.split_by(|c| (c.population, c.site)));
            if sites.len() > 1 {
                summaries
                    .extend(pooled(sites, MOST_SITES / kinds).into_iter().map(Summary::MeanOfLogs));
            }
        }
        let earlier: BTreeMap<usize, usize> =
            counts.successions().into_iter().map(|[first, second]| (second, first)).collect();
        let place = |c: &Observation| (c.time.to_bits(), c.site, c.group);
        let first_there: BTreeMap<_, usize> =
            all.iter().enumerate().rev().map(|(i, c)| (place(c), i)).collect();
        for visit in visits {
            summaries.push(Summary::LogOfMean(visit.clone()));
            if visit.len() == 1 {
                continue;
            }
            let spreads = [
                Summary::MeanOfLogs,
                Summary::LogOfSpread,
                Summary::SpreadOfLogs,
                Summary::ShareOfZeros,
            ];
            summaries.extend(spreads.map(|kind| kind(visit.clone())));
            // With the same insects at the visit before, and with the first population at the same place.
            let in_time = visit.iter().filter_map(|&i| Some([*earlier.get(&i)?, i])).collect();
            let beside =
                visit.iter().map(|&i| [first_there[&place(&all[i])], i]).filter(|[a, b]| a != b);
            let pairs: [Vec<[usize; 2]>; 2] = [in_time, beside.collect()];
            summaries.extend(
                pairs.into_iter().filter(|pairs| pairs.len() > 2).map(Summary::Correlation),
            );
        }
        Self(summaries)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Of a size for each count.
    pub fn of(&self, sizes: &[f64]) -> Vec<f64> {
        let logs: Vec<f64> = sizes.iter().map(|size| size.ln_1p()).collect();
        let moments = |values: &[f64], at: &[usize]| -> [f64; 2] {
            let moments: Moments = at.iter().map(|&index| values[index]).collect();
            [moments.mean(), moments.sd()].map(|number| number.unwrap_or(0.0))
        };
        let value = |summary: &Summary| -> f64 {
            match summary {
                Summary::LogOfMean(at) => moments(sizes, at)[0].ln_1p(),
                Summary::MeanOfLogs(at) => moments(&logs, at)[0],
                Summary::LogOfSpread(at) => moments(sizes, at)[1].ln_1p(),
                Summary::SpreadOfLogs(at) => moments(&logs, at)[1],
                Summary::ShareOfZeros(at) => {
                    at.iter().filter(|&&index| sizes[index] == 0.0).count() as f64 / at.len() as f64
                }
                Summary::Correlation(pairs) => correlation(&logs, pairs),
            }
        };
        self.0.iter().map(value).collect()
    }
}

/// It is 0 if either side is constant.
fn correlation(values: &[f64], pairs: &[[usize; 2]]) -> f64 {
    let [first, second] =
        [0, 1].map(|side| -> Moments { pairs.iter().map(|pair| values[pair[side]]).collect() });
    let [one, other] = [first, second].map(|side| side.mean().unwrap_or(0.0));
    let products: f64 = pairs.iter().map(|&[a, b]| (values[a] - one) * (values[b] - other)).sum();
    let spreads = first.sd().unwrap_or(0.0) * second.sd().unwrap_or(0.0);
    if spreads > 1e-12 { products / spreads / (pairs.len() - 1) as f64 } else { 0.0 }
}
