//! The sums that a ridge needs, of rows that are never all in one place.

use std::ops::RangeInclusive;

use faer::{Mat, MatRef};
use ndarray::Array2;

use super::normal::Moments;
use super::primal::BLOCK;
use super::response::value_shares;
use super::{Ridge, tiled};
use crate::Error;
use crate::error::{check_class, check_size, check_width};
use crate::matrix::{check_finite, contiguous};
use crate::progress::Progress;
use crate::scaling::Scaling;

/// Weights whose products with any features stay far inside the range of `f32`. A lower one does no
/// harm, as long as the mean is within these.
const WEIGHTS: RangeInclusive<f64> = 1e-18..=1e18;

/// The sufficient statistics of a ridge for any number of rows, in 4 F² bytes for F features.
///
/// A first ridge, fitted to a sample, settles the scaling and the penalty. Then every row is added
/// once, the sample's too, and [`RidgeParams::fit_sums`](crate::RidgeParams::fit_sums) solves.
///
/// ```
/// use ndarray::array;
/// use ps2c_learn::{RidgeParams, RidgeSums, Targets};
///
/// let (sample, labels) = (array![[0.1], [0.2], [0.9], [1.0]], [0, 0, 1, 1]);
/// let params = RidgeParams::new();
/// let mut sums = RidgeSums::new(&params.fit(sample.view(), &labels, 2)?);
/// sums.add(sample.clone(), &labels, &[1.0; 4])?;
/// sums.add(array![[0.6], [0.7]], &[0, 0], &[1.0; 2])?;
/// let (ridge, _) = params.fit_sums(sums, sample.view(), Targets::new(&labels, 2), &|_| true)?;
/// assert!(ridge.probabilities(&[0.6])?[0] > 0.5);
/// # Ok::<(), ps2c_learn::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RidgeSums {
    totals: Totals,
    /// Rows t √w that are not yet in the Gram matrix, which is quick only for many at a time.
    pending: Vec<f32>,
}

#[derive(Clone, Debug)]
pub(super) struct Totals {
    /// Turns a row into t. It has no gains.
    pub(super) scaling: Scaling,
    pub(super) penalty: f64,
    /// The lower triangle of Σ w t tᵀ.
    pub(super) gram: Mat<f32>,
    pub(super) moments: Moments,
    pub(super) rows: u64,
}

impl RidgeSums {
    /// The sums of no rows, under the scaling of the `first` ridge.
    pub fn new(first: &Ridge) -> Self {
        let (features, weights) = (first.features(), first.weights());
        // A feature that was constant has no deviation to be scaled by, and stays out.
        let is_used = |j: usize| weights.column(j).iter().any(|&weight| weight != 0.0);
        let factor = |j: usize| if is_used(j) { first.deviations()[j].recip() } else { 0.0 };
        let scaling = Scaling {
            means: first.means().to_vec(),
            deviations: first.deviations().to_vec(),
            factors: (0..features).map(factor).collect(),
            clip: first.clip().map_or(f32::INFINITY, |clip| clip as f32),
            gains: vec![1.0; features],
        };
        let (gram, moments) = (Mat::zeros(features, features), Moments::zeros(weights.dim()));
        let totals = Totals { scaling, penalty: first.penalty(), gram, moments, rows: 0 };
        Self { totals, pending: Vec::new() }
    }

    /// Adds rows, each with a label and a weight from 0 to 1e18. After an error, none was added.
    pub fn add(&mut self, x: Array2<f32>, labels: &[usize], weights: &[f64]) -> Result<(), Error> {
        check_size("labels", x.nrows(), labels.len())?;
        let classes = self.totals.moments.sums.nrows();
        labels.iter().try_for_each(|&label| check_class(classes, label))?;
        self.add_shares(x, labels.iter().map(|&label| [(label, 1.0)]), weights)
    }

    /// As [`add`](Self::add), for the ridge of a [`Regression`](crate::Regression) of this `scale`.
    pub fn add_values(
        &mut self,
        x: Array2<f32>,
        (values, [mean, deviation]): (&[f64], [f64; 2]),
        weights: &[f64],
    ) -> Result<(), Error> {
        check_size("values", x.nrows(), values.len())?;
        check_size("columns of a regression", 2, self.totals.moments.sums.nrows())?;
        self.add_shares(x, values.iter().map(|v| value_shares((v - mean) / deviation)), weights)
    }

