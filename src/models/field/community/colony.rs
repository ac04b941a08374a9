//! A colony's births and deaths when they reach beyond it: a birth may be winged, and an adult's
//! kill may bring an egg.

use super::{larvae::Juveniles, laws::Plant, winged::Wings};
use crate::{
    engine::world::Pause,
    error::Result,
    models::field::{
        colony::{Colony, positive},
        scene::Scene,
    },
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
        self.plant_with(plant, self.colonies[plant].aphids)
    }

    #[inline(always)]
    fn plant_with(&self, plant: usize, aphids: u32) -> Plant<'a> {
        let tending = self.company.get(plant).map_or(0.0, |company| company.tending);
        Plant {
            keys: &self.field.keys,
            period: self.period,
            aphids: f64::from(aphids) * self.field.unit,
            tending,
        }
    }

    /// Adults with a gut make their own kills.
    fn pooled_kills(&self, plant: usize, state: &Plant<'_>) -> f64 {
        if state.keys.ladybugs.gut.is_some() {
            0.0
        } else {
            state.adult_kills() * f64::from(self.visitors[plant].0)
        }
    }

    /// A colony's hazards, worked out in full.
    #[inline(never)]
    pub fn colony_of(&self, plant: usize, aphids: u32) -> Result<Colony> {
        self.field.limits.check_count("aphids", aphids.into(), self.calendar.page_time())?;
        let state = self.plant_with(plant, aphids);
        let growth = f64::from(aphids) * state.growth();
        let births = state.immigration() * self.field.scale + positive(growth);
        let larvae = self
            .company
            .get(plant)
            .map_or(0.0, |company| f64::from(company.larvae) * state.larval_kills());
        Ok(Colony {
            aphids,
            births,
            events: births + self.pooled_kills(plant, &state) + positive(-growth) + larvae,
        })
    }
}

/// Plays a candidate that fell on a colony.
#[inline(never)]
pub fn breed_or_die(
    scene: &mut Scene<'_>,
    (plant, mark): (usize, f64),
    wings: &mut Wings,
    juveniles: &mut Juveniles,
) -> Result<Option<Pause>> {
    let (colony, state) = (scene.colonies[plant], scene.plant(plant));
    if mark >= colony.events {
        return Ok(None);
    }
    if mark < colony.births * state.winged_share() {
        return wings.add(scene, plant, "birth");
    }
    scene.journal.events += 1;
    if mark < colony.births {
        return scene.set_aphids(plant, colony.aphids + 1).map(|()| None);
    }
    let by_an_adult = mark < colony.births + scene.pooled_kills(plant, &state);
    scene.set_aphids(plant, colony.aphids - 1)?;
    if by_an_adult { juveniles.maybe_lay(scene, plant) } else { Ok(None) }
}
