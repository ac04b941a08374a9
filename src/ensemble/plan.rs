//! Which runs there are, and which part of the tables each goes to.

use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::recorder::RunId,
    scenario::Scenario,
    text::grouped,
};
use std::ops::Range;

/// The plan depends on the scenario alone, never on threads, so the files do too.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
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

impl Plan {
    pub fn new(scenario: &Scenario, only: Option<u64>) -> Result<Self> {
        let (replicates, shape) =
            (scenario.first.settings.run.replicates, scenario.first.model.shape());
        let whole = Self { replicates, random_twin: shape.random_twin, only: None };
        let runs = whole.runs(Side::Agents).end;
        match only {
            Some(run) if run >= runs => Err(Error::input(format!("there is no run {run}")).mend(
                format!("runs count from 0 to {}; --replicates adds more", grouped(runs - 1)),
            )),
            _ => Ok(Self { only, ..whole }),
        }
    }

    fn replicates(&self, side: Side) -> u64 {
        match side {
            Side::Twin if !self.random_twin => 1,
            _ => self.replicates,
        }
    }

    pub fn runs(&self, side: Side) -> Range<u64> {
        let replicates = self.replicates(side);
        let Some(run) = self.only else { return 0..replicates };
        let first = run % replicates;
        first..first + 1
    }

    pub fn count(&self, side: Side) -> u64 {
        let runs = self.runs(side);
        runs.end - runs.start
    }

    pub fn id(&self, side: Side, run: u64) -> RunId {
        let replicates = self.replicates(side);
        RunId { side, run, point: run / replicates, replicate: run % replicates }
    }

    /// Parts grow as the square root of the ensemble: small ones still spread over many cores,
    /// and huge ones do not make millions of files.
    pub fn parts(&self, side: Side) -> impl Iterator<Item = Part> + Send + use<> {
        let (all, size) = (self.runs(side), (self.count(side).isqrt() / 4).max(1));
        (0..self.count(side).div_ceil(size)).map(move |index| {
            let first = all.start + index * size;
            Part { side, index, runs: first..all.end.min(first + size) }
        })
    }
}
