//! The classifiers that can be run. Changing this code makes saved runs stale.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use ps2c::{Evaluator, Model, Params, Preset, Regressor};
use ps2c_baselines::Baseline;
use ps2c_data::{Collection, find_class};
use ps2c_eval::Predictions;

use super::custom::{self, Custom};
use super::nearest;
use crate::files::safe_name;

#[derive(Debug)]
pub(crate) struct Classifier {
    /// Safe as a file name and in a table.
    pub(super) name: String,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) enum Kind {
    Ps2c(Box<Params>),
    Baseline(Baseline),
    /// One nearest neighbour. It has no parameters and no randomness, so its published accuracy
    /// checks the resampling.
    Euclidean,
    Custom(&'static Custom),
}

pub(super) struct Run {
    pub(super) answers: Answers,
    pub(super) fit: Duration,
    pub(super) predict: Duration,
}

pub(super) enum Answers {
    Labels(Predictions),
    /// With the share of 90% ranges that held the target, or 0 if there are no ranges.
    Values {
        rmse: f64,
        coverage: f64,
    },
}

impl Classifier {
    /// Reads `NAME` or `PRESET:PARAMETER=VALUE:...`.
    pub(crate) fn parse(spec: &str) -> Result<Self> {
        let Some(custom) = Custom::named(spec) else { return Self::built_in(spec) };
        ensure!(Self::built_in(spec).is_err(), "a built-in classifier has that name: rename yours");
        Ok(Self { name: custom.name.to_owned(), kind: Kind::Custom(custom) })
    }

    fn built_in(spec: &str) -> Result<Self> {
        if let Ok(baseline) = spec.parse::<Baseline>() {
            return Ok(Self { name: baseline.name().to_owned(), kind: Kind::Baseline(baseline) });
        }
        if spec.eq_ignore_ascii_case("euclidean") {
            return Ok(Self { name: "1NN-Euclidean".to_owned(), kind: Kind::Euclidean });
        }
        let mut parts = spec.split(':');
        let Some(Ok(preset)) = parts.next().map(str::parse::<Preset>) else {
            let listed = Vec::from_iter(custom::ALL.iter().map(|custom| custom.name)).join(", ");
            bail!(
                "expected default, fast, paper or compact, perhaps with :NAME=VALUE; one of bop, \
                 sax-vsm, boss, misticl and euclidean; or one that is listed in \
                 xtask/src/reproduce/custom/mod.rs ({listed})"
            );
        };
        let (mut params, mut name) = (Params::new(preset), format!("PS2C-{}", preset.name()));
        for part in parts {
            let (parameter, value) = part.split_once('=').context("expected :NAME=VALUE")?;
            params.set(parameter, value)?;
            name += "-";
            name += &safe_name(part);
        }
        params.check()?;
        Ok(Self { name, kind: Kind::Ps2c(Box::new(params)) })
    }

    /// Everything about the classifier that its results depend on.
    pub(crate) fn identity(&self) -> String {
        let params = match &self.kind {
            Kind::Ps2c(params) => params,
            Kind::Custom(custom) => return format!("{} build={}", self.name, custom.build),
            Kind::Baseline(_) | Kind::Euclidean => {
                return format!("{} build={}", self.name, env!("XTASK_BUILD_BASELINES"));
            }
        };
        let values = params.values().into_iter().map(|(name, value)| format!("{name}={value} "));
        format!("{}build={}", values.collect::<String>(), env!("XTASK_BUILD_PS2C"))
    }

    /// Fits and predicts, with `resample` added to the seed. Fails soon after `keep_going` turns
    /// false.
    pub(super) fn run(
        &self,
        (train, test): &(Collection, Collection),
        resample: u32,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Run> {
        if train.targets().is_some() {
            return self.estimate([train, test], resample, keep_going);
        }
        let start = Instant::now();
        let (fit, classes, probabilities) = match &self.kind {
            Kind::Ps2c(params) => {
                let model = fit(params, train, resample, keep_going)?;
                let fit = start.elapsed();
                ensure!(keep_going(), "cancelled");
                let probabilities = model.predict_proba(test)?.iter().copied().collect();
                (fit, model.classes().to_vec(), probabilities)
            }
            Kind::Baseline(baseline) => {
                let model = baseline.fit(train, resample.into(), keep_going)?;
                let fit = start.elapsed();
                let probabilities =
                    model.predict_proba(test, keep_going)?.iter().copied().collect();
                (fit, model.classes().to_vec(), probabilities)
            }
            Kind::Custom(custom) => {
                let classes =
                    train.labels().context("the training series have no labels")?.classes();
                let predict = custom.fit(train, classes.len(), resample.into())?;
                let fit = start.elapsed();
                ensure!(keep_going(), "cancelled");
                (fit, classes.to_vec(), predict(test)?.iter().copied().collect())
            }
            Kind::Euclidean => {
                let labels = train.labels().context("the training series have no labels")?;
                let certain = |row: usize| {
                    (0..labels.classes().len())
                        .map(move |class| f64::from(class == labels.indices()[row]))
                };
                let probabilities: Vec<f64> =
                    nearest::rows(train, test, keep_going)?.into_iter().flat_map(certain).collect();
                (Duration::ZERO, labels.classes().to_vec(), probabilities)
            }
        };
        let predict = start.elapsed() - fit;

        // The two files may spell one class differently, as `1` and `1.0`.
        let truth = test.labels().context("the test series have no labels")?.iter();
        let truth = truth.map(|label| find_class(&classes, label).map_or(label, |at| &classes[at]));
        let predictions = Predictions::from_probabilities(&classes, truth, probabilities)?;
        Ok(Run { answers: Answers::Labels(predictions), fit, predict })
    }

    /// The same for series with targets.
    fn estimate(
        &self,
        [train, test]: [&Collection; 2],
        resample: u32,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Run> {
        let (known, truth) = train.targets().zip(test.targets()).context("there are no targets")?;
        let start = Instant::now();
        let (fit, values, margin) = match &self.kind {
            Kind::Ps2c(params) => {
                let regressor = Regressor::try_from(fit(params, train, resample, keep_going)?)?;
                (start.elapsed(), regressor.predict(test)?, regressor.margin(0.9)?)
            }
            Kind::Euclidean => {
                let rows = nearest::rows(train, test, keep_going)?.into_iter();
                (Duration::ZERO, rows.map(|row| known[row]).collect(), f64::NAN)
            }
            Kind::Baseline(_) | Kind::Custom(_) => bail!("it is a classifier, not a regressor"),
        };
        let errors = || values.iter().zip(truth).map(|(value, actual)| (value - actual).abs());
        let rmse = (errors().map(|error| error * error).sum::<f64>() / truth.len() as f64).sqrt();
        let coverage =
            errors().filter(|&error| error <= margin).count() as f64 / truth.len() as f64;
        Ok(Run { answers: Answers::Values { rmse, coverage }, fit, predict: start.elapsed() - fit })
    }
}

fn fit(
    params: &Params,
    train: &Collection,
    resample: u32,
    keep_going: &(dyn Fn() -> bool + Sync),
) -> Result<Model> {
    let seed = Evaluator::new(params).seed().wrapping_add(resample.into());
    Ok(params.clone().seed(seed).fit_with(train, &|_| keep_going())?)
}
