//! Whether one unknown's draws lie in separate ranges. Its median may then be a value that the counts
//! rule out, and its limits hold the gap too.

use super::posterior::Posterior;
use crate::studies::estimation::{estimate::Estimate, ranges::Unknown};

const BINS: usize = 20;
/// A valley's bin holds less than this share of the fullest bin on either side.
const DEPTH: f64 = 0.25;
/// And it is so many standard errors below them.
const STANDARD_ERRORS: f64 = 4.0;
/// A range holds at least this share of the draws.
const SMALLEST: f64 = 0.03;

/// The 90% limits within each range, rising; none if there is only one.
pub fn of(posterior: &Posterior, index: usize, unknown: &Unknown) -> Vec<[f64; 2]> {
    let draws = posterior.column(index).into_iter().map(|value| vec![value]).collect();
    let alone = Posterior { draws, weights: posterior.weights.clone(), chains: None };
    let parts = split(alone, unknown, posterior.effective_size_apart(index));
    if parts.len() < 2 {
        return Vec::new();
    }
    parts.iter().map(|part| part.quantiles(0, [0.05, 0.95])).collect()
}

pub fn doubt(key: &Estimate) -> Option<String> {
    (!key.modes.is_empty()).then(|| {
        format!(
            "The draws of `{}` lie in separate ranges, or modes: {}. Few lie between, so one median and its limits would mislead. Give `fit.keys` each range in turn, and compare how they fit.",
            key.key,
            key.ranges()
        )
    })
}

/// Cuts the draws of one unknown at every valley. They are worth `effective` independent ones.
fn split(draws: Posterior, unknown: &Unknown, effective: f64) -> Vec<Posterior> {
    let is_whole = unknown.span.whole_numbers().is_some();
    let along = |value: f64| if unknown.span.log && !is_whole { value.ln() } else { value };
    let [low, high] = draws.quantiles(0, [0.005, 0.995]).map(along);
    // Whole numbers need bins that each hold as many.
    let width = (high - low + f64::from(is_whole)) / BINS as f64;
    let width = if is_whole { width.ceil() } else { width };
    let bin = |draw: &[f64]| -> f64 { ((along(draw[0]) - low) / width).floor() };
    let mut shares = [0.0; BINS + 1];
    for (draw, weight) in draws.draws.iter().zip(&draws.weights) {
        if (0.0..=BINS as f64).contains(&bin(draw)) {
            shares[bin(draw) as usize] += weight;
        }
    }
    let Some(valley) = valley(&shares, effective) else { return vec![draws] };
    let side = |is_below: bool| -> Vec<Posterior> {
        let pairs = draws.draws.iter().cloned().zip(draws.weights.iter().copied());
        let (draws, mut weights): (Vec<_>, Vec<f64>) =
            pairs.filter(|(draw, _)| (bin(draw) < valley as f64) == is_below).unzip();
        let share: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= share);
        split(Posterior { draws, weights, chains: None }, unknown, share * effective)
    };
    [true, false].into_iter().flat_map(side).collect()
}

/// The emptiest bin that is surely far below a bin on each side of it.
fn valley(shares: &[f64], effective: f64) -> Option<usize> {
    let is_valley = |&bin: &usize| -> bool {
        [&shares[..bin], &shares[bin + 1..]].iter().all(|side| {
            let peak = side.iter().copied().fold(0.0, f64::max);
            // The root of a Poisson number has a variance of a quarter.
            let errors = (2.0 * effective).sqrt() * (peak.sqrt() - shares[bin].sqrt());
            shares[bin] < DEPTH * peak
                && errors > STANDARD_ERRORS
                && side.iter().sum::<f64>() > SMALLEST
        })
    };
    (0..shares.len()).filter(is_valley).min_by(|&a, &b| shares[a].total_cmp(&shares[b]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::random::{Draw, Streams},
        scenario::span::Span,
        testing::properties,
    };
    use proptest::prelude::*;

    fn modes(values: Vec<f64>, kind: &str) -> Vec<[f64; 2]> {
        let rule = serde_json::json!({ "type": kind });
        let span = Span::new("", [&(-999).into(), &999.into()], false, &rule).unwrap();
        let posterior = Posterior::evenly(values.into_iter().map(|x| vec![x]).collect(), None);
        of(&posterior, 0, &Unknown { name: String::new(), span })
    }

    proptest! {
        #![proptest_config(properties(100))]
        #[test]
        fn a_single_hump_of_any_shape_is_not_split(seed: u64, count in 20..3000usize, shape in 0..6usize) {
            let mut stream = Streams::shared(seed).named("modes");
            let draw = |_| match shape {
                0 => stream.uniform(),
                1 => stream.normal(),
                2 => stream.exponential().powi(3),
                3 => stream.normal() / stream.normal(),
                4 => (2.0 * stream.normal()).round(),
                _ => 7.0,
            };
            let kind = if shape == 4 { "integer" } else { "number" };
            prop_assert!(modes((0..count).map(draw).collect(), kind).is_empty());
        }

        #[test]
        fn humps_far_apart_are_each_found(seed: u64, humps in 2..5usize, apart in 10.0..200.0f64) {
            let mut stream = Streams::shared(seed).named("modes");
            let draw = |index: usize| (index % humps) as f64 * apart + stream.normal();
            let found = modes((0..2000).map(draw).collect(), "number");
            prop_assert_eq!(found.len(), humps);
            for (hump, [low, high]) in found.into_iter().enumerate() {
                // The 5% quantile of 500 normal draws has a standard error of 0.095.
                let middle = hump as f64 * apart;
                prop_assert!((low - middle + 1.645).abs() < 0.5 && (high - middle - 1.645).abs() < 0.5);
            }
        }
    }
}
