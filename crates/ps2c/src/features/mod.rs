//! From prepared series to rows of features. Each [`Family`] has a file or a folder here.

mod column;
mod counts;
mod extract;
mod family;
mod interval_means;
mod matrix;
mod selection;
pub(crate) mod shapelets;
pub(crate) mod statistics;

use ndarray::Array2;
use ps2c_data::Series;
use ps2c_transform::{Gauge, Transform};
use rayon::prelude::*;

pub(crate) use self::column::{Column, Support};
pub(crate) use self::extract::Extraction;
pub use self::family::{Family, Kind};
pub(crate) use self::selection::SelectionFold;
use crate::Error;
use crate::discover::Origin;
use crate::prepare::{Input, Prepared};
use crate::progress::Meter;
use crate::series::channels;

/// The fitted features of a model.
#[derive(Clone, Debug)]
pub(crate) struct Features {
    /// Computes the shapelets' features, the counts and the interval means, in one pass over a series.
    pub(crate) transform: Transform,
    /// Where each shapelet of the transform came from.
    pub(crate) origins: Vec<Origin>,
    /// Sorted by channel. Empty unless the head is blended with trees.
    pub(crate) statistics: Vec<Gauge>,
}

/// The features of one series.
pub(crate) struct FeatureRow {
    /// The columns that every head reads.
    pub(crate) main: Vec<f32>,
    pub(crate) statistics: Vec<f32>,
}

impl Features {
    pub(crate) fn new(transform: Transform, origins: Vec<Origin>) -> Self {
        Self { transform, origins, statistics: Vec::new() }
    }

    /// The main columns of one series, computed on the calling thread.
    pub(crate) fn main_row(&self, series: Series<'_>) -> Result<Vec<f32>, Error> {
        Ok(self.transform.row(&channels(series))?)
    }

    /// The main columns of `rows`, in that order, computed in parallel.
    pub(crate) fn matrix(&self, data: &Prepared<'_>, rows: &[usize]) -> Result<Array2<f32>, Error> {
        matrix::matrix(&self.transform, data, rows.iter().copied())
    }

    /// As [`matrix`](Self::matrix), advancing `meter` by one for each row.
    pub(crate) fn metered_matrix(
        &self,
        data: &Prepared<'_>,
        rows: &[usize],
        meter: &Meter<'_>,
    ) -> Result<Array2<f32>, Error> {
        matrix::in_batches(|rows| self.matrix(data, rows), self.width(), data, rows, meter)
    }

    pub(crate) fn row(&self, data: &Prepared<'_>, row: usize) -> Result<FeatureRow, Error> {
        let statistics = statistics::features(&self.statistics, data, row)?;
        Ok(FeatureRow { main: self.main_row(data.series(row))?, statistics })
    }

    /// Every column of every series.
    pub(crate) fn all_columns(&self, data: &Prepared<'_>) -> Result<Array2<f32>, Error> {
        let main = self.matrix(data, &Vec::from_iter(0..data.len()))?;
        if self.statistics.is_empty() {
            return Ok(main);
        }
        let rows = (0..data.len()).into_par_iter();
        let further = rows.map(|row| statistics::features(&self.statistics, data, row));
        let further = further.collect::<Result<Vec<_>, _>>()?;
        let mut all = Array2::zeros((main.nrows(), main.ncols() + self.statistics.len()));
        for ((mut to, main), further) in all.outer_iter_mut().zip(main.outer_iter()).zip(further) {
            to.iter_mut().zip(main.iter().chain(&further)).for_each(|(to, &from)| *to = from);
        }
        Ok(all)
    }

    /// Whether any two series have different features. Statistics are kept only if they do differ.
    pub(crate) fn tell_any_apart(&self, data: &Prepared<'_>) -> Result<bool, Error> {
        if !self.statistics.is_empty() {
            return Ok(true);
        }
        let first = self.main_row(data.series(0))?;
        for series in data.iter().skip(1) {
            if self.main_row(series)? != first {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What each column stands for. With bands, a statistic has a column for each band of its channel.
    pub(crate) fn columns(&self, input: &Input) -> Vec<Column> {
        Family::ALL.iter().flat_map(|family| family.columns(self, input)).collect()
    }

    /// Each of the [`columns`](Self::columns) that is no shapelet's, with the time points that its
    /// contribution belongs to. `excesses` has how far each main column is above neutral.
    pub(crate) fn supports(
        &self,
        input: &Input,
        series: Series<'_>,
        excesses: &[f64],
    ) -> Result<Vec<(usize, Support)>, Error> {
        let mut all = Vec::new();
        for &family in Family::ALL {
            let range = self.range(family);
            let own = excesses.get(range.clone()).unwrap_or_default();
            all.extend((range.start..).zip(family.supports(self, input, series, own)?));
        }
        Ok(all)
    }
}
