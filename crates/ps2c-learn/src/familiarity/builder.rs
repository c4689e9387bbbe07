//! Fitting familiarity from blocks of rows.

use std::borrow::Cow;
// A second user of the default hasher stops it being inlined into linfa-trees, which slows a tree.
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use ndarray::{Array2, ArrayView2, Axis};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::index;

use super::landmarks::{self, LANES, Landmark};
use super::parts::{MAX_REFERENCES, MAX_SIDE};
use super::sketch::Sketches;
use super::{Familiarity, FamiliarityParts, ranges, sketch};
use crate::Error;
use crate::error::{check_size, check_width};
use crate::matrix::{check_feature_count, check_finite, contiguous};

/// The most rows kept. A third of them are where the landmarks come from.
const SAMPLE: usize = MAX_REFERENCES * 3 / 2;

/// Fits a [`Familiarity`] to rows that come in blocks, in any order and from any thread, with the
/// same result. It holds at most 1,500 of them.
#[derive(Debug)]
pub struct FamiliarityBuilder {
    rows: usize,
    features: usize,
    descriptors: usize,
    /// The place of each training row that is kept. The places are in random order.
    places: BTreeMap<usize, usize>,
    /// For each place, the first place in its group.
    groups: Vec<usize>,
    seen: Mutex<Seen>,
}

#[derive(Debug)]
struct Seen {
    /// For each training row, whether it was added.
    added: Vec<bool>,
    /// Over all the training rows.
    ranges: Vec<(f64, f64)>,
    /// The [`sketch::columns`] of each row that is kept.
    x: Vec<Cow<'static, [f32]>>,
    /// Stands for `x` if one block had all of those rows, which spares a copy of them.
    sketches: Option<Sketches>,
    /// Their descriptors.
    descriptors: Array2<f64>,
}

impl FamiliarityBuilder {
    /// For this many rows (at least 1), features and descriptors (even, at most 50,000).
    ///
    /// `groups` has any number for each row. A training row is then measured against other groups
    /// only, as a row of a new group will be. One lone group is the same as none.
    pub fn new(
        rows: usize,
        features: usize,
        descriptors: usize,
        groups: Option<&[usize]>,
    ) -> Result<Self, Error> {
        if !(1..=i32::MAX as usize).contains(&rows) {
            return Err(Error::parameter("the number of rows", "from 1 to 2^31 - 1", rows));
        }
        check_feature_count(features)?;
        ranges::check_count(descriptors)?;
        check_size("groups", rows, groups.map_or(rows, <[_]>::len))?;
        // Evenly spaced rows could fall in step with the order of the classes.
        let sample = index::sample(&mut rng(), rows, rows.min(SAMPLE)).into_vec();
        let mut firsts = BTreeMap::new();
        let first = |(place, &row): (usize, &usize)| {
            groups.map_or(place, |groups| *firsts.entry(groups[row]).or_insert(place))
        };
        let groups = sample.iter().enumerate().map(first).collect();
        let seen = Seen {
            added: vec![false; rows],
            ranges: vec![ranges::EMPTY; descriptors],
            x: vec![Cow::default(); sample.len()],
            sketches: None,
            descriptors: Array2::zeros((sample.len(), descriptors)),
        };
        let places = sample.into_iter().zip(0..).collect();
        Ok(Self { rows, features, descriptors, places, groups, seen: Mutex::new(seen) })
    }

    /// Adds the training rows with these indices. `x` and `descriptors` have a row for each.
    pub fn add(
        &self,
        rows: &[usize],
        x: ArrayView2<f32>,
        descriptors: ArrayView2<f64>,
    ) -> Result<(), Error> {
        check_size("rows in a block", rows.len(), x.nrows())?;
        check_size("rows of descriptors", rows.len(), descriptors.nrows())?;
        check_width(self.features, x.ncols())?;
        check_size("descriptors in a row", self.descriptors, descriptors.ncols())?;
        check_finite(x, |i| rows[i])?;
        descriptors
            .indexed_iter()
            .try_for_each(|((_, j), &value)| ranges::check_value(j, value))?;
        if let Some(row) = rows.iter().find(|&&row| row >= self.rows) {
            return Err(Error::parameter("a row's index", "below the number of rows", row));
        }
        let x = x.as_standard_layout();
        let mut kept = vec![Cow::default(); self.places.len()];
        for (row, values) in rows.iter().zip(x.rows()) {
            if let Some(&place) = self.places.get(row) {
                kept[place] = sketch::columns(contiguous(values));
            }
        }
        // This is parallel work, which must not be done under the lock.
        let is_whole = kept.iter().all(|columns| !columns.is_empty());
        let sketches = is_whole.then(|| sketch(&kept, self.features));

        let mut seen = self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        for (i, &row) in rows.iter().enumerate() {
            seen.added[row] = true;
            ranges::widen(&mut seen.ranges, descriptors.row(i));
            if let Some(&place) = self.places.get(&row) {
                seen.descriptors.row_mut(place).assign(&descriptors.row(i));
                if !is_whole {
                    seen.x[place] = kept[place].to_vec().into();
                }
            }
        }
        seen.sketches = sketches.or(seen.sketches.take());
        Ok(())
    }

    /// Fits, once every row has been added.
    pub fn finish(self) -> Result<Familiarity, Error> {
        let Self { features, mut groups, seen, .. } = self;
        let Seen { added, ranges, x, sketches, descriptors } =
            seen.into_inner().unwrap_or_else(PoisonError::into_inner);
        check_size("training rows", added.len(), added.iter().filter(|&&added| added).count())?;

        let Sketches { factors, points } = sketches.unwrap_or_else(|| sketch(&x, features));
        let side = side(features);
        // Rows that had a say in the choice of landmarks lie unlike new ones, so are not ranked.
        let pool = x.len().div_ceil(3);
        let (pool, first) = if pool > side { (pool, pool) } else { (side.min(x.len()), 0) };
        let landmarks = landmarks::choose(points.view(), pool, side);
        let rows: Vec<usize> = landmarks.iter().map(|landmark| landmark.row).collect();
        if rows.iter().all(|&row| groups[row] == groups[rows[0]]) {
            groups = (0..groups.len()).collect();
        }
        Familiarity::from_parts(FamiliarityParts {
            features,
            factors,
            width: points.ncols(),
            landmarks: points.select(Axis(0), &rows).into_iter().collect(),
            distances: own_distances(&landmarks, &groups, first..x.len()),
            ranges,
            margin: ranges::margin(&descriptors, &groups)?,
        })
    }
}

/// The most landmarks, and the most coordinates of each. A row with few features was cheap to
/// compute, so it must be cheap to judge.
fn side(features: usize) -> usize {
    (features / 2).clamp(LANES, MAX_SIDE).next_multiple_of(LANES)
}

fn sketch(rows: &[Cow<[f32]>], features: usize) -> Sketches {
    Sketches::new(rows, side(features).min(features), &mut rng())
}

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(0)
}

/// For each of `rows`, the squared distance to the nearest landmark outside its group, ascending.
fn own_distances(landmarks: &[Landmark], groups: &[usize], rows: Range<usize>) -> Vec<f32> {
    let nearest = |row: usize| {
        let others = landmarks.iter().filter(|landmark| groups[landmark.row] != groups[row]);
        // A copy of a row is left out with it, or repeating the rows would make all others strange.
        let distances = others.map(|landmark| landmark.distances[row]).filter(|&d| d > 0.0);
        distances.reduce(f32::min).unwrap_or(0.0)
    };
    let mut distances: Vec<f32> = rows.map(nearest).collect();
    distances.sort_by(f32::total_cmp);
    distances
}
