//! The patch's individuals, as the plain engine plays them from the list of events.

use super::{
    APHIDS, Patch, deeds,
    events::{Change, KINDS, Kind, State},
    twin,
    world::{self, Colony, Residents},
};
use crate::{
    engine::{
        deed::Deed,
        direct::Individuals,
        journal::{Agent, Journal},
        model::{Census, Course},
        random::{Draw, Stream, Streams},
        world::part,
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

/// h rises between events, so its hazard is bounded for at most this many days at a time.
const LONGEST_HOLD: f64 = 0.1;

pub struct Plain {
    pub patch: Arc<Patch>,
    world: World,
    /// An index over the entities.
    pub counts: [u32; 3],
    horizon: f64,
    courses: [Course; 3],
}

impl Plain {
    pub fn new(patch: &Arc<Patch>, streams: &Streams, journal: Journal) -> Result<Self> {
        let (world, counts) = patch.world(streams, journal)?;
        let courses = counts.map(|count| Course::starting_at(count.into()));
        Ok(Self { patch: Arc::clone(patch), world, counts, horizon: 0.0, courses })
    }

    /// The counts, and the state that there will be at `time` if nothing happens before.
    fn at(&self, time: f64) -> ([u32; 3], State) {
        let colony = part::<Colony>(&self.world, self.world.resource::<Residents>().colony);
        (self.counts, self.patch.state(self.counts, colony.lived_by(time)))
    }

    /// Events per day.
    fn hazard(&self, kind: &Kind, (counts, state): &([u32; 3], State)) -> f64 {
        let heads = match kind.change {
            Change::Birth(population) | Change::Death(population) => counts[population].into(),
            Change::Arrival(_) => self.patch.scale,
        };
        heads * (kind.hazard)(&self.patch.keys, state)
    }

    pub fn make(&mut self, change: Change, now: f64, stream: &mut Stream) -> Result<()> {
        let (population, count) = change.applied_to(self.counts);
        self.patch.change_by(&mut self.world, (population, change.step().1 as i64), now, stream)?;
        self.counts[population] = count as u32;
        self.courses[population].see(now, count as f64);
        Ok(())
    }
}

impl Individuals for Plain {
    fn places(&self) -> usize {
        1
    }

    fn hold_from(&mut self, time: f64) -> f64 {
        // The faster h rises, the shorter the hold, so that its bound stays close.
        let rise = self.patch.keys.aphids.crowding * self.at(time).1.sizes[APHIDS];
        self.horizon = (time + LONGEST_HOLD / rise.sqrt().max(1.0)).max(time.next_up());
        self.horizon
    }

    fn hazards(&self, _: usize, hazards: &mut Vec<f64>) {
        let latest = self.at(self.horizon);
        hazards.extend(KINDS.iter().map(|kind| self.hazard(kind, &latest)));
    }

    fn happen(
        &mut self,
        _: usize,
        kind: usize,
        now: f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        let [hazard, highest] =
            [now, self.horizon].map(|time| self.hazard(&KINDS[kind], &self.at(time)));
        if stream.chance(hazard / highest) {
            self.make(KINDS[kind].change, now, stream)?;
        }
        Ok(Vec::new())
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        deeds::treat(&mut self.patch, &mut self.world, deed, stream)?;
        self.counts = deeds::counts(&self.world);
        for (course, count) in self.courses.iter_mut().zip(self.counts) {
            course.see(deed.time(), count.into());
        }
        Ok(())
    }

    fn census(&mut self, now: f64, census: &mut Census) {
        let (counts, state) = self.at(now);
        twin::report(&State { sizes: counts.map(f64::from), ..state }, census);
    }

    fn individuals(&mut self, _: f64) -> Vec<Agent> {
        world::individuals(&mut self.world)
    }

    fn events(&self) -> u64 {
        self.world.resource::<Journal>().events
    }

    fn courses(&self) -> Option<Vec<Course>> {
        Some(self.courses.into())
    }
}
