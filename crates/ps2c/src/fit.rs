use std::borrow::Cow;
use std::collections::BTreeMap;

use ps2c_data::Cutting;
use ps2c_transform::Transform;
use rayon::prelude::*;

use crate::bands::Banding;
use crate::discover::{
    Found, Origin, Plan, Resolution, Training, counters, levels, plan, shapelets, stratified,
};
use crate::features::any_differ;
use crate::head::{Learned, learn};
use crate::progress::{Callback, Meter};
use crate::select::select;
use crate::weights::{self, Weighted};
use crate::{Collection, Cutter, Error, FORMAT_VERSION, Model, Params, Progress, Sampling, Stage};

/// To explain with, a model keeps the sources of its shapelets and, if it can, so many series of
/// each class from the sample and so many more from outside it.
const EXAMPLES_PER_CLASS: usize = 12;

impl Params {
    /// Fits a model to labelled series.
    pub fn fit(&self, data: &Collection) -> Result<Model, Error> {
        self.fit_with(data, &|_| true)
    }

    /// As [`fit`](Self::fit), reporting to `progress`, which cancels the fit by returning `false`.
    pub fn fit_with(
        &self,
        data: &Collection,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<Model, Error> {
        self.check()?;
        let raw = &*at_one_rate(data)?;
        let banding = Banding::new(self.bands, raw)?;
        let energies = banding.as_ref().map(|banding| banding.apply(raw)).transpose()?;
        let given = energies.as_ref().unwrap_or(raw);
        let Weighted { data, rows } = weights::apply(self, given)?;
        let data = &*data;
        // Algorithm 1 of the paper: shapelets from each resolution, then a head on all of them.
        let training = Training::new(self, data)?;
        let plan = plan(&training, progress)?;
        let mut found = discover(&training, &plan.resolutions, self.sampling, progress)?;
        if found.is_empty() {
            // No pattern passed s_min, but distances may still tell the classes apart.
            found = discover(&training, &plan.resolutions, Sampling::Uniform, progress)?;
        }
        let (found, trial) = select(&training, found, progress)?;
        let transform = transform(&training, &plan, &found)?;
        if !any_differ(&transform, data)? {
            return Err(Error::NothingSeparates);
        }
        let Learned { head, estimate, familiarity } =
            learn(&training, &transform, trial, progress)?;

        let (example_rows, witnesses) = example_rows(&training, &found);
        let as_given = |row: usize| rows.as_ref().map_or(row, |rows| rows[row]);
        let origin = |Found { origin, .. }| Origin { row: as_given(origin.row), ..origin };
        Ok(Model {
            params: self.clone(),
            format_version: FORMAT_VERSION,
            classes: training.labels.classes().to_vec(),
            class_sizes: training.labels.counts(),
            sample_sizes: training.members.iter().map(|class| class.len()).collect(),
            lengths: data.min_length()..=data.max_length(),
            transform,
            origins: found.into_iter().map(origin).collect(),
            examples: data.select(&example_rows),
            example_rows: example_rows.into_iter().map(as_given).collect(),
            witnesses,
            left_out: given.len() - data.len(),
            estimate,
            familiarity: Some(familiarity),
            head,
            banding,
            provenance: raw.provenance().clone(),
        })
    }
}

/// Recordings that no [`Cutter`] has seen go through one that only settles their rate.
fn at_one_rate(data: &Collection) -> Result<Cow<'_, Collection>, Error> {
    if data.recordings().is_none_or(|all| all.iter().all(|recording| recording.clock.is_none())) {
        return Ok(Cow::Borrowed(data));
    }
    Cutter::for_training(&Cutting::new(), data)?.cut(data.clone()).map(Cow::Owned)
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
fn example_rows(training: &Training<'_>, found: &[Found]) -> (Vec<usize>, Vec<bool>) {
    let mut rows = BTreeMap::from_iter(found.iter().map(|found| (found.origin.row, false)));
    // The sample's own shuffle, taken further.
    let (shuffled, classes) = stratified(training.labels, 1.0, training.params.seed);
    for (class, sample) in classes.into_iter().zip(&training.members) {
        let (inside, outside) = shuffled[class].split_at(sample.len());
        for (part, is_witness) in [(inside, false), (outside, true)] {
            rows.extend(part.iter().take(EXAMPLES_PER_CLASS).map(|&row| (row, is_witness)));
        }
    }
    rows.into_iter().unzip()
}
