//! The tree heads.

use ndarray::ArrayView2;
use ps2c_learn::{ExtraTreesParams, Forest, Node, RegressionForest, Targets, TreeParams};
use rand::Rng;

use super::TrainingFeatures;
use crate::random::{Unit, stream};
use crate::{Error, Head, Params};

pub(super) fn extra_trees(
    features: &TrainingFeatures<'_>,
    targets: Targets,
) -> Result<Forest, Error> {
    let params = features.training.params;
    Ok(ExtraTreesParams::new()
        .trees(params.trees)
        .seed(stream(params.seed, Unit::Head).next_u64())
        .class_weight(params.class_weight.named())
        .fit_targets(features.all_rows()?.view(), targets, &|done| features.report(done))?)
}

pub(super) fn single_tree(
    features: &TrainingFeatures<'_>,
    targets: Targets,
) -> Result<Forest, Error> {
    let params = features.training.params;
    Ok(TreeParams::new()
        .max_depth(params.max_depth)
        .class_weight(params.class_weight.named())
        .fit_targets(features.all_rows()?.view(), targets, &|done| features.report(done))?)
}

/// The head that `params` name, for regression, with so many `trees` if it has several.
pub(super) fn of_values(
    params: &Params,
    trees: usize,
    (x, values, strata): (ArrayView2<'_, f32>, &[f64], Targets<'_>),
    progress: &(dyn Fn(f64) -> bool + Sync),
) -> Result<RegressionForest, Error> {
    let seed = stream(params.seed, Unit::Head).next_u64();
    Ok(match params.head {
        Head::Tree => {
            TreeParams::new().max_depth(params.max_depth).fit_values(x, values, strata, progress)
        }
        _ => {
            ExtraTreesParams::new().trees(trees).seed(seed).fit_values(x, values, strata, progress)
        }
    }?)
}

/// For each column, the mean of the thresholds that it is tested against, or NaN if there are none.
pub(super) fn mean_thresholds(forest: &Forest) -> Vec<f64> {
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
