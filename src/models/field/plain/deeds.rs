//! What an action does to the field's individuals, in any engine.

use super::{
    super::{
        Field,
        community::season::{Period, period_at},
        kind::{Group, Kind, Per},
        world::{LastMeal, Places, Residents},
    },
    Plain,
    changes::Happening,
};
use crate::{
    biology::components::Satiety,
    engine::{
        deed::{Change, Deed, same_kind},
        journal::Journal,
        random::Stream,
        world::{part, part_mut},
    },
    error::Result,
};
use bevy_ecs::prelude::*;
use std::sync::Arc;

impl Field {
    /// The groups of a population that a change falls on. Eggs and larvae come at their first step.
    pub fn groups_changed(&self, population: usize, change: Change) -> Vec<Group> {
        let mut groups = self.keys.groups();
        groups.retain(|&group| {
            self.keys.population_of(group) == self.shape.populations[population].name
        });
        groups.truncate(if matches!(change, Change::Add(_)) { 1 } else { usize::MAX });
        groups
    }

    /// The numbers of the plants that a group is found on among some `sites`; or for workers, of the nests.
    pub fn homes(&self, group: Group, sites: &[usize]) -> Vec<usize> {
        if group != Group::Workers {
            return sites.to_vec();
        }
        let nests = &self.territories.nests;
        (0..nests.len())
            .filter(|&nest| sites.binary_search(&(nests[nest].site as usize)).is_ok())
            .collect()
    }

    pub fn period(&self, time: f64) -> Period {
        self.periods[period_at(&self.periods, time)]
    }
}

impl Plain {
    /// Around the entities of a run that is under way.
    pub fn around(field: &Arc<Field>, world: World, time: f64) -> Self {
        let Places { plants, nests } = world.resource();
        let entities = [&plants[..], nests].concat();
        Self { field: Arc::clone(field), world, period: field.period(time), entities }
    }

    pub fn into_parts(self) -> (Arc<Field>, World) {
        (self.field, self.world)
    }

    /// The satiety of a newcomer to a plant, if it has a gut.
    pub fn settled(&self, site: usize, group: Group) -> Option<f64> {
        self.view(site, &self.others(site)).plant.settled_satiety(group)
    }

    /// Leaves any continuous group as it is. `settled` gives a newcomer's satiety on a plant.
    pub fn treat(
        &mut self,
        deed: Deed<'_>,
        settled: impl Fn(&Self, usize, Group) -> Option<f64>,
        stream: &mut Stream,
    ) -> Result<()> {
        let (population, sites, change, now) = match deed {
            Deed::Change { time, population, sites, change } => (population, sites, change, time),
            Deed::Adopt { time, model } => {
                return same_kind(model).map(|field| self.adopt(field, time));
            }
        };
        let (field, row) = (
            Arc::clone(&self.field),
            if matches!(change, Change::Add(_)) { "arrival" } else { "death" },
        );
        let kind = &Kind::new(row, Per::Plant, |_| 0.0, &[]);
        for group in field
            .groups_changed(population, change)
            .into_iter()
            .filter(|&group| field.is_whole(group))
        {
            let first = if group == Group::Workers { field.shape.sites } else { 0 };
            let places: Vec<usize> =
                field.homes(group, sites).iter().map(|number| first + number).collect();
            let counts: Vec<u32> = places.iter().map(|&place| self.count(place, group)).collect();
            for (place, by) in places
                .into_iter()
                .zip(change.draw(&counts, field.scale, stream))
                .filter(|(_, by)| *by != 0)
            {
                let events = self.world.resource::<Journal>().events;
                let settled = field.keys.gut_of(group).and_then(|_| settled(self, place, group));
                self.change_by(
                    group,
                    by,
                    &Happening { kind, place, actor: None, settled, pulls: &[], now },
                    stream,
                )?;
                self.world.resource_mut::<Journal>().events = events + by.unsigned_abs();
            }
        }
        Ok(())
    }

    /// Each gut has emptied at the old rate until now.
    fn adopt(&mut self, field: &Arc<Field>, now: f64) {
        let age = self.period.age_at(now);
        for group in
            self.field.keys.groups().into_iter().filter(|&group| field.keys.gut_of(group).is_some())
        {
            for &plant in &self.entities[..field.shape.sites] {
                for animal in part::<Residents>(&self.world, plant).of(group).to_vec() {
                    let satiety = self.field.traits(&self.world, (animal, group), age).satiety;
                    part_mut::<Satiety>(&mut self.world, animal).0 = satiety.unwrap_or(0.0);
                    part_mut::<LastMeal>(&mut self.world, animal).0 = age;
                }
            }
        }
        (self.field, self.period) = (Arc::clone(field), field.period(now));
    }
}
