//! Keeps the most useful of the candidate shapelets.

use ndarray::Axis;
use ps2c_learn::RidgeParams;

use crate::discover::{Found, Training, stratified};
use crate::features::metered_matrix;
use crate::progress::{Callback, Meter};
use crate::{Error, Stage};

/// Candidates are judged on about this many series.
const MAX_ROWS: usize = 1000;

pub(crate) fn select(
    training: &Training<'_>,
    found: Vec<Found>,
    progress: Callback<'_>,
) -> Result<Vec<Found>, Error> {
    let Training { params, data, labels, .. } = *training;
    let keep = match (params.candidates, params.shapelets) {
        (Some(_), Some(keep)) if keep < found.len() => keep,
        _ => return Ok(found),
    };
    let (rows, _) = stratified(labels, MAX_ROWS as f64 / data.len() as f64, params.seed);
    let meter = Meter::new(progress, Stage::Selecting, rows.len());
    let x = metered_matrix(&training.transform(&found, &params.features)?, data, &rows, &meter)?;
    let y: Vec<usize> = rows.iter().map(|&row| labels.indices()[row]).collect();
    let mut kept: Vec<usize> = (0..found.len()).collect();
    while kept.len() > keep {
        let ridge =
            RidgeParams::new().fit(x.select(Axis(1), &kept).view(), &y, labels.classes().len())?;
        let weights = ridge.weights().map(|w| w * w).sum_axis(Axis(0));
        let mut order: Vec<usize> = (0..kept.len()).collect();
        order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        order.truncate((kept.len() / 2).max(keep));
        order.sort_unstable();
        kept = order.into_iter().map(|k| kept[k]).collect();
    }
    Ok(kept.into_iter().map(|k| found[k].clone()).collect())
}
