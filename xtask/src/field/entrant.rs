//! The classifiers of the field tasks, and their saved scores.

use std::path::Path;

use anyhow::{Result, bail};
use ps2c::data::Confusion;
use ps2c::{Evaluator, Folds, Params};
use serde::{Deserialize, Serialize};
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

/// As in `ps2c evaluate`: the mean accuracy of the folds, and two scores of the folds pooled.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Scores {
    pub(super) accuracy: f64,
    pub(super) balanced_accuracy: f64,
    pub(super) macro_f1: f64,
}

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
        let (accuracy, pooled) = match &self.runner {
            Runner::Ps2c(params) => {
                let evaluation = Evaluator::new(&params.clone().seed(seed)).folds(folds)?;
                (evaluation.accuracy(), evaluation.outcomes.confusion().clone())
            }
            Runner::Peer(name) => peer_scores(name, python, folds, seed)?,
        };
        let scores = Scores {
            accuracy,
            balanced_accuracy: pooled.balanced_accuracy(),
            macro_f1: pooled.macro_f1(),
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
            for series in test.iter() {
                let values = (0..series.channels()).flat_map(|channel| series.channel(channel));
                hasher.update(Vec::from_iter(values.flat_map(|value| value.to_le_bytes())));
            }
        }
        Ok(format!("{:x}", hasher.finalize()))
    }
}

/// A peer's mean accuracy over the folds, and its pooled confusion.
fn peer_scores(name: &str, python: &Path, folds: &Folds, seed: u64) -> Result<(f64, Confusion)> {
    let (mut accuracy, mut pooled) = (0.0, Confusion::default());
    for number in 0..folds.count() {
        let fold = folds.fold(number)?;
        let predicted = peers::predict(python, name, &fold, seed + number as u64)?;
        for (actual, predicted) in
            fold.test.labels().iter().flat_map(|all| all.iter()).zip(predicted)
        {
            let (actual, predicted) = (pooled.place(actual), pooled.place(predicted));
            let right = f64::from(actual == predicted);
            pooled.add(actual, predicted, right);
            accuracy += right / (fold.test.len() * folds.count()) as f64;
        }
    }
    Ok((accuracy, pooled))
}
