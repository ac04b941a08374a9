//! Plays the runs of one part.

use super::{
    Progress,
    plan::{Part, Plan},
    sampler::Sampler,
};
use crate::{
    engine::{journal::Journal, model::Side, random::Streams, table::TableSpec},
    error::Result,
    output::{
        receipt::Failure,
        recorder::{Recorder, RunId},
        rows::Sink,
        tables::RunTables,
    },
    scenario::{Point, Scenario},
};

/// What the runs of one point share.
struct Prepared {
    point: std::sync::Arc<Point>,
    swept: Vec<toml::Value>,
}

pub struct Worker<'a> {
    scenario: &'a Scenario,
    plan: Plan,
    progress: &'a dyn Progress,
    /// Whether a run that fails keeps the rows that it wrote, for a user who is replaying it.
    keep_failed: bool,
}

impl<'a> Worker<'a> {
    pub fn new(
        scenario: &'a Scenario,
        plan: Plan,
        progress: &'a dyn Progress,
        keep_failed: bool,
    ) -> Self {
        Self { scenario, plan, progress, keep_failed }
    }

    /// Gives the filled sinks, in the order of [`RunTables::all`], and the runs that failed.
    pub fn play<S: Sink>(
        &self,
        part: &Part,
        open: impl Fn(&TableSpec) -> Result<S>,
    ) -> Result<(Vec<S>, Vec<Failure>)> {
        let tables = RunTables::new(self.scenario, part.side);
        let mut recorder = Recorder::new(&tables, &open)?;
        let failures = self.record(part, &[], &mut recorder, self.progress)?;
        if !failures.is_empty() && !self.keep_failed {
            // Half a run would bias every mean taken over the table. Rows are streamed, so the
            // way to leave it out is to write the part again.
            recorder = Recorder::new(&tables, &open)?;
            self.record(part, &failures, &mut recorder, &())?;
        }
        Ok((recorder.finish()?, failures))
    }

    fn record<S: Sink>(
        &self,
        part: &Part,
        skipped: &[Failure],
        recorder: &mut Recorder<S>,
        progress: &dyn Progress,
    ) -> Result<Vec<Failure>> {
        let (mut failures, mut latest) = (Vec::new(), None::<(u64, Result<Prepared>)>);
        for run in part.runs.clone().filter(|&run| skipped.iter().all(|failure| failure.run != run))
        {
            let id = self.plan.id(part.side, run);
            let ready = latest.take().filter(|(number, _)| *number == id.point);
            let (_, point) =
                latest.insert(ready.unwrap_or_else(|| (id.point, self.prepare(id.point))));
            let outcome = point
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|point| self.run(point, id, recorder, progress));
            // A table that cannot be written is the machine's failure, and not the run's.
            recorder.check()?;
            if let Err(error) = outcome {
                failures.push(Failure {
                    side: id.side,
                    run,
                    point: id.point,
                    reason: error.to_string(),
                });
            }
        }
        Ok(failures)
    }

    fn prepare(&self, number: u64) -> Result<Prepared> {
        let point = self.scenario.point(number)?;
        Ok(Prepared { point, swept: self.scenario.sweep.values(number) })
    }

    fn run<S: Sink>(
        &self,
        Prepared { point, swept }: &Prepared,
        id: RunId,
        recorder: &mut Recorder<S>,
        progress: &dyn Progress,
    ) -> Result<()> {
        let seed = point.settings.run.seed;
        let streams = Streams { seed, point: id.point, replicate: id.replicate };
        let mut sampler = match id.side {
            Side::Agents => {
                Sampler::agents(point, &streams, Journal::new(recorder.event_sink(id)))?
            }
            Side::Twin => Sampler::twin(point, &streams)?,
        };
        let mut probe = point.model.probe(id.side, &streams);
        let clock = point.settings.clock();
        for (time, in_detail) in clock.times_with(point.settings.record.sites_every) {
            let census = sampler.sample(time)?;
            recorder.totals(id, time, census);
            if in_detail {
                recorder.sites(id, time, census);
                probe
                    .see_in_detail(time, census, &mut |table, row| recorder.own(id, table, row))?;
            }
            recorder.individuals(id, time, || sampler.process.individuals());
            recorder.check()?;
            progress.advance(1.0 / clock.samples() as f64);
        }
        probe.finish(&mut |table, row| recorder.own(id, table, row));
        recorder.outcome(id, swept, sampler.process.events(), &sampler.courses());
        Ok(())
    }
}
