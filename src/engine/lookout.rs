//! Keeps a solver from stepping over a jump, a kink or a narrow hump in one of the user's rates.
//!
//! A solver judges a step by the rates at a few moments in it, so on a quiet field its steps grow
//! until a whole hump fits between two of those. But a formula can be bounded over all of a step.
//! One that may do more there than those moments show has an **unseen** part. A step is kept only
//! if that part is slight, or if the step is a mere instant. So the solver comes up to a threshold
//! in a few ever shorter steps, crosses it in an instant, and strides on.

use super::{stretch::Bounds, track::Path};
use crate::{
    error::{Error, Overrun, Result},
    text::rounded,
};
use std::collections::BTreeMap;

/// Equations are held at a threshold if they cross it so many times, each within so many days of the last.
const MOST_IN_A_ROW: u32 = 300;
const AT_ONCE: f64 = 1e-3;
/// A variable that changes by less than this share in a day is within its own error of where it
/// was days before.
const CREEP: f64 = 1e-10;
/// A variable is running out if it would last under so many days. A solver's steps are then as short.
pub const RUNNING_OUT: f64 = 1e-7;
/// The steps that it may take to find one threshold.
pub const STEPS_TO_CROSS: f64 = 60.0;

/// Equations whose rates may be written by the user.
pub trait Formulas {
    /// How many places have formulas. They come first among all places.
    fn places_with_formulas(&self) -> usize {
        0
    }

    /// What a place's formulas may do while the variables follow a `path`.
    fn review(&self, _place: usize, _path: Path<'_>) -> Review {
        Review::default()
    }

    /// What messages call a formula, by its number.
    fn title(&self, _formula: usize) -> String {
        String::new()
    }
}

#[derive(Default)]
pub struct Review {
    /// The largest unseen part: as a share of a population that it changes, per day.
    pub unseen: f64,
    /// The number of a formula that may jump.
    pub jumping: Option<usize>,
    /// Of each formula's value.
    pub ranges: Vec<Bounds>,
}

/// A rate that jumps on one plant, within an instant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing {
    pub place: usize,
    pub formula: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Threshold {
    OfAFormula(Crossing),
    /// The 0 of a variable.
    Zero(usize),
}

/// The crossings of one threshold that have come at once after one another.
struct Series {
    length: u32,
    latest: f64,
}

pub struct Lookout {
    /// The error allowed in a step, as a share of a population.
    tolerance: f64,
    /// The places at which something lies ahead.
    suspects: Vec<usize>,
    /// No step may be longer, as a longer one has just met something.
    longest: f64,
    series: BTreeMap<Threshold, Series>,
}

impl Lookout {
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, suspects: Vec::new(), longest: f64::INFINITY, series: BTreeMap::new() }
    }

    pub fn is_slight(&self, review: &Review, length: f64) -> bool {
        review.jumping.is_none() && review.unseen * length <= self.tolerance
    }

    /// Cuts a step's `length`, but not below an `instant`, so that it ends just short of what lies
    /// ahead. `straight_on` guesses a variable after so many days.
    pub fn shorten(
        &mut self,
        equations: &impl Formulas,
        length: f64,
        instant: f64,
        straight_on: impl Fn(f64, usize) -> f64,
    ) -> f64 {
        let mut length = length.min(self.longest.max(instant));
        let mut suspects = std::mem::take(&mut self.suspects);
        let is_clear = |place: usize, length: f64| -> bool {
            let curve = |share: f64, index: usize| -> f64 { straight_on(share * length, index) };
            self.is_slight(&equations.review(place, Path::Along(&curve)), length)
        };
        suspects.retain(|&place| !is_clear(place, length));
        for &place in &suspects {
            if length > instant && !is_clear(place, length) {
                let mut clear = instant;
                while length > 1.005 * clear {
                    let between = (clear * length).sqrt();
                    if is_clear(place, between) { clear = between } else { length = between }
                }
                length = (0.99 * clear).max(instant);
            }
        }
        self.suspects = suspects;
        length
    }

    /// Says whether a trial step has missed nothing that matters. If it has, try a shorter one.
    pub fn passes(&mut self, equations: &impl Formulas, path: Path<'_>, length: f64) -> bool {
        let places = 0..equations.places_with_formulas();
        let failing: Vec<usize> = places
            .filter(|&place| !self.is_slight(&equations.review(place, path), length))
            .collect();
        if failing.is_empty() {
            self.longest *= 2.0;
            return true;
        }
        self.suspects = failing;
        self.longest = 0.5 * length;
        false
    }

    /// For a step of an instant, which is kept whatever it holds: the rates that jump in it.
    pub fn cross(
        &mut self,
        equations: &impl Formulas,
        path: Path<'_>,
        time: f64,
    ) -> Result<Vec<Crossing>> {
        let mut crossings = Vec::new();
        self.longest = f64::INFINITY;
        for place in 0..equations.places_with_formulas() {
            let Some(formula) = equations.review(place, path).jumping else { continue };
            let crossing = Crossing { place, formula };
            if self.is_held_at(Threshold::OfAFormula(crossing), time) {
                let problem = "jumps, and so pushes a population back across its own threshold";
                return Err(unsolvable(equations, crossing, problem, time));
            }
            crossings.push(crossing);
        }
        Ok(crossings)
    }

    /// Says whether a variable is about to reach 0, at a rate that does not fall with it.
    pub fn is_running_out(
        &mut self,
        index: usize,
        size: f64,
        slope: f64,
        time: f64,
    ) -> Result<bool> {
        if size <= 0.0 || size >= -slope * RUNNING_OUT {
            return Ok(false);
        } else if !self.is_held_at(Threshold::Zero(index), time) {
            return Ok(true);
        }
        Err(Error::failure(format!(
            "the equations cannot be solved past time {}: a population is used up as fast as it comes, at a rate that does not fall with it",
            rounded(time)
        ))
        .mend("let that rate fall to 0 with the population, as by a `half_saturation` above 0")
        .passing(Overrun::Steps))
    }

    fn is_held_at(&mut self, threshold: Threshold, time: f64) -> bool {
        let series = self.series.entry(threshold).or_insert(Series { length: 0, latest: time });
        let follows = (0.0..AT_ONCE).contains(&(time - series.latest));
        *series = Series { length: if follows { series.length + 1 } else { 1 }, latest: time };
        series.length > MOST_IN_A_ROW
    }
}

impl Crossing {
    /// Refuses it if a population only tends to the threshold, and rounding has put it across.
    /// `speed` gives a variable's change in a day, as a share of its size.
    pub fn check_speed(
        self,
        equations: &impl Formulas,
        curve: &dyn Fn(f64, usize) -> f64,
        speed: impl Fn(usize) -> f64,
        time: f64,
    ) -> Result<()> {
        let slow_ones = |share: f64, index: usize| -> f64 {
            curve(if speed(index) < CREEP { share } else { 0.0 }, index)
        };
        if equations.review(self.place, Path::Along(&slow_ones)).jumping.is_none() {
            return Ok(());
        }
        let problem = "jumps at the very size that a population settles at, so rounding decides whether it gets there";
        Err(unsolvable(equations, self, problem, time))
    }
}

fn unsolvable(equations: &impl Formulas, at: Crossing, problem: &str, time: f64) -> Error {
    Error::failure(format!(
        "the equations cannot be solved past time {}: on plant {}, {} {problem}",
        rounded(time),
        at.place,
        equations.title(at.formula)
    ))
    .mend("write a steep curve in place of the jump, as `500 / (1 + exp(100 - aphids))` for `500 * (aphids > 100)`")
}
