//! Bounds on the user's formulas, which may have a jump or a narrow hump between a step's two ends,
//! or within the band around the forecast.

use super::{Hybrid, Jump, Mixture, shifts::BAND};
use crate::{
    engine::{
        lookout::{RUNNING_OUT, STEPS_TO_CROSS},
        ode::tolerance::BRIEF,
        stretch::Bounds,
        track::{MOMENTS, Path, Track},
    },
    error::Result,
};

/// The band, with room for knock-on shifts.
const SLACK: f64 = 2.0 * BAND;

fn widened(bounds: Bounds, share: f64) -> Bounds {
    Bounds { least: (bounds.least * (1.0 - share)).max(0.0), most: bounds.most * (1.0 + share) }
}

impl<M: Mixture> Hybrid<M> {
    /// Of a new forecast. Only a very short one can hold a threshold.
    pub(super) fn note_thresholds(&mut self) -> Result<()> {
        let start = &self.forecast.start;
        if self.forecast.is_an_instant() {
            let curve = self.forecast.curve();
            let speed =
                |index: usize| -> f64 { (start.slopes[index] / start.amounts[index]).abs() };
            for crossing in self.lookout.cross(&self.mixture, Path::Along(&curve), start.time)? {
                if start.time > BRIEF {
                    crossing.check_speed(&self.mixture, &curve, speed, start.time)?;
                }
                self.effort.allow(STEPS_TO_CROSS);
            }
        }
        if self.forecast.length() < RUNNING_OUT {
            for (index, (&amount, &slope)) in start.amounts.iter().zip(&start.slopes).enumerate() {
                self.lookout.is_running_out(index, amount, slope, start.time)?;
            }
        }
        Ok(())
    }

    /// Puts in `after` the highest that each rate at a place can be in this step, with the built-in
    /// part of it as it is now, and as it is at the forecast's end.
    pub(super) fn raise_to_the_formulas_highest(&mut self, place: usize, now: f64) {
        if place >= self.mixture.places_with_formulas() {
            return;
        }
        let curve = self.forecast.curve();
        let band = |index: usize| -> Bounds {
            widened(Track::through(MOMENTS.map(|share| curve(share, index))).bounds, SLACK)
        };
        let mut review = self.mixture.review(place, Path::Within(&band));
        if !self.lookout.is_slight(&review, self.forecast.length()) {
            // Any jump now ends the step, so the amounts keep to the forecast itself.
            self.is_touchy = true;
            review = self.mixture.review(place, Path::Along(&curve));
        }
        let times = [now, self.forecast.end.time];
        for (rates, time) in self.after.chunks_mut(self.kinds).zip(times) {
            let all = self.mixture.rate_bounds(place, time, self.forecast.at(time), &review.ranges);
            rates.iter_mut().zip(all).for_each(|(rate, bounds)| *rate = rate.max(bounds.most));
        }
    }

    /// That of a candidate, whose rates by the forecast are in `before`, when a share of the step has `gone`.
    pub(super) fn hazard_within_the_band(&self, candidate: Jump, gone: f64) -> Bounds {
        let Jump { place, kind, now } = candidate;
        if place >= self.mixture.places_with_formulas() || self.shifts.is_empty() {
            return Bounds { least: self.before[kind], most: self.before[kind] };
        }
        let amount = self.forecast.at(now);
        let band =
            |index: usize| -> Bounds { widened(Track::steady(amount(index)).bounds, SLACK * gone) };
        let ranges = self.mixture.review(place, Path::Within(&band)).ranges;
        self.mixture.rate_bounds(place, now, &amount, &ranges)[kind]
    }
}
