//! Predicting numbers with a fitted model.

use std::borrow::Borrow;
use std::path::Path;

use super::fit::targets;
use super::{PredictionIntervals, Target, intervals};
use crate::familiarity::Assessment;
use crate::prepare::Prepared;
use crate::{Collection, Error, Model, Params, Unlike};

/// A regression model, which predicts a target value for each series. It owns or borrows the [`Model`]
/// that has its features, its familiarity and its file.
///
/// ```
/// use ps2c::{Collection, Params};
///
/// let peak = |height: f64| Vec::from_iter((-20..20).map(|t| height / f64::from(4 + t * t)));
/// let heights = Vec::from_iter((10..50).map(f64::from));
/// let train = Collection::from_rows(heights.iter().map(|&h| peak(h)))?.with_targets(heights)?;
/// let regressor = Params::default().shapelets(64).fit_regressor(&train)?;
///
/// let estimates = regressor.predict(&Collection::from_rows([peak(31.5)])?)?;
/// assert!((estimates[0] - 31.5).abs() < 0.5);
/// assert!(regressor.margin(0.9)? < 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Regressor<M = Model>(M);

/// A regressor's predictions for some series.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimates {
    values: Vec<f64>,
    pub(crate) assessments: Vec<Assessment>,
}

impl Estimates {
    /// The prediction for each series.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The [familiarity](Model::familiarity) of the series at `row`.
    pub fn familiarity(&self, row: usize) -> Option<f64> {
        Some(self.assessments.get(row)?.familiarity)
    }

    /// The likely reason why the series at `row` is out of distribution, if its familiarity is 0.
    pub fn unlike(&self, row: usize) -> Option<Unlike> {
        self.assessments.get(row)?.unlike
    }
}

impl Params {
    /// Fits a regressor to series with [targets](Collection::with_targets), under the parameters of
    /// [`for_target`](Self::for_target). Series without a target are left out.
    pub fn fit_regressor(&self, data: &Collection) -> Result<Regressor, Error> {
        targets(data)?;
        self.fit(data)?.try_into()
    }
}

impl Model {
    /// The model as a [`Regressor`], if it was fitted to targets.
    pub fn regressor(&self) -> Option<Regressor<&Self>> {
        self.task.target().map(|_| Regressor(self))
    }

    /// As [`regressor`](Self::regressor), refusing a model that gives labels.
    pub(crate) fn checked_regressor(&self) -> Result<Regressor<&Self>, Error> {
        let other = || {
            Error::Target("the model predicts class labels, and is not a regression model".into())
        };
        self.regressor().ok_or_else(other)
    }
}

impl TryFrom<Model> for Regressor {
    type Error = Error;

    fn try_from(model: Model) -> Result<Self, Error> {
        model.checked_regressor()?;
        Ok(Self(model))
    }
}

impl From<Regressor> for Model {
    fn from(regressor: Regressor) -> Self {
        regressor.0
    }
}

impl Regressor {
    /// Reads a model file, which [`Model::save`] writes.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Model::load(path)?.try_into()
    }
}

impl<M: Borrow<Model>> Regressor<M> {
    /// The underlying model, which has the methods shared with classifiers, such as
    /// [`save`](Model::save) and [`transform`](Model::transform).
    pub fn model(&self) -> &Model {
        self.0.borrow()
    }

    /// A summary of the target in training.
    pub fn target(&self) -> &Target {
        self.model().task.target().expect("only a model with a target is made a regressor")
    }

    /// What the training data called the target, or else `target`.
    pub fn name(&self) -> &str {
        &self.target().name
    }

    /// The prediction for each series.
    pub fn predict(&self, data: &Collection) -> Result<Vec<f64>, Error> {
        Ok(self.estimates(&self.model().prepared(data)?, false)?.values)
    }

    /// The predictions, with each series' familiarity.
    pub fn assess(&self, data: &Collection) -> Result<Estimates, Error> {
        self.estimates(&self.model().prepared(data)?, true)
    }

    /// Half the width of a conformal prediction interval that should cover this `share` of the true
    /// values, such as 0.9. Of the n errors on training series that were held out, it is the one of
    /// rank ⌈(n + 1) · share⌉ by size.
    ///
    /// # Errors
    ///
    /// Unless the share is between 0 and 1, and there is such an error.
    pub fn margin(&self, share: f64) -> Result<f64, Error> {
        intervals::margin(self.target(), self.target().pairs(), share)
    }

    /// Prediction intervals that should cover this `share` of the true values. Unlike those of one
    /// [`margin`](Self::margin), they are wider at the predicted values where the errors were larger.
    ///
    /// # Errors
    ///
    /// As [`margin`](Self::margin).
    pub fn intervals(&self, share: f64) -> Result<PredictionIntervals, Error> {
        PredictionIntervals::new(self.target(), share)
    }

    pub(crate) fn estimates(
        &self,
        data: &Prepared<'_>,
        assessed: bool,
    ) -> Result<Estimates, Error> {
        let (model, [mean, deviation]) = (self.model(), self.target().scale);
        let (scores, assessments) = model.scores(data, assessed)?;
        let values = scores.column(0).iter().map(|score| mean + deviation * score).collect();
        Ok(Estimates { values, assessments })
    }
}
