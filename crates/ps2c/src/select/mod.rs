//! Keeps the most useful of the candidate shapelets, and tries that choice on series that had no
//! part in it.

mod forward;
mod strips;

use ndarray::{Array2, Axis};
use ps2c_learn::Targets;
use rayon::prelude::*;

use crate::discover::{Found, Training, shapelets, stratified};
use crate::features::metered_matrix;
use crate::head::{Trial, ridge_params};
use crate::progress::{Callback, Meter};
use crate::{ClassWeight, Error, Stage, weights};

/// Candidates are judged on about this many series.
const MAX_ROWS: usize = 1000;
/// The choice is made again so many times, each without a part of the series.
const FOLDS: usize = 4;

/// The candidates' features on a sample of the training series.
struct Pool<'a> {
    training: &'a Training<'a>,
    rows: Vec<usize>,
    x: Array2<f32>,
    candidates: usize,
    keep: usize,
    meter: Meter<'a>,
}

/// There is a trial only if some were dropped, and the head is linear.
pub(crate) fn select(
    training: &Training<'_>,
    found: Vec<Found>,
    progress: Callback<'_>,
) -> Result<(Vec<Found>, Option<Trial>), Error> {
    let Training { params, data, labels, .. } = *training;
    let keep = match (params.candidates, params.shapelets) {
        (Some(candidates), Some(keep)) if keep < candidates.min(found.len()) => keep,
        _ => return Ok((found, None)),
    };
    let (rows, _) = stratified(labels, MAX_ROWS as f64 / data.len() as f64, params.seed);
    let folds = if params.head.is_linear() { FOLDS } else { 0 };
    let meter = Meter::new(progress, Stage::Selecting, rows.len() + keep * (folds + 1));
    let x = metered_matrix(&training.transform(shapelets(&found))?, data, &rows, &meter)?;
    let pool = Pool { training, rows, x, candidates: found.len(), keep, meter };
    let (kept, tried) = rayon::join(
        || pool.best(&Vec::from_iter(0..pool.rows.len())),
        || {
            (0..folds)
                .into_par_iter()
                .map(|fold| pool.try_fold(fold))
                .collect::<Result<Vec<_>, _>>()
        },
    );
    let (rows, odds): (Vec<_>, Vec<_>) = tried?.into_iter().flatten().unzip();
    let odds = Array2::from_shape_fn((rows.len(), labels.classes().len()), |(i, c)| odds[i][c]);
    let kept = kept?.into_iter().map(|candidate| found[candidate].clone());
    Ok((kept.collect(), (folds > 0).then_some(Trial { rows, odds })))
}

impl Pool<'_> {
    fn class(&self, place: usize) -> usize {
        self.training.labels.indices()[self.rows[place]]
    }

    fn class_sizes(&self, places: &[usize]) -> Vec<usize> {
        let mut sizes = vec![0; self.training.members.len()];
        places.iter().for_each(|&place| sizes[self.class(place)] += 1);
        sizes
    }

    /// The candidates to keep, judged on the rows at these `places`.
    fn best(&self, places: &[usize]) -> Result<Vec<usize>, Error> {
        let (weights, sizes) = (weights::differing(self.training.data), self.class_sizes(places));
        let largest =
            weights.into_iter().flatten().fold(0.0, |largest, weight| weight.max(largest));
        let balanced = self.training.params.class_weight.named() == ClassWeight::Balanced;
        let mut targets = Array2::zeros((places.len(), sizes.len()));
        for (i, &place) in places.iter().enumerate() {
            let weight = weights.map_or(1.0, |weights| weights[self.rows[place]] / largest);
            let shared = if balanced { sizes[self.class(place)] } else { 1 };
            targets[[i, self.class(place)]] = (weight / shared as f64).sqrt() as f32;
        }
        let x = self.x.select(Axis(0), places);
        forward::best((x, &targets), self.candidates, self.keep, &self.meter)
    }

    /// Selects and fits without one fold. Gives the row and the log odds of each of its series whose
    /// class is still there.
    fn try_fold(&self, fold: usize) -> Result<Vec<(usize, Vec<f64>)>, Error> {
        let Self { training, rows, .. } = self;
        let groups = training.units.shared();
        // The rows are sorted by class, so dealing them out in turn gives each fold every class.
        let is_out =
            |&place: &usize| groups.map_or(place, |groups| groups[rows[place]]) % FOLDS == fold;
        let (mut out, rest): (Vec<_>, Vec<_>) = (0..rows.len()).partition(is_out);
        let sizes = self.class_sizes(&rest);
        out.retain(|&place| sizes[self.class(place)] > 0);
        if out.is_empty() || sizes.iter().filter(|&&size| size > 0).count() < 2 {
            return self.meter.advance(self.keep).map(|()| Vec::new());
        }
        let kept = self.best(&rest)?;
        let firsts = (0..self.x.ncols()).step_by(self.candidates);
        let columns = Vec::from_iter(firsts.flat_map(|first| kept.iter().map(move |s| first + s)));
        let x =
            Array2::from_shape_fn((rows.len(), columns.len()), |(i, j)| self.x[[i, columns[j]]]);

        let of_rest = |all: &[usize]| Vec::from_iter(rest.iter().map(|&place| all[rows[place]]));
        let (labels, groups) = (of_rest(training.labels.indices()), groups.map(of_rest));
        let weights = weights::differing(training.data)
            .map(|all| Vec::from_iter(rest.iter().map(|&place| all[rows[place]])));
        let targets = Targets::new(&labels, sizes.len())
            .weights(weights.as_deref())
            .groups(groups.as_deref());
        let features = |wanted: &[usize]| {
            Ok(x.select(Axis(0), &Vec::from_iter(wanted.iter().map(|&i| rest[i]))))
        };
        let (ridge, _) =
            ridge_params(training.params)
                .fit_targets(targets, columns.len(), features, &|_| true)?;
        let odds = |place: usize| {
            let scores = ridge.scores(&x.row(place).to_vec())?;
            Ok((rows[place], scores.iter().map(|score| score * ridge.temperature()).collect()))
        };
        out.into_iter().map(odds).collect()
    }
}
