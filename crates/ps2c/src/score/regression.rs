//! An evaluation of regressors.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::ser::SerializeMap;

use super::{Errors, Evaluation, Residuals};
use crate::{Collection, Error, HeldOut, Model, Regressor};

impl Evaluation {
    /// For targets, the errors. Folds are pooled, since together they estimate each series once.
    /// Resamples are averaged, as in the published tables, and must each beat chance.
    pub fn errors(&self) -> Option<Errors> {
        let pooled = self.residuals.as_ref()?.errors()?;
        if self.held_out.is_some() {
            return Some(pooled);
        }
        let all = self.runs.iter().map(|run| run.errors).collect::<Option<Vec<_>>>()?;
        let mean = |of: fn(&Errors) -> f64| all.iter().map(of).sum::<f64>() / all.len() as f64;
        Some(Errors {
            rmse: mean(|errors| errors.rmse),
            mae: mean(|errors| errors.mae),
            r2: Some(mean(|errors| errors.r2.unwrap_or(f64::NAN))).filter(|r2| !r2.is_nan()),
            baseline_rmse: mean(|errors| errors.baseline_rmse),
            baseline_mae: mean(|errors| errors.baseline_mae),
            beats_chance: all.iter().all(|errors| errors.beats_chance),
            ..pooled
        })
    }

    /// For targets, the errors of each group, or of each recording if those were held out.
    pub fn group_errors(&self) -> BTreeMap<&str, Errors> {
        let by_id = self.held_out == Some(HeldOut::Recordings);
        match &self.residuals {
            Some(all) => all.by(|r| r.group.as_deref().or(r.id.as_deref().filter(|_| by_id))),
            None => BTreeMap::new(),
        }
    }

    /// Scores a run's regressor on `test`. Returns the errors, and the time of the estimates.
    pub(super) fn add_estimates(
        &mut self,
        regressor: Regressor<&Model>,
        test: &Collection,
    ) -> Result<(Errors, f64), Error> {
        let margin = self.interval.map(|share| regressor.margin(share)).transpose()?;
        let (start, mut own) = (Instant::now(), Residuals::default());
        let estimates = regressor.estimates(test, false)?;
        let seconds = start.elapsed().as_secs_f64();
        for to in [&mut own, self.residuals.get_or_insert_default()] {
            to.add(&regressor, test, &estimates, margin);
        }
        let missing = || Error::Target("no series to score on has a target".into());
        Ok((own.errors().ok_or_else(missing)?, seconds))
    }

    /// The entries of the JSON that stand in place of those about classes.
    pub(super) fn serialize_errors<M: SerializeMap>(
        &self,
        errors: Errors,
        map: &mut M,
    ) -> Result<(), M::Error> {
        let Errors { rmse, mae, r2, baseline_rmse, baseline_mae, beats_chance, .. } = errors;
        map.serialize_entry("rmse", &rmse)?;
        map.serialize_entry("mae", &mae)?;
        map.serialize_entry("r2", &r2)?;
        map.serialize_entry("baseline_rmse", &baseline_rmse)?;
        map.serialize_entry("baseline_mae", &baseline_mae)?;
        map.serialize_entry("beats_chance", &beats_chance)?;
        map.serialize_entry("interval", &self.interval)?;
        map.serialize_entry("coverage", &self.residuals.as_ref().and_then(Residuals::coverage))?;
        map.serialize_entry("target", &self.target)?;
        map.serialize_entry("groups", &self.group_errors())
    }
}
