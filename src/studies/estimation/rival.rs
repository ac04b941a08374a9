//! Looks for values far from an estimate that suit the counts as well.
//!
//! A search ends in one dip of the loss, and all the chains may chance to start in one. Neither then
//! shows any sign of another.

use super::{
    Problem, Purpose,
    estimate::Estimate,
    ranges::Unknown,
    simplex::{Scored, descend},
};
use crate::{
    engine::random::Draw,
    text::{listed, rounded},
};
use rayon::prelude::*;

const STARTS: usize = 8;
/// Values whose deviance is within this of the best are within its 90% limits, by their likelihood.
const AS_WELL: f64 = 2.71;
/// The trials of one walk downhill. Between these, all the walks cost a quarter of the main work.
const FEWEST_TRIALS: usize = 30;
const MOST_TRIALS_PER_KEY: usize = 60;

impl Problem<'_> {
    /// The lowest points of a `loss` that walks from all over the ranges find, the lowest first.
    /// `work` is the number of trials or draws that the estimate took.
    pub(super) fn low_points(
        &self,
        starts: usize,
        work: u64,
        loss: impl Fn(&[f64]) -> Option<f64> + Sync,
    ) -> Vec<Scored> {
        let keys = self.ranges.keys.len();
        let trials =
            (work as usize / (4 * STARTS)).clamp(FEWEST_TRIALS, MOST_TRIALS_PER_KEY * keys);
        let loss = |places: &[f64]| -> f64 {
            let loss = self.ranges.allow(places).then(|| loss(places)).flatten();
            loss.filter(|loss| !loss.is_nan()).unwrap_or(f64::INFINITY)
        };
        let walk = |number: usize| -> Option<Scored> {
            let mut stream = self.streams(Purpose::Doubt, 0, number as u64).named("start");
            // Each key starts once in each equal part of its range, if `fit.order` allows.
            let part = |key: usize| -> f64 { (number * (2 * key + 1) % starts) as f64 };
            let spread: Vec<f64> =
                (0..keys).map(|key| (part(key) + stream.uniform()) / starts as f64).collect();
            let start = match self.ranges.allow(&spread) {
                true => spread,
                false => self.ranges.draw(keys, &mut stream).ok()?,
            };
            Some(descend(&start, trials, loss))
        };
        let mut found: Vec<Scored> = (0..starts).into_par_iter().filter_map(walk).collect();
        found.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        found
    }

    /// A doubt of some keys' limits, whose best or typical values are at those `places`.
    pub fn rival(&self, keys: &[Estimate], places: &[f64], work: u64) -> Option<String> {
        let limits = |index: usize| -> Option<[f64; 2]> {
            let key = Some(&keys[index]).filter(|key| key.identified == Some(true))?;
            Some([key.low?, key.high?].map(|limit| self.ranges.keys[index].place(limit)))
        };
        if self.is_random() || (0..keys.len()).all(|index| limits(index).is_none()) {
            return None;
        }
        let deviance = |places: &[f64]| -> Option<f64> {
            Some(self.least_deviance(&self.twin_means(&self.ranges.values(places)).ok()?).0)
        };
        // A key is far off if it is beyond a limit by more than the way between the two.
        let far_off = |point: &Scored| -> Vec<String> {
            let of_key = |(index, key): (usize, &Unknown)| -> Option<String> {
                let [one, other] = limits(index)?;
                let value = key.number(point.places[index]);
                let is_far =
                    (key.place(value) - one.midpoint(other)).abs() > 1.5 * (one - other).abs();
                is_far.then(|| format!("`{}` at {}", key.name, rounded(value)))
            };
            self.ranges.keys.iter().enumerate().filter_map(of_key).collect()
        };
        let ours = deviance(places)?;
        let found = self.low_points(STARTS, work, deviance);
        let bar = ours.min(found.first()?.loss) + AS_WELL;
        let rival = found.iter().find(|point| point.loss < bar && !far_off(point).is_empty())?;
        Some(format!(
            "The model fits {} with {}, far outside these limits. There may be separate modes, of which the limits hold only one: give `fit.keys` a range about each in turn.",
            if rival.loss < ours - AS_WELL { "better" } else { "about as well" },
            listed(&far_off(rival)),
        ))
    }
}
