//! Each ladybug's and larva's own state, as behaviours read it.

use super::{
    super::world::{LastMeal, Traits},
    ledger::Animal,
    plan::Now,
};
use crate::biology::components::{OnPath, Satiety};
use bevy_ecs::prelude::*;

pub type Guts<'w, 's> = Query<'w, 's, (&'static mut Satiety, &'static mut LastMeal)>;
pub type Headings<'w, 's> = Query<'w, 's, &'static mut OnPath>;

impl Animal {
    /// If it has a gut.
    #[inline]
    pub fn satiety(self, guts: &Guts, now: Now<'_>) -> Option<f64> {
        guts.get(self.entity).ok().map(|gut| now.field.digested(self.group, gut, now.age))
    }

    pub fn traits(self, guts: &Guts, headings: &Headings, now: Now<'_>) -> Traits {
        Traits { satiety: self.satiety(guts, now), path: headings.get(self.entity).ok().copied() }
    }
}
