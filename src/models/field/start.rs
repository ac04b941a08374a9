//! A field's world at time 0.

use super::{
    Field,
    colony::Colony,
    community::{
        colony::Company,
        gut::{FeedingStream, LastMeal},
        larvae::JuvenileStream,
        winged::WingStream,
    },
    flight::FlightStream,
    immigration::ImmigrationStream,
    laws::Plant,
    scene::{Bounds, Hazard, Visitors},
};
use crate::{
    biology::components::{Ladybug, Nest, Satiety, Site, Workers},
    engine::{
        calendar::Calendar,
        journal::{Agent, Id, Journal},
        leap::Leaps,
        random::{Draw, Streams},
        world::Shared,
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

pub fn world(field: &Arc<Field>, streams: &Streams, mut journal: Journal) -> Result<World> {
    let (mut world, mut stream, mut adults) = (World::new(), streams.named("start"), 0);
    let mut whole = |what: &str, amount: f64| -> Result<u32> {
        field.limits.check_count(what, stream.whole(amount * field.scale), 0.0)
    };
    let nests = &field.territories.nests;
    let workers: Vec<u32> =
        nests.iter().map(|nest| whole("ants", nest.initial)).collect::<Result<_>>()?;
    for (nest, &workers) in nests.iter().zip(&workers) {
        let id = if workers > 0 { journal.found(Nest::KIND, nest.site) } else { Id::VACANT };
        world.spawn((Nest, id, Workers(workers)));
    }
    for (site, (&aphids, &ladybugs)) in
        (0..).zip(field.planting.aphids.iter().zip(&field.planting.ladybugs))
    {
        let (aphids, ladybugs) = (whole("aphids", aphids)?, whole("ladybugs", ladybugs)?);
        adults += ladybugs as usize;
        field.limits.check_entities("ladybugs", adults, 0.0)?;
        // The hazards are worked out as the first period begins.
        let plant =
            (Colony { aphids, ..Colony::default() }, Hazard::default(), Visitors::default());
        if field.keys.has_community() {
            world.spawn((plant, Company::default()));
        } else {
            world.spawn(plant);
        }
        let tending = field.tending(site as usize, |nest| f64::from(workers[nest]) * field.unit);
        let state = Plant {
            keys: &field.keys,
            period: &field.periods[0],
            aphids: f64::from(aphids) * field.unit,
            tending,
        };
        let satiety = field.keys.ladybugs.gut.as_ref().map(|_| state.settled_satiety());
        for _ in 0..ladybugs {
            let ladybug = (Ladybug, journal.new_id(), Site(site));
            journal.start(Agent { satiety, ..Agent::at(ladybug.1, Ladybug::KIND, site) });
            match satiety {
                Some(satiety) => world.spawn((ladybug, Satiety(satiety), LastMeal(0.0))),
                None => world.spawn(ladybug),
            };
        }
    }
    world.insert_resource(Shared(Arc::clone(field)));
    world.insert_resource(Calendar::new(streams, field.limits));
    world.insert_resource(journal);
    world.insert_resource(Bounds::default());
    world.insert_resource(Leaps::new(field.leaping, field.shape.sites, streams));
    world.insert_resource(FlightStream(streams.named("flight")));
    world.insert_resource(ImmigrationStream(streams.named("immigration")));
    world.insert_resource(FeedingStream(streams.named("feeding")));
    world.insert_resource(JuvenileStream(streams.named("juveniles")));
    world.insert_resource(WingStream(streams.named("wings")));
    Ok(world)
}
