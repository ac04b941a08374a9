//! Deaths of entities. Ladybugs eat one another and fall to ants, at ν z² / (b + p x + z) + k y z
//! in all; a nest dies with its last worker.

use crate::{
    biology::components::{Ladybug, Nest, Workers},
    engine::{
        calendar::Calendar,
        journal::{Agent, Id, Journal},
        random::{Draw, Stream},
        world::table,
    },
};
use bevy_ecs::{prelude::*, system::SystemParam};

#[derive(Resource)]
pub struct MortalityStream(pub Stream);

#[derive(SystemParam)]
pub struct Mortality<'w, 's> {
    stream: ResMut<'w, MortalityStream>,
    ladybugs: Query<'w, 's, (Entity, &'static Id), With<Ladybug>>,
    nests: Query<'w, 's, (Entity, &'static Id, &'static mut Workers), With<Nest>>,
    commands: Commands<'w, 's>,
}

impl Mortality<'_, '_> {
    pub fn ladybugs(&self) -> u32 {
        table(self.ladybugs.as_readonly()).map_or(0, |(entities, _)| entities.len() as u32)
    }

    pub fn ants(&self) -> u32 {
        self.nests.iter().map(|(_, _, workers)| workers.0).sum()
    }

    /// All ladybugs run the same risk, so the victim is any one of them.
    pub fn kill_ladybug(&mut self, calendar: &mut Calendar, journal: &mut Journal) {
        if let Some((entities, ids)) = table(self.ladybugs.as_readonly()) {
            let victim = self.stream.0.index(ids.len());
            journal.note(calendar, "death", || Agent::at(ids[victim], Ladybug::KIND, 0));
            self.commands.entity(entities[victim]).despawn();
        }
    }

    pub fn set_ants(&mut self, ants: u32, calendar: &mut Calendar, journal: &mut Journal) {
        for (entity, &id, mut workers) in &mut self.nests {
            workers.0 = ants;
            if ants > 0 {
                journal.events += 1;
            } else {
                journal.note(calendar, "death", || Agent::at(id, Nest::KIND, 0));
                self.commands.entity(entity).despawn();
            }
        }
    }
}
