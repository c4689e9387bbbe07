//! Saved runs: a small file each, so that killed jobs resume and shards merge by copying.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::sync::LazyLock;

use anyhow::Result;
use ps2c_eval::RunInfo;
use serde::{Deserialize, Serialize};

use super::classifier::{Answers, Run};
use super::plan::{Job, Plan};
use crate::files::{sha256, write_whole};
use crate::split::Split;

static PROCESSOR: LazyLock<String> = LazyLock::new(|| {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    model.map_or(std::env::consts::ARCH, |(_, model)| model.trim()).to_owned()
});

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Record {
    /// The parameters, the build and the data.
    identity: String,
    pub(super) threads: usize,
    pub(super) processor: String,
    pub(super) outcome: Outcome,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Outcome {
    Finished(Metrics),
    Stopped { after_seconds: f64 },
}

/// Those of the other task are 0.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Metrics {
    pub(super) accuracy: f64,
    pub(super) balanced_accuracy: f64,
    pub(super) log_loss: f64,
    #[serde(default)]
    pub(super) rmse: f64,
    #[serde(default)]
    pub(super) coverage: f64,
    pub(super) fit_seconds: f64,
    pub(super) predict_seconds: f64,
}

pub(super) struct Store<'a> {
    plan: &'a Plan,
    /// The checksum of each dataset's files.
    checksums: BTreeMap<&'static str, String>,
}

impl<'a> Store<'a> {
    pub(super) fn new(plan: &'a Plan, splits: &[Split]) -> Result<Self> {
        let checksums = splits.iter().map(|split| Ok((&*split.dataset.name, split.checksum()?)));
        Ok(Self { plan, checksums: checksums.collect::<Result<_>>()? })
    }

    fn identity(&self, job: Job) -> String {
        format!("{} data={}", job.classifier.identity(), self.checksums[&*job.dataset.name])
    }

    /// Each identity of a classifier has its own folder, so going back to a build finds its runs.
    fn path(&self, job: Job) -> PathBuf {
        let folder =
            format!("{}.{}", job.classifier.name, &sha256(job.classifier.identity())[..12]);
        let file = format!("{}{}.json", job.resample, if job.timed { ".timed" } else { "" });
        self.plan.out.join("runs").join(folder).join(&job.dataset.name).join(file)
    }

    /// A file that is absent, damaged or from another run counts as no record.
    fn load(&self, job: Job) -> Option<Record> {
        let record: Record = serde_json::from_slice(&fs::read(self.path(job)).ok()?).ok()?;
        (record.identity == self.identity(job)).then_some(record)
    }

    /// The results of a finished run, whether it was timed or not.
    pub(super) fn metrics(&self, job: Job) -> Option<Metrics> {
        [false, true].into_iter().find_map(|timed| match self.load(Job { timed, ..job })?.outcome {
            Outcome::Finished(metrics) => Some(metrics),
            Outcome::Stopped { .. } => None,
        })
    }

    /// A timed run that was made with these threads, and given at least this time limit.
    pub(super) fn timing(&self, job: Job) -> Option<Record> {
        let record = self.load(job)?;
        let same_threads = self.plan.report_only || record.threads == rayon::current_num_threads();
        let had_time = match record.outcome {
            Outcome::Finished(_) => true,
            Outcome::Stopped { after_seconds } => {
                after_seconds >= self.plan.time_limit.as_secs_f64()
            }
        };
        (same_threads && had_time).then_some(record)
    }

    pub(super) fn is_done(&self, job: Job) -> bool {
        let finished = match job.timed {
            true => self.timing(job).map(|record| matches!(record.outcome, Outcome::Finished(_))),
            false => self.metrics(job).map(|_| true),
        };
        finished.is_some_and(|finished| {
            !finished || !self.plan.predictions || self.has_predictions(job)
        })
    }

    fn predictions_file(&self, job: Job) -> (PathBuf, RunInfo) {
        let info = RunInfo::new(&job.classifier.name, &job.dataset.name, job.resample);
        (self.plan.out.join("predictions").join(info.path()), info.parameters(&self.identity(job)))
    }

    fn has_predictions(&self, job: Job) -> bool {
        let file = File::open(self.predictions_file(job).0);
        let second_line = file.ok().and_then(|file| BufReader::new(file).lines().nth(1)?.ok());
        second_line == Some(self.identity(job))
    }

    pub(super) fn save_finished(&self, job: Job, run: &Run) -> Result<()> {
        let (fit_seconds, predict_seconds) = (run.fit.as_secs_f64(), run.predict.as_secs_f64());
        let times = Metrics { fit_seconds, predict_seconds, ..Metrics::default() };
        let predictions = match run.answers {
            Answers::Labels(ref predictions) => predictions,
            Answers::Values { rmse, coverage } => {
                return self.save(job, Outcome::Finished(Metrics { rmse, coverage, ..times }));
            }
        };
        if self.plan.predictions {
            let (path, info) = self.predictions_file(job);
            // Runs that shared the cores have no time worth publishing.
            let info = if job.timed { info.times(run.fit, run.predict) } else { info };
            write_whole(&path, predictions.to_tsml(&info))?;
        }
        let metrics = Metrics {
            accuracy: predictions.accuracy(),
            balanced_accuracy: predictions.balanced_accuracy(),
            log_loss: predictions.log_loss(),
            ..times
        };
        self.save(job, Outcome::Finished(metrics))
    }

    pub(super) fn save_stopped(&self, job: Job) -> Result<()> {
        self.save(job, Outcome::Stopped { after_seconds: self.plan.time_limit.as_secs_f64() })
    }

    fn save(&self, job: Job, outcome: Outcome) -> Result<()> {
        let (threads, processor) = (rayon::current_num_threads(), PROCESSOR.clone());
        let record = Record { identity: self.identity(job), threads, processor, outcome };
        write_whole(&self.path(job), serde_json::to_string_pretty(&record)? + "\n")
    }
}
