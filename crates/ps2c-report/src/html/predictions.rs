//! Why series got their labels.

use maud::{Markup, html};
use ps2c::explain::{Match, Row};

use super::class;
use super::plot::{Axes, Tone, sparkline};
use crate::curve::bounds;
use crate::outline::Outline;
use crate::picks::{Group, Picks, salient_channels};
use crate::wording::{self, count, grouped, name, percent};

const MAX_CHANNELS: usize = 3;
const MAX_CONFUSIONS: usize = 5;
/// The marks of the matches drawn on a series.
const LETTERS: [char; 3] = ['A', 'B', 'C'];

pub(super) fn section(outline: &Outline<'_>, picks: &Picks<'_>) -> Markup {
    html! {
        section #predictions {
            h2 { "Why series got their labels" }
            p {
                "Showing " (grouped(picks.shown())) " of " (count(picks.data.len(), "series")) ". "
                span.class.own { "Blue" } " stretches speak for the predicted class, and "
                span.class.other { "orange" } " ones against it, for the runner-up. The curve \
                 below a series, its saliency, shows how strongly. Bars mark where the weightiest \
                 shapelets were found. A missing shape counts too, but has no place to mark."
            }
            @for (group, rows) in &picks.groups {
                h3 {
                    (group.heading()) " "
                    small {
                        @match group {
                            Group::Mistakes => {
                                (rows.len()) " of " (grouped(picks.mistakes()))
                                ", the most confident first"
                            },
                            Group::CloseCalls => "the smallest leads first",
                            Group::ClearCases => "the largest leads, class by class",
                        }
                    }
                }
                @if *group == Group::Mistakes && picks.mistakes() > rows.len() {
                    (confusions(picks))
                }
                @for row in rows { (card(outline, picks, row)) }
            }
        }
    }
}

fn confusions(picks: &Picks<'_>) -> Markup {
    let commonest = picks.confusions.iter().take(MAX_CONFUSIONS);
    html! {
        p {
            "Most often, "
            @for (k, ((actual, predicted), times)) in commonest.enumerate() {
                @if k > 0 { "; " }
                "class " bdi { (name(actual)) } " was taken for " bdi { (name(predicted)) }
                " (" (count(*times, "series")) ")"
            }
            "."
        }
    }
}

fn card(outline: &Outline<'_>, picks: &Picks<'_>, row: &Row) -> Markup {
    let channels = salient_channels(row, MAX_CHANNELS);
    let drawn =
        row.matches.iter().filter(|found| found.present && channels.contains(&found.channel));
    let drawn: Vec<(char, &Match)> = LETTERS.into_iter().zip(drawn).collect();
    let series = picks.data.series(row.row - 1);
    let (low, high) = bounds(row.saliency.iter().flatten());
    let tallest = high.max(-low);
    let strength = Axes { length: series.len(), range: (-tallest, tallest) };
    html! {
        article.card {
            h4 {
                "Row " (row.row) @if let Some(id) = &row.id { " (" bdi { (name(id)) } ")" }
                ": predicted " (class(&row.label, Tone::Own)) " (" (percent(row.probability))
                ") over " (class(&row.runner_up, Tone::Other))
                " (" (percent(row.runner_up_probability)) ") "
                @match &row.actual {
                    Some(actual) if *actual == row.label => span.tag { "correct" },
                    Some(actual) => span.tag.wrong { "wrong: labelled " bdi { (name(actual)) } },
                    None => {},
                }
            }
            .why {
                .plot {
                    @for &channel in &channels {
                        @let (values, saliency) = (series.channel(channel), &row.saliency[channel]);
                        @let axes = Axes { length: series.len(), range: bounds(values) };
                        @if let Some(text) = wording::channel(outline.model, channel) {
                            .channel { (text) }
                        }
                        (axes.plot("The series", html! {
                            (strength.shading(saliency)) (axes.line("trace ink", 0, values))
                        }))
                        @if tallest > 0.0 { (strength.saliency(saliency)) }
                        @for (letter, found) in drawn.iter().filter(|m| m.1.channel == channel) {
                            (bar(&axes, *letter, found))
                        }
                    }
                    (strength.time_axis())
                }
                div {
                    (ledger(outline, row, &drawn))
                    @if tallest == 0.0 {
                        p.note { "Only missing shapes count here, so nothing is marked." }
                    } @else if row.unplaced > 0.75 * row.margin {
                        p.note { "The lead comes mostly from missing shapes, not from the marks." }
                    }
                    @if channels.len() < series.channels() {
                        p.note {
                            "Drawn: the " (channels.len()) " most salient of "
                            (series.channels()) " channels."
                        }
                    }
                }
            }
        }
    }
}

fn bar(axes: &Axes, letter: char, found: &Match) -> Markup {
    let [left, width] =
        [found.start, found.end - found.start].map(|t| 100.0 * axes.across(t as f64));
    let tone = Tone::own_if(found.contribution >= 0.0);
    html! {
        .y.letter { (letter) }
        .lane { i.(tone.name()) style=(format!("left:{left:.1}%;width:{width:.1}%")) {} }
    }
}

/// The matches drawn, the weightiest missing shape, and the sums that make up the rest of the lead.
fn ledger(outline: &Outline<'_>, row: &Row, drawn: &[(char, &Match)]) -> Markup {
    let missing = row.matches.iter().find(|found| !found.present && found.contribution != 0.0);
    let listed = drawn.iter().map(|&(letter, found)| (Some(letter), found));
    let listed: Vec<_> = listed.chain(missing.map(|found| (None, found))).collect();
    let rest = |present: bool| {
        let unlisted = |m: &&Match| listed.iter().all(|entry| entry.1.shapelet != m.shapelet);
        let rest = row.matches.iter().filter(|m| m.present == present && m.contribution != 0.0);
        rest.filter(unlisted).fold((0, 0.0), |(n, sum), m| (n + 1, sum + m.contribution))
    };
    let amount = |value: f64| {
        let text = format!("{value:+.3}").replace('-', "−");
        html! { td.amount.(Tone::own_if(value >= 0.0).name()) { (text) } }
    };
    html! {
        table.ledger {
            @for (letter, found) in &listed {
                tr {
                    td { b { (letter.unwrap_or(' ')) } }
                    td { (sparkline(&outline.explainer.shapelet(found.shapelet).values)) }
                    td {
                        "Shapelet " (found.shapelet)
                        @if found.present { " at " (wording::times(found.start, found.end)) }
                        @else { " is missing" }
                    }
                    (amount(found.contribution))
                }
            }
            @for (state, (shapelets, sum)) in [(" found", rest(true)), (" missing", rest(false))] {
                @if shapelets > 0 {
                    tr {
                        td colspan="3" { (count(shapelets, "more shapelet")) (state) } (amount(sum))
                    }
                }
            }
            @if row.intercept.abs() >= 0.0005 {
                tr {
                    td colspan="3" { "Head start, the same for any series" } (amount(row.intercept))
                }
            }
            tr.total { td colspan="3" { "Lead in score over the runner-up" } (amount(row.margin)) }
        }
    }
}
