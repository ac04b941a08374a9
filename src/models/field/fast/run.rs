//! One run of the fast engine, from period to period of the weather, and through any actions.

use super::{
    super::{
        APHIDS, Field,
        kind::Group,
        plain::Plain,
        world::{Colony, Places, Residents},
    },
    Season, live, nests,
    outlook::Outlook,
    plan::{Now, PlantQuery, Pulls},
    walking,
};
use crate::{
    biology::components::Workers,
    engine::{
        agenda::Agenda,
        deed::Deed,
        direct::Individuals,
        journal::{Agent, Journal},
        model::{Census, Process},
        random::{Dice, Stream, Streams},
        stretch::Counted,
        world::{Shared, Stage, part, part_mut, table},
    },
    error::{Error, Result},
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

/// Sets every bound afresh, at a time in days.
fn begin_period(
    In(time): In<f64>,
    (field, season): (Res<Shared<Field>>, Res<Season>),
    (mut plants, nests): (PlantQuery, Query<&Workers>),
    (mut journal, mut dice): (ResMut<Journal>, ResMut<Dice>),
) -> Result<()> {
    let (mut plants, nests) = (plants.open(), table(nests).unwrap_or_default());
    let now = Now { field: &field, period: &season.0, age: season.0.age_at(time) };
    for site in 0..field.shape.sites {
        let outlook = &mut plants.outlooks[site];
        outlook.adult_walking = walking::busiest(&field, Group::Ladybugs, site);
        outlook.larval_walking =
            walking::busiest(&field, Group::Young(field.egg_steps() as u8), site);
        nests::tend(now, site, outlook, nests);
        plants.renew(site, now, &mut journal, &mut dice.0)?;
        plants.replan(site, now, &mut journal, &mut dice.0)?;
    }
    for (nest, workers) in nests.iter().enumerate() {
        nests::wait(now, nest, workers.0, plants.agenda, &mut dice.0)?;
    }
    Ok(())
}

pub struct Agents {
    field: Arc<Field>,
    /// Its time is the field's age.
    stage: Stage,
}

impl Agents {
    pub fn new(field: &Arc<Field>, streams: &Streams, journal: Journal) -> Result<Self> {
        let (mut world, sites) =
            (field.world(streams, journal, Outlook::new(field))?, field.shape.sites);
        world.insert_resource(Shared(Arc::clone(field)));
        world.insert_resource(Dice(streams.named("events")));
        world.insert_resource(Agenda::new(sites + field.territories.nests.len()));
        world.insert_resource(Pulls { by_plant: vec![0.0; sites], strongest: 0.0 });
        let mut agents = Self { field: Arc::clone(field), stage: Stage::new(world, live) };
        agents.begin_period(0.0).map(|()| agents)
    }

    fn begin_period(&mut self, time: f64) -> Result<()> {
        let world = &mut self.stage.world;
        world.insert_resource(Season(self.field.period(time)));
        world
            .run_system_cached_with::<_, Result<()>, _, _>(begin_period, time)
            .map_err(|cause| Error::failure(cause.to_string()))?
    }

    /// The sure events that each plant's colony does not hold yet.
    fn counted(&self) -> impl Iterator<Item = Counted> {
        let (world, age) = (&self.stage.world, self.stage.time);
        world
            .resource::<Places>()
            .plants
            .iter()
            .map(move |&plant| part::<Outlook>(world, plant).stretch.counted(age))
    }
}

impl Process for Agents {
    fn advance(&mut self, until: f64) -> Result<()> {
        loop {
            let period = self.stage.world.resource::<Season>().0;
            self.stage.advance(period.age_at(until.min(period.end)))?;
            if until < period.end {
                return Ok(());
            }
            self.begin_period(period.end)?;
        }
    }

    /// Once each colony holds its sure events, the entities are as the plain engine has them.
    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        let plants = self.stage.world.resource::<Places>().plants.clone();
        for (&plant, counted) in plants.iter().zip(self.counted().collect::<Vec<Counted>>()) {
            let colony = part_mut::<Colony>(&mut self.stage.world, plant);
            colony.0 = counted.added_to(colony.0);
            self.stage.world.resource_mut::<Journal>().events += counted.events();
        }
        let mut plain =
            Plain::around(&self.field, std::mem::take(&mut self.stage.world), deed.time());
        let outcome = plain.act(deed, stream);
        (self.field, self.stage.world) = plain.into_parts();
        self.stage.world.insert_resource(Shared(Arc::clone(&self.field)));
        for plant in plants {
            let mut outlook = Outlook::new(&self.field);
            outlook.count_young(&self.field, part::<Residents>(&self.stage.world, plant));
            *part_mut(&mut self.stage.world, plant) = outlook;
        }
        outcome.and_then(|()| self.begin_period(deed.time()))
    }

    fn census(&mut self, census: &mut Census) {
        self.field.take_census(&self.stage.world, census);
        for (aphids, counted) in census.sites[APHIDS].iter_mut().zip(self.counted()) {
            *aphids = counted.added_to(*aphids as u32).into();
        }
    }

    fn individuals(&mut self) -> Vec<Agent> {
        self.field.individuals(&self.stage.world, self.stage.time)
    }

    fn events(&self) -> u64 {
        self.stage.events() + self.counted().map(Counted::events).sum::<u64>()
    }
}
