//! Learning the features from a training set. This step knows strata, and no task.

use rayon::prelude::*;

use super::selection::{SelectionFold, select};
use super::{Features, interval_means};
use crate::discover::{Found, Resolution, Training, counters, plan, shapelets};
use crate::progress::{Callback, Meter};
use crate::{Error, Sampling, Stage};

pub(crate) struct Extraction {
    pub(crate) features: Features,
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
        let transform = training.transform(shapelets(&found))?.with_summaries(
            counters(training, &plan, patterns)?,
            interval_means::choose(training, &plan, means)?,
        );
        let origins = found.into_iter().map(|found| found.origin).collect();
        Ok(Extraction { features: Self::new(transform, origins), selection_folds })
    }
}

fn discover(
    training: &Training<'_>,
    resolutions: &[Resolution],
    sampling: Sampling,
    progress: Callback<'_>,
) -> Result<Vec<Found>, Error> {
    let meter = Meter::new(progress, Stage::Sampling, resolutions.len());
    let found = resolutions.par_iter().with_max_len(1).map(|resolution| {
        let found = resolution.discover(training, sampling)?;
        meter.advance(1).map(|()| found)
    });
    Ok(found.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}
