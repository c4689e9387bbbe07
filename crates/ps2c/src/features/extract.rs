//! Learning the features from a training set. This step knows strata, and no task.

use rayon::prelude::*;

use super::selection::{SelectionFold, select};
use super::{Family, Features, interval_means};
use crate::discover::{Found, Resolution, Training, counters, half_of, plan, shapelets};
use crate::progress::{Callback, Meter};
use crate::{Error, Sampling, Stage};

pub(crate) struct Extraction {
    pub(crate) features: Features,
    /// For each main column, a bit for the half of the discovery sample whose labels chose it, if any.
    pub(crate) exposure: Vec<u8>,
    /// If the shapelets were selected from more candidates, and the head is linear.
    pub(crate) selection_folds: Option<Vec<SelectionFold>>,
}

impl Features {
    /// Algorithm 1 of the paper, up to its classifier: shapelets from each resolution. The other
    /// families follow, but for the statistics, which the head chooses.
    pub(crate) fn learn(
        training: &Training<'_>,
        progress: Callback<'_>,
    ) -> Result<Extraction, Error> {
        let plan = plan(training, progress)?;
        let mut found = discover(training, &plan.resolutions, training.params.sampling, progress)?;
        if found.is_empty() {
            // No pattern passed s_min, but distances may still tell the strata apart.
            found = discover(training, &plan.resolutions, Sampling::Uniform, progress)?;
        }
        let (found, selection_folds) = select(training, found, progress)?;

        let [patterns, means] = training.params.summaries(found.len());
        let (counters, halves): (Vec<_>, Vec<_>) =
            counters(training, &plan, patterns)?.into_iter().unzip();
        let counted =
            counters.iter().zip(halves).flat_map(|(own, half)| vec![1 << half; own.codes().len()]);
        let counted = Vec::from_iter(counted);
        let transform = training.transform(shapelets(&found))?;
        let transform =
            transform.with_summaries(counters, interval_means::choose(training, &plan, means)?);
        let features = Self::new(transform, found.into_iter().map(|found| found.origin).collect());

        let mut exposure = vec![0; features.width()];
        exposure[features.range(Family::Counts)].copy_from_slice(&counted);
        for column in features.range(Family::Shapelets) {
            exposure[column] = 1 << features.origins[features.in_column(column).0].half;
        }
        Ok(Extraction { features, exposure, selection_folds })
    }
}

fn discover(
    training: &Training<'_>,
    resolutions: &[Resolution],
    sampling: Sampling,
    progress: Callback<'_>,
) -> Result<Vec<Found>, Error> {
    let meter = Meter::new(progress, Stage::Sampling, resolutions.len());
    let halves = training.halves();
    let found = resolutions.par_iter().enumerate().with_max_len(1).map(|(number, resolution)| {
        let half = half_of(number, halves.len());
        let mut found = resolution.discover(&halves[half], sampling)?;
        found.iter_mut().for_each(|found| found.origin.half = half);
        meter.advance(1).map(|()| found)
    });
    Ok(found.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}
