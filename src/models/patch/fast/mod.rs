//! The patch's fast engine. It counts the sure births and deaths of aphids and ants, and plays the
//! doubtful ones and every death of a ladybug.

mod peak;
pub mod step;

use super::{
    ANTS, APHIDS, LADYBUGS, Patch, deeds,
    events::{Change, State},
    twin,
    world::{self, Colony, Residents},
};
use crate::{
    biology::components::{Ladybug, Nest, Workers},
    engine::{
        deed::Deed,
        journal::{Agent, Id, Journal},
        model::{Census, Course, Process},
        random::{Dice, Stream, Streams},
        stop,
        world::{Pause, SPAWNED_WITH, Shared, Stage, part, part_mut},
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use peak::Peak;
use std::sync::Arc;
use step::Step;

/// Of aphids, ants and ladybugs.
#[derive(Resource, Clone)]
struct Peaks([Peak; 3]);

/// The colony and the nest as they are at `now`, given what they were when the step began.
#[inline(always)]
fn catch_up(
    step: &Step,
    now: f64,
    colony: &mut Colony,
    workers: &mut Workers,
    peaks: &mut Peaks,
) -> u64 {
    let (aphids, lived) = step.stretches[APHIDS].counted_and_lived(now);
    let ants = step.stretches[ANTS].counted(now);
    peaks.0[APHIDS].consider(&step.stretches[APHIDS], colony.aphids, aphids.births, now);
    peaks.0[ANTS].consider(&step.stretches[ANTS], workers.0, ants.births, now);
    colony.resize(aphids.added_to(colony.aphids), now);
    colony.lived += lived;
    workers.0 = ants.added_to(workers.0);
    peaks.0[APHIDS].see(now, colony.aphids);
    peaks.0[ANTS].see(now, workers.0);
    aphids.events() + ants.events()
}

/// Fails if a sure birth has taken a population past its limit by `now`.
#[inline(always)]
fn check_limits(patch: &Patch, step: &Step, starts: [u32; 2], now: f64) -> Result<()> {
    for ((stretch, start), population) in
        step.stretches.iter().zip(starts).zip(&patch.shape.populations)
    {
        if start + stretch.births.all() > patch.limits.count {
            for (time, count) in stretch.path(start, now) {
                patch.limits.check_count(population.name, count.into(), time)?;
            }
        }
    }
    Ok(())
}

fn live(
    In(until): In<f64>,
    (patch, mut dice, mut journal): (Res<Shared<Patch>>, ResMut<Dice>, ResMut<Journal>),
    (mut step, mut peaks, mut residents): (ResMut<Step>, ResMut<Peaks>, ResMut<Residents>),
    (mut colony, mut workers): (Single<&mut Colony>, Single<&mut Workers>),
    ids: Query<&Id>,
    mut commands: Commands,
) -> Result<Pause> {
    let (patch, stream, journal) = (&**patch, &mut dice.0, &mut *journal);
    let (step, peaks, colony, workers) = (&mut *step, &mut *peaks, &mut **colony, &mut **workers);
    loop {
        stop::if_asked();
        let now = step.end;
        check_limits(patch, step, [colony.aphids, workers.0], now.min(until))?;
        if now > until {
            return Ok(Pause::Reached);
        }
        journal.events += catch_up(step, now, colony, workers, peaks);
        let mut counts = [colony.aphids, workers.0, residents.ladybugs.len() as u32];
        if step.has_candidate
            && let Some(change) = step.resolve(patch.hazards(counts, colony.lived), stream)
        {
            let (population, count) = change.applied_to(counts);
            counts[population] =
                patch.limits.check_count(patch.shape.populations[population].name, count, now)?;
            (colony.aphids, workers.0) = (counts[APHIDS], counts[ANTS]);
            peaks.0[population].see(now, counts[population]);
            let agent = |entity: Entity, kind: &'static str| -> Agent {
                Agent::at(*ids.get(entity).expect(SPAWNED_WITH), kind, 0)
            };
            match change {
                Change::Death(LADYBUGS) => {
                    let victim = residents.take_a_ladybug(stream);
                    journal.note_at(now, "death", || agent(victim, Ladybug::KIND));
                    commands.entity(victim).despawn();
                }
                Change::Death(ANTS) if count == 0 => {
                    journal.note_at(now, "death", || agent(residents.nest, Nest::KIND))
                }
                _ => journal.events += 1,
            }
        }
        *step = Step::begin(patch, counts, colony.lived, now, stream)?;
    }
}

pub struct Agents {
    patch: Arc<Patch>,
    stage: Stage,
}

/// A run as it is within a step.
struct Glimpse {
    counts: [u32; 3],
    lived: f64,
    events: u64,
}

impl Agents {
    pub fn new(patch: &Arc<Patch>, streams: &Streams, journal: Journal) -> Result<Self> {
        let (mut world, counts) = patch.world(streams, journal)?;
        world.insert_resource(Shared(Arc::clone(patch)));
        world.insert_resource(Dice(streams.named("events")));
        world.insert_resource(Step::default());
        world.insert_resource(Peaks(counts.map(Peak::starting_at)));
        Ok(Self { patch: Arc::clone(patch), stage: Stage::new(world, live) })
    }

    /// It catches up on copies, so the run goes on as if no one had looked.
    fn glimpse(&self, peaks: &mut Peaks) -> Glimpse {
        let world = &self.stage.world;
        let residents = world.resource::<Residents>();
        let (mut colony, mut workers) =
            (*part::<Colony>(world, residents.colony), *part::<Workers>(world, residents.nest));
        let counted = catch_up(world.resource(), self.stage.time, &mut colony, &mut workers, peaks);
        Glimpse {
            counts: [colony.aphids, workers.0, residents.ladybugs.len() as u32],
            lived: colony.lived,
            events: self.stage.events() + counted,
        }
    }
}

impl Default for Peaks {
    /// For a glimpse that wants no peaks: nothing can top these.
    fn default() -> Self {
        Self([u32::MAX; 3].map(Peak::starting_at))
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.stage.advance(until)
    }

    /// The step under way ends here, and its candidate is dropped: a wait has no memory.
    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        let (now, mut peaks) = (deed.time(), self.stage.world.resource::<Peaks>().clone());
        let Glimpse { counts, lived, events } = self.glimpse(&mut peaks);
        let world = &mut self.stage.world;
        let &Residents { colony, nest, .. } = world.resource();
        *part_mut(world, colony) = Colony { aphids: counts[APHIDS], lived, since: now };
        part_mut::<Workers>(world, nest).0 = counts[ANTS];
        world.resource_mut::<Journal>().events = events;
        world.insert_resource(Step { end: now, ..Step::default() });
        deeds::treat(&mut self.patch, world, deed, stream)?;
        peaks.0.iter_mut().zip(deeds::counts(world)).for_each(|(peak, count)| peak.see(now, count));
        world.insert_resource(peaks);
        world.insert_resource(Shared(Arc::clone(&self.patch)));
        Ok(())
    }

    fn census(&mut self, census: &mut Census) {
        let Glimpse { counts, lived, .. } = self.glimpse(&mut Peaks::default());
        twin::report(
            &State { sizes: counts.map(f64::from), ..self.patch.state(counts, lived) },
            census,
        );
    }

    fn individuals(&mut self) -> Vec<Agent> {
        world::individuals(&mut self.stage.world)
    }

    fn events(&self) -> u64 {
        self.glimpse(&mut Peaks::default()).events
    }

    fn courses(&self) -> Option<Vec<Course>> {
        let mut peaks = self.stage.world.resource::<Peaks>().clone();
        self.glimpse(&mut peaks);
        Some(peaks.0.iter_mut().map(Peak::settle).collect())
    }
}
