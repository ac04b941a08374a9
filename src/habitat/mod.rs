//! The places where animals live.

pub mod blocks;
pub mod circles;
pub mod distances;
pub mod footpaths;
pub mod kernel;
pub mod lattice;
pub mod moves;
pub mod plant_map;
pub mod row;
mod shared;
pub mod tiles;
