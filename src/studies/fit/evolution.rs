//! Differential evolution on the unit cube (Storn & Price 1997), with each trial drawn towards one of
//! the best (Zhang & Sanderson 2009).
//!
//! A generation's trials depend on the seed and on earlier losses alone, so a search can be replayed
//! from its trace.

use crate::engine::random::{Draw, Stream};

/// Draws for one trial before it is given up as infeasible.
const TRIES: usize = 10_000;
const CROSSOVER: f64 = 0.9;

pub struct Evolution {
    dimensions: usize,
    size: usize,
    stream: Stream,
    /// Each with its loss.
    members: Vec<(Vec<f64>, f64)>,
}

impl Evolution {
    pub fn new(dimensions: usize, size: usize, stream: Stream) -> Self {
        Self { dimensions, size, stream, members: Vec::new() }
    }

    /// The next generation's trials, or `None` if the first cannot be made feasible.
    pub fn propose(&mut self, feasible: impl Fn(&[f64]) -> bool) -> Option<Vec<Vec<f64>>> {
        let mut ranks: Vec<usize> = (0..self.members.len()).collect();
        ranks.sort_by(|&a, &b| self.members[a].1.total_cmp(&self.members[b].1));
        let size = self.size;
        let trial = |member: usize| -> Option<Vec<f64>> {
            let found =
                (0..TRIES).map(|_| self.trial(member, &ranks)).find(|trial| feasible(trial));
            found.or_else(|| self.members.get(member).map(|(parent, _)| parent.clone()))
        };
        (0..size).map(trial).collect()
    }

    fn trial(&mut self, member: usize, ranks: &[usize]) -> Vec<f64> {
        let stream = &mut self.stream;
        let Some((parent, _)) = self.members.get(member) else {
            return (0..self.dimensions).map(|_| stream.uniform()).collect();
        };
        let [leader, first, second] = [
            ranks[stream.index(self.size.div_ceil(5))],
            stream.index(self.size),
            stream.index(self.size),
        ]
        .map(|other| &self.members[other].0);
        let (reach, sure) = (0.4 + 0.6 * stream.uniform(), stream.index(self.dimensions));
        let place = |axis: usize| -> f64 {
            if axis != sure && !stream.chance(CROSSOVER) {
                return parent[axis];
            }
            let moved =
                parent[axis] + reach * (leader[axis] - parent[axis] + first[axis] - second[axis]);
            if (0.0..=1.0).contains(&moved) {
                moved
            } else {
                (parent[axis] + moved.clamp(0.0, 1.0)) / 2.0
            }
        };
        (0..self.dimensions).map(place).collect()
    }

    /// Each trial replaces its parent unless it is worse.
    pub fn select(&mut self, trials: impl Iterator<Item = (Vec<f64>, f64)>) {
        for (member, trial) in trials.enumerate() {
            match self.members.get_mut(member) {
                None => self.members.push(trial),
                Some(parent) if trial.1 <= parent.1 => *parent = trial,
                Some(_) => {}
            }
        }
    }

    pub fn best(&self) -> Option<&(Vec<f64>, f64)> {
        self.members.iter().min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::stream;

    #[test]
    fn it_finds_the_floor_of_rosenbrocks_valley_within_a_constraint() {
        let loss = |p: &[f64]| {
            (0..3)
                .map(|i| {
                    100.0 * (2.0 * p[i + 1] - 4.0 * p[i] * p[i]).powi(2)
                        + (1.0 - 2.0 * p[i]).powi(2)
                })
                .sum()
        };
        let mut evolution = Evolution::new(4, 40, stream());
        for _ in 0..300 {
            let trials = evolution.propose(|trial| trial[0] >= 0.3).unwrap();
            assert!(
                trials
                    .iter()
                    .all(|trial| trial[0] >= 0.3 && trial.iter().all(|x| (0.0..=1.0).contains(x)))
            );
            evolution.select(trials.iter().map(|trial| (trial.clone(), loss(trial))));
        }
        assert!(evolution.best().unwrap().0.iter().all(|x| (x - 0.5).abs() < 1e-4));
    }
}
