//! The field's entities, which its engines share: plants, nests, and the animals on the plants.

use super::{APHIDS, Field, LADYBUGS, community::season::Period, kind::Group, laws::Plant};
use crate::{
    biology::components::{EGG, LARVA, Ladybug, Nest, OnPath, Satiety, Site, WingedAphid, Workers},
    engine::{
        journal::{Agent, Id, Journal},
        model::Census,
        random::{Draw, Stream, Streams},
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
    /// The number of each of the user's own populations.
    pub own: Vec<u32>,
}

impl Residents {
    /// Empty for a group that is only a count.
    pub fn of(&self, group: Group) -> &[Entity] {
        match group {
            Group::Ladybugs => &self.ladybugs,
            Group::Winged => &self.winged,
            Group::Young(step) => &self.young[usize::from(step)],
            Group::Aphids | Group::Workers | Group::Own(_) => &[],
        }
    }

    /// Of any group but aphids and workers.
    #[inline]
    pub fn count(&self, group: Group) -> u32 {
        match group {
            Group::Own(index) => self.own[usize::from(index)],
            _ => self.of(group).len() as u32,
        }
    }

    /// The step of one of the young, and its place in that step's list, counting from a `first` step.
    #[inline]
    pub fn nth_young(&self, first: u8, mut index: usize) -> (u8, usize) {
        let mut step = first;
        while index >= self.young[usize::from(step)].len() {
            (index, step) = (index - self.young[usize::from(step)].len(), step + 1);
        }
        (step, index)
    }

    #[inline]
    pub fn of_mut(&mut self, group: Group) -> Option<&mut Vec<Entity>> {
        match group {
            Group::Ladybugs => Some(&mut self.ladybugs),
            Group::Winged => Some(&mut self.winged),
            Group::Young(step) => Some(&mut self.young[usize::from(step)]),
            Group::Aphids | Group::Workers | Group::Own(_) => None,
        }
    }
}

/// The field's physiological age when an animal's [`Satiety`] was last written.
#[derive(Component, Clone, Copy)]
pub struct LastMeal(pub f64);

/// What sets one ladybug or larva apart from others on its plant: each part if it has it.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub satiety: Option<f64>,
    pub path: Option<OnPath>,
}

/// An animal that is about to be spawned.
#[derive(Clone, Copy)]
pub struct Newcomer {
    pub id: Id,
    pub group: Group,
    pub site: usize,
    pub traits: Traits,
}

impl Newcomer {
    /// When the field has reached an `age`.
    #[inline]
    pub fn spawn(self, commands: &mut Commands<'_, '_>, age: f64) -> Entity {
        match self.group {
            Group::Ladybugs => self.spawn_as(Ladybug, commands, age),
            Group::Winged => self.spawn_as(WingedAphid, commands, age),
            _ => self.spawn_as((), commands, age),
        }
    }

    /// Every walker has a gut.
    #[inline]
    fn spawn_as(self, kind: impl Bundle, commands: &mut Commands<'_, '_>, age: f64) -> Entity {
        let animal = (kind, self.id, Site(self.site as u32));
        let gut = self.traits.satiety.map(|satiety| (Satiety(satiety), LastMeal(age)));
        match (gut, self.traits.path) {
            (Some(gut), Some(path)) => commands.spawn((animal, gut, path)).id(),
            (Some(gut), None) => commands.spawn((animal, gut)).id(),
            (None, _) => commands.spawn(animal).id(),
        }
    }

