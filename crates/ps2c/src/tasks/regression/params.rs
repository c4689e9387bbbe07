//! The presets for regression.

use crate::params::Amount;
use crate::{ClassWeight, Error, Head, Params};

/// A number must be followed further from its mean than the border between two classes lies.
const CLIP: f64 = 4.0;

impl Params {
    /// The parameters with which a target is fitted. Every preset has the ridge head and no
    /// statistics, and one that clips does so at 4 unless `clip` was set.
    ///
    /// # Errors
    ///
    /// If another head, statistics or class weights were asked for.
    pub fn for_target(&self) -> Result<Self, Error> {
        let preset = Self::new(self.preset);
        let refuse = |name, expected: &str| {
            let got = self.get(name).unwrap_or_default();
            Err(Error::Parameter {
                name,
                expected: format!("{expected} to estimate a number"),
                got,
            })
        };
        if ![Head::Ridge, preset.head].contains(&self.head) {
            return refuse("head", "ridge");
        }
        if ![Amount::Auto, Amount::Given(0), preset.statistics].contains(&self.statistics) {
            return refuse("statistics", "0");
        }
        if self.class_weight != ClassWeight::Uniform.into() {
            return refuse("class_weight", "uniform");
        }
        let clip = if self.given.clip { self.clip } else { self.clip.and(Some(CLIP)) };
        Ok(self.clone().head(Head::Ridge).statistics(0).clip(clip))
    }
}
