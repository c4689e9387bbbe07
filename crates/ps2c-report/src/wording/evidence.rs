//! Where evidence lies.

use ps2c::Family;
use ps2c::explain::{Breakdown, Kind, Line, Row, Shapelet};

use super::statistics::figure;
use super::{channel, dates, name, percent, row};
use crate::outline::Outline;

pub(crate) fn signed(value: f64) -> String {
    let text = ps2c::words::decimals(value, 3);
    text.strip_prefix('-').map_or_else(|| format!("+{text}"), |size| format!("−{size}"))
}

/// A heading, and named shares in their natural order.
pub(crate) type Ranking = (&'static str, Vec<(String, f64)>);

/// The ways in which the model's evidence can be split, where there is more than one part.
pub(crate) fn rankings(outline: &Outline<'_>) -> Vec<Ranking> {
    let Breakdown { by_channel, by_stretch, by_scale, by_kind, .. } = &outline.evidence;
    let channels = by_channel
        .iter()
        .enumerate()
        .map(|(c, &share)| (channel(outline.model, c).unwrap_or_default(), share));
    let parts = by_stretch.len() as f64 / 2.0;
    let stretches = (0..).map(f64::from).zip(by_stretch.chunks(2));
    let ruler = outline.ruler.shared(0..by_channel.len());
    let stretches = stretches.filter_map(|(k, pair)| {
        Some((ruler.as_ref()?.part(&(k / parts..(k + 1.0) / parts)), pair.iter().sum()))
    });
    let scales = by_scale
        .iter()
        .filter_map(|scale| Some((ruler.as_ref()?.scale(scale.period), scale.amount)));
    let has_counts = outline.model.members_of(Family::Counts) > 0;
    let kinds = by_kind.iter().filter(|(of, _)| **of != Kind::Counts || has_counts);
    let mut rankings = vec![
        (
            if outline.model.bands() > 0 { "By frequency band" } else { "By channel" },
            channels.collect(),
        ),
        ("By interval", stretches.collect()),
        ("By time scale", scales.collect()),
        (
            "By feature type",
            kinds.map(|(&of, &share)| (Kind::description(of).to_owned(), share)).collect(),
        ),
    ];
    rankings.retain(|ranking: &Ranking| ranking.1.len() > 1);
    rankings
}

/// "row 7 (left.csv, 4–8 s)" or, for an event, "at 6.00 s in left.csv".
fn series(outline: &Outline<'_>, of: &Row) -> String {
    let span = outline.picks.as_ref().and_then(|picks| picks.data.spans()?.get(of.row - 1));
    if let Some((point, time)) =
        span.and_then(|span| span.middle).filter(|_| outline.detections.is_some())
    {
        let at = match time.map(|time| (time, dates([time, time]))) {
            Some((_, Some([date, _]))) => date,
            Some((time, None)) => format!("{time:.2} s"),
            None => format!("point {point}"),
        };
        return format!("at {at} in {}", name(of.id.as_deref().unwrap_or("the recording")));
    }
    let place = span.map(|span| match &span.times {
        Some(times) => match dates([times.start, times.end]) {
            Some([start, _]) => format!(", {:.1} s from {start}", times.end - times.start),
            None => format!(", {:.1}–{:.1} s", times.start, times.end),
        },
        None => format!(", points {}–{}", span.points.start, span.points.end - 1),
    });
    row(of.row, of.id.as_deref()) + &place.unwrap_or_default()
}

/// The series, then the predicted class and its rival, each with its probability.
pub(crate) fn decision(outline: &Outline<'_>, row: &Row) -> [String; 3] {
    let class =
        |label: &str, probability| format!("class {} ({})", name(label), percent(probability));
    [
        series(outline, row),
        class(&row.label, row.probability),
        class(&row.account.rival, row.account.rival_probability),
    ]
}

/// Where a line's evidence lies and what it is, and the example that goes with it.
pub(crate) fn line(
    outline: &Outline<'_>,
    line: &Line,
    length: usize,
) -> (String, Option<(Shapelet, String)>) {
    let (model, all) = (outline.model, outline.evidence.by_channel.len());
    if let Some(largest) = &line.statistic {
        let whose =
            if line.channels.len() > model.bands().max(1) { "" } else { " of that channel" };
        return (format!("{} (plus other statistics{whose})", figure(model, largest)), None);
    }
    let ends = [line.channels.start, line.channels.end - 1].map(|c| channel(model, c));
    let channels = match ends {
        [first, _] if line.channels.len() == 1 => first,
        [Some(first), Some(last)] if line.channels.len() < all => {
            Some(format!("{first} to {}", last.trim_start_matches("band ")))
        }
        _ => None,
    };
    let ruler = outline.ruler.shared(line.channels.clone());
    let stretch = ruler.as_ref().filter(|_| line.end - line.start < length);
    let stretch = stretch.map(|ruler| ruler.stretch(line.start..line.end));
    let place = Vec::from_iter(channels.into_iter().chain(stretch)).join(", ");
    let what = line.kind.map_or("patterns", Kind::description);
    let scale = line.period.zip(ruler).map(|(period, ruler)| format!(" ({})", ruler.scale(period)));
    let scale = scale.unwrap_or_default();
    let state = match line.found {
        _ if line.kind == Some(Kind::Levels) => "",
        Some(true) => " present in the series",
        Some(false) => " absent from the series",
        None => "",
    };
    let text =
        format!("{}: {what}{state}{scale}", if place.is_empty() { "whole series" } else { &place });
    let example = line.shapelet.map(|index| {
        let shapelet = outline.explainer.shapelet(index);
        let (class, place) = (
            name(&shapelet.source_label),
            outline.ruler.of(shapelet.channel).stretch(shapelet.start..shapelet.end),
        );
        let text =
            format!("example from class {class}: training row {}, {place}", shapelet.source_row);
        (shapelet, text)
    });
    (text, example)
}
