//! The features of the training series, which a head reads once, in blocks.

use std::collections::BTreeSet;

use ndarray::Array2;
use ps2c_learn::{Exposure, Familiarity, FamiliarityBuilder, Targets};

use crate::discover::Training;
use crate::familiarity::descriptor_matrix;
use crate::features::{Features, SelectionFold};
use crate::progress::{Callback, Meter};
use crate::series::pick;
use crate::{Error, Stage, weights};

/// About so many series are held out to test a tree head.
const HELD_OUT: f64 = 1000.0;

/// Computes blocks of the feature matrix on demand, and learns the familiarity from them on the way.
pub(crate) struct TrainingFeatures<'a> {
    pub(crate) training: &'a Training<'a>,
    features: &'a Features,
    /// For each main column, the halves of the discovery sample that chose it.
    exposure: &'a [u8],
    /// Half of its bar is for the features and half for the head.
    meter: Meter<'a>,
    familiarity: FamiliarityBuilder,
}

impl<'a> TrainingFeatures<'a> {
    pub(crate) fn new(
        training: &'a Training<'a>,
        features: &'a Features,
        exposure: &'a [u8],
        progress: Callback<'a>,
    ) -> Result<Self, Error> {
        let (data, groups) = (training.data, training.units.shared());
        let meter = Meter::new(progress, Stage::Learning, 2 * data.len());
        let familiarity =
            FamiliarityBuilder::new(data.len(), features.width(), 2 * data.channels(), groups)?;
        Ok(Self { training, features, exposure, meter, familiarity })
    }

    /// The strata, the weights, the units and the exposure of all the training rows.
    pub(super) fn targets(&self) -> Targets<'a> {
        let Training { data, strata, units, exposure, .. } = self.training;
        Targets::new(strata.of_row, strata.count)
            .weights(weights::differing(data))
            .groups(units.shared())
            .exposure(Some(Exposure::new(exposure, self.exposure)))
    }

    pub(super) fn width(&self) -> usize {
        self.features.width()
    }

    /// The main features of these training rows. Each row must be asked for exactly once.
    pub(super) fn rows(&self, rows: &[usize]) -> Result<Array2<f32>, ps2c_learn::Error> {
        let data = self.training.data;
        // Every series was checked when the scales were fitted, so only the user can stop this.
        let x = self.features.metered_matrix(data, rows, &self.meter);
        let x = x.or(Err(ps2c_learn::Error::Cancelled))?;
        self.familiarity.add(rows, x.view(), descriptor_matrix(data, rows).view()).map(|()| x)
    }

    pub(super) fn all_rows(&self) -> Result<Array2<f32>, ps2c_learn::Error> {
        self.rows(&Vec::from_iter(0..self.training.data.len()))
    }

    /// Folds of the whole matrix `x`, each with only the columns that were discovered without the rows
    /// that it leaves out. Of those, there are about a thousand in all.
    pub(super) fn folds(&self, x: &Array2<f32>) -> Vec<SelectionFold> {
        let Training { params, strata, exposure, units, .. } = self.training;
        let sample = strata.sample(HELD_OUT / x.nrows() as f64, params.seed).0;
        let fold = |places: Vec<usize>| {
            let out = pick(&sample, &places);
            let held = BTreeSet::from_iter(pick(&units.of_series, &out));
            let rest =
                Vec::from_iter((0..x.nrows()).filter(|&row| !held.contains(&units.of_series[row])));
            let columns = Vec::from_iter(
                (0..x.ncols()).filter(|&j| self.exposure[j] & exposure[out[0]] == 0),
            );
            let varies = rest.iter().any(|&row| strata.of_row[row] != strata.of_row[rest[0]]);
            let part = |rows: Vec<usize>| {
                let cells = Array2::from_shape_fn((rows.len(), columns.len()), |(i, j)| {
                    x[[rows[i], columns[j]]]
                });
                (rows, cells)
            };
            (varies && !columns.is_empty())
                .then(|| SelectionFold { rest: part(rest), out: part(out) })
        };
        self.training.folds(&sample).into_iter().filter_map(fold).collect()
    }

    /// Reports the share of the head's own work that is done. Returns whether to go on.
    pub(super) fn report(&self, done: f64) -> bool {
        self.meter.peek((done * self.training.data.len() as f64) as usize).is_ok()
    }

    /// The familiarity, once the head has read every row.
    pub(crate) fn familiarity(self) -> Result<Familiarity, Error> {
        Ok(self.familiarity.finish()?)
    }
}
