//! A fitted model.

use std::path::PathBuf;

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use ps2c::data::Format;
use ps2c::{Error, Params, Predictions, Preset, Unfamiliar};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};

use crate::collection::Collection;
use crate::error::{in_keywords, raise};
use crate::threads::{self, Wanted};

/// The time points that each thread takes between two chances to stop.
const POINTS_PER_BATCH: usize = 1 << 17;

type Matrix<'py, T> = Bound<'py, PyArray2<T>>;
type Classified<'py> = (Vec<usize>, Matrix<'py, f64>, Matrix<'py, f64>);

#[pyclass(frozen, module = "ps2c._core")]
pub(crate) struct Model(pub(crate) ps2c::Model);

#[pymethods]
impl Model {
    #[new]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        threads::run(py, 1, |_| ps2c::Model::from_bytes(bytes)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        threads::run(py, 1, |_| ps2c::Model::load(path)).map(Self)
    }

    #[staticmethod]
    fn fit(
        py: Python<'_>,
        data: &Collection,
        preset: &str,
        settings: Vec<(String, String)>,
        threads: usize,
    ) -> PyResult<Self> {
        let params = params(preset, &settings)?;
        threads::run(py, threads, |wanted| params.fit_with(&data.0, &|_| wanted())).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        threads::run(py, 1, |_| self.0.save(path))
    }

    /// Each series' class, scores and probabilities, and a note if many are unfamiliar.
    fn classify<'py>(
        &self,
        py: Python<'py>,
        data: &Collection,
        threads: usize,
    ) -> PyResult<(Classified<'py>, Option<String>)> {
        let (mut classes, mut scores, mut probabilities) = (Vec::new(), Vec::new(), Vec::new());
        let note = self.assess(py, data, threads, |_, predictions| {
            classes.extend(predictions.indices());
            scores.extend(predictions.scores());
            probabilities.extend(predictions.probabilities());
            Ok(())
        })?;
        let shape = [data.0.len(), self.0.classes().len()];
        let matrix = |cells| PyArray1::from_vec(py, cells).reshape(shape);
        Ok(((classes, matrix(scores)?, matrix(probabilities)?), note))
    }

    fn familiarity(&self, py: Python<'_>, data: &Collection, threads: usize) -> PyResult<Vec<f64>> {
        let mut all = Vec::new();
        threads::run(py, threads.min(data.0.len()), |wanted| {
            in_batches(&data.0, wanted, |batch| {
                self.0.familiarity(batch).map(|part| all.extend(part))
            })
        })?;
        Ok(all)
    }

    #[getter]
    fn finds_events(&self) -> bool {
        self.0.finds_events()
    }

    /// The series at the model's rate with the notes on them, if there is anything to do or to say.
    fn at_rate(
        &self,
        py: Python<'_>,
        data: &Collection,
    ) -> PyResult<Option<(Collection, Vec<String>)>> {
        let (Collection(data), lengths) = (data, self.0.lengths());
        let rates = self.rate().zip(data.provenance().rate());
        // In a cross-validation of unequal series, some always lie a little outside.
        let is_usual =
            2 * data.min_length() >= *lengths.start() && data.max_length() / 2 < *lengths.end();
        if is_usual && data.recordings().is_none() && rates.is_none_or(|(own, other)| own == other)
        {
            return Ok(None);
        }
        threads::run(py, 1, |_| {
            let mut cutter = self.0.whole_cutter()?;
            let series = Collection(cutter.cut(data.clone())?);
            Ok(Some((series, cutter.notes().iter().map(in_keywords).collect())))
        })
    }

    /// Notes on classes that had too few series.
    #[getter]
    fn notes(&self) -> Vec<String> {
        ps2c::words::notes(&self.0).iter().map(in_keywords).collect()
    }

    #[getter]
    fn bands(&self) -> usize {
        self.0.bands()
    }

    #[getter]
    fn rate(&self) -> Option<f64> {
        self.0.provenance().rate()
    }

    /// The accuracy and the chance of its held-out estimate, unless it finds events.
    #[getter]
    fn estimate(&self) -> Option<(f64, f64)> {
        let estimate = self.0.estimate().filter(|_| !self.0.finds_events());
        estimate.map(|estimate| (estimate.accuracy, estimate.chance))
    }

    /// For an event detector: its threshold, and any held-out estimate as JSON.
    #[getter]
    fn detection(&self) -> Option<(f64, String)> {
        let threshold = self.0.finding(None).ok()?.threshold;
        Some((threshold, serde_json::to_string(&self.0.event_estimate()).ok()?))
    }

    /// The names of the time points, if its training data was a wide table with a header.
    #[getter]
    fn point_names(&self) -> Vec<&str> {
        let table = self.0.provenance().description.as_ref();
        let wide = table.filter(|table| table.format() == Format::Wide && self.0.channels() == 1);
        wide.map(|table| table.value_names()).unwrap_or_default()
    }

    #[getter]
    fn min_length(&self) -> usize {
        *self.0.lengths().start()
    }

    fn transform<'py>(
        &self,
        py: Python<'py>,
        data: &Collection,
        threads: usize,
    ) -> PyResult<Matrix<'py, f32>> {
        // NumPy allocates it, because where Rust would abort, NumPy raises MemoryError.
        let shape = (data.0.len(), self.0.feature_names().len());
        let matrix = py.import("numpy")?.call_method1("empty", (shape, "float32"))?;
        let matrix = matrix.cast_into::<PyArray2<f32>>()?;
        let mut writer = matrix.readwrite();
        let mut cells = writer.as_slice_mut()?.iter_mut();
        threads::run(py, threads.min(data.0.len()), |wanted| {
            in_batches(&data.0, wanted, |batch| {
                let features = self.0.transform(batch)?;
                features.iter().zip(&mut cells).for_each(|(&value, cell)| *cell = value);
                Ok(())
            })
        })?;
        Ok(matrix)
    }

    fn feature_names(&self) -> Vec<String> {
        self.0.feature_names()
    }

    #[getter]
    fn classes(&self) -> &[String] {
        self.0.classes()
    }

    #[getter]
    fn shapelets(&self) -> usize {
        self.0.shapelets()
    }

    #[getter]
    fn channels(&self) -> usize {
        self.0.channels()
    }

    #[getter]
    fn channel_names(&self) -> Option<&[String]> {
        self.0.channel_names()
    }

    #[getter]
    fn max_length(&self) -> usize {
        *self.0.lengths().end()
    }

    #[getter]
    fn preset(&self) -> &'static str {
        self.0.params().preset().name()
    }

    #[getter]
    fn settings(&self) -> Vec<(&'static str, String)> {
        self.0.params().values()
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyBytes>,))> {
        let bytes = threads::run(py, 1, |_| self.0.to_bytes())?;
        Ok((py.get_type::<Self>(), (PyBytes::new(py, &bytes),)))
    }
}

