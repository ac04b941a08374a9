//! Reads the swept values of each point back from a folder.

use super::{
    part,
    read::{self, damaged},
};
use crate::scenario::earlier::{Points, Row};
use arrow::{
    array::{Array, AsArray, RecordBatch, RecordBatchReader},
    datatypes::{DataType, Float64Type, Int64Type},
};
use std::path::Path;
use toml::Value;

/// Empty if the table cannot be opened, which the check of a whole folder reports.
pub fn open(folder: &Path) -> Points {
    let path = folder.join(part::path("points", 0));
    let Some(reader) = read::open(&path).ok().and_then(|file| file.build().ok()) else {
        return Points { keys: Vec::new(), rows: Box::new(std::iter::empty()) };
    };
    let mut keys: Vec<String> =
        reader.schema().fields().iter().map(|field| field.name().clone()).collect();
    keys.retain(|name| name != "point" && name != "treatment");
    let swept = keys.clone();
    let rows = reader.flat_map(move |batch| match batch {
        Ok(batch) => (0..batch.num_rows())
            .map(|index| {
                row(&batch, index, &swept).ok_or_else(|| damaged(&path, "it has other columns"))
            })
            .collect(),
        Err(cause) => vec![Err(damaged(&path, cause))],
    });
    Points { keys, rows: Box::new(rows) }
}

fn row(batch: &RecordBatch, index: usize, keys: &[String]) -> Option<Row> {
    let of = |name: &str| -> Option<Value> { value(batch.column_by_name(name)?, index) };
    Some(Row {
        point: of("point")?.as_integer()? as u64,
        values: keys.iter().map(|key| of(key)).collect::<Option<_>>()?,
    })
}

fn value(column: &dyn Array, row: usize) -> Option<Value> {
    match column.data_type() {
        DataType::Int64 => Some(column.as_primitive::<Int64Type>().value(row).into()),
        DataType::Float64 => Some(column.as_primitive::<Float64Type>().value(row).into()),
        DataType::Boolean => Some(column.as_boolean().value(row).into()),
        DataType::Utf8 => Some(column.as_string::<i32>().value(row).into()),
        _ => None,
    }
}
