//! The labels of a recording's segments, along it.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_data::{Confusion, Span};

use super::smoother::Smoother;
use crate::tasks::deciding::likeliest;
use crate::{Collection, Deciding, Error, Model, Predictions};

/// Whether a timestamp is large enough to be read as a date, in seconds since 1970.
pub fn is_date(seconds: f64) -> bool {
    (1e8..1e11).contains(&seconds.abs())
}

/// An interval of a recording and its predicted class: one segment, or several that were merged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The recording's id.
    pub id: String,
    /// Its points, counted from 0 before any resampling.
    pub points: Range<usize>,
    /// The same in seconds, if the sampling rate is known.
    pub times: Option<Range<f64>>,
    /// An index into [`Model::classes`](crate::Model::classes).
    pub class: usize,
    /// The probability of each class: the mean over its segments.
    pub probabilities: Vec<f64>,
    /// The lowest familiarity among them, if they were [assessed](crate::Model::assess).
    pub familiarity: Option<f64>,
    /// The number of those segments.
    pub segments: usize,
    /// Whether it gets the [label of what is rejected](Deciding::reject) in place of its class.
    pub rejected: bool,
}

/// Turns the predictions for segments into [`Interval`]s, a batch at a time.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    merge: bool,
    /// For each recording, the interval that its next segment may extend.
    open: BTreeMap<usize, Interval>,
    deciding: Deciding,
    /// The model, and whether it is live, until the first segments show how they were cut.
    smoothing: Option<(Box<Model>, bool)>,
    smoother: Option<Smoother<Waiting>>,
    /// Once it has a model's classes.
    confusion: Option<Confusion>,
}

/// A segment, and its own label.
type Waiting = (Interval, Span, Option<String>);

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

    /// Smooths and rejects the segments of `model` as `deciding` says. A smoothed segment waits for a
    /// thousand more segments, or until the next break or the end of its recording. If the input is
    /// `live`, it waits only for the [delay](crate::Chain::delay) of the chain.
    #[must_use]
    pub fn deciding(self, model: &Model, deciding: &Deciding, live: bool) -> Self {
        Self {
            deciding: deciding.clone(),
            smoothing: deciding.smooth.then(|| (Box::new(model.clone()), live)),
            confusion: Some(Confusion::new(model.classes())),
            ..self
        }
    }

    /// How the segments so far compare with their own labels, if it is [deciding](Self::deciding).
    pub fn confusion(&self) -> Option<&Confusion> {
        self.confusion.as_ref()
    }

    /// Takes segments from a [`Cutter`](crate::Cutter) with a model's predictions for them, and returns
    /// the intervals that are complete.
    pub fn push(
        &mut self,
        segments: &Collection,
        predictions: &Predictions,
    ) -> Result<Vec<Interval>, Error> {
        let spans = segments.spans().filter(|spans| spans.len() == predictions.indices().len());
        let spans = spans
            .ok_or_else(|| Error::Recording("a timeline needs segments; give ⟦segment=⟧".into()))?;
        self.deciding.check(&segments.provenance().cutting)?;
        if let Some((model, live)) = self.smoothing.take() {
            self.smoother = Some(Smoother::new(model.chain(segments.provenance())?, live));
        }
        let mut complete = Vec::new();
        for (row, span) in spans.iter().enumerate() {
            let next = Interval {
                id: segments.ids().map(|ids| ids[row].clone()).unwrap_or_default(),
                points: span.points.clone(),
                times: span.times.clone(),
                class: predictions.indices()[row],
                probabilities: predictions.probabilities().row(row).to_vec(),
                familiarity: predictions.familiarity(row),
                segments: 1,
                rejected: false,
            };
            let own = self.deciding.trusts(next.familiarity).then(|| next.probabilities.clone());
            let waiting = (next, span.clone(), segments.known_label(row).map(String::from));
            match &mut self.smoother {
                Some(smoother) => {
                    let settled = smoother.push(span, own.as_ref(), waiting);
                    self.add_smoothed(settled, &mut complete);
                }
                None => self.add(waiting, &mut complete),
            }
        }
        Ok(complete)
    }

    /// The intervals that were waiting for more segments.
    pub fn finish(&mut self) -> Vec<Interval> {
        let (mut complete, settled) = (Vec::new(), self.smoother.as_mut().map(Smoother::finish));
        self.add_smoothed(settled.unwrap_or_default(), &mut complete);
        complete.extend(std::mem::take(&mut self.open).into_values());
        complete
    }

    fn add_smoothed(&mut self, settled: Vec<(Waiting, Vec<f64>)>, complete: &mut Vec<Interval>) {
        for ((next, span, label), probabilities) in settled {
            let next = Interval { class: likeliest(&probabilities), probabilities, ..next };
            self.add((next, span, label), complete);
        }
    }

    fn add(&mut self, (mut next, span, label): Waiting, complete: &mut Vec<Interval>) {
        next.rejected = self.deciding.rejects(next.probabilities[next.class], next.familiarity);
        if let Some((confusion, label)) = self.confusion.as_mut().zip(label) {
            let (actual, reject) =
                (confusion.place(&label), self.deciding.reject.as_ref().filter(|_| next.rejected));
            let predicted = reject.map_or(next.class, |label| confusion.place(label));
            confusion.add(actual, predicted, *next.probabilities.get(actual).unwrap_or(&0.0));
        }
        let answer = |interval: &Interval| (!interval.rejected).then_some(interval.class);
        match self.open.get_mut(&span.recording) {
            _ if !self.merge => complete.push(next),
            Some(open) if span.follows && answer(open) == answer(&next) => open.extend(next),
            open => {
                open.into_iter().filter(|_| span.follows).for_each(|open| open.share(&mut next));
                complete.extend(self.open.remove(&span.recording));
                if !span.interleaved {
                    complete.extend(std::mem::take(&mut self.open).into_values());
                }
                self.open.insert(span.recording, next);
            }
        }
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
