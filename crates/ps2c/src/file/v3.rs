//! Format 3: all of format 2, then the statistics and the trees that read them, a target,
//! and how long each class lasts.

use ps2c_learn::{Blend, Forest, TreeParts};
use ps2c_transform::{Gauge, Statistic};
use serde::{Deserialize, Serialize};

use super::v1::{StoredTree, require};
use super::v2;
use super::v3_target::StoredTarget;
use crate::features::Features;
use crate::heads::{ClassRange, FittedHead};
use crate::tasks::classification::LabelRuns;
use crate::{Error, Model};

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    core: v2::Body,
    statistics: Option<StoredStatistics>,
    target: Option<StoredTarget>,
    stays: StoredLabelRuns,
}

#[derive(Serialize, Deserialize)]
struct StoredLabelRuns {
    lengths: Vec<f64>,
    runs: Vec<usize>,
    /// From one class to another, and how often.
    switches: Vec<((usize, usize), usize)>,
    /// The mean probability of each class, or none.
    means: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredStatistics {
    /// A channel, the name of a statistic, its centre and its spread.
    gauges: Vec<(usize, String, f64, f64)>,
    class_weights: Vec<f64>,
    trees: Vec<StoredTree>,
    /// For each tree, the weights in its leaves, or none.
    leaf_weights: Vec<Vec<f32>>,
    weight: f64,
    /// The ridge of `core` has been scaled by this already.
    ridge_weight: f64,
    share: f64,
    marks: Vec<StoredMark>,
}

#[derive(Serialize, Deserialize)]
struct StoredMark {
    class: usize,
    gauge: usize,
    ends: [Option<f32>; 2],
    shares: [f64; 2],
}

impl Body {
    pub(super) fn new(model: &Model) -> Self {
        let statistics = model.head.blend().map(|blend| StoredStatistics::new(model, blend));
        let LabelRuns { lengths, runs, switches, means } = model
            .task
            .classifier()
            .map(|classifier| classifier.label_runs.clone())
            .unwrap_or_default();
        let stays =
            StoredLabelRuns { lengths, runs, switches: switches.into_iter().collect(), means };
        Self { core: v2::Body::new(model), statistics, target: StoredTarget::new(model), stays }
    }

    /// `complete` adds the feature families of later formats.
    pub(super) fn into_model(
        self,
        complete: impl FnOnce(Features) -> Result<Features, Error>,
    ) -> Result<Model, Error> {
        let mut model = self.core.into_model(complete)?;
        if let Some(stored) = self.statistics {
            (model.features.statistics, model.head) = stored.into_parts(&model)?;
        }
        let (StoredLabelRuns { lengths, runs, switches, means }, classes) =
            (self.stays, model.classes().len());
        let is_valid = [0, classes].contains(&lengths.len())
            && [0, classes].contains(&means.len())
            && means.iter().all(|mean| (1e-18..1e18).contains(mean))
            && runs.len() == lengths.len()
            && lengths.iter().all(|length| (0.0..1e18).contains(length))
            && switches.iter().all(|&((from, to), _)| from.max(to) < classes);
        require(is_valid, "the runs of its classes are malformed")?;
        if let Some(classifier) = model.task.classifier_mut() {
            classifier.label_runs =
                LabelRuns { lengths, runs, switches: switches.into_iter().collect(), means };
        }
        model.record.format_version = 3;
        StoredTarget::give(self.target, model)
    }
}

impl StoredStatistics {
    fn new(model: &Model, blend: &Blend) -> Self {
        let (gauges, marks) = (&model.features.statistics, model.head.class_ranges());
        let trees = blend.forest().trees();
        let gauge = |g: &Gauge| (g.channel, g.statistic.to_string(), g.centre, g.spread);
        let mark =
            |&ClassRange { class, gauge, ends, shares }| StoredMark { class, gauge, ends, shares };
        Self {
            gauges: gauges.iter().map(gauge).collect(),
            class_weights: blend.forest().class_weights().to_vec(),
            trees: trees.iter().map(StoredTree::from).collect(),
            leaf_weights: trees.iter().map(|tree| tree.weights().to_vec()).collect(),
            weight: blend.weight(),
            ridge_weight: blend.ridge_weight(),
            share: blend.share(),
            marks: marks.iter().map(mark).collect(),
        }
    }

    fn into_parts(self, model: &Model) -> Result<(Vec<Gauge>, FittedHead), Error> {
        let ridge = model
            .head
            .ridge()
            .ok_or(Error::Damaged("it has summary statistics but no linear head".into()))?;
        require(self.class_weights.len() == ridge.classes(), "the trees have other classes")?;
        let all = Statistic::with_ends();
        require(self.gauges.len() <= all.len() * model.channels(), "a statistic is repeated")?;
        let gauge = |(channel, name, centre, spread): (usize, String, f64, f64)| {
            require(channel < model.channels(), "a statistic has an unknown channel")?;
            let statistic = (all.iter().find(|known| known.to_string() == name))
                .ok_or_else(|| Error::Damaged("a statistic is unknown".into()))?;
            Ok(Gauge::new(channel, *statistic, centre, spread)?)
        };
        let gauges = self.gauges.into_iter().map(gauge).collect::<Result<Vec<_>, Error>>()?;
        let mark = |StoredMark { class, gauge, ends, shares }| {
            let is_valid = class < model.classes().len()
                && gauge < gauges.len()
                && ends.iter().flatten().all(|end| end.is_finite())
                && shares.iter().all(|share| (0.0..=1.0).contains(share));
            require(is_valid, "a range is malformed").map(|()| ClassRange {
                class,
                gauge,
                ends,
                shares,
            })
        };
        let marks = self.marks.into_iter().map(mark).collect::<Result<_, _>>()?;
        let trees = self.trees.into_iter().map(TreeParts::from);
        let forest = Forest::from_parts(gauges.len(), self.class_weights, trees)?;
        let forest = forest.with_weights(self.leaf_weights)?;
        let blend = Blend::from_parts(forest, self.weight, self.ridge_weight, self.share)?;
        Ok((gauges, FittedHead::blended(ridge.clone(), blend, marks)))
    }
}
