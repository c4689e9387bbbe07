//! The parameters of a ridge.

use super::model::check_clip;
use crate::matrix::check_feature_count;
use crate::scaling::Floor;
use crate::{ClassWeight, Error};

/// The parameters of a [`Ridge`](super::Ridge): least squares from standardised features to ±1 targets, with a
/// penalty on the weights and none on the intercepts.
///
/// With n rows and F features, fitting takes time n F min(n, F). With
/// [`families`](Self::families), and from about 1,000 to a few times F rows, it takes conjugate
/// gradients where they are quicker; the scores are then within about 0.01 of the exact ones. The
/// result is the same at any thread count; its last bits depend on the CPU's vector instructions.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RidgeParams {
    pub(super) penalty: Option<f64>,
    pub(super) class_weight: ClassWeight,
    pub(super) floor: Floor,
    pub(super) clip: Option<f64>,
    pub(super) family: Option<usize>,
    pub(super) discriminant: bool,
}

impl RidgeParams {
    /// Uniform class weights, and a penalty chosen from the data.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the penalty, above 0 and at most 1e30. One too small for the system to be factorised
    /// in `f32` is raised until it can be; [`Ridge::penalty`](super::Ridge::penalty) gives the value used.
    ///
    /// By default it is searched for, coarse then fine, among twelve values from 1e-4 F to 30 F, by
    /// the squared error of at most about 1,000 rows, each left out alone or with its group.
    #[must_use]
    pub fn penalty(mut self, penalty: impl Into<Option<f64>>) -> Self {
        self.penalty = penalty.into();
        self
    }

    /// How much each row counts, in the fit and in the calibration. Uniform by default.
    #[must_use]
    pub fn class_weight(mut self, class_weight: ClassWeight) -> Self {
        self.class_weight = class_weight;
        self
    }

    /// Keeps a feature that barely varies in training from being magnified without bound.
    ///
    /// Features are taken in runs of `group` (at least 1), which should be in like units. `share`
    /// (0 to 100) of a run's mean deviation is added in quadrature to each of its deviations. By
    /// default nothing is added.
    #[must_use]
    pub fn deviation_floor(mut self, group: usize, share: f64) -> Self {
        self.floor = Floor { group, share };
        self
    }

    /// Holds each standardised feature within ± `clip` (0.1 to 1e6), so that no freak value decides
    /// a fit or a prediction. By default there is no limit.
    ///
    /// With this or [`families`](Self::families), and more rows than features, the means and
    /// deviations are those of the sample of about 1,000 rows.
    #[must_use]
    pub fn clip(mut self, clip: impl Into<Option<f64>>) -> Self {
        self.clip = clip.into();
        self
    }

    /// Takes the features in families of `size` neighbours (at least 1), and penalises a family
    /// less the more a first fit to the sample made of it. The weights stand only if they lower the
    /// error of the rows left out. By default, all features are penalised alike.
    #[must_use]
    pub fn families(mut self, size: impl Into<Option<usize>>) -> Self {
        self.family = size.into();
        self
    }

    /// Whether to follow the ridge with a linear discriminant analysis of its scores. With few
    /// features, least squares alone lets a class that lies between others never score highest. The
    /// model is still linear, but its scores are log odds, less a constant. Off by default.
    #[must_use]
    pub fn discriminant(mut self, discriminant: bool) -> Self {
        self.discriminant = discriminant;
        self
    }

    pub(super) fn check(&self, features: usize) -> Result<(), Error> {
        if let Some(penalty) = self.penalty.filter(|&p| !(p > 0.0 && p <= 1e30)) {
            return Err(Error::parameter("the penalty", "above 0 and at most 1e30", penalty));
        }
        if self.floor.group == 0 || !(0.0..=100.0).contains(&self.floor.share) {
            let got = format!("{} of {}", self.floor.share, self.floor.group);
            return Err(Error::parameter("the floor", "0 to 100 of at least 1 feature", got));
        }
        if self.family == Some(0) {
            return Err(Error::parameter("the size of a family", "at least 1", 0));
        }
        check_clip(self.clip)?;
        check_feature_count(features)
    }
}
