//! Collects a table's rows into Arrow batches.

use crate::{
    engine::table::{Cell, Column, Kind, TableSpec},
    error::{Error, Result},
};
use arrow::{
    array::{
        ArrayBuilder, ArrayRef, BooleanBuilder, Date32Builder, Float64Builder, Int32Builder,
        Int64Builder, RecordBatch, StringBuilder,
    },
    datatypes::{DataType, Field, Schema, SchemaRef},
};
use std::sync::Arc;

const BATCH_ROWS: usize = 16_384;

pub fn schema(spec: &TableSpec) -> SchemaRef {
    let field = |column: &Column| -> Field {
        let data_type = match column.kind {
            Kind::Int64 => DataType::Int64,
            Kind::Int32 => DataType::Int32,
            Kind::Float => DataType::Float64,
            Kind::Text => DataType::Utf8,
            Kind::Bool => DataType::Boolean,
            Kind::Date => DataType::Date32,
        };
        let field = Field::new(&column.name, data_type, true);
        match column.unit {
            Some(unit) => field.with_metadata([("unit", unit)]),
            None => field,
        }
    };
    Arc::new(Schema::new(spec.columns.iter().map(field).collect::<Vec<Field>>()))
}

enum Builder {
    Int64(Int64Builder),
    Int32(Int32Builder),
    Float(Float64Builder),
    Text(StringBuilder),
    Bool(BooleanBuilder),
    Date(Date32Builder),
}

impl Builder {
    fn new(kind: Kind) -> Self {
        match kind {
            Kind::Int64 => Self::Int64(Int64Builder::new()),
            Kind::Int32 => Self::Int32(Int32Builder::new()),
            Kind::Float => Self::Float(Float64Builder::new()),
            Kind::Text => Self::Text(StringBuilder::new()),
            Kind::Bool => Self::Bool(BooleanBuilder::new()),
            Kind::Date => Self::Date(Date32Builder::new()),
        }
    }

    /// Whether the cell fits the column. NaN and infinity fit none.
    #[inline]
    fn push(&mut self, cell: Cell<'_>) -> bool {
        match (self, cell) {
            (Self::Int64(column), Cell::Int(value)) => column.append_value(value),
            (Self::Int32(column), Cell::Int(value)) => column.append_value(value as i32),
            (Self::Float(column), Cell::Float(value)) if value.is_finite() => {
                column.append_value(value)
            }
            (Self::Text(column), Cell::Text(value)) => column.append_value(value),
            (Self::Int64(column), Cell::Null) => column.append_null(),
            (Self::Int32(column), Cell::Null) => column.append_null(),
            (Self::Float(column), Cell::Null) => column.append_null(),
            (Self::Text(column), Cell::Null) => column.append_null(),
            (Self::Date(column), Cell::Int(value)) => column.append_value(value as i32),
            (Self::Bool(column), Cell::Bool(value)) => column.append_value(value),
            (Self::Bool(column), Cell::Null) => column.append_null(),
            _ => return false,
        }
        true
    }

    fn finish(&mut self) -> ArrayRef {
        match self {
            Self::Int64(column) => ArrayBuilder::finish(column),
            Self::Int32(column) => ArrayBuilder::finish(column),
            Self::Float(column) => ArrayBuilder::finish(column),
            Self::Text(column) => ArrayBuilder::finish(column),
            Self::Bool(column) => ArrayBuilder::finish(column),
            Self::Date(column) => ArrayBuilder::finish(column),
        }
    }
}

/// Where a table's batches go.
pub trait Sink: Send + Sync + 'static {
    fn write(&mut self, batch: RecordBatch) -> Result<()>;
}

impl Sink for Vec<RecordBatch> {
    fn write(&mut self, batch: RecordBatch) -> Result<()> {
        self.push(batch);
        Ok(())
    }
}

pub struct Rows<S> {
    schema: SchemaRef,
    builders: Vec<Builder>,
    pending: usize,
    sink: S,
    /// The first failure. Rows are pushed from inside runs, which cannot act on one.
    fault: Option<Error>,
}

impl<S: Sink> Rows<S> {
    pub fn new(spec: &TableSpec, sink: S) -> Self {
        let builders = spec.columns.iter().map(|column| Builder::new(column.kind)).collect();
        Self { schema: schema(spec), builders, pending: 0, sink, fault: None }
    }

    #[inline]
    pub fn push<'a>(&mut self, row: impl IntoIterator<Item = Cell<'a>>) {
        let mut column = 0;
        row.into_iter().for_each(|cell| {
            if !self.builders.get_mut(column).is_some_and(|builder| builder.push(cell)) {
                self.refuse(column, cell);
            }
            column += 1;
        });
        self.pending += 1;
        if self.pending == BATCH_ROWS {
            self.flush();
        }
    }

    #[cold]
    fn refuse(&mut self, column: usize, cell: Cell<'_>) {
        let name = self.schema.fields().get(column).map_or("", |field| field.name());
        let error = Error::failure(format!("column `{name}` cannot hold the result {cell:?}"));
        self.fault
            .get_or_insert(error.mend("look for a value in the scenario that is far too large"));
    }

    fn flush(&mut self) {
        let columns = self.builders.iter_mut().map(Builder::finish).collect();
        if self.fault.is_none() && self.pending > 0 {
            self.fault = RecordBatch::try_new(Arc::clone(&self.schema), columns)
                .map_err(|cause| Error::failure(cause.to_string()))
                .and_then(|batch| self.sink.write(batch))
                .err();
        }
        self.pending = 0;
    }

    pub fn check(&self) -> Result<()> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    pub fn finish(mut self) -> Result<S> {
        self.flush();
        self.check().map(|()| self.sink)
    }
}
