//! A decision tree, as a rule for each leaf.

use std::cmp::Reverse;

use ps2c_learn::Node;
use serde::Serialize;

use crate::Model;
use crate::heads::first_highest;

/// One leaf of a tree. Every series meets the conditions of exactly one rule.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The tests from the root down, without those that a later one implies.
    pub conditions: Vec<Condition>,
    /// The class predicted when they all hold.
    pub label: String,
    /// The training series for which they all hold.
    pub series: usize,
    /// How many of those are of the predicted class.
    pub correct: usize,
}

/// A test of one feature of one shapelet.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Condition {
    /// The shapelet's index.
    pub shapelet: usize,
    /// The feature's [name](crate::Feature::name).
    pub feature: &'static str,
    /// Whether the feature must be above the threshold. If not, it must be at most that.
    pub above: bool,
    /// The threshold, in the units of [`Model::transform`].
    pub threshold: f32,
}

pub(super) fn of(model: &Model) -> Vec<Rule> {
    let Some(forest) =
        model.head.forest().filter(|_| model.params.head.has_rules() && model.classifier().is_ok())
    else {
        return Vec::new();
    };
    let tree = &forest.trees()[0];
    let (mut rules, mut pending) = (Vec::new(), vec![(0, Vec::<Condition>::new())]);
    while let Some((at, conditions)) = pending.pop() {
        if let Node::Split { feature: column, threshold, left, right } = tree.node(at) {
            let (shapelet, feature) = model.features.in_column(column);
            let feature = feature.name();
            for (child, above) in [(right, true), (left, false)] {
                let mut path = conditions.clone();
                path.retain(|c| (c.shapelet, c.feature, c.above) != (shapelet, feature, above));
                path.push(Condition { shapelet, feature, above, threshold });
                pending.push((child, path));
            }
            continue;
        }
        let counts: Vec<(usize, usize)> = tree.leaf_counts(at).collect();
        let weighted =
            tree.leaf_weights(at).map(|(class, weight)| weight * forest.class_weights()[class]);
        let (class, correct) = counts[first_highest(weighted.enumerate())];
        let series = counts.iter().map(|count| count.1).sum();
        rules.push(Rule { conditions, label: model.classes()[class].clone(), series, correct });
    }
    rules.sort_by_key(|rule| Reverse(rule.series));
    rules
}
