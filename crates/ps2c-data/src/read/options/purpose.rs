//! What series are read for.

/// What the series will be used for, which decides how strictly their labels and gaps are read.
///
/// It does not say where the labels are. See
/// [`ReadOptions::require_labels`](crate::ReadOptions::require_labels) for that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// To be described, or handed to the caller as they are.
    #[default]
    Inspect,
    /// To train a model.
    Fit,
    /// To score a model against their labels or targets.
    Score,
    /// To get a model's predictions. Labels that are unclear or partly missing are then no error, and
    /// a channel that stops keeps its last value, so that every row gets a prediction.
    Predict,
}
