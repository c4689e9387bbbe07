//! The tables from which the C decides, and tells familiarity.

use ps2c_learn::{Familiarity, FamiliarityParts, Forest, Node, Ridge};

use crate::tables::{Tables, double, fields, float};

/// Stands for no clip, and keeps the scores finite in `float`.
const NO_CLIP: f64 = 1e24;

/// Its first `scores`.
pub(crate) fn ridge(ridge: &Ridge, scores: usize, tables: &mut Tables) {
    tables.define("CLIP", float(ridge.clip().unwrap_or(NO_CLIP)));
    tables.define("TEMPERATURE", float(ridge.temperature()));
    let scales = ridge.means().iter().zip(ridge.deviations());
    let scales =
        scales.map(|(&mean, deviation)| fields(&[&float(mean), &float(deviation.recip())]));
    tables.array(("@scale", 8), "scales", scales);
    let weights = ridge.weights();
    tables.floats(
        "weights",
        weights.columns().into_iter().flat_map(|column| column.into_iter().take(scores).copied()),
    );
    tables.floats("intercepts", ridge.intercepts().iter().take(scores).copied());
}

/// A tree's nodes are in preorder, so the left child of a split is the next. The votes of all the trees
/// add up to `weight`, but only those for the first `scores` are kept.
pub(crate) fn forest(forest: &Forest, weight: f64, scores: usize, tables: &mut Tables) {
    let (mut roots, mut nodes, mut votes) = (Vec::new(), Vec::new(), Vec::new());
    let weight = weight / forest.trees().len() as f64;
    for tree in forest.trees() {
        let root = nodes.len();
        roots.push(root.to_string());
        for at in 0..tree.node_count() {
            if let Node::Split { feature, threshold, right, .. } = tree.node(at) {
                nodes.push(fields(&[&feature, &(root + right), &float(threshold)]));
                continue;
            }
            let weights =
                tree.leaf_weights(at).map(|(c, weight)| (c, weight * forest.class_weights()[c]));
            let (first, total) = (votes.len(), weights.clone().map(|vote| vote.1).sum::<f64>());
            votes.extend(
                weights
                    .filter(|vote| vote.0 < scores)
                    .map(|(class, own)| fields(&[&class, &float(weight * own / total)])),
            );
            nodes.push(fields(&[&(forest.features() + votes.len() - first), &first, &0]));
        }
    }
    tables.define("TREES", roots.len());
    tables.define("TREE_FEATURES", forest.features());
    tables.array(("uint32_t", 4), "roots", roots);
    tables.array(("@node", 12), "nodes", nodes);
    tables.array(("@vote", 8), "votes", votes);
}

/// Returns the width of the sketch, or 0.
pub(crate) fn familiarity(familiarity: Option<&Familiarity>, tables: &mut Tables) -> usize {
    let Some(parts) = familiarity.map(Familiarity::to_parts) else {
        tables.define("SKETCH", 0);
        return 0;
    };
    let FamiliarityParts { features, factors, width, landmarks, distances, ranges, margin } = parts;
    tables.define("SKETCH", width);
    tables.define("SKETCH_STEP", features.div_ceil(factors.len()));
    tables.define("MARGIN", double(margin));
    tables.floats("sketch_factors", factors);
    tables.floats("landmarks", landmarks);
    tables.floats("distances", distances);
    tables.doubles("ranges", ranges.into_iter().flat_map(<[f64; 2]>::from));
    width
}
