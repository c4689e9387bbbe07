//! The lines that several summaries share.

use std::collections::BTreeMap;

use ps2c::{Collection, Model, Params, SimdLevel};

use crate::terminal::{count, points};

/// Such as `50 series of 150 points, 1 channel, 2 classes`.
pub(super) fn data(data: &Collection) -> String {
    let classes = data.labels().map_or(0, |labels| labels.classes().len());
    let lengths = points(data.min_length()..=data.max_length());
    let (channels, classes) = (count(data.channels(), "channel"), count(classes, "class"));
    format!("{} series of {lengths}, {channels}, {classes}", data.len())
}

/// Such as `paper preset, 140 shapelets, extra-trees head`.
pub(super) fn model(model: &Model) -> String {
    let params = model.params();
    let head = params.get("head").unwrap_or_default();
    format!("{} preset, {}, {head} head", params.preset(), count(model.shapelets(), "shapelet"))
}

/// Such as `avx2, 8 threads`.
pub(super) fn machine() -> String {
    format!("{}, {}", SimdLevel::current().name(), count(rayon::current_num_threads(), "thread"))
}

/// Each value as its flag takes it.
pub(super) fn parameters(params: &Params) -> BTreeMap<&'static str, String> {
    params.values().into_iter().collect()
}
