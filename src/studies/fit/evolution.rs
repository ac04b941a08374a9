//! Differential evolution on the unit cube (Storn & Price 1997), with each trial drawn towards one of
//! the best (Zhang & Sanderson 2009).
//!
//! Where losses are noisy, every scoring has fresh random streams. A trial that beats its parent must
//! do so again on a second scoring, and a parent that holds is scored again, so luck does not last.
//!
//! A generation's trials depend on the seed and on earlier losses alone, so a search can be replayed
//! from its trace.

use crate::{
    engine::random::{Draw, Stream},
    studies::estimation::ranges::TRIES,
};

const CROSSOVER: f64 = 0.9;

pub struct Evolution {
    dimensions: usize,
    size: usize,
    stream: Stream,
    generation: u64,
    pub members: Vec<Member>,
}

#[derive(Clone)]
pub struct Member {
    pub places: Vec<f64>,
    /// When it was a trial, and which.
    pub generation: u64,
    pub trial: usize,
    /// The mean of its scorings, which is infinite if any failed.
    pub loss: f64,
    pub scorings: u64,
}

/// The losses of one trial.
#[derive(Clone, Copy, Default)]
pub struct Losses {
    pub first: f64,
    /// If losses are noisy, one of these follows: the trial's on fresh runs, or its parent's.
    pub second: Option<f64>,
    pub of_parent: Option<f64>,
}

impl Member {
    pub fn add(&mut self, loss: f64) {
        let earlier = if self.scorings == 0 { 0.0 } else { self.loss * self.scorings as f64 };
        self.scorings += 1;
        self.loss = (earlier + loss) / self.scorings as f64;
    }
}

impl Evolution {
    pub fn new(dimensions: usize, size: usize, stream: Stream) -> Self {
        Self { dimensions, size, stream, generation: 0, members: Vec::new() }
    }

    /// The next generation's trials, or `None` if the first cannot be made feasible.
    pub fn propose(&mut self, feasible: impl Fn(&[f64]) -> bool) -> Option<Vec<Vec<f64>>> {
        let mut ranks: Vec<usize> = (0..self.members.len()).collect();
        ranks.sort_by(|&a, &b| self.members[a].loss.total_cmp(&self.members[b].loss));
        let size = self.size;
        let trial = |member: usize| -> Option<Vec<f64>> {
            let found =
                (0..TRIES).map(|_| self.trial(member, &ranks)).find(|trial| feasible(trial));
            found.or_else(|| self.members.get(member).map(|parent| parent.places.clone()))
        };
        (0..size).map(trial).collect()
    }

    fn trial(&mut self, member: usize, ranks: &[usize]) -> Vec<f64> {
        let stream = &mut self.stream;
        let Some(Member { places: parent, .. }) = self.members.get(member) else {
            return (0..self.dimensions).map(|_| stream.uniform()).collect();
        };
        let [leader, first, second] = [
            ranks[stream.index(self.size.div_ceil(5))],
            stream.index(self.size),
            stream.index(self.size),
        ]
        .map(|other| &self.members[other].places);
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
    pub fn select(&mut self, trials: impl Iterator<Item = (Vec<f64>, Losses)>) {
        for (trial, (places, losses)) in trials.enumerate() {
            let generation = self.generation;
            let mut child = Member { places, generation, trial, loss: losses.first, scorings: 1 };
            losses.second.into_iter().for_each(|loss| child.add(loss));
            match (self.members.get_mut(trial), losses.of_parent) {
                (None, _) => self.members.push(child),
                (Some(parent), Some(loss)) => parent.add(loss),
                (Some(parent), None) if child.loss <= parent.loss => *parent = child,
                (Some(_), None) => {}
            }
        }
        self.generation += 1;
    }

    /// The best first.
    pub fn ranked(mut self) -> Vec<Member> {
        self.members.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        self.members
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
            evolution.select(
                trials.iter().map(|trial| {
                    (trial.clone(), Losses { first: loss(trial), ..Losses::default() })
                }),
            );
        }
        assert!(evolution.ranked()[0].places.iter().all(|x| (x - 0.5).abs() < 1e-4));
    }
}
