//! The output folder: Parquet tables, the resolved scenario and the manifest.

pub mod copy;
pub mod failures;
pub mod finished;
pub mod folder;
mod footer;
mod listing;
mod lock;
pub mod manifest;
pub mod ownership;
pub mod part;
mod points;
pub mod read;
pub mod receipt;
pub mod recorder;
pub mod rows;
pub mod shelf;
pub mod staged;
pub mod stages;
pub mod tables;
