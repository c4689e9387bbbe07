//! The flags that say how probabilities become predictions.

use clap::Args;
use ps2c::Deciding;

#[derive(Args)]
pub(crate) struct DecidingFlags {
    /// Smooth the labels of consecutive segments
    ///
    /// Smoothing uses how long each label lasted in training. On a pipe, it delays each prediction
    /// by two segment lengths.
    #[arg(long)]
    smooth: bool,
    /// The detection threshold for events, or the probability below which --reject applies
    ///
    /// It is from 0 to 1. For events, it overrides the threshold that is saved in the model.
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// Give this label to predictions below --threshold or with familiarity 0
    ///
    /// Familiarity is an out-of-distribution score. A dead sensor, for example, scores 0.
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    reject: Option<String>,
}

impl DecidingFlags {
    pub(crate) fn deciding(&self) -> Deciding {
        Deciding::new().smooth(self.smooth).threshold(self.threshold).reject(self.reject.clone())
    }
}
