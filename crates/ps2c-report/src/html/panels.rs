//! The pictures of one shapelet.

use std::ops::Range;

use maud::{Markup, html};
use ps2c::View;
use ps2c::explain::{Evidence, Shapelet, Sighting};

use super::class;
use super::plot::{Axes, Tone, dots, svg};
use crate::curve::{bounds, move_like};
use crate::outline::Outline;
use crate::wording::{self, number};

/// The series of the same class drawn faintly behind one.
const COMPANY: usize = 4;

/// The shapelet on its source, its best match in a series of another class, and both close up.
pub(super) fn pictures(
    outline: &Outline<'_>,
    label: &str,
    evidence: &Evidence,
    company: bool,
) -> Markup {
    let shapelet = &evidence.shapelet;
    // Series far apart in level would be flat on one scale: each then has its own, and no company.
    let apart = outline.levels_differ(shapelet.channel);
    let peers = if company && !apart { COMPANY } else { 0 };
    let drawn = |row| with_company(outline, row, shapelet.channel, peers);
    let source = drawn(shapelet.source_row);
    let beside = evidence.contrast.as_ref().map(|seen| drawn(seen.row)).unwrap_or_default();
    let all = || source.iter().chain(&beside).copied();
    let plot = |description: &str, series: &[&[f64]], times: Range<usize>, tone: Tone| {
        let range = match apart {
            true => bounds(series.iter().copied().flatten()),
            false => bounds(all().flatten()),
        };
        let axes = Axes { length: all().map(<[f64]>::len).max().unwrap_or(1), range };
        let marks = html! {
            (axes.band(&times))
            @for peer in &series[1..] { (axes.line("faint", 0, peer)) }
            (axes.line("trace", 0, series[0]))
            (axes.line(&format!("bold {}", tone.name()), times.start, &series[0][times]))
        };
        html! { .plot { (axes.plot(description, marks)) (axes.time_axis()) } }
    };
    let tone = Tone::own_if(shapelet.source_label == label);
    html! {
        figure {
            figcaption {
                "The shape, in " (class(&shapelet.source_label, tone))
                small {
                    "training " (wording::row(shapelet.source_row, shapelet.source_id.as_deref()))
                    ", " (wording::times(shapelet.start, shapelet.end))
                }
            }
            (plot("The shapelet on its source", &source, shapelet.start..shapelet.end, tone))
        }
        @if let Some(seen) = &evidence.contrast {
            @let seen_tone = Tone::own_if(seen.label == label);
            figure {
                figcaption {
                    "Its best match in " (class(&seen.label, seen_tone))
                    small { "a typical series, training row " (seen.row) }
                }
                (plot("The best match", &beside, seen.start..seen.end, seen_tone))
            }
            (close_up(overlay(shapelet, source[0], seen, beside[0]), [tone, seen_tone]))
        }
    }
}

/// A training series, and up to `peers` more of its class.
fn with_company<'a>(
    outline: &Outline<'a>,
    row: usize,
    channel: usize,
    peers: usize,
) -> Vec<&'a [f64]> {
    let label = outline.examples[&row].0;
    let others = outline.examples.iter().filter(|&(&other, e)| other != row && e.0 == label);
    let rows = [row].into_iter().chain(others.map(|(&other, _)| other).take(peers));
    rows.map(|row| outline.example(row, channel)).collect()
}

/// The shapelet and its match, where they overlap. The shapelet is moved and stretched to fit only
/// as far as the comparison ignores level and size.
fn overlay(shapelet: &Shapelet, source: &[f64], seen: &Sighting, series: &[f64]) -> [Vec<f64>; 2] {
    let pair =
        |time: usize| Some((source[time], *series.get(time.checked_add_signed(seen.shift)?)?));
    let (mut shape, under): (Vec<f64>, Vec<f64>) =
        (shapelet.start..shapelet.end).filter_map(pair).unzip();
    if shapelet.series_centred {
        shape = move_like(&shape, [source, series], shapelet.series_scaled);
    }
    if shapelet.normalised || shapelet.view != View::Values.name() {
        shape = move_like(&shape, [&shape, &under], shapelet.normalised);
    }
    [shape, under]
}

/// At the scale of a whole series, a shapelet and a poor match may look the same.
fn close_up([shape, under]: [Vec<f64>; 2], tones: [Tone; 2]) -> Markup {
    let axes = Axes { length: shape.len(), range: bounds(shape.iter().chain(&under)) };
    let marks = html! {
        (axes.line(&format!("bold {}", tones[0].name()), 0, &shape))
        (axes.line(&format!("bold dashed {}", tones[1].name()), 0, &under))
    };
    html! {
        figure {
            figcaption { "The two, close up" small { "the match is dashed" } }
            (svg("series", "The shapelet over its match", marks))
        }
    }
}

pub(super) fn distances(evidence: &Evidence, own: Markup, others: Markup) -> Markup {
    let farthest = bounds(evidence.own_distances.iter().chain(&evidence.other_distances)).1;
    html! {
        figure {
            figcaption { "Distance to the shape" small { "dots are training series" } }
            .strips {
                (own) (dots(&evidence.own_distances, farthest, Tone::Own))
                (others) (dots(&evidence.other_distances, farthest, Tone::Other))
                .x { span { "0 (the same)" } span { (number(farthest, farthest)) " (unlike)" } }
            }
        }
    }
}
