//! The entities of one kind that live on plants, by row.

use crate::{
    biology::components::Site,
    engine::{
        calendar::Calendar, journal::Id, limits::Limits, random::Stream, vacancies::Vacancies,
        world::Pause,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

pub struct Herd<'a> {
    entities: &'a [Entity],
    pub ids: &'a mut [Id],
    pub sites: &'a mut [Site],
    vacancies: &'a mut Vacancies,
}

impl<'a> Herd<'a> {
    pub fn new(
        entities: &'a [Entity],
        ids: &'a mut [Id],
        sites: &'a mut [Site],
        vacancies: &'a mut Vacancies,
    ) -> Self {
        Self { entities, ids, sites, vacancies }
    }

    pub fn renew(&mut self) {
        self.vacancies.renew(self.ids);
    }

    #[inline(always)]
    pub fn seats(&self) -> f64 {
        self.vacancies.seats() as f64
    }

    /// The row in a random seat, and its plant, unless the seat is empty.
    #[inline(always)]
    pub fn pick(&self, stream: &mut Stream) -> Option<(usize, usize)> {
        self.vacancies.pick(self.ids, stream).map(|row| (row, self.sites[row].0 as usize))
    }

    /// The rows that hold an individual.
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        (0..self.ids.len()).filter(|&row| self.ids[row] != Id::VACANT)
    }

    /// Puts a newcomer in a vacant row. If there is none, the caller spawns an entity and pauses.
    #[inline]
    pub fn admit(
        &mut self,
        id: Id,
        site: Site,
        (what, limits): (&str, &Limits),
        calendar: &mut Calendar,
    ) -> Result<Option<usize>> {
        limits.check_entities(what, self.vacancies.present(self.ids) + 1, calendar.page_time())?;
        Ok(self
            .vacancies
            .take(self.ids, calendar)
            .inspect(|&row| (self.ids[row], self.sites[row]) = (id, site)))
    }

    #[inline]
    pub fn vacate(&mut self, row: usize, commands: &mut Commands<'_, '_>) -> Option<Pause> {
        self.vacancies.vacate(row, self.ids, self.entities, commands)
    }
}
