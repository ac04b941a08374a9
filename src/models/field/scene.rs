//! The plants and ladybugs as the behaviours see them.

use super::{
    Field,
    colony::{Colony, Rates},
};
use crate::{
    biology::components::{Ladybug, Site},
    engine::{
        calendar::Calendar,
        journal::{Agent, Id, Journal},
        lottery::Lottery,
        random::Stream,
        vacancies::Vacancies,
        world::{Shared, column, table},
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// How many ladybugs a plant holds: an index over their [`Site`]s, kept by [`Scene`].
#[derive(Component, Clone, Copy)]
pub struct Visitors(pub u32);

/// What the calendar's bounds rest on.
#[derive(Resource, Default)]
pub struct Bounds {
    /// Over the colonies' hazards.
    pub lottery: Lottery,
    pub ladybugs: Vacancies,
    /// The most ladybugs that any plant has yet held, which bounds every plant's pull.
    pub busiest: u32,
}

#[derive(SystemParam)]
pub struct SceneParam<'w, 's> {
    field: Res<'w, Shared<Field>>,
    calendar: ResMut<'w, Calendar>,
    journal: ResMut<'w, Journal>,
    bounds: ResMut<'w, Bounds>,
    plants: Query<'w, 's, (&'static mut Colony, &'static mut Visitors)>,
    ladybugs: Query<'w, 's, (Entity, &'static mut Id, &'static mut Site), With<Ladybug>>,
}

/// Plants are never despawned, so a plant's row is its site.
pub struct Scene<'a> {
    pub field: &'a Field,
    pub calendar: &'a mut Calendar,
    pub journal: &'a mut Journal,
    pub lottery: &'a mut Lottery,
    pub busiest: &'a mut u32,
    pub colonies: &'a mut [Colony],
    pub visitors: &'a mut [Visitors],
    pub ladybugs: Ladybugs<'a>,
    rates: &'a [Rates],
}

pub struct Ladybugs<'a> {
    pub entities: &'a [Entity],
    pub ids: &'a mut [Id],
    pub sites: &'a mut [Site],
    pub vacancies: &'a mut Vacancies,
}

impl Ladybugs<'_> {
    /// The ladybug in a random seat, and its plant, unless the seat is empty.
    #[inline(always)]
    pub fn pick(&self, stream: &mut Stream) -> Option<(usize, usize)> {
        self.vacancies.pick(self.ids, stream).map(|row| (row, self.sites[row].0 as usize))
    }

    pub fn agent(&self, row: usize) -> Agent {
        Agent::at(self.ids[row], Ladybug::KIND, self.sites[row].0)
    }
}

impl SceneParam<'_, '_> {
    #[inline(always)]
    pub fn open(&mut self) -> Scene<'_> {
        let Bounds { lottery, ladybugs: vacancies, busiest } = &mut *self.bounds;
        let (colonies, visitors) = table(self.plants.reborrow())
            .map(|(colonies, visitors)| (column(colonies), column(visitors)))
            .unwrap_or_default();
        let (entities, ids, sites) = table(self.ladybugs.reborrow())
            .map(|(entities, ids, sites)| (entities, column(ids), column(sites)))
            .unwrap_or_default();
        Scene {
            field: &self.field,
            calendar: &mut self.calendar,
            journal: &mut self.journal,
            lottery,
            busiest,
            colonies,
            visitors,
            ladybugs: Ladybugs { entities, ids, sites, vacancies },
            rates: self.field.colony_rates.table(),
        }
    }
}

impl Scene<'_> {
    /// Sets a colony's size, and brings its hazards up to date.
    #[inline(always)]
    pub fn set_aphids(&mut self, plant: usize, aphids: u32) -> Result<()> {
        let rates = match self.rates.get(aphids as usize) {
            Some(rates) => *rates,
            None => self.field.colony_rates.checked(aphids.into(), self.calendar.page_time())?,
        };
        let colony = rates.colony(aphids, self.visitors[plant].0);
        self.colonies[plant] = colony;
        self.lottery.cover(plant, colony.events, self.calendar);
        Ok(())
    }

    #[inline(always)]
    pub fn add_visitor(&mut self, plant: usize) -> Result<()> {
        self.visitors[plant].0 += 1;
        *self.busiest = self.visitors[plant].0.max(*self.busiest);
        self.set_aphids(plant, self.colonies[plant].aphids)
    }

    #[inline(always)]
    pub fn remove_visitor(&mut self, plant: usize) -> Result<()> {
        self.visitors[plant].0 -= 1;
        self.set_aphids(plant, self.colonies[plant].aphids)
    }
}
