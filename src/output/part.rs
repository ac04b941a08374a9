//! One Parquet file of a table.

use super::{
    footer::Footer,
    rows::{Rows, Sink, schema},
    staged::{self, Staged},
};
use crate::{
    engine::table::TableSpec,
    error::{Error, Result},
};
use arrow::array::RecordBatch;
use parquet::{
    arrow::ArrowWriter, basic::Compression, errors::ParquetError,
    file::properties::WriterProperties,
};
use std::{
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

/// A row group is held in memory until it is full, so this bounds what a table costs.
const GROUP_ROWS: usize = 1 << 18;

impl Rows<PartFile> {
    /// For a table of one part.
    pub fn create(folder: &Path, spec: &TableSpec) -> Result<Self> {
        Ok(Self::new(spec, PartFile::create(folder, spec, 0)?))
    }

    /// The part, ready to publish.
    pub fn stage(self) -> Result<Staged> {
        self.finish()?.close()
    }
}

/// Padded so that the names sort in order.
fn file_name(part: u64) -> String {
    format!("part-{part:06}.parquet")
}

/// Its place in the folder.
pub fn path(table: &str, part: u64) -> String {
    format!("{table}/{}", file_name(part))
}

/// The part that a file's name gives, if it is the name of one.
pub fn number(name: &str) -> Option<u64> {
    let digits = name.strip_prefix("part-")?.strip_suffix(".parquet")?;
    digits.parse().ok().filter(|&part| file_name(part) == name)
}

/// The parts that a table has on disk, in order.
pub fn found(folder: &Path, table: &str) -> Vec<u64> {
    let mut parts: Vec<u64> =
        staged::names_in(&folder.join(table)).filter_map(|name| number(&name)).collect();
    parts.sort_unstable();
    parts
}

pub struct PartFile {
    /// The lock only makes the writer `Sync`, as a world's resources must be.
    writer: Mutex<ArrowWriter<Footer>>,
    path: PathBuf,
}

impl PartFile {
    pub fn create(folder: &Path, spec: &TableSpec, part: u64) -> Result<Self> {
        let staged = Staged::create(folder, &self::path(spec.name, part))?;
        let path = staged.destination.clone();
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_max_row_group_row_count(Some(GROUP_ROWS))
            .build();
        let file = Footer::new(staged, spec.columns.len());
        let writer = ArrowWriter::try_new(file, schema(spec), Some(properties))
            .map_err(|cause| failure(&path, &cause))?;
        Ok(Self { writer: Mutex::new(writer), path })
    }

    /// Ends the file, ready to publish.
    pub fn close(self) -> Result<Staged> {
        let writer = self.writer.into_inner().unwrap_or_else(PoisonError::into_inner);
        writer.into_inner().map(Footer::finish).map_err(|cause| failure(&self.path, &cause))
    }
}

impl Sink for PartFile {
    fn write(&mut self, batch: RecordBatch) -> Result<()> {
        let writer = self.writer.get_mut().unwrap_or_else(PoisonError::into_inner);
        writer.write(&batch).map_err(|cause| failure(&self.path, &cause))?;
        writer.inner().file.check()
    }
}

fn failure(path: &Path, cause: &ParquetError) -> Error {
    Error::failure(format!("cannot write {}: {cause}", path.display()))
}
