//! Feeding: a ladybug kills at rate K = αθ (1 − S) / (1 − ηS).
//!
//! In gut mode `meals` each kill adds (1 − ηS) / α to its satiety. In mode `smooth` the gut fills
//! at θ (1 − S), whenever the kills come.

use super::{keys::Mode, scene::Scene};
use crate::{
    engine::random::{Draw, Stream},
    error::Result,
};
use bevy_ecs::{prelude::*, system::SystemParam};

#[derive(Resource)]
pub struct FeedingStream(pub Stream);

#[derive(SystemParam)]
pub struct Feeding<'w>(ResMut<'w, FeedingStream>);

impl Feeding<'_> {
    /// An empty gut, in the richest cell.
    fn highest(scene: &Scene<'_>) -> f64 {
        scene.row.gut.kills(scene.bounds.intake, 0.0)
    }

    pub fn bound(scene: &Scene<'_>) -> f64 {
        scene.for_all_ladybugs(Self::highest(scene))
    }

    pub fn feed(&mut self, scene: &mut Scene<'_>, now: f64) -> Result<()> {
        let (row, stream) = (scene.row, &mut self.0.0);
        let Some(ladybug) = scene.pick(stream) else { return Ok(()) };
        let satiety = scene.satiety(ladybug, now);
        if stream.uniform() * Self::highest(scene)
            >= row.gut.kills(scene.prey_around(ladybug).intake, satiety)
        {
            return Ok(());
        }
        if row.keys.ladybugs.gut.mode == Mode::Meals {
            scene.settle(ladybug, row.gut.after_meal(satiety), now);
        }
        if !row.keys.aphids.frozen {
            scene.add_prey(scene.ladybugs.sites[ladybug].0 as usize, -1.0, now)?;
        }
        scene.note("kill", ladybug, now);
        Ok(())
    }
}
