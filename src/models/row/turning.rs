//! Turning: a ladybug reverses at rate R(S) = β0 + β1 S + β2 S² + β3 S³.

use super::scene::Scene;
use crate::engine::random::{Draw, Stream};
use bevy_ecs::{prelude::*, system::SystemParam};

#[derive(Resource)]
pub struct TurningState {
    pub stream: Stream,
    /// The highest R at any satiety.
    pub highest: f64,
}

#[derive(SystemParam)]
pub struct Turning<'w>(ResMut<'w, TurningState>);

impl Turning<'_> {
    pub fn bound(&self, scene: &Scene<'_>) -> f64 {
        scene.for_all_ladybugs(self.0.highest)
    }

    pub fn turn(&mut self, scene: &mut Scene<'_>, now: f64) {
        let TurningState { stream, highest } = &mut *self.0;
        let Some(ladybug) = scene.pick(stream) else { return };
        let satiety = scene.satiety(ladybug, now);
        if stream.uniform() * *highest < scene.row.reversal.rate(satiety) {
            scene.settle(ladybug, satiety, now);
            scene.ladybugs.headings[ladybug].0 *= -1;
            scene.set_off(ladybug, now);
            scene.note("turn", ladybug, now);
        }
    }
}
