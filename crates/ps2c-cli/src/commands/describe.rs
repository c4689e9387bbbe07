//! The lines that several summaries share.

use std::collections::BTreeMap;

use ps2c::data::{Axis, Extent, Provenance, Segmenting};
use ps2c::words::{self, count};
use ps2c::{Estimate, Params, SimdLevel, Target};
use serde_json::{Value, json};

/// Such as `0.88 by groups (chance 0.14)`.
pub(super) fn estimate(estimate: Estimate) -> String {
    let held_out = estimate.held_out.name();
    format!("{:.2} by {held_out} (chance {:.2})", estimate.accuracy, estimate.chance)
}

/// How a regressor did on what it held out in training.
pub(super) fn held_out_errors(target: &Target) -> Option<(&'static str, String)> {
    let errors = target.errors()?;
    let doubt = if errors.beats_chance { "" } else { "; that may be luck" };
    let (errors, held_out) = (words::errors(&errors), target.held_out().name());
    Some(("held-out estimate", format!("by {held_out}: {errors}{doubt}")))
}

/// The axis and the segments, where there are any.
pub(super) fn preparation(provenance: &Provenance) -> Vec<(&'static str, String)> {
    let axis = provenance
        .axis
        .as_ref()
        .map(|axis| (if provenance.rate().is_some() { "rate" } else { "axis" }, axis.to_string()));
    let length = |extent| match extent {
        Extent::Points(points) => count(points, "point"),
        _ => extent.to_string(),
    };
    let hop = provenance.cutting.hop.map(|hop| format!(", every {}", length(hop)));
    let segments = provenance.cutting.segment.map(|segment| match segment {
        Segmenting::Every(extent) if provenance.cutting.events => {
            let folded = if provenance.is_folded() {
                ", each as its middle third and as a whole"
            } else {
                ""
            };
            (
                "events",
                format!(
                    "sought in windows of {}{}{folded}",
                    length(extent),
                    hop.unwrap_or_default()
                ),
            )
        }
        Segmenting::Every(extent) => ("segments", length(extent) + &hop.unwrap_or_default()),
        _ => ("segments", "a run of one label each".into()),
    });
    axis.into_iter().chain(segments).collect()
}

/// The same, with the units, as JSON.
pub(super) fn preparation_json(provenance: &Provenance) -> Value {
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
        "hop": cutting.hop.map(|hop| hop.to_string()),
    })
}

/// Adds the keys of `more` to those of `object`.
pub(super) fn joined(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// Such as `avx2, 8 threads`.
pub(super) fn machine() -> String {
    format!("{}, {}", SimdLevel::current().name(), count(rayon::current_num_threads(), "thread"))
}

/// Each value as its flag takes it.
pub(super) fn parameters(params: &Params) -> BTreeMap<&'static str, String> {
    params.values().into_iter().collect()
}
