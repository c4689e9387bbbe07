//! A regression model.

use ps2c::{Regressor, Unfamiliar};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::collection::Collection;
use crate::error::raise;
use crate::model::{Model, in_batches};
use crate::threads;

fn regressor(model: &Model) -> PyResult<Regressor<&ps2c::Model>> {
    model.0.regressor().ok_or_else(|| PyValueError::new_err("this is not a regression model"))
}

/// The name of the target and the held-out errors as JSON, if the model has a target.
#[pyfunction]
pub(crate) fn target(model: &Model) -> Option<(String, String)> {
    let regressor = model.0.regressor()?;
    Some((regressor.name().into(), serde_json::to_string(&regressor.target().errors()).ok()?))
}

/// Half the width of the prediction interval about each of `values` that should cover this share of the targets.
#[pyfunction]
pub(crate) fn margin(model: &Model, share: f64, values: Vec<f64>) -> PyResult<Vec<f64>> {
    let intervals = regressor(model)?.intervals(share).map_err(raise)?;
    Ok(values.into_iter().map(|value| intervals.margin(value)).collect())
}

/// Each series' prediction and familiarity, and a note if many are unfamiliar.
#[pyfunction]
pub(crate) fn estimates(
    py: Python<'_>,
    model: &Model,
    data: &Collection,
    threads: usize,
) -> PyResult<([Vec<f64>; 2], Option<String>)> {
    let (regressor, mut unfamiliar) = (regressor(model)?, Unfamiliar::new());
    let (mut values, mut familiarity) = (Vec::new(), Vec::new());
    threads::run(py, threads.min(data.0.len()), |wanted| {
        in_batches(&data.0, wanted, |batch| {
            let found = regressor.assess(batch)?;
            unfamiliar.add(&found);
            values.extend(found.values());
            familiarity
                .extend((0..batch.len()).map(|row| found.familiarity(row).unwrap_or(f64::NAN)));
            Ok(())
        })
    })?;
    Ok(([values, familiarity], unfamiliar.note(&model.0)))
}
