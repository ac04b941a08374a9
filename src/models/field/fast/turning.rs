//! Turning. At rate 2 R(S) a walker makes for any of its plant's neighbours, which may be the same
//! one. R(S) = β0 + β1 S + β2 S² + β3 S³ rises with satiety, so a walker that has fed stays near.

use super::{
    ledger::{Animal, Ledger},
    plan::Now,
    traits::{Guts, Headings},
};
use crate::engine::{random::Stream, world::SPAWNED_WITH};

/// Plays a candidate whose `mark` is below the highest rate of turns.
#[inline]
pub fn turn(
    (now, mark): (Now<'_>, f64),
    walker: Animal,
    (guts, headings): (&Guts, &mut Headings),
    ledger: &mut Ledger,
    stream: &mut Stream,
) {
    let turning = now.field.keys.walking_of(walker.group).zip(walker.satiety(guts, now));
    if turning.is_some_and(|(keys, satiety)| mark < keys.turns(satiety)) {
        head_anywhere(now, walker, headings, stream);
        ledger.note(now, "turn", walker, None, || walker.traits(guts, headings, now));
    }
}

/// Does nothing to an animal that does not walk.
#[inline(always)]
pub fn head_anywhere(now: Now<'_>, animal: Animal, headings: &mut Headings, stream: &mut Stream) {
    if let Some(path) = now.field.any_path(animal.group, animal.site, stream) {
        *headings.get_mut(animal.entity).expect(SPAWNED_WITH) = path;
    }
}