    fn add_shares<const N: usize>(
        &mut self,
        x: Array2<f32>,
        shares: impl Iterator<Item = [(usize, f64); N]>,
        weights: &[f64],
    ) -> Result<(), Error> {
        let features = self.totals.moments.sums.ncols();
        check_width(features, x.ncols())?;
        check_size("weights", x.nrows(), weights.len())?;
        check_finite(x.view(), |row| row)?;
        if let Some(weight) = weights.iter().find(|w| !(0.0..=*WEIGHTS.end()).contains(*w)) {
            return Err(Error::parameter("a weight", "from 0 to 1e18", format!("{weight:e}")));
        }
        let mut x = if x.is_standard_layout() { x } else { x.as_standard_layout().into_owned() };
        self.totals.scaling.standardise(&mut x);
        for ((t, shares), &weight) in x.rows().into_iter().zip(shares).zip(weights) {
            shares.iter().for_each(|&(k, share)| self.totals.moments.add(k, share * weight, t));
            self.totals.rows += 1;
            let root = weight.sqrt() as f32;
            self.pending.extend(contiguous(t).iter().map(|t| t * root));
            if self.pending.len() == BLOCK * features {
                self.flush();
            }
        }
        Ok(())
    }

    fn flush(&mut self) {
        let features = self.totals.gram.ncols();
        let rows = self.pending.len() / features;
        let block = MatRef::from_column_major_slice(&self.pending, features, rows);
        let gram = self.totals.gram.as_mut();
        Progress::start(&|_| true, 1.0)
            .and_then(|progress| tiled::add_gram(gram, block, 1.0, &progress))
            .expect("nothing cancels it");
        self.pending.clear();
    }

    /// The sums, for [`merge`](Self::merge) in another process: about 2 F² bytes, however many rows
    /// there were.
    pub fn into_bytes(mut self) -> Vec<u8> {
        self.flush();
        let mut bytes = Vec::with_capacity(self.byte_count());
        let Totals { gram, moments, rows, .. } = &self.totals;
        bytes.extend(rows.to_le_bytes());
        bytes.extend(moments.masses.iter().chain(&moments.sums).flat_map(|sum| sum.to_le_bytes()));
        for j in 0..gram.ncols() {
            bytes.extend(gram.col_as_slice(j)[j..].iter().flat_map(|sum| sum.to_le_bytes()));
        }
        bytes
    }

    fn byte_count(&self) -> usize {
        let (classes, features) = self.totals.moments.sums.dim();
        8 + 8 * classes * (features + 1) + 2 * features * (features + 1)
    }

    /// Adds the rows of other sums that started from the same ridge.
    pub fn merge(&mut self, bytes: &[u8]) -> Result<(), Error> {
        check_size("bytes of sums", self.byte_count(), bytes.len())?;
        let Totals { gram, moments: Moments { sums, masses }, rows, .. } = &mut self.totals;
        let (wide, narrow) = bytes.split_at(8 * (1 + masses.len() + sums.len()));
        let (wide, mut narrow) = (wide.as_chunks().0, narrow.as_chunks().0);
        *rows = rows.saturating_add(u64::from_le_bytes(wide[0]));
        for (sum, &term) in masses.iter_mut().chain(sums).zip(&wide[1..]) {
            *sum += f64::from_le_bytes(term);
        }
        for j in 0..gram.ncols() {
            let column = &mut gram.col_as_slice_mut(j)[j..];
            column.iter_mut().zip(narrow).for_each(|(sum, &term)| *sum += f32::from_le_bytes(term));
            narrow = &narrow[column.len()..];
        }
        Ok(())
    }

    /// The sums in a unit of weight that makes the mean weight 1, and that unit.
    pub(super) fn totals(mut self, shape: (usize, usize)) -> Result<(Totals, f64), Error> {
        self.flush();
        let mut totals = self.totals;
        check_size("classes", totals.moments.sums.nrows(), shape.0)?;
        check_width(totals.moments.sums.ncols(), shape.1)?;
        let unit = totals.moments.masses.sum() / totals.rows as f64;
        if totals.rows == 0 {
            return Err(Error::parameter("the number of rows in the sums", "at least 1", 0));
        }
        if !WEIGHTS.contains(&unit) {
            let got = format!("{unit:e}");
            return Err(Error::parameter("the mean weight", "from 1e-18 to 1e18", got));
        }
        totals.moments.sums /= unit;
        totals.moments.masses /= unit;
        for j in 0..shape.1 {
            totals.gram.col_as_slice_mut(j)[j..].iter_mut().for_each(|sum| *sum /= unit as f32);
        }
        Ok((totals, unit))
    }
}
