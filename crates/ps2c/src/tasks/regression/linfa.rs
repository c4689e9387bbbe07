//! The regressor behind linfa's `Fit`, `Predict` and `Transformer` traits.

use linfa::dataset::{AsSingleTargets, DatasetBase};
use linfa::traits::{Fit, PredictInplace, Transformer};
use ndarray::{Array1, Array2, ArrayBase, Data, Ix2};

use crate::{Collection, Error, Params, Regressor};

/// [`Params`] for linfa's `Fit`, on numeric targets. Each record is a univariate series.
///
/// ```
/// use linfa::prelude::*;
/// use ps2c::ndarray::{Array1, Array2};
/// use ps2c::{LinfaRegressorParams, Params};
///
/// let records = Array2::from_shape_fn((30, 40), |(row, t)| row as f64 * (t as f64 / 3.0).sin());
/// let data = Dataset::new(records, Array1::range(0.0, 30.0, 1.0));
/// let (train, test) = data.fold(3).swap_remove(1);
/// let regressor = LinfaRegressorParams::from(Params::default().shapelets(32)).fit(&train)?;
/// assert!(regressor.predict(&test).mean_absolute_error(&test)? < 2.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinfaRegressorParams(Params);

impl From<Params> for LinfaRegressorParams {
    fn from(params: Params) -> Self {
        Self(params)
    }
}

/// A [`Regressor`] for linfa's `Predict` and `Transformer`.
#[derive(Clone, Debug)]
pub struct LinfaRegressor(Regressor);

impl LinfaRegressor {
    /// The regressor itself.
    pub fn regressor(&self) -> &Regressor {
        &self.0
    }

    /// As linfa's `predict`, with an error in place of its panic.
    pub fn try_predict<D: Data<Elem = f64>>(
        &self,
        records: &ArrayBase<D, Ix2>,
    ) -> Result<Array1<f64>, Error> {
        Ok(self.0.predict(&Collection::from_array2(records.view())?)?.into())
    }
}

impl<D, T> Fit<ArrayBase<D, Ix2>, T, Error> for LinfaRegressorParams
where
    D: Data<Elem = f64>,
    T: AsSingleTargets<Elem = f64>,
{
    type Object = LinfaRegressor;

    fn fit(&self, dataset: &DatasetBase<ArrayBase<D, Ix2>, T>) -> Result<Self::Object, Error> {
        let mut data = Collection::from_array2(dataset.records.view())?
            .with_targets(dataset.targets.as_single_targets().iter().copied())?;
        if !dataset.weights.is_empty() {
            data = data.with_weights(dataset.weights.iter().copied().map(f64::from))?;
        }
        self.0.fit_regressor(&data).map(LinfaRegressor)
    }
}

impl<D: Data<Elem = f64>> PredictInplace<ArrayBase<D, Ix2>, Array1<f64>> for LinfaRegressor {
    /// # Panics
    ///
    /// If a record is not a valid series, since this trait cannot return an error.
    /// [`LinfaRegressor::try_predict`] can.
    fn predict_inplace(&self, records: &ArrayBase<D, Ix2>, targets: &mut Array1<f64>) {
        *targets = self.try_predict(records).unwrap_or_else(|error| panic!("{error}"));
    }

    fn default_target(&self, records: &ArrayBase<D, Ix2>) -> Array1<f64> {
        Array1::zeros(records.nrows())
    }
}

impl<D: Data<Elem = f64>> Transformer<&ArrayBase<D, Ix2>, Result<Array2<f64>, Error>>
    for LinfaRegressor
{
    fn transform(&self, records: &ArrayBase<D, Ix2>) -> Result<Array2<f64>, Error> {
        Ok(self.0.model().transform(&Collection::from_array2(records.view())?)?.mapv(f64::from))
    }
}
