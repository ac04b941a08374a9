//! What animals are made of, and the rate laws that agents and twins share.

pub mod ants;
pub mod attraction;
pub mod components;
pub mod degree_days;
pub mod growth;
pub mod gut;
pub mod predation;
pub mod search;
