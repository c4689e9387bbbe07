//! Smoothing and rejecting the predictions for whole collections.

use super::Predictions;
use super::smoother::Smoother;
use crate::tasks::deciding::likeliest;
use crate::{Collection, Deciding, Error, Model};

impl Model {
    /// As [`assess`](Self::assess), and then as `deciding` says. To be smoothed, the segments of each
    /// recording must come in order. For a stream of them, see [`Timeline`](crate::Timeline).
    pub fn decide(&self, data: &Collection, deciding: &Deciding) -> Result<Predictions, Error> {
        deciding.check(&data.provenance().cutting)?;
        let mut predictions = self.assess(data)?;
        self.apply(deciding, data, &mut predictions).map(|()| predictions)
    }

    /// Smooths and rejects the `predictions` for `data`.
    pub(super) fn apply(
        &self,
        deciding: &Deciding,
        data: &Collection,
        predictions: &mut Predictions,
    ) -> Result<(), Error> {
        if let Some(spans) = data.spans().filter(|_| deciding.smooth) {
            let mut smoother = Smoother::new(self.chain(data.provenance())?, false);
            let mut smoothed = Vec::new();
            for (row, span) in spans.iter().enumerate() {
                let own = predictions.probabilities.row(row).to_vec();
                smoothed.extend(smoother.push(
                    span,
                    deciding.trusts(predictions.familiarity(row)).then_some(&own),
                    row,
                ));
            }
            for (row, probabilities) in smoothed.into_iter().chain(smoother.finish()) {
                predictions.indices[row] = likeliest(&probabilities);
                predictions.probabilities.row_mut(row).assign(&ndarray::aview1(&probabilities));
            }
        }
        let rejects = |(row, &class): (usize, &usize)| {
            deciding.rejects(predictions.probabilities[[row, class]], predictions.familiarity(row))
        };
        let rejected = Vec::from_iter(predictions.indices.iter().enumerate().map(rejects));
        predictions.rejected = deciding.reject.clone().map(|label| (label, rejected));
        Ok(())
    }
}
