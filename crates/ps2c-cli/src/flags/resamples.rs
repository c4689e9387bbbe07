use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::str::FromStr;

use anyhow::{Result, ensure};

const MAX_RESAMPLES: usize = 10_000;

/// A list of numbers and ranges, such as `0-4,9`.
#[derive(Clone)]
pub(crate) struct Resamples(Vec<RangeInclusive<u32>>);

impl FromStr for Resamples {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let range = |item: &str| {
            let (low, high) = item.split_once('-').unwrap_or((item, item));
            let range = low.trim().parse().ok()?..=high.trim().parse().ok()?;
            (!range.is_empty()).then_some(range)
        };
        let ranges = text.split(',').map(range).collect::<Option<_>>();
        ranges.map(Self).ok_or("it must be a number, a range such as 0-4 or a list such as 0,3,7")
    }
}

impl Resamples {
    /// The distinct numbers, ascending. There is at least one.
    pub(crate) fn numbers(&self) -> Result<Vec<u32>> {
        let mut numbers = BTreeSet::new();
        for number in self.0.iter().cloned().flatten() {
            numbers.insert(number);
            let valid = numbers.len() <= MAX_RESAMPLES;
            ensure!(valid, "--resamples must name at most {MAX_RESAMPLES} resamples");
        }
        Ok(numbers.into_iter().collect())
    }
}
