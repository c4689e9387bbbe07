use std::borrow::Cow;

use ps2c_data::{Cutting, Provenance};

use crate::bands::Banding;
use crate::decide::Stays;
use crate::discover::{Found, Origin, Training};
use crate::extract::{Extracted, example_rows, extract};
use crate::features::any_differ;
use crate::head::{Learned, learn};
use crate::progress::Callback;
use crate::weights::{self, Weighted};
use crate::{Collection, Cutter, Error, FORMAT_VERSION, Model, Params, Progress, regress};

impl Params {
    /// Fits a model to labelled series. Series with targets give one that has a
    /// [`regressor`](Model::regressor).
    pub fn fit(&self, data: &Collection) -> Result<Model, Error> {
        self.fit_with(data, &|_| true)
    }

    /// As [`fit`](Self::fit), reporting to `progress`, which cancels the fit by returning `false`.
    pub fn fit_with(
        &self,
        data: &Collection,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<Model, Error> {
        Ok(self.fit_with_bands(data, progress)?.0)
    }

    /// As [`fit_with`](Self::fit_with). A classifier that makes [bands](Self::bands) of the series
    /// comes with those, which it takes in their place without making them again.
    pub fn fit_with_bands(
        &self,
        data: &Collection,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(Model, Option<Collection>), Error> {
        self.check()?;
        let (params, data) = self.with_strata(data)?;
        let raw = &*at_one_rate(&data)?;
        let (banding, bands) = params.banded(raw)?.unzip();
        let model = params.fit_strata(
            bands.as_ref().unwrap_or(raw),
            banding,
            raw.provenance(),
            progress,
        )?;
        Ok((model, bands.filter(|_| raw.targets().is_none())))
    }

    /// The bands of the series, if they are to have any. A series' bands depend on it alone, so folds
    /// can share them.
    pub(crate) fn banded(&self, data: &Collection) -> Result<Option<(Banding, Collection)>, Error> {
        let Some(banding) = Banding::new(self.bands, data)? else { return Ok(None) };
        let bands = banding.apply(data, self.most_statistics() > 0)?;
        Ok(Some((banding, bands)))
    }

    /// Fits to some of the `bands` that were [made](Self::banded) of series with this `provenance`.
    pub(crate) fn fit_banded(
        &self,
        (banding, bands): (&Banding, &Collection),
        provenance: &Provenance,
        progress: Callback<'_>,
    ) -> Result<Model, Error> {
        let (params, bands) = self.with_strata(bands)?;
        params.fit_strata(&bands, Some(banding.clone()), provenance, progress)
    }

    /// For a target, the parameters that suit one, and the series with its bins as labels.
    fn with_strata<'a>(&self, data: &'a Collection) -> Result<(Self, Cow<'a, Collection>), Error> {
        Ok(match data.targets() {
            Some(_) => (self.for_target()?, Cow::Owned(regress::binned(data)?)),
            None => (self.clone(), Cow::Borrowed(data)),
        })
    }

    /// The labels of what is `given` are its classes, or the bins of its target.
    fn fit_strata(
        &self,
        given: &Collection,
        banding: Option<Banding>,
        provenance: &Provenance,
        progress: Callback<'_>,
    ) -> Result<Model, Error> {
        let Weighted { data, rows } = weights::apply(self, given)?;
        let data = &*data;
        let labels = data.labels().ok_or(Error::Unlabelled)?;
        if labels.classes().len() < 2 {
            return Err(Error::TooFewClasses(labels.classes().len()));
        }
        let training = Training::new(self, data, labels.into())?;
        let Extracted { found, transform, trials } = extract(&training, progress)?;
        let bands = banding.as_ref().map_or(0, Banding::count);
        let Learned { head, statistics, estimate, familiarity, target } =
            learn(&training, &transform, bands, trials.as_deref(), progress)?;
        if statistics.is_none() && !any_differ(&transform, data)? {
            return Err(Error::NothingSeparates);
        }

        let mut provenance = provenance.clone();
        // Series that were read with a target may since have been given labels.
        provenance.target.take_if(|_| target.is_none());
        let (example_rows, witnesses) = example_rows(&training, &found);
        let as_given = |row: usize| rows.as_ref().map_or(row, |rows| rows[row]);
        let origin = |Found { origin, .. }| Origin { row: as_given(origin.row), ..origin };
        Ok(Model {
            params: self.clone(),
            format_version: FORMAT_VERSION,
            classes: labels.classes().to_vec(),
            class_sizes: labels.counts(),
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
            stays: Stays::of(data),
            target,
            head,
            statistics,
            banding,
            provenance,
        })
    }
}

/// Recordings that no [`Cutter`] has seen go through one that only settles their rate.
fn at_one_rate(data: &Collection) -> Result<Cow<'_, Collection>, Error> {
    if data.recordings().is_none_or(|all| all.iter().all(|recording| recording.clock.is_none())) {
        return Ok(Cow::Borrowed(data));
    }
    // Series without a target keep their rows, and weigh nothing.
    let labelled = data.targets().is_none();
    Cutter::for_training(&Cutting::new(), data)?
        .labelled(labelled)
        .cut(data.clone())
        .map(Cow::Owned)
}
