//! Time, chance and bookkeeping for any model. There is no biology here.

pub mod alias;
pub mod binomials;
pub mod calendar;
pub mod clock;
pub mod direct;
pub mod journal;
pub mod leap;
pub mod limits;
pub mod lottery;
pub mod model;
pub mod ode;
pub mod random;
pub mod steps;
pub mod sum_tree;
pub mod table;
pub mod trials;
pub mod trough;
pub mod vacancies;
pub mod world;
