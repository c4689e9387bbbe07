//! The ranges of the parameters, and the memory that they may ask for.

use std::ops::RangeInclusive;

use ps2c_sax::MAX_ALPHABET;

use super::text::Text;
use super::{Head, Params};
use crate::Error;

const MAX_SHAPELETS: usize = 100_000;
/// The most alphabet sizes, or windows.
const MAX_LIST: usize = 100;
/// The most that one structure of a fit may take.
const MAX_GIB: u64 = 16;

fn require<T: Text>(
    name: &'static str,
    value: &T,
    holds: bool,
    expected: impl Into<String>,
) -> Result<(), Error> {
    let refuse = || Error::Parameter { name, expected: expected.into(), got: value.write() };
    holds.then_some(()).ok_or_else(refuse)
}

/// Checks each of `values`, which may be an option or a list.
fn within<T: Text + PartialOrd + Copy>(
    name: &'static str,
    values: &[T],
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    let expected = format!("from {} to {}", range.start().write(), range.end().write());
    values.iter().try_for_each(|value| require(name, value, range.contains(value), &expected))
}

fn distinct<T: PartialEq>(name: &'static str, list: &Vec<T>) -> Result<(), Error>
where
    Vec<T>: Text,
{
    let repeats = list.iter().enumerate().any(|(i, item)| list[..i].contains(item));
    require(name, list, !list.is_empty() && !repeats, "a list of at least one, without repeats")
}

fn fits(what: &'static str, bytes: f64, remedy: &'static str) -> Result<(), Error> {
    let gib = (bytes / f64::from(1 << 30)).ceil() as u64;
    if gib <= MAX_GIB { Ok(()) } else { Err(Error::TooLarge { what, gib, limit: MAX_GIB, remedy }) }
}

impl Params {
    /// Checks that every parameter is in range. Fitting does this first.
    pub fn check(&self) -> Result<(), Error> {
        within("shapelets", self.shapelets.as_slice(), 1..=MAX_SHAPELETS)?;
        within("candidates", self.candidates.as_slice(), 1..=MAX_SHAPELETS)?;
        within("patterns", &[self.patterns], 1..=10_000)?;
        within("alphabets", &self.alphabets, 2..=MAX_ALPHABET)?;
        within("windows", &self.windows, 1..=1_000_000)?;
        within("the number of alphabets", &[self.alphabets.len()], 1..=MAX_LIST)?;
        within("the number of windows", &[self.windows.len()], 0..=MAX_LIST)?;
        within("max_pattern_length", &[self.max_pattern_length], 1..=64)?;
        within("min_pattern_length", &[self.min_pattern_length], 1..=self.max_pattern_length)?;
        within("min_quality", &[self.min_quality], 0.0..=1.0)?;
        within("shapelet_length", &[self.shapelet_length], 2..=64)?;
        within("normalised", &[self.normalised], 0.0..=1.0)?;
        within("trees", &[self.trees], 1..=100_000)?;
        let positive = self.temperature > 0.0 && self.temperature.is_finite();
        require("temperature", &self.temperature, positive, "finite and above 0")?;
        for (name, limit) in [("sample_points", self.sample_points), ("max_depth", self.max_depth)]
        {
            require(name, &limit, limit != Some(0), "at least 1, or none")?;
        }
        distinct("views", &self.views)?;
        distinct("features", &self.features)
    }

    /// Refuses an index of `points` time points that would exhaust memory.
    pub(crate) fn check_index_size(&self, points: usize) -> Result<(), Error> {
        // At worst, a symbol makes two states of the automaton and a trie node for each length.
        let symbols = points / self.windows.iter().min().unwrap_or(&1);
        let alphabet = self.alphabets.iter().max().unwrap_or(&2);
        let per_symbol = 8 * alphabet + 80 + 40 * self.max_pattern_length;
        let remedy = "lower sample_points or max_pattern_length, or use wider windows";
        fits("the pattern index", symbols as f64 * per_symbol as f64, remedy)
    }

    /// Refuses features and a head that would exhaust memory.
    pub(crate) fn check_head_size(
        &self,
        series: usize,
        classes: usize,
        shapelets: usize,
        candidates: usize,
    ) -> Result<(), Error> {
        within("the number of shapelets", &[shapelets], 0..=MAX_SHAPELETS)?;
        let (n, f) = (series as f64, (shapelets * self.features.len()) as f64);
        if candidates > shapelets && self.candidates.is_some() {
            let columns = (candidates * self.features.len()) as f64;
            let rows = 2.0 * n.min(2000.0 + 4.0 * classes as f64) + f;
            fits("choosing shapelets", 4.0 * columns * rows, "use fewer candidates")?;
        }
        let (what, bytes) = match self.head {
            Head::Ridge => ("the ridge", 16.0 * (n.min(f) + classes as f64) * f),
            Head::Tree => ("the feature matrix", 8.0 * n * f),
            Head::ExtraTrees => ("the trees", n * (8.0 * f + 32.0 * self.trees as f64)),
        };
        fits(what, bytes, "use fewer shapelets or trees")
    }
}
