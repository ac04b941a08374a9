//! The field's entities, which both engines share: plants, nests, and the animals on the plants.

use super::{APHIDS, Field, LADYBUGS, community::season::Period, kind::Group, laws::Plant};
use crate::{
    biology::components::{EGG, LARVA, Ladybug, Nest, Satiety, Site, WingedAphid, Workers},
    engine::{
        journal::{Agent, Id, Journal},
        model::Census,
        random::{Draw, Streams},
        world::part,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

/// A plant's wingless aphids. The fast engine adds the births and deaths that it only counts now
/// and then, so in its runs this lags.
#[derive(Component, Clone, Copy)]
pub struct Colony(pub u32);

/// The animals on a plant: an index over their [`Site`]s.
#[derive(Component, Default)]
pub struct Residents {
    pub ladybugs: Vec<Entity>,
    pub winged: Vec<Entity>,
    /// Eggs and then larvae, by the steps of development that they have completed.
    pub young: Vec<Vec<Entity>>,
}

impl Residents {
    /// Empty for a group that is only a count.
    pub fn of(&self, group: Group) -> &[Entity] {
        match group {
            Group::Ladybugs => &self.ladybugs,
            Group::Winged => &self.winged,
            Group::Young(step) => &self.young[usize::from(step)],
            Group::Aphids | Group::Workers => &[],
        }
    }

    pub fn of_mut(&mut self, group: Group) -> Option<&mut Vec<Entity>> {
        match group {
            Group::Ladybugs => Some(&mut self.ladybugs),
            Group::Winged => Some(&mut self.winged),
            Group::Young(step) => Some(&mut self.young[usize::from(step)]),
            Group::Aphids | Group::Workers => None,
        }
    }
}

/// The field's physiological age when a ladybug's [`Satiety`] was last written.
#[derive(Component, Clone, Copy)]
pub struct LastMeal(pub f64);

/// The entity of each plant and of each nest, by number. A dead nest keeps its entity.
#[derive(Resource)]
pub struct Places {
    pub plants: Vec<Entity>,
    pub nests: Vec<Entity>,
}

/// How many adults, winged aphids, and eggs and larvae there are, to hold each to its limit.
#[derive(Resource, Default)]
pub struct Headcount([usize; 3]);

impl Headcount {
    fn of(&mut self, group: Group) -> (&'static str, &mut usize) {
        match group {
            Group::Winged => ("winged aphids", &mut self.0[1]),
            Group::Young(_) => ("eggs and larvae", &mut self.0[2]),
            _ => ("ladybugs", &mut self.0[0]),
        }
    }

    pub fn add(&mut self, group: Group, field: &Field, time: f64) -> Result<()> {
        let (name, count) = self.of(group);
        *count += 1;
        field.limits.check_entities(name, *count, time)
    }

    pub fn ladybugs(&self) -> usize {
        self.0[0]
    }

    pub fn remove(&mut self, group: Group) {
        *self.of(group).1 -= 1;
    }
}

impl Field {
    /// The `kind` of a group's members in the tables.
    pub fn kind_of(&self, group: Group) -> &'static str {
        match group {
            Group::Aphids | Group::Winged => WingedAphid::KIND,
            Group::Ladybugs => Ladybug::KIND,
            Group::Young(step) if usize::from(step) < self.egg_steps() => EGG,
            Group::Young(_) => LARVA,
            Group::Workers => Nest::KIND,
        }
    }

    pub fn egg_steps(&self) -> usize {
        self.keys.larvae.as_ref().map_or(0, |larvae| larvae.egg_stage.steps.into())
    }

    pub fn young_steps(&self) -> u8 {
        self.keys.larvae.as_ref().map_or(0, |larvae| larvae.steps())
    }

    pub fn larvae(&self, residents: &Residents) -> usize {
        residents.young[self.egg_steps()..].iter().map(Vec::len).sum()
    }

    /// A plant with this many whole aphids.
    #[inline]
    pub fn plant<'a>(&'a self, period: &'a Period, aphids: u32, tending: f64) -> Plant<'a> {
        Plant { keys: &self.keys, period, aphids: f64::from(aphids) * self.unit, tending }
    }

    /// What is left of a ladybug's satiety when the field has reached an `age`.
    #[inline]
    pub fn digested(&self, (satiety, last_meal): (&Satiety, &LastMeal), age: f64) -> f64 {
        let gut = self.keys.ladybugs.gut.as_ref();
        gut.map_or(0.0, |keys| keys.gut.digested(satiety.0, age - last_meal.0))
    }

    /// At time 0, with none of a continuous group. Each plant also gets a copy of what its engine needs of its `own`.
    pub fn world(
        &self,
        streams: &Streams,
        mut journal: Journal,
        own: impl Bundle + Clone,
    ) -> Result<World> {
        let (mut world, mut stream) = (World::new(), streams.named("start"));
        let mut whole = |group: Group, amount: f64| -> Result<u32> {
            let amount = if self.is_whole(group) { amount } else { 0.0 };
            let what = self.keys.population_of(group);
            self.limits.check_count(what, stream.whole(amount * self.scale), 0.0)
        };
        let seen = |group: Group, count: u32, amount: f64| -> f64 {
            if self.is_whole(group) { f64::from(count) * self.unit } else { amount }
        };
        let (mut places, mut headcount) =
            (Places { plants: Vec::new(), nests: Vec::new() }, Headcount::default());
        for nest in &self.territories.nests {
            let workers = whole(Group::Workers, nest.initial)?;
            let id = if workers > 0 { journal.found(Nest::KIND, nest.site) } else { Id::default() };
            places.nests.push(world.spawn((Nest, id, Workers(workers))).id());
        }
        for site in 0..self.shape.sites {
            let aphids = whole(Group::Aphids, self.planting.aphids[site])?;
            let workers = |nest: usize| -> f64 {
                let count = part::<Workers>(&world, places.nests[nest]).0;
                seen(Group::Workers, count, self.territories.nests[nest].initial)
            };
            let plant = Plant {
                aphids: seen(Group::Aphids, aphids, self.planting.aphids[site]),
                ..self.plant(&self.periods[0], 0, self.tending(site, workers))
            };
            let satiety = self.keys.ladybugs.gut.as_ref().map(|_| plant.settled_satiety());
            let mut residents = Residents {
                young: vec![Vec::new(); self.young_steps().into()],
                ..Residents::default()
            };
            for _ in 0..whole(Group::Ladybugs, self.planting.ladybugs[site])? {
                headcount.add(Group::Ladybugs, self, 0.0)?;
                let ladybug = (Ladybug, journal.new_id(), Site(site as u32));
                journal
                    .start(Agent { satiety, ..Agent::at(ladybug.1, Ladybug::KIND, site as u32) });
                residents.ladybugs.push(match satiety {
                    Some(satiety) => world.spawn((ladybug, Satiety(satiety), LastMeal(0.0))).id(),
                    None => world.spawn(ladybug).id(),
                });
            }
            places.plants.push(world.spawn((Colony(aphids), residents, own.clone())).id());
        }
        world.insert_resource(places);
        world.insert_resource(headcount);
        world.insert_resource(journal);
        Ok(world)
    }

    pub fn take_census(&self, world: &World, census: &mut Census) {
        let Places { plants, nests } = world.resource();
        let [winged, eggs, larvae] =
            ["winged_aphids", "eggs", "larvae"].map(|name| self.shape.position(name));
        for (site, &plant) in plants.iter().enumerate() {
            let residents = part::<Residents>(world, plant);
            let (young, older) =
                (residents.young.iter().map(Vec::len).sum::<usize>(), self.larvae(residents));
            for (population, count) in [
                (Some(APHIDS), part::<Colony>(world, plant).0 as usize),
                (Some(LADYBUGS), residents.ladybugs.len()),
                (winged, residents.winged.len()),
                (eggs, young - older),
                (larvae, older),
            ] {
                if let Some(population) = population {
                    census.sites[population][site] = count as f64;
                }
            }
        }
        self.count_ants(nests.iter().map(|&nest| part::<Workers>(world, nest).0.into()), census);
    }

    /// One member of a group, when the field has reached an `age`.
    pub fn agent(&self, world: &World, (entity, group): (Entity, Group), age: f64) -> Agent {
        let gut = world.get::<Satiety>(entity).zip(world.get::<LastMeal>(entity));
        let (id, site) = (*part::<Id>(world, entity), part::<Site>(world, entity).0);
        Agent {
            satiety: gut.map(|gut| self.digested(gut, age)),
            ..Agent::at(id, self.kind_of(group), site)
        }
    }

    pub fn individuals(&self, world: &World, age: f64) -> Vec<Agent> {
        let (Places { plants, nests }, mut agents) = (world.resource(), Vec::new());
        for &plant in plants {
            let young = (0..self.young_steps()).map(Group::Young);
            for group in [Group::Ladybugs, Group::Winged].into_iter().chain(young) {
                let members = part::<Residents>(world, plant).of(group).iter();
                agents.extend(members.map(|&entity| self.agent(world, (entity, group), age)));
            }
        }
        for (&nest, territory) in nests.iter().zip(&self.territories.nests) {
            if part::<Workers>(world, nest).0 > 0 {
                agents.push(Agent::at(*part::<Id>(world, nest), Nest::KIND, territory.site));
            }
        }
        agents
    }
}
