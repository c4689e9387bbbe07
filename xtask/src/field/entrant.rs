//! The classifiers of the field tasks, and their saved scores.

use std::path::Path;

use anyhow::{Context, Result, bail};
use ps2c::data::Confusion;
use ps2c::{Evaluator, EventMetrics, Folds, Metrics, Params};
use sha2::{Digest, Sha256};

use super::peers;
use crate::files::write_whole;
use crate::reproduce::{Classifier, Kind};

/// The name of each peer in a flag, and in a table.
const PEERS: [(&str, &str); 2] = [("minirocket", "MiniROCKET"), ("forest", "Forest")];

#[derive(Clone, Debug)]
pub(super) struct Entrant {
    pub(super) title: String,
    runner: Runner,
    /// Everything about it that its scores depend on.
    identity: String,
}

#[derive(Clone, Debug)]
enum Runner {
    Ps2c(Box<Params>),
    Peer(&'static str),
}

/// As in `ps2c evaluate`. For labels: the mean accuracy of the folds, and the balanced accuracy and the
/// macro F1 of the folds pooled, and then the AUC if the segments are anchored and the entrant is a preset. For regression: the RMSE of the folds
/// pooled. For events: the F1, the recall and the false alarms an hour.
pub(super) type Scores = Vec<f64>;

impl Entrant {
    pub(super) fn parse(spec: &str) -> Result<Self> {
        if let Some(&(name, title)) = PEERS.iter().find(|peer| peer.0 == spec) {
            let identity = format!("{name} {}", peers::SCRIPT);
            return Ok(Self { title: title.into(), runner: Runner::Peer(name), identity });
        }
        let is_preset = spec.split(':').next().is_some_and(|s| s.parse::<ps2c::Preset>().is_ok());
        let classifier = is_preset.then(|| Classifier::parse(spec)).transpose()?;
        let Some((identity, Kind::Ps2c(params))) = classifier.map(|c| (c.identity(), c.kind))
        else {
            bail!("expected minirocket, forest, or a preset, perhaps with :NAME=VALUE");
        };
        Ok(Self { title: format!("`{spec}`"), runner: Runner::Ps2c(params), identity })
    }

    /// Its scores on `folds`, from below `out` if they were saved there.
    pub(super) fn scores(
        &self,
        (folds, seed): (&Folds, u64),
        python: &Path,
        out: &Path,
    ) -> Result<Scores> {
        let path = out.join("runs").join(format!("{}.json", self.key(folds, seed)?));
        let saved = std::fs::read(&path).ok().and_then(|saved| serde_json::from_slice(&saved).ok());
        if let Some(scores) = saved {
            return Ok(scores);
        }
        let cutting = &folds.series().provenance().cutting;
        let scores = match &self.runner {
            Runner::Ps2c(params) => {
                match Evaluator::new(&params.clone().seed(seed)).folds(folds)?.metrics {
                    Metrics::Classification(own) => {
                        let auc = own.auc.filter(|_| cutting.anchor.is_some());
                        [own.accuracy, own.balanced_accuracy, own.macro_f1]
                            .into_iter()
                            .chain(auc)
                            .collect()
                    }
                    Metrics::Regression(own) => vec![own.errors.rmse],
                    Metrics::Events(EventMetrics { any_event: own, .. }) => {
                        [own.f1, own.recall].into_iter().chain(own.false_per_hour).collect()
                    }
                    _ => bail!("the table has no column for this task"),
                }
            }
            // The peers classify series, and cannot scan a recording.
            Runner::Peer(_) if cutting.events => Vec::new(),
            Runner::Peer(name) => peer_scores(name, python, folds, seed)?,
        };
        write_whole(&path, serde_json::to_vec(&scores)?).map(|()| scores)
    }

    /// Changes with the classifier, the seed, and any value or label of any fold.
    fn key(&self, folds: &Folds, seed: u64) -> Result<String> {
        let mut hasher = Sha256::new_with_prefix(format!("{} {seed}", self.identity));
        for number in 0..folds.count() {
            let test = folds.fold(number)?.test;
            hasher
                .update(format!("{:?}", test.labels().map(|labels| Vec::from_iter(labels.iter()))));
            hasher.update(format!("{:?}", test.targets()));
            for series in test.iter() {
                let values = (0..series.channels()).flat_map(|channel| series.channel(channel));
                hasher.update(Vec::from_iter(values.flat_map(|value| value.to_le_bytes())));
            }
        }
        Ok(format!("{:x}", hasher.finalize()))
    }
}

fn peer_scores(name: &str, python: &Path, folds: &Folds, seed: u64) -> Result<Scores> {
    let (mut accuracy, mut pooled, mut squares) = (0.0, Confusion::default(), Vec::new());
    for number in 0..folds.count() {
        let fold = folds.fold(number)?;
        let predicted = peers::predict(python, name, &fold, seed + number as u64)?;
        if let Some(targets) = fold.test.targets() {
            squares
                .extend(targets.iter().zip(predicted).map(|(actual, own)| (actual - own).powi(2)));
            continue;
        }
        let (known, actual) =
            fold.train.labels().zip(fold.test.labels()).context("there are no labels")?;
        for (actual, class) in actual.iter().zip(predicted) {
            let label = known.classes().get(class as usize).context("a class is unknown")?;
            let (actual, predicted) = (pooled.place(actual), pooled.place(label));
            let right = f64::from(actual == predicted);
            pooled.add(actual, predicted, right);
            accuracy += right / (fold.test.len() * folds.count()) as f64;
        }
    }
    Ok(match squares.len() {
        0 => vec![accuracy, pooled.balanced_accuracy(), pooled.macro_f1()],
        count => vec![(squares.iter().sum::<f64>() / count as f64).sqrt()],
    })
}
