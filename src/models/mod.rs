//! The models. Each is a folder, and none imports another.

mod field;

use crate::scenario::family::Family;

pub static ALL: &[Family] = &[Family::of::<field::Keys>()];
