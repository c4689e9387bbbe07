//! From series to features, whatever they are for. It knows strata, and no classes.

use std::collections::BTreeMap;

use ps2c_transform::Transform;
use rayon::prelude::*;

use crate::discover::{Found, Plan, Resolution, Training, counters, levels, plan, shapelets};
use crate::progress::{Callback, Meter};
use crate::select::{Trial, select};
use crate::{Error, Sampling, Stage};

/// To explain with, a model keeps the sources of its shapelets and, if it can, so many series of
/// each stratum from the sample and so many more from outside it.
const EXAMPLES: usize = 12;

pub(crate) struct Extracted {
    pub(crate) found: Vec<Found>,
    pub(crate) transform: Transform,
    pub(crate) trials: Option<Vec<Trial>>,
}

/// Algorithm 1 of the paper, up to its classifier: shapelets from each resolution.
pub(crate) fn extract(training: &Training<'_>, progress: Callback<'_>) -> Result<Extracted, Error> {
    let plan = plan(training, progress)?;
    let mut found = discover(training, &plan.resolutions, training.params.sampling, progress)?;
    if found.is_empty() {
        // No pattern passed s_min, but distances may still tell the strata apart.
        found = discover(training, &plan.resolutions, Sampling::Uniform, progress)?;
    }
    let (found, trials) = select(training, found, progress)?;
    let transform = transform(training, &plan, &found)?;
    Ok(Extracted { found, transform, trials })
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

fn transform(training: &Training<'_>, plan: &Plan, found: &[Found]) -> Result<Transform, Error> {
    let transform = training.transform(shapelets(found))?;
    let [patterns, means] = training.params.summaries(found.len());
    Ok(transform
        .with_summaries(counters(training, plan, patterns)?, levels(training, plan, means)?))
}

/// The rows to keep, ascending, and for each whether it is outside the sample.
pub(crate) fn example_rows(training: &Training<'_>, found: &[Found]) -> (Vec<usize>, Vec<bool>) {
    let mut rows = BTreeMap::from_iter(found.iter().map(|found| (found.origin.row, false)));
    // The sample's own shuffle, taken further.
    let (shuffled, strata) = training.strata.sample(1.0, training.params.seed);
    for (stratum, sample) in strata.into_iter().zip(&training.members) {
        let (inside, outside) = shuffled[stratum].split_at(sample.len());
        for (part, is_witness) in [(inside, false), (outside, true)] {
            rows.extend(part.iter().take(EXAMPLES).map(|&row| (row, is_witness)));
        }
    }
    rows.into_iter().unzip()
}
