//! Reads tables back, a batch at a time.

use super::part;
use crate::error::{Error, Result};
use arrow::{
    array::{AsArray, RecordBatch},
    datatypes::{Float64Type, Int64Type},
};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

/// A table's files in order; none if it has not been written.
pub fn parts(folder: &Path, table: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.join(table)).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries
        .filter(|entry| part::is_part(&entry.file_name().to_string_lossy()))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

/// Calls `visit` with the named numeric columns of each row, in order. A null is given as NaN.
pub fn scan(
    folder: &Path,
    table: &str,
    columns: &[&str],
    mut visit: impl FnMut(&[f64]),
) -> Result<()> {
    let mut row = vec![0.0; columns.len()];
    for path in parts(folder, table) {
        let damaged = |cause: &dyn std::fmt::Display| -> Error {
            Error::failure(format!("cannot read {}: {cause}", path.display()))
                .mend("repeat the `run` command, which redoes damaged parts")
        };
        let file = File::open(&path).map_err(|cause| damaged(&cause))?;
        let batches = ParquetRecordBatchReaderBuilder::try_new(file)
            .and_then(ParquetRecordBatchReaderBuilder::build)
            .map_err(|cause| damaged(&cause))?;
        for batch in batches {
            let batch = batch.map_err(|cause| damaged(&cause))?;
            let values: Vec<Vec<f64>> = (columns.iter())
                .map(|name| numbers(&batch, name).ok_or_else(|| damaged(&format!("no `{name}`"))))
                .collect::<Result<_>>()?;
            for index in 0..batch.num_rows() {
                row.iter_mut().zip(&values).for_each(|(cell, column)| *cell = column[index]);
                visit(&row);
            }
        }
    }
    Ok(())
}

fn numbers(batch: &RecordBatch, name: &str) -> Option<Vec<f64>> {
    let column = batch.column_by_name(name)?;
    Some(match column.as_primitive_opt::<Float64Type>() {
        Some(reals) => reals.iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        None => (column.as_primitive_opt::<Int64Type>()?.iter())
            .map(|value| value.map_or(f64::NAN, |whole| whole as f64))
            .collect(),
    })
}
