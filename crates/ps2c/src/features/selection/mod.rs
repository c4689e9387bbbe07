//! Keeps the most useful of the candidate shapelets, and tries that choice on series that had no
//! part in it.
//!
//! The default preset does not prune. Keeping the half of its blocks that a first ridge weighs most makes
//! prediction 1.7 times as fast, but costs 0.003 to 0.007 in accuracy. Pruning single shapelets leaves
//! blocks half empty, and saves only 3%.

mod forward;
mod strips;

use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::matrix::{in_batches, matrix};
use crate::discover::{Found, Training, shapelets};
use crate::progress::{Callback, Meter};
use crate::series::pick;
use crate::{ClassWeight, Error, Stage, weights};

/// Candidates are judged on about this many series.
const MAX_ROWS: usize = 1000;

/// The candidates' features on a sample of the training series.
struct Pool<'a> {
    training: &'a Training<'a>,
    rows: Vec<usize>,
    x: Array2<f32>,
    /// For each candidate, a bit for the half of the discovery sample that it was found in.
    masks: Vec<u8>,
    keep: usize,
    meter: Meter<'a>,
}

/// The features of the shapelets that were chosen without some series, to try a head on those.
pub(crate) struct SelectionFold {
    /// Training rows with their features: those that had a part in the choice, and the others.
    pub(crate) rest: (Vec<usize>, Array2<f32>),
    pub(crate) out: (Vec<usize>, Array2<f32>),
}

/// There are selection folds only if some candidates were dropped, and the head is to be tested.
pub(super) fn select(
    training: &Training<'_>,
    found: Vec<Found>,
    progress: Callback<'_>,
) -> Result<(Vec<Found>, Option<Vec<SelectionFold>>), Error> {
    let Training { params, data, strata, .. } = *training;
    let keep = match (params.candidates, params.shapelets) {
        (Some(candidates), Some(keep)) if keep < candidates.min(found.len()) => keep,
        _ => return Ok((found, None)),
    };
    let (rows, _) = strata.sample(MAX_ROWS as f64 / data.len() as f64, params.seed);
    let folds = if training.holds_out { training.folds(&rows) } else { Vec::new() };
    let meter = Meter::new(progress, Stage::Selecting, rows.len() + keep * (folds.len() + 1));
    let transform = training.transform(shapelets(&found))?;
    let features = |rows: &[usize]| matrix(&transform, data, rows.iter().copied());
    let x = in_batches(features, transform.width(), data, &rows, &meter)?;
    let masks = found.iter().map(|found| 1 << found.origin.half).collect();
    let pool = Pool { training, rows, x, masks, keep, meter };
    let (kept, tried) = rayon::join(
        || pool.best(&Vec::from_iter(0..pool.rows.len()), 0),
        || folds.into_par_iter().map(|out| pool.try_fold(out)).collect::<Result<Vec<_>, _>>(),
    );
    let selection_folds = tried?.into_iter().flatten().collect();
    let kept = kept?.into_iter().map(|candidate| found[candidate].clone());
    Ok((kept.collect(), training.holds_out.then_some(selection_folds)))
}

impl Pool<'_> {
    fn stratum(&self, place: usize) -> usize {
        self.training.strata.of_row[self.rows[place]]
    }

    fn sizes(&self, places: &[usize]) -> Vec<usize> {
        let mut sizes = vec![0; self.training.members.len()];
        places.iter().for_each(|&place| sizes[self.stratum(place)] += 1);
        sizes
    }

    /// The candidates to keep, judged on the rows at these `places`. None has a bit of `barred`.
    fn best(&self, places: &[usize], barred: u8) -> Result<Vec<usize>, Error> {
        let (weights, sizes) = (weights::differing(self.training.data), self.sizes(places));
        let largest =
            weights.into_iter().flatten().fold(0.0, |largest, weight| weight.max(largest));
        let balanced = self.training.params.class_weight.named() == ClassWeight::Balanced;
        let mut targets = Array2::zeros((places.len(), sizes.len()));
        for (i, &place) in places.iter().enumerate() {
            let weight = weights.map_or(1.0, |weights| weights[self.rows[place]] / largest);
            let shared = if balanced { sizes[self.stratum(place)] } else { 1 };
            targets[[i, self.stratum(place)]] = (weight / shared as f64).sqrt() as f32;
        }
        let targets =
            (self.training.responses)(self.training.data, &pick(&self.rows, places), targets);
        let x = self.x.select(Axis(0), places);
        let is_barred = self.masks.iter().map(|mask| mask & barred != 0).collect();
        forward::best((x, &targets), is_barred, self.keep, &self.meter)
    }

    /// Selects without one fold, of which it keeps the series whose stratum is still there.
    fn try_fold(&self, mut out: Vec<usize>) -> Result<Option<SelectionFold>, Error> {
        let Self { training, rows, .. } = self;
        let rest =
            Vec::from_iter((0..rows.len()).filter(|place| out.binary_search(place).is_err()));
        let sizes = self.sizes(&rest);
        out.retain(|&place| sizes[self.stratum(place)] > 0);
        if out.is_empty() || sizes.iter().filter(|&&size| size > 0).count() < 2 {
            return self.meter.advance(self.keep).map(|()| None);
        }
        let kept = self.best(&rest, training.exposure[rows[out[0]]])?;
        if kept.is_empty() {
            return Ok(None);
        }
        let firsts = (0..self.x.ncols()).step_by(self.masks.len());
        let columns = Vec::from_iter(firsts.flat_map(|first| kept.iter().map(move |s| first + s)));
        let part = |places: Vec<usize>| {
            let x = Array2::from_shape_fn((places.len(), columns.len()), |(i, j)| {
                self.x[[places[i], columns[j]]]
            });
            (places.into_iter().map(|place| rows[place]).collect(), x)
        };
        Ok(Some(SelectionFold { rest: part(rest), out: part(out) }))
    }
}
