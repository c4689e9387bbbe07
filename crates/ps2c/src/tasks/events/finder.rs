//! Events, as the peaks in the scores of windows that slide along a recording.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use ps2c_data::Cutting;

use crate::tasks::deciding::likeliest;
use crate::{BACKGROUND, Collection, Deciding, Error, Model, Predictions};

/// An event that was detected in a recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The recording's id.
    pub id: String,
    /// The recording's index among those that were scanned, from 0.
    pub recording: usize,
    /// Its middle, counted from 0 before any resampling.
    pub point: usize,
    /// The same in seconds, if the sampling rate is known.
    pub time: Option<f64>,
    /// An index into [`Model::classes`], never that of the background.
    pub class: usize,
    /// The probability that there is an event of any class.
    pub score: f64,
    /// That score, shared among the classes. The background has the rest.
    pub probabilities: Vec<f64>,
    /// The familiarity of its window, if it was [assessed](Model::assess).
    pub familiarity: Option<f64>,
    /// Whether it gets the [label of what is rejected](Deciding::reject) in place of its class.
    pub rejected: bool,
}

/// The rule by which a model's windows become events, from [`Model::finding`].
///
/// A window's score is 1 − P(background). A window is an event if its score reaches the threshold,
/// exceeds the scores of the `reach` windows before it, and is not exceeded in the `reach` windows
/// after it (non-maximum suppression). The event's class maximises weight × the sum of the class's
/// probabilities over those windows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// The score that an event needs, as the fit [chose it](Model::event_estimate), unless [another](Deciding::threshold) is given.
    pub threshold: f64,
    /// The radius of the suppression in windows, at least 1. An event is reported this many hops after
    /// its own window is complete.
    pub reach: usize,
    /// For each class, the number of training events for each of its training windows. It is 0 for the
    /// background.
    pub weights: Vec<f64>,
    /// The index of [`BACKGROUND`] among the classes.
    pub background: usize,
}

/// The most windows on either side of a peak, whatever the hop.
const MAX_REACH: usize = 4096;

impl Model {
    /// Its rule for windows that are `hop` points apart, or else its own hop.
    pub fn finding(&self, hop: Option<usize>) -> Result<Finding, Error> {
        let background = self.classes().iter().position(|class| class == BACKGROUND);
        let known = self
            .provenance()
            .events
            .as_ref()
            .zip(background)
            .zip(self.provenance().segment_and_hop());
        let ((events, background), (_, own)) = known.ok_or_else(|| {
            Error::Recording(
                "the model was not fitted to events and background; see ⟦events=⟧".into(),
            )
        })?;
        let weight = |(class, &windows): (&String, &usize)| match events.counts.get(class) {
            _ if class == BACKGROUND => 0.0,
            Some(&count) if self.params.class_weight == crate::ClassWeight::Uniform.into() => {
                count.max(1) as f64 / windows.max(1) as f64
            }
            _ => 1.0,
        };
        Ok(Finding {
            threshold: self.event_estimate().map_or(super::DEFAULT_THRESHOLD, |own| own.threshold),
            reach: (events.apart / hop.unwrap_or(own).max(1)).clamp(1, MAX_REACH),
            weights: self.classes().iter().zip(self.class_sizes()).map(weight).collect(),
            background,
        })
    }

    /// The events in whole recordings. For a stream, see [`Finder`].
    ///
    /// ```
    /// use ps2c::data::{Annotation, Cutting, Recording, Segmenting};
    /// use ps2c::{Collection, Cutter, Deciding, Params};
    ///
    /// // A knock every 150 points, in a hum.
    /// let value = |t: i32| (f64::from(t) * 0.7).sin() + (9.0 - f64::from((t % 150 - 70).abs())).max(0.0);
    /// let mut recording = Recording::default();
    /// recording.annotations = (0..20).map(|n| Annotation::on_points(150 * n + 70..150 * n + 70, "knock")).collect();
    /// let log = Collection::from_rows([Vec::from_iter((0..3000).map(value))])?.with_recordings(vec![recording])?;
    ///
    /// let cutting = Cutting::new().events(true).segment("48".parse::<Segmenting>()?);
    /// let windows = Cutter::for_training(&cutting, &log)?.cut(log.clone())?;
    /// let events = Params::default().shapelets(32).fit(&windows)?.events(log, &Deciding::new())?;
    /// assert!(events.len() == 20 && events[1].point.abs_diff(220) < 6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn events(&self, recordings: Collection, deciding: &Deciding) -> Result<Vec<Event>, Error> {
        self.events_as_cut(recordings, &Cutting::new(), deciding)
    }

    /// As [`events`](Self::events), with what is `given` in place of the model's own cutting.
    pub(super) fn events_as_cut(
        &self,
        recordings: Collection,
        given: &Cutting,
        deciding: &Deciding,
    ) -> Result<Vec<Event>, Error> {
        let (mut finder, mut events) = (Finder::new(self, deciding)?, Vec::new());
        let predict = if deciding.reject.is_some() { Self::assess } else { Self::classify };
        let mut each = |windows: Collection| {
            finder.push(&windows, &predict(self, &windows)?).map(|found| events.extend(found))
        };
        let mut cutter = self.cutter(given)?;
        cutter.push(recordings, &mut each)?;
        cutter.finish(&mut each)?;
        events.extend(finder.finish());
        Ok(events)
    }

    /// For each of these `places`, which are a recording's index and one of its points, the window of a
    /// scan whose middle is nearest. `given` is as for [`cutter`](Self::cutter).
    pub fn windows_at(
        &self,
        recordings: &Collection,
        given: &Cutting,
        places: &[(usize, usize)],
    ) -> Result<Collection, Error> {
        let mut nearest = vec![(usize::MAX, None); places.len()];
        for row in BTreeSet::from_iter(places.iter().map(|place| place.0)) {
            if row >= recordings.len() {
                return Err(Error::Recording(format!("there is no recording {row}")));
            }
            let mut each = |windows: Collection| {
                let spans = windows.spans().unwrap_or_default();
                for (place, best) in places.iter().zip(&mut nearest).filter(|pair| pair.0.0 == row)
                {
                    let distance = |at: usize| Some((spans[at].middle?.0.abs_diff(place.1), at));
                    let found = (0..spans.len()).filter_map(distance).min();
                    if let Some((distance, at)) = found.filter(|found| found.0 < best.0) {
                        *best = (distance, Some(windows.select(&[at])));
                    }
                }
                Ok::<_, Error>(())
            };
            let mut cutter = self.cutter(given)?;
            cutter.push(recordings.select(&[row]), &mut each)?;
            cutter.finish(&mut each)?;
        }
        let windows = nearest.into_iter().map(|found| found.1).collect::<Option<_>>();
        let missing = || Error::Recording("the model was fitted without ⟦events=⟧".into());
        Ok(Collection::concat(windows.ok_or_else(missing)?)?)
    }
}

