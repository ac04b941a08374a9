//! How each measure moves with each swept key, averaged over the other keys.

use super::{
    Measure,
    arms::{Arm, Arms},
    estimate::{Bound, Estimate, Mean, SURELY_ALIKE, TAIL},
};
use crate::{
    analysis::{
        interval::{Intervals, wilson},
        moments::Moments,
    },
    engine::table::Cell,
    scenario::{Scenario, axis::Axis, sweep::Design},
};
use toml::Value;

/// A key with more values than this is cut into stretches.
const MOST_LEVELS: u64 = 40;
const STRETCHES: u64 = 5;

/// One value of a key, or a stretch of them.
#[derive(Clone)]
pub struct Level {
    /// The first that fell in it.
    pub value: Option<Value>,
    /// Those that are numbers.
    pub values: Moments,
    /// By measure, and then by treatment.
    pub tallies: Vec<Vec<Tally>>,
}

/// One measure under one treatment, over the points of a level.
#[derive(Clone, Default)]
pub struct Tally {
    means: Moments,
    runs: u64,
    /// The sum of the squared standard errors of those means.
    luck: f64,
    /// Whether some point's mean is only a lower bound.
    is_censored: bool,
    /// Whether some point has no mean. The rest would then stand for other values of the other keys.
    is_partial: bool,
    twin: Moments,
}

impl Tally {
    fn add(&mut self, arm: &Arm) {
        let runs = arm.values.moments;
        self.is_censored |= arm.censored > 0;
        self.is_partial |= !arm.is_fair();
        runs.mean().into_iter().for_each(|mean| self.means.add(mean));
        arm.twin().into_iter().for_each(|twin| self.twin.add(twin));
        self.runs += runs.count;
        self.luck += runs.error().map_or(0.0, |error| error * error);
    }

    /// None unless it has a value at every point.
    pub fn twin(&self) -> Option<f64> {
        self.twin.mean().filter(|_| self.twin.count == self.means.count)
    }
}

pub struct Trends {
    /// For each swept key.
    levels: Vec<Vec<Level>>,
    measures: Vec<Measure>,
    /// Whether every level meets the same values of the other keys, so that only luck blurs them.
    is_balanced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Course {
    Rises,
    Falls,
    /// At this level, which is at neither end.
    Highest(usize),
    Lowest(usize),
    /// With no order among the levels.
    Differs,
    Unclear,
    Untested,
}

impl Trends {
    pub fn new(scenario: &Scenario, measures: &[Measure]) -> Self {
        let (sweep, tallies) =
            (&scenario.sweep, vec![Tally::default(); scenario.treatment_count() as usize]);
        let level = Level {
            value: None,
            values: Moments::default(),
            tallies: vec![tallies; measures.len()],
        };
        let levels = |axis: &Axis| -> Vec<Level> {
            let values =
                if sweep.design == Design::Full { Some(axis.count()) } else { axis.choices() };
            vec![
                level.clone();
                values.filter(|&count| count <= MOST_LEVELS).unwrap_or(STRETCHES) as usize
            ]
        };
        Self {
            levels: sweep.axes.iter().map(levels).collect(),
            measures: measures.to_vec(),
            is_balanced: sweep.design == Design::Full && scenario.first.settings.run.replicates > 1,
        }
    }

    pub fn add(&mut self, scenario: &Scenario, combination: u64, arms: &Arms) {
        let places =
            scenario.sweep.shares(combination).into_iter().zip(scenario.sweep.values(combination));
        for (levels, (share, value)) in self.levels.iter_mut().zip(places) {
            let index = ((share * levels.len() as f64) as usize).min(levels.len() - 1);
            let (level, number) = (&mut levels[index], Cell::from(&value).number());
            if !number.is_nan() {
                level.values.add(number);
            }
            level.value.get_or_insert(value);
            for (tallies, arms) in level.tallies.iter_mut().zip(&arms.0) {
                tallies.iter_mut().zip(arms).for_each(|(tally, arm)| tally.add(arm));
            }
        }
    }

    /// Whether some level of a key is left out of `levels`, for want of a mean.
    pub fn lacks_levels(&self, axis: usize, measure: usize, treatment: usize) -> bool {
        self.levels[axis].iter().any(|level| level.tallies[measure][treatment].is_partial)
    }

