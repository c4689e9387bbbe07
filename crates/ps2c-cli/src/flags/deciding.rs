//! The flags that say how probabilities become answers.

use clap::Args;
use ps2c::Deciding;

#[derive(Args)]
pub(crate) struct DecidingFlags {
    /// Steady the labels of segments by how long each lasted in training. On a pipe, an answer waits
    /// for two more segments' lengths
    #[arg(long)]
    smooth: bool,
    /// From 0 to 1: the score that an event needs in place of the model's own threshold, or the probability under which
    /// --reject applies
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// Give this label to what is under --threshold or has familiarity 0, as a dead sensor has
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    reject: Option<String>,
}

impl DecidingFlags {
    pub(crate) fn deciding(&self) -> Deciding {
        Deciding::new().smooth(self.smooth).threshold(self.threshold).reject(self.reject.clone())
    }
}
