//! The pictures of one shapelet.

use std::ops::Range;

use maud::{Markup, html};
use ps2c::explain::{Check, Evidence};

use super::document::class;
use super::plot::{Axes, Tone, dots, svg};
use super::ticks::{self, x_axis};
use crate::curve::bounds;
use crate::outline::Outline;
use crate::overlay::overlay;
use crate::wording;

/// The shapelet on its source, its best match in a series of another class, and both close up.
pub(super) fn pictures(outline: &Outline<'_>, label: &str, evidence: &Evidence) -> Markup {
    let shapelet = &evidence.shapelet;
    let source = outline.example(shapelet.source_row, shapelet.channel);
    let beside = evidence.contrast.as_ref().map(|seen| outline.example(seen.row, shapelet.channel));
    let beside = beside.unwrap_or_default();
    let ruler = outline.ruler.of(shapelet.channel);
    let plot = |description: &str, series: &[f64], times: Range<usize>, tone: Tone| {
        let axes = Axes::beside(series, &[source, beside]);
        let marks = html! {
            (axes.band(&times))
            (axes.line("trace", 0, series))
            (axes.line(&format!("bold {}", tone.name()), times.start, &series[times]))
        };
        html! { .plot { (axes.plot(description, marks)) (axes.ruler(&ruler)) } }
    };
    let tone = Tone::own_if(shapelet.source_label == label);
    html! {
        figure {
            figcaption {
                "The shapelet, from " (class(&shapelet.source_label, tone))
                small {
                    "training " (wording::row(shapelet.source_row, shapelet.source_id.as_deref()))
                    ", " (ruler.stretch(shapelet.start..shapelet.end))
                }
            }
            (plot("The shapelet on its source", source, shapelet.start..shapelet.end, tone))
        }
        @if let Some(seen) = &evidence.contrast {
            @let seen_tone = Tone::own_if(seen.label == label);
            figure {
                figcaption {
                    "Best match in " (class(&seen.label, seen_tone))
                    small { "a typical series, training row " (seen.row) }
                }
                (plot("The best match", beside, seen.start..seen.end, seen_tone))
            }
            (close_up(overlay(shapelet, source, seen, beside), [tone, seen_tone]))
        }
    }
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
            figcaption { "Shapelet and match, enlarged" small { "the match is dashed" } }
            (svg("series", "The shapelet over its match", marks))
        }
    }
}

pub(super) fn distances(check: &Check, own: Markup, others: Markup) -> Markup {
    let range = (0.0, bounds(check.own_distances.iter().chain(&check.other_distances)).1);
    html! {
        figure {
            figcaption { "Distance to the shapelet" small { "each dot is a held-out series" } }
            .strips {
                (own) (dots(&check.own_distances, range, Tone::Own))
                (others) (dots(&check.other_distances, range, Tone::Other))
                (x_axis(&ticks::linear(range, 0.02, ticks::FEW), "distance (0 is an exact match)"))
            }
        }
    }
}
