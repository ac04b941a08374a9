//! The components that models build their animals from.

use bevy_ecs::prelude::*;

#[derive(Component, Clone, Copy)]
pub struct Ladybug;

impl Ladybug {
    pub const KIND: &str = "ladybug";
}

/// The plant, cell or lattice site where an individual is.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Site(pub u32);
