//! The ladybugs' gut. Hunger H is 1 − satiety. A meal adds its weight over the gut's size to
//! satiety, which may pass 1, and digestion takes satiety back towards 0.

use super::keys::Gut;
use crate::biology::components::Sex;

/// What a ladybug has in one of the paper's quips.
pub const QUIP_SECONDS: f64 = 40_000.0;
/// The share of a meal that is left after `digestion_hours`.
const LEFT: f64 = 0.12;
const PAPERS: Gut = Gut { male: 2.0, female: 3.0, digestion_hours: 15.0 };

impl Gut {
    /// In mg.
    pub fn size(&self, sex: Sex) -> f64 {
        match sex {
            Sex::Male => self.male,
            Sex::Female => self.female,
        }
    }

    pub fn mean_size(&self) -> f64 {
        (self.male + self.female) / 2.0
    }

    pub fn share_left_after(&self, seconds: f64) -> f64 {
        LEFT.powf(seconds / (self.digestion_hours * 3600.0))
    }

    /// The gutfuls that a ladybug digests while it stays full.
    pub fn digested_in(&self, seconds: f64) -> f64 {
        -LEFT.ln() * seconds / (self.digestion_hours * 3600.0)
    }

    /// Its appetite in a quip, over that of the paper's gut. As in Appendix 4, a ladybug eats its
    /// fill after 15 hours without food, and then as fast as it digests.
    pub fn relative_appetite(&self) -> f64 {
        let appetite =
            |gut: &Gut| -> f64 { gut.mean_size() * (1.0 - LEFT + gut.digested_in(QUIP_SECONDS)) };
        appetite(self) / appetite(&PAPERS)
    }
}
