//! Extra trees, and what any forest offers.

use ndarray::{Array2, array, s};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2c_learn::{ClassWeight, ExtraTreesParams, Forest, Node, Tree, TreeParts};

use crate::clusters::{Data, assert_close};

fn fit(data: &Data, params: ExtraTreesParams) -> Forest {
    params.fit(data.x.view(), &data.labels, data.classes).unwrap()
}

/// Few distinct rows, so that leaves are mixed, and classes of unlike weight.
fn tied() -> (Data, Forest) {
    let mut data = Data::labelled([0, 0, 0, 1, 1, 2].repeat(15), 4, 0.4, 0);
    data.x.mapv_inplace(|value| (2.0 * value).floor());
    let forest = fit(&data, ExtraTreesParams::new().trees(20).class_weight(ClassWeight::Balanced));
    (data, forest)
}

/// The weighted class shares of the training `rows`.
fn shares(data: &Data, forest: &Forest, rows: &[usize]) -> Vec<f64> {
    let mut weights = vec![0.0; data.classes];
    for class in rows.iter().map(|&row| data.labels[row]) {
        weights[class] += forest.class_weights()[class];
    }
    weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
}

#[test]
fn probabilities_and_contributions_match_passing_the_training_rows_down() {
    let (data, forest) = tied();
    for row in data.rows() {
        let (mut probabilities, mut contributions) = ([0.0; 3], Array2::<f64>::zeros((3, 4)));
        for tree in forest.trees() {
            let (mut at, mut rows) = (0, (0..90).collect::<Vec<_>>());
            while let Node::Split { feature, threshold, left, right } = tree.node(at) {
                let before = shares(&data, &forest, &rows);
                rows.retain(|&other| {
                    (data.x[[other, feature]] <= threshold) == (row[feature] <= threshold)
                });
                for (class, after) in shares(&data, &forest, &rows).iter().enumerate() {
                    contributions[[class, feature]] += (after - before[class]) / 20.0;
                }
                at = if row[feature] <= threshold { left } else { right };
            }
            assert_eq!(tree.leaf_counts(at).map(|count| count.1).sum::<usize>(), rows.len());
            for (sum, share) in probabilities.iter_mut().zip(shares(&data, &forest, &rows)) {
                *sum += share / 20.0;
            }
        }
        for (class, probability) in forest.probabilities(row).unwrap().into_iter().enumerate() {
            assert_close(probability, probabilities[class], 1e-12);
            let got = forest.contributions(row, class).unwrap();
            got.iter().zip(contributions.row(class)).for_each(|(a, b)| assert_close(*a, *b, 1e-12));
            assert_close(got.iter().sum::<f64>() + forest.baseline()[class], probability, 1e-12);
        }
    }
}

#[test]
fn a_batch_is_exactly_its_rows() {
    let (_, forest) = tied();
    let x = Data::even(1101, 4, 3, 1.0, 1).x;
    for batch in [x.view(), x.slice(s![..3, ..]), x.slice(s![..0, ..]), x.slice(s![..;7, ..;-1])] {
        let all = forest.probability_matrix(batch).unwrap();
        assert_eq!(all.dim(), (batch.nrows(), 3));
        for (row, got) in batch.rows().into_iter().zip(all.rows()) {
            assert_eq!(got.to_vec(), forest.probabilities(&row.to_vec()).unwrap());
        }
    }
}

#[test]
fn trees_grow_to_purity() {
    // The second is wide enough to be stored feature by feature.
    for (rows, features) in [(200, 10), (100, 300)] {
        let data = Data::even(rows, features, 9, 0.0, 0);
        let forest = fit(&data, ExtraTreesParams::new().trees(5));
        for (row, &label) in data.rows().zip(&data.labels) {
            assert_eq!(forest.probabilities(row).unwrap()[label], 1.0);
        }
    }
}

#[test]
fn adjacent_values_among_constant_features_are_still_split() {
    let mut x = Array2::ones((2, 300));
    x[[1, 123]] = 1.0f32.next_up();
    let forest = ExtraTreesParams::new().trees(30).fit(x.view(), &[0, 1], 2).unwrap();
    assert_eq!(forest.probability_matrix(x.view()).unwrap(), array![[1.0, 0.0], [0.0, 1.0]]);
}

