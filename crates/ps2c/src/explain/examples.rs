//! The training series that a model keeps.

use crate::Model;

pub(super) fn example_class(model: &Model, example: usize) -> usize {
    model.examples.labels().map_or(0, |labels| labels.indices()[example])
}

pub(super) fn example_label(model: &Model, example: usize) -> &str {
    model.examples.labels().map_or("", |labels| labels.label(example))
}

/// The place among the model's examples of the series that a shapelet was cut from.
pub(super) fn source_example(model: &Model, shapelet: usize) -> Option<usize> {
    model.example_rows.binary_search(&model.origins[shapelet].row).ok()
}
