//! The aphids on one plant.

use super::life_table::Stage;
use crate::engine::random::{Draw, Stream, pick};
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
    /// A Poisson number of each stage, with `mean` living aphids in all.
    pub fn random(mean: f64, stages: &[(Stage, f64)], stream: &mut Stream) -> Self {
        let mut colony = Self::default();
        // The mummies come on top of the living, whose shares add up to 1.
        let all: f64 = stages.iter().map(|&(_, share)| share).sum();
        if mean * all < stages.len() as f64 / 4.0 {
            for _ in 0..stream.poisson(mean * all) {
                let stage = pick(stages.iter().copied(), stream.uniform() * all);
                colony.add(stage.unwrap_or(Stage::NEWBORN), 1);
            }
        } else {
            for &(stage, share) in stages {
                colony.add(stage, stream.poisson(mean * share) as u32);
            }
        }
        colony
    }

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
