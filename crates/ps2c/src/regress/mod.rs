//! Estimating a number: a second head on the same features.

mod bins;
mod linfa;
mod target;

use std::borrow::Borrow;
use std::path::Path;

pub(crate) use self::bins::{bin, binned, bins, edges};
pub use self::linfa::{LinfaRegressor, LinfaRegressorParams};
pub use self::target::Target;
use crate::familiar::Verdict;
use crate::{Collection, Error, Model, Params, Unlike};

/// A model that estimates a number for each series. It owns or borrows the [`Model`] that has its
/// features, its familiarity and its file.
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

/// What a regressor makes of some series.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimates {
    values: Vec<f64>,
    pub(crate) verdicts: Vec<Verdict>,
}

impl Estimates {
    /// The estimate for each series.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The [familiarity](Model::familiarity) of the series at `row`.
    pub fn familiarity(&self, row: usize) -> Option<f64> {
        Some(self.verdicts.get(row)?.familiarity)
    }

    /// The likely reason, if that is 0.
    pub fn unlike(&self, row: usize) -> Option<Unlike> {
        self.verdicts.get(row)?.unlike
    }
}

impl Params {
    /// Fits a regressor to series with [targets](Collection::with_targets), under the parameters of
    /// [`for_target`](Self::for_target). Series without a target are left out.
    pub fn fit_regressor(&self, data: &Collection) -> Result<Regressor, Error> {
        let missing = || Error::Target("a regressor needs a target for each series".into());
        data.targets().ok_or_else(missing)?;
        self.fit(data)?.try_into()
    }
}

impl Model {
    /// Its estimates, if it was fitted to targets.
    pub fn regressor(&self) -> Option<Regressor<&Self>> {
        self.target.as_ref().map(|_| Regressor(self))
    }

    /// The number of scores that its head gives.
    pub(crate) fn columns(&self) -> usize {
        if self.target.is_some() { 2 } else { self.classes.len() }
    }

    pub(crate) fn check_classifier(&self) -> Result<(), Error> {
        let refuse = |regressor: Regressor<&Self>| {
            let name = regressor.name();
            Err(Error::Target(format!(
                "the model estimates the number `{name}`, and has no labels"
            )))
        };
        self.regressor().map_or(Ok(()), refuse)
    }
}

impl TryFrom<Model> for Regressor {
    type Error = Error;

    fn try_from(model: Model) -> Result<Self, Error> {
        let other = || Error::Target("the model gives labels, and estimates no number".into());
        model.target.is_some().then_some(Self(model)).ok_or_else(other)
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
    /// All that it shares with a classifier, such as [`save`](Model::save) and
    /// [`transform`](Model::transform).
    pub fn model(&self) -> &Model {
        self.0.borrow()
    }

    /// What it knows of its target.
    pub fn target(&self) -> &Target {
        self.model().target.as_ref().expect("only a model with a target is made a regressor")
    }

    /// What the training data called the target, or else `target`.
    pub fn name(&self) -> &str {
        self.model().provenance.target.as_deref().unwrap_or_default()
    }

    /// The estimate for each series.
    pub fn predict(&self, data: &Collection) -> Result<Vec<f64>, Error> {
        Ok(self.estimates(data, false)?.values)
    }

    /// The estimates, with each series' familiarity.
    pub fn assess(&self, data: &Collection) -> Result<Estimates, Error> {
        self.estimates(data, true)
    }

    /// Half the width of a range about each estimate that should hold this `share` of the true
    /// values, such as 0.9. Of the n errors on training series that were held out, it is the one of
    /// rank ⌈(n + 1) · share⌉ by size.
    ///
    /// # Errors
    ///
    /// Unless the share is between 0 and 1, and there is such an error.
    pub fn margin(&self, share: f64) -> Result<f64, Error> {
        self.target().margin(share)
    }

    pub(crate) fn estimates(&self, data: &Collection, assess: bool) -> Result<Estimates, Error> {
        let (model, [mean, deviation]) = (self.model(), self.target().scale);
        let (scores, verdicts) =
            model.scores(data, model.familiarity.as_ref().filter(|_| assess))?;
        let values = scores.column(0).iter().map(|score| mean + deviation * score).collect();
        Ok(Estimates { values, verdicts })
    }
}
