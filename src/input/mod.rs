//! Files that users bring.
//!
//! Bytes become text (`file`, `workbook`), and text becomes a header and rows (`header`, `grid`).
//! A file of points (`gps`) becomes the same. Then `table` gives each column a role and a unit, and keeps an account of all that it used and
//! ignored. Each kind of table, such as `points` or `weather`, only declares its roles.

pub mod account;
mod advice;
mod angles;
mod cells;
mod claims;
mod column_unit;
pub mod coordinates;
pub mod counts;
mod date_text;
pub mod dates;
pub mod day;
pub mod degrees;
pub mod file;
mod gps;
mod grid;
pub mod guide;
mod header;
mod heading;
mod mends;
pub mod named_columns;
mod number;
pub mod observed;
pub mod points;
mod preamble;
pub mod profile;
#[cfg(test)]
mod properties;
mod role;
mod selection;
mod sifting;
mod survey;
mod table;
mod temperature;
#[cfg(test)]
mod tests;
mod thousands;
mod unit;
mod untitled;
mod values;
pub mod weather;
mod workbook;
