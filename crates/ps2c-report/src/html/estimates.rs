//! The page of a regressor.

use maud::{Markup, html};
use ps2c::data::Series;
use ps2c::explain::{Contrast, Mover, Reckoning};
use ps2c::words;

use super::document::{Section, capital, document, terms, trust};
use super::plot::{Axes, HEIGHT, Tone, WIDTH, sparkline, svg, x};
use super::ticks::{self, x_axis, y_axis};
use crate::curve::{bounds, fraction};
use crate::digest::{Digest, EVEN, signed};
use crate::outline::picture;
use crate::picks::largest;
use crate::typical::quartiles;
use crate::wording::{self, name};

const MAX_CHANNELS: usize = 2;
/// The most dots in a plot, and the most places in a typical curve.
const DOTS: usize = 4000;
const PLACES: usize = 200;

pub(crate) fn regressor_page(digest: &Digest<'_>) -> String {
    let Digest { reasons, target, rows, .. } = digest;
    let (verdict, why) = digest.trust();
    let source = match reasons.score.is_some() && !reasons.seen_in_training {
        true => "Each dot is a series from the given data.",
        false => {
            "Each dot is a training series, predicted by a regressor that was fitted without that series."
        }
    };
    let has_shapes = !(reasons.raising.is_empty() && reasons.lowering.is_empty());
    let cards = html! {
        p {
            "The largest errors come first, followed by series from the lowest prediction to the highest. "
            span.class.own { "Blue" } " raises the prediction and " span.class.other { "orange" }
            " lowers it. An absent shapelet has no position to shade, so the table counts its contribution \
             in the interval that the shapelet was extracted from."
        }
        @for (series, row) in rows { (card(digest, *series, row)) }
    };
    let sections = [
        scatter(target, &reasons.pairs, source),
        (
            "contributions",
            "Mean contributions",
            reasons.contrast.as_ref().map(|ends| stretches(digest, ends)),
        ),
        (
            "shapelets",
            "Shapelets that raise or lower the prediction",
            has_shapes.then(|| shapes(digest)),
        ),
        (
            "explanations",
            "Explanations of individual predictions",
            (!rows.is_empty()).then_some(cards),
        ),
        ("glossary", "Glossary", Some(terms(&["Feature importance", "Margin", "Time scale"]))),
    ];
    let title = digest.title.map_or_else(|| format!("Regression model for {target}"), name);
    document(&title, &trust(&verdict, reasons.beats_chance, &why), &sections)
}

/// `target` is safe to show.
pub(super) fn scatter(target: &str, pairs: &[[f64; 2]], source: &str) -> Section {
    let range = bounds(pairs.as_flattened());
    let dot = |pair: &[f64; 2]| {
        let [across, up] = pair.map(|value| 0.02 + 0.96 * fraction(value, range));
        format!("M{} {:.1}h.1", x(across), HEIGHT * (1.0 - up))
    };
    let dots = String::from_iter(pairs.iter().step_by(pairs.len().div_ceil(DOTS).max(1)).map(dot));
    let marks = html! { path.rule d=(format!("M0 {HEIGHT}L{WIDTH} 0")) {} path.own d=(dots) {} };
    let scale = ticks::linear(range, 0.02, ticks::MANY);
    let plot = html! {
        p {
            (source) " A dot on the diagonal is a perfect prediction."
            @if pairs.len() > DOTS { " An evenly spaced sample of the series is shown." }
        }
        .plot.scatter {
            (y_axis(&scale, &format!("predicted {target}")))
            (svg("", "Predicted against true values", marks))
            (x_axis(&scale, &format!("true {target}")))
        }
    };
    ("predictions", "Predicted against true values", (!pairs.is_empty()).then_some(plot))
}

fn amount(value: f64) -> Markup {
    html! { td.amount.(Tone::own_if(value >= 0.0).name()) { (signed(value)) } }
}

fn stretches(digest: &Digest<'_>, ends: &[Contrast; 2]) -> Markup {
    let total = |end: &Contrast, channel: usize| end.stretches[channel].iter().sum::<f64>();
    let gaps = (0..ends[0].stretches.len()).map(|c| total(&ends[1], c) - total(&ends[0], c));
    let lines = digest.stretches();
    html! {
        p {
            bdi { (digest.contrast().unwrap_or_default()) } " Training series with a "
            span.class.own { "high" } " and a " span.class.other { "low" }
            " target are drawn as their median and interquartile range."
        }
        .why {
            div { @for channel in largest(&Vec::from_iter(gaps), MAX_CHANNELS) { (contrast(digest, ends, channel)) } }
            @if lines.is_empty() { p { (EVEN) } } @else {
                table.ledger {
                    tr { th { "Where" } th.amount { "High target" } th.amount { "Low target" } }
                    @for (place, [high, low]) in lines { tr { td { bdi { (capital(&place)) } } (amount(high)) (amount(low)) } }
                }
            }
        }
    }
}

