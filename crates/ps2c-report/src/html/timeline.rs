//! Recordings from end to end, with their labels. A picture has a fixed number of columns, however
//! long its recording.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use maud::{Markup, html};
use ps2c::Outcome;

use super::plot::{HEIGHT, WIDTH, svg};
use super::ticks::{self, x_axis};
use crate::curve::{bounds, fraction, mean};
use crate::scorecard::{Scorecard, Segment};
use crate::wording::{count, dates, grouped, name};

pub(super) const MAX_RECORDINGS: usize = 6;
const COLUMNS: usize = WIDTH as usize;
/// Okabe and Ito's colours, which stay distinct in common colour blindness, and then four more.
const COLOURS: [&str; 12] = [
    "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#222", "#999",
    "#6a3d9a", "#8c510a", "#b2df8a",
];

type Recording<'a> = [(&'a Outcome, &'a Segment)];

/// Nothing unless some recording has several segments.
pub(super) fn section(card: &Scorecard) -> Option<Markup> {
    let mut recordings =
        Vec::from_iter(card.recordings().into_iter().filter(|all| all.1.len() > 1));
    recordings.sort_by_key(|(_, all)| {
        Reverse((all.iter().filter(|s| s.0.is_wrong()).count(), all.len()))
    });
    (!recordings.is_empty()).then(|| html! {
        @if recordings.len() > MAX_RECORDINGS {
            p {
                "Showing " (MAX_RECORDINGS) " of " (count(recordings.len(), "recording"))
                ": those with the most misclassified segments, then the longest."
            }
        }
        @for (id, segments) in recordings.iter().take(MAX_RECORDINGS) { (recording(card, id, segments)) }
    })
}

fn recording(card: &Scorecard, id: &str, segments: &Recording<'_>) -> Markup {
    let extent = bounds(segments.iter().flat_map(|(_, s)| [&s.extent.start, &s.extent.end]));
    let mut columns = vec![Vec::new(); COLUMNS];
    for (outcome, segment) in segments {
        columns[covered(&segment.extent, extent)].iter_mut().for_each(|all| all.push(*outcome));
    }
    let labelled = segments.iter().filter(|segment| segment.0.actual.is_some()).count();
    let wrong = segments.iter().filter(|segment| segment.0.is_wrong()).count();
    let classes = segments
        .iter()
        .flat_map(|(outcome, _)| outcome.actual.into_iter().chain([outcome.predicted]));
    let (unit, zero) = match (segments[0].1.timed, dates(extent.into())) {
        (true, Some([start, _])) => (format!("seconds from {start}"), extent.0),
        (true, None) => ("seconds".into(), 0.0),
        (false, _) => ("point".into(), 0.0),
    };
    let scale = ticks::linear((extent.0 - zero, extent.1 - zero), 0.0, ticks::MANY);
    html! {
        article.card {
            h4 {
                bdi { (name(id)) } " "
                small {
                    (count(segments.len(), "segment"))
                    @if labelled > 0 { ", " (grouped(labelled - wrong)) " of " (grouped(labelled)) " correct" }
                }
            }
            .plot.timeline {
                .y { bdi { (card.channel.1.as_deref().map_or("signal".into(), name)) } }
                (signal(segments, extent))
                .y { "predicted" } (labels("Predicted classes", &columns, |outcome| Some(outcome.predicted)))
                @if labelled > 0 { .y { "true" } (labels("True classes", &columns, |outcome| outcome.actual)) }
                .y { "confidence" } (shares("Confidence, 0 to 1", &columns, |outcome| Some(outcome.probabilities[outcome.predicted])))
                @if segments[0].0.familiarity.is_some() {
                    .y { "familiarity" } (shares("Familiarity, 0 to 1", &columns, |outcome| outcome.familiarity))
                }
                (x_axis(&scale, &unit))
            }
            p.legend { @for class in BTreeSet::from_iter(classes).into_iter().take(2 * COLOURS.len()) {
                span { i style={ "background:" (colour(class)) } {} bdi { (name(&card.classes()[class])) } } " "
            } }
        }
    }
}

