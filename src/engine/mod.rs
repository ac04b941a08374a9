//! Time, chance and bookkeeping for any model. There is no biology here.

pub mod agenda;
pub mod alias;
pub mod binomials;
pub mod clock;
pub mod deed;
pub mod direct;
pub mod effort;
pub mod hybrid;
pub mod journal;
pub mod limits;
pub mod lookout;
pub mod model;
pub mod noise;
pub mod ode;
pub mod random;
pub mod steps;
pub mod stop;
pub mod stretch;
pub mod sum_tree;
pub mod table;
pub mod track;
pub mod trials;
pub mod trough;
pub mod world;
