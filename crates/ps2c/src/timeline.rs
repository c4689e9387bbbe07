//! The labels of a recording's segments, along it.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Collection, Error, Predictions};

/// A stretch of a recording and its predicted class: one segment, or several that were merged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The recording's id.
    pub id: String,
    /// Its points, counted from 0 before any resampling.
    pub points: Range<usize>,
    /// The same in seconds, if the rate is known.
    pub times: Option<Range<f64>>,
    /// A place in [`Model::classes`](crate::Model::classes).
    pub class: usize,
    /// The probability of each class: the mean over its segments.
    pub probabilities: Vec<f64>,
    /// The lowest familiarity among them, if they were [assessed](crate::Model::assess).
    pub familiarity: Option<f64>,
    /// The number of those segments.
    pub segments: usize,
}

/// Turns the predictions for segments into [`Interval`]s, a batch at a time.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    merge: bool,
    /// For each recording, the interval that its next segment may extend.
    open: BTreeMap<usize, Interval>,
}

impl Timeline {
    /// A timeline with an interval for each segment.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether neighbours with one label, and no break between them, are joined. Joined intervals
    /// never overlap: where segments of two labels do, each gets half of what they share. Off by default.
    #[must_use]
    pub fn merge(self, merge: bool) -> Self {
        Self { merge, ..self }
    }

    /// Takes segments from a [`Cutter`](crate::Cutter) with what a model made of them, and returns
    /// the intervals that are complete.
    pub fn push(
        &mut self,
        segments: &Collection,
        predictions: &Predictions,
    ) -> Result<Vec<Interval>, Error> {
        let spans = segments.spans().filter(|spans| spans.len() == predictions.indices().len());
        let spans = spans
            .ok_or_else(|| Error::Recording("a timeline needs segments; give --segment".into()))?;
        let mut complete = Vec::new();
        for (row, span) in spans.iter().enumerate() {
            let mut next = Interval {
                id: segments.ids().map(|ids| ids[row].clone()).unwrap_or_default(),
                points: span.points.clone(),
                times: span.times.clone(),
                class: predictions.indices()[row],
                probabilities: predictions.probabilities().row(row).to_vec(),
                familiarity: predictions.familiarity(row),
                segments: 1,
            };
            match self.open.get_mut(&span.recording) {
                _ if !self.merge => complete.push(next),
                Some(open) if span.follows && open.class == next.class => open.extend(next),
                open => {
                    open.into_iter()
                        .filter(|_| span.follows)
                        .for_each(|open| open.share(&mut next));
                    complete.extend(self.open.remove(&span.recording));
                    complete
                        .extend((!span.interleaved).then(|| self.finish()).into_iter().flatten());
                    self.open.insert(span.recording, next);
                }
            }
        }
        Ok(complete)
    }

    /// The intervals that were waiting for more segments.
    pub fn finish(&mut self) -> Vec<Interval> {
        std::mem::take(&mut self.open).into_values().collect()
    }
}

impl Interval {
    /// Parts the two in the middle of their overlap, if they have one.
    fn share(&mut self, next: &mut Self) {
        if next.points.start >= self.points.end {
            return;
        }
        let middle = next.points.start.midpoint(self.points.end);
        (self.points.end, next.points.start) = (middle, middle);
        if let Some((own, next)) = self.times.as_mut().zip(next.times.as_mut()) {
            let middle = (next.start.midpoint(own.end) * 1e6).round() / 1e6;
            (own.end, next.start) = (middle, middle);
        }
    }

    fn extend(&mut self, next: Self) {
        self.points.end = next.points.end;
        self.times = self.times.take().zip(next.times).map(|(own, next)| own.start..next.end);
        self.familiarity = self.familiarity.zip(next.familiarity).map(|(own, next)| own.min(next));
        self.segments += 1;
        let mean = |mean: &mut f64, next: f64| *mean += (next - *mean) / self.segments as f64;
        self.probabilities
            .iter_mut()
            .zip(next.probabilities)
            .for_each(|(own, next)| mean(own, next));
    }
}
