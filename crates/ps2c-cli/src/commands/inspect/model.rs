//! What `inspect` says of a model.

use ps2c::Model;
use ps2c::words;
use serde_json::{Value, json};

use super::series::class_table;
use crate::commands::describe;
use crate::{flags, terminal};

pub(super) fn json(model: &Model) -> Value {
    let facts = json!({
        "kind": "model",
        "format_version": model.format_version(),
        "shapelets": model.shapelets(),
        "statistics": model.statistics(),
        "features": model.feature_names().len(),
        "classes": model.classes(),
        "class_sizes": model.class_sizes(),
        "bands": model.bands(),
        "channels": model.channels(),
        "channel_names": model.channel_names(),
        "min_length": model.lengths().start(),
        "max_length": model.lengths().end(),
        "estimate": model.estimate().map(|found| json!({"accuracy": found.accuracy, "chance": found.chance})),
        "preset": model.params().preset().name(),
        "parameters": describe::parameters(model.params()),
    });
    let target = model.regressor().map(|regressor| {
        let (name, target) = (regressor.name(), regressor.target());
        json!({"classes": [], "class_sizes": [], "target": name, "target_range": target.range(), "estimate": target.errors()})
    });
    let facts = describe::joined(facts, target.unwrap_or_default());
    describe::joined(facts, describe::preparation_json(model.provenance()))
}

pub(super) fn summary(model: &Model) -> String {
    let series: usize = model.class_sizes().iter().sum();
    let names = model.channel_names().map(|names| format!(" ({})", names.join(", ")));
    let facts = [
        ("model", words::model(model)),
        ("format version", model.format_version().to_string()),
        ("features", model.feature_names().len().to_string()),
        ("trained on", format!("{series} series of {}", words::points(model.lengths()))),
        ("channels", format!("{}{}", model.channels(), names.unwrap_or_default())),
    ];
    let estimate = model.estimate().map(|found| ("held-out estimate", describe::estimate(found)));
    let regressor = model.regressor();
    let target = regressor.map(|of| ("target", words::target(of.name(), of.target().range())));
    let estimate = estimate.or_else(|| describe::held_out_errors(regressor?.target()));
    let facts = facts.into_iter().chain(describe::preparation(model.provenance()));
    let facts = terminal::facts(facts.chain(target).chain(estimate));
    let values = model.params().values().into_iter();
    let parameters: Vec<_> = values.map(|(name, value)| vec![flags::flag(name), value]).collect();
    let classes =
        regressor.is_none().then(|| class_table(model.classes(), model.class_sizes()) + "\n");
    format!("{facts}\n{}{}", classes.unwrap_or_default(), terminal::table(&parameters, |_| false))
}
