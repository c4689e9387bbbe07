//! Predictions beside the truth: how many were right, which classes were confused, and when.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c::{Collection, Evaluation, Model, Outcome, Outcomes, Predictions};

use crate::curve::{bins, bounds};

/// A segment's signal is kept as the extremes of so many parts.
const PARTS: usize = 32;

/// The held-out predictions of a cross-validation, to be shown as a page.
///
/// ```
/// use ps2c::data::Cutting;
/// use ps2c::{Collection, Params};
/// use ps2c_report::Scorecard;
///
/// let wave = |row: u32| (0..40).map(move |t| (f64::from(t + row) / f64::from(1 + row % 2 * 4)).sin());
/// let data = Collection::from_rows((0..12).map(|row| Vec::from_iter(wave(row))))?
///     .with_labels((0..12).map(|row| ["fast", "slow"][row % 2]))?;
/// let evaluation = Params::default().shapelets(32).evaluate(data, &Cutting::new(), 3)?;
/// let card = Scorecard::of("Waves", &evaluation);
/// assert!(card.html().contains("12 of 12"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scorecard {
    pub(crate) title: String,
    pub(crate) facts: Vec<(String, String)>,
    pub(crate) outcomes: Outcomes,
    pub(crate) results: Results,
    /// One for each outcome that has a span, in their order.
    pub(crate) segments: Vec<Segment>,
    /// The channel that timelines draw, and its name.
    pub(crate) channel: (usize, Option<String>),
}

/// What a card shows for its task.
#[derive(Clone, Debug)]
pub(crate) enum Results {
    /// The card's own outcomes, with any verdict of an evaluation on them.
    Classification(Option<bool>),
    Regression(Box<ps2c::RegressionMetrics>, ps2c::Residuals),
    Events(ps2c::Scans),
}

impl Default for Results {
    fn default() -> Self {
        Self::Classification(None)
    }
}

/// Where a series lies in its recording.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    /// In seconds if `timed`, and otherwise in points.
    pub(crate) extent: Range<f64>,
    pub(crate) timed: bool,
    pub(crate) signal: Vec<(f64, f64)>,
}

impl Scorecard {
    /// A scorecard with this heading, and no predictions yet.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub(crate) fn with_results(title: String, evaluation: &Evaluation, results: Results) -> Self {
        let mut card = Self { outcomes: evaluation.outcomes.clone(), results, ..Self::new(title) };
        evaluation.facts.iter().for_each(|(name, value)| card.fact(*name, value));
        evaluation
            .runs
            .iter()
            .flat_map(|run| &run.segments)
            .for_each(|data| card.trace(data, data.len()));
        card
    }

    /// Adds a line to say what was run, such as `("held out", "whole people")`.
    pub fn fact(&mut self, name: impl Into<String>, value: impl Into<String>) {
        self.facts.push((name.into(), value.into()));
    }

    /// Adds one run: the `predictions` of `model` on `data`, with one row for each series.
    pub fn add(&mut self, model: &Model, data: &Collection, predictions: &Predictions) {
        self.outcomes.add(model, data, predictions);
        self.results = Results::default();
        self.channel.1 = model.channel_names().and_then(|names| names.get(self.channel.0).cloned());
        self.trace(data, predictions.indices().len());
    }

    /// Keeps what a timeline draws of the first `rows`, if they are segments.
    fn trace(&mut self, data: &Collection, rows: usize) {
        let channel = self.channel.0.min(data.channels().saturating_sub(1));
        let name = data.channel_names().and_then(|names| names.get(channel).cloned());
        self.channel.1 = name.or(self.channel.1.take());
        for (span, series) in data.spans().unwrap_or_default().iter().zip(data.iter()).take(rows) {
            let (values, points) = (series.channel(channel), &span.points);
            self.segments.push(Segment {
                extent: span.times.clone().unwrap_or(points.start as f64..points.end as f64),
                timed: span.times.is_some(),
                signal: bins(values.len(), PARTS).map(|bin| bounds(&values[bin])).collect(),
            });
        }
    }

    pub(crate) fn classes(&self) -> &[String] {
        self.outcomes.confusion().classes()
    }

    pub(crate) fn recordings(&self) -> BTreeMap<String, Vec<(&Outcome, &Segment)>> {
        let mut recordings = BTreeMap::<_, Vec<_>>::new();
        let cut = self.outcomes.rows().iter().filter_map(|o| Some((o.recording()?, o)));
        for ((recording, outcome), segment) in cut.zip(&self.segments) {
            recordings.entry(recording).or_default().push((outcome, segment));
        }
        recordings
    }
}
