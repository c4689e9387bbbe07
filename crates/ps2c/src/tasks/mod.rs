//! What a model predicts. Each [`Task`] has a folder with its strata, its predictions and its
//! metrics, and this file alone chooses among those folders.

pub(crate) mod classification;
mod deciding;
mod evaluation;
pub(crate) mod events;
pub(crate) mod regression;
mod scorer;
mod summing;
mod unfamiliar;

use std::borrow::Cow;

use ndarray::Array2;
use ps2c_data::{Cutting, Labels};
use ps2c_learn::RidgeSums;
use ps2c_transform::Gauge;

use self::classification::Classifier;
pub use self::deciding::Deciding;
pub use self::evaluation::{Evaluation, Metrics, Run};
use self::events::Detector;
pub use self::scorer::LearnerOutput;
pub(crate) use self::scorer::{Scorer, Scoring, TestSet, unsuitable_answers};
pub(crate) use self::summing::{Refit, SummedRows};
pub use self::unfamiliar::{Assessed, Unfamiliar, Watch};
use crate::features::SelectionFold;
use crate::heads::{FittedHead, TrainingFeatures};
use crate::prepare::Prepared;
use crate::progress::Callback;
use crate::weights::TrainingSet;
use crate::{Collection, Error, Model, Params, Target};

/// What a model predicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// A label for each series.
    Classification,
    /// A continuous target value for each series.
    Regression,
    /// The positions of brief events in a recording, and the label of each.
    Events,
}

/// What a model keeps for its task.
#[derive(Clone, Debug)]
pub(crate) enum FittedTask {
    Classification(Classifier),
    Regression(Target),
    Events(Detector),
}

/// All that is learned from the feature matrix.
pub(crate) struct Learned {
    pub(crate) head: FittedHead,
    /// The statistics that the head reads.
    pub(crate) statistics: Vec<Gauge>,
    pub(crate) task: FittedTask,
}

impl Task {
    /// The task of a model that is fitted to `data`: regression if the series have
    /// [targets](Collection::with_targets), and events if they were cut around [events](Cutting::events).
    pub fn of(data: &Collection) -> Self {
        Self::when_cut(data, &data.provenance().cutting)
    }

    /// The task of `recordings` once they are cut in this way.
    pub fn when_cut(recordings: &Collection, cutting: &Cutting) -> Self {
        match (recordings.targets(), cutting.events) {
            (Some(_), _) => Self::Regression,
            (None, true) => Self::Events,
            (None, false) => Self::Classification,
        }
    }

    /// `classification`, `regression` or `events`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Classification => "classification",
            Self::Regression => "regression",
            Self::Events => "events",
        }
    }

    /// The parameters with which this task is fitted, checked.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, or was set though the task cannot use it.
    pub fn params(self, given: &Params) -> Result<Params, Error> {
        given.check()?;
        if given.false_alarms.is_some() && self != Self::Events {
            return Err(Error::Recording("⟦false_alarms=⟧ needs ⟦events=⟧".into()));
        }
        match self {
            Self::Classification | Self::Events => Ok(given.clone()),
            Self::Regression => given.for_target(),
        }
    }

    /// Fits a model, with parameters from [`params`](Self::params). Returns any spectrograms of `data` too.
    pub(crate) fn fit(
        self,
        params: &Params,
        data: &Collection,
        progress: Callback<'_>,
    ) -> Result<(Model, Option<Collection>), Error> {
        match self {
            Self::Classification | Self::Regression => params.fit_once(self, data, progress),
            Self::Events => Ok((events::fit(params, data, progress)?, None)),
        }
    }

    /// What folds keep in proportion: the classes, or the bins of the target. There are at least two.
    pub(crate) fn strata(self, series: &Collection) -> Result<Labels, Error> {
        match self {
            Self::Classification | Self::Events => classification::strata(series),
            Self::Regression => regression::bins(series),
        }
    }

    /// For each series, the class that must remain in training when a unit is held out. Regression
    /// can predict outside the bins that remain, so its series all have one such class.
    pub(crate) fn required_classes(self, series: &Collection) -> Vec<usize> {
        match self {
            Self::Classification | Self::Events => {
                series.labels().map(|labels| labels.indices().to_vec()).unwrap_or_default()
            }
            Self::Regression => vec![0; series.len()],
        }
    }

    /// Whether a fold is useless if its training set lacks a class. An event of a label that
    /// training lacks still counts as an event.
    pub(crate) fn needs_every_class(self) -> bool {
        self == Self::Classification
    }

    /// What the sample of a fit in parts keeps in proportion, and the rows of `part` that count.
    pub(crate) fn part_strata(
        self,
        part: &Collection,
    ) -> Result<(Cow<'_, Labels>, Vec<usize>), Error> {
        let mut rows =
            Vec::from_iter((0..part.len()).filter(|&r| crate::weights::of_row(part, r) > 0.0));
        let labels = match self {
            Self::Classification | Self::Events => {
                Cow::Borrowed(part.labels().ok_or(Error::Unlabelled)?)
            }
            // The bins are not known until the sample has been drawn.
            Self::Regression => {
                rows.retain(|&row| part.known_target(row).is_some());
                Cow::Owned(Labels::new(vec!["target"; part.len()])?)
            }
        };
        Ok((labels, rows))
    }

    pub(crate) fn training_set<'a>(
        self,
        params: &Params,
        data: &'a Prepared<'_>,
    ) -> Result<TrainingSet<'a>, Error> {
        let (series, given_rows) = match self {
            Self::Classification | Self::Events => classification::weighted(params, data)?,
            Self::Regression => regression::weighted(data)?,
        };
        Ok(TrainingSet {
            left_out: data.len() - series.len(),
            strata: self.strata(&series)?,
            required: self.required_classes(&series),
            responses: match self {
                Self::Classification | Self::Events => |_, _, indicators| indicators,
                Self::Regression => regression::responses,
            },
            // A regressor needs held-out predictions for its intervals, whatever they cost.
            holds_out: params.is_linear() || self == Self::Regression,
            series,
            given_rows,
        })
    }

    /// Fits the head, and what the task needs beside it.
    pub(crate) fn learn(
        self,
        features: &TrainingFeatures<'_>,
        folds: Option<&[SelectionFold]>,
    ) -> Result<Learned, Error> {
        match self {
            Self::Classification => classification::learn(features, folds),
            Self::Regression => regression::learn(features, folds),
            Self::Events => events::learn(features, folds),
        }
    }

    /// A scorer for models that are fitted to series like `train`.
    pub(crate) fn scorer<'a>(
        self,
        train: &Collection,
        scoring: Scoring<'a>,
    ) -> Result<Box<dyn Scorer + 'a>, Error> {
        if scoring.interval.is_some() && self != Self::Regression {
            return Err(Error::Target(
                "⟦interval⟧ sets a prediction interval, which needs regression; give ⟦target=⟧"
                    .into(),
            ));
        }
        scoring.deciding.check(&train.provenance().cutting)?;
        if *scoring.deciding != Deciding::new() && self == Self::Regression {
            let message = "⟦smooth⟧ and ⟦reject=⟧ apply to class labels, so they cannot be used with ⟦target=⟧";
            return Err(Error::Target(message.into()));
        }
        if scoring.tolerance.is_some() && self != Self::Events {
            return Err(Error::Recording("⟦tolerance=⟧ needs ⟦events=⟧".into()));
        }
        Ok(match self {
            Self::Classification => Box::new(classification::ClassScorer::new(train, scoring)?),
            Self::Regression => Box::new(regression::ValueScorer::new(train, scoring)),
            Self::Events => Box::new(events::EventScorer::new(train, scoring)?),
        })
    }
}

