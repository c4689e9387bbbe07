//! The steps of a fit in parts, which `ps2c.dask` runs in several processes.

use std::collections::BTreeMap;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::collection::Collection;
use crate::error::raise;
use crate::model::{Model, params};
use crate::threads;

type Sizes = BTreeMap<String, usize>;

/// For each label, the places among its series of those in the sample.
#[pyfunction]
pub(crate) fn sample_places(
    preset: &str,
    settings: Vec<(String, String)>,
    sizes: Sizes,
    values: usize,
) -> PyResult<BTreeMap<String, Vec<usize>>> {
    params(preset, &settings)?.sample_places(&sizes, values).map_err(raise)
}

/// `None` once they have been used up.
#[pyclass(module = "ps2c._core")]
pub(crate) struct Sums(Option<ps2c::Sums>);

fn spent() -> PyErr {
    PyRuntimeError::new_err("these partial sums have already been consumed")
}

#[pymethods]
impl Sums {
    #[new]
    fn new(py: Python<'_>, first: &Model, sizes: Sizes) -> PyResult<Self> {
        threads::run(py, 1, |_| ps2c::Sums::new(&first.0, &sizes)).map(|sums| Self(Some(sums)))
    }

    fn add(&mut self, py: Python<'_>, part: &Collection, threads: usize) -> PyResult<()> {
        let sums = self.0.as_mut().ok_or_else(spent)?;
        threads::run(py, threads, |_| sums.add(&part.0))
    }

    fn merge(&mut self, py: Python<'_>, bytes: &[u8]) -> PyResult<()> {
        let sums = self.0.as_mut().ok_or_else(spent)?;
        threads::run(py, 1, |_| sums.merge(bytes))
    }

    fn take_bytes<'py>(
        &mut self,
        py: Python<'py>,
        threads: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let sums = self.0.take().ok_or_else(spent)?;
        Ok(PyBytes::new(py, &threads::run(py, threads, |_| Ok(sums.into_bytes()))?))
    }

    fn finish(
        &mut self,
        py: Python<'_>,
        sample: &Collection,
        rows: Vec<usize>,
        threads: usize,
    ) -> PyResult<Model> {
        let sums = self.0.take().ok_or_else(spent)?;
        threads::run(py, threads, |_| sums.finish(&sample.0, &rows)).map(Model)
    }
}
