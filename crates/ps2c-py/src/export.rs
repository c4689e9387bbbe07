//! A model for a device.

use std::fs;
use std::path::PathBuf;

use ps2c::Deciding;
use ps2c::data::{Cutting, Extent, ParseSettingError, Segmenting};
use ps2c_export::Export;
use pyo3::exceptions::{PyFileExistsError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::collection::Collection;
use crate::error::{in_keywords, raise};
use crate::model::Model;
use crate::threads;

fn refuse(error: ps2c_export::Error) -> PyErr {
    PyValueError::new_err(in_keywords(error))
}

/// The keywords of `export` that are for C.
#[derive(FromPyObject)]
pub(crate) struct Options {
    prefix: String,
    max_length: Option<usize>,
    familiarity: bool,
    self_test: bool,
    example: bool,
    arduino: bool,
    segment: Option<String>,
    hop: Option<String>,
    smooth: bool,
    threshold: Option<f64>,
    reject: Option<String>,
    interval: Option<f64>,
}

/// Writes the header, or the Arduino library, to `path`, and returns its needs.
#[pyfunction]
pub(crate) fn export_c<'py>(
    py: Python<'py>,
    model: &Model,
    path: PathBuf,
    options: Options,
) -> PyResult<Bound<'py, PyDict>> {
    let Options { segment, hop, example, arduino, .. } = options;
    let unparsed = |error: ParseSettingError| PyValueError::new_err(error.to_string());
    let cutting = Cutting::new()
        .segment(segment.map(|text| text.parse::<Segmenting>()).transpose().map_err(unparsed)?)
        .hop(hop.map(|text| text.parse::<Extent>()).transpose().map_err(unparsed)?);
    let deciding =
        Deciding::new().smooth(options.smooth).threshold(options.threshold).reject(options.reject);
    let export = Export::new(&model.0)
        .prefix(options.prefix)
        .max_length(options.max_length)
        .familiarity(options.familiarity)
        .self_test(options.self_test)
        .cutting(&cutting)
        .deciding(&deciding)
        .interval(options.interval);
    let header = export.header().map_err(refuse)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let (folder, files) = match (arduino, example) {
        (true, _) => (path.clone(), export.arduino(&name)),
        (_, true) => (path.with_file_name(""), export.example_file(&name).map(|file| vec![file])),
        _ => (PathBuf::new(), Ok(Vec::new())),
    };
    let files = files.map_err(refuse)?;
    if let Some(file) = files.iter().find(|file| !file.may_replace(&folder.join(&file.path))) {
        let path = folder.join(&file.path);
        let message =
            format!("cannot write {}: another file has that name; move it first", path.display());
        return Err(PyFileExistsError::new_err(message));
    }
    if !arduino {
        fs::write(&path, &header.text)?;
    }
    for file in files {
        let path = folder.join(file.path);
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(path, file.text)?;
    }
    let dict = PyDict::new(py);
    macro_rules! fields {
        ($($field:ident),*) => {$(dict.set_item(stringify!($field), header.$field)?;)*};
    }
    fields!(flash, ram, stream_ram, max_length, segment, hop, delay, rate, warnings);
    dict.set_item("savings", Vec::from_iter(header.savings.iter().map(crate::error::in_keywords)))?;
    Ok(dict)
}

/// Saves the model without its training series or, given `samples`, those as the example reads them.
#[pyfunction]
#[pyo3(signature = (model, path, samples=None))]
pub(crate) fn export_model(
    py: Python<'_>,
    model: &Model,
    path: PathBuf,
    samples: Option<&Collection>,
) -> PyResult<()> {
    let Some(data) = samples else {
        return threads::run(py, 1, |_| model.0.clone().without_examples().save(path));
    };
    let mut samples = Export::new(&model.0).samples().map_err(refuse)?;
    let text = samples.push_whole(&data.0).map_err(raise)?;
    Ok(fs::write(path, text + &samples.finish())?)
}
