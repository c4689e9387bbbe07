//! A model for a device.

use std::path::PathBuf;

use ps2c_export::Export;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::in_keywords;
use crate::model::Model;
use crate::threads;

/// The header's `text`, the `example` for a header of that name if one is given, and their needs.
#[pyfunction]
pub(crate) fn export_c<'py>(
    py: Python<'py>,
    model: &Model,
    prefix: &str,
    max_length: Option<usize>,
    familiarity: bool,
    header_name: Option<&str>,
) -> PyResult<Bound<'py, PyDict>> {
    let raise = |error: ps2c_export::Error| PyValueError::new_err(in_keywords(&error.to_string()));
    let export =
        Export::new(&model.0).prefix(prefix).max_length(max_length).familiarity(familiarity);
    let (header, dict) = (export.header().map_err(raise)?, PyDict::new(py));
    macro_rules! fields {
        ($($field:ident),*) => {$(dict.set_item(stringify!($field), header.$field)?;)*};
    }
    fields!(text, flash, ram, stream_ram, max_length, segment, hop, rate);
    dict.set_item(
        "example",
        header_name.map(|name| export.example(name)).transpose().map_err(raise)?,
    )?;
    Ok(dict)
}

/// Saves the model without its training series.
#[pyfunction]
pub(crate) fn export_model(py: Python<'_>, model: &Model, path: PathBuf) -> PyResult<()> {
    threads::run(py, 1, |_| model.0.clone().without_examples().save(path))
}
