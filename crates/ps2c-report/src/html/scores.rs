//! Tables of counts and shares.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::document::capital;
use crate::Scorecard;
use crate::outline::Outline;
use crate::picks::largest;
use crate::wording::{self, count, grouped, name, percent};

/// More classes than this get no matrix, but only the commonest mistakes.
const MAX_MATRIX: usize = 26;
const MAX_MISTAKES: usize = 5;
/// Of more bars than this, the longest are shown.
const MAX_BARS: usize = 16;

/// Nothing if no series has a label.
pub(super) fn confusion(card: &Scorecard) -> Option<Markup> {
    let counts = card.outcomes.confusion();
    let mut mistakes = Vec::from_iter(counts.cells().filter(|cell| cell.0 != cell.1));
    mistakes.sort_by_key(|mistake| Reverse(mistake.2));
    let label = |class: usize| html! { bdi { (name(&card.classes()[class])) } };
    let upright = card.classes().iter().any(|label| label.chars().count() > 4);
    (counts.right().1 > 0).then(|| html! {
        p {
            @if mistakes.is_empty() { "No series was misclassified" } @else { "The most frequent errors: " }
            @for (k, (actual, predicted, times)) in mistakes.iter().take(MAX_MISTAKES).enumerate() {
                @if k > 0 { "; " }
                "class " (label(*actual)) " was misclassified as " (label(*predicted)) " (" (count(*times, "series")) ")"
            }
            "."
        }
        @if card.classes().len() <= MAX_MATRIX {
            .scroll { table.matrix {
                tr {
                    th { "Predicted →" br; "True ↓" }
                    @for class in 0..card.classes().len() { th.upright[upright] { span { (label(class)) } } }
                    th { "Recall" }
                }
                @for (actual, all) in counts.sizes() { tr {
                    th { (label(actual)) }
                    @for predicted in 0..card.classes().len() {
                        @let times = counts.count(actual, predicted);
                        @let colour = if predicted == actual { "0 114 178" } else { "213 94 0" };
                        td style=(format!("background:rgb({colour}/{:.2})", 0.5 * (times as f64 / all as f64).sqrt())) {
                            @if times > 0 { (grouped(times)) }
                        }
                    }
                    td { (percent(counts.count(actual, actual) as f64 / all as f64)) }
                } }
            } }
        }
    })
}

/// Bars for named shares, of which `full` fills the width.
fn bars(heading: &str, parts: &[(String, f64)], full: f64) -> Markup {
    html! {
        figure {
            figcaption { b { (heading) } }
            table.bars { @for (name, share) in parts { tr {
                td { bdi { (capital(name)) } }
                td.lane { i.own style=(format!("width:{:.0}%", 100.0 * share / full.max(1e-9))) {} }
                td.amount { (percent(*share)) }
            } } }
        }
    }
}

pub(super) fn rankings(outline: &Outline<'_>) -> Markup {
    html! {
        p { "Each bar is a share of the total feature importance. The bars show what the model uses, which need not be a cause." }
        .row { @for (heading, parts) in wording::rankings(outline) {
            @let order = largest(&Vec::from_iter(parts.iter().map(|part| part.1)), MAX_BARS);
            @let ranked = Vec::from_iter(order.iter().map(|&place| parts[place].clone()));
            @let is_ranked = heading == "By channel" || parts.len() > MAX_BARS;
            (bars(heading, if is_ranked { &ranked } else { &parts }, ranked[0].1))
        } }
    }
}

/// The accuracy of each run, and of the worst groups. Nothing if there is only one of each.
pub(super) fn spread(card: &Scorecard) -> Option<Markup> {
    let share = |(right, all): (usize, usize)| right as f64 / all as f64;
    let runs = card.outcomes.tally(|outcome| Some(outcome.run)).into_iter().take(MAX_BARS);
    let runs =
        Vec::from_iter(runs.map(|(run, counts)| (format!("Run {}", run + 1), share(counts))));
    let groups = card.outcomes.tally(|outcome| outcome.group.as_deref()).into_iter();
    let mut groups = Vec::from_iter(
        groups.map(|(group, counts)| (format!("Group {}", name(group)), share(counts))),
    );
    groups.sort_by(|a, b| a.1.total_cmp(&b.1));
    groups.truncate(MAX_BARS);
    let tables = [("Accuracy by run", runs), ("Accuracy by group, lowest first", groups)];
    let tables = Vec::from_iter(tables.iter().filter(|table| table.1.len() > 1));
    (!tables.is_empty())
        .then(|| html! { .row { @for (heading, parts) in tables { (bars(heading, parts, 1.0)) } } })
}
