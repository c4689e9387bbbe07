//! The parts that list a whole model: a tree's rules, and a small model's shapelets.

use maud::{Markup, html};
use ps2c::Model;

use super::document::class;
use super::plot::{Tone, sparkline};
use crate::outline::{Outline, picture};
use crate::wording::{self, count, name};

const MAX_RULES: usize = 64;
const MAX_SHAPELETS: usize = 64;

pub(super) fn rules(outline: &Outline<'_>) -> Markup {
    html! {
        p { "Every series satisfies exactly one rule. The rules that cover the most training series come first." }
        @for rule in outline.rules.iter().take(MAX_RULES) {
            article.card {
                h4 {
                    "Predict " (class(&rule.label, Tone::Own)) " "
                    small { (wording::coverage(rule)) }
                }
                @for (k, test) in rule.conditions.iter().enumerate() {
                    @let (verb, inequality) = wording::condition(test);
                    @let shapelet = outline.explainer.shapelet(test.shapelet);
                    @let channel = wording::channel(outline.model, shapelet.channel);
                    .test {
                        @if k == 0 { "if the series " } @else { "and " }
                        (verb) " this " (wording::shape(outline, &shapelet)) " "
                        (sparkline(&picture(&shapelet))) " "
                        small {
                            "shapelet " (shapelet.index) ", " (inequality)
                            @if let Some(channel) = channel { ", " (channel) }
                        }
                    }
                }
            }
        }
        @if let Some(more @ 1..) = outline.rules.len().checked_sub(MAX_RULES) {
            p.note { "Not shown: " (count(more, "more rule")) "." }
        }
    }
}

/// Nothing if there are too many to read.
pub(super) fn shapelets(outline: &Outline<'_>) -> Option<Markup> {
    let model = outline.model;
    let indices = (model.shapelets() <= MAX_SHAPELETS).then_some(0..model.shapelets())?;
    let strongest = |weights: &[f64], sign: f64| {
        let best =
            (0..weights.len()).max_by(|&a, &b| (sign * weights[a]).total_cmp(&(sign * weights[b])));
        html! {
            @if let Some(best) = best.filter(|&best| sign * weights[best] > 0.0) {
                div {
                    @if sign > 0.0 { "for " } @else { "against " }
                    (class(&model.classes()[best], Tone::own_if(sign > 0.0)))
                    " (" (format!("{:.2}", weights[best].abs())) ")"
                }
            }
        }
    };
    let shapelets: Vec<_> = indices.map(|index| outline.explainer.shapelet(index)).collect();
    Some(html! {
        table.inventory {
            tr {
                th colspan="2" { "Shapelet" }
                th { "Source in the training data" }
                @if shapelets.iter().any(|s| s.weights.is_some()) {
                    th { "Largest effect of a close match (weight)" }
                }
            }
            @for s in &shapelets {
                tr {
                    td { (s.index) }
                    td { (sparkline(&picture(s))) }
                    td {
                        "class " bdi { (name(&s.source_label)) } ", "
                        (wording::row(s.source_row, s.source_id.as_deref())) ", "
                        (wording::place(outline, s))
                    }
                    @if let Some(weights) = &s.weights {
                        td {
                            (strongest(weights, 1.0))
                            @if weights.len() > 2 { (strongest(weights, -1.0)) }
                        }
                    }
                }
            }
        }
        @if model.statistics() > 0 { p { "The model also has trees on these summary statistics: " bdi { (statistics(model)) } "." } }
    })
}

fn statistics(model: &Model) -> String {
    let names = model.stages().gauges.iter().map(|gauge| {
        let channel =
            wording::given_channel(model, gauge.channel).map(|name| format!(" of {name}"));
        format!(
            "the {}{}",
            wording::statistic(model, gauge.channel, gauge.statistic),
            channel.unwrap_or_default()
        )
    });
    Vec::from_iter(names).join(", ")
}
