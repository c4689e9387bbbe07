//! What separates the classes.

use std::ops::Range;

use maud::{Markup, html};
use ps2c::View;
use ps2c::explain::{Evidence, Pattern, Shapelet, Sighting, Speaks};

use super::class;
use super::plot::{Axes, Tone, dots, sparkline};
use crate::curve::{bounds, mean};
use crate::outline::{Outline, Portrait};
use crate::wording::{self, count, name, number, percent};

/// With more classes than this, each folds up to one line, and series are drawn without company.
const FEW_CLASSES: usize = 8;
/// The series of the same class drawn faintly behind one.
const COMPANY: usize = 4;

pub(super) fn section(outline: &Outline<'_>) -> Markup {
    let few = outline.portraits.len() <= FEW_CLASSES;
    html! {
        section #classes {
            h2 { "What separates the classes" }
            p {
                "The model looks for short shapes, called shapelets, anywhere in a series. These \
                 are the ones that matter most to each class."
                @if few { " Faint lines are more series of the same class." }
                @else { " Open a class to see its pictures." }
            }
            @for (k, portrait) in outline.portraits.iter().enumerate() {
                @let heading = html! {
                    "Class " bdi { (name(&portrait.label)) } " "
                    small { (count(portrait.series, "training series")) }
                };
                @let cards = html! {
                    @for evidence in &portrait.shown { (card(outline, portrait, evidence, few)) }
                    @if portrait.shown.is_empty() { p { "No shapelet to show." } }
                };
                @if few {
                    h3 { (heading) }
                    (cards)
                } @else {
                    details.fold open[k < 2] {
                        summary { b { (heading) } " " (gist(outline, portrait)) }
                        (cards)
                    }
                }
            }
            @if outline.classes_left_out() > 0 {
                p.note { "Not shown: " (count(outline.classes_left_out(), "more class")) "." }
            }
        }
    }
}

fn verb(evidence: &Evidence) -> &'static str {
    match (evidence.speaks, evidence.separation >= 0.9) {
        (Speaks::For, true) => "has",
        (Speaks::For, false) => "tends to have",
        (Speaks::Against, true) => "lacks",
        (Speaks::Against, false) => "tends to lack",
    }
}

fn gist(outline: &Outline<'_>, portrait: &Portrait) -> Markup {
    html! {
        @if let Some(first) = portrait.shown.first() {
            span.gist {
                (sparkline(&first.shapelet.values))
                " " (verb(first)) " this " (wording::shape(outline, &first.shapelet))
            }
        }
    }
}

fn card(outline: &Outline<'_>, portrait: &Portrait, evidence: &Evidence, company: bool) -> Markup {
    let (shapelet, label) = (&evidence.shapelet, portrait.label.as_str());
    let others = match outline.model.classes() {
        [a, b] => class(if a == label { b } else { a }, Tone::Other),
        _ => html! { span.class.other { "other classes" } },
    };
    html! {
        article.card {
            h4 {
                "Class " bdi { (name(label)) } " " (verb(evidence)) " this "
                (wording::shape(outline, shapelet))
                @if let Some(channel) = wording::channel(outline.model, shapelet.channel) {
                    " in " bdi { (channel) }
                }
            }
            p {
                "A close match speaks "
                @if evidence.speaks == Speaks::For { "for " } @else { "against " }
                (class(label, Tone::Own)) ". This shape alone tells a training series of the class \
                 from one of " (others) " " b { (percent(evidence.separation)) } " of the time \
                 (chance is 50%). "
                @match evidence.duplicates.len() {
                    0 => "It holds ",
                    n => { "With " (count(n, "similar shapelet")) ", it holds " },
                }
                b { (percent(evidence.importance)) } " of the evidence."
            }
            .panels {
                (pictures(outline, label, evidence, company))
                (distances(evidence, class(label, Tone::Own), others))
            }
            p.note {
                "Shapelet " (shapelet.index) " compares " (comparison(shapelet)) "."
                @if let Some(pattern) = &shapelet.pattern { " " (origin(pattern, label)) }
            }
        }
    }
}

