//! The field's individuals, as the plain engine plays them from the list of events. Its places are
//! the plants, and then the nests.

pub mod changes;
mod deeds;

use super::{
    Field,
    community::season::Period,
    kind::{Group, Kind, Per, Place},
    laws::Plant,
    world::{Colony, Residents},
};
use crate::{
    biology::components::Workers,
    engine::{
        deed::Deed,
        direct::Individuals,
        journal::{Agent, Journal},
        model::{Census, Side},
        random::{Draw, Stream, Streams},
        world::part,
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use changes::Happening;
use std::sync::Arc;

pub struct Plain {
    pub field: Arc<Field>,
    world: World,
    period: Period,
    /// By place.
    entities: Vec<Entity>,
}

impl Plain {
    pub fn new(field: &Arc<Field>, streams: &Streams, journal: Journal) -> Result<Self> {
        Ok(Self::around(field, field.world(streams, journal, ())?, 0.0))
    }

    /// The number of the nest at a place, unless it is a plant.
    pub fn nest(&self, place: usize) -> Option<usize> {
        place.checked_sub(self.field.shape.sites)
    }

    pub fn count(&self, place: usize, group: Group) -> u32 {
        let entity = self.entities[place];
        match group {
            Group::Aphids => part::<Colony>(&self.world, entity).0,
            Group::Workers => part::<Workers>(&self.world, entity).0,
            _ => part::<Residents>(&self.world, entity).count(group),
        }
    }

    /// In the twin's units.
    fn amount(&self, place: usize, group: Group) -> f64 {
        self.field.size(self.count(place, group))
    }

    /// What formulas read of a place's populations.
    fn others(&self, place: usize) -> Vec<f64> {
        if self.nest(place).is_some() {
            Vec::new()
        } else {
            self.field.others(|group| self.amount(place, group))
        }
    }

    fn view<'a>(&'a self, place: usize, others: &'a [f64]) -> Place<'a> {
        let (field, plants) = (&self.field, self.field.shape.sites);
        if let Some(nest) = self.nest(place) {
            let tended = field.territories.nests[nest].plants.iter();
            let mut territory = field.plant(&self.period, 0, 0.0);
            territory.aphids =
                tended.map(|&plant| self.amount(plant as usize, Group::Aphids)).sum();
            return Place {
                workers: self.amount(place, Group::Workers),
                ..Place::new(territory, field.size(1))
            };
        }
        let tending = field.tending(place, |nest| self.amount(plants + nest, Group::Workers));
        let plant = Plant {
            around: field.surroundings(place, others),
            ..field.plant(&self.period, self.count(place, Group::Aphids), tending)
        };
        let residents = part::<Residents>(&self.world, self.entities[place]);
        Place {
            ladybugs: field.size(residents.ladybugs.len() as u32),
            larvae: field.size(field.larvae(residents) as u32),
            ..Place::new(plant, field.size(1))
        }
    }

    /// Events per day at a place, were every actor to have the traits that make them likeliest.
    fn hazard(&self, kind: &Kind, place: usize, view: &Place<'_>) -> f64 {
        let heads = match kind.per {
            _ if kind.is_at_nests() != self.nest(place).is_some() => 0.0,
            _ if !self.field.has(&kind.needs, &view.plant, Side::Agents) => 0.0,
            Per::Plant | Per::PlantWith(_) => self.field.scale,
            Per::Each(group) => self.count(place, group).into(),
        };
        if heads == 0.0 {
            return 0.0;
        }
        heads * kind.hazard.at(view) * self.period.pace * self.most_by_path(kind, place)
    }

    /// The highest factor that a walker's path on a plant puts on a kind's hazard.
    fn most_by_path(&self, kind: &Kind, plant: usize) -> f64 {
        let paths =
            kind.by_path.and_then(|factor| Some((factor, self.field.footpaths(kind.group()?)?)));
        paths.map_or(1.0, |(factor, paths)| paths.most(plant, factor))
    }

    /// Plants and the nests that tend them read each other's numbers.
    fn readers(&self, place: usize) -> impl Iterator<Item = usize> {
        let (territories, plants) = (&self.field.territories, self.field.shape.sites);
        let (first, numbers) = match self.nest(place) {
            Some(nest) => (0, &territories.nests[nest].plants[..]),
            None => (plants, territories.tending_nests(place)),
        };
        numbers.iter().map(move |&number| first + number as usize)
    }
}

impl Individuals for Plain {
    fn places(&self) -> usize {
        self.field.shape.sites + self.field.territories.nests.len()
    }

    fn hold_from(&mut self, time: f64) -> f64 {
        self.period = self.field.period(time);
        self.period.end
    }

    fn hazards(&self, place: usize, hazards: &mut Vec<f64>) {
        let others = self.others(place);
        let view = self.view(place, &others);
        hazards.extend(self.field.kinds.iter().map(|kind| self.hazard(kind, place, &view)));
    }

    fn check(&self, place: usize, now: f64) -> Result<()> {
        if self.field.own.is_none() {
            return Ok(());
        }
        self.field.check_formulas(&self.view(place, &self.others(place)).plant, Side::Agents, now)
    }

    fn happen(
        &mut self,
        place: usize,
        kind: usize,
        now: f64,
        stream: &mut Stream,
    ) -> Result<Vec<usize>> {
        let field = Arc::clone(&self.field);
        let kind = &field.kinds[kind];
        let actor = kind.group().and_then(|group| self.any(place, group, stream));
        if let Some(actor) = actor.filter(|_| kind.depends_on_traits()) {
            let factor = field.factor(kind, self.traits(actor, now));
            if !stream.chance(factor / self.most_by_path(kind, place)) {
                return Ok(Vec::new());
            }
        }
        let settled = field.newcomer_with_a_gut(kind).and_then(|group| self.settled(place, group));
        let pulls = &field.own_pulls(kind, place, |plant, pull| {
            pull(&self.view(plant, &self.others(plant)).plant)
        });
        self.make_changes(&Happening { kind, place, actor, settled, pulls, now }, stream)
    }

    fn act(&mut self, deed: Deed<'_>, stream: &mut Stream) -> Result<()> {
        self.treat(deed, Self::settled, stream)
    }

    fn census(&mut self, _: f64, census: &mut Census) {
        self.field.take_census(&self.world, census);
    }

    fn individuals(&mut self, now: f64) -> Vec<Agent> {
        self.field.individuals(&self.world, self.period.age_at(now))
    }

    fn events(&self) -> u64 {
        self.world.resource::<Journal>().events
    }
}
