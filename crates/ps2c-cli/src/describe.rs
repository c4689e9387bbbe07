//! The lines that several summaries share.

use std::collections::BTreeMap;

use ps2c::data::{Axis, Extent, Provenance, Segmenting, TargetAt};
use ps2c::words::count;
use ps2c::{Evaluation, HeldOut, Params, SimdLevel};
use serde_json::{Value, json};

use crate::terminal::seconds;

/// The name of the sampling rate's row.
pub(crate) const RATE: &str = "sampling rate";

/// The axis and the segments, where there are any.
pub(crate) fn preparation(provenance: &Provenance) -> Vec<(&'static str, String)> {
    let axis = provenance
        .axis
        .as_ref()
        .map(|axis| (if provenance.rate().is_some() { RATE } else { "axis" }, axis.to_string()));
    let length = |extent| match extent {
        Extent::Points(points) => count(points, "point"),
        _ => extent.to_string(),
    };
    let hop = provenance.cutting.hop.map(|hop| format!(", every {}", length(hop)));
    let segments = provenance.cutting.segment.map(|segment| match segment {
        Segmenting::Every(extent) if provenance.cutting.events => {
            let folded = if provenance.is_folded() {
                "; the model sees each window's middle third, and the whole window downsampled"
            } else {
                ""
            };
            (
                "events",
                format!(
                    "detected in windows of {}{}{folded}",
                    length(extent),
                    hop.unwrap_or_default()
                ),
            )
        }
        Segmenting::Every(extent) => {
            let is_at_end = provenance.cutting.target_at == Some(TargetAt::End);
            let target = if is_at_end { ", each with the target at its last point" } else { "" };
            let anchor = provenance
                .cutting
                .anchor
                .map(|offset| format!(", one at each annotation, at an offset of {offset}"));
            ("segments", length(extent) + &hop.or(anchor).unwrap_or_default() + target)
        }
        _ => ("segments", "one for each run of a label".into()),
    });
    axis.into_iter().chain(segments).collect()
}

/// The same, with the units, as JSON.
pub(crate) fn preparation_json(provenance: &Provenance) -> Value {
    let Provenance { axis, cutting, units, .. } = provenance;
    let axis = match axis {
        Some(Axis::Positions { name, values }) => json!({"name": name, "values": values}),
        _ => Value::Null,
    };
    json!({
        "rate": provenance.rate(),
        "axis": axis,
        "units": (!units.is_empty()).then_some(units),
        "segment": cutting.segment.map(|segment| segment.to_string()),
        "events": cutting.events,
        "anchor": cutting.anchor.map(|offset| offset.to_string()),
        "hop": cutting.hop.map(|hop| hop.to_string()),
    })
}

/// Adds the keys of `more` to those of `object`.
pub(crate) fn joined(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// Such as `avx2, 8 threads`.
pub(crate) fn machine() -> String {
    format!("{}, {}", SimdLevel::current().name(), count(rayon::current_num_threads(), "thread"))
}

/// Each value as its flag takes it.
pub(crate) fn parameters(params: &Params) -> BTreeMap<&'static str, String> {
    params.values().into_iter().collect()
}

/// The mean times of an evaluation, and the machine.
pub(crate) fn costs(evaluation: &Evaluation) -> [(&'static str, String); 3] {
    [
        ("fit time", seconds(evaluation.mean(|run| run.fit_seconds))),
        ("predict time", seconds(evaluation.mean(|run| run.predict_seconds))),
        ("SIMD", machine()),
    ]
}

/// The number of rows in a table of the worst groups.
pub(crate) const WORST_GROUPS: usize = 3;

/// The class names with their sizes.
pub(crate) fn class_table(classes: &[String], sizes: &[usize]) -> String {
    let rows = classes.iter().zip(sizes).map(|(class, size)| vec![class.clone(), size.to_string()]);
    let header = vec!["class".into(), "series".into()];
    crate::terminal::table(&Vec::from_iter([header].into_iter().chain(rows)), |column| column > 0)
}

/// Such as `on held-out groups`.
pub(crate) fn on_held_out(unit: HeldOut) -> String {
    format!("on held-out {}", if unit == HeldOut::Stretches { "time blocks" } else { unit.name() })
}

/// What stands in place of a held-out estimate.
pub(crate) fn no_estimate(model: &ps2c::Model) -> String {
    format!("none, since {}", model.why_no_estimate())
}
