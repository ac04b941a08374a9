//! One run of individuals: the world, and the system that drains its calendar.

use super::{
    APHIDS, LADYBUGS, Row,
    feeding::{Feeding, FeedingStream},
    migration::{Migration, MigrationStream, Newcomer},
    prey::{Prey, breed_or_hop},
    scene::{Bounds, SceneParam},
    turning::{Turning, TurningState},
};
use crate::{
    engine::{
        calendar::{Calendar, kind_at},
        journal::{Agent, Id, Journal},
        lottery::Winner,
        model::{Census, Process},
        random::{Draw, Streams},
        world::{Pause, Shared, Stage},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemState};
use std::sync::Arc;

#[derive(Clone, Copy)]
enum Happening {
    Turn,
    Kill,
    Departure,
    Arrival,
}

fn live(
    In(until): In<f64>,
    mut scene: SceneParam,
    mut turning: Turning,
    mut feeding: Feeding,
    mut migration: Migration,
) -> Result<Pause> {
    let scene = &mut scene.open();
    let row = scene.row;
    scene.bounds.crossings.follow(scene.ladybugs.legs);
    loop {
        let new_page = scene.calendar.is_spent();
        if new_page {
            scene.bounds.vacancies.renew(scene.ladybugs.ids);
        }
        let bounds = [
            (Happening::Turn, turning.bound(scene)),
            (Happening::Kill, Feeding::bound(scene)),
            (Happening::Departure, Migration::departure_bound(scene)),
            (Happening::Arrival, Migration::arrival_rate(row)),
        ];
        if new_page {
            let crossings = scene.for_all_ladybugs(row.keys.ladybugs.speed / row.cells.width());
            row.limits.check_rate(crossings, scene.calendar.page_time())?;
            let cells = scene.prey.iter().map(|prey| prey.hazard(row));
            let others = bounds.iter().map(|(_, bound)| bound).sum();
            scene.calendar.turn_page(scene.bounds.lottery.renew(cells, others))?;
        }
        scene.calendar.open_until(until);
        while let Some(bits) = scene.calendar.next() {
            let now = scene.calendar.now();
            scene.walk_until(now);
            let mut pause = None;
            match scene.bounds.lottery.draw(bits) {
                Winner::Site(cell, mark) => breed_or_hop(scene, cell, mark, now)?,
                Winner::Other(mark) => match kind_at(&bounds, mark) {
                    Some((Happening::Turn, _)) => turning.turn(scene, now),
                    Some((Happening::Kill, _)) => feeding.feed(scene, now)?,
                    Some((Happening::Departure, _)) => pause = migration.depart(scene, now),
                    Some((Happening::Arrival, _)) => pause = migration.arrive(scene, now)?,
                    None => {}
                },
            }
            if let Some(pause) = pause {
                return Ok(pause);
            }
        }
        if !scene.calendar.is_spent() {
            scene.walk_until(until);
            return Ok(Pause::Reached);
        }
    }
}

pub struct Agents {
    stage: Stage,
    view: SystemState<SceneParam<'static, 'static>>,
}

impl Agents {
    pub fn new(row: &Arc<Row>, streams: &Streams, mut journal: Journal) -> Result<Self> {
        let mut stream = streams.named("start");
        let mut prey = Vec::new();
        for mean in row.aphids.iter().map(|aphids| aphids * row.scale) {
            let whole = row.limits.check_count("aphids", stream.whole(mean), 0.0)?;
            prey.push(Prey::new(row, if row.keys.aphids.frozen { mean } else { whole.into() }));
        }
        let mut world = World::new();
        let ladybugs =
            stream.whole(crate::engine::clock::tidy(row.ladybugs.iter().sum::<f64>() * row.scale));
        row.limits.check_entities("ladybugs", ladybugs as usize, 0.0)?;
        for _ in 0..ladybugs {
            let release = row.keys.ladybugs.release.as_ref();
            let position = release.map_or_else(|| stream.uniform() * row.cells.length, |r| r.at);
            let new = Newcomer::new(journal.new_id(), position, (row, &prey), 0.0, &mut stream)
                .fed_to(row.keys.ladybugs.initial_satiety);
            journal.start(new.agent());
            world.spawn(new);
        }
        let intake = prey.iter().map(|prey| prey.intake).fold(0.0, f64::max);
        world.spawn_batch(prey);
        world.insert_resource(Shared(Arc::clone(row)));
        world.insert_resource(Calendar::new(streams, row.limits));
        world.insert_resource(journal);
        world.insert_resource(Bounds { intake, ..Bounds::default() });
        let highest = row.reversal.range().1;
        world.insert_resource(TurningState { stream: streams.named("turning"), highest });
        world.insert_resource(FeedingStream(streams.named("feeding")));
        world.insert_resource(MigrationStream(streams.named("migration")));
        Ok(Self { view: SystemState::new(&mut world), stage: Stage::new(world, live) })
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.stage.advance(until)
    }

    fn census(&mut self, census: &mut Census) {
        let Ok(mut scene) = self.view.get_mut(&mut self.stage.world) else { return };
        let scene = scene.open();
        census.fill(APHIDS, scene.prey.iter().map(|prey| prey.count));
        let ladybugs = scene.ladybugs.ids.iter().zip(&*scene.ladybugs.sites);
        census
            .tally(LADYBUGS, ladybugs.filter(|(id, _)| **id != Id::VACANT).map(|(_, site)| site.0));
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let now = self.stage.time;
        let Ok(mut scene) = self.view.get_mut(&mut self.stage.world) else { return Vec::new() };
        let scene = scene.open();
        let present =
            (0..scene.ladybugs.ids.len()).filter(|&seat| scene.ladybugs.ids[seat] != Id::VACANT);
        present.map(|ladybug| scene.agent(ladybug, now)).collect()
    }

    fn events(&self) -> u64 {
        self.stage.events()
    }
}
