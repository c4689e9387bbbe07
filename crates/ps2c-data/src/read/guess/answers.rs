//! The guesses in which class labels and regression targets differ.
//!
//! A column of classes can be recognised by its values. Any column of numbers could be a target, so its
//! values are no evidence of anything, and no column is guessed to be one.

use std::collections::BTreeSet;

use super::sample::{Cell, Sample};
use crate::error::{Cause, Error};
use crate::message;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::options::answer::Answer;
use crate::settings::Column;

/// If a target is wanted and no option names its column, takes the one named like the model's.
pub(super) fn choose_target(sample: &Sample<'_>, options: &mut ReadOptions) -> Result<(), Error> {
    if options.answer.is_categorical() || options.label.is_some() {
        return Ok(());
    }
    let had_target =
        options.known().is_some_and(|known| known.label.is_some() && known.names.is_empty());
    if had_target && !sample.has_header() && !options.reads_recordings() {
        let remedy =
            message!("give {}, {} or {}", [target = "first"], [target = "last"], [target = "none"]);
        return Err(Error::ambiguous("it is not clear whether the rows have targets", remedy));
    }
    let is_target =
        |name: &&str| sample.names.iter().any(|own| names::key(own) == names::key(name));
    let trained = options.trained_target().filter(is_target);
    options.label = Some(trained.map_or(Column::None, |name| Column::Name(name.into())));
    Ok(())
}

/// Whether an empty last cell is a missing answer, and not padding: a target's, if all rows have that cell.
pub(super) fn may_end_in_empty_cell(sample: &Sample<'_>, options: &ReadOptions) -> bool {
    !options.answer.is_categorical() && sample.rows.iter().all(|row| row.width == sample.width)
}

/// Whether the rows may be a recording although the answer changes on each, as a target may. That is
/// unlikely beside `many` columns, unless the recording is to be cut.
pub(super) fn may_change_on_each_row(options: &ReadOptions, many: bool) -> bool {
    !options.answer.is_categorical() && (options.segmented || !many)
}

/// Whether a column could hold the answer, given whether it has only text and whole numbers.
pub(super) fn could_hold(answer: Answer, is_discrete: bool) -> bool {
    is_discrete || !answer.is_categorical()
}

/// The outcome of `check`, which looks for a model's classes in a column. None if the model has none.
pub(super) fn has_known_classes(
    options: &ReadOptions,
    check: impl FnOnce() -> bool,
) -> Option<bool> {
    options.answer.is_categorical().then(check)
}

/// Refuses labels that are measurements: fractions, and mostly different.
pub(super) fn check_classes<'t>(
    labels: impl Iterator<Item = &'t Cell<'t>>,
    options: &ReadOptions,
) -> Result<(), Error> {
    let fractions = labels.map(|cell| cell.is_fraction().then_some(&cell.text));
    let all: Vec<_> = fractions.collect();
    let distinct = all.iter().flatten().collect::<BTreeSet<_>>().len();
    let least = if options.label.is_some() { 20 } else { 4 };
    if distinct >= least
        && distinct * 2 > all.len()
        && !options.predicting()
        && options.answer.is_categorical()
    {
        let found =
            format!("{distinct} of the first {} labels are distinct non-integer values", all.len());
        return Err(Cause::Regression(
            message!("{found}; give {} for regression, or check {}", [target], [label]).into(),
        )
        .into());
    }
    Ok(())
}
