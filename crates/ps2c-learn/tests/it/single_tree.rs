//! The single decision tree.

use linfa::Dataset;
use linfa::traits::{Fit, Predict};
use linfa_trees::DecisionTree;
use ndarray::{Array1, Array2, array};
use ps2c_learn::ClassWeight::{Balanced, Uniform};
use ps2c_learn::{Forest, Node, Tree, TreeParams};

use crate::clusters::{Data, assert_close};

fn fit(data: &Data, params: &TreeParams) -> Forest {
    params.fit(data.x.view(), &data.labels, data.classes).unwrap()
}

fn linfa_alone(data: &Data) -> DecisionTree<f32, usize> {
    let set = Dataset::new(data.x.clone(), Array1::from(data.labels.clone()));
    DecisionTree::params().fit(&set).unwrap()
}

#[test]
fn many_classes_and_tied_features_give_one_tree() {
    let mut data = Data::even(110, 10, 23, 0.3, 0);
    data.x.mapv_inplace(|value| (3.0 * value).floor());
    let copy = data.x.column(0).to_owned();
    data.x.column_mut(9).assign(&copy);

    let splits = || linfa_alone(&data).iter_nodes().map(|node| node.split().0).collect::<Vec<_>>();
    let first = splits();
    assert!(
        (0..50).any(|_| splits() != first),
        "the data must be such that linfa-trees alone varies"
    );

    for class_weight in [Uniform, Balanced] {
        let params = TreeParams::new().class_weight(class_weight);
        let first = fit(&data, &params);
        assert!(first.trees()[0].node_count() > 100);
        assert!((0..50).all(|_| fit(&data, &params) == first));
    }
}

#[test]
fn with_two_classes_the_split_has_the_least_gini_impurity() {
    for seed in 0..10 {
        let data = Data::even(80, 20, 2, 0.2, seed);
        let impurity = |feature: usize, threshold: f32| {
            let mut counts = [[0.0; 2]; 2];
            for (row, &label) in data.rows().zip(&data.labels) {
                counts[usize::from(row[feature] <= threshold)][label] += 1.0;
            }
            counts.iter().map(|[a, b]| a * b / f64::max(a + b, 1.0)).sum::<f64>()
        };
        let least = data
            .x
            .indexed_iter()
            .map(|((_, j), &value)| impurity(j, value))
            .fold(f64::MAX, f64::min);
        let root = fit(&data, &TreeParams::new()).trees()[0].node(0);
        let Node::Split { feature, threshold, .. } = root else { panic!("the root is a leaf") };
        assert_close(impurity(feature, threshold), least, 1e-9);
    }
}

#[test]
fn with_many_classes_it_is_about_as_accurate_as_linfa_trees_alone() {
    let [train, test] =
        [(400, 0), (2000, 1)].map(|(rows, seed)| Data::even(rows, 16, 8, 0.6, seed));
    let predicted = linfa_alone(&train).predict(&test.x);
    let theirs = predicted.iter().zip(&test.labels).filter(|(a, b)| a == b).count() as f64 / 2000.0;
    let forest = fit(&train, &TreeParams::new());
    let ours = test.accuracy(|row| forest.probabilities(row).unwrap());
    assert!(ours > theirs - 0.05, "{ours} against {theirs}");
}

fn depth(tree: &Tree, index: usize) -> usize {
    match tree.node(index) {
        Node::Split { left, right, .. } => 1 + depth(tree, left).max(depth(tree, right)),
        Node::Leaf => 0,
    }
}

#[test]
fn depth_is_limited() {
    let data = Data::even(400, 5, 4, 0.2, 0);
    for limit in 1..5 {
        assert_eq!(depth(&fit(&data, &TreeParams::new().max_depth(limit)).trees()[0], 0), limit);
    }
}

#[test]
fn adjacent_values_are_split_but_the_two_zeros_are_not() {
    let x = array![[-0.0], [0.0], [f32::from_bits(1)], [1.0], [1.0f32.next_up()], [f32::MAX]];
    let forest = TreeParams::new().fit(x.view(), &[0, 1, 0, 1, 0, 1], 2).unwrap();
    assert_eq!(
        forest.probability_matrix(x.view()).unwrap().column(1),
        array![0.5, 0.5, 0.0, 1.0, 0.0, 1.0]
    );
}

#[test]
fn a_very_deep_tree_needs_no_stack() {
    // Alternating labels along one feature can only be peeled off one row at a time.
    let x = Array2::from_shape_fn((1200, 1), |(row, _)| row as f32);
    let data = Data { x, labels: [0, 1].repeat(600), classes: 2 };
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(128 << 10).build().unwrap();
    let forest = pool.install(|| fit(&data, &TreeParams::new()));
    assert_eq!(data.accuracy(|row| forest.probabilities(row).unwrap()), 1.0);
}
