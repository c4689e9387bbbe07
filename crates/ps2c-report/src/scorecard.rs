//! Predictions beside the truth: how many were right, which classes were confused, and when.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c::data::find_class;
use ps2c::explain::Score;
use ps2c::{Collection, Model, Predictions};

use crate::curve::{bins, bounds};
use crate::html;

/// A segment's signal is kept as the extremes of so many parts.
const PARTS: usize = 32;

/// The held-out predictions of a cross-validation, to be shown as a page.
///
/// ```
/// use ps2c::data::Cutting;
/// use ps2c::{Collection, Folds, Params};
/// use ps2c_report::Scorecard;
///
/// let wave = |row: u32| (0..40).map(move |t| (f64::from(t + row) / f64::from(1 + row % 2 * 4)).sin());
/// let data = Collection::from_rows((0..12).map(|row| Vec::from_iter(wave(row))))?
///     .with_labels((0..12).map(|row| ["fast", "slow"][row % 2]))?;
/// let (folds, mut card) = (Folds::new(data, &Cutting::new(), 3, 0)?, Scorecard::new("Waves"));
/// for number in 0..folds.count() {
///     let fold = folds.fold(number)?;
///     let model = Params::default().shapelets(32).fit(&fold.train)?;
///     card.add(&model, &fold.test, &model.assess(&fold.test)?);
/// }
/// assert!(card.html().contains("12 of 12"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scorecard {
    pub(crate) title: String,
    pub(crate) facts: Vec<(String, String)>,
    /// The models' classes, then any labels that they lacked.
    pub(crate) classes: Vec<String>,
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) runs: usize,
    /// The channel that timelines draw, and its name.
    pub(crate) channel: (usize, Option<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) run: usize,
    /// Places in the classes.
    pub(crate) actual: Option<usize>,
    pub(crate) predicted: usize,
    pub(crate) confidence: f64,
    pub(crate) familiarity: Option<f64>,
    pub(crate) group: Option<String>,
    pub(crate) segment: Option<Segment>,
}

/// Where a series lies in its recording.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) recording: String,
    /// In seconds if `timed`, and otherwise in points.
    pub(crate) extent: Range<f64>,
    pub(crate) timed: bool,
    pub(crate) signal: Vec<(f64, f64)>,
}

impl Outcome {
    pub(crate) fn is_wrong(&self) -> bool {
        self.actual.is_some_and(|actual| actual != self.predicted)
    }
}

impl Scorecard {
    /// A card with this heading, and no predictions yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a line to say what was run, such as `("held out", "whole people")`.
    pub fn fact(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.facts.push((name.into(), value.into()));
    }

    /// Adds one run: what `model` made of `data`, a row of `predictions` for each series.
    pub fn add(&mut self, model: &Model, data: &Collection, predictions: &Predictions) {
        let places = Vec::from_iter(model.classes().iter().map(|label| self.place(label)));
        let channel = self.channel.0.min(data.channels().saturating_sub(1));
        self.channel.1 = data
            .channel_names()
            .or(model.channel_names())
            .and_then(|names| names.get(channel).cloned());
        for (row, &class) in predictions.indices().iter().enumerate().take(data.len()) {
            let segment = data.spans().map(|spans| {
                let (span, values) = (&spans[row], data.series(row).channel(channel));
                let points = span.points.start as f64..span.points.end as f64;
                Segment {
                    recording: data
                        .ids()
                        .map_or((span.recording + 1).to_string(), |ids| ids[row].clone()),
                    extent: span.times.clone().unwrap_or(points),
                    timed: span.times.is_some(),
                    signal: bins(values.len(), PARTS).map(|bin| bounds(&values[bin])).collect(),
                }
            });
            let outcome = Outcome {
                run: self.runs,
                actual: data.known_label(row).map(|label| self.place(label)),
                predicted: places[class],
                confidence: predictions.probabilities()[[row, class]],
                familiarity: predictions.familiarity(row),
                group: data.groups().map(|groups| groups[row].clone()),
                segment,
            };
            self.outcomes.push(outcome);
        }
        self.runs += 1;
    }

    /// A whole HTML page, with no scripts and nothing to fetch.
    pub fn html(&self) -> String {
        html::scorecard(self)
    }

    fn place(&mut self, label: &str) -> usize {
        find_class(&self.classes, label).unwrap_or_else(|| {
            self.classes.push(label.to_owned());
            self.classes.len() - 1
        })
    }

    /// Series belong to their group, or else to their recording if there are several.
    pub(crate) fn score(&self) -> Option<Score> {
        let recordings = self.recordings().len();
        Score::of(self.outcomes.iter().filter_map(|outcome| {
            let recording =
                outcome.segment.as_ref().filter(|_| recordings > 1).map(|s| &s.recording);
            let group = outcome.group.as_ref().or(recording).map(String::as_str);
            Some((self.classes[outcome.actual?].as_str(), !outcome.is_wrong(), group))
        }))
    }

    /// The number of series for each pair of a true and a predicted class that occurs.
    pub(crate) fn confusions(&self) -> BTreeMap<(usize, usize), usize> {
        let mut counts = BTreeMap::new();
        let pairs = self.outcomes.iter().filter_map(|o| Some((o.actual?, o.predicted)));
        pairs.for_each(|pair| *counts.entry(pair).or_default() += 1);
        counts
    }

    /// For each key, the labelled series that were right, and all of them.
    pub(crate) fn tally<'a, K: Ord>(
        &'a self,
        key: impl Fn(&'a Outcome) -> Option<K>,
    ) -> BTreeMap<K, (usize, usize)> {
        let mut tally = BTreeMap::new();
        for outcome in self.outcomes.iter().filter(|outcome| outcome.actual.is_some()) {
            let Some(key) = key(outcome) else { continue };
            let (right, all) = tally.entry(key).or_insert((0, 0));
            (*right, *all) = (*right + usize::from(!outcome.is_wrong()), *all + 1);
        }
        tally
    }

    pub(crate) fn recordings(&self) -> BTreeMap<&str, Vec<(&Outcome, &Segment)>> {
        let mut recordings = BTreeMap::<_, Vec<_>>::new();
        for (outcome, segment) in
            self.outcomes.iter().filter_map(|o| Some((o, o.segment.as_ref()?)))
        {
            recordings.entry(segment.recording.as_str()).or_default().push((outcome, segment));
        }
        recordings
    }
}
