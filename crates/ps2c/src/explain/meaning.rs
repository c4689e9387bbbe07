//! What each kind of feature says about a shape being in a series.

use ps2c_learn::Node;

use crate::head::FittedHead;
use crate::{Feature, Model};

/// Where in a series a feature's contribution belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// The feature counts because the shape is missing.
    Nowhere,
    BestMatch,
    /// The farthest window, which has the opposite shape.
    WorstMatch,
    /// Every window nearer than the shapelet's threshold. If there are none, the best match, but
    /// only if another feature puts the shape there.
    AllMatches,
}

/// 1 if the feature rises when the shape is there, −1 if it falls, and 0 if it does neither.
pub(super) fn presence(feature: Feature) -> f64 {
    match feature {
        Feature::Distance => -1.0,
        Feature::Strength => 1.0,
        _ => 0.0,
    }
}

/// The place of a feature whose value is `excess` above neutral.
pub(super) fn place(feature: Feature, excess: f64) -> Place {
    let present = presence(feature) * excess > 0.0;
    match feature {
        Feature::Distance if present => Place::BestMatch,
        Feature::Strength if present => Place::AllMatches,
        Feature::Drift => Place::AllMatches,
        Feature::Farthest if excess > 0.0 => Place::WorstMatch,
        _ => Place::Nowhere,
    }
}

/// For each column, the value that parts high from low: the training mean for a ridge, and the mean
/// threshold for trees. It is NaN, so that no value counts as present, if no tree tests the column.
pub(super) fn neutral_values(model: &Model) -> Vec<f64> {
    let forest = match &model.head {
        FittedHead::Ridge(ridge) => return ridge.means().to_vec(),
        FittedHead::Forest(forest) => forest,
    };
    let mut sums = vec![(0.0, 0.0); forest.features()];
    for tree in forest.trees() {
        for at in 0..tree.node_count() {
            if let Node::Split { feature, threshold, .. } = tree.node(at) {
                sums[feature].0 += f64::from(threshold);
                sums[feature].1 += 1.0;
            }
        }
    }
    sums.into_iter().map(|(sum, splits)| sum / splits).collect()
}
