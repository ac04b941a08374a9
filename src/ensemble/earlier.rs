//! Takes finished runs from a smaller ensemble of the same scenario, in place of playing them.

use super::plan::Plan;
use crate::{
    error::Result,
    output::{
        copy::Source,
        failures::Failure,
        part,
        receipt::Receipt,
        recorder::{Recorder, RunId},
        rows::Sink,
        shelf::Shelf,
        tables::RunTables,
    },
};

/// How an earlier run ended.
pub enum Taken {
    Copied,
    Failed(String),
}

/// One of a shelf's parts, if it is sound.
struct Opened {
    sources: Vec<Source>,
    failures: Vec<Failure>,
}

/// Goes through one shelf, for runs that are asked for in their order.
pub struct Earlier<'a> {
    shelf: &'a Shelf,
    plan: Plan,
    tables: &'a RunTables,
    latest: Option<(u64, Option<Opened>)>,
}

impl<'a> Earlier<'a> {
    /// `plan` is the present one.
    pub fn new(shelf: &'a Shelf, plan: Plan, tables: &'a RunTables) -> Self {
        let replicates = shelf.manifest.runs / shelf.manifest.points.max(1);
        Self { shelf, plan: plan.with_replicates(replicates), tables, latest: None }
    }

    /// None if the shelf lacks the run.
    pub fn take(&mut self, id: RunId, recorder: &mut Recorder<impl Sink>) -> Result<Option<Taken>> {
        let Some((old, part)) = self.plan.find(id) else { return Ok(None) };
        let ready = self.latest.take().filter(|(number, _)| *number == part);
        let ready = ready.unwrap_or_else(|| (part, self.open(old, part)));
        let (_, Some(opened)) = self.latest.insert(ready) else { return Ok(None) };
        match opened.failures.iter().find(|failure| failure.run == old.run) {
            Some(failure) => Ok(Some(Taken::Failed(failure.reason.clone()))),
            None => recorder.copy(&mut opened.sources, old, id.run).map(|()| Some(Taken::Copied)),
        }
    }

    fn open(&self, run: RunId, part: u64) -> Option<Opened> {
        let Shelf { path, manifest } = self.shelf;
        let receipt = Receipt::verified(path, &manifest.identity, run.side, part)?;
        let sources = self
            .tables
            .all()
            .map(|spec| Source::open(path.join(part::path(spec.name, part)), spec));
        Some(Opened { sources: sources.collect::<Option<_>>()?, failures: receipt.failures })
    }
}
