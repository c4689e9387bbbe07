//! Targets are found as labels are, and become numbers once a series is whole.

use super::number::{Missing, Notation};
use super::row::Row;
use super::{Column, ReadOptions};
use crate::error::quoted;
use crate::{Error, limits, mean_target};

impl ReadOptions {
    /// Whether what stands in the place of labels is a number to estimate.
    pub fn reads_targets(&self) -> bool {
        self.numeric || self.target.is_some() || self.trained_target().is_some()
    }

    pub(super) fn trained_target(&self) -> Option<&str> {
        self.hints.as_ref()?.target.as_deref()
    }

    /// Makes the choice of a target that of the labels, which are then `numeric`.
    pub(super) fn settle_target(&mut self) -> Result<(), Error> {
        if !self.reads_targets() {
            return Ok(());
        }
        let names_labels = !self.numeric && self.label.as_ref().is_some_and(|c| *c != Column::None);
        if self.hints.is_some() && self.trained_target().is_none() && self.target.is_some() {
            return Err(Error::mismatch("the model gives labels, so it takes no --target"));
        }
        if names_labels || self.default_label.is_some() {
            return Err(Error::mismatch(
                "--label and --default-label are for classes; a number to estimate needs only --target",
            ));
        }
        (self.label, self.numeric) = (self.target.take().or(self.label.take()), true);
        Ok(())
    }

    /// The flag that chooses the labels or the target.
    pub(super) fn label_flag(&self) -> &'static str {
        if self.numeric { "--target" } else { "--label" }
    }
}

/// The number in a cell of the target `name`, or NaN if it is missing.
pub(super) fn number(cell: &str, name: &str, missing: &Missing) -> Result<f64, Error> {
    if missing.has(cell, Notation::POINT) {
        return Ok(f64::NAN);
    }
    let problem = match Notation::POINT.parse(cell).or_else(|| Notation::COMMA.parse(cell)) {
        Some(value) if value.is_nan() || value.abs() <= limits::MAX_TARGET => return Ok(value),
        Some(_) => "is too large; if it means no value, give it to --missing",
        None => "is not a number; classes need --label, and a word for no value --missing",
    };
    Err(Error::malformed(format!(
        "the target {} has {}, which {problem}",
        quoted(name),
        quoted(cell)
    )))
}

/// Takes the label of a row as its target. Runs become a target for each point, and their mean.
pub(super) fn take(row: &mut Row, name: &str, missing: &Missing) -> Result<f64, Error> {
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
