//! The windows in which events are sought: how far apart they are, and what a model sees of one.

use ps2c_data::message::Note;
use ps2c_data::{Events, Extent, note};
use ps2c_signal::Bands;

use crate::prepare::label_runs::{Faults, Labelling};
use crate::prepare::rate;
use crate::prepare::settings::Settings;
use crate::{Collection, Error, words};

/// The class of windows that have no event in their middle.
pub const BACKGROUND: &str = "background";

/// At least so many hops span a window or three times an event's length, and so many the usual
/// spacing of events.
const HOPS: f64 = 16.0;
const HOPS_BETWEEN_EVENTS: f64 = 6.0;
/// A window of fewer points is not compressed.
const LEAST_FOLDED: usize = 72;
/// One window serves events whose lengths differ by up to this factor.
const LENGTH_RATIO: f64 = 4.0;

/// Chooses the hop, unless one was given, and the spacing of events, from those of training. Returns
/// a note if the events differ too much in length for one window.
pub(in crate::prepare) fn settle(
    settings: &mut Settings,
    recordings: &Collection,
) -> Result<Option<Note>, Error> {
    let length = settings.sizes()?.0.unwrap_or(0) as f64;
    let (mut gaps, mut lengths, rate) = (Vec::new(), Vec::new(), settings.target.map(|t| t.rate()));
    for row in 0..recordings.len() {
        let scale = rate.zip(rate::own(recordings, row)).map_or(1.0, |(rate, own)| rate / own);
        let labelling = Labelling {
            data: recordings,
            row,
            cutting: &settings.cutting,
            assumed: settings.assumed,
        };
        let mut events = labelling.events(&mut Faults::default());
        events.retain(|event| event.label != BACKGROUND);
        let middle = |at: usize| (events[at].points.start + events[at].points.end) as f64 / 2.0;
        gaps.extend((1..events.len()).map(|at| (middle(at) - middle(at - 1)).abs() * scale));
        let intervals = events.iter().filter(|event| event.points.len() > 1);
        lengths.extend(intervals.map(|event| event.points.len() as f64 * scale));
    }
    gaps.sort_by(f64::total_cmp);
    lengths.sort_by(f64::total_cmp);
    let quantile = |all: &[f64], share: f64| all.get((share * all.len() as f64) as usize).copied();
    let gap = |share| quantile(&gaps, share).unwrap_or(f64::INFINITY);
    let extent = length.min(quantile(&lengths, 0.5).map_or(length, |usual| 3.0 * usual));
    let room = extent.min(gap(0.5));
    let is_sound = recordings.provenance().sound;
    if settings.cutting.hop.is_none() {
        // The windows of sound then share their frames.
        let frame = if is_sound { Bands::new(1, rate).map_or(1, |bands| bands.hop()) } else { 1 };
        let hop = (extent / HOPS).min(gap(0.5) / HOPS_BETWEEN_EVENTS).round().max(1.0) as usize;
        settings.cutting.hop =
            Some(Extent::Points(if hop < frame { hop } else { hop - hop % frame }));
    }
    let mut events = Events::default();
    let reach = quantile(&lengths, 0.9).unwrap_or(0.0).max(room / 2.0);
    events.apart = reach.min(0.7 * gap(0.01)) as usize;
    events.folded = !is_sound
        && length as usize >= LEAST_FOLDED
        && length > 1.5 * gap(0.5).min(2.0 * quantile(&lengths, 0.5).unwrap_or(f64::INFINITY));
    settings.events = Some(events);
    let ends = quantile(&lengths, 0.1).zip(quantile(&lengths, 0.9));
    Ok(ends.filter(|(short, long)| *long > LENGTH_RATIO * short).map(|(short, long)| {
        let [short, long] = [short, long].map(|points| match rate {
            Some(rate) => format!("{} s", words::number(points / rate)),
            None => format!("{points:.0} points"),
        });
        note!(
            "mixed-lengths",
            "events last from about {short} to {long}, and one segment cannot suit both: a long segment \
             merges short events, and a short one finds a long event several times; fit two models, \
             and choose the labels of each with ⟦classes=⟧"
        )
    }))
}

/// The middle third of each channel, and then all of each in means of three points.
///
/// Most features do not care where a shape lies. Those of the first channels can only see the event
/// in the middle, however many others the window holds, and the rest see what surrounds it.
pub(in crate::prepare) fn compress(channels: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let middle = |all: &Vec<f64>| all[(all.len() - all.len() / 3) / 2..][..all.len() / 3].to_vec();
    let means =
        |all: &Vec<f64>| all.chunks_exact(3).map(|three| three.iter().sum::<f64>() / 3.0).collect();
    channels.iter().map(middle).chain(channels.iter().map(means)).collect()
}

/// The names of the channels of segments of these recordings.
pub(in crate::prepare) fn names(recordings: &Collection, folded: bool) -> Option<Vec<String>> {
    let names = recordings.channel_names()?;
    let around = names.iter().filter(|_| folded).map(|name| format!("{name} (whole window)"));
    Some(names.iter().cloned().chain(around).collect())
}
