//! Statistics of point patterns, shared by lattice runs and by users' own censuses.

pub mod census;
pub mod clusters;
mod isotropic;
mod pairs;
pub mod ripley;
mod translation;
pub mod window;
