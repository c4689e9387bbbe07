//! The ranges of the parameters.

use std::ops::RangeInclusive;

use ps2c_sax::MAX_ALPHABET;

use super::text::Text;
use super::{Params, Scheme};
use crate::Error;

const MAX_SHAPELETS: usize = 100_000;
/// The most alphabet sizes, or windows.
const MAX_LIST: usize = 100;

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

impl Params {
    /// Checks that every parameter is in range. Fitting does this first.
    pub fn check(&self) -> Result<(), Error> {
        within("shapelets", self.shapelets.as_slice(), 1..=MAX_SHAPELETS)?;
        within("candidates", self.candidates.as_slice(), 1..=MAX_SHAPELETS)?;
        within("patterns", &[self.patterns], 1..=10_000)?;
        within("alphabets", &self.alphabets, 2..=MAX_ALPHABET)?;
        within("windows", &self.windows, 1..=1_000_000)?;
        within("the number of alphabet sizes", &[self.alphabets.len()], 1..=MAX_LIST)?;
        within("the number of PAA window sizes", &[self.windows.len()], 0..=MAX_LIST)?;
        within("max_pattern_length", &[self.max_pattern_length], 1..=64)?;
        within("min_pattern_length", &[self.min_pattern_length], 1..=self.max_pattern_length)?;
        within("min_quality", &[self.min_quality], 0.0..=1.0)?;
        within("shapelet_length", &[self.shapelet_length], 2..=64)?;
        within("normalised", &[self.normalised], 0.0..=1.0)?;
        within("clip", self.clip.as_slice(), 0.1..=1e6)?;
        within("false_alarms", self.false_alarms.as_slice(), 1e-6..=1e9)?;
        within("trees", &[self.trees], 1..=100_000)?;
        let amounts = [
            ("bands", self.bands, ps2c_signal::MAX_BANDS),
            ("counts", self.counts, 10_000),
            ("levels", self.levels, 10_000),
            ("statistics", self.statistics, 1000),
        ];
        for (name, amount, most) in amounts {
            if let super::Amount::Given(count) = amount {
                within(name, &[count], 0..=most)?;
            }
        }
        let positive = self.temperature > 0.0 && self.temperature.is_finite();
        require("temperature", &self.temperature, positive, "finite and above 0")?;
        let limits = [
            ("sample_points", self.sample_points),
            ("max_depth", self.max_depth),
            ("family", self.family),
        ];
        for (name, limit) in limits {
            require(name, &limit, limit != Some(0), "at least 1, or none")?;
        }
        require(
            "class_weight",
            &self.class_weight,
            self.class_weight.is_valid(),
            "from 0 to 1e100",
        )?;
        // The paper preset keeps its own distance when only its scheme is changed.
        require(
            "distance",
            &self.distance,
            self.scheme == Scheme::Sax || self.distance.is_none() || !self.changes_distance(),
            "none unless the scheme is sax, as it is in the paper preset",
        )?;
        distinct("views", &self.views)?;
        distinct("features", &self.features)
    }

    /// Checks a number of shapelets that the other parameters came to.
    pub(crate) fn check_shapelet_count(shapelets: usize) -> Result<(), Error> {
        within("the number of shapelets", &[shapelets], 0..=MAX_SHAPELETS)
    }
}
