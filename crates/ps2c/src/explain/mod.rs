//! What a model learned, and why it gave a series its label.
//!
//! ```
//! use ps2c::explain::Explainer;
//! use ps2c::{Collection, Params, Preset};
//!
//! let spike = |at: usize, height: f64| {
//!     (0..40).map(|t| if t == at { height } else { 0.0 }).collect::<Vec<_>>()
//! };
//! let rows = [spike(12, 1.0), spike(25, 1.0), spike(14, -1.0), spike(22, -1.0)];
//! let train = Collection::from_rows(rows)?.with_labels(["up", "up", "down", "down"])?;
//! let model = Params::new(Preset::Compact).fit(&train)?;
//!
//! let new = Collection::from_rows([spike(18, 1.0)])?;
//! let row = Explainer::new(&model).row(&new, 0)?;
//! assert_eq!(row.label, "up");
//! assert!(row.saliency[0][18] > row.saliency[0][2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The results are plain data, and serialise to the JSON of `ps2c explain --json`. In them, a `row`
//! counts series from 1; shapelets, channels and time points count from 0; and `start..end` leaves
//! `end` out. The `ps2c-report` crate draws them.

mod breakdown;
mod check;
mod detections;
mod evidence;
mod lines;
mod locate;
mod measure;
mod neighbours;
mod regression;
mod regression_row;
mod row;
mod rules;
mod saliency;
mod shapelet;
mod significance;
mod statistics;
mod survey;
mod traits;
mod trust;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use ps2c_data::{Series, find_class};
use rayon::prelude::*;
use serde::Serialize;

pub use self::breakdown::{Breakdown, TimeScale};
pub use self::detections::Detection;
pub use self::evidence::{Check, Class, Evidence, Sighting, Speaks};
pub use self::lines::Line;
pub use self::locate::Match;
pub use self::measure::Measure;
pub use self::neighbours::Neighbour;
use self::neighbours::Neighbours;
pub use self::regression::{Contrast, Mover, Reasons};
pub use self::regression_row::Reckoning;
pub use self::row::{Account, Row};
pub use self::rules::{Condition, Rule};
pub use self::shapelet::{Pattern, Shapelet, Support};
pub use self::statistics::{Bounds, Figure, Habit};
use self::survey::Survey;
use self::traits::Curves;
pub use self::traits::Trait;
pub use self::trust::Trust;
use crate::features::Column;
pub use crate::features::Kind;
pub use crate::tasks::classification::Score;
use crate::{Collection, Error, Model, Task};

/// Traits are sought in so many channels, those with the most evidence.
const MEASURED_CHANNELS: usize = 16;

/// The explanation of a classifier or an event detector, from an [`Explainer`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The model's held-out scores. In JSON, their fields are flattened into this object.
    #[serde(flatten)]
    pub trust: Trust,
    /// Where the model finds its evidence, as fractions that sum to 1, averaged over the classes.
    pub evidence: Breakdown,
    /// Whether the training series are aligned, so that a position means the same in all of them, as in
    /// spectra.
    pub aligned: bool,
    /// What distinguishes each class, in the order of [`Model::classes`].
    pub classes: Vec<Class>,
    /// The rules of a tree head. Other heads have none.
    pub rules: Vec<Rule>,
    /// The shapelets that `rules` and `rows` refer to, by ascending index.
    pub shapelets: Vec<Shapelet>,
    /// Why each series got its label. Empty without data.
    pub rows: Vec<Row>,
    /// For an event detector that was given the windows of a scan: the events that it finds in them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detections: Option<Vec<Detection>>,
}

/// The explanation of a model of any task. It serialises as its content.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum TaskExplanation {
    /// For classification, and for the windows of an event detector.
    Labels(Box<Explanation>),
    /// For regression.
    Values(Box<Reasons>),
}

