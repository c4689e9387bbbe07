//! Targets are read as labels are, and become numbers once a series is whole.

use super::row::Row;
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;

use crate::read::text::number::{Missing, Notation};
use crate::series::mean_target;
use crate::settings::Format;
use crate::{limits, message};

/// What the target of a file with this `layout` is called, if it has one.
pub(crate) fn name(layout: &Layout) -> Option<String> {
    let has_names = layout.header_line.is_some() || layout.format == Format::Arff;
    let column = layout.label.as_deref()?;
    layout.answer.target_name((has_names && layout.format != Format::Columns).then_some(column))
}

/// The number in a cell of the target `name`, or NaN if it is missing.
pub(crate) fn number(cell: &str, name: &str, missing: &Missing) -> Result<f64, Error> {
    if missing.has(cell, Notation::POINT) {
        return Ok(f64::NAN);
    }
    let problem = match Notation::POINT.parse(cell).or_else(|| Notation::COMMA.parse(cell)) {
        Some(value) if value.is_nan() || value.abs() <= limits::MAX_TARGET => return Ok(value),
        Some(_) => message!("is too large; if it marks a missing value, give it to {}", [missing]),
        None => message!(
            "is not a number; give {} if the column holds classes, or {} if this text marks a \
             missing value",
            [label],
            [missing]
        ),
    };
    Err(Error::malformed(format!(
        "the target {} has {}, which {problem}",
        quoted(name),
        quoted(cell)
    )))
}

/// Takes the label of a row as its target. Runs become a target for each point, and their mean.
pub(crate) fn take(row: &mut Row, name: &str, missing: &Missing) -> Result<f64, Error> {
    let read = |label: Option<String>| label.map_or(Ok(f64::NAN), |l| number(&l, name, missing));
    let (label, points) = (row.label.take(), row.channels.first().map_or(0, Vec::len));
    let Some(recording) = row.recording.as_mut().filter(|of| !of.runs.is_empty()) else {
        return read(label);
    };
    let mut runs = std::mem::take(&mut recording.runs).into_iter().peekable();
    let mut targets = Vec::with_capacity(points);
    while let Some(run) = runs.next() {
        targets.resize(runs.peek().map_or(points, |next| next.start), read(run.label)?);
    }
    recording.targets = targets;
    Ok(mean_target(recording.targets.iter().copied()))
}
