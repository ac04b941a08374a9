//! Files that users bring: one tolerant table reader, and each kind of table on top of it.

pub mod counts;
pub mod dates;
pub mod file;
mod header;
mod number;
pub mod observed;
pub mod points;
pub mod profile;
#[cfg(test)]
mod properties;
pub mod table;
pub mod weather;
