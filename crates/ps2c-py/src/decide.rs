//! Timelines, events and rejection.

use ps2c::{Error, Finder, Timeline};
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
        loader.for_model(model).open(sources, notes)?.stream::<Error>(&mut |windows| {
            in_batches(&windows, wanted, |batch| {
                finder.push(batch, &model.assess(batch)?).map(|part| all.extend(part))
            })
        })?;
        all.extend(finder.finish());
        Ok(all)
    })?;
    let columns = columns! { py, all, |event|
        "id" => &event.id,
        "point" => event.point,
        "label" => (!event.rejected).then_some(event.class),
        "time" => event.time.unwrap_or(f64::NAN),
        "score" => event.score,
        "familiarity" => event.familiarity.unwrap_or(f64::NAN),
    };
    Ok((columns, notes))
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
