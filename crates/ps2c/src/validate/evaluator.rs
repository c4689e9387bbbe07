//! Fits and scores one split after another.

use std::time::Instant;

use ps2c_data::{Cutting, Extent, note, resample};

use crate::prepare::{Input, Prepared};
use crate::tasks::{Scorer, Scoring, TestSet};
use crate::units::Duplicates;
use crate::{
    Collection, Deciding, Error, Evaluation, Fold, Folds, HeldOut, LearnerOutput, Params, Progress,
    Run, Stage, Task, words,
};

/// Takes a run's number from 0, the number of runs, and how far that run's fit has come.
type Observer<'a> = &'a (dyn Fn(usize, usize, Progress) -> bool + Sync);

/// Fits another library's model to a training set, and predicts a test set.
type Learner<'a> = &'a (dyn Fn(&Collection, &Collection) -> Result<LearnerOutput, Error> + Sync);

/// Makes [`Evaluation`]s, with more choices than [`Params::evaluate`] gives.
#[derive(Clone, Copy)]
#[must_use]
pub struct Evaluator<'a> {
    params: &'a Params,
    progress: Observer<'a>,
    for_report: bool,
    interval: Option<f64>,
    deciding: Option<&'a Deciding>,
    tolerance: Option<Extent>,
    /// With its name.
    learner: Option<(&'a str, Learner<'a>)>,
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
            learner: None,
        }
    }

    /// Reports each fit with its run's number from 0 and the number of runs. `false` cancels.
    pub fn progress(self, progress: Observer<'a>) -> Self {
        Self { progress, ..self }
    }

    /// Whether to measure familiarity and keep the segments, which a report shows. Off by default.
    pub fn for_report(self, for_report: bool) -> Self {
        Self { for_report, ..self }
    }

    /// For regression: gives each prediction a [prediction interval](crate::Regressor::margin) that
    /// should cover this share of the true values, and measures the coverage.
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

    /// Scores another library's model, called `name`, on the same splits and with the same metrics. The
    /// `learner` is given each training set and its test set, and its time counts as that of the fit.
    /// It cannot be used for events, intervals, smoothing or rejection.
    pub fn with_learner(self, name: &'a str, learner: Learner<'a>) -> Self {
        Self { learner: Some((name, learner)), ..self }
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
        let held_out = Some(folds.units().kind());
        let mut runs =
            self.start(folds.series(), held_out, folds.independent_share, folds.count(), facts)?;
        // A series' spectrogram depends on that series alone, so the folds can share them.
        let mut shared = None;
        for number in 0..folds.count() {
            let fold = folds.fold(number)?;
            if shared.is_none() && fold.rows.is_some() && self.learner.is_none() {
                shared = Some(Input::learn(&runs.params, folds.series())?);
            }
            let done = self.run(&mut runs, &fold, shared.as_ref(), number as u32);
            done.map_err(|error| in_fold(error, number))?;
        }
        Ok(Evaluation { duplicates: folds.duplicates, ..runs.finish()? })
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
        if Task::of(train) == Task::Events && resamples != [0] {
            return Err(Error::Folds(
                "recordings with events cannot be resampled; give ⟦folds=⟧".into(),
            ));
        }
        let facts = vec![("train", words::data(train)), ("test", words::data(test))];
        let share = Duplicates::of(test).distinct_share();
        let mut runs = self.start(train, None, share, resamples.len(), facts)?;
        for &number in resamples {
            let (train, test) = resample(train, test, number)?;
            let sources = Vec::from_iter(0..test.len());
            let split = Fold { train, test, sources, starts: Vec::new(), rows: None };
            self.run(&mut runs, &split, None, number)?;
        }
        // The split is the user's, and published results are for it, so copies stay where they are.
        let (duplicates, shared) = Duplicates::in_pair(train, test);
        let notes = (shared > 0).then(|| {
            let (all, verb) = (test.len(), if shared == 1 { "is a duplicate" } else { "are duplicates" });
            note!("shared-series", "{shared} of the {all} test series {verb} of training series, which biases the scores upwards")
        });
        let mut evaluation = Evaluation { duplicates, ..runs.finish()? };
        evaluation.notes.extend(notes);
        Ok(evaluation)
    }

    fn start(
        &self,
        train: &Collection,
        held_out: Option<HeldOut>,
        independent_share: f64,
        count: usize,
        facts: Vec<(&'static str, String)>,
    ) -> Result<Runs<'a>, Error> {
        static UNDECIDED: Deciding = Deciding { smooth: false, threshold: None, reject: None };
        let Self { for_report, interval, tolerance, .. } = *self;
        let (task, deciding) = (Task::of(train), self.deciding.unwrap_or(&UNDECIDED));
        let params = task.params(self.params)?;
        if self.learner.is_some()
            && (task == Task::Events || interval.is_some() || *deciding != UNDECIDED)
        {
            let message = "⟦events=⟧, ⟦interval=⟧, ⟦smooth=⟧ and ⟦reject=⟧ need a PS2C model";
            return Err(Error::Folds(message.into()));
        }
        let scorer = task.scorer(
            train,
            Scoring { for_report, interval, deciding, tolerance, held_out, independent_share },
        )?;
        Ok(Runs { task, params, scorer, held_out, count, facts, done: Vec::new() })
    }

    /// Fits and scores one split. `shared` has all the series of the folds, prepared.
    fn run(
        &self,
        runs: &mut Runs<'_>,
        split: &Fold,
        shared: Option<&(Input, Prepared<'_>)>,
        number: u32,
    ) -> Result<(), Error> {
        runs.scorer.check(&split.test)?;
        let params = runs.params.clone().seed(self.seed().wrapping_add(number.into()));
        let (done, count, start) = (runs.done.len(), runs.count, Instant::now());
        let progress = &|progress| (self.progress)(done, count, progress);
        let mut run = Run {
            resample: number,
            fold: runs.held_out.map(|_| number + 1),
            series: split.test.len(),
            shapelets: 0,
            accuracy: f64::NAN,
            balanced_accuracy: f64::NAN,
            log_loss: f64::NAN,
            errors: None,
            fit_seconds: 0.0,
            predict_seconds: 0.0,
            segments: (self.for_report && split.test.spans().is_some()).then(|| split.test.clone()),
        };
        let mut test = TestSet {
            series: &split.test,
            prepared: None,
            sources: &split.sources,
            starts: &split.starts,
            progress: &|done| progress(Progress { stage: Stage::Scanning, done }),
        };
        let description = if let Some((name, learner)) = self.learner {
            let answers = learner(&split.train, &split.test)?;
            run.fit_seconds = start.elapsed().as_secs_f64();
            runs.scorer.add_answers(&split.train, answers, &test, &mut run)?;
            name.to_owned()
        } else {
            let model = match shared.zip(split.rows.as_ref()) {
                Some(((input, all), [train, held])) => {
                    let train = all.select(train).with_groups_of(&split.train)?;
                    test.prepared = Some(all.select(held));
                    params.fit_prepared(runs.task, input.clone(), &train, progress)?
                }
                None => params.fit_with(&split.train, progress)?,
            };
            (run.shapelets, run.fit_seconds) = (model.shapelets(), start.elapsed().as_secs_f64());
            runs.scorer.add(&model, &test, &mut run)?;
            words::model(&model)
        };
        runs.facts.extend((done == 0).then_some(("model", description)));
        runs.done.push(run);
        Ok(())
    }
}

/// Names the fold in an error that is about its training set, and not about all the data.
fn in_fold(error: Error, number: usize) -> Error {
    match error {
        Error::Target(_) | Error::TooFewClasses(_) | Error::NothingSeparates => Error::Folds(
            format!("fold {} cannot be scored: in its part of the data, {error}", number + 1),
        ),
        other => other,
    }
}

/// An evaluation in progress.
struct Runs<'a> {
    task: Task,
    params: Params,
    scorer: Box<dyn Scorer + 'a>,
    held_out: Option<HeldOut>,
    /// The number of runs that there will be.
    count: usize,
    facts: Vec<(&'static str, String)>,
    done: Vec<Run>,
}

impl Runs<'_> {
    fn finish(self) -> Result<Evaluation, Error> {
        Ok(Evaluation { facts: self.facts, ..self.scorer.finish(self.params, self.done)? })
    }
}
