//! Statistics of point patterns, shared by lattice runs and by users' own censuses.

pub mod census;
pub mod clusters;
pub mod ripley;
pub mod window;
