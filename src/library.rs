//! Runs a scenario in memory, for programs that want Arrow batches and no folder.

use crate::{
    engine::model::Side,
    ensemble::{
        on_threads,
        plan::Plan,
        worker::{Played, Worker},
    },
    error::{Error, Result},
    models,
    output::{
        rows::Rows,
        tables::{self, RunTables},
    },
    scenario::{Override, Scenario},
};
use arrow::array::RecordBatch;
use rayon::prelude::*;
use std::{collections::BTreeMap, path::Path};

/// The tables of one ensemble and its twin.
#[derive(Debug, Clone)]
pub struct Tables {
    batches: BTreeMap<&'static str, Vec<RecordBatch>>,
    warnings: Vec<String>,
}

impl Tables {
    /// A table's batches, in the order of its runs, or `None` if the scenario does not record it.
    pub fn get(&self, name: &str) -> Option<&[RecordBatch]> {
        self.batches.get(name).map(Vec::as_slice)
    }

    /// The names of the tables, sorted.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.batches.keys().copied()
    }

    /// What the command line would have said of how the input files were read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Runs a scenario file or a built-in scenario, with `changes` written as for `--set`.
///
/// The rows are those that `coccinella run` writes, without `comparison`, `outcomes` and `failures`. They are
/// all held in memory. Runs are spread over every core, or over the rayon pool that it is called in.
///
/// # Errors
///
/// If the scenario or one of its files is wrong, or any run passes a limit.
pub fn run(scenario: impl AsRef<Path>, changes: &[&str]) -> Result<Tables> {
    let path = scenario.as_ref();
    on_threads(None, || {
        tables_of(&Scenario::load(models::families(), path, &Override::all(changes)?)?)
    })
}

pub(crate) fn tables_of(scenario: &Scenario) -> Result<Tables> {
    let plan = Plan::new(scenario, None)?;
    let mut batches = BTreeMap::new();
    for table in tables::fixed(scenario) {
        let mut rows = Rows::new(&table.spec, Vec::new());
        table.fill(scenario, plan.points(), &mut rows, || {});
        batches.insert(table.spec.name, rows.finish()?);
    }
    let worker = Worker { scenario, plan, progress: &(), earlier: &[], keep_failed: true };
    for (side, label) in [(Side::Twin, "the twin's run"), (Side::Agents, "run")] {
        let parts = plan.parts(side).collect::<Vec<_>>().into_par_iter();
        let played: Vec<_> =
            parts.map(|part| worker.play(&part, |_| Ok(Vec::new()))).collect::<Result<_>>()?;
        let specs = RunTables::new(scenario, side);
        for Played { sinks, failures, .. } in played {
            if let Some(first) = failures.first() {
                return Err(Error::failure(format!("{label} {}: {}", first.run, first.reason)));
            }
            for (spec, sink) in specs.all().zip(sinks) {
                batches.entry(spec.name).or_default().extend(sink);
            }
        }
    }
    Ok(Tables { batches, warnings: scenario.notices.clone() })
}
