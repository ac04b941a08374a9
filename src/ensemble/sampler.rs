//! Steps one run from sample to sample, in the units of the tables.

use super::manager::Manager;
use crate::{
    engine::{
        journal::{Agent, Journal},
        model::{Caveat, Census, Course, Process, Side},
        random::Streams,
        stop,
    },
    error::Result,
    output::recorder::Taken,
    scenario::Point,
};
use rayon::prelude::*;

/// A process, and its latest census.
pub struct Run {
    pub process: Box<dyn Process>,
    /// Individuals for each unit of each population.
    scales: Vec<f64>,
    pub census: Census,
}

impl Run {
    /// Takes it afresh.
    pub fn census(&mut self) -> &Census {
        self.process.census(&mut self.census);
        let Census { sites, totals, .. } = &mut self.census;
        for ((sizes, total), scale) in sites.iter_mut().zip(totals.iter_mut()).zip(&self.scales) {
            *total = sizes.iter().sum::<f64>() / scale;
            sizes.iter_mut().for_each(|size| *size /= scale);
        }
        &self.census
    }
}

pub struct Sampler {
    run: Run,
    manager: Option<Manager>,
    courses: Vec<Course>,
}

impl Sampler {
    pub fn agents(point: &Point, streams: &Streams, journal: Journal) -> Result<Self> {
        if point.is_all_continuous() {
            return Self::twin(point, streams);
        }
        Ok(Self::new(
            point,
            streams,
            point.model.agents(streams, journal)?,
            point.settings.run.scale,
        ))
    }

    pub fn twin(point: &Point, streams: &Streams) -> Result<Self> {
        Ok(Self::new(point, streams, point.model.twin(streams)?, 1.0))
    }

    /// One replicate of a lone point, with no record of its events.
    pub fn start(point: &Point, side: Side, replicate: u64) -> Result<Self> {
        let streams = Streams { seed: point.settings.run.seed, point: 0, replicate };
        Self::of_side(point, side, &streams)
    }

    pub fn of_side(point: &Point, side: Side, streams: &Streams) -> Result<Self> {
        match side {
            Side::Agents => Self::agents(point, streams, Journal::default()),
            Side::Twin => Self::twin(point, streams),
        }
    }

    fn new(point: &Point, streams: &Streams, process: Box<dyn Process>, scale: f64) -> Self {
        let shape = point.model.shape();
        let scales = shape.populations.iter().map(|p| if p.scaled { scale } else { 1.0 }).collect();
        let run = Run { process, scales, census: Census::new(shape) };
        Self { run, manager: Manager::new(point, streams), courses: Vec::new() }
    }

    /// Lets [`Self::caveat`] speak of the actions too, which takes longer.
    pub fn watching_thresholds(mut self) -> Self {
        self.manager.iter_mut().for_each(|manager| manager.watches_thresholds = true);
        self
    }

    /// Of a twin, from its course so far.
    pub fn caveat(&self) -> Option<Caveat> {
        self.run.process.caveat().or_else(|| self.manager.as_ref()?.caveat.clone())
    }

    /// Times must rise, from 0. It takes any action on the way, and at that very time.
    pub fn advance(&mut self, until: f64) -> Result<()> {
        stop::if_asked();
        if let Some(manager) = &mut self.manager {
            manager.take_those_due(&mut self.run, until)?;
        }
        self.run.process.advance(until)
    }

    pub fn sample(&mut self, time: f64) -> Result<&Census> {
        self.advance(time)?;
        let census = self.run.census();
        if self.courses.is_empty() {
            self.courses = census.totals.iter().map(|&total| Course::starting_at(total)).collect();
        }
        self.courses
            .iter_mut()
            .zip(&census.totals)
            .for_each(|(course, total)| course.see(time, *total));
        Ok(census)
    }

    /// The actions that have been taken since the last call.
    pub fn taken(&mut self) -> Vec<Taken> {
        self.manager.as_mut().map(|manager| std::mem::take(&mut manager.taken)).unwrap_or_default()
    }

    /// At the latest sample.
    pub fn totals(&self) -> &[f64] {
        &self.run.census.totals
    }

    pub fn individuals(&mut self) -> Vec<Agent> {
        self.run.process.individuals()
    }

    pub fn events(&self) -> u64 {
        self.run.process.events()
    }

    /// Each population's peak and end so far.
    pub fn courses(&self) -> Vec<Course> {
        let Some(exact) = self.run.process.courses() else { return self.courses.clone() };
        let scaled = exact.iter().zip(&self.run.scales);
        scaled.map(|(course, scale)| Course { peak: course.peak / scale, ..*course }).collect()
    }
}

/// What `keep` takes from each sample of one replicate.
pub fn history<T>(
    point: &Point,
    side: Side,
    replicate: u64,
    keep: impl Fn(&Census) -> T,
) -> Result<Vec<T>> {
    let mut sampler = Sampler::start(point, side, replicate)?;
    point.settings.clock().times().map(|time| sampler.sample(time).map(&keep)).collect()
}

/// The same for every replicate, in parallel.
pub fn histories<T: Send>(
    point: &Point,
    side: Side,
    keep: impl Fn(&Census) -> T + Sync,
) -> Result<Vec<Vec<T>>> {
    (0..point.settings.run.replicates)
        .into_par_iter()
        .map(|replicate| history(point, side, replicate, &keep))
        .collect()
}
