//! What individuals did: the count of events and, when asked for, the record of each.

use bevy_ecs::prelude::*;

/// An individual's number within its run. Unlike an `Entity`, it is never reused.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub u64);

/// An individual and as much state as its model gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Agent {
    pub id: Id,
    pub kind: &'static str,
    pub site: Option<u32>,
    pub position: Option<f64>,
    pub heading: Option<i32>,
    pub bearing: Option<f64>,
    pub satiety: Option<f64>,
    pub sex: Option<&'static str>,
}

impl Agent {
    pub fn at(id: Id, kind: &'static str, site: u32) -> Self {
        Self { id, kind, site: Some(site), ..Self::default() }
    }
}

/// Something that happened to an individual, with its state afterwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub name: &'static str,
    pub agent: Agent,
    /// The site that it left, for a move.
    pub from: Option<u32>,
}

pub type EventSink = Box<dyn FnMut(&Event) + Send + Sync>;

#[derive(Resource, Default)]
pub struct Journal {
    /// Events so far, those inside colonies included and rejected candidates left out.
    pub events: u64,
    ids: u64,
    sink: Option<EventSink>,
}

impl Journal {
    pub fn new(sink: Option<EventSink>) -> Self {
        Self { sink, ..Self::default() }
    }

    pub fn new_id(&mut self) -> Id {
        self.ids += 1;
        Id(self.ids - 1)
    }

    /// Records an individual that is there at time 0, so that the books balance.
    pub fn start(&mut self, agent: Agent) {
        if let Some(sink) = &mut self.sink {
            sink(&Event { time: 0.0, name: "start", agent, from: None });
        }
    }

    /// Numbers and records an individual that is at `site` at time 0.
    pub fn found(&mut self, kind: &'static str, site: u32) -> Id {
        let id = self.new_id();
        self.start(Agent::at(id, kind, site));
        id
    }

    #[inline(always)]
    pub fn note_at(&mut self, time: f64, name: &'static str, agent: impl FnOnce() -> Agent) {
        self.note_with(|| Event { time, name, agent: agent(), from: None });
    }

    /// The event is only worked out if it is being recorded.
    #[inline(always)]
    pub fn note_with(&mut self, event: impl FnOnce() -> Event) {
        self.events += 1;
        if let Some(sink) = &mut self.sink {
            sink(&event());
        }
    }
}
