//! Found events beside the true ones: one-to-one matches, and the figures that follow.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_data::{Cutting, Extent, natural_order};
use serde::Serialize;

use crate::prepare::{Faults, Labelling};
use crate::{BACKGROUND, Collection, Deciding, Error, Model, Timing};

/// Peaks are kept down to this score, so that other thresholds can be tried.
pub(super) const LEAST_SCORE: f64 = 0.05;

/// A held-out recording, or a time block of one, with the model's detections in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The index of its run among those of the evaluation.
    pub run: usize,
    /// Its recording's index in the data.
    pub source: usize,
    /// That recording's id.
    pub id: String,
    /// Its group.
    pub group: Option<String>,
    /// The points of the recording that it covers.
    pub points: Range<usize>,
    /// Its own sampling rate, if it has one.
    pub rate: Option<f64>,
    /// The points by which a found event may lie outside a true one.
    pub tolerance: usize,
    /// The score that a peak needs: that of the run's own model, unless one was given.
    pub threshold: f64,
    /// The true events, in order: their points and their labels.
    pub truth: Vec<(Range<usize>, String)>,
    /// The peaks, in order, with some that fall short of the threshold.
    pub peaks: Vec<Peak>,
    /// Its first channel, if it is [to be shown](crate::Evaluator::for_report).
    pub signal: Vec<f32>,
}

/// A peak of the detection score. It is a detection if its score reaches the threshold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// See [`Event::point`](crate::Event::point).
    pub point: usize,
    /// The same in seconds, if the sampling rate is known.
    pub time: Option<f64>,
    /// Its class, or the label of what is rejected.
    pub label: String,
    /// See [`Event::score`](crate::Event::score).
    pub score: f64,
}

/// The detection scores for one label, or for all labels. A ratio with a denominator of 0 is 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventScores {
    /// The true events.
    #[serde(rename = "true")]
    pub actual: usize,
    /// The number of detections.
    pub found: usize,
    /// The number of detections that match a true event.
    pub matched: usize,
    /// The fraction of the detections that match a true event.
    pub precision: f64,
    /// The fraction of the true events that were detected.
    pub recall: f64,
    /// The harmonic mean of the two.
    pub f1: f64,
    /// The false alarms (unmatched detections) per hour, if the sampling rates are known.
    pub false_per_hour: Option<f64>,
}

/// The true and the detected events of every scanned recording.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Scans {
    /// In the order of the runs.
    pub rows: Vec<Scan>,
    /// The score that a peak needed. Where each run chose [its own](Scan::threshold), this is their
    /// mean. If it is changed, the new value applies to every scan.
    pub threshold: f64,
    /// That mean, and the threshold of each run.
    chosen: (f64, Vec<f64>),
}

impl Scan {
    /// For each true event, the index of its matching peak. Only peaks that reach `threshold` count
    /// and, if there is a `label`, only the events and peaks that have it. No other pairing has more
    /// pairs.
    pub fn pairs(&self, label: Option<&str>, threshold: f64) -> Vec<Option<usize>> {
        let has = |own: &str| label.is_none_or(|label| label == own);
        let peaks = self
            .peaks
            .iter()
            .enumerate()
            .filter(|(_, peak)| peak.score >= threshold && has(&peak.label));
        let mut free =
            std::collections::BTreeSet::from_iter(peaks.map(|(place, peak)| (peak.point, place)));
        let mut order = Vec::from_iter((0..self.truth.len()).filter(|&at| has(&self.truth[at].1)));
        // The event that ends first takes the earliest peak that it can.
        order.sort_by_key(|&at| self.truth[at].0.end);
        let mut pairs = vec![None; self.truth.len()];
        for at in order {
            let Range { start, end } = self.truth[at].0;
            let near =
                (start.saturating_sub(self.tolerance), 0)..(end.saturating_add(self.tolerance), 0);
            pairs[at] = free
                .range(near)
                .next()
                .copied()
                .and_then(|peak| free.take(&peak))
                .map(|peak| peak.1);
        }
        pairs
    }
}

/// Such as `F1 0.99: 120 of 121 detected, with 1 false alarm (2.0 an hour)`.
impl std::fmt::Display for EventScores {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { f1, matched, actual, found, .. } = self;
        let alarms = crate::words::count(found - matched, "false alarm");
        write!(f, "F1 {f1:.3}: {matched} of {actual} detected, with {alarms}")?;
        self.false_per_hour.map_or(Ok(()), |rate| write!(f, " ({rate:.1} an hour)"))
    }
}

