//! A fitted measure of familiarity.

use ndarray::{ArrayView2, Axis, aview1};

use super::landmarks::Points;
use super::parts::MAX_SIDE;
use super::{FamiliarityParts, Outside, ranges, sketch};
use crate::Error;
use crate::error::{check_size, check_width};
use crate::matrix::check_finite;

/// An out-of-distribution score: how similar a row is to the training rows, whatever the head. It is
/// fitted by a [`FamiliarityBuilder`](crate::FamiliarityBuilder).
///
/// Beside its features, a row has descriptors, which see what normalised features cannot. They are
/// up to 25,000 pairs of a level and a spread in the same units, such as each channel's mean and
/// standard deviation.
///
/// ```
/// use ndarray::Array2;
/// use ps2c_learn::FamiliarityBuilder;
///
/// let x = Array2::from_shape_fn((20, 1), |(row, _)| row as f32);
/// let descriptors = Array2::from_shape_fn((20, 2), |(_, j)| [0.0, 1.0][j]);
/// let builder = FamiliarityBuilder::new(20, 1, 2, None)?;
/// builder.add(&Vec::from_iter(0..20), x.view(), descriptors.view())?;
/// let familiarity = builder.finish()?;
///
/// assert_eq!(familiarity.of(&[7.5], &[0.0, 1.0])?, 1.0);
/// assert_eq!(familiarity.of(&[40.0], &[0.0, 1.0])?, 0.0);
/// assert_eq!(familiarity.of(&[7.5], &[0.0, 9.81])?, 0.0);
/// assert!(familiarity.outside(&[0.0, 9.81])?.is_some_and(|o| o.descriptor == 1 && o.above));
/// # Ok::<(), ps2c_learn::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Familiarity {
    /// Checked.
    parts: FamiliarityParts,
    landmarks: Points,
}

impl Familiarity {
    /// Rebuilds it, checking that it gives a value from 0 to 1 for every finite row.
    pub fn from_parts(parts: FamiliarityParts) -> Result<Self, Error> {
        parts.check()?;
        let shape = (parts.landmarks.len() / parts.width, parts.width);
        let landmarks = ArrayView2::from_shape(shape, &parts.landmarks);
        let landmarks = Points::new(landmarks.expect("the landmarks are whole"));
        Ok(Self { parts, landmarks })
    }

    /// It as plain data.
    pub fn to_parts(&self) -> FamiliarityParts {
        self.parts.clone()
    }

    /// From 0 to 1: the share of the [reference rows](Self::reference_rows) that lie at least as far
    /// from the other training rows as this one. It is 0 if a descriptor is far
    /// [outside](Self::outside) its training range.
    pub fn of(&self, row: &[f32], descriptors: &[f64]) -> Result<f64, Error> {
        let FamiliarityParts { features, factors, width, distances, .. } = &self.parts;
        check_width(*features, row.len())?;
        let point = &mut [0.0; MAX_SIDE][..*width];
        sketch::add(&sketch::columns(row), factors, point);
        let distance = self.landmarks.nearest(point);
        if distance.is_infinite() {
            check_finite(aview1(row).insert_axis(Axis(0)), |row| row)?;
        }
        if self.outside(descriptors)?.is_some_and(|outside| outside.excess > 1.0) {
            return Ok(0.0);
        }
        let nearer = distances.partition_point(|&own| own < distance);
        Ok((distances.len() - nearer) as f64 / distances.len() as f64)
    }

    /// The descriptor that is furthest outside its training range, if any is outside. Spreads are
    /// compared by ratio, and levels against the width of their range or else their spread.
    pub fn outside(&self, descriptors: &[f64]) -> Result<Option<Outside>, Error> {
        check_size("descriptors in a row", self.descriptors(), descriptors.len())?;
        ranges::furthest(&self.parts.ranges, descriptors, self.parts.margin)
    }

    /// The middle of each descriptor's training range.
    #[doc(hidden)]
    pub fn usual_descriptors(&self) -> Vec<f64> {
        self.parts.ranges.iter().map(|&(low, high)| low.midpoint(high)).collect()
    }

    /// The number n of training rows that a row is ranked among: all of a small set, or else two
    /// thirds, up to 1,000. By its rank alone, a row like them gets k / n or less with a chance of
    /// about (k + 1) / (n + 1).
    pub fn reference_rows(&self) -> usize {
        self.parts.distances.len()
    }

    /// The number of features in a row.
    pub fn features(&self) -> usize {
        self.parts.features
    }

    /// The number of descriptors in a row.
    pub fn descriptors(&self) -> usize {
        self.parts.ranges.len()
    }
}
