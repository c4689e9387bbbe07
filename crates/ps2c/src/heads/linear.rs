//! The linear heads, as every task sets them up.

use ndarray::Array2;
use ps2c_learn::{LeftOut, Ridge, RidgeParams, Targets};

use crate::discover::{BLOCK, Training};
use crate::series::pick;
use crate::{Head, Params, weights};

/// Neighbouring columns are one feature of shapelets with one frame, so their sizes compare. A
/// column that barely varies in training is scaled as if it varied by this share of the others.
const FLOOR: f64 = 0.25;

pub(crate) fn ridge_params(params: &Params) -> RidgeParams {
    RidgeParams::new()
        .class_weight(params.class_weight.named())
        .deviation_floor(BLOCK, FLOOR)
        .clip(params.clip)
        .families(params.family)
        .discriminant(params.head == Head::Discriminant)
}

/// Calls `fit` with the strata, the weights and the units of some training `rows`.
pub(super) fn on_rows<T>(
    training: &Training<'_>,
    rows: &[usize],
    fit: impl FnOnce(Targets) -> T,
) -> T {
    let Training { data, strata, units, .. } = training;
    let weights = weights::differing(data).map(|all| pick(all, rows));
    let (classes, groups) = (pick(strata.of_row, rows), units.shared().map(|all| pick(all, rows)));
    fit(Targets::new(&classes, strata.count).weights(weights.as_deref()).groups(groups.as_deref()))
}

/// Whether a ridge left out whole units. Leaving out one series is optimistic if the ridge saw the
/// rest of that series' unit.
pub(super) fn left_out_units(training: &Training<'_>, left_out: LeftOut) -> bool {
    (left_out == LeftOut::Group) == training.units.shared().is_some()
}

pub(super) fn clip(ridge: &Ridge, x: &mut Array2<f32>) {
    let Some(clip) = ridge.clip() else { return };
    let scales = ridge.means().iter().zip(ridge.deviations());
    for (mut column, (mean, deviation)) in x.columns_mut().into_iter().zip(scales) {
        let (low, high) = (mean - clip * deviation, mean + clip * deviation);
        column.mapv_inplace(|x| f64::from(x).clamp(low, high) as f32);
    }
}

/// A column's part of the gap between a class's mean score in its own series and in the others. A
/// large weight on a column that hardly differs between them counts for little.
pub(super) fn importances(ridge: &Ridge, gaps: Option<&Array2<f64>>) -> Array2<f64> {
    let (weights, deviations) = (ridge.weights(), ridge.deviations());
    let mut parts = Array2::from_shape_fn(weights.dim(), |at| {
        // Without gaps, a column that the head weighs more is taken to differ more.
        let gap = gaps.map_or(weights[at].into(), |gaps| gaps[at] / deviations[at.1]);
        (f64::from(weights[at]) * gap).max(0.0)
    });
    for mut class in parts.rows_mut() {
        let total = class.sum();
        class /= total.max(f64::MIN_POSITIVE);
    }
    parts
}
