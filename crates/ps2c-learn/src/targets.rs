//! What a head is told about its training rows, besides their features.

use crate::error::check_size;
use crate::labels::Labels;
use crate::{ClassWeight, Error};

/// Weights are raised to this share of the largest, so that their squares do not vanish in `f32`.
const LEAST_WEIGHT: f64 = 1e-9;
const MAX_CLASSES: usize = 1 << 20;

/// A label for each training row, and optionally a weight and a group. Every head's `fit_targets`
/// takes it, and checks it.
///
/// ```
/// use ndarray::array;
/// use ps2c_learn::{Targets, TreeParams};
///
/// let x = array![[1.0], [1.0], [1.0]];
/// let targets = Targets::new(&[0, 0, 1], 2).weights(Some(&[1.0, 1.0, 6.0]));
/// let tree = TreeParams::new().fit_targets(x.view(), targets, &|_| true)?;
/// assert_eq!(tree.probabilities(&[1.0])?, [0.25, 0.75]);
/// # Ok::<(), ps2c_learn::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Targets<'a> {
    labels: &'a [usize],
    classes: usize,
    weights: Option<&'a [f64]>,
    groups: Option<&'a [usize]>,
    pub(crate) exposure: Option<Exposure<'a>>,
}

/// Which rows had a part in choosing which features.
///
/// Leaving a row out of a ridge says little if the features were chosen with that row's label. So a
/// left-out row is scored by a ridge on only the columns whose mask shares no bit with the row's.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Exposure<'a> {
    /// For each row, a bit for each sample of rows that it was in. [`NEVER_SCORED`](Self::NEVER_SCORED)
    /// keeps a row from being scored at all.
    pub rows: &'a [u8],
    /// For each column, a bit for each sample that it was chosen with.
    pub columns: &'a [u8],
}

impl<'a> Exposure<'a> {
    /// The mask of a row that no ridge can score without bias.
    pub const NEVER_SCORED: u8 = u8::MAX;

    /// From a mask for each row, and one for each column.
    pub fn new(rows: &'a [u8], columns: &'a [u8]) -> Self {
        Self { rows, columns }
    }
}

impl<'a> Targets<'a> {
    /// Labels in `0..classes`, with no weights and no groups.
    pub fn new(labels: &'a [usize], classes: usize) -> Self {
        Self { labels, classes, weights: None, groups: None, exposure: None }
    }

    /// How much each row counts: finite, at least 0 and not all 0. Only their ratios matter.
    ///
    /// A row of weight 0 is dropped before anything else. The other weights are raised to 1e-9 of
    /// the largest, and multiplied by the [`ClassWeight`], which is worked out from counts of rows.
    #[must_use]
    pub fn weights(mut self, weights: Option<&'a [f64]>) -> Self {
        self.weights = weights;
        self
    }

    /// Any number for each row. A ridge leaves out together the rows that share one. Trees leave
    /// nothing out, so groups do not change them.
    #[must_use]
    pub fn groups(mut self, groups: Option<&'a [usize]>) -> Self {
        self.groups = groups;
        self
    }

    /// Keeps a ridge's left-out scores, and so its temperature and its estimate, free of selection
    /// bias. The ridge itself does not change. Trees leave nothing out, and take no notice.
    #[must_use]
    pub fn exposure(mut self, exposure: Option<Exposure<'a>>) -> Self {
        self.exposure = exposure;
        self
    }

    pub(crate) fn rows(self) -> usize {
        self.labels.len()
    }

    pub(crate) fn weight(self, row: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[row])
    }

    /// The rows whose weight is not 0, and their labels.
    pub(crate) fn check(self, weighting: ClassWeight) -> Result<(Vec<usize>, Labels), Error> {
        let Self { labels, classes, weights, groups, .. } = self;
        if classes > MAX_CLASSES {
            return Err(Error::parameter("the number of classes", "from 2 to 2^20", classes));
        }
        if labels.len() > i32::MAX as usize {
            return Err(Error::parameter("the number of rows", "below 2^31", labels.len()));
        }
        if let Some(row) = labels.iter().position(|&label| label >= classes) {
            return Err(Error::Label { row, label: labels[row], classes });
        }
        check_size("groups", labels.len(), groups.map_or(labels.len(), <[_]>::len))?;
        let largest = weights.map_or(Ok(1.0), |weights| largest_weight(weights, labels.len()))?;

        let kept = (0..labels.len()).filter(|&row| weights.is_none_or(|w| w[row] > 0.0));
        let kept: Vec<usize> = kept.collect();
        let factors = weights
            .map(|w| Vec::from_iter(kept.iter().map(|&row| (w[row] / largest).max(LEAST_WEIGHT))))
            .filter(|factors| factors.iter().any(|&factor| factor < 1.0));
        let of_row = kept.iter().map(|&row| labels[row]).collect();
        let labels = Labels::new(of_row, classes, weighting, factors);
        match labels.counts.iter().filter(|&&count| count > 0).count() {
            got @ ..2 => Err(Error::TooFewClasses { got }),
            _ => Ok((kept, labels)),
        }
    }

    /// The groups of `rows`, once [`check`](Self::check) has passed.
    pub(crate) fn groups_of(self, rows: &[usize]) -> Option<Vec<usize>> {
        self.groups.map(|groups| rows.iter().map(|&row| groups[row]).collect())
    }
}

fn largest_weight(weights: &[f64], rows: usize) -> Result<f64, Error> {
    check_size("weights", rows, weights.len())?;
    if let Some(row) = weights.iter().position(|weight| !(0.0..f64::INFINITY).contains(weight)) {
        return Err(Error::Weight { row, weight: weights[row] });
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if largest > 0.0 { Ok(largest) } else { Err(Error::parameter("some weight", "above 0", 0)) }
}
