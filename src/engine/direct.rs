//! The plain engine: the direct method of Gillespie (1977), over a model's list of events.
//!
//! The wait for the next event is exponential, at the sum of all hazards. A place is then picked
//! by its share of that sum, and a kind of event by its share of the place's.
//!
//! Some hazards drift between events, as when a gut empties. The model gives the highest that such
//! a hazard can reach, and then lets the event happen with chance true hazard / highest. That is
//! exact (Lewis & Shedler 1979).

use super::{
    deed::Deed,
    journal::Agent,
    limits::Limits,
    model::{Census, Course, Process},
    random::{Draw, Stream, Streams, pick},
    stop,
    sum_tree::SumTree,
};
use crate::error::Result;

/// One run's individuals, and the kinds of event that can happen to them.
pub trait Individuals {
    /// How many places events can happen at.
    fn places(&self) -> usize;

    /// Takes up the conditions that hold from `time`, and says until when.
    fn hold_from(&mut self, time: f64) -> f64;

    /// Adds the hazard of each kind at a place: the highest that it can reach while those
    /// conditions hold, unless an event touches the place.
    fn hazards(&self, place: usize, hazards: &mut Vec<f64>);

    /// Refuses a place whose hazards have no meaning.
    fn check(&self, _place: usize, _now: f64) -> Result<()> {
        Ok(())
    }

    /// Plays an event, and gives the other places whose hazards that may have changed.
    fn happen(
        &mut self,
        place: usize,
        kind: usize,
        now: f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>>;

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()>;

    fn census(&mut self, now: f64, census: &mut Census);

    fn individuals(&mut self, now: f64) -> Vec<Agent>;

    fn events(&self) -> u64;

    fn courses(&self) -> Option<Vec<Course>> {
        None
    }
}

pub struct Direct<I> {
    individuals: I,
    stream: Stream,
    limits: Limits,
    /// Each place's sum of hazards.
    tree: SumTree,
    /// Room for one place's hazards.
    hazards: Vec<f64>,
    /// When the next event falls. It is kept across samples, so that looking changes nothing.
    next_event: f64,
    /// When the conditions next change.
    horizon: f64,
    /// How far the run has come.
    time: f64,
}

impl<I: Individuals> Direct<I> {
    pub fn new(individuals: I, streams: &Streams, limits: Limits) -> Self {
        Self {
            tree: SumTree::new(individuals.places()),
            individuals,
            stream: streams.named("direct"),
            limits,
            hazards: Vec::new(),
            next_event: f64::INFINITY,
            horizon: 0.0,
            time: 0.0,
        }
    }

    fn play_until(&mut self, until: f64) -> Result<()> {
        while self.next_event.min(self.horizon) <= until {
            stop::if_asked();
            let now = self.next_event.min(self.horizon);
            if now == self.horizon {
                // An exponential wait has no memory, so it can be drawn afresh.
                self.horizon = self.individuals.hold_from(now);
                (0..self.individuals.places()).try_for_each(|place| self.update(place, now))?;
            } else {
                self.play_one(now)?;
            }
            self.limits.check_rate(self.tree.total(), now)?;
            self.next_event = now + self.stream.exponential() / self.tree.total().abs();
        }
        Ok(())
    }

    fn play_one(&mut self, now: f64) -> Result<()> {
        let place = self.tree.pick(self.stream.uniform() * self.tree.total());
        let mark = self.stream.uniform() * self.sum_hazards(place);
        if let Some(kind) = pick(self.hazards.iter().copied().enumerate(), mark) {
            for other in self.individuals.happen(place, kind, now, &mut self.stream)? {
                self.update(other, now)?;
            }
        }
        self.update(place, now)
    }

    fn update(&mut self, place: usize, now: f64) -> Result<()> {
        let sum = self.sum_hazards(place);
        self.tree.set(place, sum);
        self.individuals.check(place, now)
    }

    fn sum_hazards(&mut self, place: usize) -> f64 {
        self.hazards.clear();
        self.individuals.hazards(place, &mut self.hazards);
        self.hazards.iter().sum()
    }
}

impl<I: Individuals> Process for Direct<I> {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.time = until;
        self.play_until(until)
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        self.individuals.act(deed, stream)?;
        // Every hazard is then worked out afresh.
        self.horizon = self.time;
        self.play_until(self.time)
    }

    fn census(&mut self, census: &mut Census) {
        self.individuals.census(self.time, census);
    }

    fn individuals(&mut self) -> Vec<Agent> {
        self.individuals.individuals(self.time)
    }

    fn events(&self) -> u64 {
        self.individuals.events()
    }

    fn courses(&self) -> Option<Vec<Course>> {
        self.individuals.courses()
    }
}
