//! Plays the runs of one part.

use super::{
    Progress,
    earlier::{Earlier, Taken},
    plan::{Part, Plan},
    sampler::Sampler,
};
use crate::{
    engine::{journal::Journal, model::Side, table::TableSpec},
    error::Result,
    output::{
        failures::Failure,
        recorder::{Recorder, RunId},
        rows::Sink,
        shelf::Shelf,
        tables::RunTables,
    },
    scenario::{Point, Scenario},
};

/// In sites × scale; and about how often such a run shows its progress.
const LARGE: f64 = 1000.0;
const STOPS: u64 = 1000;

/// What the runs of one point share.
struct Prepared {
    point: std::sync::Arc<Point>,
    swept: Vec<toml::Value>,
}

pub struct Worker<'a> {
    pub scenario: &'a Scenario,
    pub plan: Plan,
    pub progress: &'a dyn Progress,
    /// Smaller ensembles, whose runs need not be played again.
    pub earlier: &'a [Shelf],
    /// Whether a run that fails keeps the rows that it wrote, for a user who is replaying it.
    pub keep_failed: bool,
}

pub struct Played<S> {
    /// In the order of [`RunTables::all`].
    pub sinks: Vec<S>,
    pub failures: Vec<Failure>,
    /// Runs that were taken from a smaller ensemble.
    pub reused: u64,
}

impl Worker<'_> {
    pub fn play<S: Sink>(
        &self,
        part: &Part,
        open: impl Fn(&TableSpec) -> Result<S>,
    ) -> Result<Played<S>> {
        let tables = RunTables::new(self.scenario, part.side);
        let first =
            self.record(part, &[], (&tables, Recorder::new(&tables, &open)?), self.progress)?;
        if first.failures.is_empty() || self.keep_failed {
            return Ok(first);
        }
        // Half a run would bias every mean taken over the table. Rows are streamed, so the way to
        // leave it out is to write the part again.
        let again =
            self.record(part, &first.failures, (&tables, Recorder::new(&tables, &open)?), &())?;
        Ok(Played { sinks: again.sinks, ..first })
    }

    fn record<S: Sink>(
        &self,
        part: &Part,
        skipped: &[Failure],
        (tables, mut recorder): (&RunTables, Recorder<S>),
        progress: &dyn Progress,
    ) -> Result<Played<S>> {
        let (mut failures, mut reused, mut latest) =
            (Vec::new(), 0, None::<(u64, Result<Prepared>)>);
        let mut earlier: Vec<Earlier<'_>> =
            self.earlier.iter().map(|shelf| Earlier::new(shelf, self.plan, tables)).collect();
        for run in part.runs.clone().filter(|&run| skipped.iter().all(|failure| failure.run != run))
        {
            let id = self.plan.id(part.side, run);
            let taken =
                earlier.iter_mut().find_map(|shelf| shelf.take(id, &mut recorder).transpose());
            let reason = match taken.transpose()? {
                Some(taken) => {
                    reused += 1;
                    progress.skip(1.0);
                    if let Taken::Failed(reason) = taken { Some(reason) } else { None }
                }
                None => {
                    let ready = latest.take().filter(|(number, _)| *number == id.point);
                    let (_, point) =
                        latest.insert(ready.unwrap_or_else(|| (id.point, self.prepare(id.point))));
                    let point = point.as_ref().map_err(Clone::clone);
                    point
                        .and_then(|point| self.run(point, id, &mut recorder, progress))
                        .err()
                        .map(|error| error.to_string())
                }
            };
            // A table that cannot be written is the machine's failure, and not the run's.
            recorder.check()?;
            failures.extend(reason.map(|reason| Failure {
                side: id.side,
                run,
                point: id.point,
                reason,
            }));
        }
        Ok(Played { sinks: recorder.finish()?, failures, reused })
    }

    fn prepare(&self, number: u64) -> Result<Prepared> {
        let point = self.scenario.point(number)?;
        Ok(Prepared {
            point,
            swept: self.scenario.labels(number).into_iter().map(|label| label.value).collect(),
        })
    }

    fn run<S: Sink>(
        &self,
        Prepared { point, swept }: &Prepared,
        id: RunId,
        recorder: &mut Recorder<S>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (streams, mut gauge) =
            (self.scenario.streams((id.point, point), id.replicate), point.measures.gauge());
        let mut sampler = match id.side {
            Side::Agents => {
                Sampler::agents(point, &streams, Journal::new(recorder.event_sink(id)))?
            }
            Side::Twin => Sampler::twin(point, &streams)?,
        };
        let mut probe = point.model.probe(id.side, &streams);
        let clock = point.settings.clock();
        // Stopping changes nothing among agents, so a large run stops between samples to show progress.
        let is_large = point.model.shape().sites as f64 * point.settings.run.scale >= LARGE;
        let stops =
            if id.side == Side::Agents && is_large { (STOPS / clock.samples()).max(1) } else { 1 };
        let (share, mut before) = (1.0 / (clock.samples() * stops) as f64, 0.0);
        for (time, in_detail) in clock.times_with(point.settings.record.sites_every) {
            for stop in 1..stops {
                sampler.advance(before + (time - before) * stop as f64 / stops as f64)?;
                progress.advance(share);
            }
            before = time;
            let census = sampler.sample(time)?;
            recorder.totals(id, time, census);
            gauge.see(time, census);
            if in_detail {
                recorder.sites(id, time, census);
                probe
                    .see_in_detail(time, census, &mut |table, row| recorder.own(id, table, row))?;
            }
            recorder.individuals(id, time, || sampler.individuals());
            sampler.taken().iter().for_each(|taken| recorder.action(id, taken));
            recorder.check()?;
            progress.advance(share);
        }
        probe.finish(&mut |table, row| recorder.own(id, table, row));
        let ends = sampler.totals().iter().map(|&total| Some(total)).chain(gauge.values());
        recorder.outcome(id, swept, (sampler.events(), &sampler.courses()), ends);
        Ok(())
    }
}
