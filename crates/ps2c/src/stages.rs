//! The fitted stages of a model, for code that runs them elsewhere.

use ps2c_learn::{Blend, Familiarity, Forest, Ridge};
use ps2c_transform::{Gauge, Transform};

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
    /// For a regressor, a mean and a factor. Its estimate is the mean plus the factor times the
    /// first score of `ridge`, whose other score says nothing new.
    pub scale: Option<[f64; 2]>,
    /// The head, if it is not linear.
    pub forest: Option<&'a Forest>,
    /// The statistics that are the features of `blend`. They are of the series before any bands.
    pub gauges: &'a [Gauge],
    /// Trees that add to the scores of `ridge`, if statistics earned a place.
    pub blend: Option<&'a Blend>,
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
        Stages {
            transform: &self.transform,
            ridge,
            scale: self.target.as_ref().map(|target| target.scale),
            forest,
            gauges: self.gauges(),
            blend: self.statistics.as_ref().map(|statistics| &statistics.blend),
            familiarity: self.familiarity.as_ref(),
        }
    }
}
