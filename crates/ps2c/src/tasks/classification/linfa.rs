//! The classifier behind linfa's `Fit`, `Predict` and `Transformer` traits.

use std::collections::BTreeSet;

use linfa::dataset::{AsSingleTargets, DatasetBase, Label};
use linfa::traits::{Fit, PredictInplace, Transformer};
use ndarray::{Array1, Array2, ArrayBase, Data, Ix2};

use crate::{Collection, Error, Model, Params};

/// [`Params`] for linfa's `Fit`. Each record is a univariate series.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LinfaParams(Params);

impl From<Params> for LinfaParams {
    fn from(params: Params) -> Self {
        Self(params)
    }
}

/// A [`Model`] for linfa's `Predict` and `Transformer`, with labels of type `L`.
#[derive(Clone, Debug)]
pub struct LinfaModel<L> {
    model: Model,
    classes: Vec<L>,
}

impl<L: Label> LinfaModel<L> {
    /// The model itself. Its labels are indices into [`classes`](Self::classes).
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The labels, ascending.
    pub fn classes(&self) -> &[L] {
        &self.classes
    }

    /// As linfa's `predict`, with an error in place of its panic.
    pub fn try_predict<D: Data<Elem = f64>>(
        &self,
        records: &ArrayBase<D, Ix2>,
    ) -> Result<Array1<L>, Error> {
        let predictions = self.model.classify(&Collection::from_array2(records.view())?)?;
        Ok(predictions.indices().iter().map(|&class| self.classes[class].clone()).collect())
    }
}

impl<D, T, L> Fit<ArrayBase<D, Ix2>, T, Error> for LinfaParams
where
    D: Data<Elem = f64>,
    T: AsSingleTargets<Elem = L>,
    L: Label,
{
    type Object = LinfaModel<L>;

    fn fit(&self, dataset: &DatasetBase<ArrayBase<D, Ix2>, T>) -> Result<Self::Object, Error> {
        let targets = dataset.targets.as_single_targets();
        let classes = Vec::from_iter(targets.iter().cloned().collect::<BTreeSet<L>>());
        let indices = targets.iter().map(|label| classes.partition_point(|class| class < label));
        let data = Collection::from_array2(dataset.records.view())?
            .with_labels(indices.map(|index| index.to_string()))?;
        Ok(LinfaModel { model: self.0.fit(&data)?, classes })
    }
}

impl<D: Data<Elem = f64>, L: Label> PredictInplace<ArrayBase<D, Ix2>, Array1<L>> for LinfaModel<L> {
    /// # Panics
    ///
    /// If a record is not a valid series, since this trait cannot return an error.
    /// [`LinfaModel::try_predict`] can.
    fn predict_inplace(&self, records: &ArrayBase<D, Ix2>, targets: &mut Array1<L>) {
        *targets = self.try_predict(records).unwrap_or_else(|error| panic!("{error}"));
    }

    fn default_target(&self, records: &ArrayBase<D, Ix2>) -> Array1<L> {
        Array1::default(records.nrows())
    }
}

impl<D: Data<Elem = f64>, L> Transformer<&ArrayBase<D, Ix2>, Result<Array2<f64>, Error>>
    for LinfaModel<L>
{
    fn transform(&self, records: &ArrayBase<D, Ix2>) -> Result<Array2<f64>, Error> {
        Ok(self.model.transform(&Collection::from_array2(records.view())?)?.mapv(f64::from))
    }
}
