//! Fitting a ridge.

use faer::Mat;
use ndarray::{Array2, ArrayView2};

use super::primal::Sums;
use super::scaling::{Floor, Scaling};
use super::search::{self, Solution};
use super::{Ridge, RidgeParts, calibrate, dual, tiled};
use crate::error::check_size;
use crate::labels::Labels;
use crate::matrix::{check_feature_count, check_finite, select_rows};
use crate::progress::Progress;
use crate::{ClassWeight, Error};

/// About this many rows are left out in turn, to choose the penalty and the temperature.
const SAMPLE: usize = 1000;
/// Rows asked for at a time by the primal form.
const BLOCK: usize = 2048;

/// The parameters of a [`Ridge`]: least squares from standardised features to ±1 targets, with a
/// penalty on the weights and none on the intercepts.
///
/// With n rows and F features, fitting takes time n F min(n, F). The result is the same at any
/// thread count; its last bits depend on the CPU's vector instructions.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RidgeParams {
    penalty: Option<f64>,
    class_weight: ClassWeight,
    floor: Floor,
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
    /// the leave-one-out squared error of at most about 1,000 rows.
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

    /// Fits to `x`, which has a row for each label. Labels lie in `0..classes`.
    pub fn fit(
        &self,
        x: ArrayView2<f32>,
        labels: &[usize],
        classes: usize,
    ) -> Result<Ridge, Error> {
        self.fit_with(x, labels, classes, &|_| true)
    }

    /// As [`fit`](Self::fit), telling `progress` the share done. It cancels by returning `false`.
    pub fn fit_with(
        &self,
        x: ArrayView2<f32>,
        labels: &[usize],
        classes: usize,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Ridge, Error> {
        check_size("labels", x.nrows(), labels.len())?;
        self.fit_blocks(labels, classes, x.ncols(), |rows| Ok(select_rows(x, rows)), progress)
    }

    /// As [`fit_with`](Self::fit_with), for a matrix too large to hold.
    ///
    /// `rows` returns the rows whose indices it is given, in that order, and is asked for each row
    /// once. If there are no more rows than features it is asked for all of them together, and
    /// otherwise for a sample (at most 1,000 rows plus two per class), then 2,048 at a time.
    pub fn fit_blocks(
        &self,
        labels: &[usize],
        classes: usize,
        features: usize,
        rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Ridge, Error> {
        if let Some(penalty) = self.penalty.filter(|&p| !(p > 0.0 && p <= 1e30)) {
            return Err(Error::parameter("the penalty", "above 0 and at most 1e30", penalty));
        }
        if self.floor.group == 0 || !(0.0..=100.0).contains(&self.floor.share) {
            let got = format!("{} of {}", self.floor.share, self.floor.group);
            return Err(Error::parameter("the floor", "0 to 100 of at least 1 feature", got));
        }
        check_feature_count(features)?;
        let labels = Labels::new(labels, classes, self.class_weight)?;
        let (sampled, others) = labels.sample(SAMPLE);
        let progress =
            Progress::start(progress, self.operations(labels.rows(), sampled.len(), features))?;
        let sample = labels.select(&sampled);
        let fit = Fit {
            penalty: self.penalty,
            floor: self.floor,
            features,
            source: &rows,
            labels,
            sample,
            sampled,
            others,
            progress,
        };
        fit.run()
    }

    /// Roughly the floating-point operations of a fit.
    fn operations(&self, rows: usize, sampled: usize, features: usize) -> f64 {
        let (n, m, f) = (rows as f64, sampled as f64, features as f64);
        let solve = |n: f64| {
            if n <= f { (n.powi(3) + m.powi(3)) / 3.0 } else { f.powi(3) / 3.0 + m * f * f }
        };
        let trials = if self.penalty.is_none() { search::SOLVES as f64 } else { 0.0 };
        let last = if self.penalty.is_none() && rows == sampled { 0.0 } else { solve(n) };
        n * f * n.min(f) + trials * solve(m) + last
    }
}

type Source<'a> = &'a (dyn Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync);

/// One fit in progress.
struct Fit<'a> {
    penalty: Option<f64>,
    floor: Floor,
    features: usize,
    source: Source<'a>,
    labels: Labels,
    /// The labels of `sampled`.
    sample: Labels,
    /// The rows to leave out in turn.
    sampled: Vec<usize>,
    others: Vec<usize>,
    progress: Progress<'a>,
}

