//! The fitted head, whichever kind it is.

use ndarray::Array2;
use ps2c_data::Labels;
use ps2c_learn::{ExtraTreesParams, Forest, Ridge, RidgeParams, TreeParams};
use ps2c_transform::Transform;
use rand::Rng;

use crate::discover::BLOCK;
use crate::features::metered_matrix;
use crate::progress::{Callback, Meter};
use crate::random::{Unit, stream};
use crate::{Collection, Error, Head, Params, Stage};

/// Neighbouring columns are one feature of shapelets with one frame, so their sizes compare. A
/// column that barely varies in training is scaled as if it varied by this share of the others.
const FLOOR: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) enum FittedHead {
    Ridge(Ridge),
    /// Extra trees, or a single tree.
    Forest(Forest),
}

impl FittedHead {
    pub(crate) fn fit(
        params: &Params,
        transform: &Transform,
        data: &Collection,
        labels: &Labels,
        callback: Callback<'_>,
    ) -> Result<Self, Error> {
        // Half of the bar is for the features and half for the head.
        let meter = Meter::new(callback, Stage::Learning, 2 * data.len());
        let progress = |done: f64| meter.peek((done * data.len() as f64) as usize).is_ok();
        let features = |rows: &[usize]| metered_matrix(transform, data, rows, &meter);
        let all_features = || features(&Vec::from_iter(0..data.len()));
        let (classes, labels) = (labels.classes().len(), labels.indices());
        Ok(match params.head {
            Head::Ridge => {
                // Every series was checked when the scales were fitted, so only the user can stop it.
                let rows = |rows: &[usize]| features(rows).or(Err(ps2c_learn::Error::Cancelled));
                let ridge = RidgeParams::new()
                    .class_weight(params.class_weight)
                    .deviation_floor(BLOCK, FLOOR);
                Self::Ridge(ridge.fit_blocks(
                    labels,
                    classes,
                    transform.width(),
                    rows,
                    &progress,
                )?)
            }
            Head::ExtraTrees => Self::Forest(
                ExtraTreesParams::new()
                    .trees(params.trees)
                    .seed(stream(params.seed, Unit::Head).next_u64())
                    .class_weight(params.class_weight)
                    .fit_with(all_features()?.view(), labels, classes, &progress)?,
            ),
            Head::Tree => Self::Forest(
                TreeParams::new()
                    .max_depth(params.max_depth)
                    .class_weight(params.class_weight)
                    .fit_with(all_features()?.view(), labels, classes, &progress)?,
            ),
        })
    }

    /// Turns each row of scores into probabilities. A forest's scores are that already.
    pub(crate) fn probabilities(&self, scores: &Array2<f64>) -> Array2<f64> {
        let mut probabilities = scores.clone();
        if let Self::Ridge(ridge) = self {
            for mut row in probabilities.rows_mut() {
                let top = row.fold(f64::NEG_INFINITY, |top, &score| top.max(score));
                row.mapv_inplace(|score| ((score - top) * ridge.temperature()).exp());
                row /= row.sum();
            }
        }
        probabilities
    }
}

/// The class that is predicted from these (class, score): the first with the highest score.
pub(crate) fn first_highest(scores: impl IntoIterator<Item = (usize, f64)>) -> usize {
    let best = scores.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.map_or(0, |best| best.0)
}
