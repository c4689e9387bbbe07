//! Inline SVG. A plot stretches to any width, so its text is HTML set around it, which keeps its
//! size on a phone.

use std::collections::BTreeMap;
use std::ops::Range;

use maud::{Markup, html};

use super::ticks::{self, x_axis, y_axis};
use crate::curve::{averaged, bins, bounds, extremes, fraction};
use crate::ruler::Ruler;

/// The size of every plot's own coordinates, which are whole numbers to keep the file small.
pub(super) const WIDTH: f64 = 1000.0;
pub(super) const HEIGHT: f64 = 200.0;
const VIEW_BOX: &str = "0 0 1000 200";
/// About the most points in one line.
const POINTS: usize = 400;

/// The two colours, which stay distinct in every common colour blindness.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    /// The class in question, or the predicted one.
    Own,
    /// The other classes, or the runner-up.
    Other,
}

impl Tone {
    pub(super) fn own_if(own: bool) -> Self {
        if own { Self::Own } else { Self::Other }
    }

    pub(super) fn name(self) -> &'static str {
        if self == Self::Own { "own" } else { "other" }
    }
}

/// Maps time points and values to a plot.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    pub(super) length: usize,
    pub(super) range: (f64, f64),
}

impl Axes {
    /// For `values` at their own length, on the scale of all of `company` unless that flattens them.
    pub(super) fn beside(values: &[f64], company: &[&[f64]]) -> Self {
        let (own, all) = (bounds(values), bounds(company.iter().copied().flatten().chain(values)));
        let tallest = company
            .iter()
            .map(|&other| bounds(other))
            .fold(own.1 - own.0, |top, b| top.max(b.1 - b.0));
        Self { length: values.len(), range: if all.1 - all.0 > 5.0 * tallest { own } else { all } }
    }

    /// From 0 to 1. Time point `t` is in the middle of the cell from `t` to `t + 1`.
    pub(super) fn across(&self, time: f64) -> f64 {
        time / self.length.max(1) as f64
    }

    fn point(&self, time: usize, value: f64) -> (i32, i32) {
        let height = 0.05 + 0.9 * fraction(value, self.range).clamp(-1.0, 2.0);
        (x(self.across(time as f64 + 0.5)), (HEIGHT * (1.0 - height)).round() as i32)
    }

    /// A line through `values`, of which the first is at time `start`.
    pub(super) fn line(&self, style: &str, start: usize, values: &[f64]) -> Markup {
        let kept = extremes(values, POINTS).into_iter();
        html! { path class=(style) d=(path(kept.map(|t| self.point(start + t, values[t])))) {} }
    }

    /// The area between two curves.
    pub(super) fn ribbon(&self, tone: Tone, low: &[f64], high: &[f64]) -> Markup {
        let outline = low.iter().enumerate().chain(high.iter().enumerate().rev());
        html! { path.area.ribbon.(tone.name()) d=(path(outline.map(|(t, &v)| self.point(t, v)))) {} }
    }

    /// Shades a stretch of time.
    pub(super) fn band(&self, times: &Range<usize>) -> Markup {
        let [left, right] = [times.start, times.end].map(|time| x(self.across(time as f64)));
        html! { rect.band x=(left) width=((right - left).max(3)) height=(HEIGHT) {} }
    }

    /// The plot of `marks`, with the axis of its values.
    pub(super) fn plot(&self, description: &str, marks: Markup) -> Markup {
        html! {
            (y_axis(&ticks::linear(self.range, 0.05, ticks::FEW), ""))
            (svg("series", description, marks))
        }
    }

    pub(super) fn ruler(&self, ruler: &Ruler) -> Markup {
        // A time is that of the start of its point.
        let centre = if ruler.rate().is_some() { 0.0 } else { 0.5 };
        let unit = ruler.unit().map(|unit| format!("; values in {unit}")).unwrap_or_default();
        x_axis(
            &ticks::along(&ruler.positions(self.length), centre),
            &(ruler.name(self.length) + &unit),
        )
    }

    /// Saliency as areas above and below a line. The axes' range must be symmetric about 0.
    pub(super) fn saliency(&self, values: &[f64]) -> Markup {
        self.saliency_as(values, ["for", "against"])
    }

    /// The same, with these words for above and below.
    pub(super) fn saliency_as(&self, values: &[f64], [above, below]: [&str; 2]) -> Markup {
        let area = |tone: Tone, clip: fn(f64, f64) -> f64| {
            let kept = extremes(values, POINTS).into_iter().map(|t| (t, clip(values[t], 0.0)));
            let outline = [(0, 0.0)].into_iter().chain(kept).chain([(values.len() - 1, 0.0)]);
            html! { path.area.(tone.name()) d=(path(outline.map(|(t, v)| self.point(t, v)))) {} }
        };
        let marks = html! {
            path.rule d="M0 100H1000" {}
            (area(Tone::Own, f64::max))
            (area(Tone::Other, f64::min))
        };
        html! {
            .y { span.own { (above) } span.other { (below) } } (svg("saliency", "Saliency", marks))
        }
    }

