//! The aphids on one plant.

use super::life_table::Stage;
use bevy_ecs::prelude::*;

#[derive(Clone, Copy, Debug)]
pub struct Cohort {
    pub stage: Stage,
    pub count: u32,
}

/// Most plants hold few stages, so only those present are listed.
#[derive(Component, Default)]
pub struct Colony(pub Vec<Cohort>);

impl Colony {
    pub fn add(&mut self, stage: Stage, count: u32) {
        if count == 0 {
            return;
        }
        match self.0.iter_mut().find(|cohort| cohort.stage == stage) {
            Some(cohort) => cohort.count = cohort.count.saturating_add(count),
            None => self.0.push(Cohort { stage, count }),
        }
    }

    pub fn size(&self) -> u64 {
        self.0.iter().map(|cohort| u64::from(cohort.count)).sum()
    }
}
