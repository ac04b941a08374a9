//! What an action does to a run from outside, at one instant.

use super::{
    model::Model,
    random::{Draw, Stream},
};
use crate::error::{Error, Result};
use std::any::Any;

/// The run has been advanced to its `time`.
#[derive(Clone, Copy)]
pub enum Deed<'a> {
    /// Changes one population on some sites, which are in order.
    Change { time: f64, population: usize, sites: &'a [usize], change: Change },
    /// From now on the rates are this model's. It has the same sites and populations.
    Adopt { time: f64, model: &'a dyn Model },
}

#[derive(Clone, Copy)]
pub enum Change {
    /// Each individual survives with this chance.
    Kill { survival: f64 },
    /// So many come in all, in the twin's units, each to a random place.
    Add(f64),
}

impl Deed<'_> {
    pub fn time(&self) -> f64 {
        match *self {
            Self::Change { time, .. } | Self::Adopt { time, .. } => time,
        }
    }
}

impl Change {
    /// By how many individuals each of some places changes, given how many it has.
    pub fn draw(self, counts: &[u32], scale: f64, stream: &mut Stream) -> Vec<i64> {
        match self {
            Self::Kill { survival } => counts
                .iter()
                .map(|&count| stream.binomial(count.into(), survival) as i64 - i64::from(count))
                .collect(),
            Self::Add(amount) => {
                // No limit allows more than this, and so no sum overflows.
                let all = stream.whole((amount * scale).min(1e18));
                scatter(all, counts.len(), stream).into_iter().map(|count| count as i64).collect()
            }
        }
    }

    /// What it multiplies an amount by, and what it then adds at each of so many places.
    pub fn mean(self, places: usize) -> [f64; 2] {
        match self {
            Self::Kill { survival } => [survival, 0.0],
            Self::Add(amount) => [1.0, amount / places.max(1) as f64],
        }
    }
}

/// How many of some individuals go to each place, where each goes to any.
fn scatter(mut individuals: u64, places: usize, stream: &mut Stream) -> Vec<u64> {
    let mut counts = vec![0; places];
    if individuals < places as u64 {
        (0..individuals).for_each(|_| counts[stream.index(places)] += 1);
        return counts;
    }
    for (place, count) in counts.iter_mut().enumerate() {
        *count = stream.binomial(individuals, 1.0 / (places - place) as f64);
        individuals -= *count;
    }
    counts
}

/// The model to adopt, as its own type.
pub fn same_kind<M: Model>(model: &dyn Model) -> Result<&M> {
    (model as &dyn Any)
        .downcast_ref()
        .ok_or_else(|| Error::failure("an action cannot change the kind of model"))
}
