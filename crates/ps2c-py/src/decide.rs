//! Timelines, events and rejection.

use ps2c::data::Cutting;
use ps2c::{Deciding, Error, Event, Finder, Timeline};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::collection::Collection;
use crate::model::{Model, in_batches};
use crate::read::{Input, Notes};
use crate::rules::Rules;
use crate::threads;

/// A column for each name, with a value for each item.
macro_rules! columns {
    ($py:expr, $all:expr, |$item:ident| $($name:literal => $value:expr,)*) => {{
        let columns = PyDict::new($py);
        $(columns.set_item($name, Vec::from_iter($all.iter().map(|$item| $value)))?;)*
        columns
    }};
}
pub(crate) use columns;

/// The intervals, with NaN for what is not known and no class for what is rejected, and a note.
#[pyfunction]
pub(crate) fn timeline<'py>(
    py: Python<'py>,
    model: &Model,
    segments: &Collection,
    merge: bool,
    rules: Rules,
    threads: usize,
) -> PyResult<(Bound<'py, PyDict>, Option<String>)> {
    if merge && segments.0.provenance().cutting.anchor.is_some() {
        let message = "merge= needs consecutive segments, which anchor= does not give; omit merge=";
        return Err(pyo3::exceptions::PyValueError::new_err(message));
    }
    let mut timeline = Timeline::new().merge(merge).deciding(&model.0, &rules.deciding(), false);
    let mut all = Vec::new();
    let note = model.assess(py, segments, threads, |batch, predictions| {
        timeline.push(batch, predictions).map(|part| all.extend(part))
    })?;
    all.extend(timeline.finish());
    let columns = columns! { py, all, |interval|
        "id" => &interval.id,
        "start" => interval.points.start,
        "end" => interval.points.end,
        "label" => (!interval.rejected).then_some(interval.class),
        "start_time" => interval.times.as_ref().map_or(f64::NAN, |times| times.start),
        "end_time" => interval.times.as_ref().map_or(f64::NAN, |times| times.end),
        "probability" => interval.probabilities[interval.class],
        "probabilities" => &interval.probabilities,
        "familiarity" => interval.familiarity.unwrap_or(f64::NAN),
    };
    Ok((columns, note))
}

/// The same for events, which are found as the files are read.
#[pyfunction]
pub(crate) fn events<'py>(
    py: Python<'py>,
    model: &Model,
    input: Input,
    rules: Rules,
    threads: usize,
) -> PyResult<(Bound<'py, PyDict>, Notes)> {
    let (model, deciding) = (&model.0, rules.deciding());
    let (all, notes) = input.load(py, threads, |loader, sources, wanted, notes| {
        let (mut finder, mut all) = (Finder::new(model, &deciding)?, Vec::new());
        let mut feed = loader.for_model(model).open(sources, notes)?;
        feed.stream(&mut |windows| find(&mut finder, (model, &windows), wanted, &mut all))?;
        all.extend(finder.finish());
        Ok(all)
    })?;
    Ok((event_columns(py, &all)?, notes))
}

fn event_columns<'py>(py: Python<'py>, all: &[Event]) -> PyResult<Bound<'py, PyDict>> {
    let columns = columns! { py, all, |event|
        "id" => &event.id,
        "point" => event.point,
        "label" => (!event.rejected).then_some(event.class),
        "time" => event.time.unwrap_or(f64::NAN),
        "score" => event.score,
        "probabilities" => &event.probabilities,
        "familiarity" => event.familiarity.unwrap_or(f64::NAN),
    };
    Ok(columns)
}

/// Whole recordings with the events that a model finds in them, to be explained.
#[pyclass(frozen, module = "ps2c._core")]
pub(crate) struct Scan {
    pub(crate) recordings: ps2c::Collection,
    /// What was given in place of the model's own cutting.
    pub(crate) given: Cutting,
    events: Vec<Event>,
    /// The window of each event.
    windows: ps2c::Collection,
    #[pyo3(get)]
    notes: Notes,
}

#[pymethods]
impl Scan {
    #[new]
    fn new(py: Python<'_>, model: &Model, input: Input, threads: usize) -> PyResult<Self> {
        let model = &model.0;
        let (scan, notes) = input.load(py, threads, |loader, sources, wanted, notes| {
            let given = loader.cutting()?;
            let recordings = loader.for_model(model).open(sources, notes)?.recordings_to_scan()?;
            let (mut finder, mut events) = (Finder::new(model, &Deciding::new())?, Vec::new());
            let mut each = |windows| find(&mut finder, (model, &windows), wanted, &mut events);
            let mut cutter = model.cutter(&given)?;
            cutter.push(recordings.clone(), &mut each)?;
            cutter.finish(&mut each)?;
            events.extend(finder.finish());
            let places = Vec::from_iter(events.iter().map(|event| (event.recording, event.point)));
            let windows = model.windows_at(&recordings, &given, &places)?;
            Ok(Self { recordings, given, events, windows, notes: Vec::new() })
        })?;
        Ok(Self { notes, ..scan })
    }

    fn events<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        event_columns(py, &self.events)
    }

    fn windows(&self) -> Option<Collection> {
        (!self.windows.is_empty()).then(|| Collection(self.windows.clone()))
    }
}

/// Adds the events that these windows settle.
fn find(
    finder: &mut Finder<'_>,
    (model, windows): (&ps2c::Model, &ps2c::Collection),
    wanted: threads::Wanted<'_>,
    events: &mut Vec<Event>,
) -> Result<(), Error> {
    in_batches(windows, wanted, |batch| {
        finder.push(batch, &model.assess(batch)?).map(|part| events.extend(part))
    })
}

/// The class of each series, or none if it is rejected.
#[pyfunction]
pub(crate) fn decide(
    py: Python<'_>,
    model: &Model,
    data: &Collection,
    rules: Rules,
    threads: usize,
) -> PyResult<Vec<Option<usize>>> {
    let (deciding, mut all) = (rules.deciding(), Vec::new());
    threads::run(py, threads.min(data.0.len()), |wanted| {
        in_batches(&data.0, wanted, |batch| {
            let found = model.0.decide(batch, &deciding)?;
            let classes = found.indices().iter().enumerate();
            all.extend(classes.map(|(row, &class)| found.rejected(row).is_none().then_some(class)));
            Ok(())
        })
    })?;
    Ok(all)
}

#[pyfunction]
pub(crate) fn is_date(seconds: f64) -> bool {
    ps2c::is_date(seconds)
}
