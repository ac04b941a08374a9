//! Copies the rows of finished runs from one part to another.

use super::{
    read::{self, damaged},
    recorder::RunId,
    rows::{Rows, Sink, schema},
};
use crate::{
    engine::table::{Cell, Kind, TableSpec},
    error::Result,
};
use arrow::{
    array::{Array, AsArray, RecordBatch},
    datatypes::{Date32Type, Float64Type, Int32Type, Int64Type},
};
use parquet::arrow::arrow_reader::ParquetRecordBatchReader;
use std::path::PathBuf;

/// One part of a table, read from its first row to its last.
pub struct Source {
    path: PathBuf,
    spec: TableSpec,
    reader: ParquetRecordBatchReader,
    batch: RecordBatch,
    row: usize,
}

impl Source {
    /// None unless it has the very columns of `spec`.
    pub fn open(path: PathBuf, spec: &TableSpec) -> Option<Self> {
        let (builder, schema) = (read::open(&path).ok()?, schema(spec));
        let reader =
            (builder.schema().fields() == schema.fields()).then(|| builder.build())?.ok()?;
        Some(Self {
            path,
            spec: spec.clone(),
            reader,
            batch: RecordBatch::new_empty(schema),
            row: 0,
        })
    }

    /// Copies the rows of the run that was `old`, and numbers it `run`. Ask for runs in their order.
    pub fn copy(&mut self, old: RunId, run: u64, rows: &mut Rows<impl Sink>) -> Result<()> {
        let identity = [("run", old.run), ("point", old.point), ("replicate", old.replicate)];
        let columns = self.spec.columns.iter();
        let key: Vec<u64> = columns
            .map_while(|column| Some(identity.iter().find(|(name, _)| *name == column.name)?.1))
            .collect();
        let renumbered = (self.spec.columns[0].name == "run").then_some(Cell::from(run));
        while self.has_row()? {
            let found = (0..key.len()).map(|column| self.cell(column).number() as u64);
            match found.cmp(key.iter().copied()) {
                std::cmp::Ordering::Less => {}
                std::cmp::Ordering::Equal => {
                    let rest = usize::from(renumbered.is_some())..self.spec.columns.len();
                    rows.push(renumbered.into_iter().chain(rest.map(|column| self.cell(column))));
                }
                std::cmp::Ordering::Greater => break,
            }
            self.row += 1;
        }
        Ok(())
    }

    fn has_row(&mut self) -> Result<bool> {
        while self.row == self.batch.num_rows() {
            let Some(batch) = self.reader.next() else { return Ok(false) };
            (self.batch, self.row) = (batch.map_err(|cause| damaged(&self.path, cause))?, 0);
        }
        Ok(true)
    }

    fn cell(&self, column: usize) -> Cell<'_> {
        let (values, row) = (self.batch.column(column), self.row);
        match self.spec.columns[column].kind {
            _ if values.is_null(row) => Cell::Null,
            Kind::Int64 => Cell::Int(values.as_primitive::<Int64Type>().value(row)),
            Kind::Int32 => values.as_primitive::<Int32Type>().value(row).into(),
            Kind::Date => values.as_primitive::<Date32Type>().value(row).into(),
            Kind::Float => values.as_primitive::<Float64Type>().value(row).into(),
            Kind::Text => values.as_string::<i32>().value(row).into(),
            Kind::Bool => values.as_boolean().value(row).into(),
        }
    }
}
