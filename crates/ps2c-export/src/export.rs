use std::ops::RangeInclusive;

use ps2c::data::Cutting;
use ps2c::{Deciding, Model};

use crate::Error;

/// How to export a model.
#[derive(Clone, Debug)]
pub struct Export<'a> {
    pub(crate) model: &'a Model,
    prefix: String,
    pub(crate) max_length: Option<usize>,
    pub(crate) familiarity: bool,
    pub(crate) self_test: bool,
    pub(crate) cutting: Cutting,
    pub(crate) deciding: Deciding,
    pub(crate) interval: Option<f64>,
}

/// The series that a model takes, in samples.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// Those of a sample.
    pub(crate) channels: usize,
    pub(crate) names: Option<Vec<String>>,
    /// Whether the model sees a segment as twice the channels, a third as long.
    pub(crate) folds: bool,
    /// The settings in force.
    pub(crate) cutting: Cutting,
    /// Those of training.
    pub(crate) lengths: RangeInclusive<usize>,
    /// Whether it cuts recordings. If not, a stream's segment is the longest series.
    pub(crate) is_cut: bool,
    /// If its segments were cut at annotations, the samples from an annotation to the start of its
    /// segment. The caller then passes each segment as a whole series.
    pub(crate) anchor: Option<isize>,
    pub(crate) segment: usize,
    pub(crate) hop: usize,
    pub(crate) rate: Option<f64>,
}

impl<'a> Export<'a> {
    /// The default export: C names start with `ps2c_`, the maximum length is that of the longest training
    /// series, and familiarity is left out.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            prefix: "ps2c".into(),
            max_length: None,
            familiarity: false,
            self_test: false,
            cutting: Cutting::new(),
            deciding: Deciding::new(),
            interval: None,
        }
    }

    /// With `wrist`, the names are `wrist_predict`, `WRIST_CLASSES` and so on. Two models in one
    /// source file need different prefixes.
    #[must_use]
    pub fn prefix(self, prefix: impl Into<String>) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    /// Makes room for series that are longer than any in training.
    #[must_use]
    pub fn max_length(self, points: impl Into<Option<usize>>) -> Self {
        Self { max_length: points.into(), ..self }
    }

    /// Whether to add `ps2c_assess`, which also returns the familiarity (an out-of-distribution score).
    /// It takes up to 100 KiB more flash.
    #[must_use]
    pub fn familiarity(self, familiarity: bool) -> Self {
        Self { familiarity, ..self }
    }

    /// Whether to add `ps2c_self_test`, which checks a compiler and a board against the prediction that
    /// this library gives for a generated series.
    #[must_use]
    pub fn self_test(self, self_test: bool) -> Self {
        Self { self_test, ..self }
    }

    /// Overrides the model's segment (window) or hop (stride) for streams, as in [`Model::cutter`].
    #[must_use]
    pub fn cutting(self, given: &Cutting) -> Self {
        Self { cutting: Cutting::new().segment(given.segment).hop(given.hop), ..self }
    }

    /// How the C turns probabilities into labels. Smoothing has a [delay](ps2c::Chain::delay), as on
    /// live input. Rejection also exports [familiarity](Self::familiarity), if the model has it.
    #[must_use]
    pub fn deciding(self, deciding: &Deciding) -> Self {
        Self { deciding: deciding.clone(), ..self }
    }

    /// For a regressor, sets the coverage of the [prediction intervals](ps2c::Regressor::intervals) of
    /// `ps2c_half_range`, and of the constant [half-width](ps2c::Regressor::margin) `PS2C_HALF_RANGE`.
    #[must_use]
    pub fn interval(self, share: impl Into<Option<f64>>) -> Self {
        Self { interval: share.into(), ..self }
    }

    pub(crate) fn shape(&self) -> Result<Shape, Error> {
        let (model, cut) = (self.model, self.model.cutter(&self.cutting)?);
        let segment = cut.segment_points().unwrap_or(*model.lengths().end());
        let folds = model.provenance().is_folded();
        let channels = model.channels() / if folds { 2 } else { 1 };
        Ok(Shape {
            channels,
            names: model.channel_names().map(|names| names[..channels].to_vec()),
            folds,
            cutting: cut.cutting().clone(),
            lengths: if folds { segment..=segment } else { model.lengths() },
            is_cut: cut.segment_points().is_some() && cut.anchor_points().is_none(),
            anchor: cut.anchor_points(),
            segment,
            hop: cut.hop_points().unwrap_or(segment),
            rate: self.model.provenance().rate(),
        })
    }

    /// The prefix, with one `_` at its end. C++ keeps names with two for itself.
    pub(crate) fn checked_prefix(&self) -> Result<String, Error> {
        let prefix = format!("{}_", self.prefix.strip_suffix('_').unwrap_or(&self.prefix));
        let is_name = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            && prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let holds = is_name && prefix.len() <= 41 && !prefix.contains("__");
        if holds { Ok(prefix) } else { Err(Error::Prefix(self.prefix.clone())) }
    }
}

pub(crate) fn greatest_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_divisor(b, a % b) }
}
