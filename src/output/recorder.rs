//! Turns what a run shows into rows.

use super::{
    copy::Source,
    rows::{Rows, Sink},
    tables::RunTables,
};
use crate::{
    engine::{
        journal::{Agent, Event, EventSink},
        model::{Census, Course, Side},
        table::{Cell, TableSpec},
    },
    error::Result,
};
use std::{
    ops::Range,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// One run, of the agents or of the twin.
#[derive(Clone, Copy, Debug)]
pub struct RunId {
    pub side: Side,
    pub run: u64,
    pub point: u64,
    pub replicate: u64,
}

/// An action, as one run took it.
pub struct Taken {
    pub time: f64,
    pub action: &'static str,
    /// How many it chose.
    pub sites: usize,
    /// For each population: those killed, and those added.
    pub numbers: Vec<[f64; 2]>,
}

/// The run's journal writes events while the recorder writes samples, so they share that table.
type SharedRows<S> = Arc<Mutex<Option<Rows<S>>>>;

pub struct Recorder<S> {
    identity: Range<usize>,
    has_bearings: bool,
    runs: Option<Rows<S>>,
    totals: Rows<S>,
    sites: Option<Rows<S>>,
    agents: Option<Rows<S>>,
    events: SharedRows<S>,
    actions: Option<Rows<S>>,
    own: Vec<Rows<S>>,
}

impl<S: Sink> Recorder<S> {
    pub fn new(tables: &RunTables, open: impl Fn(&TableSpec) -> Result<S>) -> Result<Self> {
        let rows = |spec: &TableSpec| -> Result<Rows<S>> { Ok(Rows::new(spec, open(spec)?)) };
        let optional = |spec: &Option<TableSpec>| -> Result<Option<Rows<S>>> {
            spec.as_ref().map(rows).transpose()
        };
        Ok(Self {
            identity: tables.identity.clone(),
            has_bearings: tables.has_bearings,
            runs: optional(&tables.runs)?,
            totals: rows(&tables.totals)?,
            sites: optional(&tables.sites)?,
            agents: optional(&tables.agents)?,
            events: Arc::new(Mutex::new(optional(&tables.events)?)),
            actions: optional(&tables.actions)?,
            own: tables.own.iter().map(rows).collect::<Result<_>>()?,
        })
    }

    pub fn event_sink(&self, id: RunId) -> Option<EventSink> {
        lock(&self.events).as_ref()?;
        let (events, has_bearings) = (Arc::clone(&self.events), self.has_bearings);
        Some(Box::new(move |event: &Event| {
            if let Some(rows) = lock(&events).as_mut() {
                let who = individual(id, event.time, &event.agent).chain([event.name.into()]);
                rows.push(who.chain(state(&event.agent, has_bearings)).chain([event.from.into()]));
            }
        }))
    }

    pub fn totals(&mut self, id: RunId, time: f64, census: &Census) {
        let when = identity(id, &self.identity).chain([time.into()]);
        let totals = census.totals.iter().map(|&total| total.into());
        self.totals.push(when.chain(totals).chain(census.extras.iter().copied()));
    }

    pub fn sites(&mut self, id: RunId, time: f64, census: &Census) {
        let when = identity(id, &self.identity).chain([time.into()]);
        if let Some(rows) = &mut self.sites {
            for site in 0..census.sites[0].len() {
                let sizes = census.sites.iter().map(|sizes| sizes[site].into());
                rows.push(when.clone().chain([site.into()]).chain(sizes));
            }
        }
    }

    pub fn individuals(&mut self, id: RunId, time: f64, list: impl FnOnce() -> Vec<Agent>) {
        if let Some(rows) = &mut self.agents {
            let mut agents = list();
            agents.sort_unstable_by_key(|agent| agent.id);
            for agent in &agents {
                rows.push(individual(id, time, agent).chain(state(agent, self.has_bearings)));
            }
        }
    }

    /// Adds a row to one of the model's own tables.
    pub fn own(&mut self, id: RunId, table: usize, row: &[Cell<'static>]) {
        self.own[table].push(identity(id, &self.identity).chain(row.iter().copied()));
    }

    pub fn action(&mut self, id: RunId, taken: &Taken) {
        if let Some(rows) = &mut self.actions {
            let what = [taken.time.into(), taken.action.into(), taken.sites.into()];
            let numbers = taken.numbers.as_flattened().iter().map(|&number| number.into());
            rows.push(identity(id, &self.identity).chain(what).chain(numbers));
        }
    }

    /// `ends` are each population's last total, and then the measures. A twin's row has no `events` or `courses`.
    pub fn outcome(
        &mut self,
        id: RunId,
        labels: &[toml::Value],
        (events, courses): (u64, &[Course]),
        ends: impl Iterator<Item = Option<f64>>,
    ) {
        let Some(rows) = &mut self.runs else { return };
        let outcomes = courses.iter().flat_map(|course| {
            [course.peak.into(), course.peak_time.into(), course.extinction_time.into()]
        });
        let of_agents =
            [events.into()].into_iter().chain(outcomes).filter(|_| id.side == Side::Agents);
        let start = identity(id, &self.identity).chain(labels.iter().map(Cell::from));
        rows.push(start.chain(of_agents).chain(ends.map(Cell::from)));
    }

    /// Copies a run from `sources`, which are in the order of [`RunTables::all`].
    pub fn copy(&mut self, sources: &mut [Source], old: RunId, run: u64) -> Result<()> {
        let mut events = lock(&self.events);
        let all = [
            self.runs.as_mut(),
            Some(&mut self.totals),
            self.sites.as_mut(),
            self.agents.as_mut(),
            events.as_mut(),
            self.actions.as_mut(),
        ];
        let mut tables = all.into_iter().flatten().chain(&mut self.own).zip(sources);
        tables.try_for_each(|(rows, source)| source.copy(old, run, rows))
    }

    /// Fails if any table could not be written.
    pub fn check(&self) -> Result<()> {
        let events = lock(&self.events);
        let optional = [&self.runs, &self.sites, &self.agents, &*events, &self.actions];
        optional
            .into_iter()
            .flatten()
            .chain([&self.totals])
            .chain(&self.own)
            .try_for_each(Rows::check)
    }

    /// The sinks, in the order of [`RunTables::all`].
    pub fn finish(self) -> Result<Vec<S>> {
        let events = lock(&self.events).take();
        let all = [self.runs, Some(self.totals), self.sites, self.agents, events, self.actions];
        all.into_iter().flatten().chain(self.own).map(Rows::finish).collect()
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn identity<'a>(
    id: RunId,
    shown: &Range<usize>,
) -> impl Iterator<Item = Cell<'a>> + Clone + use<'a> {
    [id.run, id.point, id.replicate].map(Cell::from).into_iter().take(shown.end).skip(shown.start)
}

fn individual(id: RunId, time: f64, agent: &Agent) -> impl Iterator<Item = Cell<'static>> + use<> {
    [id.run.into(), time.into(), agent.id.0.into(), agent.kind.into()].into_iter()
}

fn state(agent: &Agent, has_bearings: bool) -> impl Iterator<Item = Cell<'static>> + use<> {
    let usual = [
        agent.site.into(),
        agent.position.into(),
        agent.heading.into(),
        agent.satiety.into(),
        agent.sex.into(),
    ];
    usual.into_iter().chain(has_bearings.then(|| agent.bearing.into()))
}
