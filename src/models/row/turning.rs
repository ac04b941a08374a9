//! Turning: a ladybug reverses at rate R(S) = β0 + β1 S + β2 S² + β3 S³.

use super::{Row, prey::Prey, walking::WalkerItem};
use crate::biology::components::Heading;

/// Plays a candidate whose `mark` is below the highest R, and says whether it turned.
#[inline]
pub fn turn(at: (&Row, f64), mark: f64, ladybug: &mut WalkerItem, prey: &Prey) -> bool {
    let satiety = ladybug.satiety(at, prey);
    let turns = mark < at.0.reversal.rate(satiety);
    if turns {
        ladybug.set_off(at, prey, satiety, Heading(-ladybug.heading.0));
    }
    turns
}