/// The shapelet on its source, and its best match in a series of another class, on the same axes.
fn pictures(outline: &Outline<'_>, label: &str, evidence: &Evidence, company: bool) -> Markup {
    let shapelet = &evidence.shapelet;
    let with_company = |row: usize| {
        let peers = outline.examples.iter();
        let peers = peers.filter(|&(&r, e)| company && r != row && e.0 == outline.examples[&row].0);
        let rows = [row].into_iter().chain(peers.map(|(&r, _)| r).take(COMPANY));
        Vec::from_iter(rows.map(|row| outline.example(row, shapelet.channel)))
    };
    let source = with_company(shapelet.source_row);
    let beside = evidence.contrast.as_ref().map(|seen| with_company(seen.row)).unwrap_or_default();
    let all = || source.iter().chain(&beside).copied();
    let length = all().map(<[f64]>::len).max().unwrap_or(1);
    let axes = Axes { length, range: bounds(all().flatten()) };
    let marks = |series: &[&[f64]], times: Range<usize>, tone: Tone| {
        html! {
            (axes.band(&times))
            @for peer in &series[1..] { (axes.line("faint", 0, peer)) }
            (axes.line("trace", 0, series[0]))
            (axes.line(&format!("bold {}", tone.name()), times.start, &series[0][times]))
        }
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
            .plot {
                (axes.plot("The shapelet on its source", marks(&source, shapelet.start..shapelet.end, tone)))
                (axes.time_axis())
            }
        }
        @if let Some(seen) = &evidence.contrast {
            @let tone = Tone::own_if(seen.label == label);
            @let (start, laid) = overlay(shapelet, seen, beside[0]);
            figure {
                figcaption {
                    "Its best match in " (class(&seen.label, tone))
                    small { "a typical series (row " (seen.row) "); the shape is dashed" }
                }
                .plot {
                    (axes.plot("The best match in another class", html! {
                        (marks(&beside, seen.start..seen.end, tone))
                        (axes.line("dashed", start, &laid))
                    }))
                    (axes.time_axis())
                }
            }
        }
    }
}

/// The shapelet laid over its match, from the time returned. It is moved and stretched to fit only
/// as far as the comparison ignores level and size.
fn overlay(shapelet: &Shapelet, seen: &Sighting, series: &[f64]) -> (usize, Vec<f64>) {
    let timed = (shapelet.start..).map(|t| t.checked_add_signed(seen.shift)).zip(&shapelet.values);
    let inside = timed.filter_map(|(t, &value)| Some((t.filter(|&t| t < series.len())?, value)));
    let (times, mut values): (Vec<usize>, Vec<f64>) = inside.unzip();
    let start = times.first().copied().unwrap_or(0);
    let under = &series[start..start + values.len()];
    if shapelet.normalised || shapelet.view != View::Values.name() {
        let (from, to) = (mean(&values), mean(under));
        let squares = |values: &[f64], mean: f64| values.iter().map(|v| (v - mean).powi(2)).sum();
        let (own, wanted): (f64, f64) = (squares(&values, from), squares(under, to));
        let gain = if shapelet.normalised && own > 0.0 { (wanted / own).sqrt() } else { 1.0 };
        values.iter_mut().for_each(|value| *value = to + gain * (*value - from));
    }
    (start, values)
}

fn distances(evidence: &Evidence, own: Markup, others: Markup) -> Markup {
    let farthest = bounds(evidence.own_distances.iter().chain(&evidence.other_distances)).1;
    html! {
        figure {
            figcaption { "Distance to the shape" small { "each dot is a training series" } }
            .strips {
                (own) (dots(&evidence.own_distances, farthest, Tone::Own))
                (others) (dots(&evidence.other_distances, farthest, Tone::Other))
                .x { span { "0 (the same)" } span { (number(farthest, farthest)) " (unlike)" } }
            }
        }
    }
}

fn comparison(shapelet: &Shapelet) -> String {
    let mut text = match shapelet.view {
        view if view == View::Differences.name() => "slopes".to_owned(),
        view => view.to_owned(),
    };
    if shapelet.smoothing > 1 {
        text += &format!(" averaged over {} time points", shapelet.smoothing);
    }
    if shapelet.normalised {
        text += ", ignoring level and size";
    }
    text
}

fn origin(pattern: &Pattern, label: &str) -> Markup {
    let share = |own: bool| {
        let side = pattern.support.iter().filter(|support| (support.label == label) == own);
        let (series, of) = side.fold((0, 0), |sum, s| (sum.0 + s.series, sum.1 + s.of));
        format!("{series} of {of}")
    };
    html! {
        "Its pattern, " code { (pattern.symbols) } ", is in " (share(true)) " series of the class and "
        (share(false)) " others (χ² = " (format!("{:.1}", pattern.chi2)) ")."
    }
}
