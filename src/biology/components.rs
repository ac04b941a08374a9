//! The components that models build their animals from.

use crate::engine::random::{Draw, Stream};
use bevy_ecs::prelude::*;

#[derive(Component, Clone, Copy)]
pub struct Ladybug;

impl Ladybug {
    pub const KIND: &str = "ladybug";
}

/// The kinds of ladybug that are not yet adults.
pub const EGG: &str = "egg";
pub const LARVA: &str = "larva";

#[derive(Component, Clone, Copy)]
pub struct WingedAphid;

impl WingedAphid {
    pub const KIND: &str = "winged_aphid";
}

/// The plant, cell or lattice site where an individual is.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Site(pub u32);

/// Metres along a row.
#[derive(Component, Clone, Copy, Debug)]
pub struct Position(pub f64);

/// 1 towards the far end of a row, and −1 towards its start.
#[derive(Component, Clone, Copy, Debug)]
pub struct Heading(pub i32);

impl Heading {
    pub fn random(stream: &mut Stream) -> Self {
        Self(if stream.chance(0.5) { 1 } else { -1 })
    }
}

/// A walker's heading on a map: the number of the footpath to the neighbour that it is making for.
#[derive(Component, Clone, Copy, Debug)]
pub struct OnPath(pub u32);

/// S: how full the gut is, with 0 for empty and 1 for full.
#[derive(Component, Clone, Copy, Debug)]
pub struct Satiety(pub f64);

#[derive(Component, Clone, Copy)]
pub struct Nest;

impl Nest {
    pub const KIND: &str = "nest";
}

/// The ants of a nest.
#[derive(Component, Clone, Copy, Debug)]
pub struct Workers(pub u32);

#[derive(Component, Clone, Copy, Debug)]
pub enum Sex {
    Female,
    Male,
}

impl Sex {
    pub fn name(self) -> &'static str {
        match self {
            Self::Female => "female",
            Self::Male => "male",
        }
    }
}
