//! Runs a model's system on its bevy world.

use super::journal::Journal;
use crate::error::{Error, Result};
use bevy_ecs::{
    change_detection::ContiguousMut,
    component::Mutable,
    prelude::*,
    query::{ArchetypeFilter, ContiguousQueryData},
    system::BoxedSystem,
};
use std::{ops::Deref, sync::Arc};

/// Why a system stopped playing events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pause {
    /// No event is left before the time asked for.
    Reached,
    /// An entity is queued to spawn, and the next event must see it.
    Turnover,
}

/// A world and the one system that plays its events. Running a schedule for each event would
/// cost several times what the event does.
pub struct Stage {
    pub world: World,
    /// How far it has been advanced.
    pub time: f64,
    system: BoxedSystem<In<f64>, Result<Pause>>,
}

impl Stage {
    pub fn new<M>(mut world: World, system: impl IntoSystem<In<f64>, Result<Pause>, M>) -> Self {
        let mut system = Box::new(IntoSystem::into_system(system));
        system.initialize(&mut world);
        Self { world, time: 0.0, system }
    }

    pub fn advance(&mut self, until: f64) -> Result<()> {
        loop {
            let pause = self.system.run(until, &mut self.world);
            // Bevy keeps a note of every despawn until told that it has been seen.
            self.world.clear_trackers();
            if pause.map_err(|cause| Error::failure(cause.to_string()))?? == Pause::Reached {
                self.time = until;
                return Ok(());
            }
        }
    }

    pub fn events(&self) -> u64 {
        self.world.resource::<Journal>().events
    }
}

/// Read-only data that all the runs of a scenario share.
#[derive(Resource)]
pub struct Shared<T: Send + Sync + 'static>(pub Arc<T>);

impl<T: Send + Sync> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// The components of one kind of entity as slices, or `None` while there is no such entity.
///
/// All entities of a kind are spawned with the same components, so they fill one table, in an
/// order that depends on the run's history alone. A behaviour can then pick one by its row.
#[inline(always)]
pub fn table<'w, 's, D: ContiguousQueryData, F: ArchetypeFilter>(
    query: Query<'w, 's, D, F>,
) -> Option<D::Contiguous<'w, 's>> {
    query.contiguous_iter_inner().ok()?.next()
}

/// A column to write to. Nothing reads change ticks, so they are left alone.
#[inline(always)]
pub fn column<T>(column: ContiguousMut<'_, T>) -> &mut [T] {
    ContiguousMut::bypass_change_detection_split(column).0
}

/// Entities gain and lose no components, so looking one up cannot fail.
pub const SPAWNED_WITH: &str = "an entity keeps the components that it was spawned with";

#[inline]
pub fn part<C: Component>(world: &World, entity: Entity) -> &C {
    world.get(entity).expect(SPAWNED_WITH)
}

#[inline]
pub fn part_mut<C: Component<Mutability = Mutable>>(world: &mut World, entity: Entity) -> &mut C {
    world.get_mut::<C>(entity).expect(SPAWNED_WITH).into_inner()
}
