//! Immigration: ladybugs reach plant i from outside the field at rate Ω (ψ + ω s(L_i)).

use super::scene::Scene;
use crate::{
    biology::attraction::dilution,
    engine::{
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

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

    /// Each ladybug present draws others in at ω s(L) / L, which is at most ω.
    #[inline(always)]
    pub fn attraction_bound(scene: &Scene<'_>) -> f64 {
        scene.field.keys.ladybugs.attracted_immigration * scene.ladybugs.seats()
    }

    pub fn arrive_by_chance(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let plant = self.stream.0.index(scene.visitors.len());
        self.arrive(scene, plant)
    }

    #[inline(always)]
    pub fn attract(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let stream = &mut self.stream.bypass_change_detection().0;
        let Some((_, plant)) = scene.ladybugs.pick(stream) else { return Ok(None) };
        let ladybugs = f64::from(scene.visitors[plant].0) * scene.field.unit;
        let saturation = scene.field.keys.ladybugs.flight.attraction_saturation;
        if !stream.one_in(dilution(saturation, ladybugs)) {
            return Ok(None);
        }
        self.arrive(scene, plant)
    }

    fn arrive(&mut self, scene: &mut Scene<'_>, plant: usize) -> Result<Option<Pause>> {
        let id = scene.journal.new_id();
        scene.admit_ladybug(id, plant, "arrival", &mut self.commands)
    }
}
