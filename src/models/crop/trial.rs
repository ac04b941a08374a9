//! The paper's own trial (its Figure 5): one ladybug for one quip among second instars.

use super::{
    APHIDS, Crop,
    agents::Agents,
    life_table::{CLASSES, Stage},
};
use crate::{
    engine::{
        journal::Journal,
        model::{Census, Process},
        random::Streams,
    },
    error::Result,
    scenario::Scenario,
};
use rayon::prelude::*;
use std::sync::Arc;

pub struct Trial(Arc<Crop>);

impl Trial {
    /// The plot is large enough that a quip's walk does not go round it.
    pub fn new(aphids_per_plant: f64, changes: &[&str]) -> Result<Self> {
        let keys = [
            "run.duration=1",
            "plants={rows=32,per_row=32}",
            "weather={min=12,max=12}",
            &format!("aphids={{initial={aphids_per_plant},field_fecundity=0,mortality=0}}"),
            &format!("ladybugs={{initial={},activity=1}}", 1.0 / 1024.0),
            &format!("ladybugs.hunting.capture={}", 0.0205 / CLASSES[1].capture),
        ];
        let mut crop =
            Scenario::built_in("alfalfa", &[&keys, changes].concat())?.build_as(Crop::new)?;
        crop.life_table.shares = Stage::all().map(|stage| f64::from(stage == Stage(4))).collect();
        Ok(Self(Arc::new(crop)))
    }

    /// The aphids eaten, by the twin's formula.
    pub fn formula(&self) -> f64 {
        let aphids = self.0.keys.aphids.initial;
        aphids * self.0.risk(&CLASSES[1], aphids) * self.0.timetable.quips().count() as f64
    }

    /// The aphids eaten by each of many ladybugs.
    pub fn eaten(&self, ladybugs: u64) -> Result<Vec<f64>> {
        let one = |replicate: u64| -> Result<f64> {
            let mut agents = Agents::new(
                &self.0,
                &Streams { seed: 1, point: 0, replicate },
                Journal::default(),
            )?;
            let mut census = Census::new(&self.0.shape);
            let mut left_on = |day: f64| -> Result<f64> {
                agents.advance(day)?;
                agents.census(&mut census);
                Ok(census.sites[APHIDS].iter().sum())
            };
            Ok(left_on(0.0)? - left_on(1.0)?)
        };
        (0..ladybugs).into_par_iter().map(one).collect()
    }
}
