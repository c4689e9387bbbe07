//! Draws a bounded random sample of [`Excerpt`]s from recordings with events.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_data::{Excerpt, Provenance, Span};
use rand::RngExt;

use super::windows::{self, BACKGROUND};
use crate::prepare::stretches::{Stretches, cut_around};
use crate::random::{Unit, stream};

/// The most values in the excerpts with events, and the most in those without.
const MOST_VALUES: usize = 1 << 23;
/// An excerpt scores about so many lengths of a window, and has one more on each side as context.
const WINDOWS: usize = 16;

/// Excerpts with events and without are sampled apart, so that rare events are not lost among the rest.
#[derive(Debug, Default)]
pub(super) struct ExcerptSampler {
    with_events: Reservoir,
    without_events: Reservoir,
}

#[derive(Debug, Default)]
struct Reservoir {
    /// By ascending key.
    kept: Vec<Candidate>,
    /// The scored points of all that were offered.
    offered: usize,
}

#[derive(Debug)]
struct Candidate {
    /// It has no channels until it has outlasted the others of its recording.
    excerpt: Excerpt,
    stretch: usize,
    points: Range<usize>,
}

impl ExcerptSampler {
    /// Takes recording number `recording`, with the stretch and the points of each of its `events`.
    /// A window has `length` points.
    pub(super) fn push(
        &mut self,
        (stretches, recording): (&Stretches<'_>, usize),
        events: &[(usize, Range<usize>)],
        length: usize,
    ) {
        let mut random = stream(recording as u64, Unit::Excerpts);
        let mut events = events.to_vec();
        events.sort_by_key(|(stretch, points)| (*stretch, points.start.midpoint(points.end)));
        let first_from = |stretch: usize, point: usize| {
            events.partition_point(|(own, at)| (*own, at.start.midpoint(at.end)) < (stretch, point))
        };
        for stretch in 0..stretches.all.len() {
            let total = stretches.length(stretch);
            let count = total.div_ceil(WINDOWS * length);
            for number in 0..count {
                let [start, end] = [number, number + 1].map(|k| k * total / count);
                let points = start.saturating_sub(length)..total.min(end + length);
                let own = |at: usize| at.clamp(points.start, points.end) - points.start;
                // The neighbours on either side may be long enough to reach in.
                let first = first_from(stretch, points.start).saturating_sub(1);
                let near = &events[first..events.len().min(first_from(stretch, points.end) + 1)];
                let inside = near.iter().filter(|event| event.0 == stretch);
                let inside = inside.map(|event| own(event.1.start)..own(event.1.end));
                let excerpt = Excerpt {
                    recording,
                    source: stretches.source_point(stretch, points.start)
                        ..stretches.source_point(stretch, points.end),
                    scored: own(start)..own(end),
                    events: inside.filter(|event| !event.is_empty()).collect(),
                    key: random.random(),
                    ..Excerpt::default()
                };
                let reservoir = match excerpt.events.is_empty() {
                    true => &mut self.without_events,
                    false => &mut self.with_events,
                };
                reservoir.offered += end - start;
                reservoir.kept.push(Candidate { excerpt, stretch, points });
            }
        }
        self.with_events.thin(stretches);
        self.without_events.thin(stretches);
    }

    /// The excerpts to go with training windows that have these `spans`.
    pub(super) fn finish(self, spans: &[Span]) -> Vec<Excerpt> {
        let mut windows = BTreeMap::<usize, usize>::new();
        spans.iter().for_each(|span| *windows.entry(span.recording).or_default() += 1);
        let mut all = Vec::new();
        for Reservoir { kept, offered } in [self.with_events, self.without_events] {
            let points: usize = kept.iter().map(|kept| kept.excerpt.scored.len()).sum();
            all.extend(kept.into_iter().map(|Candidate { excerpt, .. }| Excerpt {
                weight: offered as f64 / points as f64,
                windows: windows.get(&excerpt.recording).copied().unwrap_or(0),
                ..excerpt
            }));
        }
        all
    }
}

impl Reservoir {
    /// Keeps the least keys, and copies the values of those that are from the current `stretches`.
    fn thin(&mut self, stretches: &Stretches<'_>) {
        let Some(channels) = stretches.all.first().map(|first| first.channels.len()) else {
            return;
        };
        self.kept.sort_by(|a, b| a.excerpt.key.total_cmp(&b.excerpt.key));
        let mut values = 0;
        self.kept.retain(|kept| {
            let before = values;
            values += kept.points.len() * channels;
            before < MOST_VALUES
        });
        for kept in self.kept.iter_mut().filter(|kept| kept.excerpt.channels.is_empty()) {
            let channels = stretches.all[kept.stretch].channels.iter();
            kept.excerpt.channels = channels.map(|all| all[kept.points.clone()].to_vec()).collect();
        }
    }
}

/// The recording's point, before any resampling, at this point of an excerpt.
pub(crate) fn source_point(excerpt: &Excerpt, point: usize) -> usize {
    excerpt.source.start + point * excerpt.source.len() / excerpt.channels[0].len()
}

/// The window of background around a point of an excerpt, as a model with this provenance takes it.
pub(crate) fn background_at(
    excerpt: &Excerpt,
    middle: usize,
    provenance: &Provenance,
) -> (Vec<Vec<f64>>, Span) {
    let length = provenance.segment_and_hop().map_or(0, |sizes| sizes.0);
    let channels = cut_around(&excerpt.channels, middle, length);
    let start = middle.saturating_sub(length / 2);
    let end = excerpt.channels[0].len().min(middle + length - length / 2);
    let mut span = Span::default();
    (span.recording, span.label) = (excerpt.recording, Some(BACKGROUND.into()));
    span.points = source_point(excerpt, start)..source_point(excerpt, end);
    span.middle = Some((source_point(excerpt, middle), None));
    (if provenance.is_folded() { windows::compress(&channels) } else { channels }, span)
}
