//! How much of what a formula does, within one step of a solver, a few samples of it could miss.
//!
//! Sums and products of smooth curves are smooth, and so is a power, a quotient or a logarithm while
//! it changes little. The rest is **unseen**: a comparison that may turn, the corner of a `min`, or
//! an `exp` that runs through many powers of ten. Its size comes from `bounds`, and is carried up
//! through the formula as an error would be.

use super::{
    bounds::{self, around, truth},
    tree::{Binary, Node, Unary},
};
use crate::engine::{
    stretch::Bounds,
    track::{Samples, Track},
};

const ANYTHING: Bounds = Bounds { least: f64::NEG_INFINITY, most: f64::INFINITY };
/// A higher power is steep enough to make a narrow hump.
const GENTLE_POWERS: std::ops::RangeInclusive<i32> = 0..=4;

/// A formula, or a part of one, over a step.
#[derive(Clone, Copy, Debug)]
pub struct Behaviour {
    pub track: Track,
    /// The most by which it may differ from a smooth curve.
    pub unseen: f64,
    /// Whether a condition in it may turn.
    pub may_jump: bool,
}

impl<V: Copy> Node<V> {
    pub fn behaviour(&self, read: &impl Fn(V) -> Track) -> Behaviour {
        match self {
            Self::Number(value) => Behaviour::smooth(Track::steady(*value)),
            Self::Variable(variable) => Behaviour::smooth(read(*variable)),
            Self::Unary(operation, inner) => inner.behaviour(read).unary(*operation),
            Self::Binary(operation, both) => {
                let left = both[0].behaviour(read);
                match truth(left.bounds()).and_then(|holds| operation.settled_by(holds.into())) {
                    Some(answer) => Behaviour::smooth(Track::steady(answer)),
                    None => left.binary(*operation, both[1].behaviour(read)),
                }
            }
            Self::If(parts) => {
                let condition = parts[0].behaviour(read);
                match truth(condition.bounds()) {
                    Some(true) => parts[1].behaviour(read),
                    Some(false) => parts[2].behaviour(read),
                    None => condition.choose(parts[1].behaviour(read), parts[2].behaviour(read)),
                }
            }
        }
    }
}

impl Behaviour {
    fn smooth(track: Track) -> Self {
        Self { track, unseen: 0.0, may_jump: false }
    }

    /// Bounds alone would say that `a - b` varies when the two move together, so samples narrow them.
    fn new(bounds: Option<Bounds>, samples: Option<Samples>, unseen: f64, may_jump: bool) -> Self {
        let finite = samples.iter().flatten().filter(|sample| sample.is_finite()).count();
        let Some(mut bounds) = bounds else {
            return match samples {
                // As when it divides by a population that is not there.
                Some(samples) if finite == 0 && are_alike(samples) => {
                    Self::smooth(Track::steady(samples[0]))
                }
                _ => Self {
                    track: Track { bounds: ANYTHING, samples },
                    unseen: f64::INFINITY,
                    may_jump,
                },
            };
        };
        let unseen = unseen.min(width(bounds));
        if let Some(samples) = samples.filter(|all| finite == all.len()) {
            let seen = Track::through(samples).bounds;
            bounds.least = bounds.least.max(seen.least - 2.0 * unseen);
            bounds.most = bounds.most.min(seen.most + 2.0 * unseen);
        }
        Self { track: Track { bounds, samples }, unseen, may_jump: may_jump && unseen > 0.0 }
    }

    pub fn bounds(self) -> Bounds {
        self.track.bounds
    }

    /// The size of the corner that it would have, were it cut off at 0.
    pub fn corner(self) -> f64 {
        (-self.bounds().least).min(self.bounds().most).max(0.0)
    }

    /// The most that its unseen part can change a function of it. Each is steepest at an end.
    fn unseen_in(self, function: impl Fn(f64) -> f64) -> f64 {
        if self.unseen == 0.0 {
            return 0.0;
        }
        let Bounds { least, most } = self.bounds();
        let from_below = (function(least + self.unseen) - function(least)).abs();
        let from_above = (function(most) - function(most - self.unseen)).abs();
        if (from_below + from_above).is_nan() { f64::INFINITY } else { from_below.max(from_above) }
    }

