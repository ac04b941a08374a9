//! One Parquet file of a table.

use super::{
    rows::{Rows, Sink, schema},
    staged::Staged,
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

/// Padded so that the names sort in order.
pub fn file_name(part: u64) -> String {
    format!("part-{part:06}.parquet")
}

pub fn is_part(name: &str) -> bool {
    let number = name.strip_prefix("part-").and_then(|rest| rest.strip_suffix(".parquet"));
    number.and_then(|number| number.parse().ok()).is_some_and(|part| file_name(part) == name)
}

pub struct PartFile {
    /// The lock only makes the writer `Sync`, as a world's resources must be.
    writer: Mutex<ArrowWriter<Staged>>,
    path: PathBuf,
}

impl PartFile {
    pub fn create(folder: &Path, spec: &TableSpec, part: u64) -> Result<Self> {
        let relative = format!("{}/{}", spec.name, file_name(part));
        let staged = Staged::create(folder, &relative)?;
        let path = staged.destination.clone();
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_max_row_group_row_count(Some(GROUP_ROWS))
            .build();
        let writer = ArrowWriter::try_new(staged, schema(spec), Some(properties))
            .map_err(|cause| failure(&path, &cause))?;
        Ok(Self { writer: Mutex::new(writer), path })
    }

    /// Ends the file, ready to publish.
    pub fn close(self) -> Result<Staged> {
        let writer = self.writer.into_inner().unwrap_or_else(PoisonError::into_inner);
        writer.into_inner().map_err(|cause| failure(&self.path, &cause))?.sync()
    }
}

impl Sink for PartFile {
    fn write(&mut self, batch: RecordBatch) -> Result<()> {
        let writer = self.writer.get_mut().unwrap_or_else(PoisonError::into_inner);
        writer.write(&batch).map_err(|cause| failure(&self.path, &cause))?;
        writer.inner().check()
    }
}

/// Writes a table that has a single part.
pub fn write_whole(
    folder: &Path,
    spec: &TableSpec,
    fill: impl FnOnce(&mut Rows<PartFile>) -> Result<()>,
) -> Result<()> {
    let mut rows = Rows::new(spec, PartFile::create(folder, spec, 0)?);
    fill(&mut rows)?;
    rows.finish()?.close()?.publish().map(drop)
}

fn failure(path: &Path, cause: &ParquetError) -> Error {
    Error::failure(format!("cannot write {}: {cause}", path.display()))
}
