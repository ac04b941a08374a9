//! Plans the runs, spreads them over threads and shards, and resumes what was interrupted.

pub mod completion;
pub mod plan;
pub mod sampler;
pub mod size;
pub mod worker;

use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::{
        folder::{Access, Folder},
        manifest::Manifest,
        part::{self, PartFile},
        receipt::{Failure, Receipt},
        tables,
    },
    scenario::Scenario,
};
use plan::{Part, Plan, Shard};
use rayon::prelude::*;
use std::path::Path;
use worker::Worker;

/// Hears how far the work has come.
pub trait Progress: Sync {
    /// By a number of runs, which may be a fraction.
    fn advance(&self, runs: f64);
}

impl Progress for () {
    fn advance(&self, _: f64) {}
}

pub struct Job<'a> {
    pub scenario: &'a Scenario,
    pub sides: &'a [Side],
    pub only: Option<u64>,
    pub shard: Option<Shard>,
    pub force: bool,
}

pub struct Finished {
    pub folder: Folder,
    /// Runs of the agents that an earlier command had finished.
    pub reused: u64,
    /// Among this job's parts.
    pub failures: Vec<Failure>,
}

impl Job<'_> {
    pub fn parts(&self) -> Result<impl Iterator<Item = Part> + Send> {
        let (plan, shard) = (Plan::new(self.scenario, self.only)?, self.shard);
        let all = self.sides.iter().flat_map(move |&side| plan.parts(side));
        Ok(all.filter(move |part| shard.is_none_or(|shard| part.index % shard.of == shard.index)))
    }

    pub fn run(&self, path: &Path, progress: &dyn Progress) -> Result<Finished> {
        let plan = Plan::new(self.scenario, self.only)?;

        let manifest =
            Manifest::new(self.scenario, plan.count(Side::Agents), self.only, plan.part_counts());
        let access = match (self.shard, self.force) {
            (Some(_), _) => Access::Shared,
            (None, true) => Access::Replace,
            (None, false) => Access::Alone,
        };
        let mut folder = Folder::claim(path, self.scenario, manifest, access)?;
        completion::note_shards(path, self.shard)?;
        if self.shard.is_none_or(|shard| shard.index == 0) {
            for table in tables::fixed(self.scenario) {
                part::write_whole(path, &table.spec, |rows| {
                    table.fill(self.scenario, plan.points(), rows)
                })?;
            }
        }
        let (worker, identity) = (
            Worker::new(self.scenario, plan, progress, self.only.is_some()),
            &folder.manifest.identity,
        );
        // The bridge hands out parts in order, so an interrupted ensemble has its first runs.
        let done: Vec<(Vec<Failure>, u64)> = (self.parts()?.par_bridge())
            .map(|part| match Receipt::verified(path, identity, part.side, part.index) {
                Some(receipt) => {
                    let runs = part.runs.end - part.runs.start;
                    progress.advance(runs as f64);
                    Ok((receipt.failures, if part.side == Side::Agents { runs } else { 0 }))
                }
                None => {
                    let (files, failures) =
                        worker.play(&part, |spec| PartFile::create(path, spec, part.index))?;
                    Ok((
                        Receipt::publish(path, identity, (part.side, part.index), files, failures)?
                            .failures,
                        0,
                    ))
                }
            })
            .collect::<Result<_>>()?;
        let reused = done.iter().map(|(_, runs)| runs).sum();
        let mut failures: Vec<Failure> =
            done.into_iter().flat_map(|(failures, _)| failures).collect();
        failures.sort_by_key(|failure| (failure.side, failure.run));
        if self.shard.is_none() {
            self.sides.iter().for_each(|&side| folder.manifest.finish(side, &failures));
            folder.manifest.write(path)?;
        }
        Ok(Finished { folder, reused, failures })
    }
}

/// Runs `work` with its parallel loops on this many threads, or else on every core.
pub fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build()
        .map_err(|cause| {
            Error::failure(format!("cannot start threads: {cause}")).mend("lower --threads")
        })?
        .install(work)
}
