//! A class at a glance: what is typical of it, beside the others.

use maud::{Markup, html};
use ps2c::explain::{Class, Measure, Trait};

use super::document::{capital, class};
use super::plot::{Axes, Tone, dots, ends_axis, heat};
use super::ticks::{self, x_axis};
use crate::curve::bounds;
use crate::outline::Outline;
use crate::picks::largest;
use crate::typical::{by_typicality, fitted_to, quartiles};
use crate::wording;

/// The places along a curve of quartiles, and along a picture of bands.
const PLACES: usize = 240;
const BAND_PLACES: usize = 24;
/// The series drawn faintly behind a typical one.
const COMPANY: usize = 3;

pub(super) fn card(outline: &Outline<'_>, of: &Class, others: &Markup) -> Markup {
    let mut channels = Vec::from_iter(of.traits.iter().map(|found| found.channel));
    channels.sort_by_key(|&channel| of.traits.iter().position(|found| found.channel == channel));
    channels.dedup();
    if channels.is_empty() {
        channels = largest(&of.evidence.by_channel, 1);
    }
    let strips = |channel: Option<usize>| {
        let traits = of.traits.iter().filter(|t| channel.is_none_or(|c| c == t.channel));
        // The curves of aligned series show their levels already.
        let needs_dots = |t: &&Trait| {
            channel.is_none()
                || !outline.aligned
                || !matches!(t.measure, Measure::Level | Measure::Relative)
        };
        html! { @for found in traits.filter(needs_dots) { (strip(outline, of, found, others)) } }
    };
    html! {
        article.card {
            @if of.traits.is_empty() { p { "No single summary statistic separates this class from all the others." } }
            ul { @for (what, size) in of.traits.iter().map(|t| wording::difference(outline, of, t)) {
                li { b { (what) } ": " (size) "." }
            } }
            @if outline.model.bands() > 0 {
                .row { (bands(outline, of)) (strips(None)) }
            } @else {
                @for channel in channels {
                    @if let Some(text) = wording::channel(outline.model, channel) { .channel { (capital(&text)) } }
                    .row {
                        @if outline.aligned { (curves(outline, of, channel, others)) }
                        @else { (examples(outline, of, channel, others)) }
                        @if !outline.aligned { (strips(Some(channel))) }
                    }
                    @if outline.aligned { .row { (strips(Some(channel))) } }
                }
            }
        }
    }
}

fn whole_axis(outline: &Outline<'_>, channel: usize, series: &[&[f64]]) -> Markup {
    match series {
        [first, rest @ ..] if rest.iter().all(|other| other.len() == first.len()) => {
            Axes::beside(first, &[]).ruler(&outline.ruler.of(channel))
        }
        _ => ends_axis("start", "of each series", "end"),
    }
}

/// For aligned series: both sides' quartiles, and the same less the others' median.
fn curves(outline: &Outline<'_>, of: &Class, channel: usize, others: &Markup) -> Markup {
    let sides = outline.sides(&of.label, channel);
    let length = sides[0][0].len().min(PLACES);
    let plain = sides.each_ref().map(|side| quartiles(side, length));
    // Where level or size is what differs, it stays in the picture.
    let is_of_size =
        |t: &Trait| t.channel == channel && matches!(t.measure, Measure::Level | Measure::Swing);
    let is_fitted = !of.traits.iter().any(is_of_size);
    let fitted = is_fitted.then(|| {
        sides.each_ref().map(|side| {
            let curves = Vec::from_iter(side.iter().map(|values| fitted_to(values, &plain[1][1])));
            quartiles(&Vec::from_iter(curves.iter().map(Vec::as_slice)), length)
        })
    });
    let compared = fitted.as_ref().unwrap_or(&plain);
    let less =
        |curve: &Vec<f64>| Vec::from_iter(curve.iter().zip(&compared[1][1]).map(|(a, b)| a - b));
    let relative = compared.each_ref().map(|side| side.each_ref().map(less));
    let marked = of.traits.iter().filter(|t| t.channel == channel && t.part != (0.0..1.0));
    let marked = Vec::from_iter(
        marked.map(|t| [t.part.start, t.part.end].map(|at| (at * length as f64).round() as usize)),
    );
    let plot = |description: &str, curves: &[[Vec<f64>; 3]; 2]| {
        let axes = Axes { length, range: bounds(curves.iter().flatten().flatten()) };
        axes.plot(description, html! {
            @for [start, end] in &marked { (axes.band(&(*start..*end))) }
            @for ([low, median, high], tone) in curves.iter().zip([Tone::Own, Tone::Other]).rev() {
                (axes.ribbon(tone, low, high)) (axes.line(&format!("median {}", tone.name()), 0, median))
            }
        })
    };
    let (axis, evidence) = (whole_axis(outline, channel, &sides.concat()), &of.evidence.by_stretch);
    html! {
        figure.wide {
            figcaption {
                (class(&of.label, Tone::Own)) " and " (others) small { "median and interquartile range" }
            }
            .plot { (plot("Typical series", &plain)) (axis) }
        }
        figure.wide {
            figcaption { "Difference from the other classes"
                small {
                    @if is_fitted { "after matching the offset and scale of each series" } @else { "after subtracting their median" }
                }
            }
            .plot {
                (plot("The difference", &relative))
                .y { "importance" }
                .thin { (heat("Feature importance by interval", &[evidence.iter().map(|e| e * e).collect()], bounds(evidence).1.powi(2))) }
                (axis)
            }
            p.note { @if !marked.is_empty() { "Grey marks the intervals listed above. " } "The bar is darker where feature importance is higher." }
        }
    }
}

