//! Finds shapelets: plans the resolutions, then samples patterns at each and looks them up. Also
//! samples the patterns to count.

mod channels;
mod counts;
mod folds;
mod frames;
mod patterns;
mod plan;
mod resolution;
mod sample;
mod shares;
mod training;
mod words;

pub(crate) use counts::counters;
pub(crate) use frames::Resolution;
pub(crate) use plan::{BLOCK, Plan, plan};
use ps2c_transform::Shapelet;
pub(crate) use training::Training;

/// The half of the discovery sample that serves item `number` of a list, of so many `halves`. The
/// Thue-Morse sequence shares any run of the list evenly, even where its items alternate.
pub(crate) fn half_of(number: usize, halves: usize) -> usize {
    number.count_ones() as usize % halves
}

/// A shapelet with its history.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) shapelet: Shapelet,
    pub(crate) origin: Origin,
}

pub(crate) fn shapelets<'a>(found: impl IntoIterator<Item = &'a Found>) -> Vec<Shapelet> {
    found.into_iter().map(|found| found.shapelet.clone()).collect()
}

/// Where a shapelet came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    /// The training series that it was cut from, from 0.
    pub(crate) row: usize,
    /// That series' stratum, which for a classifier is its class, and its length.
    pub(crate) class: usize,
    pub(crate) length: usize,
    /// The number of its window in that series, in the shapelet's frame.
    pub(crate) window: usize,
    /// The half of the discovery sample that it was found in: 0 or 1.
    pub(crate) half: usize,
    /// `None` if its place was drawn uniformly.
    pub(crate) pattern: Option<DrawnPattern>,
}

/// The pattern that a shapelet lies under.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DrawnPattern {
    pub(crate) symbols: Vec<u8>,
    pub(crate) alphabet: usize,
    /// ω: the time points that a symbol stands for.
    pub(crate) window: usize,
    /// χ² divided by the number of series in the sample.
    pub(crate) quality: f64,
    /// Each class that holds it, ascending, with the number of the sample's series that do.
    pub(crate) support: Vec<(usize, usize)>,
}
