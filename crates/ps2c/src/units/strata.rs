//! What patterns are sought to tell apart, and what samples and folds keep in proportion.

use std::ops::Range;

use ps2c_data::Labels;
use rand::seq::SliceRandom;

use crate::random::{Unit, stream};

/// However small the share, a sample has so many series of each stratum, if the data does.
const LEAST: usize = 4;

/// A parting of the series, such as their classes. No stratum is empty.
#[derive(Clone, Copy)]
pub(crate) struct Strata<'a> {
    /// Each is below `count`.
    pub(crate) of_row: &'a [usize],
    pub(crate) count: usize,
}

impl<'a> From<&'a Labels> for Strata<'a> {
    fn from(labels: &'a Labels) -> Self {
        Self { of_row: labels.indices(), count: labels.classes().len() }
    }
}

impl Strata<'_> {
    pub(crate) fn sizes(self) -> Vec<usize> {
        let mut sizes = vec![0; self.count];
        self.of_row.iter().for_each(|&stratum| sizes[stratum] += 1);
        sizes
    }

    /// About `share` of each stratum's rows at random, and where each stratum lies among them.
    pub(crate) fn sample(self, share: f64, seed: u64) -> (Vec<usize>, Vec<Range<usize>>) {
        self.sample_among(&|_| true, share, seed)
    }

    /// The same, but from only the `eligible` rows, even if they are too few.
    pub(crate) fn sample_among(
        self,
        eligible: &dyn Fn(usize) -> bool,
        share: f64,
        seed: u64,
    ) -> (Vec<usize>, Vec<Range<usize>>) {
        let mut parts = vec![Vec::new(); self.count];
        self.of_row.iter().enumerate().for_each(|(row, &stratum)| parts[stratum].push(row));
        let mut random = stream(seed, Unit::Sample);
        let (mut sample, mut members) = (Vec::new(), Vec::new());
        for mut rows in parts {
            rows.shuffle(&mut random);
            let wanted = ((rows.len() as f64 * share).ceil() as usize).max(LEAST);
            let first = sample.len();
            sample.extend(rows.into_iter().filter(|&row| eligible(row)).take(wanted));
            members.push(first..sample.len());
        }
        (sample, members)
    }
}
