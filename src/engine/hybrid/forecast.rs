//! Where the amounts would go in one step if no individual changed: a classical Runge–Kutta step,
//! with a cubic between its ends.

use super::Mixture;
use crate::{
    engine::{
        effort::too_stiff,
        lookout::Lookout,
        ode::{Cubic, tolerance::BRIEF},
        track::Path,
    },
    error::Result,
};

/// The error allowed in a step, as a share of each amount.
pub const RELATIVE: f64 = 1e-7;
/// No relative error can be met as an amount leaves 0 or reaches it. So it may also be off by what
/// it changes in so many days; and if it doubles within a brief step, by a trace. A jump in a rate
/// is crossed in a step of as many days.
const INSTANT: f64 = 1e-9;
const TRACE: f64 = 1e-12;
/// In a step a rate changes by no more than this share, or else by so many events.
const RATE_CHANGE: f64 = 0.1;
const FEW_EVENTS: f64 = 1e-4;
/// So it stays below this many times the higher of its ends.
pub const HEADROOM: f64 = 1.12;
/// For the same reason, an amount that turns back within a step passes its ends by no more than this share.
const OVERSHOOT: f64 = 0.02;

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

    /// The next, from `start` and as far towards the `horizon` as its error allows.
    pub fn next(
        &self,
        mixture: &impl Mixture,
        start: Moment,
        horizon: f64,
        scale: f64,
        lookout: &mut Lookout,
    ) -> Result<Self> {
        let now = start.time;
        let mut trial = Self { start, end: Moment::default(), next_length: self.next_length };
        loop {
            let start = &trial.start;
            let wanted = trial.next_length.min(horizon - now);
            let length = lookout.shorten(mixture, wanted, instant(now), |time, index| {
                (start.amounts[index] + time * start.slopes[index]).max(0.0)
            });
            let time = if length == horizon - now { horizon } else { horizon.min(now + length) };
            if time <= now {
                return Err(too_stiff(now));
            }
            let (end, error) = runge_kutta(mixture, start, time);
            let mut excess = error.powf(0.25);
            let is_an_instant = length <= instant(now);
            if !is_an_instant {
                excess = excess.max(rate_change(start, &end, scale)).max(overshoot(start, &end));
            }
            trial.end = end;
            if !is_an_instant
                && excess.is_finite()
                && !lookout.passes(mixture, Path::Along(&trial.curve()), length)
            {
                continue;
            }
            let fitting = length * (0.8 / excess).clamp(0.1, 3.0);
            if excess <= 1.0 {
                let was_cut = length < trial.next_length;
                trial.next_length = if was_cut { fitting.max(trial.next_length) } else { fitting };
                return Ok(trial);
            }
            trial.next_length = fitting.min(0.8 * length);
        }
    }

    pub fn length(&self) -> f64 {
        self.end.time - self.start.time
    }

    /// Whether it is short enough to hold a jump in a rate.
    pub fn is_an_instant(&self) -> bool {
        self.end.time <= self.start.time + instant(self.start.time)
    }

    /// Gives any one amount at a time within the step.
    #[inline]
    pub fn at(&self, time: f64) -> impl Fn(usize) -> f64 + use<'_> {
        let (start, end) = (&self.start, &self.end);
        let cubic = Cubic::new(start.time..end.time, time);
        move |index| {
            let slopes = [start.slopes[index], end.slopes[index]];
            cubic.size([start.amounts[index], end.amounts[index]], slopes)
        }
    }

    /// Gives any one amount after a share of the step.
    pub fn curve(&self) -> impl Fn(f64, usize) -> f64 + use<'_> {
        |share, index| match share {
            1.0 => self.end.amounts[index],
            _ => self.at(self.start.time + share * self.length())(index),
        }
    }

    pub fn all_at(&self, time: f64) -> Vec<f64> {
        (0..self.start.amounts.len()).map(self.at(time)).collect()
    }
}

/// Late in a very long run, the clock cannot tell the usual one.
fn instant(now: f64) -> f64 {
    INSTANT.max(16.0 * f64::EPSILON * now)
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
        let is_leaving_zero = length <= BRIEF && (last > 2.0 * first || first == 0.0);
        let allowed = RELATIVE * first.max(last)
            + INSTANT * start.slopes[index].abs().max(end.slopes[index].abs())
            + if is_leaving_zero { TRACE } else { f64::MIN_POSITIVE };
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

/// How far any amount may go beyond an end of the step, as a multiple of what is allowed.
fn overshoot(start: &Moment, end: &Moment) -> f64 {
    let length = end.time - start.time;
    let mut worst: f64 = 0.0;
    for (index, (first, last)) in start.amounts.iter().zip(&end.amounts).enumerate() {
        for at in [start, end].into_iter().filter(|at| at.slopes[index] * (last - first) <= 0.0) {
            // The most that a slope at one end can add to a cubic.
            let beyond = 4.0 / 27.0 * length * at.slopes[index].abs();
            worst = worst.max(beyond / (OVERSHOOT * at.amounts[index] + TRACE));
        }
    }
    worst
}
