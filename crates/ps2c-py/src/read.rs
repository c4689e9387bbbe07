//! Files, folders and frames, into series.

use std::ffi::OsString;
use std::path::PathBuf;

use ps2c::data::{Column, Extent, Format, Provenance, ReadOptions};
use ps2c::{Error, Evaluator};
use ps2c_report::Scorecard;
use ps2c_sources::{Loader, Note, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::collection::Collection;
use crate::error::in_keywords;
use crate::model::{Model, params};
use crate::rules::Rules;
use crate::threads;

/// The file that each note is about, and its text.
pub(crate) type Notes = Vec<(String, String)>;

/// What messages and ids call a frame.
const FRAME: &str = "frame";

/// Paths or a frame as CSV, and the keywords of `ps2c.read` as text.
#[derive(FromPyObject)]
pub(crate) struct Input(
    Vec<PathBuf>,
    Option<pyo3::pybacked::PyBackedBytes>,
    Vec<(String, OsString)>,
);

impl Input {
    /// Runs `work` on them, and gathers its notes.
    pub(crate) fn load<T: Send>(
        &self,
        py: Python<'_>,
        threads: usize,
        work: impl for<'a> FnOnce(
            Loader<'a>,
            Vec<Source<'a>>,
            threads::Wanted<'a>,
            &mut dyn FnMut(Note),
        ) -> Result<T, Error>
        + Send,
    ) -> PyResult<(T, Notes)> {
        let (Self(paths, frame, settings), mut loader) = (self, Loader::default());
        for (name, text) in settings {
            loader
                .set(name, text)
                .map_err(|error| PyValueError::new_err(format!("{name}: {error}")))?;
        }
        threads::run(py, threads, |wanted| {
            let frame = frame.as_deref().map(|text| Source::stream(FRAME, text));
            let (sources, mut notes) = (paths.iter().map(Source::from).chain(frame), Vec::new());
            let keep = &mut |note: Note| notes.push((note.file, in_keywords(&note.text)));
            Ok((work(loader.while_wanted(wanted), sources.collect(), wanted, keep)?, notes))
        })
    }
}

#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    input: Input,
    model: Option<&Model>,
) -> PyResult<(Collection, Notes)> {
    input.load(py, 1, |loader, sources, _, notes| {
        let loader = model.into_iter().fold(loader, |loader, Model(model)| loader.for_model(model));
        loader.open(sources, notes)?.series().map(Collection)
    })
}

/// The JSON of an evaluation, and its report as a page and as an iframe. `splits` has any number of
/// folds, and whether they are blocks.
#[pyfunction]
pub(crate) fn evaluate(
    py: Python<'_>,
    input: Input,
    splits: (Option<usize>, bool),
    preset: &str,
    settings: Vec<(String, String)>,
    threads: usize,
    scoring: (Option<f64>, Rules, Option<String>),
) -> PyResult<([String; 3], Notes)> {
    let (interval, rules, tolerance) = scoring;
    let (params, deciding) = (params(preset, &settings)?, rules.deciding());
    let tolerance = tolerance.map(|text| text.parse::<Extent>()).transpose();
    let tolerance =
        tolerance.map_err(|error| PyValueError::new_err(format!("tolerance: {error}")))?;
    input.load(py, threads, |loader, sources, wanted, notes| {
        let progress = |_, _, _| wanted();
        let evaluator =
            Evaluator::new(&params).for_report(true).interval(interval).progress(&progress);
        let evaluator = evaluator.deciding(&deciding).tolerance(tolerance);
        let pair = match (&input.0[..], splits) {
            ([folder], (None, false)) => Loader::pair_in(folder)?,
            _ => None,
        };
        let evaluation = match pair {
            Some(pair) => {
                loader.evaluate_pair(pair.each_ref().map(Source::from), &[0], &evaluator, notes)
            }
            None => {
                loader.blocks(splits.1).evaluate(sources, splits.0.unwrap_or(5), &evaluator, notes)
            }
        }?;
        let card = Scorecard::of("Held-out scores", &evaluation);
        let json = serde_json::to_string(&evaluation).map_err(std::io::Error::from)?;
        Ok([json, card.html(), card.iframe()])
    })
}

/// What the reader makes of the first rows of a frame that should have a series in each, as CSV:
/// the places of its time points in their order, and its provenance. None if the rows are the time
/// points of recordings. A frame that the reader refuses for another reason is an error.
#[pyfunction]
pub(crate) fn wide_columns(
    frame: &[u8],
    model: Option<&Model>,
) -> PyResult<Option<(Vec<usize>, String)>> {
    let options = ReadOptions::new().header(true).skip(0).label(Column::None);
    match options.hints(model.map(|Model(model)| model.hints())).open_from(frame, FRAME) {
        Err(error) if error.is_recording() => Ok(None),
        Err(error) => Err(crate::error::raise(error)),
        Ok(reader) if reader.layout().format() == Format::Long => Ok(None),
        Ok(reader) => {
            let provenance = reader.provenance();
            let places =
                provenance.description.as_ref().map(|table| table.value_columns().to_vec());
            // Columns such as `x_0, y_0` are channels to the reader, but time points in a frame.
            let flat = reader.layout().channels().is_empty();
            let provenance =
                if flat { provenance.to_json() } else { Provenance::default().to_json() };
            Ok(Some((places.unwrap_or_default(), provenance)))
        }
    }
}

/// A provenance for some of the channels: the rate and the segments, without the table's columns.
#[pyfunction]
pub(crate) fn without_columns(provenance: &str) -> PyResult<String> {
    let mut provenance = Provenance::from_json(provenance).map_err(crate::error::raise)?;
    (provenance.description, provenance.units) = (None, Vec::new());
    Ok(provenance.to_json())
}
