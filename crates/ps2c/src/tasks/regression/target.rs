//! What a regressor keeps of its target, and its held-out predictions.

use crate::units::SIGNIFICANCE;
use crate::{Errors, HeldOut};

/// The significance level for held-out predictions whose series had a part in choosing the features.
const STRICT: f64 = 1e-4;

/// The target of a [`Regressor`](crate::Regressor), as it was in training.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    /// What the training data called the target, or else `target`.
    pub(crate) name: String,
    /// A prediction is the first of these plus the second times the head's first score.
    pub(crate) scale: [f64; 2],
    /// The mean and the deviation by which the ridge standardised the target.
    pub(crate) moments: [f64; 2],
    pub(crate) range: [f64; 2],
    /// The greatest target of each bin but the last, ascending.
    pub(crate) edges: Vec<f64>,
    pub(crate) pairs: Vec<[f64; 2]>,
    pub(crate) held_out: HeldOut,
    /// How many of `pairs` are independent evidence.
    pub(crate) cases: usize,
    /// Whether the features were chosen with the series of `pairs`, as before format 4.
    pub(crate) is_optimistic: bool,
}

impl Target {
    /// Its least and its greatest value.
    pub fn range(&self) -> [f64; 2] {
        self.range
    }

    /// Its mean. After a fit in parts, that of the sample.
    pub fn mean(&self) -> f64 {
        self.moments[0]
    }

    /// For about 1,000 training series at most: the true value, and the prediction from features and
    /// a head that were fitted without the series and all that is [held out](Self::held_out) with it.
    pub fn pairs(&self) -> &[[f64; 2]] {
        &self.pairs
    }

    /// The unit that was held out.
    pub fn held_out(&self) -> HeldOut {
        self.held_out
    }

    /// The errors of those pairs. If there are none, [`why_no_estimate`](crate::Model::why_no_estimate)
    /// gives the reason.
    pub fn errors(&self) -> Option<Errors> {
        let rows = self.pairs.iter().map(|&[actual, value]| [actual, value, self.mean()]);
        Errors::of(rows, self.cases, if self.is_optimistic { STRICT } else { SIGNIFICANCE })
    }
}
