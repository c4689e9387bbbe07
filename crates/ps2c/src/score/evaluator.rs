//! Fits and scores one split after another.

use std::time::Instant;

use ps2c_data::{Cutting, Extent, resample};

use super::evaluation::{Evaluation, Run};
use super::outcomes::Outcomes;
use crate::bands::Banding;
use crate::{Collection, Deciding, Error, Folds, HeldOut, Params, Progress, Stage, words};

/// Takes a run's number from 0, the number of runs, and how far that run's fit has come.
type Watch<'a> = &'a (dyn Fn(usize, usize, Progress) -> bool + Sync);

/// Makes [`Evaluation`]s, with more choices than [`Params::evaluate`] gives.
#[derive(Clone, Copy)]
#[must_use]
pub struct Evaluator<'a> {
    params: &'a Params,
    progress: Watch<'a>,
    for_report: bool,
    interval: Option<f64>,
    deciding: Option<&'a Deciding>,
    tolerance: Option<Extent>,
}

impl Params {
    /// Cross-validates on labelled series or recordings, in [folds](Folds) as `ps2c evaluate` does.
    ///
    /// ```
    /// use ps2c::data::Cutting;
    /// use ps2c::{Collection, Params};
    ///
    /// let wave = |row: u32| (0..40).map(move |t| (f64::from(t + row) / f64::from(1 + row % 2 * 4)).sin());
    /// let data = Collection::from_rows((0..12).map(|row| Vec::from_iter(wave(row))))?
    ///     .with_labels((0..12).map(|row| ["fast", "slow"][row % 2]))?;
    /// let evaluation = Params::default().shapelets(32).evaluate(data, &Cutting::new(), 3)?;
    /// assert_eq!(evaluation.accuracy(), 1.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn evaluate(
        &self,
        data: Collection,
        cutting: &Cutting,
        folds: usize,
    ) -> Result<Evaluation, Error> {
        Evaluator::new(self).for_report(true).folds(&Folds::new(data, cutting, folds, self.seed)?)
    }
}

impl<'a> Evaluator<'a> {
    /// Each split's number is added to the seed of `params`.
    pub fn new(params: &'a Params) -> Self {
        Self {
            params,
            progress: &|_, _, _| true,
            for_report: false,
            interval: None,
            deciding: None,
            tolerance: None,
        }
    }