/// Explains a [`Model`] and its predictions.
#[derive(Clone, Debug)]
pub struct Explainer<'a> {
    model: &'a Model,
    per_class: usize,
    matches: Option<usize>,
    /// For each column of the features, the value that the head regards as neither high nor low.
    neutral: OnceLock<Vec<f64>>,
    columns: OnceLock<Vec<Column>>,
    neighbours: OnceLock<Neighbours>,
}

impl<'a> Explainer<'a> {
    /// An explainer that gives up to 3 shapelets for and 3 against each class, and every match.
    pub fn new(model: &'a Model) -> Self {
        let (neutral, columns, neighbours) = Default::default();
        Self { model, per_class: 3, matches: None, neutral, columns, neighbours }
    }

    /// The most shapelets listed for a class, and the most listed against it.
    #[must_use]
    pub fn shapelets_per_class(self, per_class: usize) -> Self {
        Self { per_class, ..self }
    }

    /// The most matches listed for a row, or `None` for all. What the others contribute goes to
    /// [`Row::remainder`]. Saliency always comes from all of them.
    #[must_use]
    pub fn matches(self, matches: impl Into<Option<usize>>) -> Self {
        Self { matches: matches.into(), ..self }
    }

    /// Explains the model, whatever its task. Any `data` tests the model, and each of its series is
    /// explained too if `with_rows` is set.
    pub fn for_task(
        &self,
        data: Option<&Collection>,
        with_rows: bool,
    ) -> Result<TaskExplanation, Error> {
        use TaskExplanation::{Labels, Values};
        Ok(match (self.model.task(), with_rows) {
            (Task::Regression, true) => Values(self.reasons(data)?.into()),
            (Task::Regression, false) => Values(self.reasons_in_brief(data)?.into()),
            (Task::Classification | Task::Events, true) => Labels(self.explain(data)?.into()),
            (Task::Classification | Task::Events, false) => Labels(self.overview(data)?.into()),
        })
    }

    /// Explains a classifier and, given data, each of its series.
    pub fn explain(&self, data: Option<&Collection>) -> Result<Explanation, Error> {
        let rows = data.map(|data| self.rows(data)).transpose()?.unwrap_or_default();
        let overview = self.overview(data)?;
        let matched = rows.iter().flat_map(|row| &row.matches).map(|found| found.shapelet);
        let lines = rows.iter().flat_map(|row| &row.account.lines).filter_map(|line| line.shapelet);
        let tested = overview.shapelets.iter().map(|shapelet| shapelet.index);
        let named: BTreeSet<usize> = tested.chain(matched).chain(lines).collect();
        let shapelets = named.into_iter().map(|index| self.shapelet(index)).collect();
        let detections = data.map(|data| detections::of(self.model, data)).transpose()?.flatten();
        Ok(Explanation { shapelets, rows, detections, ..overview })
    }

    /// As [`explain`](Self::explain), with no rows: the labelled series of `data` only test the
    /// model and the claims about its shapelets.
    pub fn overview(&self, data: Option<&Collection>) -> Result<Explanation, Error> {
        self.model.classifier()?;
        let (model, channels) = (self.model, self.model.record.examples.channels());
        let data = data.map(|data| model.prepared(data)).transpose()?;
        let trust = Trust::of(model, data.as_ref())?;
        let may_claim = trust.beats_chance != Some(false);
        let survey = Survey::new(model)?;
        let mut classes = evidence::classes(model, &survey, self.columns(), self.per_class)?;
        check::fill(
            model,
            &mut classes,
            data.as_ref().filter(|_| !trust.seen_in_training),
            may_claim,
        )?;

        let shares = survey.importances.sum_axis(ndarray::Axis(0)) / classes.len() as f64;
        let evidence = Breakdown::of_shares(model, channels, self.columns(), shares);
        let mut ranked = Vec::from_iter(0..channels);
        ranked.sort_by(|&a, &b| evidence.by_channel[b].total_cmp(&evidence.by_channel[a]));
        let curves =
            Curves::new(model, &survey.members, &ranked[..channels.min(MEASURED_CHANNELS)]);
        if may_claim {
            let traits = curves.traits(classes.len());
            for (place, (class, traits)) in classes.iter_mut().zip(traits).enumerate() {
                (class.traits, class.habits) = (traits, statistics::habits(model, place));
            }
        }
        let rules = self.rules();
        let tested = rules.iter().flat_map(|rule| &rule.conditions).map(|test| test.shapelet);
        let shapelets = BTreeSet::from_iter(tested).into_iter().map(|s| self.shapelet(s)).collect();
        let aligned = curves.are_aligned();
        Ok(Explanation {
            trust,
            evidence,
            aligned,
            classes,
            rules,
            shapelets,
            rows: Vec::new(),
            detections: None,
        })
    }