impl EventScores {
    /// The scores for the events with this label, or else for all events, whatever label they were
    /// given.
    pub fn of<'a>(
        scans: impl IntoIterator<Item = &'a Scan>,
        label: Option<&str>,
        threshold: f64,
    ) -> Self {
        Self::at_thresholds(scans.into_iter().map(|scan| (scan, threshold)), label)
    }

    fn at_thresholds<'a>(
        scans: impl Iterator<Item = (&'a Scan, f64)>,
        label: Option<&str>,
    ) -> Self {
        let has = |own: &str| label.is_none_or(|label| label == own);
        let (mut actual, mut found, mut matched, mut hours) = (0, 0, 0, Some(0.0));
        for (scan, threshold) in scans {
            actual += scan.truth.iter().filter(|event| has(&event.1)).count();
            found += scan
                .peaks
                .iter()
                .filter(|peak| peak.score >= threshold && has(&peak.label))
                .count();
            matched += scan.pairs(label, threshold).iter().flatten().count();
            hours = hours
                .zip(scan.rate)
                .map(|(sum, rate)| sum + scan.points.len() as f64 / rate / 3600.0);
        }
        let share = |of: usize| matched as f64 / of.max(1) as f64;
        let false_per_hour =
            hours.filter(|&hours| hours > 0.0).map(|hours| (found - matched) as f64 / hours);
        let (precision, recall, f1) = (share(found), share(actual), 2.0 * share(found + actual));
        Self { actual, found, matched, precision, recall, f1, false_per_hour }
    }
}

impl Scans {
    /// What `model` detects in whole `recordings`, beside any events that are annotated in them.
    /// `given` is as for [`Model::cutter`].
    pub fn of(model: &Model, recordings: &Collection, given: &Cutting) -> Result<Self, Error> {
        let mut scans = Self::default();
        scans.add(model, (recordings, given), (&Deciding::new(), None), true, &|_| true)?;
        Ok(scans)
    }

    /// The score that a peak of this scan needs.
    pub fn threshold_of(&self, scan: &Scan) -> f64 {
        if self.threshold == self.chosen.0 { scan.threshold } else { self.threshold }
    }

    /// The threshold of each run.
    pub fn thresholds(&self) -> &[f64] {
        &self.chosen.1
    }

