//! How probabilities become answers.

use ps2c::Deciding;
use pyo3::prelude::*;

/// The keywords `smooth`, `threshold` and `reject`.
#[derive(FromPyObject)]
pub(crate) struct Rules(bool, Option<f64>, Option<String>);

impl Rules {
    pub(crate) fn deciding(self) -> Deciding {
        Deciding::new().smooth(self.0).threshold(self.1).reject(self.2)
    }
}
