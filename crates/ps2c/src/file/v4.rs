//! Format 4: all of format 3, then the halves of the discovery sample, what calibration and the
//! held-out estimate have gained, and an event detector's threshold.

use ps2c_learn::ClassBias;
use serde::{Deserialize, Serialize};

use super::v1::require;
use super::v3;
use crate::tasks::FittedTask;
use crate::{Error, EventEstimate, HeldOut, Model};

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    core: v3::Body,
    /// For each half of the discovery sample, the number of its series in each stratum.
    searched: Vec<Vec<usize>>,
    /// For each shapelet, the half that it was found in.
    halves: Vec<u8>,
    /// What was added to the log odds of each class. The ridge of `core` has it already.
    bias: Option<Vec<f64>>,
    /// The AUC of the held-out estimate, and whether it beats chance.
    auc: Option<(f64, bool)>,
    /// For regression: the mean and the deviation of the target, and whether the held-out predictions
    /// come from an earlier format.
    target: Option<([f64; 2], bool)>,
    /// For events: the number of hard negatives among the training windows.
    hard_negatives: usize,
    detection: Option<Detection>,
}

/// An [`EventEstimate`].
#[derive(Serialize, Deserialize)]
struct Detection {
    held_out: String,
    /// The true events, those that were detected, and the false alarms.
    counts: [usize; 3],
    /// The threshold, the recall, the precision and the F1.
    shares: [f64; 4],
    false_per_hour: Option<f64>,
    seconds: Option<f64>,
}

impl Detection {
    fn new(own: EventEstimate) -> Self {
        Self {
            held_out: own.held_out.name().into(),
            counts: [own.actual, own.matched, own.false_alarms],
            shares: [own.threshold, own.recall, own.precision, own.f1],
            false_per_hour: own.false_per_hour,
            seconds: own.seconds,
        }
    }

    fn into_estimate(self) -> Result<EventEstimate, Error> {
        let Self { counts: [actual, matched, false_alarms], false_per_hour, seconds, .. } = self;
        let [threshold, recall, precision, f1] = self.shares;
        let is_valid = (0.0..=1.0).contains(&threshold)
            && (self.shares.iter().chain(&false_per_hour).chain(&seconds))
                .all(|figure| (0.0..f64::INFINITY).contains(figure));
        let held_out = HeldOut::named(&self.held_out).filter(|_| is_valid);
        let held_out = held_out
            .ok_or(Error::Damaged("the threshold or its scores are out of range".into()))?;
        Ok(EventEstimate {
            threshold,
            held_out,
            actual,
            matched,
            false_alarms,
            recall,
            precision,
            f1,
            false_per_hour,
            seconds,
        })
    }
}

impl Body {
    pub(super) fn new(model: &Model) -> Self {
        let bias = model.task.classifier().and_then(|own| own.bias.as_ref());
        Self {
            core: v3::Body::new(model),
            searched: model.record.searched.clone(),
            halves: model.features.origins.iter().map(|origin| origin.half as u8).collect(),
            bias: bias.map(|bias| bias.values().to_vec()),
            auc: model.estimate().and_then(|own| Some((own.auc?, own.auc_beats_chance))),
            target: model.task.target().map(|target| (target.moments, target.is_optimistic)),
            hard_negatives: model.hard_negatives(),
            detection: model.event_estimate().map(Detection::new),
        }
    }

    pub(super) fn into_model(self) -> Result<Model, Error> {
        let mut model = self.core.into_model(Ok)?;
        let strata = model.classes().len();
        let is_valid = self.searched.iter().all(|sizes| sizes.len() == strata)
            && self.halves.len() == model.shapelets()
            && self.halves.iter().all(|&half| usize::from(half) < self.searched.len());
        require(is_valid, "the discovery sample is malformed")?;
        let origins = model.features.origins.iter_mut().zip(self.halves);
        origins.for_each(|(origin, half)| origin.half = half.into());
        (model.record.searched, model.record.format_version) = (self.searched, 4);

        if let Some(classifier) = model.task.classifier_mut() {
            require(self.bias.iter().all(|bias| bias.len() == strata), "a class has no bias")?;
            classifier.bias = self.bias.map(ClassBias::new).transpose()?;
            if let Some((estimate, (auc, beats_chance))) =
                classifier.estimate.as_mut().zip(self.auc)
            {
                require((0.0..=1.0).contains(&auc), "the AUC is out of range")?;
                (estimate.auc, estimate.auc_beats_chance) = (Some(auc), beats_chance);
            }
        }
        if let FittedTask::Regression(target) = &mut model.task {
            let is_valid = |own: &([f64; 2], bool)| {
                own.0[0].is_finite() && own.0[1].is_normal() && own.0[1] > 0.0
            };
            let stored = self.target.filter(is_valid);
            (target.moments, target.is_optimistic) =
                stored.ok_or(Error::Damaged("the target has no deviation".into()))?;
        }
        if let FittedTask::Events(detector) = &mut model.task {
            detector.hard_negatives = self.hard_negatives;
            detector.estimate = self.detection.map(Detection::into_estimate).transpose()?;
        }
        Ok(model)
    }
}
