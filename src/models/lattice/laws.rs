//! The rates that agents and twin share. With f = N / (1 + gN), a step is:
//!
//! 1. Together, A ← min(1, e cL f) L and L ← b cA f A.
//! 2. Nests die and are founded.
//! 3. Adults and scale insects disperse.
//! 4. N ← max(0, r N (1 − N) − (cA A + cL L) f).
//! 5. A ← sA A and L ← sL L.

use super::Keys;

fn by_nest(nest: bool, tended: f64, untended: f64) -> f64 {
    if nest { tended } else { untended }
}

impl Keys {
    /// N, A and L on every site at the start.
    pub fn start(&self) -> [f64; 3] {
        [self.scale_insects.initial, self.ladybugs.initial, self.larvae.initial]
    }

    /// f
    #[inline]
    fn food(&self, prey: f64) -> f64 {
        prey / (1.0 + self.ladybugs.handling * prey)
    }

    /// cA
    #[inline]
    fn appetite(&self, nest: bool) -> f64 {
        by_nest(nest, self.ladybugs.consumption.tended, self.ladybugs.consumption.untended)
    }

    /// A larva's chance of becoming an adult.
    #[inline]
    pub fn eclosion(&self, prey: f64) -> f64 {
        (self.larvae.eclosion * self.larvae.consumption * self.food(prey)).min(1.0)
    }

    /// The larvae that each adult leaves.
    #[inline]
    pub fn brood(&self, prey: f64, nest: bool) -> f64 {
        self.ladybugs.births * self.appetite(nest) * self.food(prey)
    }

    #[inline]
    pub fn next_prey(&self, [prey, adults, larvae]: [f64; 3], nest: bool) -> f64 {
        let growth =
            by_nest(nest, self.scale_insects.growth.tended, self.scale_insects.growth.untended);
        let eaten =
            (self.appetite(nest) * adults + self.larvae.consumption * larvae) * self.food(prey);
        (growth * prey * (1.0 - prey) - eaten).max(0.0)
    }

    #[inline]
    pub fn adult_survival(&self, nest: bool) -> f64 {
        by_nest(nest, self.ladybugs.survival.tended, self.ladybugs.survival.untended)
    }

    #[inline]
    pub fn larval_survival(&self, nest: bool) -> f64 {
        by_nest(nest, self.larvae.survival.tended, self.larvae.survival.untended)
    }
}