fn contrast(digest: &Digest<'_>, ends: &[Contrast; 2], channel: usize) -> Markup {
    let own = |end: &Contrast| {
        Vec::from_iter(end.rows.iter().map(|row| digest.examples[row].channel(channel)))
    };
    let length = own(&ends[0])[0].len();
    let curves = ends.each_ref().map(|end| quartiles(&own(end), length.min(PLACES)));
    let axes =
        Axes { length: length.min(PLACES), range: bounds(curves.iter().flatten().flatten()) };
    let tones = [Tone::Other, Tone::Own];
    let marks = html! { @for ([low, median, high], tone) in curves.iter().zip(tones) {
        (axes.ribbon(tone, low, high)) (axes.line(&format!("median {}", tone.name()), 0, median))
    } };
    let (low, high) = bounds(ends.iter().flat_map(|end| end.stretches.iter().flatten()));
    let size = high.max(-low).max(f64::MIN_POSITIVE);
    let bars = html! {
        path.rule d="M0 100H1000" {}
        @for (end, tone) in ends.iter().zip(tones) {
            @let parts = end.stretches[channel].len() as f64;
            @for (k, amount) in end.stretches[channel].iter().enumerate() {
                @let height = (HEIGHT / 2.0 * amount / size).round();
                @let left = k as f64 + if tone == Tone::Own { 0.5 } else { 0.1 };
                rect.(tone.name()) x=(x(left / parts)) width=(x(0.4 / parts))
                    y=(HEIGHT / 2.0 - height.max(0.0)) height=(height.abs()) {}
            }
        }
    };
    html! {
        .plot {
            @if let Some(text) = wording::channel(digest.model, channel) { .channel { (capital(&text)) } }
            (axes.plot("Series with a high and a low target", marks))
            (y_axis(&ticks::linear((-size, size), 0.0, ticks::FEW), ""))
            (svg("effects", "Contribution of each interval", bars))
            (Axes { length, ..axes }.ruler(&digest.ruler.of(channel)))
        }
    }
}

fn shapes(digest: &Digest<'_>) -> Markup {
    let list = |heading: &str, movers: &[Mover]| {
        html! {
            @if !movers.is_empty() { div.wide {
                h3 { (heading) " the predicted " bdi { (digest.target) } }
                table.ledger { @for mover in movers { tr {
                    td { (sparkline(&picture(&mover.shapelet))) }
                    td { bdi { (capital(&digest.source(mover))) } small { "Matched on: " (mover.shapelet.view) } }
                    (amount(mover.amount))
                } } }
            } }
        }
    };
    html! {
        p {
            "Each value compares the series with high and with low targets. It is the shapelet's \
             contribution in the group that matches it better, minus its contribution in the other \
             group. The model has many similar shapelets, whose contributions add up."
        }
        .row { (list("Raise", &digest.reasons.raising)) (list("Lower", &digest.reasons.lowering)) }
    }
}

fn card(digest: &Digest<'_>, series: Series<'_>, row: &Reckoning) -> Markup {
    let (low, high) = bounds(row.saliency.iter().flatten());
    let strength = Axes { length: series.len(), range: (low.min(-high), high.max(-low)) };
    html! {
        article.card {
            h4 {
                bdi { (Digest::heading(row)) }
                @if row.familiarity == Some(0.0) { " " span.tag.wrong { "unfamiliar" } }
            }
            .why {
                div { @for channel in largest(&row.breakdown.by_channel, MAX_CHANNELS) {
                    @let (values, saliency) = (series.channel(channel), &row.saliency[channel]);
                    @let axes = Axes::beside(values, &[]);
                    .plot {
                        @if let Some(text) = wording::channel(digest.model, channel) { .channel { (capital(&text)) } }
                        (axes.plot("The series", html! { (strength.shading(saliency)) (axes.line("trace ink", 0, values)) }))
                        @if strength.range.1 > 0.0 { (strength.saliency_as(saliency, ["raises", "lowers"])) }
                        (axes.ruler(&digest.ruler.of(channel)))
                    }
                } }
                table.ledger {
                    @for (text, sum) in digest.ledger(series.len(), row) { tr { td { bdi { (capital(&text)) } } (amount(sum)) } }
                    tr.total { td { "Prediction" } td.amount { (words::number(row.value)) } }
                }
            }
        }
    }
}
