//! Plans the runs, spreads them over threads and shards, and resumes what was interrupted.

pub mod caveat;
pub mod completion;
mod earlier;
pub mod forecast;
mod manager;
pub mod plan;
mod publisher;
pub mod sampler;
pub mod size;
pub mod worker;

use crate::{
    engine::{model::Side, stop},
    error::{Error, Result},
    output::{
        failures::{Failure, Tally},
        folder::{Access, Folder},
        ownership,
        part::{self, PartFile},
        receipt::Receipt,
        rows::Rows,
        shelf,
        staged::{self, Staged},
        tables,
    },
    scenario::Scenario,
    text::counted,
};
use plan::{Part, Plan, Shard};
use rayon::prelude::*;
use std::{
    path::Path,
    sync::{Mutex, PoisonError},
};
use worker::Worker;

/// Hears how far the work has come.
pub trait Progress: Sync {
    /// By a number of runs, which may be a fraction.
    fn advance(&self, runs: f64);

    /// The same for runs that took no time, as they had been played before.
    fn skip(&self, runs: f64) {
        self.advance(runs);
    }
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

/// Among one job's parts.
#[derive(Default)]
pub struct Finished {
    /// Runs of the agents that an earlier command had finished.
    pub reused: u64,
    pub failures: Tally,
}

impl Finished {
    fn add(&mut self, side: Side, reused: u64, failures: &[Failure]) {
        self.reused += if side == Side::Agents { reused } else { 0 };
        failures.iter().for_each(|failure| self.failures.add(failure.clone()));
    }
}

impl Job<'_> {
    pub fn plan(&self) -> Result<Plan> {
        Plan::new(self.scenario, self.only)
    }

    pub fn parts(&self) -> Result<impl Iterator<Item = Part> + Send> {
        let (plan, shard) = (self.plan()?, self.shard);
        let all = self.sides.iter().flat_map(move |&side| plan.parts(side));
        Ok(all.filter(move |part| shard.is_none_or(|shard| part.index % shard.of == shard.index)))
    }

    fn writes_fixed_tables(&self) -> bool {
        self.shard.is_none_or(|shard| shard.index == 0)
    }

    /// What its progress will add up to: its runs, and any layouts that it must build.
    pub fn size(&self) -> Result<u64> {
        let runs: u64 = self.parts()?.map(|part| part.runs.end - part.runs.start).sum();
        let builds_layouts = self.scenario.layout_varies && self.writes_fixed_tables();
        Ok(runs + if builds_layouts { self.plan()?.points().count() as u64 } else { 0 })
    }

    pub fn claim(&self, path: &Path) -> Result<Folder> {
        let access = Access {
            shared: self.shard.is_some(),
            force: self.force,
            plays_agents: self.sides.contains(&Side::Agents),
        };
        let folder =
            Folder::claim(path, self.scenario, self.plan()?.manifest(self.scenario), access)?;
        completion::note_shards(path, self.shard).map(|()| folder)
    }

    pub fn run(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<Finished> {
        let finished = self.play(folder, progress)?;
        let mut files = if self.writes_fixed_tables() {
            self.fixed_tables(folder, progress)?
        } else {
            Vec::new()
        };
        if self.shard.is_some() {
            // Shards leave the manifest to `report`.
            let is_replaced =
                |name: &str| -> bool { files.iter().any(|file| file.relative == name) };
            let notices = ownership::set_edited_aside(&folder.path, &folder.manifest, is_replaced)?;
            folder.notices.extend(notices);
            files.into_iter().try_for_each(|file| file.publish().map(drop))?;
        } else {
            files.push(completion::after_running(folder, self.scenario, self.sides)?);
            folder.commit(files)?;
        }
        Ok(finished)
    }

    fn play(&self, folder: &mut Folder, progress: &dyn Progress) -> Result<Finished> {
        let (path, identity, finished) =
            (&folder.path, &folder.manifest.identity, Mutex::<Finished>::default());
        let worker = Worker {
            scenario: self.scenario,
            plan: self.plan()?,
            progress,
            earlier: &shelf::all(path),
            keep_failed: self.only.is_some(),
        };
        let count = |side: Side, reused: u64, failures: &[Failure]| {
            finished.lock().unwrap_or_else(PoisonError::into_inner).add(side, reused, failures);
        };
        let replaced = publisher::publishing(folder, |publish| {
            // The bridge hands out parts in order, so an interrupted ensemble has its first runs.
            self.parts()?.par_bridge().try_for_each(|part| {
                if let Some(receipt) = Receipt::verified(path, identity, part.side, part.index) {
                    let runs = part.runs.end - part.runs.start;
                    progress.skip(runs as f64);
                    count(part.side, runs, &receipt.failures);
                    return Ok(());
                }
                let played = worker.play(&part, |spec| PartFile::create(path, spec, part.index))?;
                count(part.side, played.reused, &played.failures);
                publish(part, played)
            })
        })?;
        let notice = replaced.iter().min().map(|first| {
            let (count, first) = (counted(replaced.len() as u64, "part"), path.join(first));
            format!(
                "replaced {count} that had been changed or damaged, from {} on",
                first.display()
            )
        });
        folder.notices.extend(notice);
        Ok(finished.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The tables that the scenario alone decides, ready to publish. They come last, as a sweep
    /// that moves the sites must build every point again for them.
    fn fixed_tables(&self, folder: &Folder, progress: &dyn Progress) -> Result<Vec<Staged>> {
        let (points, mut files) = (self.plan()?.points(), Vec::new());
        for table in tables::fixed(self.scenario) {
            let file = part::path(table.spec.name, 0);
            let found = staged::hash_file(&folder.path.join(&file)).ok();
            if found.is_some() && found.as_ref() == folder.manifest.sha256.get(&file) {
                continue;
            }
            let mut rows = Rows::create(&folder.path, &table.spec)?;
            table.fill(self.scenario, points.clone(), &mut rows, || progress.advance(1.0));
            files.push(rows.stage()?);
        }
        Ok(files)
    }
}

/// Runs `work` with its parallel loops on this many threads, or else on every core. Work that is in
/// a pool already stays there.
///
/// Every command, and the library's `run`, passes through this, so nothing uses rayon's global pool.
/// That would outlive the work, and a forked child would wait for ever on threads that it lacks.
pub fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    let inherit = stop::inheritance();
    rayon::ThreadPoolBuilder::new()
        .start_handler(move |_| inherit())
        .num_threads(threads.map_or(0, usize::from))
        .build()
        .map_err(|cause| {
            Error::failure(format!("cannot start threads: {cause}")).mend("lower --threads")
        })?
        .install(work)
}
