//! Explanations: bulky numbers as arrays, and descriptions as the JSON of the command line.

use numpy::PyArray1;
use ps2c::Error;
use ps2c::explain::{Explainer, Match, Row};
use ps2c_report::{ChannelAxes, Report};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::collection::Collection;
use crate::decide::Scan;
use crate::model::Model;
use crate::threads;

/// What is explained beside the model.
#[derive(FromPyObject)]
pub(crate) enum Subject {
    Series(Py<Collection>),
    Scan(Py<Scan>),
}

fn json(text: serde_json::Result<String>) -> PyResult<String> {
    text.map_err(|error| PyValueError::new_err(error.to_string()))
}

/// The classes, the rules and, `with_rows`, the rows of any `data`, as JSON.
#[pyfunction]
pub(crate) fn explain_json(
    py: Python<'_>,
    model: &Model,
    data: Option<Subject>,
    matches: Option<usize>,
    shapelets_per_class: Option<usize>,
    with_rows: bool,
    threads: usize,
) -> PyResult<String> {
    let explainer = Explainer::new(&model.0).matches(matches);
    let explainer = shapelets_per_class.into_iter().fold(explainer, Explainer::shapelets_per_class);
    let explanation = threads::run(py, threads, |_| match data {
        Some(Subject::Scan(scan)) => {
            let Scan { recordings, given, .. } = scan.get();
            explainer.for_task(Some(&model.0.cutter(given)?.cut(recordings.clone())?), with_rows)
        }
        Some(Subject::Series(series)) => explainer.for_task(Some(&series.get().0), with_rows),
        None => explainer.for_task(None, with_rows),
    })?;
    json(serde_json::to_string(&explanation))
}

/// One shapelet, as JSON.
#[pyfunction]
pub(crate) fn explain_shapelet(model: &Model, index: i64) -> PyResult<String> {
    let count = model.0.shapelets();
    let known = usize::try_from(index).ok().filter(|&index| index < count).ok_or_else(|| {
        PyIndexError::new_err(format!(
            "the shapelet index must be from 0 to {}, got {index}",
            count - 1
        ))
    })?;
    json(serde_json::to_string(&Explainer::new(&model.0).shapelet(known)))
}

/// A dictionary for each series. If they are the windows of `events`, those are their labels.
#[pyfunction]
pub(crate) fn explain_rows<'py>(
    py: Python<'py>,
    model: &Model,
    data: &Collection,
    events: Vec<String>,
    matches: Option<usize>,
    threads: usize,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let explainer = Explainer::new(&model.0).matches(matches);
    let explain = |index: usize| match events.get(index) {
        Some(label) => explainer.row_against(&data.0, index, label, ps2c::BACKGROUND),
        None => explainer.row(&data.0, index),
    };
    let rows: Vec<Row> = threads::run(py, threads.min(data.0.len()), |wanted| {
        let row = |i| if wanted() { explain(i) } else { Err(Error::Cancelled) };
        // Collected whole first, so that the error is the first row's at any thread count.
        (0..data.0.len()).into_par_iter().map(row).collect::<Vec<_>>().into_iter().collect()
    })?;
    rows.into_iter().map(|row| to_dict(py, row)).collect()
}

fn to_dict(py: Python<'_>, row: Row) -> PyResult<Bound<'_, PyDict>> {
    let matches = PyDict::new(py);
    macro_rules! columns {
        ($($field:ident),*) => {$(
            let column = row.matches.iter().map(|found: &Match| found.$field);
            matches.set_item(stringify!($field), PyArray1::from_iter(py, column))?;
        )*};
    }
    columns!(shapelet, channel, start, end, distance, contribution, present);

    let dict = PyDict::new(py);
    macro_rules! fields {
        ($($field:ident),*) => {$(dict.set_item(stringify!($field), row.$field)?;)*};
    }
    fields!(label, runner_up, margin, intercept, remainder, unplaced);
    dict.set_item("by_channel", PyArray1::from_vec(py, row.by_channel))?;
    dict.set_item("account", json(serde_json::to_string(&row.account))?)?;
    dict.set_item("saliency", PyArray1::from_vec(py, row.saliency.concat()))?;
    dict.set_item("matches", matches)?;
    Ok(dict)
}

/// The keywords that shape a report.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Layout {
    title: Option<String>,
    rows: Option<usize>,
    shapelets_per_class: Option<usize>,
}

/// The report in the `form` "text", "iframe" or "html".
#[pyfunction]
pub(crate) fn report(
    py: Python<'_>,
    model: &Model,
    data: Option<Subject>,
    form: &str,
    layout: Layout,
    threads: usize,
) -> PyResult<String> {
    let report = match &data {
        Some(Subject::Scan(scan)) => {
            Report::new(&model.0).recordings(&scan.get().recordings, &scan.get().given)
        }
        Some(Subject::Series(series)) => Report::new(&model.0).data(&series.get().0),
        None => Report::new(&model.0),
    };
    let report = report.rows(layout.rows).shapelets_per_class(layout.shapelets_per_class);
    let report = layout.title.into_iter().fold(report, Report::title);
    threads::run(py, threads, |_| match form {
        "text" => report.text(),
        "iframe" => report.iframe(),
        _ => report.html(),
    })
}

/// The reasons for the prediction of one series, which may be the window of an `event` with this label.
#[pyfunction]
pub(crate) fn sentences(
    py: Python<'_>,
    model: &Model,
    data: &Collection,
    index: usize,
    event: Option<&str>,
) -> PyResult<Vec<String>> {
    threads::run(py, 1, |_| Report::new(&model.0).data(&data.0).sentences(index, event))
}

/// The series as the model's shapelets see them.
#[pyfunction]
pub(crate) fn prepared(py: Python<'_>, model: &Model, data: &Collection) -> PyResult<Collection> {
    threads::run(py, 1, |_| Ok(Collection(model.0.prepare(&data.0)?.into_owned())))
}

/// For one channel of such a series: what its positions are, the position of each point, and any name
/// and unit of the channel.
#[pyfunction]
pub(crate) fn channel_axes(
    model: &Model,
    channel: usize,
    length: usize,
) -> PyResult<(String, Vec<f64>, [Option<String>; 2])> {
    let count = model.0.channels() * model.0.bands().max(1);
    if channel >= count {
        return Err(PyIndexError::new_err(format!(
            "the channel index must be from 0 to {}, got {channel}",
            count - 1
        )));
    }
    let axes = ChannelAxes::of(&model.0, channel, length);
    Ok((axes.name, axes.positions, [axes.channel, axes.unit]))
}
