//! What a model tells the reader about its training data.

use std::ops::RangeInclusive;

use crate::series::{Collection, Description, Provenance};

/// What a model knows of its training data.
///
/// The classes and lengths distinguish a column of labels from a time point in a file with no header.
/// The channel names put a file's channels in the model's order, and the description of the
/// training table supplies its read options, so that they need not be given again.
#[derive(Clone, Debug)]
#[must_use]
pub struct Hints {
    pub(crate) classes: Vec<String>,
    pub(crate) lengths: RangeInclusive<usize>,
    pub(crate) channel_names: Vec<String>,
    pub(crate) description: Option<Description>,
    pub(crate) rate: Option<f64>,
    /// The name of a regressor's target.
    pub(crate) target: Option<String>,
}

impl Hints {
    /// Hints from the classes and the range of lengths seen in training.
    pub fn new(
        classes: impl IntoIterator<Item = impl Into<String>>,
        lengths: RangeInclusive<usize>,
    ) -> Self {
        let classes = classes.into_iter().map(Into::into).collect();
        let (description, rate, target) = (None, None, None);
        Self { classes, lengths, channel_names: Vec::new(), description, rate, target }
    }

    /// Hints from the training data itself.
    pub fn of(train: &Collection) -> Self {
        let classes = train.labels().map_or(&[][..], |labels| labels.classes());
        Self::new(classes, train.min_length()..=train.max_length())
            .channel_names(train.provenance().unfolded(train.channel_names().unwrap_or_default()))
            .provenance(train.provenance())
    }

    /// Adds how the training data was read, and its sampling rate.
    pub fn provenance(self, provenance: &Provenance) -> Self {
        let (description, target) = (provenance.description.clone(), provenance.target.clone());
        // A regressor's classes are bins of its target, which no file has.
        let classes = if target.is_some() { Vec::new() } else { self.classes };
        Self { classes, description, target, rate: provenance.rate(), ..self }
    }

    /// Adds the names of the training channels.
    pub fn channel_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { channel_names: names.into_iter().map(Into::into).collect(), ..self }
    }
}