/// Turns the predictions for a model's windows into [`Event`]s, a batch at a time, in constant memory.
#[derive(Clone, Debug)]
pub struct Finder<'a> {
    model: &'a Model,
    deciding: Deciding,
    finding: Finding,
    /// By recording: the last windows as events to be, and the place among them of the next to judge.
    open: BTreeMap<usize, (VecDeque<Event>, usize)>,
}

impl<'a> Finder<'a> {
    /// For a model that [finds events](Model::finds_events).
    pub fn new(model: &'a Model, deciding: &Deciding) -> Result<Self, Error> {
        let finding = model.finding(None)?;
        deciding.check(&model.input.provenance.cutting)?;
        Ok(Self { model, deciding: deciding.clone(), finding, open: BTreeMap::new() })
    }

    /// Takes windows from the model's [`Cutter`](crate::Cutter) with the model's predictions for them,
    /// and returns the events that are settled.
    pub fn push(
        &mut self,
        windows: &Collection,
        predictions: &Predictions,
    ) -> Result<Vec<Event>, Error> {
        let fits = |spans: &&[ps2c_data::Span]| {
            (spans.len(), self.finding.weights.len()) == predictions.probabilities.dim()
        };
        let missing = || {
            Error::Recording(
                "events can be detected only in windows that come from the model's own cutter"
                    .into(),
            )
        };
        let spans = windows.spans().filter(fits).ok_or_else(missing)?;
        self.finding =
            self.model.finding(windows.provenance().segment_and_hop().map(|sizes| sizes.1))?;
        let mut found = Vec::new();
        for (row, span) in spans.iter().enumerate() {
            if !span.follows {
                let ended = Vec::from_iter(
                    self.open
                        .keys()
                        .copied()
                        .filter(|&other| other == span.recording || !span.interleaved),
                );
                ended.into_iter().for_each(|recording| self.judge(recording, true, &mut found));
            }
            let ((point, time), probabilities) =
                (span.middle.ok_or_else(missing)?, predictions.probabilities.row(row).to_vec());
            self.open.entry(span.recording).or_default().0.push_back(Event {
                id: windows.ids().map(|ids| ids[row].clone()).unwrap_or_default(),
                recording: span.recording,
                point,
                time,
                class: 0,
                score: 1.0 - probabilities[self.finding.background],
                probabilities,
                familiarity: predictions.familiarity(row),
                rejected: false,
            });
            self.judge(span.recording, false, &mut found);
        }
        Ok(found)
    }

    /// The events that were waiting for more windows.
    pub fn finish(&mut self) -> Vec<Event> {
        let mut found = Vec::new();
        Vec::from_iter(self.open.keys().copied())
            .into_iter()
            .for_each(|recording| self.judge(recording, true, &mut found));
        found
    }

    /// Judges the windows that have all their neighbours, or all if the stretch `has_ended`.
    fn judge(&mut self, recording: usize, has_ended: bool, found: &mut Vec<Event>) {
        let Some((windows, next)) = self.open.get_mut(&recording) else { return };
        let Finding { threshold, reach, weights, background } = &self.finding;
        while *next + if has_ended { 0 } else { *reach } < windows.len() {
            let (own, end) = (&windows[*next], windows.len().min(*next + reach + 1));
            if own.score >= self.deciding.threshold.unwrap_or(*threshold)
                && windows.range(..*next).all(|before| before.score < own.score)
                && windows.range(*next..end).all(|after| after.score <= own.score)
            {
                let sum = |class: usize| {
                    windows.range(..end).map(|near| near.probabilities[class]).sum::<f64>()
                };
                let mut probabilities = Vec::from_iter(
                    weights
                        .iter()
                        .enumerate()
                        .map(|(class, weight)| weight * sum(class) + f64::MIN_POSITIVE),
                );
                probabilities[*background] = 0.0;
                let (class, all) = (likeliest(&probabilities), probabilities.iter().sum::<f64>());
                probabilities.iter_mut().for_each(|share| *share *= own.score / all);
                probabilities[*background] = 1.0 - own.score;
                let rejected = !self.deciding.trusts(own.familiarity);
                found.push(Event { class, probabilities, rejected, ..own.clone() });
            }
            match *next < *reach {
                true => *next += 1,
                false => drop(windows.pop_front()),
            }
        }
        if has_ended {
            self.open.remove(&recording);
        }
    }
}
