//! The models. Each is a folder, and none imports another.

mod crop;
mod field;
mod lattice;
mod patch;
mod row;

use crate::scenario::family::Family;

pub static ALL: &[Family] = &[
    Family::of::<field::Keys>(),
    Family::of::<patch::Keys>(),
    Family::of::<row::Keys>(),
    Family::of::<crop::Keys>(),
    Family::of::<lattice::Keys>(),
];
