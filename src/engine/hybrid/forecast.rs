//! Where the amounts would go in one step if no individual changed: a classical Runge–Kutta step,
//! with a cubic between its ends.

use super::Mixture;
use crate::{
    engine::ode::{cubic_weights, too_stiff},
    error::Result,
};
use std::ops::Range;

/// The error allowed in a step, as a share of each amount.
const RELATIVE: f64 = 1e-7;
/// No relative error can be met as an amount leaves 0 or reaches it. So it may also be off by what
/// it changes in so many days; and if it doubles within the step, by a trace.
const INSTANT: f64 = 1e-9;
const TRACE: f64 = 1e-12;
/// In a step a rate changes by no more than this share, or else by so many events.
const RATE_CHANGE: f64 = 0.1;
const FEW_EVENTS: f64 = 1e-4;
/// So it stays below this many times the higher of its ends.
pub const HEADROOM: f64 = 1.12;

/// The amounts at one time, and how they are changing.
#[derive(Clone, Default)]
pub struct Moment {
    pub time: f64,
    pub amounts: Vec<f64>,
    pub rates: Vec<f64>,
    pub slopes: Vec<f64>,
}

impl Moment {
    /// Trial steps overshoot zero by a little, where rate laws have no meaning.
    pub fn new(mixture: &impl Mixture, time: f64, mut amounts: Vec<f64>) -> Self {
        amounts.iter_mut().filter(|amount| **amount < 0.0).for_each(|amount| *amount = 0.0);
        let kinds = mixture.roles().len();
        let mut rates = vec![0.0; mixture.places() * kinds];
        for (place, row) in rates.chunks_mut(kinds).enumerate() {
            mixture.rates(place, time, |index| amounts[index], row);
        }
        Self { time, slopes: mixture.sum_changes(&rates, &amounts), amounts, rates }
    }
}

pub struct Forecast {
    pub start: Moment,
    /// Its `rates` are kept up with the jumps.
    pub end: Moment,
    /// The length to try for the next step.
    next_length: f64,
}

impl Forecast {
    /// One of no length.
    pub fn at_rest(time: f64, amounts: Vec<f64>, next_length: f64) -> Self {
        let start = Moment { time, slopes: vec![0.0; amounts.len()], amounts, ..Moment::default() };
        Self { end: start.clone(), start, next_length }
    }

    /// The next, as far into the `span` as its error allows.
    pub fn next(
        &self,
        mixture: &impl Mixture,
        amounts: Vec<f64>,
        span: Range<f64>,
        scale: f64,
    ) -> Result<Self> {
        let (start, mut length) = (Moment::new(mixture, span.start, amounts), self.next_length);
        while span.start + length > span.start {
            let time = (span.start + length).min(span.end);
            let (end, error) = runge_kutta(mixture, &start, time);
            let excess = error.powf(0.25).max(rate_change(&start, &end, scale));
            let fitting = (time - span.start) * (0.8 / excess).clamp(0.1, 3.0);
            if excess <= 1.0 {
                let next_length = if time == span.end { fitting.max(length) } else { fitting };
                return Ok(Self { start, end, next_length });
            }
            length = fitting.min(0.8 * length);
        }
        Err(too_stiff(span.start))
    }

    /// Gives any one amount at a time within the step, by Hermite's cubic.
    #[inline]
    pub fn at(&self, time: f64) -> impl Fn(usize) -> f64 + use<'_> {
        let (start, end) = (&self.start, &self.end);
        let weights = cubic_weights(start.time..end.time, time);
        move |index| {
            let level = weights[0] * start.amounts[index] + weights[1] * end.amounts[index];
            (level + weights[2] * start.slopes[index] + weights[3] * end.slopes[index]).max(0.0)
        }
    }

    pub fn all_at(&self, time: f64) -> Vec<f64> {
        (0..self.start.amounts.len()).map(self.at(time)).collect()
    }
}

/// The end of a step, and its largest error as a multiple of what is allowed.
fn runge_kutta(mixture: &impl Mixture, start: &Moment, time: f64) -> (Moment, f64) {
    let length = time - start.time;
    let along = |slopes: &[f64], share: f64| -> Moment {
        let moved = start.amounts.iter().zip(slopes).map(|(a, slope)| a + share * length * slope);
        Moment::new(mixture, start.time + share * length, moved.collect())
    };
    let second = along(&start.slopes, 0.5).slopes;
    let third = along(&second, 0.5).slopes;
    let fourth = along(&third, 1.0).slopes;
    let mean: Vec<f64> = (0..second.len())
        .map(|i| (start.slopes[i] + 2.0 * (second[i] + third[i]) + fourth[i]) / 6.0)
        .collect();
    let (end, mut worst) = (Moment { time, ..along(&mean, 1.0) }, 0.0);
    for (index, (&first, &last)) in start.amounts.iter().zip(&end.amounts).enumerate() {
        // With the slope at the end in place of the fourth, the step would be of one order lower.
        let error = (length / 6.0 * (fourth[index] - end.slopes[index])).abs();
        let allowed = RELATIVE * first.max(last)
            + INSTANT * start.slopes[index].abs()
            + if last > 2.0 * first || first == 0.0 { TRACE } else { f64::MIN_POSITIVE };
        let excess = if (error + last).is_finite() { error / allowed } else { f64::INFINITY };
        worst = excess.max(worst);
    }
    (end, worst)
}

/// The largest change in a rate, as a multiple of what is allowed.
fn rate_change(start: &Moment, end: &Moment, scale: f64) -> f64 {
    let negligible = FEW_EVENTS / (scale * (end.time - start.time));
    let change = |(first, last): (&f64, &f64)| -> f64 {
        (last - first).abs() / (RATE_CHANGE * first.abs().max(last.abs()) + negligible)
    };
    start.rates.iter().zip(&end.rates).map(change).fold(0.0, f64::max)
}
