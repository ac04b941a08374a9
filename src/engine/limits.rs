//! Where a runaway run is stopped.

use crate::{
    error::{Error, Overrun, Result},
    text::{grouped, rounded},
};

/// A run is stopped when its rates, kept up for its whole duration, would need more events.
const MOST_EVENTS: f64 = 1e12;
/// Counts are held in 32 bits.
const LARGEST_COUNT: f64 = 4e9;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most of one population at one site, in the twin's units.
    pub population: f64,
    /// The same, in individuals.
    pub count: u32,
    pub entities: usize,
    /// The highest total hazard.
    pub rate: f64,
    /// Of the run.
    pub duration: f64,
}

impl Limits {
    pub fn new(population: f64, entities: usize, scale: f64, duration: f64) -> Self {
        let count = (population * scale).min(LARGEST_COUNT) as u32;
        let rate = (MOST_EVENTS / duration).min(f64::MAX);
        Self { population, count, entities, rate, duration }
    }

    #[inline(always)]
    pub fn check_rate(&self, rate: f64, time: f64) -> Result<()> {
        if rate <= self.rate { Ok(()) } else { Err(too_fast(rate, time)) }
    }

    #[inline(always)]
    pub fn check_count(&self, what: &str, count: u64, time: f64) -> Result<u32> {
        if count <= u64::from(self.count) {
            Ok(count as u32)
        } else {
            Err(self.overrun(what, time))
        }
    }

    #[cold]
    pub fn overrun(&self, what: &str, time: f64) -> Error {
        if f64::from(self.count) < LARGEST_COUNT {
            return self.runaway(what, time);
        }
        Error::failure(format!(
            "{what} passed {} individuals at one site at time {}",
            grouped(self.count.into()),
            rounded(time)
        ))
        .mend("lower `run.scale`, or check the growth and crowding rates")
    }

    /// For a size in the twin's units.
    #[inline]
    pub fn check_size(&self, what: &str, size: f64, time: f64) -> Result<()> {
        if size <= self.population { Ok(()) } else { Err(self.runaway(what, time)) }
    }

    #[cold]
    fn runaway(&self, what: &str, time: f64) -> Error {
        Error::failure(format!(
            "{what} passed `run.max_population` ({} at one site) at time {}",
            rounded(self.population),
            rounded(time)
        ))
        .mend("check the starting numbers and the growth and crowding rates, or raise that key")
        .passing(Overrun::Population(what.to_owned()))
    }

    #[inline(always)]
    pub fn check_entities(&self, what: &str, count: usize, time: f64) -> Result<()> {
        if count <= self.entities { Ok(()) } else { Err(self.crowd(what, time)) }
    }

    #[cold]
    fn crowd(&self, what: &str, time: f64) -> Error {
        Error::failure(format!(
            "{what} passed `run.max_entities` ({}) at time {}",
            grouped(self.entities as u64),
            rounded(time)
        ))
        .mend("lower `run.scale` or their rates of birth and arrival, or raise that key")
        .passing(Overrun::Population(what.to_owned()))
    }
}

#[cold]
fn too_fast(rate: f64, time: f64) -> Error {
    let pace = if rate.is_finite() { rounded(rate) } else { "more than 1e308".to_owned() };
    Error::failure(format!(
        "at time {} events come at {pace} a day, so the run would need over {MOST_EVENTS:e}",
        rounded(time)
    ))
    .mend("look for a rate that is far too high, or lower `run.scale` or `run.duration`")
    .passing(Overrun::Events)
}
