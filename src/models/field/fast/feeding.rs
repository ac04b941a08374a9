//! Feeding. An adult kills at rate a (1 − ρτ) λ A / (h + A), and a larva at λ_J A / (h_J + A).
//!
//! With a gut, an adult kills at rate K = αθ (1 − S) / (1 − ηS). Each kill adds (1 − ηS) / α to its
//! satiety S, which decays at λ.

use super::{
    super::{
        kind::Group,
        world::{Colony, LastMeal, Residents},
    },
    Outcome,
    ledger::{Animal, Ledger},
    plan::{Here, Now},
    reproduction::lay_an_egg,
};
use crate::{
    biology::components::Satiety,
    engine::{
        random::{Draw, Stream},
        world::SPAWNED_WITH,
    },
    error::Result,
};
use bevy_ecs::prelude::*;

pub type Guts<'w, 's> = Query<'w, 's, (&'static mut Satiety, &'static mut LastMeal)>;

/// If it has a gut.
pub fn satiety_of(ladybug: Entity, guts: &Guts, now: Now<'_>) -> Option<f64> {
    guts.get(ladybug).ok().map(|gut| now.field.digested(gut, now.age))
}

/// The doubtful part of the deaths that are counted: from crowding, from larvae, and from those
/// kills of adults that neither fill a gut nor bring an egg.
pub fn doubtful_death(
    (here, mark): (&Here<'_>, f64),
    colony: &mut Colony,
    residents: &Residents,
) -> Outcome {
    let (field, plant) = (here.now.field, here.exactly());
    let (ladybugs, larvae) = (residents.ladybugs.len() as f64, f64::from(here.outlook.larvae));
    let crowding =
        if here.outlook.deaths.most > 0.0 { (-field.growth(&plant)).max(0.0) } else { 0.0 };
    let hazard = crowding + ladybugs * field.kills(&plant)[0] + larvae * plant.larval_kills();
    if here.outlook.losses(ladybugs).least + mark >= hazard {
        return Outcome::Nothing;
    }
    colony.0 -= 1;
    Outcome::Counts
}

/// A kill that fills a gut, or brings an egg.
#[inline]
pub fn kill(
    (here, mark): (&Here<'_>, f64),
    (colony, residents): (&mut Colony, &mut Residents),
    guts: &mut Guts,
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (now, field, ladybugs) = (here.now, here.now.field, residents.ladybugs.len());
    let kills = here.outlook.played_kills.times(ladybugs as f64);
    if !kills.accept(mark, || ladybugs as f64 * field.kills(&here.exactly())[1]) {
        return Ok(Outcome::Nothing);
    }
    let mut lays = true;
    if let Some(keys) = &field.keys.ladybugs.gut {
        let entity = residents.ladybugs[stream.index(ladybugs)];
        let (mut satiety, mut last_meal) = guts.get_mut(entity).expect(SPAWNED_WITH);
        let before = field.digested((&satiety, &last_meal), now.age);
        if !stream.chance(keys.gut.appetite(before)) {
            return Ok(Outcome::Nothing);
        }
        (satiety.0, last_meal.0) = (keys.gut.after_meal(before), now.age);
        let ladybug = Animal { entity, group: Group::Ladybugs, site: here.site };
        ledger.note(now, "kill", ladybug, None, || Some(satiety.0));
        lays = stream.chance(field.keys.eggs_per_aphid());
    }
    colony.0 -= 1;
    if lays { lay_an_egg(here, residents, ledger) } else { Ok(Outcome::Changed) }
}