    /// Reports each fit with its run's number from 0 and the number of runs. `false` cancels.
    pub fn progress(self, progress: Watch<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Whether to measure familiarity and keep the segments, which a report shows. Off by default.
    pub fn for_report(self, for_report: bool) -> Self {
        Self { for_report, ..self }
    }

    /// For targets: gives each estimate a [range](crate::Regressor::margin) that should hold this
    /// share of the true values, and counts how many do.
    pub fn interval(self, share: impl Into<Option<f64>>) -> Self {
        Self { interval: share.into(), ..self }
    }

    /// Smooths, rejects or finds events as `deciding` says, before anything is scored.
    pub fn deciding(self, deciding: &'a Deciding) -> Self {
        Self { deciding: Some(deciding), ..self }
    }

    /// How far a found event may lie from a true one. By default, a quarter of a segment.
    pub fn tolerance(self, tolerance: impl Into<Option<Extent>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// The parameters of its fits.
    pub fn params(&self) -> &Params {
        self.params
    }

    /// The seed, for making [`Folds`] with.
    pub fn seed(&self) -> u64 {
        self.params.seed
    }

    /// Holds out each fold in turn.
    pub fn folds(&self, folds: &Folds) -> Result<Evaluation, Error> {
        let facts = vec![("data", words::data(folds.series())), ("held out", folds.to_string())];
        let mut evaluation = self.start(folds.series(), facts, Some(folds.units().kind()))?;
        evaluation.params.check()?;
        let banded = match evaluation.scans {
            None => evaluation.params.banded(folds.series())?,
            Some(_) => None,
        };
        for number in 0..folds.count() {
            let (fold, first) = (folds.fold(number)?, evaluation.outcomes.rows.len());
            let shared = banded
                .as_ref()
                .zip(fold.rows)
                .map(|((banding, all), rows)| (banding, rows.map(|rows| all.select(&rows))));
            let split = [&fold.train, &fold.test];
            self.run(&mut evaluation, (split, shared), number as u32, folds.count())?;
            let added = evaluation.outcomes.rows[first..].iter_mut();
            added.for_each(|outcome| outcome.source = fold.sources[outcome.source]);
            let all = evaluation.residuals.iter_mut().flat_map(|all| &mut all.rows);
            all.filter(|row| row.run == number)
                .for_each(|row| row.source = fold.sources[row.source]);
            let scans = evaluation.scans.iter_mut().flat_map(|all| &mut all.rows);
            for scan in scans.filter(|scan| scan.run == number) {
                scan.move_to(
                    fold.sources[scan.source],
                    *fold.starts.get(scan.source).unwrap_or(&0),
                );
                scan.group.take_if(|_| folds.units().kind() == HeldOut::Stretches);
            }
        }
        Ok(evaluation)
    }

    /// Runs these [resamples](resample) of a training set and a test set. 0 is the split as given.
    /// For events, `test` has whole recordings.
    pub fn pair(
        &self,
        train: &Collection,
        test: &Collection,
        resamples: &[u32],
    ) -> Result<Evaluation, Error> {
        if resamples.is_empty() {
            return Err(Error::Folds("an evaluation needs at least one resample".into()));
        }
        if train.provenance().cutting.events && resamples != [0] {
            return Err(Error::Folds(
                "recordings with events cannot be resampled; give --folds".into(),
            ));
        }
        let facts = vec![("train", words::data(train)), ("test", words::data(test))];
        let mut evaluation = self.start(train, facts, None)?;
        for &number in resamples {
            let (train, test) = resample(train, test, number)?;
            self.run(&mut evaluation, ([&train, &test], None), number, resamples.len())?;
        }
        Ok(evaluation)
    }

    fn start(
        &self,
        data: &Collection,
        facts: Vec<(&'static str, String)>,
        held_out: Option<HeldOut>,
    ) -> Result<Evaluation, Error> {
        let (target, interval) = (data.targets().map(|_| data.target_name().into()), self.interval);
        let (params, classes) = match target {
            Some(_) => (self.params.for_target()?, &[][..]),
            None if interval.is_some() => {
                return Err(Error::Target("--interval is for numbers; give --target".into()));
            }
            None => (self.params.clone(), data.labels().ok_or(Error::Unlabelled)?.classes()),
        };
        let (cutting, deciding) =
            (&data.provenance().cutting, self.deciding.cloned().unwrap_or_default());
        deciding.check(cutting)?;
        if target.is_some() && deciding != Deciding::new() {
            return Err(Error::Target(
                "--smooth and --reject are for labels, and not for a --target".into(),
            ));
        }
        if self.tolerance.is_some() && !cutting.events {
            return Err(Error::Recording("--tolerance needs --events".into()));
        }
        let (outcomes, runs) = (Outcomes::new(classes), Vec::new());
        Ok(Evaluation {
            params,
            facts,
            held_out,
            runs,
            outcomes,
            target,
            residuals: None,
            interval,
            scans: cutting.events.then(Default::default),
        })
    }

    /// Bands that are `shared` are those of `train` and `test`.
    fn run(
        &self,
        evaluation: &mut Evaluation,
        ([train, test], shared): ([&Collection; 2], Option<(&Banding, [Collection; 2])>),
        number: u32,
        all: usize,
    ) -> Result<(), Error> {
        if evaluation.target.is_none() && evaluation.scans.is_none() {
            test.labels().ok_or(Error::Unlabelled)?;
        }
        let params = self.params.clone().seed(self.seed().wrapping_add(number.into()));
        let (done, start) = (evaluation.runs.len(), Instant::now());
        let progress = &|progress| (self.progress)(done, all, progress);
        let model = match &shared {
            Some((banding, [bands, _])) => {
                params.fit_banded((banding, bands), train.provenance(), progress)
            }
            None => params.fit_with(train, progress),
        }?;
        let fit_seconds = start.elapsed().as_secs_f64();
        evaluation.facts.extend((done == 0).then(|| ("model", words::model(&model))));
        let mut run = Run {
            resample: number,
            fold: evaluation.held_out.map(|_| number + 1),
            series: test.len(),
            shapelets: model.shapelets(),
            accuracy: f64::NAN,
            balanced_accuracy: f64::NAN,
            log_loss: f64::NAN,
            errors: None,
            fit_seconds,
            predict_seconds: 0.0,
            segments: (self.for_report && test.spans().is_some()).then(|| test.clone()),
        };
        if let Some(regressor) = model.regressor() {
            let (errors, seconds) = evaluation.add_estimates(regressor, test)?;
            evaluation.runs.push(Run { errors: Some(errors), predict_seconds: seconds, ..run });
            return Ok(());
        }
        let deciding = &self.deciding.cloned().unwrap_or_default();
        if let Some(scans) = &mut evaluation.scans {
            let wanted = |share| {
                (self.progress)(done, all, Progress { stage: Stage::Scanning, done: share })
            };
            scans.add(
                (&model, done),
                test,
                (deciding, self.tolerance),
                self.for_report,
                &wanted,
            )?;
            evaluation
                .runs
                .push(Run { predict_seconds: start.elapsed().as_secs_f64() - fit_seconds, ..run });
            return Ok(());
        }
        let is_plain = !self.for_report && *deciding == Deciding::new();
        let predictions = match is_plain {
            true => model.classify(shared.as_ref().map_or(test, |(_, [_, bands])| bands)),
            false => model.decide(test, deciding),
        }?;
        run.predict_seconds = start.elapsed().as_secs_f64() - fit_seconds;

        let mut own = Outcomes::new(&model.classes);
        [&mut own, &mut evaluation.outcomes]
            .into_iter()
            .for_each(|to| to.add(&model, test, &predictions));
        evaluation.runs.push(Run {
            accuracy: own.confusion().accuracy(),
            balanced_accuracy: own.confusion().balanced_accuracy(),
            log_loss: own.confusion().log_loss(),
            ..run
        });
        Ok(())
    }
}