pub(super) fn colour(class: usize) -> String {
    COLOURS
        .get(class)
        .map_or_else(|| format!("hsl({} 55% 55%)", class * 137 % 360), |&own| own.into())
}

/// The columns that `part` of the `whole` falls in: at least one.
fn covered(part: &Range<f64>, whole: (f64, f64)) -> Range<usize> {
    let [start, end] =
        [part.start, part.end].map(|at| (fraction(at, whole) * WIDTH).round() as usize);
    start.min(COLUMNS - 1)..end.max(start + 1).min(COLUMNS)
}

/// Each run of equal values that are something, as (left, width, value).
fn runs<T: PartialEq + Copy>(values: &[Option<T>]) -> Vec<(usize, usize, T)> {
    let mut end = 0;
    let runs = values.chunk_by(|a, b| a == b).filter_map(|run| {
        end += run.len();
        Some((end - run.len(), run.len(), run[0]?))
    });
    runs.collect()
}

/// An upright bar for each column, from its low to its high share of the height.
pub(super) fn area(bars: &[Option<(f64, f64)>]) -> Markup {
    let y = |share: f64| (HEIGHT * (1.0 - share)).round() as i32;
    let bars = Vec::from_iter(bars.iter().map(|bar| bar.map(|(low, high)| (y(high), y(low)))));
    let data = runs(&bars).into_iter().map(|(x, width, (top, bottom))| {
        format!("M{x} {top}h{width}v{}h-{width}", (bottom - top).max(2))
    });
    html! { path.area.envelope.grey d=(String::from_iter(data)) {} }
}

fn signal(segments: &Recording<'_>, whole: (f64, f64)) -> Markup {
    let mut extremes: Vec<Option<(f64, f64)>> = vec![None; COLUMNS];
    for (_, Segment { extent, signal, .. }) in segments {
        let at =
            |k: usize| extent.start + (extent.end - extent.start) * k as f64 / signal.len() as f64;
        for (k, &(low, high)) in signal.iter().enumerate() {
            for column in &mut extremes[covered(&(at(k)..at(k + 1)), whole)] {
                *column = Some(column.map_or((low, high), |own| (own.0.min(low), own.1.max(high))));
            }
        }
    }
    let range = bounds(extremes.iter().flatten().flat_map(|(low, high)| [low, high]));
    let bars = extremes
        .iter()
        .map(|bar| bar.map(|(low, high)| (fraction(low, range), fraction(high, range))));
    svg("series", "The signal", area(&Vec::from_iter(bars)))
}

/// The commonest class of each column.
fn labels(
    description: &str,
    columns: &[Vec<&Outcome>],
    class: fn(&Outcome) -> Option<usize>,
) -> Markup {
    let commonest = |outcomes: &Vec<&Outcome>| {
        let mut votes = BTreeMap::<_, usize>::new();
        outcomes.iter().for_each(|outcome| *votes.entry(class(outcome)).or_default() += 1);
        votes.into_iter().max_by_key(|vote| vote.1)?.0
    };
    svg(
        "labels",
        description,
        html! {
            @for (x, width, class) in runs(&Vec::from_iter(columns.iter().map(commonest))) {
                rect x=(x) width=(width) height=(HEIGHT) style={ "fill:" (colour(class)) } {}
            }
        },
    )
}

/// The mean of each column, from 0 to 1.
fn shares(
    description: &str,
    columns: &[Vec<&Outcome>],
    share: fn(&Outcome) -> Option<f64>,
) -> Markup {
    let bar = |outcomes: &Vec<&Outcome>| {
        let shares = Vec::from_iter(outcomes.iter().filter_map(|outcome| share(outcome)));
        (!shares.is_empty()).then(|| (0.0, mean(&shares)))
    };
    svg("shares", description, area(&Vec::from_iter(columns.iter().map(bar))))
}