    /// Saliency as shading, to go behind a series. Neighbours of the same shade are one rectangle.
    pub(super) fn shading(&self, values: &[f64]) -> Markup {
        const SHADES: f64 = 8.0;
        let shade = |bin: Range<usize>| {
            let (low, high) = bounds(&values[bin.clone()]);
            let strongest = if high >= -low { high } else { low };
            (bin, (SHADES * strongest / self.range.1) as i32)
        };
        let cells: Vec<_> = bins(values.len(), 200).map(shade).collect();
        html! {
            @for run in cells.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 != 0) {
                @let ends = [run[0].0.start, run[run.len() - 1].0.end];
                @let [left, right] = ends.map(|time| x(self.across(time as f64)));
                rect.(Tone::own_if(run[0].1 > 0).name()) x=(left) width=(right - left)
                    height=(HEIGHT) opacity=(f64::from(5 * run[0].1.abs()) / 100.0) {}
            }
        }
    }
}

/// An axis that has only its two ends labelled, for a scale that has no numbers to find.
pub(super) fn ends_axis(first: &str, name: &str, last: &str) -> Markup {
    html! { .x { span { (first) } bdi { (name) } span { (last) } } }
}

/// Rows of values from the bottom up, as shades: blue above 0, orange below, and full at ±`size`.
pub(super) fn heat(description: &str, rows: &[Vec<f64>], size: f64) -> Markup {
    const SHADES: f64 = 6.0;
    let mut shades = BTreeMap::<i32, String>::new();
    for (k, row) in rows.iter().enumerate() {
        let [top, bottom] =
            [k + 1, k].map(|k| (HEIGHT * (1.0 - k as f64 / rows.len() as f64)).round());
        let cells = Vec::from_iter(
            averaged(row, 64)
                .iter()
                .map(|v| (SHADES * v / size).clamp(-SHADES, SHADES).round() as i32),
        );
        let mut start = 0;
        for run in cells.chunk_by(|a, b| a == b) {
            let [left, right] =
                [start, start + run.len()].map(|at| x(at as f64 / cells.len() as f64));
            *shades.entry(run[0]).or_default() += &format!("M{left} {top}H{right}V{bottom}H{left}");
            start += run.len();
        }
    }
    shades.remove(&0);
    svg(
        "series heat",
        description,
        html! {
            @for (shade, data) in shades {
                path.area.(Tone::own_if(shade > 0).name()) opacity=(format!("{:.2}", f64::from(shade.abs()) / SHADES)) d=(data) {}
            }
        },
    )
}

pub(super) fn x(across: f64) -> i32 {
    (WIDTH * across).round() as i32
}

pub(super) fn svg(style: &str, description: &str, marks: Markup) -> Markup {
    html! {
        svg class=(style) viewBox=(VIEW_BOX) preserveAspectRatio="none" role="img"
            aria-label=(description) { (marks) }
    }
}

/// Path data in relative steps. It opens with an empty step, so that a lone point is drawn.
pub(super) fn path(points: impl IntoIterator<Item = (i32, i32)>) -> String {
    let (mut data, mut last) = (String::new(), None);
    for (x, y) in points {
        data += &match last.replace((x, y)) {
            None => format!("M{x} {y}l0 0"),
            Some((from_x, from_y)) => format!(" {} {}", x - from_x, y - from_y),
        };
    }
    data
}

/// A shapelet, at the size of a word.
pub(super) fn sparkline(values: &[f64]) -> Markup {
    let values = averaged(values, 32);
    let axes = Axes { length: values.len(), range: bounds(&values) };
    svg("spark", "The shapelet", axes.line("trace", 0, &values))
}

/// A dot for each of the ascending `values`, on the scale of `range`. Dots that would
/// hide each other fan out from the middle.
pub(super) fn dots(values: &[f64], range: (f64, f64), tone: Tone) -> Markup {
    let places: Vec<i32> =
        values.iter().map(|&value| x(0.02 + 0.96 * fraction(value, range))).collect();
    let mut data = String::new();
    for pile in places.chunk_by(|a, b| a / 25 == b / 25) {
        let gap = (150 / pile.len() as i32).min(30);
        for (k, x) in (1..).zip(pile) {
            let y = 100 + gap * (k / 2) * if k % 2 == 0 { 1 } else { -1 };
            data += &format!("M{x} {y}h.1");
        }
    }
    svg("dots", "A dot for each series", html! { path.(tone.name()) d=(data) {} })
}
