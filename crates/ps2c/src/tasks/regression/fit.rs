//! Fitting a regressor, in memory or in parts.

use ndarray::{Array1, Array2, Axis};
use ps2c_learn::RidgeSums;

use super::Target;
use super::bins::{bin, bins, edges};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::heads::{self, FittedHead, FittedRegressor, TrainingFeatures, ridge_params};
use crate::prepare::Prepared;
use crate::series::pick;
use crate::tasks::{FittedTask, Learned, Refit, SummedRows};
use crate::units::value_cases;
use crate::{Collection, Error, Params, weights};

/// The target of each series, which is NaN where it is missing.
pub(super) fn targets(data: &Collection) -> Result<&[f64], Error> {
    data.targets().ok_or_else(|| Error::Target("a regressor needs a target for each series".into()))
}

/// The series that have a target and a weight above 0, and their rows.
pub(in crate::tasks) fn weighted<'a>(
    data: &'a Prepared<'_>,
) -> Result<(Prepared<'a>, Vec<usize>), Error> {
    // A target with no values is named, before its weights could be found to be all 0.
    bins(data)?;
    let is_known = |row: usize| data.known_target(row).is_some();
    match (0..data.len()).all(is_known) {
        true => weights::weighted(data, None),
        false => weights::weighted(data, Some(&|row| f64::from(u8::from(is_known(row))))),
    }
}

/// Forward selection predicts the standardised target, which says more than its bins.
pub(in crate::tasks) fn responses(
    data: &Collection,
    rows: &[usize],
    indicators: Array2<f32>,
) -> Array2<f32> {
    let values = Array1::from(pick(data.targets().unwrap_or_default(), rows));
    let scores = (&values - values.mean().unwrap_or(0.0)) / values.std(0.0).max(f64::MIN_POSITIVE);
    (indicators.sum_axis(Axis(1)) * scores.mapv(|score| score as f32)).insert_axis(Axis(1))
}

pub(in crate::tasks) fn learn(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<Learned, Error> {
    let Training { data, strata, .. } = *features.training;
    let values = targets(data)?;
    let FittedRegressor { head, statistics, scale, moments, held_out } =
        heads::regressor(features, values, folds)?;
    let (cases, share) = features.training.cases(&held_out.rows);
    let target = Target {
        name: data.target_name().into(),
        scale,
        moments,
        range: data.target_range().unwrap_or_default(),
        edges: edges(values.iter().copied()),
        cases: (share * value_cases(cases.into_iter(), strata.count - 1) as f64) as usize,
        pairs: held_out
            .rows
            .iter()
            .zip(held_out.values)
            .map(|(&row, value)| [values[row], value])
            .collect(),
        held_out: features.training.units.kind(),
        is_optimistic: false,
    };
    Ok(Learned { head, statistics, task: FittedTask::Regression(target) })
}

pub(in crate::tasks) fn summed_rows(
    target: &Target,
    part: &Collection,
) -> Result<SummedRows, Error> {
    let all = targets(part)?.iter().enumerate().filter(|(_, value)| !value.is_nan());
    let all = all.map(|(row, &value)| (row, bin(&target.edges, value), weights::of_row(part, row)));
    Ok(all.filter(|summed| summed.2 > 0.0).collect())
}

/// Returns the least and the greatest of the targets that were added.
pub(in crate::tasks) fn add_to_sums(
    target: &Target,
    sums: &mut RidgeSums,
    x: Array2<f32>,
    part: &Collection,
    summed: &SummedRows,
) -> Result<[f64; 2], Error> {
    let values = pick(targets(part)?, &summed.rows);
    sums.add_values(x, (&values, target.moments), &summed.weights)?;
    let widen = |[least, greatest]: [f64; 2], &value: &f64| [least.min(value), greatest.max(value)];
    Ok(values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen))
}

pub(in crate::tasks) fn refit(
    params: &Params,
    head: &mut FittedHead,
    target: &mut Target,
    refit: Refit<'_>,
) -> Result<(), Error> {
    let (sums, values) = ((refit.sums, target.moments), targets(refit.sample)?);
    let fitted =
        ridge_params(params).fit_value_sums(sums, (refit.x, values), refit.targets, &|_| true)?;
    target.range = refit.range;
    head.replace_ridge(fitted.ridge().clone())
}
