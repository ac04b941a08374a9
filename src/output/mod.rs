//! The output folder: Parquet tables, the resolved scenario and the manifest.

pub mod folder;
pub mod manifest;
pub mod part;
pub mod read;
pub mod receipt;
pub mod recorder;
pub mod rows;
pub mod staged;
pub mod tables;
