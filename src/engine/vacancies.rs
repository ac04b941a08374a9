//! Reuse of entities, for populations with a fast turnover.
//!
//! A spawn or a despawn interrupts the system that drains the calendar, at the cost of several
//! events. So an individual that leaves only vacates its entity, and the next to arrive takes it
//! over under a new [`Id`]. Vacant entities are despawned together once there are many.

use super::{
    calendar::Calendar,
    journal::Id,
    random::{Draw, Stream},
    world::Pause,
};
use bevy_ecs::prelude::*;

/// The vacant rows in the table of one kind of entity.
#[derive(Default)]
pub struct Vacancies {
    rows: Vec<u32>,
    seats: usize,
}

impl Vacancies {
    /// Call before each page of the calendar. It allows for some growth within the page.
    pub fn renew(&mut self, ids: &[Id]) {
        self.seats = ids.len() + 2 + ids.len().isqrt() / 4;
    }

    /// The rows that the calendar's bound allows for, whether they are filled, vacant or to come.
    #[inline(always)]
    pub fn seats(&self) -> usize {
        self.seats
    }

    /// The row of the individual in a random seat, unless the seat is empty.
    #[inline(always)]
    pub fn pick(&self, ids: &[Id], stream: &mut Stream) -> Option<usize> {
        let row = stream.index(self.seats);
        (*ids.get(row)? != Id::VACANT).then_some(row)
    }

    /// The number of individuals.
    pub fn present(&self, ids: &[Id]) -> usize {
        ids.len() - self.rows.len()
    }

    /// A vacant row for a newcomer. If there is none, the caller spawns an entity and pauses.
    #[inline(always)]
    pub fn take(&mut self, ids: &[Id], calendar: &mut Calendar) -> Option<usize> {
        if self.rows.is_empty() && ids.len() >= self.seats {
            calendar.cut();
        }
        self.rows.pop().map(|row| row as usize)
    }

    #[inline(always)]
    pub fn vacate(
        &mut self,
        row: usize,
        ids: &mut [Id],
        entities: &[Entity],
        commands: &mut Commands<'_, '_>,
    ) -> Option<Pause> {
        ids[row] = Id::VACANT;
        self.rows.push(row as u32);
        // A candidate event that falls on a vacant row is wasted, so they must stay few.
        if self.rows.len() <= 16 + ids.len() / 8 {
            return None;
        }
        self.rows.drain(..).for_each(|row| commands.entity(entities[row as usize]).despawn());
        Some(Pause::Turnover)
    }
}
