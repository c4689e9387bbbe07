//! The ways to give a ridge its rows: as a matrix, in blocks, or as sums.

use super::classify::classifier;
use super::fit::{Fit, Solved};
use super::{Estimate, Ridge, RidgeParams, RidgeSums};
use crate::error::check_size;
use crate::matrix::{check_finite, select_rows};
use crate::{ClassWeight, Error, Odds, Targets};
use ndarray::{Array2, ArrayView2};

impl RidgeParams {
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
        let (ridge, estimate, mut odds) = classifier(fit.run()?.cross_fit(targets, &kept)?)?;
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
