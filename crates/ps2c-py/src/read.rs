//! Files, folders and frames, into series.

use std::ffi::OsString;
use std::path::PathBuf;

use ps2c::Error;
use ps2c::data::{Column, Format, Provenance, ReadOptions};
use ps2c_sources::{Loader, Note, Source};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::collection::Collection;
use crate::error::in_keywords;
use crate::model::Model;
use crate::threads;

/// The file that each note is about, and its text.
pub(crate) type Notes = Vec<(String, String)>;

/// What messages and ids call a frame.
const FRAME: &str = "frame";

/// A file or a folder; or else a name, with a frame as CSV or with series in memory.
#[derive(FromPyObject)]
pub(crate) enum Item {
    Frame(String, PyBackedBytes),
    Memory(String, Py<Collection>),
    Path(PathBuf),
}

impl Item {
    pub(crate) fn source(&self) -> Source<'_> {
        match self {
            Self::Frame(name, text) => Source::stream(name, &text[..]),
            Self::Memory(name, series) => Source::memory(name, series.get().0.clone()),
            Self::Path(path) => path.into(),
        }
    }
}

/// What is to be read, any frame of labels as CSV, and the keywords of `ps2c.read` as text.
#[derive(FromPyObject)]
pub(crate) struct Input(pub(crate) Vec<Item>, Option<PyBackedBytes>, Vec<(String, OsString)>);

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
        let (Self(items, labels, settings), mut loader) = (self, Loader::default());
        for (name, text) in settings {
            loader
                .set(name, text)
                .map_err(|error| PyValueError::new_err(format!("{name}: {error}")))?;
        }
        let loader = labels.iter().fold(loader, |loader, text| loader.label_table("labels", text));
        threads::run(py, threads, |wanted| {
            let (sources, mut notes) = (items.iter().map(Item::source), Vec::new());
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
