//! Fitting a model: prepare the series, discover features, fit the head, and finish for the task.

use crate::discover::Training;
use crate::features::{Extraction, Features};
use crate::heads::TrainingFeatures;
use crate::prepare::{Input, Prepared};
use crate::progress::Callback;
use crate::record::Record;
use crate::tasks::Learned;
use crate::{Collection, Error, Model, Params, Progress, Task};

impl Params {
    /// Fits a model for the [`Task`] of `data`. Series with targets give a model that has a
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

    /// As [`fit_with`](Self::fit_with), but also returns the spectrograms of the series if the model
    /// uses [frequency bands](Self::bands). The model accepts them in place of the series, which avoids
    /// computing them again. An event detector returns none, since it adds its own training windows.
    pub fn fit_with_bands(
        &self,
        data: &Collection,
        progress: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(Model, Option<Collection>), Error> {
        let task = Task::of(data);
        task.fit(&task.params(self)?, data, progress)
    }

    /// Prepares `data` and fits it, as each [`Task::fit`] does at least once.
    pub(crate) fn fit_once(
        &self,
        task: Task,
        data: &Collection,
        progress: Callback<'_>,
    ) -> Result<(Model, Option<Collection>), Error> {
        let (input, prepared) = Input::learn(self, data)?;
        let model = self.fit_prepared(task, input, &prepared, progress)?;
        Ok((model, prepared.into_spectrograms()))
    }

    /// Algorithm 1 of the paper. The parameters are those of [`Task::params`].
    pub(crate) fn fit_prepared(
        &self,
        task: Task,
        mut input: Input,
        prepared: &Prepared<'_>,
        progress: Callback<'_>,
    ) -> Result<Model, Error> {
        let set = task.training_set(self, prepared)?;
        let training = Training::new(self, &set)?;
        let Extraction { mut features, exposure, selection_folds } =
            Features::learn(&training, progress)?;

        let matrix = TrainingFeatures::new(&training, &features, &exposure, progress)?;
        let Learned { head, statistics, task } = task.learn(&matrix, selection_folds.as_deref())?;
        let familiarity = Some(matrix.familiarity()?);
        features.statistics = statistics;
        if !features.tell_any_apart(&set.series)? {
            return Err(Error::NothingSeparates);
        }

        let record = Record::new(&training, &set, &mut features.origins);
        input.lengths = set.series.min_length()..=set.series.max_length();
        input.provenance.target = task.target_name().map(String::from);
        Ok(Model { params: self.clone(), input, features, head, task, familiarity, record })
    }
}
