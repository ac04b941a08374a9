//! Runs a discrete-time model: a schedule of ordered systems, once for each step.

use super::journal::Journal;
use crate::engine::stop;
use crate::error::{Error, Result};
use bevy_ecs::prelude::*;

/// The first failure in a step. Pipe a system that can fail into [`halt_on_error`].
#[derive(Resource, Default)]
pub struct Halt(Option<Error>);

pub fn halt_on_error(In(outcome): In<Result<()>>, mut halt: ResMut<Halt>) {
    if let Err(error) = outcome {
        halt.0.get_or_insert(error);
    }
}

pub struct Steps {
    pub world: World,
    schedule: Schedule,
}

impl Steps {
    pub fn new(mut world: World, schedule: Schedule) -> Self {
        world.init_resource::<Halt>();
        Self { world, schedule }
    }

    pub fn take_one(&mut self) -> Result<()> {
        stop::if_asked();
        self.schedule.run(&mut self.world);
        // Bevy keeps a note of every despawn until told that it has been seen.
        self.world.clear_trackers();
        self.world.resource_mut::<Halt>().0.take().map_or(Ok(()), Err)
    }

    pub fn events(&self) -> u64 {
        self.world.resource::<Journal>().events
    }
}
