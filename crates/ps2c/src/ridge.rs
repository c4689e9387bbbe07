//! The ridge as every task sets it up.

use ps2c_learn::{RidgeParams, Targets};

use crate::discover::{BLOCK, Training};
use crate::features::pick;
use crate::select::Trial;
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

/// Calls `fit` with what a head needs of the series that had a part in a trial's choice.
pub(crate) fn on_trial<T>(
    training: &Training<'_>,
    trial: &Trial,
    fit: impl FnOnce(Targets) -> T,
) -> T {
    let (Training { data, strata, .. }, rows) = (training, &trial.rest.0);
    let weights = weights::differing(data).map(|all| pick(all, rows));
    let (classes, groups) =
        (pick(strata.of_row, rows), training.units.shared().map(|all| pick(all, rows)));
    fit(Targets::new(&classes, strata.count).weights(weights.as_deref()).groups(groups.as_deref()))
}
