//! One run of individuals: the world, and the system that drains its calendar.

use super::{
    APHIDS, Field, LADYBUGS,
    colony::{Colony, breed_or_die},
    flight::{Flight, FlightStream},
    immigration::{Immigration, ImmigrationStream},
    scene::{Bounds, SceneParam, Visitors},
};
use crate::{
    biology::components::{Ladybug, Site},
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
use bevy_ecs::prelude::*;
use std::sync::Arc;

#[derive(Clone, Copy)]
enum Happening {
    TakeOff,
    AttractedArrival,
    ChanceArrival,
}

fn live(
    In(until): In<f64>,
    mut scene: SceneParam,
    mut flight: Flight,
    mut immigration: Immigration,
) -> Result<Pause> {
    let scene = &mut scene.open();
    loop {
        let new_page = scene.calendar.is_spent();
        if new_page {
            scene.ladybugs.vacancies.renew(scene.ladybugs.ids);
        }
        let bounds = [
            (Happening::TakeOff, Flight::bound(scene)),
            (Happening::AttractedArrival, Immigration::attraction_bound(scene)),
            (Happening::ChanceArrival, Immigration::chance_rate(scene)),
        ];
        if new_page {
            let colonies = scene.colonies.iter().map(|colony| colony.events);
            let others = bounds.iter().map(|(_, bound)| bound).sum();
            scene.calendar.turn_page(scene.lottery.renew(colonies, others))?;
        }
        scene.calendar.open_until(until);
        while let Some(bits) = scene.calendar.next() {
            let mark = match scene.lottery.draw(bits) {
                Winner::Site(plant, mark) => {
                    breed_or_die(scene, plant, mark)?;
                    continue;
                }
                Winner::Other(mark) => mark,
            };
            let pause = match kind_at(&bounds, mark) {
                Some((Happening::TakeOff, _)) => flight.take_off(scene)?,
                Some((Happening::AttractedArrival, _)) => immigration.attract(scene)?,
                Some((Happening::ChanceArrival, _)) => immigration.arrive_by_chance(scene)?,
                None => None,
            };
            if let Some(pause) = pause {
                return Ok(pause);
            }
        }
        if !scene.calendar.is_spent() {
            return Ok(Pause::Reached);
        }
    }
}

pub struct Agents(Stage);

impl Agents {
    pub fn new(field: &Arc<Field>, streams: &Streams, mut journal: Journal) -> Result<Self> {
        let mut world = World::new();
        let mut stream = streams.named("start");
        let (mut busiest, mut all) = (0, 0);
        let planting = &field.planting;
        for (site, (aphids, ladybugs)) in (0..).zip(planting.aphids.iter().zip(&planting.ladybugs))
        {
            let aphids = stream.whole(aphids * field.scale);
            let ladybugs =
                field.limits.check_count("ladybugs", stream.whole(ladybugs * field.scale), 0.0)?;
            (busiest, all) = (ladybugs.max(busiest), all + ladybugs as usize);
            field.limits.check_entities("ladybugs", all, 0.0)?;
            let colony = field.colony_rates.checked(aphids, 0.0)?.colony(aphids as u32, ladybugs);
            world.spawn((colony, Visitors(ladybugs)));
            for _ in 0..ladybugs {
                world.spawn((Ladybug, journal.found(Ladybug::KIND, site), Site(site)));
            }
        }
        world.insert_resource(Shared(Arc::clone(field)));
        world.insert_resource(Calendar::new(streams, field.limits));
        world.insert_resource(journal);
        world.insert_resource(Bounds { busiest, ..Bounds::default() });
        world.insert_resource(FlightStream(streams.named("flight")));
        world.insert_resource(ImmigrationStream(streams.named("immigration")));
        Ok(Self(Stage::new(world, live)))
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        self.0.advance(until)
    }

    fn census(&mut self, census: &mut Census) {
        let world = &mut self.0.world;
        let mut plants = world.query::<(&Colony, &Visitors)>();
        census.fill(APHIDS, plants.iter(world).map(|(colony, _)| colony.aphids));
        census.fill(LADYBUGS, plants.iter(world).map(|(_, visitors)| visitors.0));
    }

    fn individuals(&mut self) -> Vec<Agent> {
        let world = &mut self.0.world;
        let mut ladybugs = world.query_filtered::<(&Id, &Site), With<Ladybug>>();
        ladybugs
            .iter(world)
            .filter(|(id, _)| **id != Id::VACANT)
            .map(|(&id, site)| Agent::at(id, Ladybug::KIND, site.0))
            .collect()
    }

    fn events(&self) -> u64 {
        self.0.events()
    }
}
