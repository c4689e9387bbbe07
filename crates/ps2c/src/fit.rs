use std::borrow::Cow;

use ps2c_data::Cutting;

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
        self.fit_sharing(data, None, progress)
    }

    /// As [`fit_with`](Self::fit_with). A classifier that makes [bands](Self::bands) of the series
    /// comes with those, which it takes in their place without making them again.
    pub fn fit_with_bands(
        &self,
        data: &Collection,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(Model, Option<Collection>), Error> {
        self.check()?;
        if data.targets().is_some() {
            return Ok((self.fit_with(data, progress)?, None));
        }
        let data = &*at_one_rate(data)?;
        let bands = self.energies(data)?;
        Ok((self.fit_sharing(data, bands.clone(), progress)?, bands))
    }

    /// The bands of all the series, for folds to share. A series' bands depend on it alone.
    pub(crate) fn energies(&self, data: &Collection) -> Result<Option<Collection>, Error> {
        let apply = |banding: Banding| banding.apply(data, self.most_statistics() > 0);
        Banding::new(self.bands, data)?.map(apply).transpose()
    }

    /// A fit that may be given the [`energies`](Self::energies) of `data`, which a [`Cutter`] made.
    pub(crate) fn fit_sharing(
        &self,
        data: &Collection,
        energies: Option<Collection>,
        progress: Callback<'_>,
    ) -> Result<Model, Error> {
        self.check()?;
        if data.targets().is_none() {
            return self.fit_strata(data, energies, progress);
        }
        let energies = energies.as_ref().map(regress::binned).transpose()?;
        self.for_target()?.fit_strata(&regress::binned(data)?, energies, progress)
    }

    /// The labels of `data` are its classes, or the bins of its target.
    fn fit_strata(
        &self,
        data: &Collection,
        energies: Option<Collection>,
        progress: Callback<'_>,
    ) -> Result<Model, Error> {
        let raw = &*at_one_rate(data)?;
        let banding = Banding::new(self.bands, raw)?;
        let energies = match energies {
            Some(shared) if banding.is_some() => Some(shared),
            _ => self.energies(raw)?,
        };
        let given = energies.as_ref().unwrap_or(raw);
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

        let mut provenance = raw.provenance().clone();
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
