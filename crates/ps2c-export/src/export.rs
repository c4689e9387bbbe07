use std::ops::RangeInclusive;

use ps2c::Model;
use ps2c::data::Cutting;

use crate::Error;

/// How to export a model.
#[derive(Clone, Debug)]
pub struct Export<'a> {
    pub(crate) model: &'a Model,
    prefix: String,
    pub(crate) max_length: Option<usize>,
    pub(crate) familiarity: bool,
    pub(crate) self_test: bool,
}

/// The series that a model takes, in samples.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) channels: usize,
    /// Those of training.
    pub(crate) lengths: RangeInclusive<usize>,
    /// Whether it cuts recordings. If not, a stream's segment is the longest series.
    pub(crate) is_cut: bool,
    pub(crate) segment: usize,
    pub(crate) hop: usize,
    pub(crate) rate: Option<f64>,
}

impl<'a> Export<'a> {
    /// With names that start with `ps2c_`, for series as long as the longest in training, and without
    /// familiarity.
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            prefix: "ps2c".into(),
            max_length: None,
            familiarity: false,
            self_test: false,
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

    /// Whether to add `ps2c_assess`, which also tells familiarity. It takes up to 100 KiB more flash.
    #[must_use]
    pub fn familiarity(self, familiarity: bool) -> Self {
        Self { familiarity, ..self }
    }

    /// Whether to add `ps2c_self_test`, which checks a compiler and a board against the answer that
    /// this library gives for a generated series.
    #[must_use]
    pub fn self_test(self, self_test: bool) -> Self {
        Self { self_test, ..self }
    }

    pub(crate) fn shape(&self) -> Result<Shape, Error> {
        let (cut, lengths) = (self.model.cutter(&Cutting::new())?, self.model.lengths());
        let segment = cut.segment_points().unwrap_or(*lengths.end());
        Ok(Shape {
            channels: self.model.channels(),
            lengths,
            is_cut: cut.segment_points().is_some(),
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