impl FittedTask {
    pub(crate) fn classifier(&self) -> Option<&Classifier> {
        match self {
            Self::Classification(classifier) | Self::Events(Detector { classifier, .. }) => {
                Some(classifier)
            }
            Self::Regression(_) => None,
        }
    }

    pub(crate) fn classifier_mut(&mut self) -> Option<&mut Classifier> {
        match self {
            Self::Classification(classifier) | Self::Events(Detector { classifier, .. }) => {
                Some(classifier)
            }
            Self::Regression(_) => None,
        }
    }

    pub(crate) fn detector(&self) -> Option<&Detector> {
        if let Self::Events(detector) = self { Some(detector) } else { None }
    }

    pub(crate) fn target(&self) -> Option<&Target> {
        if let Self::Regression(target) = self { Some(target) } else { None }
    }

    pub(crate) fn target_name(&self) -> Option<&str> {
        self.target().map(|target| &*target.name)
    }
}

impl Model {
    /// What the model predicts.
    pub fn task(&self) -> Task {
        match self.task {
            FittedTask::Classification(_) => Task::Classification,
            FittedTask::Regression(_) => Task::Regression,
            FittedTask::Events(_) => Task::Events,
        }
    }

    /// For each output of the head that means something, what one unit of its score is worth: 1 for
    /// each class, or the target's deviation.
    pub(crate) fn output_scales(&self) -> Vec<f64> {
        match &self.task {
            FittedTask::Regression(target) => vec![target.scale[1]],
            _ => vec![1.0; self.classes().len()],
        }
    }

    /// The row, the stratum and the weight of each series of `part` that a fit in parts must sum.
    /// `class_weights` has a weight for each of the model's strata.
    pub(crate) fn summed_rows(
        &self,
        part: &Collection,
        class_weights: &[f64],
    ) -> Result<SummedRows, Error> {
        match &self.task {
            FittedTask::Regression(target) => regression::summed_rows(target, part),
            _ => classification::summed_rows(self, part, class_weights),
        }
    }

    /// Adds the features `x` of some such `rows` to the `sums`. Returns the range of any targets.
    pub(crate) fn add_to_sums(
        &self,
        sums: &mut RidgeSums,
        x: Array2<f32>,
        part: &Collection,
        rows: &SummedRows,
    ) -> Result<Option<[f64; 2]>, Error> {
        match &self.task {
            FittedTask::Regression(target) => {
                regression::add_to_sums(target, sums, x, part, rows).map(Some)
            }
            _ => Ok(sums.add(x, &rows.strata, &rows.weights).map(|()| None)?),
        }
    }

    /// Fits the ridge again, to the sums of all the series.
    pub(crate) fn refit(&mut self, refit: Refit<'_>) -> Result<(), Error> {
        let Self { params, head, task, .. } = self;
        match task {
            FittedTask::Regression(target) => regression::refit(params, head, target, refit),
            FittedTask::Classification(classifier)
            | FittedTask::Events(Detector { classifier, .. }) => {
                classification::refit(params, head, classifier, refit)
            }
        }
    }
}
