//! Watches for the places where the twin stops being the limit of the agents at large scale.
//!
//! It is that limit while the rates are continuous along its course, and also where it
//! goes straight through a jump. The noise approximation needs more: no jump at all.

use super::{Survey, Twin};
use crate::{
    engine::{
        lookout::{Crossing, Formulas},
        model::Caveat,
        noise::either_side,
        stretch::Bounds,
        track::Path,
    },
    error::{Error, Result},
    text::rounded,
};

/// A twin that is at a threshold for so many days is not just going through.
const STAY: f64 = 0.05;

#[derive(Clone, Default)]
pub struct Watch {
    /// The first that it has met.
    pub caveat: Option<Caveat>,
    /// The threshold that it is at, and since when.
    stay: Option<(Crossing, f64)>,
}

impl Watch {
    pub fn under_new_rates(&self) -> Self {
        Self { caveat: self.caveat.clone(), stay: None }
    }
}

impl Twin {
    /// The watch, once it has seen the state after a step. For the noise, any caveat is an error.
    pub(super) fn watch(&self, time: f64, state: &[f64], survey: &Survey<'_>) -> Result<Watch> {
        let mut watch = self.watch.clone();
        if watch.caveat.is_some() || !self.field.may_miss_its_limit {
            return Ok(watch);
        }
        let rationing = self.rationing(state, survey);
        if let Some(name) = rationing.first_limited.filter(|_| self.is_for_noise && time > 0.0) {
            // The noise is worked out from small changes on either side of the twin, and 0 has but one.
            return Err(Error::failure(format!(
                "at time {}, `{name}` uses up a population on some plant, and its rate does not fall with it",
                rounded(time)
            )));
        }
        if let Some(contest) = &rationing.contest {
            watch.caveat = Some(Caveat::NoLimit(format!("from day {}, {contest}", rounded(time))));
            return Ok(watch);
        }
        let earlier = watch.stay.take();
        let Some(at) = self.threshold(state, survey, &rationing.taken_as_they_come) else {
            return Ok(watch);
        };
        let since = earlier.filter(|(before, _)| *before == at).map_or(time, |(_, since)| since);
        watch.stay = Some((at, since));
        if time - since > STAY {
            let stay = format!(
                "from day {}, plant {} stays at a threshold in {}",
                rounded(since),
                at.place,
                self.title(at.formula)
            );
            if self.is_for_noise {
                return Err(Error::failure(format!("{stay}, where that rate has no slope")));
            }
            let why = format!("{stay}, while chance takes the runs to both sides of it.");
            watch.caveat = Some(Caveat::Doubt(why));
        }
        Ok(watch)
    }

    /// The first at which the least chance would change a rate by a jump. `flickering` are the
    /// variables that are 0 only because each newcomer is taken at once.
    fn threshold(
        &self,
        state: &[f64],
        survey: &Survey<'_>,
        flickering: &[usize],
    ) -> Option<Crossing> {
        if !self.field.own.as_ref()?.rates().any(|rate| rate.formula.has_a_condition()) {
            return None;
        }
        let mut has_chance = vec![false; state.len()];
        let mut hazards = Vec::new();
        for kind in &self.field.kinds {
            self.hazards(kind, (state, survey), &mut hazards);
            if hazards.iter().any(|&hazard| hazard > 0.0) {
                kind.changed().for_each(|group| has_chance[self.blocks.of(group)].fill(true));
            }
        }
        has_chance.iter_mut().zip(state).for_each(|(has, &size)| *has &= size > 0.0);
        flickering.iter().for_each(|&index| has_chance[index] = true);
        let nearby = |index: usize| -> Bounds {
            let [least, most] =
                if has_chance[index] { either_side(state[index]) } else { [state[index]; 2] };
            Bounds { least, most }
        };
        (0..self.field.shape.sites).find_map(|place| {
            Some(Crossing { place, formula: self.review(place, Path::Within(&nearby)).jumping? })
        })
    }

    pub(super) fn refuse_a_jump_in_the_noise(&self, at: Crossing, time: f64) -> Result<()> {
        if !self.is_for_noise {
            return Ok(());
        }
        Err(Error::failure(format!(
            "at time {}, {} jumps on plant {}, and the approximation needs rates that change smoothly",
            rounded(time),
            self.title(at.formula),
            at.place
        )))
    }
}
