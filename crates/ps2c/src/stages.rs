//! The fitted stages of a model, for code that runs them elsewhere.

use ps2c_learn::{Familiarity, Forest, Ridge};
use ps2c_transform::Transform;

use crate::Model;
use crate::head::FittedHead;

/// What a model does to a [prepared](Model::prepare) series, in the types of the stage crates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stages<'a> {
    /// From the series to its features.
    pub transform: &'a Transform,
    /// The head, if it is linear.
    pub ridge: Option<&'a Ridge>,
    /// The head, if it is not.
    pub forest: Option<&'a Forest>,
    /// Its descriptors are the mean and the deviation of each channel in turn.
    pub familiarity: Option<&'a Familiarity>,
}

impl Model {
    /// Its fitted stages.
    pub fn stages(&self) -> Stages<'_> {
        let (ridge, forest) = match &self.head {
            FittedHead::Ridge(ridge) => (Some(ridge), None),
            FittedHead::Forest(forest) => (None, Some(forest)),
        };
        Stages { transform: &self.transform, ridge, forest, familiarity: self.familiarity.as_ref() }
    }
}
