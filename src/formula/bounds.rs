//! A formula's least and greatest values over ranges of its variables, by interval arithmetic
//! (Moore 1966). They may be wider than need be, but never narrower. `None` says that it might be NaN.

use super::tree::{Binary, Node, Unary};
use crate::engine::stretch::Bounds;

const EITHER: Bounds = Bounds { least: 0.0, most: 1.0 };

impl<V: Copy> Node<V> {
    pub fn bounds(&self, read: &impl Fn(V) -> Bounds) -> Option<Bounds> {
        match self {
            Self::Number(value) => around([*value]),
            Self::Variable(variable) => Some(read(*variable)),
            Self::Unary(operation, inner) => unary(*operation, inner.bounds(read)?),
            Self::Binary(operation, both) => {
                let left = both[0].bounds(read)?;
                match truth(left).and_then(|holds| operation.settled_by(holds.into())) {
                    Some(answer) => around([answer]),
                    None => binary(*operation, left, both[1].bounds(read)?),
                }
            }
            Self::If(parts) => match truth(parts[0].bounds(read)?) {
                Some(true) => parts[1].bounds(read),
                Some(false) => parts[2].bounds(read),
                None => {
                    let (then, otherwise) = (parts[1].bounds(read)?, parts[2].bounds(read)?);
                    around([then.least, then.most, otherwise.least, otherwise.most])
                }
            },
        }
    }
}

#[inline(always)]
pub(super) fn around<const N: usize>(values: [f64; N]) -> Option<Bounds> {
    let mut bounds = Bounds { least: values[0], most: values[0] };
    for value in values {
        if value.is_nan() {
            return None;
        }
        bounds.least = if value < bounds.least { value } else { bounds.least };
        bounds.most = if value > bounds.most { value } else { bounds.most };
    }
    Some(bounds)
}

fn has_zero(range: Bounds) -> bool {
    range.least <= 0.0 && 0.0 <= range.most
}

fn is_endless(range: Bounds) -> bool {
    range.least.is_infinite() || range.most.is_infinite()
}

/// As a condition, if that is the same throughout.
pub(super) fn truth(range: Bounds) -> Option<bool> {
    if has_zero(range) { (range.least == range.most).then_some(false) } else { Some(true) }
}

/// Each is monotonic on either side of 0.
#[inline]
pub(super) fn unary(operation: Unary, range: Bounds) -> Option<Bounds> {
    let [first, last] = [range.least, range.most].map(|end| operation.apply(end));
    match operation {
        Unary::Power(..0) if has_zero(range) => None,
        Unary::Not | Unary::Abs | Unary::Power(_) if has_zero(range) => {
            around([first, last, operation.apply(0.0)])
        }
        _ => around([first, last]),
    }
}

/// Bar the cases set apart, each is monotonic in either side, so its extremes are at the corners.
#[inline]
pub(super) fn binary(operation: Binary, left: Bounds, right: Bounds) -> Option<Bounds> {
    let are_points = left.least == left.most && right.least == right.most;
    match operation {
        Binary::Divide if has_zero(right) => return None,
        Binary::Multiply if has_zero(left) && is_endless(right) => return None,
        Binary::Multiply if has_zero(right) && is_endless(left) => return None,
        Binary::Power if left.least < 0.0 || (left.least == 0.0 && right.least <= 0.0) => {
            return None;
        }
        Binary::Equal | Binary::Unequal
            if !are_points && left.least <= right.most && right.least <= left.most =>
        {
            return Some(EITHER);
        }
        Binary::And | Binary::Or if truth(left).is_none() || truth(right).is_none() => {
            return Some(EITHER);
        }
        _ => {}
    }
    around([
        operation.apply(left.least, right.least),
        operation.apply(left.least, right.most),
        operation.apply(left.most, right.least),
        operation.apply(left.most, right.most),
    ])
}
