//! Carries calls from Python to the library, and its words and tables back. It has no rule of its own.

mod waiting;

use coccinella::{
    arrow::{array::RecordBatchIterator, ffi_stream::FFI_ArrowArrayStream},
    embedding,
};
use pyo3::{prelude::*, types::PyCapsule};
use std::{ffi::OsString, path::PathBuf};

/// The package's own exception for an error.
fn raised(py: Python<'_>, error: &coccinella::Error) -> PyErr {
    let name = if error.is_bad_input() { "InputError" } else { "RunError" };
    let class = py.import("coccinella._errors").and_then(|errors| errors.getattr(name));
    class
        .and_then(|class| class.call1((error.to_string(),)))
        .map_or_else(|fault| fault, PyErr::from_value)
}

/// A table that Arrow's readers take as it lies in memory.
#[pyclass(frozen, module = "coccinella._native")]
struct Table(embedding::Table);

#[pymethods]
impl Table {
    /// Arrow's PyCapsule interface, which lets a table keep its own schema whatever is requested.
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        // A batch's clone shares its buffers.
        let batches = self.0.batches.clone().into_iter().map(Ok);
        let reader = RecordBatchIterator::new(batches, self.0.schema.clone());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }
}

#[pyfunction]
fn table(py: Python<'_>, folder: PathBuf, name: String) -> PyResult<Table> {
    let table = waiting::wait_for(py, None, move |_, stop| embedding::table(&folder, &name, stop))?;
    table.map(Table).map_err(|error| raised(py, &error))
}

#[pyfunction]
fn open(py: Python<'_>, folder: PathBuf) -> PyResult<String> {
    py.detach(|| embedding::open(&folder)).map_err(|error| raised(py, &error))
}

#[pyfunction]
fn command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    scenario: Option<String>,
    listener: Bound<'_, PyAny>,
) -> PyResult<String> {
    waiting::wait_for(py, Some(&listener), move |listener, stop| {
        embedding::command(arguments, scenario.as_deref(), listener, stop)
    })
}

#[pyfunction]
fn command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| embedding::exit_status(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Table>()?;
    module.add_function(wrap_pyfunction!(table, module)?)?;
    module.add_function(wrap_pyfunction!(open, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
