//! Feeding. An adult kills at rate a (1 − ρτ) λ A / (h + A), and a larva at λ_J A / (h_J + A).
//!
//! With a gut, either kills at rate K = αθ (1 − S) / (1 − ηS). Each kill adds (1 − ηS) / α to its
//! satiety S, which decays at λ.

use super::{
    super::{
        kind::Group,
        world::{Colony, Residents},
    },
    Outcome,
    ledger::{Animal, Ledger},
    plan::{Here, Now},
    reproduction::lay_an_egg,
    traits::{Guts, Headings},
};
use crate::{
    engine::{
        random::{Draw, Stream},
        world::SPAWNED_WITH,
    },
    error::Result,
};

/// The doubtful part of the deaths that are counted: from crowding, and from those kills that
/// neither fill a gut nor bring an egg.
pub fn doubtful_death(
    (here, mark): (&Here<'_>, f64),
    colony: &mut Colony,
    residents: &Residents,
) -> Outcome {
    let (field, plant) = (here.now.field, here.exactly());
    let (ladybugs, larvae) = (residents.ladybugs.len() as f64, f64::from(here.outlook.larvae));
    let crowding =
        if here.outlook.deaths.most > 0.0 { (-field.growth(&plant)).max(0.0) } else { 0.0 };
    let hazard =
        crowding + ladybugs * field.kills(&plant)[0] + larvae * field.larval_kills(&plant)[0];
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
    (guts, headings): (&mut Guts, &Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Result<Outcome> {
    let (now, field, ladybugs) = (here.now, here.now.field, residents.ladybugs.len());
    let kills = here.outlook.played_kills.times(ladybugs as f64);
    if !kills.accept(mark, || ladybugs as f64 * field.kills(&here.exactly())[1]) {
        return Ok(Outcome::Nothing);
    }
    let mut lays = true;
    if field.keys.ladybugs.gut.is_some() {
        let entity = residents.ladybugs[stream.index(ladybugs)];
        let ladybug = Animal { entity, group: Group::Ladybugs, site: here.site };
        if !eat(now, ladybug, (guts, headings), ledger, stream) {
            return Ok(Outcome::Nothing);
        }
        lays = stream.chance(field.keys.eggs_per_aphid());
    }
    colony.0 -= 1;
    if lays { lay_an_egg(here, residents, ledger, stream) } else { Ok(Outcome::Changed) }
}

/// A kill by a larva with a gut. The `mark` is below the highest rate for an empty one.
pub fn larval_kill(
    (here, mark): (&Here<'_>, f64),
    (colony, larva): (&mut Colony, Animal),
    (guts, headings): (&mut Guts, &Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> Outcome {
    let meets_one = here.outlook.larval_meals.accept(mark, || here.exactly().larval_kills());
    if !(meets_one && eat(here.now, larva, (guts, headings), ledger, stream)) {
        return Outcome::Nothing;
    }
    colony.0 -= 1;
    Outcome::Changed
}

/// Says whether an animal has the appetite for an aphid that an empty one would have eaten.
#[inline]
fn eat(
    now: Now<'_>,
    eater: Animal,
    (guts, headings): (&mut Guts, &Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) -> bool {
    let Some(keys) = now.field.keys.gut_of(eater.group) else { return true };
    let (mut satiety, mut last_meal) = guts.get_mut(eater.entity).expect(SPAWNED_WITH);
    let before = now.field.digested(eater.group, (&satiety, &last_meal), now.age);
    let eats = stream.chance(keys.gut.appetite(before));
    if eats {
        (satiety.0, last_meal.0) = (keys.gut.after_meal(before), now.age);
        ledger.note(now, "kill", eater, None, || eater.traits(guts, headings, now));
    }
    eats
}
