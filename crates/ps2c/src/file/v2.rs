//! Format 2: all of format 1, then how the training data was read and cut, its weights' traces, the
//! held-out estimate, the familiarity, the bands, and the features that are not shapelets'.

use ps2c_data::{Cutting, Provenance};
use ps2c_learn::{Familiarity, FamiliarityParts};
use ps2c_signal::Bands;
use serde::{Deserialize, Serialize};

use super::v1::{self, require};
use super::v2_features::StoredFeatures;
use crate::features::Features;
use crate::prepare::{Prepared, Spectrogram};
use crate::tasks::FittedTask;
use crate::tasks::classification::Classifier;
use crate::{Error, Estimate, HeldOut, Model};

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    core: v1::Body,
    /// As JSON, so that a new setting needs no new format.
    provenance: String,
    /// The training series of weight 0.
    left_out: usize,
    /// For each tree of a forest that was fitted to weighted series, the weights in its leaves.
    leaf_weights: Vec<Vec<f32>>,
    estimate: Option<StoredEstimate>,
    /// None for a model that came from format 1.
    familiarity: Option<StoredFamiliarity>,
    bands: Option<StoredBands>,
    features: StoredFeatures,
    /// For each example, whether it had no part in finding the shapelets.
    witnesses: Vec<bool>,
    /// If the examples were dropped: the class and the length of each shapelet's source.
    sources: Option<Vec<(usize, usize)>>,
}

/// The number of bands, and the channels and lengths of the series that they were made from.
#[derive(Serialize, Deserialize)]
struct StoredBands {
    count: usize,
    channel_names: Option<Vec<String>>,
    lengths: (usize, usize),
}

#[derive(Serialize, Deserialize)]
struct StoredEstimate {
    accuracy: f64,
    chance: f64,
    series: usize,
    /// Its name.
    held_out: String,
    cases: usize,
}

#[derive(Serialize, Deserialize)]
struct StoredFamiliarity {
    factors: Vec<f32>,
    width: usize,
    landmarks: Vec<f32>,
    distances: Vec<f32>,
    ranges: Vec<(f64, f64)>,
    margin: f64,
}

impl Body {
    pub(super) fn new(model: &Model) -> Self {
        let trees = model.head.forest().map_or(&[][..], |forest| forest.trees());
        let weights = trees.iter().map(|tree| tree.weights().to_vec());
        let estimate = |Estimate { accuracy, chance, series, held_out, cases, .. }| {
            StoredEstimate { accuracy, chance, series, held_out: held_out.name().into(), cases }
        };
        let familiarity =
            |FamiliarityParts { factors, width, landmarks, distances, ranges, margin, .. }| {
                StoredFamiliarity { factors, width, landmarks, distances, ranges, margin }
            };
        Self {
            core: v1::Body::new(model),
            provenance: model.input.provenance.to_json(),
            left_out: model.record.left_out,
            witnesses: model.record.witnesses.clone(),
            sources: (!model.has_examples()).then(|| {
                model.features.origins.iter().map(|origin| (origin.class, origin.length)).collect()
            }),
            features: StoredFeatures::new(&model.features.transform),
            leaf_weights: weights.filter(|weights| !weights.is_empty()).collect(),
            estimate: model.estimate().map(estimate),
            familiarity: model.familiarity.as_ref().map(Familiarity::to_parts).map(familiarity),
            bands: model.input.spectrogram.as_ref().map(|spectrogram| StoredBands {
                count: spectrogram.count(),
                channel_names: spectrogram.channel_names.clone(),
                lengths: spectrogram.lengths.clone().into_inner(),
            }),
        }
    }

    /// `complete` adds the feature families of later formats.
    pub(super) fn into_model(
        self,
        complete: impl FnOnce(Features) -> Result<Features, Error>,
    ) -> Result<Model, Error> {
        require(u32::try_from(self.left_out).is_ok(), "too many series were left out")?;
        let later = v1::Later { left_out: self.left_out, sources: self.sources };
        let mut model = self.core.into_model(later, |features, channels| {
            let transform = self.features.complete(features.transform, channels)?;
            complete(Features { transform, ..features })
        })?;
        (model.record.format_version, model.input.provenance) =
            (2, Provenance::from_json(&self.provenance)?);
        model.cutter(&Cutting::new())?;
        require(
            self.witnesses.len() == model.record.examples.len(),
            "the witnesses do not match the examples",
        )?;
        model.record.witnesses = self.witnesses;
        if !self.leaf_weights.is_empty() {
            let forest = model.head.forest().ok_or(Error::Damaged("a ridge has leaves".into()))?;
            model.head = forest.clone().with_weights(self.leaf_weights)?.into();
        }
        let mut classifier = Classifier::default();
        if let Some(StoredEstimate { accuracy, chance, series, held_out, cases }) = self.estimate {
            let are_shares = [accuracy, chance].iter().all(|share| (0.0..=1.0).contains(share));
            require(
                are_shares && cases <= series && series <= u32::MAX as usize,
                "the estimate is out of range",
            )?;
            let held_out = HeldOut::named(&held_out).ok_or_else(|| {
                Error::Damaged("the held-out estimate has an unknown kind of unit".into())
            })?;
            classifier.estimate = Some(Estimate {
                accuracy,
                chance,
                series,
                held_out,
                cases,
                auc: None,
                auc_beats_chance: false,
            });
        }
        model.task = match model.provenance().cutting.events {
            true => FittedTask::Events(classifier.into()),
            false => FittedTask::Classification(classifier),
        };
        if let Some(StoredFamiliarity { factors, width, landmarks, distances, ranges, margin }) =
            self.familiarity
        {
            require(
                ranges.len() == 2 * model.record.examples.channels(),
                "a channel has no usual range",
            )?;
            let features = model.features.width();
            let parts =
                FamiliarityParts { features, factors, width, landmarks, distances, ranges, margin };
            model.familiarity = Some(Familiarity::from_parts(parts)?);
        }
        if let Some(StoredBands { count, channel_names, lengths }) = self.bands {
            let rate = model.input.provenance.rate();
            let (bands, channels) =
                (Bands::new(count, rate)?, model.record.examples.channels() / count);
            let fits = channels * count == model.record.examples.channels()
                && channel_names.as_ref().is_none_or(|names| names.len() == channels)
                && model.record.examples.channel_names().is_some()
                && lengths.0 <= lengths.1;
            require(fits, "the bands do not match the series")?;
            let lengths = lengths.0..=lengths.1;
            model.record.examples = Prepared::restored((*model.record.examples).clone(), count);
            model.input.spectrogram =
                Some(Spectrogram { bands, rate, channels, channel_names, lengths });
        }
        Ok(model)
    }
}
