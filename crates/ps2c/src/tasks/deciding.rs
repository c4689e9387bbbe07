//! From the probabilities of series to answers: rejected if doubtful, steady along a recording, or events.

use ps2c_data::{Cutting, Segmenting};

use crate::Error;
use crate::heads::first_highest;

/// The decision rule that turns probabilities into predictions. By default, a series gets its most
/// probable class.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Deciding {
    /// Whether probabilities are smoothed over neighbouring segments, by the model's
    /// [`Chain`](crate::Chain).
    pub smooth: bool,
    /// The score that an event needs, or the probability under which a series is rejected.
    pub threshold: Option<f64>,
    /// The label of a series that is under the threshold or has familiarity 0, and of such an event.
    pub reject: Option<String>,
}

impl Deciding {
    /// The default rule, with no smoothing, threshold or rejection.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether to smooth.
    #[must_use]
    pub fn smooth(self, smooth: bool) -> Self {
        Self { smooth, ..self }
    }

    /// Sets the threshold.
    #[must_use]
    pub fn threshold(self, threshold: impl Into<Option<f64>>) -> Self {
        Self { threshold: threshold.into(), ..self }
    }

    /// Sets the label of what is rejected.
    #[must_use]
    pub fn reject(self, label: impl Into<Option<String>>) -> Self {
        Self { reject: label.into(), ..self }
    }

    /// Returns an error if the settings conflict with each other, or with the way that the series are
    /// cut.
    pub fn check(&self, cutting: &Cutting) -> Result<(), Error> {
        let is_regular = matches!(cutting.segment, Some(Segmenting::Every(_)));
        Err(Error::Recording(match (self.threshold, &self.reject) {
            (Some(got), _) if !(0.0..=1.0).contains(&got) => {
                format!("⟦threshold⟧ must be from 0 to 1, got {got}")
            }
            (Some(_), None) if !cutting.events => {
                "⟦threshold=⟧ needs ⟦reject=⟧ with a label for predictions below the threshold".into()
            }
            (_, Some(label)) if label.trim().is_empty() => {
                "⟦reject=⟧ needs a label, such as unknown".into()
            }
            _ if self.smooth && cutting.events => {
                "⟦smooth⟧ applies to lasting states, so it cannot be used with events".into()
            }
            _ if self.smooth && cutting.anchor.is_some() => {
                "⟦smooth⟧ applies to lasting states, so it cannot be used for segments with an ⟦anchor⟧".into()
            }
            _ if self.smooth && !is_regular => "⟦smooth=⟧ needs ⟦segment=⟧ with a length".into(),
            _ => return Ok(()),
        }))
    }

    pub(super) fn rejects(&self, probability: f64, familiarity: Option<f64>) -> bool {
        self.reject.is_some()
            && (probability < self.threshold.unwrap_or(0.0) || familiarity == Some(0.0))
    }

    /// Whether a segment tells the chain anything. One that is rejected for being unfamiliar does not.
    pub(super) fn trusts(&self, familiarity: Option<f64>) -> bool {
        !self.rejects(1.0, familiarity)
    }
}

pub(super) fn likeliest(probabilities: &[f64]) -> usize {
    first_highest(probabilities.iter().copied().enumerate())
}
