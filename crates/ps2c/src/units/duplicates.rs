//! Series and recordings that are copies of others.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use ndarray::Array1;
use ps2c_data::Series;
use rayon::prelude::*;

use crate::Collection;

/// A segment is recognised by so many points from its highest one on. A copy of its recording has
/// those points too, wherever the copy was cut.
const PROBE: usize = 24;
/// A probe is hashed by about so many of its points in each channel, and then compared whole.
const HASHED: usize = 16;
/// A recording is a copy of another if one of this many of its segments is found there.
const ONE_IN: usize = 4;

/// Equal series are copies only if their targets differ by at most this share of the targets' deviation.
const LIKE_TARGETS: f64 = 0.25;

/// The copies among some series.
pub(crate) struct Duplicates {
    /// Pairs of rows, the later one first, that must be held out together.
    pub(super) links: Vec<(usize, usize)>,
    /// The number of all the series.
    series: usize,
}

impl Duplicates {
    pub(crate) fn of(data: &Collection) -> Self {
        let (spans, series) = (data.spans(), Vec::from_iter(data.iter()));
        let points =
            |series: Series<'_>| if spans.is_some() { probe(series) } else { 0..series.len() };
        let mut links = equal_probes(&series, points);
        // Silence and flat readings recur in unrelated groups and recordings.
        if spans.is_some() || data.groups().is_some() {
            links.retain(|link| values(series[link.0], &points(series[link.0])).any(is_varied));
        }
        if spans.is_none()
            && let Some(targets) = data.targets()
        {
            links = with_like_targets(&links, targets);
        }
        if let Some(spans) = spans {
            let pair = |link: &(usize, usize)| [spans[link.0].recording, spans[link.1].recording];
            let (mut sizes, mut shared) = (BTreeMap::new(), BTreeMap::new());
            spans.iter().for_each(|span| *sizes.entry(span.recording).or_insert(0) += 1);
            links.iter().for_each(|link| *shared.entry(pair(link)).or_insert(0) += 1);
            links.retain(|link| {
                let [own, other] = pair(link);
                own != other && ONE_IN * shared[&[own, other]] >= sizes[&own].min(sizes[&other])
            });
        }
        Self { links, series: data.len() }
    }

    /// The number of series that repeat an earlier one.
    pub(crate) fn count(&self) -> usize {
        self.links.len()
    }

    /// The series of two sets that repeat another, and the test series that repeat a training series.
    pub(crate) fn in_pair(train: &Collection, test: &Collection) -> (usize, usize) {
        let series = Vec::from_iter(train.iter().chain(test.iter()));
        let links = equal_probes(&series, |series| 0..series.len());
        let across = links.iter().filter(|link| link.1 < train.len() && train.len() <= link.0);
        (links.len(), across.count())
    }

    /// The share of the series that repeat no other.
    pub(crate) fn distinct_share(&self) -> f64 {
        1.0 - self.count() as f64 / self.series.max(1) as f64
    }
}

/// Links equal series only where their targets are alike. Otherwise they are separate observations, as
/// of two meters under the same weather, and neither gives away the target of the other.
fn with_like_targets(links: &[(usize, usize)], targets: &[f64]) -> Vec<(usize, usize)> {
    let known = Array1::from_iter(targets.iter().copied().filter(|target| !target.is_nan()));
    let widest = if known.is_empty() { 0.0 } else { LIKE_TARGETS * known.std(0.0) };
    let mut sets = BTreeMap::new();
    links
        .iter()
        .for_each(|&(row, first)| sets.entry(first).or_insert_with(|| vec![first]).push(row));
    let mut kept = Vec::new();
    for mut rows in sets.into_values() {
        rows.sort_by(|&a, &b| targets[a].total_cmp(&targets[b]));
        let alike = rows.windows(2).filter(|pair| targets[pair[1]] - targets[pair[0]] <= widest);
        kept.extend(alike.map(|pair| (pair[0].max(pair[1]), pair[0].min(pair[1]))));
    }
    kept
}

/// Each series whose `points` equal those of an earlier one, with the first such.
fn equal_probes(
    series: &[Series<'_>],
    points: impl Fn(Series<'_>) -> Range<usize> + Sync,
) -> Vec<(usize, usize)> {
    let probe = |&series: &Series<'_>| {
        let points = points(series);
        (fingerprint(series, &points), points)
    };
    let probes: Vec<_> = series.par_iter().with_min_len(256).map(probe).collect();
    let of_row = |row: usize| values(series[row], &probes[row].1);
    let (mut seen, mut links) = (HashMap::<u64, Vec<usize>>::new(), Vec::new());
    for (row, probe) in probes.iter().enumerate() {
        let alike = seen.entry(probe.0).or_default();
        // Many different series with one fingerprint would make this quadratic.
        match alike.iter().take(64).find(|&&first| of_row(first).eq(of_row(row))) {
            Some(&first) => links.push((row, first)),
            None => alike.push(row),
        }
    }
    links
}

fn values<'a>(
    series: Series<'a>,
    points: &Range<usize>,
) -> impl Iterator<Item = &'a [f64]> + use<'a> {
    let points = points.clone();
    (0..series.channels()).map(move |channel| &series.channel(channel)[points.clone()])
}

fn probe(series: Series<'_>) -> Range<usize> {
    let (values, width) = (series.channel(0), PROBE.min(series.len()));
    let starts = &values[..=values.len() - width];
    let top = starts.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let start = starts.iter().position(|&value| value == top).unwrap_or(0);
    start..start + width
}

fn fingerprint(series: Series<'_>, points: &Range<usize>) -> u64 {
    let mut hasher = DefaultHasher::new();
    points.len().hash(&mut hasher);
    for channel in (0..series.channels()).step_by(series.channels().div_ceil(4)) {
        let values = series.channel(channel)[points.clone()].iter();
        values.step_by(points.len().div_ceil(HASHED)).for_each(|v| v.to_bits().hash(&mut hasher));
    }
    hasher.finish()
}

/// Whether values are too diverse to recur by chance.
fn is_varied(values: &[f64]) -> bool {
    let mut distinct = values.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    distinct.len() >= (PROBE / 3).min(values.len() / 2).max(3)
}
