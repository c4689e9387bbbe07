//! The presets for regression.

use crate::{ClassWeight, Error, Head, Params};

/// A number must be followed further from its mean than the border between two classes lies.
const CLIP: f64 = 4.0;

impl Params {
    /// The parameters with which a target is fitted. Every preset has the ridge head unless `head` was
    /// set, and a preset that clips does so at 4 unless `clip` was set.
    ///
    /// # Errors
    ///
    /// If the discriminant head or class weights were asked for.
    pub fn for_target(&self) -> Result<Self, Error> {
        let refuse = |name, expected: &str| {
            let got = self.get(name).unwrap_or_default();
            Err(Error::Parameter { name, expected: format!("{expected} for regression"), got })
        };
        if self.head == Head::Discriminant && Self::new(self.preset).head != Head::Discriminant {
            return refuse("head", "ridge, extra-trees or tree");
        }
        if self.class_weight != ClassWeight::Uniform.into() {
            return refuse("class_weight", "uniform");
        }
        let clip = if self.given.clip { self.clip } else { self.clip.and(Some(CLIP)) };
        let head = if self.given.head && !self.is_linear() { self.head } else { Head::Ridge };
        Ok(self.clone().head(head).clip(clip))
    }
}
