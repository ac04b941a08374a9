//! Immigration: ladybugs reach plant i from outside the field at rate Ω (ψ + ω s(L_i)).

use super::{Field, scene::Scene};
use crate::{
    biology::attraction::pull,
    engine::{
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// Ω ω s(L), on a plant with this many ladybugs.
#[inline(always)]
pub fn attracted_arrivals(field: &Field, ladybugs: u32) -> f64 {
    let keys = &field.keys.ladybugs;
    field.scale
        * keys.attracted_immigration
        * pull(keys.flight.attraction_saturation, f64::from(ladybugs) * field.unit)
}

#[derive(Resource)]
pub struct ImmigrationStream(pub Stream);

#[derive(SystemParam)]
pub struct Immigration<'w, 's> {
    stream: ResMut<'w, ImmigrationStream>,
    commands: Commands<'w, 's>,
}

impl Immigration<'_, '_> {
    /// Ω ψ for each plant.
    #[inline(always)]
    pub fn chance_rate(scene: &Scene<'_>) -> f64 {
        scene.field.keys.ladybugs.immigration * scene.field.scale * scene.visitors.len() as f64
    }

    pub fn arrive_by_chance(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let plant = self.stream.0.index(scene.visitors.len());
        self.arrive(scene, plant)
    }

    pub fn arrive(&mut self, scene: &mut Scene<'_>, plant: usize) -> Result<Option<Pause>> {
        let id = scene.journal.new_id();
        scene.admit_ladybug(id, plant, "arrival", &mut self.commands)
    }
}
