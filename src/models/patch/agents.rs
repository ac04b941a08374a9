//! One run of individuals: each gain in `events` is a birth hazard, and each loss a death hazard.

use super::{
    ANTS, APHIDS, LADYBUGS, Patch,
    band::{Band, Change},
    events::State,
    mortality::{Mortality, MortalityStream},
    reproduction::{Colony, breed_and_die},
    twin,
};
use crate::{
    biology::components::{Ladybug, Nest, Workers},
    engine::{
        calendar::{Calendar, kind_at},
        journal::{Agent, Id, Journal},
        leap::Leaps,
        model::{Census, Course, Process},
        random::{Draw, Streams},
        world::{Pause, Shared, Stage},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemState};
use std::sync::Arc;

/// Followed at every event, so that peaks and extinction times are exact; in leaps, at their ends.
#[derive(Resource)]
struct Courses([Course; 3]);

impl Patch {
    pub fn cumulative_density(&self, colony: &Colony, time: f64) -> f64 {
        self.keys.aphids.crowding * colony.lived_by(time) / self.scale
    }
}

fn live(
    In(until): In<f64>,
    patch: Res<Shared<Patch>>,
    (mut calendar, mut journal): (ResMut<Calendar>, ResMut<Journal>),
    (mut band, mut courses, mut leaps): (ResMut<Band>, ResMut<Courses>, ResMut<Leaps>),
    mut colony: Single<&mut Colony>,
    mut mortality: Mortality,
) -> Result<Pause> {
    let (calendar, journal, colony) = (&mut *calendar, &mut *journal, &mut **colony);
    let (band, courses) = (&mut *band, &mut courses.0);
    let mut counts = [colony.aphids, mortality.ants(), mortality.ladybugs()];
    loop {
        if calendar.is_spent() {
            let start = calendar.page_time();
            if start >= leaps.end {
                counts[APHIDS] = leaps.size_at(0, colony.aphids, start);
                courses[APHIDS].see(start, counts[APHIDS].into());
                journal.events += patch.leap(colony, counts, &mut leaps)?;
                counts[APHIDS] = colony.aphids;
            }
            let around = Band::around(&patch, counts, patch.cumulative_density(colony, start));
            *band = if leaps.is_leaping(0) { around.without_aphids() } else { around };
            calendar.turn_page(band.rate())?;
            calendar.hold_until((start + band.span).min(leaps.end));
        }
        calendar.open_until(until);
        let (played, unsettled) =
            breed_and_die(colony, &mut courses[APHIDS], (band, patch.limits.count), calendar);
        journal.events += played;
        counts[APHIDS] = colony.aphids;
        let Some(mark) = unsettled else {
            if calendar.is_spent() {
                continue;
            }
            return Ok(Pause::Reached);
        };
        let now = calendar.now();
        let Some((change, mark)) = kind_at(&band.bounds, mark) else { continue };
        if mark >= patch.hazard(change, counts, patch.cumulative_density(colony, now)) {
            continue;
        }
        let (population, count) = match change {
            Change::Birth(population) => (population, counts[population] + 1),
            Change::Death(population) => (population, counts[population] - 1),
        };
        let name = patch.shape.populations[population].name;
        counts[population] = patch.limits.check_count(name, count.into(), now)?;
        courses[population].see(now, count.into());
        if !band.counts[population].contains(&count) {
            calendar.cut();
        }
        match population {
            APHIDS => (colony.aphids, journal.events) = (count, journal.events + 1),
            ANTS => mortality.set_ants(count, calendar, journal),
            _ => mortality.kill_ladybug(calendar, journal),
        }
        if population == LADYBUGS || (population == ANTS && count == 0) {
            return Ok(Pause::Turnover);
        }
    }
}

pub struct Agents {
    patch: Arc<Patch>,
    colony: Entity,
    stage: Stage,
    view: SystemState<(
        Single<'static, 'static, &'static Colony>,
        Mortality<'static, 'static>,
        Res<'static, Leaps>,
    )>,
}

impl Agents {
    pub fn new(patch: &Arc<Patch>, streams: &Streams, mut journal: Journal) -> Result<Self> {
        let mut stream = streams.named("start");
        let mut counts = [0; 3];
        for (population, size) in patch.keys.start().sizes.into_iter().enumerate() {
            let name = patch.shape.populations[population].name;
            counts[population] =
                patch.limits.check_count(name, stream.whole(size * patch.scale), 0.0)?;
        }
        patch.limits.check_entities("ladybugs", counts[LADYBUGS] as usize, 0.0)?;
        let mut world = World::new();
        let colony = world.spawn(Colony::new(counts[APHIDS])).id();
        if counts[ANTS] > 0 {
            world.spawn((Nest, journal.found(Nest::KIND, 0), Workers(counts[ANTS])));
        }
        for _ in 0..counts[LADYBUGS] {
            world.spawn((Ladybug, journal.found(Ladybug::KIND, 0)));
        }
        world.insert_resource(Shared(Arc::clone(patch)));
        world.insert_resource(Calendar::new(streams, patch.limits));
        world.insert_resource(journal);
        world.insert_resource(Band::around(patch, counts, 0.0));
        world.insert_resource(Courses(counts.map(|count| Course::starting_at(count.into()))));
        world.insert_resource(Leaps::new(patch.leaping, 1, streams));
        world.insert_resource(MortalityStream(streams.named("mortality")));
        Ok(Self {
            patch: Arc::clone(patch),
            colony,
            view: SystemState::new(&mut world),
            stage: Stage::new(world, live),
        })
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.stage.advance(until)
    }

    fn census(&mut self, census: &mut Census) {
        let Ok((colony, mortality, leaps)) = self.view.get_mut(&mut self.stage.world) else {
            return;
        };
        let sizes = [
            leaps.size_at(0, colony.aphids, self.stage.time),
            mortality.ants(),
            mortality.ladybugs(),
        ]
        .map(f64::from);
        let cumulative_density = self.patch.cumulative_density(&colony, self.stage.time);
        twin::report(&State { sizes, cumulative_density }, census);
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let world = &mut self.stage.world;
        let kind =
            |is_nest: bool| -> &'static str { if is_nest { Nest::KIND } else { Ladybug::KIND } };
        let mut all = world.query::<(&Id, Has<Nest>)>();
        all.iter(world).map(|(&id, is_nest)| Agent::at(id, kind(is_nest), 0)).collect()
    }

    fn events(&self) -> u64 {
        self.stage.events()
    }

    fn courses(&self) -> Option<Vec<Course>> {
        let (world, now) = (&self.stage.world, self.stage.time);
        let (mut courses, leaps) = (world.resource::<Courses>().0, world.resource::<Leaps>());
        if leaps.is_leaping(0) {
            let held = world.get::<Colony>(self.colony)?.aphids;
            courses[APHIDS].see(now, leaps.size_at(0, held, now).into());
        }
        Some(courses.into())
    }
}
