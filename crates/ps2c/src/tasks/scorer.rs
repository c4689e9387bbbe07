//! What the loop over splits needs of a task.

use ndarray::Array2;
use ps2c_data::Extent;

use crate::prepare::Prepared;
use crate::{Collection, Deciding, Error, Evaluation, HeldOut, Model, Params, Run};

/// The choices of an [`Evaluator`](crate::Evaluator) that concern scoring.
#[derive(Clone, Copy)]
pub(crate) struct Scoring<'a> {
    pub(crate) for_report: bool,
    pub(crate) interval: Option<f64>,
    pub(crate) deciding: &'a Deciding,
    pub(crate) tolerance: Option<Extent>,
    /// None for a training set and a test set.
    pub(crate) held_out: Option<HeldOut>,
    /// The share of the test series that are neither copies nor, in blocks, neighbours with one answer.
    pub(crate) independent_share: f64,
}

/// The held-out side of one split.
pub(crate) struct TestSet<'a> {
    /// The series or, for events, whole recordings.
    pub(crate) series: &'a Collection,
    /// The same series, if they were prepared together with those of the other folds.
    pub(crate) prepared: Option<Prepared<'a>>,
    /// For each series, its place in the data or its recording's.
    pub(crate) sources: &'a [usize],
    /// If the series are blocks of recordings, the point at which each starts. Otherwise empty.
    pub(crate) starts: &'a [usize],
    /// Takes the share of the series that have been scanned, and cancels by returning `false`.
    pub(crate) progress: &'a dyn Fn(f64) -> bool,
}

impl TestSet<'_> {
    pub(crate) fn prepared(&self, model: &Model) -> Result<Prepared<'_>, Error> {
        self.prepared.as_ref().map_or_else(|| model.prepared(self.series), |own| Ok(own.borrowed()))
    }
}

/// What another library's model predicted for a test set, for
/// [`Evaluator::with_learner`](crate::Evaluator::with_learner).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LearnerOutput {
    /// For each series, the index of its label among the classes of the training set, and a row of the
    /// probabilities of those classes.
    Labels(Vec<usize>, Array2<f64>),
    /// For regression, the value of each series.
    Values(Vec<f64>),
}

/// The error of a [`LearnerOutput`] that does not suit the test set.
pub(crate) fn unsuitable_answers() -> Error {
    Error::Folds(
        "the learner must give a finite prediction for each test series: a label with probabilities for \
         classification, or a value for regression".into(),
    )
}

/// Gathers one task's predictions over the splits of an evaluation.
pub(crate) trait Scorer {
    /// Refuses, before any fit, a test set that could not be scored.
    fn check(&self, _test: &Collection) -> Result<(), Error> {
        Ok(())
    }

    /// Predicts `test`, and fills in the task's metrics and the time in `run`.
    fn add(&mut self, model: &Model, test: &TestSet<'_>, run: &mut Run) -> Result<(), Error>;

    /// As [`add`](Self::add), for the `answers` of another library's model, which was fitted to `train`.
    fn add_answers(
        &mut self,
        train: &Collection,
        answers: LearnerOutput,
        test: &TestSet<'_>,
        run: &mut Run,
    ) -> Result<(), Error>;

    /// The evaluation of all the `runs`, without its facts.
    fn finish(self: Box<Self>, params: Params, runs: Vec<Run>) -> Result<Evaluation, Error>;
}
