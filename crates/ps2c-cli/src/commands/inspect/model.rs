//! What `inspect` says of a model.

use ps2c::Model;
use ps2c::words;
use serde_json::{Value, json};

use crate::describe;
use crate::{flags, tasks, terminal};

pub(super) fn json(model: &Model) -> Value {
    let facts = json!({
        "kind": "model",
        "task": model.task().name(),
        "format_version": model.format_version(),
        "shapelets": model.shapelets(),
        "statistics": model.statistics(),
        "features": model.feature_names().len(),
        "bands": model.bands(),
        "channels": model.channels(),
        "channel_names": model.channel_names(),
        "min_length": model.lengths().start(),
        "max_length": model.lengths().end(),
        "preset": model.params().preset().name(),
        "parameters": describe::parameters(model.params()),
    });
    let facts = describe::joined(facts, tasks::presenter(model.task()).model_json(model));
    describe::joined(facts, describe::preparation_json(model.provenance()))
}

pub(super) fn summary(model: &Model) -> String {
    let series: usize = model.class_sizes().iter().sum();
    let names = model.channel_names().map(|names| format!(" ({})", names.join(", ")));
    let noun = if model.finds_events() { "windows" } else { "series" };
    let facts = [
        ("model", words::model(model)),
        ("format version", model.format_version().to_string()),
        ("features", model.feature_names().len().to_string()),
        ("trained on", format!("{series} {noun} of {}", words::points(model.lengths()))),
        ("channels", format!("{}{}", model.channels(), names.unwrap_or_default())),
    ];
    let own = tasks::presenter(model.task()).model_summary(model);
    let facts = facts.into_iter().chain(describe::preparation(model.provenance()));
    let facts = terminal::facts(facts.chain(own.facts));
    let values = model.params().values().into_iter();
    let parameters: Vec<_> = values.map(|(name, value)| vec![flags::flag(name), value]).collect();
    let classes = own.table.map(|table| table + "\n");
    format!("{facts}\n{}{}", classes.unwrap_or_default(), terminal::table(&parameters, |_| false))
}
