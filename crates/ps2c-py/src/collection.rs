//! Series, from NumPy arrays and back.

use numpy::{PyArray1, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::error::raise;

/// A copy of some series, which Python cannot change while the GIL is released.
#[pyclass(frozen, module = "ps2c._core")]
pub(crate) struct Collection(pub(crate) ps2c::Collection);

#[pymethods]
impl Collection {
    /// Each block has the axes series, channel and time.
    #[new]
    fn new(
        blocks: Vec<PyReadonlyArray3<'_, f64>>,
        labels: Option<Vec<String>>,
        channel_names: Option<Vec<String>>,
        ids: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let blocks: Vec<_> = blocks.iter().map(|block| block.as_array()).collect();
        let series = blocks.iter().flat_map(|block| block.outer_iter());
        let series = series.map(|series| Vec::from_iter(series.outer_iter().map(|c| c.to_vec())));
        let mut data = ps2c::Collection::from_channels(series).map_err(raise)?;
        if let Some(labels) = labels {
            data = data.with_labels(labels).map_err(raise)?;
        }
        if let Some(names) = channel_names {
            data = data.with_channel_names(names).map_err(raise)?;
        }
        if let Some(ids) = ids {
            data = data.with_ids(ids).map_err(raise)?;
        }
        Ok(Self(data))
    }

    /// Series after series, and within one, channel after channel.
    fn values<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let channels = self.0.iter().flat_map(|s| (0..s.channels()).map(move |c| s.channel(c)));
        PyArray1::from_vec(py, Vec::from_iter(channels).concat())
    }

    #[getter]
    fn lengths(&self) -> Vec<usize> {
        self.0.iter().map(|series| series.len()).collect()
    }

    #[getter]
    fn channels(&self) -> usize {
        self.0.channels()
    }

    /// The number of points that were filled.
    #[getter]
    fn missing(&self) -> usize {
        self.0.missing()
    }

    #[getter]
    fn channel_names(&self) -> Option<&[String]> {
        self.0.channel_names()
    }

    #[getter]
    fn ids(&self) -> Option<&[String]> {
        self.0.ids()
    }

    /// The classes, and the place among them of each series' class.
    #[getter]
    fn labels(&self) -> Option<(&[String], &[usize])> {
        self.0.labels().map(|labels| (labels.classes(), labels.indices()))
    }
}