    /// The peaks of a scan that reach its threshold, each with its index among all the peaks.
    pub fn detections<'a>(
        &self,
        scan: &'a Scan,
    ) -> impl Iterator<Item = (usize, &'a Peak)> + use<'a> {
        let threshold = self.threshold_of(scan);
        scan.peaks.iter().enumerate().filter(move |(_, peak)| peak.score >= threshold)
    }

    /// Each match, miss and false alarm of a scan, in the order of time: its point, the label of its true
    /// event, and its detection.
    pub fn outcomes<'a>(&self, scan: &'a Scan) -> Vec<(usize, Option<&'a str>, Option<&'a Peak>)> {
        let (mut all, mut actual) = (Vec::new(), vec![None; scan.peaks.len()]);
        for ((points, label), pair) in
            scan.truth.iter().zip(scan.pairs(None, self.threshold_of(scan)))
        {
            match pair {
                Some(peak) => actual[peak] = Some(&**label),
                None => all.push((points.start.midpoint(points.end), Some(&**label), None)),
            }
        }
        all.extend(
            self.detections(scan).map(|(place, peak)| (peak.point, actual[place], Some(peak))),
        );
        all.sort_by_key(|outcome| outcome.0);
        all
    }

    /// The scores of some of its scans, for the events with this label or else for all.
    pub fn scores<'a>(
        &self,
        scans: impl IntoIterator<Item = &'a Scan>,
        label: Option<&str>,
    ) -> EventScores {
        EventScores::at_thresholds(
            scans.into_iter().map(|scan| (scan, self.threshold_of(scan))),
            label,
        )
    }

    /// The scores of all events, whatever label they were given.
    pub fn any_event(&self) -> EventScores {
        self.scores(&self.rows, None)
    }

    /// The scores of each label that was there or was found.
    pub fn by_label(&self) -> Vec<(&str, EventScores)> {
        let peaks = self.rows.iter().flat_map(|scan| self.detections(scan)).map(|found| found.1);
        let truth = self.rows.iter().flat_map(|scan| &scan.truth).map(|event| &*event.1);
        let labels =
            std::collections::BTreeSet::from_iter(truth.chain(peaks.map(|peak| &*peak.label)));
        let mut labels = Vec::from_iter(labels);
        labels.sort_by_cached_key(|label| natural_order(label));
        labels.into_iter().map(|label| (label, self.scores(&self.rows, Some(label)))).collect()
    }

    /// The scores of all events in each group, or else in each recording.
    pub fn by_group(&self) -> BTreeMap<&str, EventScores> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        self.rows.iter().for_each(|scan| {
            groups.entry(scan.group.as_deref().unwrap_or(&scan.id)).or_default().push(scan)
        });
        groups.into_iter().map(|(name, scans)| (name, self.scores(scans, None))).collect()
    }

    /// Scans whole `recordings` with the model of the next run. By default the `tolerance` is a
    /// quarter of its segment.
    pub(super) fn add(
        &mut self,
        model: &Model,
        (recordings, given): (&Collection, &Cutting),
        (deciding, tolerance): (&Deciding, Option<Extent>),
        for_report: bool,
        wanted: &dyn Fn(f64) -> bool,
    ) -> Result<(), Error> {
        let threshold = deciding.threshold.unwrap_or(model.finding(None)?.threshold);
        let (run, all) = (self.chosen.1.len(), &mut self.chosen.1);
        all.push(threshold);
        let is_shared = all.iter().all(|&other| other == threshold);
        self.threshold =
            if is_shared { threshold } else { all.iter().sum::<f64>() / all.len() as f64 };
        self.chosen.0 = self.threshold;
        let (lenient, provenance) =
            (deciding.clone().threshold(threshold.min(LEAST_SCORE)), model.provenance());
        let (cutter, assumed) = (model.cutter(given)?, given.rate.or(provenance.rate()));
        let segment = provenance.segment_and_hop().map_or(0, |sizes| sizes.0);
        let tolerance = tolerance.unwrap_or(Extent::Points(segment / 4)).points(provenance.rate());
        let tolerance = tolerance.filter(|points| *points >= 0.0).ok_or_else(|| {
            Error::Recording(
                "⟦tolerance⟧ must be a number of points, or at least 0 s with a known ⟦rate=⟧"
                    .into(),
            )
        })?;
        for (row, series) in recordings.iter().enumerate() {
            if !wanted(row as f64 / recordings.len() as f64) {
                return Err(Error::Cancelled);
            }
            let (one, cutting) = (recordings.select(&[row]), cutter.cutting());
            let rate = Timing::of(&one, assumed).rates.map(|rates| rates[1]);
            let truth =
                Labelling { data: &one, row: 0, cutting, assumed }.events(&mut Faults::default());
            let truth = truth.into_iter().filter(|event| event.label != BACKGROUND);
            let truth = Vec::from_iter(truth.map(|event| (event.points, event.label.to_owned())));
            // A recording too short for a window has only misses.
            let scale = rate.zip(provenance.rate()).map_or(1.0, |(own, trained)| own / trained);
            let events = match model.events_as_cut(one, given, &lenient) {
                Err(Error::Recording(_)) if (series.len() as f64) < scale * segment as f64 => {
                    Vec::new()
                }
                events => events?,
            };
            let peak = |event: crate::Event| {
                let label = deciding
                    .reject
                    .as_ref()
                    .filter(|_| event.rejected)
                    .unwrap_or(&model.classes()[event.class]);
                Peak {
                    point: event.point,
                    time: event.time,
                    label: label.clone(),
                    score: event.score,
                }
            };
            self.rows.push(Scan {
                run,
                source: row,
                id: recordings.ids().map_or_else(|| (row + 1).to_string(), |ids| ids[row].clone()),
                group: recordings.groups().map(|groups| groups[row].clone()),
                points: 0..series.len(),
                rate,
                tolerance: (tolerance * scale).round() as usize,
                threshold,
                truth,
                peaks: events.into_iter().map(peak).collect(),
                signal: series
                    .channel(0)
                    .iter()
                    .filter(|_| for_report)
                    .map(|&value| value as f32)
                    .collect(),
            });
        }
        Ok(())
    }
}

impl Scan {
    /// Makes it a stretch of the recording `source` that starts at this point.
    pub(super) fn move_to(&mut self, source: usize, start: usize) {
        (self.source, self.points) = (source, start..start + self.points.len());
        self.truth
            .iter_mut()
            .for_each(|(points, _)| *points = start + points.start..start + points.end);
        self.peaks.iter_mut().for_each(|peak| peak.point += start);
    }
}
