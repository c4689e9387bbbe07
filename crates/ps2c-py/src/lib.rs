//! The compiled part of the `ps2c` Python package, imported as `ps2c._core`.
//!
//! It is private to the package: the Python source in `python/ps2c` shapes the input, and its
//! `_core.pyi` describes what is here. Only maturin turns on the `python` feature.
#![cfg(feature = "python")]

mod collection;
mod compare;
mod decide;
mod error;
mod evaluate;
mod excerpts;
mod explain;
mod export;
mod model;
mod read;
mod regress;
mod rules;
mod sums;
mod threads;

use ps2c::{Params, Preset};
use pyo3::prelude::*;

/// Each parameter's value in a preset, as text.
#[pyfunction]
fn preset_values(preset: &str) -> PyResult<Vec<(&'static str, String)>> {
    Ok(Params::new(preset.parse::<Preset>().map_err(error::raise)?).values())
}

/// Runs the `ps2c` command, as the last thing that the process does. Returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| ps2c_cli::main(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let parameters = Params::PARAMETERS.iter().map(|parameter| (parameter.name, parameter.help));
    module.add("PARAMETERS", Vec::from_iter(parameters))?;
    let settings =
        ps2c_sources::Loader::settings().map(|s| (s.name, format!("{:?}", s.takes), s.help));
    module.add("SETTINGS", Vec::from_iter(settings))?;
    module.add("MAX_VALUES", ps2c::data::limits::MAX_VALUES)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<collection::Collection>()?;
    module.add_class::<compare::Comparison>()?;
    module.add_class::<decide::Scan>()?;
    module.add_class::<model::Model>()?;
    module.add_class::<sums::Sums>()?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(decide::decide, module)?)?;
    module.add_function(wrap_pyfunction!(decide::events, module)?)?;
    module.add_function(wrap_pyfunction!(decide::is_date, module)?)?;
    module.add_function(wrap_pyfunction!(decide::timeline, module)?)?;
    module.add_function(wrap_pyfunction!(explain::explain_json, module)?)?;
    module.add_function(wrap_pyfunction!(explain::explain_rows, module)?)?;
    module.add_function(wrap_pyfunction!(explain::explain_shapelet, module)?)?;
    module.add_function(wrap_pyfunction!(explain::channel_axes, module)?)?;
    module.add_function(wrap_pyfunction!(explain::prepared, module)?)?;
    module.add_function(wrap_pyfunction!(explain::report, module)?)?;
    module.add_function(wrap_pyfunction!(explain::sentences, module)?)?;
    module.add_function(wrap_pyfunction!(export::export_c, module)?)?;
    module.add_function(wrap_pyfunction!(export::export_model, module)?)?;
    module.add_function(wrap_pyfunction!(regress::estimates, module)?)?;
    module.add_function(wrap_pyfunction!(regress::margin, module)?)?;
    module.add_function(wrap_pyfunction!(regress::target, module)?)?;
    module.add_function(wrap_pyfunction!(preset_values, module)?)?;
    module.add_function(wrap_pyfunction!(sums::sample_places, module)?)?;
    module.add_function(wrap_pyfunction!(evaluate::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(read::wide_columns, module)?)?;
    module.add_function(wrap_pyfunction!(read::without_columns, module)?)?;
    module.add_function(wrap_pyfunction!(read::read, module)?)
}
