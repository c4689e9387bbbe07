use statrs::distribution::{ContinuousCDF, Normal};

use crate::{Error, MAX_ALPHABET};

/// The cuts β that divide the real line into one bin for each symbol.
#[derive(Clone, Debug, PartialEq)]
pub struct Breakpoints {
    /// Ascending, one fewer than the symbols.
    cuts: Vec<f64>,
}

impl Breakpoints {
    /// Bins of equal probability under the standard normal distribution.
    pub fn gaussian(alphabet: usize) -> Result<Self, Error> {
        Self::at_shares(alphabet, |share| Normal::standard().inverse_cdf(share))
    }

    /// Bins that each hold about as many of `sample`'s values.
    ///
    /// A cut lies halfway between two values that differ by more than `tolerance`, so a run of
    /// (nearly) equal values is never split. Without such a pair, the cut is at infinity.
    pub fn quantiles(alphabet: usize, sample: &[f64], tolerance: f64) -> Result<Self, Error> {
        let mut sorted = sample.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let is_gap = |&above: &usize| sorted[above] - sorted[above - 1] > tolerance;
        let gaps: Vec<usize> = (1..sorted.len()).filter(is_gap).collect();
        Self::at_shares(alphabet, |share| {
            let rank = (share * sorted.len() as f64).round() as usize;
            let next = gaps.partition_point(|&gap| gap < rank);
            let neighbours = &gaps[next.saturating_sub(1)..gaps.len().min(next + 1)];
            let nearest = neighbours.iter().min_by_key(|gap| gap.abs_diff(rank));
            nearest.map_or(f64::INFINITY, |&gap| sorted[gap - 1].midpoint(sorted[gap]))
        })
    }

    fn at_shares(alphabet: usize, cut: impl Fn(f64) -> f64) -> Result<Self, Error> {
        if !(2..=MAX_ALPHABET).contains(&alphabet) {
            return Err(Error::Alphabet(alphabet));
        }
        Ok(Self { cuts: (1..alphabet).map(|j| cut(j as f64 / alphabet as f64)).collect() })
    }

    /// The number of symbols, α.
    pub fn alphabet(&self) -> usize {
        self.cuts.len() + 1
    }

    /// The α − 1 inner cuts, ascending.
    pub fn cuts(&self) -> &[f64] {
        &self.cuts
    }

    /// The symbol of `value`, from 0. A value on a cut belongs to the bin above it.
    #[inline]
    pub fn symbol(&self, value: f64) -> u8 {
        self.cuts.iter().map(|&cut| u8::from(value >= cut)).sum()
    }
}
