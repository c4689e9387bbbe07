//! Scans excerpts of the training recordings, and tells true detections from false alarms.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_data::Excerpt;

use super::estimate::RULE_OF_THREE;
use crate::progress::{Callback, Meter};
use crate::{Collection, Deciding, Error, Model, Stage, weights};

/// A fit scans windows of about so many points in the excerpts with events, and twice as many in
/// those without, but at least so many windows of each.
const SCANNED_POINTS: usize = 1 << 23;
const LEAST_WINDOWS: usize = 4096;
/// For a wanted rate of false alarms, it scans this many times the least that could support the rate.
const RATE_MARGIN: f64 = 3.0;
/// Peaks under this score are neither mined nor worth a threshold.
pub(super) const LEAST_SCORE: f64 = 0.01;
/// The excerpts that are scanned between two reports of progress.
const BATCH: usize = 16;

/// An excerpt that a fit will scan.
#[derive(Clone)]
pub(super) struct Chosen<'a> {
    pub(super) excerpt: &'a Excerpt,
    /// A training window of the same recording, which has its id, its group and its weight.
    pub(super) owner: usize,
    /// The excerpt's points in which events and detections count.
    pub(super) scored: Range<usize>,
    /// The number of excerpts that it stands for.
    pub(super) weight: f64,
}

/// A peak in the scores of an excerpt.
pub(super) struct Detection {
    /// The place of its excerpt among those that were scanned.
    pub(super) excerpt: usize,
    pub(super) point: usize,
    pub(super) score: f64,
    pub(super) is_true: bool,
}

impl Chosen<'_> {
    fn counts(&self, event: &Range<usize>) -> bool {
        self.scored.contains(&event.start.midpoint(event.end))
    }

    /// The number of its events that count.
    pub(super) fn events(&self) -> usize {
        self.excerpt.events.iter().filter(|event| self.counts(event)).count()
    }
}

/// As many of the excerpts that came with these `windows` as there is time to scan, in the order of the
/// recordings. If so many `false_alarms` an hour are wanted, there may be more.
pub(super) fn choose(windows: &Collection, false_alarms: Option<f64>) -> Vec<Chosen<'_>> {
    let Some((length, hop)) = windows.provenance().segment_and_hop() else { return Vec::new() };
    let mut owners = BTreeMap::<usize, (usize, usize)>::new();
    for (row, span) in windows.spans().unwrap_or_default().iter().enumerate() {
        owners.entry(span.recording).or_insert((row, 0)).1 += 1;
    }
    let usable = windows.excerpts().iter().filter_map(|excerpt| {
        let &(owner, count) = owners.get(&excerpt.recording)?;
        let (scored, weight) = (excerpt.scored.clone(), excerpt.weight);
        (count == excerpt.windows && weights::of_row(windows, owner) > 0.0).then_some(Chosen {
            excerpt,
            owner,
            scored,
            weight,
        })
    });
    let (with_events, without): (Vec<_>, Vec<_>) =
        usable.partition(|chosen| !chosen.excerpt.events.is_empty());
    let for_rate = false_alarms.zip(windows.provenance().rate()).map_or(0, |(wanted, rate)| {
        (RATE_MARGIN * RULE_OF_THREE / wanted * 3600.0 * rate) as usize
    });
    let mut all = Vec::new();
    for (mut pool, share) in [(with_events, 1), (without, 2)] {
        let most = (hop * LEAST_WINDOWS.max(share * SCANNED_POINTS / length)).max(for_rate);
        let points = |pool: &[Chosen<'_>]| pool.iter().map(|own| own.scored.len()).sum::<usize>();
        let (offered, mut kept) = (points(&pool), 0);
        pool.sort_by(|a, b| a.excerpt.key.total_cmp(&b.excerpt.key));
        pool.retain(|own| {
            kept += own.scored.len();
            kept - own.scored.len() < most
        });
        let factor = offered as f64 / points(&pool) as f64;
        all.extend(pool.into_iter().map(|own| Chosen { weight: own.weight * factor, ..own }));
    }
    all.sort_by_key(|own| (own.excerpt.recording, own.excerpt.source.start));
    all
}

/// The peaks of `model` that count in these excerpts. The highest peaks are matched with events first,
/// so that whether a detection is true does not depend on the threshold.
pub(super) fn scan(
    model: &Model,
    excerpts: &[Chosen<'_>],
    progress: Callback<'_>,
) -> Result<Vec<Detection>, Error> {
    let tolerance = model.provenance().segment_and_hop().map_or(0, |sizes| sizes.0 / 4);
    let meter = Meter::new(progress, Stage::Scanning, excerpts.len());
    let mut peaks = Vec::new();
    for (first, batch) in (0..).step_by(BATCH).zip(excerpts.chunks(BATCH)) {
        let recordings = Collection::from_channels(batch.iter().map(|own| &own.excerpt.channels))?;
        let found = model.events(recordings, &Deciding::new().threshold(LEAST_SCORE))?;
        peaks.extend(found.into_iter().map(|event| (first + event.recording, event)));
        meter.advance(batch.len())?;
    }
    peaks.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
    let mut unmatched = Vec::from_iter(excerpts.iter().map(|own| own.excerpt.events.clone()));
    let judge = |(excerpt, peak): (usize, crate::Event)| {
        let (point, events) = (peak.point, &mut unmatched[excerpt]);
        let distance = |&place: &usize| {
            let Range { start, end } = events[place];
            start.saturating_sub(point).max((point + 1).saturating_sub(end))
        };
        let nearest =
            (0..events.len()).filter(|place| distance(place) <= tolerance).min_by_key(distance);
        let event = nearest.map(|place| events.remove(place));
        let counts = excerpts[excerpt].counts(event.as_ref().unwrap_or(&(point..point)));
        counts.then_some(Detection { excerpt, point, score: peak.score, is_true: event.is_some() })
    };
    Ok(peaks.into_iter().filter_map(judge).collect())
}
