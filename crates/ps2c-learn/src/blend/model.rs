//! A fitted blend.

use crate::error::{check_parts, check_size};
use crate::{Error, Forest, Ridge};

/// Trees beside a ridge, fitted by [`BlendParams`](crate::BlendParams). A class's score is that of
/// the [scaled](Self::scale) ridge, plus [`weight`](Self::weight) times the trees' probability. So
/// the contributions of both add up to it.
#[derive(Debug, Clone, PartialEq)]
pub struct Blend {
    forest: Forest,
    weight: f64,
    ridge_weight: f64,
    share: f64,
}

impl Blend {
    /// Rebuilds a blend from what the methods of these names return.
    pub fn from_parts(
        forest: Forest,
        weight: f64,
        ridge_weight: f64,
        share: f64,
    ) -> Result<Self, Error> {
        let in_range = [weight / 2.0, ridge_weight, share].iter().all(|x| (0.0..=1.0).contains(x));
        check_parts(in_range, "a weight of the blend is out of range")?;
        Ok(Self { forest, weight, ridge_weight, share })
    }

    /// The trees.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The factor on the trees' probabilities, from 0 to 2.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The factor on the ridge's scores, from 0 to 1.
    pub fn ridge_weight(&self) -> f64 {
        self.ridge_weight
    }

    /// The trees' part, from 0 to 1, in the lead of the true class among rows that were left out.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// `ridge` with its scores times [`ridge_weight`](Self::ridge_weight), and this `temperature`.
    pub fn scale(&self, ridge: &Ridge, temperature: f64) -> Result<Ridge, Error> {
        let mut parts = ridge.to_parts();
        parts.weights *= self.ridge_weight as f32;
        parts.intercepts.iter_mut().for_each(|intercept| *intercept *= self.ridge_weight);
        parts.temperature = temperature;
        Ridge::from_parts(parts)?.with_clip(ridge.clip())
    }

    /// Adds the trees' votes on a `row` of their own features to the scaled ridge's `scores`.
    pub fn add_votes(&self, row: &[f32], scores: &mut [f64]) -> Result<(), Error> {
        check_size("scores", self.forest.classes(), scores.len())?;
        let votes = self.forest.probabilities(row)?;
        scores.iter_mut().zip(votes).for_each(|(score, vote)| *score += self.weight * vote);
        Ok(())
    }
}
