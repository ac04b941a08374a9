//! A colony's births and deaths when they reach beyond it: a birth may be winged, and an adult's
//! kill may bring an egg.

use super::{larvae::Juveniles, winged::Wings};
use crate::{
    engine::world::Pause,
    error::Result,
    models::field::{laws::Plant, scene::Scene},
};
use bevy_ecs::prelude::*;

/// What a plant holds besides aphids and adults: an index over other entities.
#[derive(Component, Clone, Copy, Default)]
pub struct Company {
    pub larvae: u32,
    /// τ
    pub tending: f64,
}

impl<'a> Scene<'a> {
    #[inline(always)]
    pub fn plant(&self, plant: usize) -> Plant<'a> {
        let tending = self.company.get(plant).map_or(0.0, |company| company.tending);
        let aphids = f64::from(self.colonies[plant].aphids) * self.field.unit;
        Plant { keys: &self.field.keys, period: self.period, aphids, tending }
    }

    pub fn larvae_on(&self, plant: usize) -> u32 {
        self.company.get(plant).map_or(0, |company| company.larvae)
    }
}

/// Plays a birth or a death, with the mark that chose it.
#[inline(never)]
pub fn breed_or_die(
    scene: &mut Scene<'_>,
    (plant, mark): (usize, f64),
    wings: &mut Wings,
    juveniles: &mut Juveniles,
) -> Result<Option<Pause>> {
    let (colony, state, keys) = (scene.colonies[plant], scene.plant(plant), &scene.field.keys);
    if mark < colony.births * state.winged_share() {
        return wings.add(scene, plant, "birth");
    }
    scene.journal.events += 1;
    if mark < colony.births {
        return scene.set_aphids(plant, colony.aphids + 1).map(|()| None);
    }
    let laying = keys.eggs_per_aphid() * state.adult_kills() * f64::from(colony.ladybugs);
    let lays = keys.ladybugs.gut.is_none() && mark < colony.births + laying;
    scene.set_aphids(plant, colony.aphids - 1)?;
    if lays { juveniles.lay(scene, plant) } else { Ok(None) }
}