    pub fn spawn_at_once(self, world: &mut World, age: f64) -> Entity {
        let entity = self.spawn(&mut world.commands(), age);
        world.flush();
        entity
    }
}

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
            Group::Own(_) => self.keys.population_of(group),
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

    /// A plant with this many whole aphids, under the built-in laws.
    #[inline]
    pub fn plant<'a>(&'a self, period: &'a Period, aphids: u32, tending: f64) -> Plant<'a> {
        Plant { keys: &self.keys, period, aphids: self.size(aphids), tending, around: None }
    }

    /// What is left of an animal's satiety when the field has reached an `age`.
    #[inline]
    pub fn digested(
        &self,
        group: Group,
        (satiety, last_meal): (&Satiety, &LastMeal),
        age: f64,
    ) -> f64 {
        self.keys.gut_of(group).map_or(0.0, |keys| keys.gut.digested(satiety.0, age - last_meal.0))
    }

    /// For a walker that is new, has flown or turns: the path to any neighbour.
    #[inline]
    pub fn any_path(&self, group: Group, site: usize, stream: &mut Stream) -> Option<OnPath> {
        self.footpaths(group).map(|paths| OnPath(paths.draw(site, stream)))
    }

    /// An animal as the tables show it.
    pub fn row(&self, id: Id, (group, site): (Group, usize), traits: Traits) -> Agent {
        let path = self.footpaths(group).zip(traits.path);
        Agent {
            satiety: traits.satiety,
            bearing: path.and_then(|(paths, path)| paths.all[path.0 as usize].bearing),
            ..Agent::at(id, self.kind_of(group), site as u32)
        }
    }

    /// At time 0, with none of a continuous group. Each plant also gets a copy of what its engine needs of its `own`.
    pub fn world(
        &self,
        streams: &Streams,
        mut journal: Journal,
        own: impl Bundle + Clone,
    ) -> Result<World> {
        let (mut world, mut stream) = (World::new(), streams.named("start"));
        let whole = |group: Group, amount: f64, stream: &mut Stream| -> Result<u32> {
            let amount = if self.is_whole(group) { amount } else { 0.0 };
            let what = self.keys.population_of(group);
            self.limits.check_count(what, stream.whole(amount * self.scale), 0.0)
        };
        let seen = |group: Group, count: u32, amount: f64| -> f64 {
            if self.is_whole(group) { self.size(count) } else { amount }
        };
        let (mut places, mut headcount) =
            (Places { plants: Vec::new(), nests: Vec::new() }, Headcount::default());
        for nest in &self.territories.nests {
            let workers = whole(Group::Workers, nest.initial, &mut stream)?;
            let id = if workers > 0 { journal.found(Nest::KIND, nest.site) } else { Id::default() };
            places.nests.push(world.spawn((Nest, id, Workers(workers))).id());
        }
        for site in 0..self.shape.sites {
            let aphids = whole(Group::Aphids, self.planting.aphids[site], &mut stream)?;
            let workers = |nest: usize| -> f64 {
                let count = part::<Workers>(&world, places.nests[nest]).0;
                seen(Group::Workers, count, self.territories.nests[nest].initial)
            };
            let plant = Plant {
                aphids: seen(Group::Aphids, aphids, self.planting.aphids[site]),
                ..self.plant(&self.periods[0], 0, self.tending(site, workers))
            };
            let satiety = plant.settled_satiety(Group::Ladybugs);
            let mut residents = Residents {
                young: vec![Vec::new(); self.young_steps().into()],
                ..Residents::default()
            };
            for _ in 0..whole(Group::Ladybugs, self.planting.ladybugs[site], &mut stream)? {
                headcount.add(Group::Ladybugs, self, 0.0)?;
                let (id, group) = (journal.new_id(), Group::Ladybugs);
                let traits = Traits { satiety, path: self.any_path(group, site, &mut stream) };
                journal.start(self.row(id, (group, site), traits));
                residents
                    .ladybugs
                    .push(Newcomer { id, group, site, traits }.spawn_at_once(&mut world, 0.0));
            }
            for (index, sizes) in self.planting.own.iter().enumerate() {
                residents.own.push(whole(Group::Own(index as u8), sizes[site], &mut stream)?);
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
        let first_own = self.shape.populations.len() - self.keys.populations.len();
        let [winged, eggs, larvae] = ["winged_aphids", "eggs", "larvae"]
            .map(|name| self.shape.position(name).filter(|&place| place < first_own));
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
            for (sizes, &count) in census.sites[first_own..].iter_mut().zip(&residents.own) {
                sizes[site] = count.into();
            }
        }
        self.count_ants(nests.iter().map(|&nest| part::<Workers>(world, nest).0.into()), census);
    }

    /// Of one member of a group, when the field has reached an `age`.
    pub fn traits(&self, world: &World, (entity, group): (Entity, Group), age: f64) -> Traits {
        let gut = world.get::<Satiety>(entity).zip(world.get::<LastMeal>(entity));
        Traits {
            satiety: gut.map(|gut| self.digested(group, gut, age)),
            path: world.get(entity).copied(),
        }
    }

    pub fn agent(&self, world: &World, (entity, group): (Entity, Group), age: f64) -> Agent {
        let (id, site) = (*part::<Id>(world, entity), part::<Site>(world, entity).0 as usize);
        self.row(id, (group, site), self.traits(world, (entity, group), age))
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
