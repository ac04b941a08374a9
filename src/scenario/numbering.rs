//! A scenario's points by number: each combination of the sweep, under each treatment.

use super::{Override, Point, Scenario};
use crate::{
    engine::{clock::Clock, random::Streams},
    error::Result,
};
use std::sync::Arc;

impl Scenario {
    pub fn points(&self) -> u64 {
        self.sweep.points() * self.treatment_count()
    }

    /// 1 if there are none.
    pub fn treatment_count(&self) -> u64 {
        self.treatments.len().max(1) as u64
    }

    /// The number of a point's combination of swept values, and of its treatment, which changes fastest.
    pub fn place_of(&self, point: u64) -> (u64, usize) {
        (point / self.treatment_count(), (point % self.treatment_count()) as usize)
    }

    pub fn point(&self, number: u64) -> Result<Arc<Point>> {
        let (combination, treatment) = self.place_of(number);
        if number == 0 {
            Ok(Arc::clone(&self.first))
        } else {
            self.sibling(&self.sweep.overrides(combination), treatment).map(Arc::new)
        }
    }

    /// Treatments share them, so a replicate has one history until they differ.
    pub fn streams(&self, (number, point): (u64, &Point), replicate: u64) -> Streams {
        Streams { seed: point.settings.run.seed, point: self.place_of(number).0, replicate }
    }

    /// What sets a point apart: its treatment, and each swept key.
    pub fn labels(&self, point: u64) -> Vec<Override> {
        let (combination, treatment) = self.place_of(point);
        let treatment =
            self.treatments.get(treatment).map(|one| Override::of("treatment", one.name.into()));
        treatment.into_iter().chain(self.sweep.overrides(combination)).collect()
    }

    /// `key = value, …`
    pub fn describe(&self, point: u64) -> String {
        let labels =
            self.labels(point).into_iter().map(|label| format!("{} = {}", label.key, label.value));
        labels.collect::<Vec<String>>().join(", ")
    }

    /// Whether it asks a question beyond that of agents against twin.
    pub fn is_a_study(&self) -> bool {
        self.points() > 1 || !self.treatments.is_empty() || !self.first.measures.all.is_empty()
    }

    /// A point's samples and scale, without the cost of building it.
    pub fn clock_and_scale(&self, number: u64) -> (Clock, f64) {
        let (run, swept) =
            (&self.first.settings.run, self.sweep.overrides(self.place_of(number).0));
        let value = |key: &str, usual: f64| -> f64 {
            let change = swept.iter().find(|change| change.key == key);
            change.and_then(|change| change.value.as_float()).unwrap_or(usual)
        };
        let every = value("run.sample_every", run.sample_every);
        (Clock::new(value("run.duration", run.duration), every), value("run.scale", run.scale))
    }
}