impl Fit<'_> {
    fn run(self) -> Result<Ridge, Error> {
        let (scaling, solution) =
            if self.labels.rows() <= self.features { self.dual() } else { self.primal() }?;
        let temperature = calibrate::temperature(&solution.left_out, &self.sample);
        let leave_one_out_error = solution.error(&self.sample);
        let shape = (self.labels.classes(), self.features);
        let weights = Array2::from_shape_fn(shape, |(class, j)| solution.coefficients[(j, class)]);
        self.progress.finish()?;
        let Scaling { means, deviations, .. } = scaling;
        let Solution { intercepts, penalty, .. } = solution;
        Ridge::from_parts(RidgeParts {
            means,
            deviations,
            weights,
            intercepts,
            temperature,
            penalty,
            leave_one_out_error,
        })
    }

    fn fetch(&self, rows: &[usize]) -> Result<Array2<f32>, Error> {
        let block = (self.source)(rows)?;
        check_size("rows in a block", rows.len(), block.nrows())?;
        check_size("features in a block", self.features, block.ncols())?;
        check_finite(block.view(), |i| rows[i])?;
        Ok(if block.is_standard_layout() { block } else { block.as_standard_layout().into_owned() })
    }

    /// The best ridge on the sample alone, whose rows are the last of `gram`.
    fn search_sample(&self, gram: &Mat<f32>) -> Result<Solution, Error> {
        let solve =
            |penalty| dual::solve(gram, &self.sample, self.sampled.len(), penalty, &self.progress);
        search::best(self.features, &self.sample, solve)
    }

    fn dual(&self) -> Result<(Scaling, Solution), Error> {
        let order = [&self.others[..], &self.sampled].concat();
        let mut z = self.fetch(&order)?;
        let scaling = Scaling::of(&z).with_floor(self.floor);
        scaling.standardise(&mut z);
        let gram = dual::gram(&z, &self.progress)?;
        let labels = self.labels.select(&order);
        let solve =
            |penalty| dual::solve(&gram, &labels, self.sampled.len(), penalty, &self.progress);
        let mut solution = match self.penalty {
            Some(penalty) => search::at_least(penalty, self.features, solve),
            None if self.others.is_empty() => self.search_sample(&gram),
            None => search::at_least(self.search_sample(&gram)?.penalty, self.features, solve),
        }?;
        solution.coefficients =
            tiled::product(tiled::view(&z).transpose(), solution.coefficients.as_ref());
        Ok((scaling, solution))
    }

    fn primal(&self) -> Result<(Scaling, Solution), Error> {
        let mut z = self.fetch(&self.sampled)?;
        let mut sums = Sums::new(&z, &self.labels);
        sums.add(z.clone(), &self.sampled, &self.progress)?;
        for rows in self.others.chunks(BLOCK) {
            sums.add(self.fetch(rows)?, rows, &self.progress)?;
        }
        let (scaling, system) = sums.finish(self.floor)?;
        scaling.standardise(&mut z);
        let solve = |penalty| system.solve(&z, &self.sampled, penalty, &self.progress);
        let solution = match self.penalty {
            Some(penalty) => search::at_least(penalty, self.features, solve),
            None if self.features < self.sampled.len() => {
                search::best(self.features, &self.sample, solve)
            }
            None => {
                let penalty = self.search_sample(&dual::gram(&z, &self.progress)?)?.penalty;
                search::at_least(penalty, self.features, solve)
            }
        }?;
        Ok((scaling, solution))
    }
}
