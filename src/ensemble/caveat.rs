//! Finds out whether a point's twin is known to be the limit of its agents at large scale.

use super::sampler::{Run, Sampler};
use crate::{
    engine::model::{Caveat, Side},
    error::Result,
    scenario::{
        Point,
        actions::{Action, Timing},
    },
    text::rounded,
};

/// A population is at a threshold if a change by this share would take it across.
const HAIR: f64 = 1e-7;

/// None if it is. With formulas or triggers that depends on the twin's course, so it is solved again.
pub fn of_the_twin(point: &Point) -> Option<Caveat> {
    if let Some(why) = point.model.approximation() {
        return Some(Caveat::Approximation(why));
    }
    if !point.model.may_have_a_caveat() && !point.actions.iter().any(|action| action.is_taken) {
        return None;
    }
    let solve = || -> Result<Option<Caveat>> {
        let mut sampler = Sampler::start(point, Side::Twin, 0)?.watching_thresholds();
        point.settings.clock().times().try_for_each(|time| sampler.advance(time))?;
        Ok(sampler.caveat())
    };
    solve().unwrap_or_else(|error| Some(Caveat::Doubt(format!("{}.", error.message()))))
}

/// For an action that is due, if the least chance would change whether it is taken, or where.
/// The run's census is as of now.
pub(super) fn of_an_action(action: &Action, time: f64, run: &Run) -> Option<Caveat> {
    let choice = |population: usize, factor: f64| -> Option<Vec<usize>> {
        let mut census = run.census.clone();
        census.totals[population] *= factor;
        census.sites[population].iter_mut().for_each(|size| *size *= factor);
        action.is_called_for(time, &census).ok()?.then(|| action.sites(time, &census).ok())?
    };
    let is_borderline = |population: usize| -> bool {
        choice(population, 1.0 - HAIR) != choice(population, 1.0 + HAIR)
    };
    // At the start there has been no chance yet.
    (time > 0.0 && (0..run.census.totals.len()).any(is_borderline)).then(|| {
        let key = if matches!(action.timing, Timing::When(_)) { "`when` or `where`" } else { "`where`" };
        Caveat::Doubt(format!(
            "at time {} it is at the very threshold of the {key} of action `{}`, where runs may fall on either side.",
            rounded(time),
            action.name
        ))
    })
}
