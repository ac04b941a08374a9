//! Feeding: a ladybug kills at rate K = αθ (1 − S) / (1 − ηS).
//!
//! In gut mode `meals` each kill adds (1 − ηS) / α to its satiety. In mode `smooth` the gut fills
//! at θ (1 − S), whenever the kills come.

use super::{Row, keys::Mode, prey::Prey, walking::WalkerItem};

/// Plays a candidate whose `mark` is below the highest K, and says whether it killed.
#[inline]
pub fn kill(at: (&Row, f64), mark: f64, ladybug: &mut WalkerItem, prey: &Prey) -> bool {
    let (row, gut) = (at.0, &at.0.gut);
    // Most candidates fail even for an empty gut.
    if mark >= gut.kills(prey.intake, 0.0) {
        return false;
    }
    let satiety = ladybug.satiety(at, prey);
    let kills = mark < gut.kills(prey.intake, satiety);
    if kills && row.keys.ladybugs.gut.mode == Mode::Meals {
        ladybug.set_off(at, prey, gut.after_meal(satiety), *ladybug.heading);
    }
    kills
}