    /// A key's levels at which a measure has a mean, from the key's lowest value to its highest.
    pub fn levels(&self, axis: usize, measure: usize, treatment: usize) -> Vec<&Level> {
        let mut levels: Vec<&Level> = self.levels[axis]
            .iter()
            .filter(|level| {
                let tally = &level.tallies[measure][treatment];
                tally.runs > 0 && !tally.is_partial
            })
            .collect();
        levels.sort_by(|a, b| {
            a.values.mean().unwrap_or(0.0).total_cmp(&b.values.mean().unwrap_or(0.0))
        });
        levels
    }

    /// The standard error of a level's mean, and its degrees of freedom.
    fn error(&self, tally: &Tally, measure: usize) -> Option<(f64, u64)> {
        let (points, runs) = (tally.means.count, tally.runs as f64);
        let (error, freedom) = if self.is_balanced && tally.runs > points {
            (tally.luck.sqrt() / points as f64, tally.runs - points)
        } else {
            (tally.means.error()?, points - 1)
        };
        if error == 0.0 && tally.runs < SURELY_ALIKE && !self.measures[measure].is_a_chance {
            return None;
        }
        // Runs that all came out alike do not make a chance certain.
        Some((
            if self.measures[measure].is_a_chance { error.max(1.5 / (runs + 2.0)) } else { error },
            freedom,
        ))
    }

    /// With its 95% limits.
    pub fn mean(
        &self,
        level: &Level,
        measure: usize,
        treatment: usize,
        intervals: &mut Intervals,
    ) -> Mean {
        let tally = &level.tallies[measure][treatment];
        let value = tally.means.mean().unwrap_or(f64::NAN);
        let reach = self
            .error(tally, measure)
            .map(|(error, freedom)| error * intervals.student(freedom, TAIL));
        let measure = &self.measures[measure];
        let limits = match measure.is_a_chance && self.is_balanced {
            true => Some(wilson(value.clamp(0.0, 1.0), tally.runs)),
            false => reach.map(|reach| [value - reach, value + reach]),
        };
        let bound = tally.is_censored.then_some(Bound::Lower);
        Mean { estimate: Estimate { value, limits }.within(measure.range), bound }
    }

    /// It claims only what is beyond sampling error, allowing for all the pairs of levels (Bonferroni).
    pub fn course(
        &self,
        levels: &[&Level],
        measure: usize,
        treatment: usize,
        intervals: &mut Intervals,
    ) -> Course {
        let tallies: Vec<&Tally> =
            levels.iter().map(|level| &level.tallies[measure][treatment]).collect();
        let errors: Option<Vec<(f64, u64)>> =
            tallies.iter().map(|tally| self.error(tally, measure)).collect();
        let Some(errors) = errors.filter(|errors| errors.len() > 1) else {
            return Course::Untested;
        };
        let means: Vec<f64> = tallies.iter().filter_map(|tally| tally.means.mean()).collect();
        let (last, mut order): (usize, Vec<usize>) = (means.len() - 1, (0..means.len()).collect());
        order.sort_by(|&a, &b| means[a].total_cmp(&means[b]));
        let (lowest, highest, tail) =
            (order[0], order[last], 2.0 * TAIL / (last * (last + 1)) as f64);
        // Nothing is sure to exceed a mean of which only a lower bound is known.
        let mut exceeds = |a: usize, b: usize| -> bool {
            !tallies[b].is_censored
                && means[a] - means[b]
                    > intervals.student(errors[a].1.min(errors[b].1), tail)
                        * errors[a].0.hypot(errors[b].0)
        };
        let is_ordered = levels[0].values.count > 0;
        if is_ordered && exceeds(highest, 0) && exceeds(highest, last) {
            Course::Highest(highest)
        } else if is_ordered && exceeds(0, lowest) && exceeds(last, lowest) {
            Course::Lowest(lowest)
        } else if is_ordered && exceeds(last, 0) {
            Course::Rises
        } else if is_ordered && exceeds(0, last) {
            Course::Falls
        } else if exceeds(highest, lowest) {
            Course::Differs
        } else {
            Course::Unclear
        }
    }
}