impl Model {
    /// Gives `each` the predictions for one batch after another. Returns a note on unfamiliar series.
    pub(crate) fn assess(
        &self,
        py: Python<'_>,
        data: &Collection,
        threads: usize,
        mut each: impl FnMut(&ps2c::Collection, &Predictions) -> Result<(), Error> + Send,
    ) -> PyResult<Option<String>> {
        let mut unfamiliar = Unfamiliar::new();
        threads::run(py, threads.min(data.0.len()), |wanted| {
            in_batches(&data.0, wanted, |batch| {
                let predictions = self.0.assess(batch)?;
                unfamiliar.add(&predictions);
                each(batch, &predictions)
            })
        })?;
        Ok(unfamiliar.note(&self.0))
    }
}

pub(crate) fn params(preset: &str, settings: &[(String, String)]) -> PyResult<Params> {
    let mut params = Params::new(preset.parse::<Preset>().map_err(raise)?);
    settings.iter().try_for_each(|(name, value)| params.set(name, value)).map_err(raise)?;
    Ok(params)
}

/// A row's result does not depend on its batch, so batches change nothing but the chance to stop.
pub(crate) fn in_batches(
    data: &ps2c::Collection,
    wanted: Wanted<'_>,
    mut each: impl FnMut(&ps2c::Collection) -> Result<(), Error>,
) -> Result<(), Error> {
    let size = (POINTS_PER_BATCH / data.max_length().max(1)).max(1) * rayon::current_num_threads();
    if data.len() <= size {
        return each(data);
    }
    let rows = Vec::from_iter(0..data.len());
    rows.chunks(size).try_for_each(|rows| {
        if wanted() { each(&data.select(rows)) } else { Err(Error::Cancelled) }
    })
}
