//! Eggs and larvae, which are bound to their plant.
//!
//! An adult lays an egg with chance e for each aphid that it eats. Egg and larva each pass through
//! several exponential steps, so their durations are Erlang. A larva is eaten by the others on its
//! plant at rate ν J / (pA + J), and dies of other causes at m0 (1 − τ) + m1 τ.

use super::keys::Larvae;
use crate::{
    biology::components::{EGG, LARVA, Site},
    engine::{
        journal::Agent,
        random::{Draw, Stream, pick},
        world::Pause,
    },
    error::Result,
    models::field::scene::Scene,
};
use bevy_ecs::{prelude::*, system::SystemParam};

/// The steps that an egg or larva has completed.
#[derive(Component, Clone, Copy)]
pub struct Development(pub u8);

impl Larvae {
    pub fn kind(&self, development: Development) -> &'static str {
        if self.is_egg(development.0) { EGG } else { LARVA }
    }

    /// No egg or larva has more events a day.
    fn busiest(&self) -> f64 {
        let deaths = self.cannibalism + self.mortality.tended.max(self.mortality.untended);
        self.development(0).max(self.development(self.egg_stage.steps) + deaths)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Develop,
    Die(&'static str),
}

#[derive(Resource)]
pub struct JuvenileStream(pub Stream);

#[derive(SystemParam)]
pub struct Juveniles<'w, 's> {
    stream: ResMut<'w, JuvenileStream>,
    commands: Commands<'w, 's>,
}

impl Juveniles<'_, '_> {
    pub fn bound(scene: &Scene<'_>) -> f64 {
        scene
            .field
            .keys
            .larvae
            .as_ref()
            .map_or(0.0, |keys| keys.busiest() * scene.juveniles.seats())
    }

    pub fn lay(&mut self, scene: &mut Scene<'_>, plant: usize) -> Result<Option<Pause>> {
        let (id, site) = (scene.journal.new_id(), Site(plant as u32));
        scene.journal.note(scene.calendar, "birth", || Agent::at(id, EGG, site.0));
        let Some(row) = scene.juveniles.admit(
            id,
            site,
            ("eggs and larvae", &scene.field.limits),
            scene.calendar,
        )?
        else {
            self.commands.spawn((id, site, Development(0)));
            return Ok(Some(Pause::Turnover));
        };
        scene.development[row] = Development(0);
        Ok(None)
    }

    pub fn develop_or_die(&mut self, scene: &mut Scene<'_>) -> Result<Option<Pause>> {
        let (field, stream) = (scene.field, &mut self.stream.0);
        let (Some(keys), Some((row, plant))) = (&field.keys.larvae, scene.juveniles.pick(stream))
        else {
            return Ok(None);
        };
        let (id, step, state) =
            (scene.juveniles.ids[row], scene.development[row].0, scene.plant(plant));
        let others = f64::from(scene.company[plant].larvae.saturating_sub(1)) * field.unit;
        let at_risk = f64::from(!keys.is_egg(step));
        let fates = [
            (Some(Fate::Develop), keys.development(step)),
            (Some(Fate::Die("cannibalism")), at_risk * state.cannibalism(others)),
            (Some(Fate::Die("death")), at_risk * state.larval_mortality()),
            (None, f64::INFINITY),
        ];
        let Some(fate) = pick(fates.into_iter(), stream.uniform() * keys.busiest()).flatten()
        else {
            return Ok(None);
        };
        let larva = Agent::at(id, LARVA, plant as u32);
        if fate == Fate::Develop && step + 1 < keys.steps() {
            scene.development[row].0 += 1;
            if step + 1 == keys.egg_stage.steps {
                scene.journal.note(scene.calendar, "hatching", || larva);
                scene.company[plant].larvae += 1;
                scene.refresh(plant)?;
            }
            return Ok(None);
        }
        scene.company[plant].larvae -= 1;
        scene.refresh(plant)?;
        let pause = match fate {
            Fate::Develop => scene.admit_ladybug(id, plant, "eclosion", &mut self.commands)?,
            Fate::Die(cause) => {
                scene.journal.note(scene.calendar, cause, || larva);
                None
            }
        };
        Ok(scene.juveniles.vacate(row, &mut self.commands).or(pause))
    }
}