/// For series that are not aligned: a typical one of each side, with a few more behind it.
fn examples(outline: &Outline<'_>, of: &Class, channel: usize, others: &Markup) -> Markup {
    let sides = outline.sides(&of.label, channel).map(|side| {
        let ranked = by_typicality(&side);
        Vec::from_iter(
            ranked.iter().copied().step_by(ranked.len().div_ceil(2 * COMPANY)).take(COMPANY + 1),
        )
    });
    let names = [(class(&of.label, Tone::Own), Tone::Own), (others.clone(), Tone::Other)];
    html! {
        @for (side, (name, tone)) in sides.iter().zip(names) {
            @let axes = Axes::beside(side[0], &sides.concat());
            figure.wide {
                figcaption { "A typical series of " (name) small { "faint lines are further examples" } }
                .plot {
                    (axes.plot("Typical series", html! {
                        @for peer in &side[1..] { (axes.line("faint", 0, &peer[..peer.len().min(axes.length)])) }
                        (axes.line(&format!("median {}", tone.name()), 0, side[0]))
                    }))
                    (axes.ruler(&outline.ruler.of(channel)))
                }
            }
        }
    }
}

fn bands(outline: &Outline<'_>, of: &Class) -> Markup {
    let gap = |band: usize| {
        let [own, others] =
            outline.sides(&of.label, band).map(|side| quartiles(&side, BAND_PLACES));
        Vec::from_iter(own[1].iter().zip(&others[1]).map(|(a, b)| a - b))
    };
    let gaps = Vec::from_iter((0..outline.evidence.by_channel.len()).map(gap));
    let (low, high) = bounds(gaps.iter().flatten());
    html! {
        figure.wide {
            figcaption {
                "Difference from the other classes"
                small { span.own { "blue" } " is more energy, and " span.other { "orange" } " is less" }
            }
            .plot {
                (band_axis(outline)) (heat("The difference", &gaps, high.max(-low)))
                (whole_axis(outline, 0, &outline.sides(&of.label, 0).concat()))
            }
        }
    }
}

/// The highest, the middle and the lowest band.
pub(super) fn band_axis(outline: &Outline<'_>) -> Markup {
    let names = outline.model.shapelet_channel_names().unwrap_or_default();
    let shown = [names.last(), names.get(names.len() / 2), names.first()];
    html! { .y { @for name in shown.into_iter().flatten() { span { (wording::name(name)) } } } }
}

fn strip(outline: &Outline<'_>, of: &Class, found: &Trait, others: &Markup) -> Markup {
    let range = bounds(found.own.iter().chain(&found.others));
    let end = |value| wording::trait_value(outline, found, value, range.1 - range.0);
    let axis = match wording::trait_scale(outline, found) {
        Some((factor, unit)) => {
            x_axis(&ticks::linear((factor * range.0, factor * range.1), 0.02, ticks::FEW), &unit)
        }
        None => ends_axis(&end(range.0), "", &end(range.1)),
    };
    html! {
        figure {
            figcaption { (wording::difference(outline, of, found).0) small { "each dot is a training series" } }
            .strips {
                (class(&of.label, Tone::Own)) (dots(&found.own, range, Tone::Own))
                (others) (dots(&found.others, range, Tone::Other))
                (axis)
            }
        }
    }
}
