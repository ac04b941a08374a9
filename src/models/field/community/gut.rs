//! Feeding with a gut, as in the row model's mode `meals`. An adult kills at rate
//! K = αθ (1 − S) / (1 − ηS), each kill adds (1 − ηS) / α to its satiety S, and S decays at λ.

use super::larvae::Juveniles;
use crate::{
    biology::components::Satiety,
    engine::{
        random::{Draw, Stream},
        world::Pause,
    },
    error::Result,
    models::field::scene::Scene,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The physiological age of the field when the ladybug's [`Satiety`] was last written.
#[derive(Component, Clone, Copy)]
pub struct LastMeal(pub f64);

impl Scene<'_> {
    pub fn satiety(&self, ladybug: usize, time: f64) -> Option<f64> {
        let gut = &self.field.keys.ladybugs.gut.as_ref()?.gut;
        Some(gut.after(
            self.satieties[ladybug].0,
            0.0,
            self.period.age_at(time) - self.last_meals[ladybug].0,
        ))
    }

    /// Call when a colony may have grown. The bound on kills leaves it room to grow further.
    #[inline(always)]
    pub fn allow_for_prey(&mut self, aphids: u32) {
        if aphids > *self.fullest && self.field.keys.ladybugs.gut.is_some() {
            *self.fullest = aphids.saturating_add(aphids / 4);
            self.calendar.cut();
        }
    }

    /// The gut of an adult that is new to a plant now, if adults have one.
    pub fn new_gut(&mut self, plant: usize) -> Option<(Satiety, LastMeal)> {
        self.field.keys.ladybugs.gut.as_ref()?;
        Some((
            Satiety(self.plant(plant).settled_satiety()),
            LastMeal(self.period.age_at(self.calendar.now())),
        ))
    }
}

#[derive(Resource)]
pub struct FeedingStream(pub Stream);

#[derive(SystemParam)]
pub struct Feeding<'w>(ResMut<'w, FeedingStream>);

impl Feeding<'_> {
    /// An empty gut, on a plant with no ants and no fewer aphids than any has.
    fn highest(scene: &Scene<'_>) -> f64 {
        scene.field.keys.ladybugs.gut.as_ref().map_or(0.0, |keys| {
            let aphids = f64::from(*scene.fullest) * scene.field.unit;
            let intake = keys.gut.intake(aphids / keys.plant_length);
            keys.gut.kills(scene.period.activity * intake, 0.0)
        })
    }

    pub fn bound(scene: &Scene<'_>) -> f64 {
        Self::highest(scene) * scene.ladybugs.seats()
    }

    pub fn feed(
        &mut self,
        scene: &mut Scene<'_>,
        juveniles: &mut Juveniles,
    ) -> Result<Option<Pause>> {
        let (stream, now) = (&mut self.0.0, scene.calendar.now());
        let (Some(keys), Some((ladybug, plant))) =
            (&scene.field.keys.ladybugs.gut, scene.ladybugs.pick(stream))
        else {
            return Ok(None);
        };
        let satiety = scene.satiety(ladybug, now).unwrap_or(0.0);
        if stream.uniform() * Self::highest(scene)
            >= keys.gut.kills(scene.plant(plant).intake(), satiety)
        {
            return Ok(None);
        }
        scene.satieties[ladybug] = Satiety(keys.gut.after_meal(satiety));
        scene.last_meals[ladybug] = LastMeal(scene.period.age_at(now));
        scene.set_aphids(plant, scene.colonies[plant].aphids - 1)?;
        scene.note_ladybug("kill", ladybug, None);
        if stream.chance(scene.field.keys.eggs_per_aphid()) {
            juveniles.lay(scene, plant)
        } else {
            Ok(None)
        }
    }
}
