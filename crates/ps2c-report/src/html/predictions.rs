//! Why series got their labels.

use maud::{Markup, html};
use ps2c::data::Series;
use ps2c::explain::Row;

use super::document::{capital, class};
use super::glance::band_axis;
use super::plot::{Axes, Tone, heat, sparkline};
use crate::curve::bounds;
use crate::outline::{Outline, picture};
use crate::picks::{Group, Picks, largest};
use crate::wording::{self, count, grouped, name};

const MAX_CHANNELS: usize = 2;

pub(super) fn section(outline: &Outline<'_>, picks: &Picks<'_>) -> Markup {
    let cards = html! {
        p {
            @match outline.detections {
                Some(_) => { "Each card shows the window around one event. " },
                None => { "Showing " (grouped(picks.shown())) " of " (count(picks.data.len(), "series")) ". " },
            }
            span.class.own { "Blue" } " supports the predicted class. "
            span.class.other { "Orange" } " supports the class that it is compared with: the true \
             class if the prediction is wrong, and otherwise the runner-up. The curve below each series \
             is the saliency, the contribution of each time point. An absent shapelet also \
             contributes, but has no position to shade."
        }
        @for (group, rows) in &picks.groups {
            h3 {
                (group.heading()) " "
                small {
                    @match group {
                        Group::Mistakes => { (rows.len()) " of " (grouped(picks.mistakes())) ", the most confident first" },
                        Group::Unfamiliar => "unlike anything in training",
                        Group::CloseCalls => "the smallest margins first",
                        Group::ClearCases => "the largest margin in each class",
                        Group::FalseAlarms | Group::Misses | Group::WrongLabels | Group::Detections => {
                            "the first " (rows.len())
                        },
                    }
                }
            }
            @for row in rows { (card(outline, picks.data.series(row.row - 1), row)) }
        }
    };
    html! {
        @if outline.is_guessing() {
            details { summary { "Show the contributions (they may be meaningless, because the model is not significantly better than chance)" } (cards) }
        } @else { (cards) }
    }
}

fn card(outline: &Outline<'_>, series: Series<'_>, row: &Row) -> Markup {
    let [place, predicted, rival] = wording::decision(outline, row);
    let channels = largest(&row.account.breakdown.by_channel, MAX_CHANNELS);
    html! {
        article.card {
            h4 {
                (capital(&place)) ": predicted " bdi.own { (predicted) } " over " bdi.other { (rival) } " "
                @match &row.actual {
                    Some(actual) if *actual == row.label => span.tag { "correct" },
                    Some(actual) => span.tag.wrong { "wrong: the true class is " bdi { (name(actual)) } },
                    None => {},
                }
                @if row.familiarity == Some(0.0) { " " span.tag.wrong { "unfamiliar" } }
            }
            .why {
                div {
                    @if outline.model.bands() > 0 { (bands(outline, series, row)) }
                    @else { @for channel in channels { (curves(outline, series, row, channel)) } }
                }
                (ledger(outline, series.len(), row))
            }
        }
    }
}

/// The nearest training series side by side, each as `draw` shows it.
fn nearest(outline: &Outline<'_>, row: &Row, draw: impl Fn(Series<'_>, Tone) -> Markup) -> Markup {
    html! {
        .pair { @for near in &row.account.nearest {
            @let tone = Tone::own_if(near.label == row.label);
            figure {
                figcaption.note { "Nearest series of " (class(&near.label, tone)) ", training row " (near.row) }
                .plot { (draw(outline.examples[&near.row].1, tone)) }
            }
        } }
    }
}

fn curves(outline: &Outline<'_>, series: Series<'_>, row: &Row, channel: usize) -> Markup {
    let (values, saliency) = (series.channel(channel), &row.account.saliency[channel]);
    let (low, high) = bounds(row.account.saliency.iter().flatten());
    let strength = Axes { length: values.len(), range: (low.min(-high), high.max(-low)) };
    let company = row.account.nearest.iter().map(|near| outline.example(near.row, channel));
    let company = Vec::from_iter(company.chain([values]));
    let axes = Axes::beside(values, &company);
    let beside = |near: Series<'_>, tone: Tone| {
        let (near, axes) = (near.channel(channel), Axes::beside(near.channel(channel), &company));
        // Where places correspond, the series itself shows through.
        let own = (outline.aligned && near.len() == values.len())
            .then(|| axes.line("trace ink thin", 0, values));
        let marks = html! { (axes.line(&format!("median {}", tone.name()), 0, near)) @if let Some(own) = own { (own) } };
        html! { (axes.plot("The nearest training series", marks)) (axes.ruler(&outline.ruler.of(channel))) }
    };
    html! {
        .plot {
            @if let Some(text) = wording::channel(outline.model, channel) { .channel { (capital(&text)) } }
            (axes.plot("The series", html! { (strength.shading(saliency)) (axes.line("trace ink", 0, values)) }))
            @if strength.range.1 > 0.0 { (strength.saliency(saliency)) }
            (axes.ruler(&outline.ruler.of(channel)))
        }
        (nearest(outline, row, beside))
    }
}

fn bands(outline: &Outline<'_>, series: Series<'_>, row: &Row) -> Markup {
    let plot = |description: &str, rows: &[Vec<f64>]| {
        let axes = Axes::beside(&rows[0], &[]);
        let size = bounds(rows.iter().flatten()).1.max(-bounds(rows.iter().flatten()).0);
        html! { (band_axis(outline)) (heat(description, rows, size)) (axes.ruler(&outline.ruler)) }
    };
    let energies = |series: Series<'_>, _| {
        let bands = || (0..series.channels()).map(|band| series.channel(band));
        let floor = bounds(bands().flatten()).0 / 2.0;
        let rows =
            Vec::from_iter(bands().map(|band| band.iter().map(|v| (v - floor).max(0.0)).collect()));
        html! { .energy { (plot("Energy in each band", &rows)) } }
    };
    html! {
        .pair {
            figure { figcaption.note { "Spectrogram: darker is more energy" } .plot { (energies(series, Tone::Own)) } }
            figure { figcaption.note { "Saliency" } .plot { (plot("Saliency", &row.account.saliency)) } }
        }
        (nearest(outline, row, energies))
    }
}

/// The lines, and the sums that make up the rest of the lead.
fn ledger(outline: &Outline<'_>, length: usize, Row { account, .. }: &Row) -> Markup {
    let amount = |value: f64| html! { td.amount.(Tone::own_if(value >= 0.0).name()) { (wording::signed(value)) } };
    let sums = [
        ("All other features", account.rest),
        ("Intercept (the same for every series)", account.intercept),
    ];
    html! {
        table.ledger {
            @for line in &account.lines {
                @let (text, example) = wording::line(outline, line, length);
                tr {
                    td { @if let Some((shapelet, _)) = &example { (sparkline(&picture(shapelet))) } }
                    td { bdi { (capital(&text)) } @if let Some((_, source)) = &example { small { bdi { (source) } } } }
                    (amount(line.contribution))
                }
            }
            @for (text, sum) in sums.into_iter().filter(|sum| sum.1.abs() >= 0.0005) {
                tr { td colspan="2" { (text) } (amount(sum)) }
            }
            tr.total { td colspan="2" { "Margin (total)" } (amount(account.lead)) }
        }
    }
}
