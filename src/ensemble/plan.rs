//! Which runs there are, and which part of the tables each goes to.

use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::{manifest::Manifest, recorder::RunId},
    scenario::Scenario,
    text::grouped,
};
use std::{ops::Range, str::FromStr};

/// The plan depends on the scenario alone, never on threads or shards, so the files do too.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    points: u64,
    replicates: u64,
    random_twin: bool,
    only: Option<u64>,
}

/// Consecutive runs of one side, written as one file in each of its tables.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub side: Side,
    pub index: u64,
    pub runs: Range<u64>,
}

/// One of several commands that share an ensemble. It takes every `of`-th part of each side.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: u64,
    pub of: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, of)| (index.parse(), of.parse())) {
            Some((Ok(index), Ok(of))) if index < of => Ok(Self { index, of }),
            _ => Err("write it as I/N, with I from 0 to N − 1"),
        }
    }
}

impl Plan {
    pub fn new(scenario: &Scenario, only: Option<u64>) -> Result<Self> {
        let (replicates, shape) =
            (scenario.first.settings.run.replicates, scenario.first.model.shape());
        let runs = scenario.points() * replicates;
        match only {
            Some(run) if run >= runs => Err(Error::input(format!("there is no run {run}")).mend(
                format!("runs count from 0 to {}; --replicates adds more", grouped(runs - 1)),
            )),
            _ => Ok(Self {
                points: scenario.points(),
                replicates,
                random_twin: shape.random_twin,
                only,
            }),
        }
    }

    pub fn manifest(&self, scenario: &Scenario) -> Manifest {
        Manifest::new(scenario, self.count(Side::Agents), self.only, self.part_counts())
    }

    pub fn with_replicates(self, replicates: u64) -> Self {
        Self { replicates, ..self }
    }

    /// The run with this one's point and replicate, and its part, if the plan has it.
    pub fn find(&self, id: RunId) -> Option<(RunId, u64)> {
        let run = id.point * self.replicates(id.side) + id.replicate;
        (id.replicate < self.replicates(id.side))
            .then(|| (RunId { run, ..id }, run / self.part_size(id.side)))
    }

    fn replicates(&self, side: Side) -> u64 {
        if side == Side::Twin && !self.random_twin { 1 } else { self.replicates }
    }

    fn runs(&self, side: Side) -> Range<u64> {
        let replicates = self.replicates(side);
        let Some(run) = self.only else { return 0..self.points * replicates };
        let first = run / self.replicates * replicates + run % replicates;
        first..first + 1
    }

    pub fn points(&self) -> Range<u64> {
        self.only.map_or(0..self.points, |run| run / self.replicates..run / self.replicates + 1)
    }

    pub fn runs_of_a_point(&self, side: Side) -> u64 {
        if self.only.is_some() { 1 } else { self.replicates(side) }
    }

    pub fn count(&self, side: Side) -> u64 {
        let runs = self.runs(side);
        runs.end - runs.start
    }

    pub fn id(&self, side: Side, run: u64) -> RunId {
        let replicates = self.replicates(side);
        RunId { side, run, point: run / replicates, replicate: run % replicates }
    }

    /// Of the agents, and of the twin.
    pub fn part_counts(&self) -> [u64; 2] {
        [Side::Agents, Side::Twin].map(|side| self.parts(side).count() as u64)
    }

    /// Parts grow as the square root of the ensemble: small ones still spread over many cores,
    /// and huge ones do not make millions of files.
    fn part_size(&self, side: Side) -> u64 {
        (self.count(side).isqrt() / 4).max(1)
    }

    pub fn parts(&self, side: Side) -> impl Iterator<Item = Part> + Send + use<> {
        let (all, size) = (self.runs(side), self.part_size(side));
        (0..self.count(side).div_ceil(size)).map(move |index| {
            let first = all.start + index * size;
            Part { side, index, runs: first..all.end.min(first + size) }
        })
    }
}