    fn unary(self, operation: Unary) -> Self {
        let bounds = bounds::unary(operation, self.bounds());
        let samples = self.track.samples.map(|all| all.map(|sample| operation.apply(sample)));
        let is_gentle = match operation {
            Unary::Not => return Self::condition(bounds, samples),
            Unary::Abs => {
                return Self::new(
                    bounds,
                    samples,
                    self.unseen + 2.0 * self.corner(),
                    self.may_jump,
                );
            }
            Unary::Negate => true,
            Unary::Power(power) if GENTLE_POWERS.contains(&power) => true,
            Unary::Exp | Unary::Power(_) => bounds.is_some_and(is_narrow),
            Unary::Log | Unary::Log10 | Unary::Sqrt => is_narrow(self.bounds()),
        };
        let unseen =
            if is_gentle { self.unseen_in(|value| operation.apply(value)) } else { f64::INFINITY };
        Self::new(bounds, samples, unseen, self.may_jump)
    }

    fn binary(self, operation: Binary, right: Self) -> Self {
        let bounds = bounds::binary(operation, self.bounds(), right.bounds());
        let samples = self.track.samples.zip(right.track.samples).map(|(left, right)| {
            std::array::from_fn(|at| {
                operation.settled_by(left[at]).unwrap_or(operation.apply(left[at], right[at]))
            })
        });
        let is_gentle = match operation {
            Binary::Add | Binary::Subtract | Binary::Multiply => true,
            Binary::Divide => is_narrow(right.bounds()),
            Binary::Power => is_narrow(self.bounds()) && bounds.is_some_and(is_narrow),
            Binary::Min | Binary::Max => return self.extreme(operation, right, bounds, samples),
            Binary::And | Binary::Or => {
                let settled = truth(right.bounds()).and_then(|it| operation.settled_by(it.into()));
                return Self::condition(settled.map_or(bounds, |answer| around([answer])), samples);
            }
            _ if bounds.is_some_and(|bounds| width(bounds) == 0.0) => {
                return Self::condition(bounds, samples);
            }
            _ => {
                let lead = self.binary(Binary::Subtract, right).bounds();
                return Self::condition(
                    bounds::binary(operation, lead, Bounds::default()),
                    samples,
                );
            }
        };
        let mut unseen = if is_gentle { 0.0 } else { f64::INFINITY };
        let ends = |side: Self| -> [f64; 2] { [side.bounds().least, side.bounds().most] };
        let by_left = ends(right).map(|end| self.unseen_in(|value| operation.apply(value, end)));
        let by_right = ends(self).map(|end| right.unseen_in(|value| operation.apply(end, value)));
        unseen += by_left[0].max(by_left[1]) + by_right[0].max(by_right[1]);
        Self::new(bounds, samples, unseen, self.may_jump || right.may_jump)
    }

    /// Unless it is the same throughout, all of it is unseen.
    fn condition(bounds: Option<Bounds>, samples: Option<Samples>) -> Self {
        Self::new(bounds, samples, f64::INFINITY, true)
    }

    /// The `min` or the `max` of the two.
    fn extreme(
        self,
        operation: Binary,
        right: Self,
        bounds: Option<Bounds>,
        samples: Option<Samples>,
    ) -> Self {
        let lead = self.binary(Binary::Subtract, right);
        if lead.corner() > 0.0 || lead.bounds().least.is_nan() {
            let unseen = self.unseen.max(right.unseen) + lead.corner();
            return Self::new(bounds, samples, unseen, self.may_jump || right.may_jump);
        }
        let left_is_higher = lead.bounds().least >= 0.0;
        if left_is_higher == matches!(operation, Binary::Max) { self } else { right }
    }

    /// As a condition that may turn, between two branches.
    fn choose(self, then: Self, otherwise: Self) -> Self {
        let [one, other] = [then, otherwise].map(Self::bounds);
        let bounds = around([one.least, one.most, other.least, other.most]);
        let samples =
            match [self, then, otherwise].map(|part| part.track.samples) {
                [Some(holds), Some(then), Some(otherwise)] => Some(std::array::from_fn(|at| {
                    if holds[at] == 0.0 { otherwise[at] } else { then[at] }
                })),
                _ => None,
            };
        let gap = then.binary(Binary::Subtract, otherwise).bounds();
        let unseen = gap.least.abs().max(gap.most.abs()) + then.unseen.max(otherwise.unseen);
        Self::new(bounds, samples, unseen, true)
    }
}

fn are_alike(samples: Samples) -> bool {
    samples.iter().all(|sample| sample.is_nan()) || samples.iter().all(|&one| one == samples[0])
}

fn width(range: Bounds) -> f64 {
    if range.least == range.most { 0.0 } else { range.most - range.least }
}

/// Whether it keeps its sign, and stays within a factor of 2.
fn is_narrow(range: Bounds) -> bool {
    width(range) <= range.least.abs().min(range.most.abs()) && width(range).is_finite()
}
