//! Reads tables back, a row at a time.

use super::part;
use crate::engine::stop;
use crate::error::{Error, Result};
use arrow::{
    array::{AsArray, RecordBatch},
    datatypes::{Float64Type, Int64Type},
};
use parquet::arrow::{
    ProjectionMask,
    arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder},
};
use std::{
    fmt::Display,
    fs::File,
    path::{Path, PathBuf},
};

/// Numeric columns of a table, in the order written. A null is given as NaN, and a table that has
/// not been written has no rows.
pub struct Cursor {
    columns: Vec<String>,
    /// Yet to be opened, the next one last.
    parts: Vec<PathBuf>,
    open: Option<(PathBuf, ParquetRecordBatchReader)>,
    /// A batch, row after row.
    values: Vec<f64>,
    offset: usize,
}

impl Cursor {
    pub fn new(folder: &Path, table: &str, columns: &[&str]) -> Self {
        let parts = part::found(folder, table).into_iter().rev();
        let parts = parts.map(|part| folder.join(part::path(table, part))).collect();
        Self { parts, ..Self::empty(columns) }
    }

    pub fn of_part(folder: &Path, table: &str, part: u64, columns: &[&str]) -> Self {
        Self { parts: vec![folder.join(part::path(table, part))], ..Self::empty(columns) }
    }

    pub fn empty(columns: &[&str]) -> Self {
        let columns = columns.iter().map(|&name| name.to_owned()).collect();
        Self { columns, parts: Vec::new(), open: None, values: Vec::new(), offset: 0 }
    }

    pub fn peek(&mut self) -> Result<Option<&[f64]>> {
        while self.offset == self.values.len() && self.load()? {}
        Ok(self.values.get(self.offset..self.offset + self.columns.len()))
    }

    /// The next row, if it is `wanted`; otherwise the cursor stays where it is.
    pub fn next_if(&mut self, wanted: impl FnOnce(&[f64]) -> bool) -> Result<Option<&[f64]>> {
        if !self.peek()?.is_some_and(wanted) {
            return Ok(None);
        }
        self.offset += self.columns.len();
        Ok(Some(&self.values[self.offset - self.columns.len()..self.offset]))
    }

    /// The next row whose first column is `key`, in a table that is in the order of that column.
    pub fn next_of(&mut self, key: f64) -> Result<Option<&[f64]>> {
        while self.next_if(|row| row[0] < key)?.is_some() {}
        self.next_if(|row| row[0] == key)
    }

    /// All the rows that are left.
    pub fn rest(mut self) -> Result<Vec<Vec<f64>>> {
        let mut rows = Vec::new();
        while let Some(row) = self.next_if(|_| true)? {
            rows.push(row.to_vec());
        }
        Ok(rows)
    }

    /// Whether there may be more.
    fn load(&mut self) -> Result<bool> {
        stop::if_asked();
        let Some((path, reader)) = &mut self.open else {
            let Some(path) = self.parts.pop() else { return Ok(false) };
            self.open = Some((path.clone(), self.reader(&path)?));
            return Ok(true);
        };
        let Some(batch) = reader.next().transpose().map_err(|cause| damaged(path, cause))? else {
            self.open = None;
            return Ok(true);
        };
        self.values.clear();
        self.values.resize(batch.num_rows() * self.columns.len(), f64::NAN);
        self.offset = 0;
        for (index, name) in self.columns.iter().enumerate() {
            let cells = self.values.iter_mut().skip(index).step_by(self.columns.len());
            copy(&batch, name, cells)
                .ok_or_else(|| damaged(path, format!("it has no numbers `{name}`")))?;
        }
        Ok(true)
    }

    fn reader(&self, path: &Path) -> Result<ParquetRecordBatchReader> {
        let builder = open(path)?;
        // By number, as a name with a dot in it would be taken for a path.
        let places = self.columns.iter().filter_map(|name| builder.schema().index_of(name).ok());
        let wanted = ProjectionMask::roots(builder.parquet_schema(), places);
        builder.with_projection(wanted).build().map_err(|cause| damaged(path, cause))
    }
}

pub fn open(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    let file = File::open(path).map_err(|cause| damaged(path, cause))?;
    ParquetRecordBatchReaderBuilder::try_new(file).map_err(|cause| damaged(path, cause))
}

fn copy<'a>(
    batch: &RecordBatch,
    name: &str,
    cells: impl Iterator<Item = &'a mut f64>,
) -> Option<()> {
    let column = batch.column_by_name(name)?;
    match column.as_primitive_opt::<Float64Type>() {
        Some(reals) => cells.zip(reals).for_each(|(cell, value)| *cell = value.unwrap_or(f64::NAN)),
        None => (cells.zip(column.as_primitive_opt::<Int64Type>()?))
            .for_each(|(cell, value)| *cell = value.map_or(f64::NAN, |whole| whole as f64)),
    }
    Some(())
}

pub fn damaged(path: &Path, cause: impl Display) -> Error {
    Error::failure(format!("cannot read {}: {cause}", path.display()))
        .mend("repeat the `run` command, or whichever wrote it, which redoes damaged parts")
}