    /// What distinguishes each class, judged on the training series that the model keeps.
    pub fn classes(&self) -> Result<Vec<Class>, Error> {
        Ok(self.overview(None)?.classes)
    }

    /// A rule for each leaf of a tree head, those with the most training series first. Other heads
    /// have none.
    pub fn rules(&self) -> Vec<Rule> {
        rules::of(self.model)
    }

    /// Describes a shapelet.
    ///
    /// # Panics
    ///
    /// Unless `index` is below [`Model::shapelets`].
    pub fn shapelet(&self, index: usize) -> Shapelet {
        Shapelet::of(self.model, index)
    }

    /// Explains the prediction for each series.
    pub fn rows(&self, data: &Collection) -> Result<Vec<Row>, Error> {
        self.neighbours()?;
        let rows: Vec<_> = (0..data.len()).into_par_iter().map(|i| self.row(data, i)).collect();
        rows.into_iter().collect()
    }

    /// Explains the prediction for the series at `index`, counted from 0.
    ///
    /// # Panics
    ///
    /// Unless `index` is below the number of series.
    pub fn row(&self, data: &Collection, index: usize) -> Result<Row, Error> {
        self.row_of_pair(data, index, None)
    }

    /// As [`row`](Self::row), for the margin of the class `label` over the class `other`, whichever
    /// is predicted. For a detected event, those are its label and the [background](crate::BACKGROUND).
    ///
    /// # Panics
    ///
    /// Unless `index` is below the number of series.
    pub fn row_against(
        &self,
        data: &Collection,
        index: usize,
        label: &str,
        other: &str,
    ) -> Result<Row, Error> {
        let class = |label: &str| {
            let missing = || Error::Target(format!("the model has no class `{label}`"));
            find_class(self.model.classes(), label).ok_or_else(missing)
        };
        self.row_of_pair(data, index, Some([class(label)?, class(other)?]))
    }

    fn row_of_pair(
        &self,
        data: &Collection,
        index: usize,
        pair: Option<[usize; 2]>,
    ) -> Result<Row, Error> {
        self.model.classifier()?;
        let series = data.select(&[index]);
        let mut row =
            Row { row: index + 1, ..Row::of(self, &self.model.prepared(&series)?, 0, pair)? };
        row.keep(self.matches.unwrap_or(usize::MAX));
        Ok(row)
    }

    /// The training series that the model keeps, as (row from 1, label, series), by ascending row:
    /// the source of every shapelet, and some of each class.
    pub fn examples(&self) -> impl Iterator<Item = (usize, &'a str, Series<'a>)> + use<'a> {
        let model = self.model;
        let examples =
            model.record.example_rows.iter().zip(model.record.examples.iter()).enumerate();
        examples
            .map(|(example, (row, series))| (row + 1, model.record.example_label(example), series))
    }

    fn neutral(&self) -> &[f64] {
        self.neutral.get_or_init(|| self.model.head.neutral_values())
    }

    fn columns(&self) -> &[Column] {
        self.columns.get_or_init(|| self.model.features.columns(&self.model.input))
    }

    fn neighbours(&self) -> Result<&Neighbours, Error> {
        match self.neighbours.get() {
            Some(neighbours) => Ok(neighbours),
            None => Neighbours::new(self.model).map(|made| self.neighbours.get_or_init(|| made)),
        }
    }
}
