//! Plans the runs, spreads them over threads, and resumes what was interrupted.

pub mod plan;
pub mod sampler;
mod worker;

use crate::{
    engine::model::Side,
    error::{Error, Result},
    output::{
        folder::Folder,
        manifest::Manifest,
        part::{self, PartFile},
        receipt::{Failure, Receipt},
        tables,
    },
    scenario::Scenario,
};
use plan::{Part, Plan};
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
    pub force: bool,
}

pub struct Finished {
    pub folder: Folder,
    /// Runs of the agents that an earlier command had finished.
    pub reused: u64,
    /// Of the sides asked for.
    pub failures: Vec<Failure>,
}

impl Job<'_> {
    pub fn run(&self, path: &Path, progress: &dyn Progress) -> Result<Finished> {
        let plan = Plan::new(self.scenario, self.only)?;
        let manifest = Manifest::new(
            self.scenario,
            plan.count(Side::Agents),
            self.only,
            [Side::Agents, Side::Twin].map(|side| plan.parts(side).count() as u64),
        );
        let mut folder = Folder::claim(path, self.scenario, manifest, self.force)?;
        self.write_layout(path)?;
        let worker = Worker::new(self.scenario, plan, progress, self.only.is_some());
        let identity = &folder.manifest.identity;
        // The bridge hands out parts in order, so an interrupted ensemble has its first runs.
        let done: Vec<(Vec<Failure>, u64)> = (self.sides.iter().flat_map(|&side| plan.parts(side)))
            .par_bridge()
            .map(|part| match Receipt::verified(path, identity, part.side, part.index) {
                Some(receipt) => {
                    let runs = part.runs.end - part.runs.start;
                    progress.advance(runs as f64);
                    Ok((receipt.failures, if part.side == Side::Agents { runs } else { 0 }))
                }
                None => Ok((write_part(&worker, &part, path, identity)?, 0)),
            })
            .collect::<Result<_>>()?;
        let reused = done.iter().map(|(_, runs)| runs).sum();
        let mut failures: Vec<Failure> =
            done.into_iter().flat_map(|(failures, _)| failures).collect();
        failures.sort_by_key(|failure| (failure.side, failure.run));
        for &side in self.sides {
            folder.manifest.finish(side, &failures);
        }
        folder.manifest.write(path)?;
        Ok(Finished { folder, reused, failures })
    }

    fn write_layout(&self, path: &Path) -> Result<()> {
        part::write_whole(path, &tables::layout(), |rows| {
            for (site, [x, y]) in self.scenario.first.model.layout().into_iter().enumerate() {
                rows.push([site.into(), x.into(), y.into()]);
            }
            Ok(())
        })
    }
}

/// Marks a folder complete if every part is there and intact, and otherwise says what is missing.
pub fn complete(folder: &mut Folder) -> Result<()> {
    let (path, manifest) = (&folder.path, &mut folder.manifest);
    for (side, parts) in [(Side::Twin, manifest.twin_parts), (Side::Agents, manifest.parts)] {
        let verified = |part: u64| -> Option<Vec<Failure>> {
            Some(Receipt::verified(path, &manifest.identity, side, part)?.failures)
        };
        let found: Vec<Option<Vec<Failure>>> = (0..parts).into_par_iter().map(verified).collect();
        let missing = found.iter().filter(|failures| failures.is_none()).count() as u64;
        if missing == 0 {
            manifest.finish(side, &found.into_iter().flatten().flatten().collect::<Vec<Failure>>());
        } else if side == Side::Agents || manifest.twin_complete || missing < parts {
            let whose = if side == Side::Twin { "twin's" } else { "agents'" };
            return Err(Error::failure(format!(
                "{}: {missing} of the {whose} {parts} parts are missing or damaged",
                path.display()
            ))
            .mend("repeat the `run` command, which keeps the others"));
        }
    }
    manifest.write(path)
}

fn write_part(
    worker: &Worker<'_>,
    part: &Part,
    path: &Path,
    identity: &str,
) -> Result<Vec<Failure>> {
    let (sinks, failures) = worker.play(part, |spec| PartFile::create(path, spec, part.index))?;
    let files = (sinks.into_iter())
        .map(|file| Ok((file.relative.clone(), file.publish()?)))
        .collect::<Result<_>>()?;
    let receipt = Receipt { identity: identity.to_owned(), files, failures };
    receipt.write(path, part.side, part.index)?;
    Ok(receipt.failures)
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
