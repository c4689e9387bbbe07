//! The metrics of event detectors over the splits of an evaluation.

use std::collections::BTreeMap;
use std::time::Instant;

use ps2c_data::Cutting;
use ps2c_data::message::Note;
use serde::Serialize;

use super::{EventScores, Scans};
use crate::tasks::{LearnerOutput, Scorer, Scoring, TestSet, unsuitable_answers};
use crate::{Collection, Error, Evaluation, HeldOut, Metrics, Model, Outcomes, Params, Run, words};

/// How event detectors did on recordings that were held out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventMetrics {
    /// The scores of all events, whatever label they were given.
    pub any_event: EventScores,
    /// The scores of each label.
    pub events: BTreeMap<String, EventScores>,
    /// The scores of all events in each group, or else in each recording.
    pub groups: BTreeMap<String, EventScores>,
    /// The mean of the `thresholds`.
    pub threshold: f64,
    /// The score that a detection needed in each run. Unless one was given, each run chose its own
    /// from its training recordings alone.
    pub thresholds: Vec<f64>,
}

pub(in crate::tasks) struct EventScorer<'a> {
    scoring: Scoring<'a>,
    classes: Vec<String>,
    scans: Scans,
    /// What the first fit to doubt its rate of false alarms said.
    doubt: Option<String>,
}

impl<'a> EventScorer<'a> {
    pub(in crate::tasks) fn new(train: &Collection, scoring: Scoring<'a>) -> Result<Self, Error> {
        let classes = train.labels().ok_or(Error::Unlabelled)?.classes().to_vec();
        Ok(Self { scoring, classes, scans: Scans::default(), doubt: None })
    }
}

impl Scorer for EventScorer<'_> {
    fn add(&mut self, model: &Model, test: &TestSet<'_>, run: &mut Run) -> Result<(), Error> {
        let Scoring { for_report, deciding, tolerance, held_out, .. } = self.scoring;
        if deciding.threshold.is_some() && model.params.false_alarms.is_some() {
            let message = "⟦false_alarms=⟧ chooses the threshold, so it takes no ⟦threshold=⟧";
            return Err(Error::Recording(message.into()));
        }
        let (start, first) = (Instant::now(), self.scans.rows.len());
        self.scans.add(
            model,
            (test.series, &Cutting::new()),
            (deciding, tolerance),
            for_report,
            test.progress,
        )?;
        run.predict_seconds = start.elapsed().as_secs_f64();
        for scan in &mut self.scans.rows[first..] {
            scan.move_to(test.sources[scan.source], *test.starts.get(scan.source).unwrap_or(&0));
            // The groups of blocks only say which fold each block is in.
            scan.group.take_if(|_| held_out == Some(HeldOut::Stretches));
        }
        self.doubt = self.doubt.take().or_else(|| words::notes(model).pop());
        Ok(())
    }

    fn add_answers(
        &mut self,
        _: &Collection,
        _: LearnerOutput,
        _: &TestSet<'_>,
        _: &mut Run,
    ) -> Result<(), Error> {
        Err(unsuitable_answers())
    }

    fn finish(self: Box<Self>, params: Params, runs: Vec<Run>) -> Result<Evaluation, Error> {
        let owned = |(name, scores): (&str, EventScores)| (name.to_owned(), scores);
        let metrics = EventMetrics {
            any_event: self.scans.any_event(),
            events: self.scans.by_label().into_iter().map(owned).collect(),
            groups: self.scans.by_group().into_iter().map(owned).collect(),
            threshold: self.scans.threshold,
            thresholds: self.scans.thresholds().to_vec(),
        };
        let evaluation =
            Evaluation::new(params, self.scoring.held_out, runs, Metrics::Events(metrics));
        Ok(Evaluation {
            outcomes: Outcomes::new(&self.classes),
            scans: Some(self.scans),
            notes: Vec::from_iter(self.doubt.map(|text| Note::new("false-alarms", text))),
            ..evaluation
        })
    }
}
