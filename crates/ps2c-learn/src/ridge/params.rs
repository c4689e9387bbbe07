//! The parameters of a ridge.

use ndarray::{Array2, ArrayView2};

use super::classify::classifier;
use super::fit::{Fit, Solved};
use super::model::check_clip;
use super::{Estimate, Ridge, RidgeSums};
use crate::error::check_size;
use crate::matrix::{check_feature_count, check_finite, select_rows};
use crate::scaling::Floor;
use crate::{ClassWeight, Error, Odds, Targets};

/// The parameters of a [`Ridge`]: least squares from standardised features to ±1 targets, with a
/// penalty on the weights and none on the intercepts.
///
/// With n rows and F features, fitting takes time n F min(n, F). With
/// [`families`](Self::families), and from about 1,000 to a few times F rows, it takes conjugate
/// gradients where they are quicker; the scores are then within about 0.01 of the exact ones. The
/// result is the same at any thread count; its last bits depend on the CPU's vector instructions.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RidgeParams {
    pub(super) penalty: Option<f64>,
    class_weight: ClassWeight,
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
    /// in `f32` is raised until it can be; [`Ridge::penalty`] gives the value used.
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

    crate::fit_methods::fit_methods!(Ridge, fit_matrix);

    fn fit_matrix(
        &self,
        x: ArrayView2<f32>,
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Ridge, Error> {
        check_size("labels", x.nrows(), targets.rows())?;
        Ok(self.fit_targets(targets, x.ncols(), |rows| Ok(select_rows(x, rows)), progress)?.0)
    }

    /// As [`fit_with`](Self::fit_with), for a matrix too large to hold.
    ///
    /// `rows` returns the rows whose indices it is given, in that order, and is asked for each row
    /// once. If there are no more rows than features it is asked for all of them together, and
    /// otherwise for a sample (at most 1,000 rows plus two per class), then up to 2,048 at a time.
    pub fn fit_blocks(
        &self,
        labels: &[usize],
        classes: usize,
        features: usize,
        rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Ridge, Error> {
        Ok(self.fit_targets(Targets::new(labels, classes), features, rows, progress)?.0)
    }

    /// As [`fit_blocks`](Self::fit_blocks), for rows that may have weights and groups. It also
    /// gives an estimate of the accuracy on new rows, unless every class has only one row.
    ///
    /// Rows of weight 0 are not asked for. Weights do not enter the features' means and deviations.
    ///
    /// With groups, the penalty, the temperature and the estimate all come from scores with whole
    /// groups left out. Groups are merged into at most 16 folds; or into 4, each of which holds
    /// 2 F² bytes, if F is above 512 and below the number of rows. Groups are ignored unless two
    /// classes are each in more than one fold, and no fold has 99.9% of the weight.
    /// [`Estimate::left_out`] tells which it was.
    pub fn fit_targets(
        &self,
        targets: Targets,
        features: usize,
        rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<(Ridge, Option<Estimate>), Error> {
        let (ridge, estimate, _) = self.fit_with_odds(targets, features, rows, progress)?;
        Ok((ridge, estimate))
    }

    /// As [`fit_targets`](Self::fit_targets), with the odds of the rows behind the estimate.
    pub fn fit_with_odds(
        &self,
        targets: Targets,
        features: usize,
        rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<(Ridge, Option<Estimate>, Odds), Error> {
        self.check(features)?;
        let (kept, labels) = targets.check(self.class_weight)?;
        let fetch = |places: &[usize]| fetch(&rows, &kept, places, features);
        let fit = Fit::new(self, labels, targets.groups_of(&kept), features, &fetch, progress)?;
        let (ridge, estimate, mut odds) = classifier(fit.run()?)?;
        odds.rows.iter_mut().for_each(|row| *row = kept[*row]);
        Ok((ridge, estimate, odds))
    }

    /// Fits to all the rows in `sums`. `x` and `targets` are the sample that their first ridge was
    /// fitted to, with the weights that it was summed with; the [class weight](Self::class_weight)
    /// is not applied again.
    ///
    /// The temperature and the estimate come from leaving out each row of the sample alone. Its
    /// groups only serve to weigh the [families](Self::families).
    pub fn fit_sums(
        &self,
        sums: RidgeSums,
        x: ArrayView2<f32>,
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<(Ridge, Option<Estimate>), Error> {
        self.solve_sums(sums, (x, None), targets, progress, |solved, _| {
            classifier(solved).map(|(ridge, estimate, _)| (ridge, estimate))
        })
    }

    /// `finish` gets the solution, and the rows of the sample that are kept.
    pub(super) fn solve_sums<T>(
        &self,
        sums: RidgeSums,
        (x, values): (ArrayView2<f32>, Option<&[f64]>),
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
        finish: impl FnOnce(Solved<'_>, &[usize]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let features = x.ncols();
        self.check(features)?;
        check_size("labels", x.nrows(), targets.rows())?;
        let (kept, mut labels) = targets.check(ClassWeight::Uniform)?;
        labels.values = values.map(|all| kept.iter().map(|&row| all[row]).collect());
        let (totals, unit) = sums.totals((labels.columns(), features))?;
        labels.factors = Some(kept.iter().map(|&row| targets.weight(row) / unit).collect());
        let rows = |rows: &[usize]| Ok(select_rows(x, rows));
        let fetch = |places: &[usize]| fetch(rows, &kept, places, features);
        let fit = Fit::new(self, labels, targets.groups_of(&kept), features, &fetch, progress)?;
        finish(fit.run_on(totals)?, &kept)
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

/// The checked features of these `places` among the rows that are `kept`.
pub(super) fn fetch(
    rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error>,
    kept: &[usize],
    places: &[usize],
    features: usize,
) -> Result<Array2<f32>, Error> {
    let wanted: Vec<usize> = places.iter().map(|&place| kept[place]).collect();
    let block = rows(&wanted)?;
    check_size("rows in a block", wanted.len(), block.nrows())?;
    check_size("features in a block", features, block.ncols())?;
    check_finite(block.view(), |i| wanted[i])?;
    Ok(if block.is_standard_layout() { block } else { block.as_standard_layout().into_owned() })
}