#[test]
fn a_node_draws_the_root_of_the_features_and_a_uniform_threshold() {
    // Of 400 features 100 vary, so the only perfect one is among the 20 drawn a fifth of the time.
    let mut data = Data::even(60, 400, 2, 0.0, 0);
    data.x.slice_mut(s![.., 100..]).fill(0.0);
    data.x.column_mut(0).iter_mut().zip(&data.labels).for_each(|(x, &label)| *x = label as f32);
    let root = |tree: &Tree| match tree.node(0) {
        Node::Split { feature: 0, threshold, .. } => Some(threshold),
        _ => None,
    };
    let forest = fit(&data, ExtraTreesParams::new().trees(5000));
    let thresholds: Vec<f32> = forest.trees().iter().filter_map(root).collect();
    assert_close(thresholds.len() as f64 / 5000.0, 0.2, 0.02);
    for bound in [0.25, 0.5, 0.75] {
        let below = thresholds.iter().filter(|&&threshold| threshold < bound).count();
        assert_close(below as f64 / thresholds.len() as f64, f64::from(bound), 0.05);
    }
}

#[test]
fn the_seed_fixes_the_draws() {
    let data = Data::even(40, 9, 3, 0.3, 0);
    let forest = |seed| fit(&data, ExtraTreesParams::new().trees(2).seed(seed));
    assert_ne!(forest(0), forest(1));
    assert_eq!(forest(0).trees()[1].to_parts().splits[..2], [(6, 0.9586952), (7, 1.0456185)]);
}

fn three_leaves() -> TreeParts {
    TreeParts {
        nodes: vec![0, 1, 0, 1, 1],
        splits: vec![(0, 0.5), (1, 0.5)],
        counts: vec![(0, 2), (1, 1), (2, 1)],
    }
}

#[test]
fn importances_are_each_class_share_of_the_fall_in_impurity() {
    // Class 1 has impurity 4 · 1/4 · 3/4 at the root, and 2 · 1/2 · 1/2 below it.
    let importances =
        Forest::from_parts(2, vec![1.0; 4], vec![three_leaves(); 11]).unwrap().importances();
    let expected = array![[3.0, 0.0], [1.0, 2.0], [1.0, 2.0], [0.0, 0.0]] / 3.0;
    assert_eq!(importances.dim(), expected.dim());
    importances
        .iter()
        .zip(expected)
        .for_each(|(&got, expected)| assert_close(got, expected, 1e-12));
}

#[test]
fn parts_round_trip() {
    let (_, forest) = tied();
    let parts = forest.trees().iter().map(Tree::to_parts);
    assert_eq!(Forest::from_parts(4, forest.class_weights().to_vec(), parts).as_ref(), Ok(&forest));
}

#[test]
fn damaged_parts_are_refused() {
    let damages: [fn(&mut TreeParts); 11] = [
        |parts| *parts = TreeParts::default(),
        |parts| parts.nodes.truncate(4),
        |parts| parts.nodes.swap(0, 1),
        |parts| parts.nodes[1] = u32::MAX,
        |parts| parts.splits.truncate(1),
        |parts| parts.splits.push((0, 0.0)),
        |parts| parts.splits[0].0 = 2,
        |parts| parts.splits[0].1 = f32::NAN,
        |parts| parts.counts[0].0 = 3,
        |parts| parts.counts[0].1 = 0,
        |parts| parts.counts[0].1 = u32::MAX,
    ];
    for (case, damage) in damages.into_iter().enumerate() {
        let mut parts = three_leaves();
        damage(&mut parts);
        assert!(Forest::from_parts(2, vec![1.0; 3], [parts]).is_err(), "case {case}");
    }
    assert!(Forest::from_parts(2, vec![1.0; 3], []).is_err());
    assert!(Forest::from_parts(2, vec![1.0, 0.0, 1.0], [three_leaves()]).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        cases: 4000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_parts_that_are_accepted_make_a_working_forest(
        nodes in prop::collection::vec(0..3u32, 1..6),
        features in prop::array::uniform5(0..3u32),
        counts in prop::array::uniform10((0..4u32, 0..9u32)),
    ) {
        let splits = features.iter().take(nodes.iter().filter(|&&n| n == 0).count()).map(|&f| (f, 0.5)).collect();
        let counts = counts[..nodes.iter().sum::<u32>() as usize].to_vec();
        let parts = TreeParts { nodes, splits, counts };
        if let Ok(forest) = Forest::from_parts(2, vec![1.0, 2.0, 3.0], [parts.clone()]) {
            prop_assert_eq!(forest.trees()[0].to_parts(), parts);
            prop_assert!(forest.importances().iter().all(|share| share.is_finite()));
            for (class, probability) in forest.probabilities(&[0.0, 1.0]).unwrap().into_iter().enumerate() {
                let explained: f64 = forest.contributions(&[0.0, 1.0], class).unwrap().iter().sum();
                assert_close(forest.baseline()[class] + explained, probability, 1e-12);
            }
        }
    }
}
