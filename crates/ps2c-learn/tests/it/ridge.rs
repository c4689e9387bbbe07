//! The ridge's probabilities, contributions and parts.

use ndarray::Array2;
use ps2c_learn::{Error, Ridge, RidgeParams, RidgeParts};

use crate::clusters::{Data, argmax, assert_close};

fn fit(data: &Data) -> Ridge {
    RidgeParams::new().fit(data.x.view(), &data.labels, data.classes).unwrap()
}

#[test]
fn contributions_and_intercept_add_up_to_the_score() {
    let data = Data::even(40, 101, 4, 0.3, 0);
    let ridge = fit(&data);
    for row in data.rows() {
        let scores = ridge.scores(row).unwrap();
        assert_eq!(argmax(&scores), argmax(&ridge.probabilities(row).unwrap()));
        for (class, score) in scores.into_iter().enumerate() {
            let contributions = ridge.contributions(row, class).unwrap();
            assert_close(
                contributions.iter().sum::<f64>() + ridge.intercepts()[class],
                score,
                1e-13,
            );
            let z = (f64::from(row[7]) - ridge.means()[7]) / ridge.deviations()[7];
            assert_close(contributions[7], f64::from(ridge.weights()[[class, 7]]) * z, 1e-15);
        }
    }
}

#[test]
fn confidence_matches_accuracy_on_new_rows() {
    for (features, classes, gap) in [(600, 2, 0.03), (600, 10, 0.1), (20, 4, 0.2)] {
        let ridge = fit(&Data::even(500, features, classes, gap, 0));
        let test = Data::even(3000, features, classes, gap, 1);
        let top = |row| ridge.probabilities(row).unwrap().into_iter().fold(0.0, f64::max);
        let confidence = test.rows().map(top).sum::<f64>() / 3000.0;
        assert_close(confidence, test.accuracy(|row| ridge.probabilities(row).unwrap()), 0.06);
    }
}

#[test]
fn perfect_separation_is_as_sure_as_platts_rule_allows() {
    let data = Data::even(20, 50, 2, 100.0, 0);
    assert_close(
        fit(&data).probabilities(data.rows().next().unwrap()).unwrap()[0],
        11.0 / 12.0,
        0.005,
    );
}

#[test]
fn a_constant_feature_has_no_say() {
    for features in [5, 50] {
        let mut data = Data::even(30, features, 3, 1.0, 0);
        data.x.column_mut(1).fill(0.1);
        data.x.column_mut(2).fill(3.0);
        data.x[[4, 2]] = 3.0f32.next_up();
        let ridge = fit(&data);
        for feature in [1, 2] {
            assert_eq!(ridge.weights().column(feature).to_vec(), [0.0; 3]);
            assert_eq!(ridge.deviations()[feature], 1.0);
        }
    }
}

#[test]
fn a_penalty_too_small_to_factorise_is_raised() {
    for (rows, features) in [(60, 200), (3000, 40)] {
        let mut data = Data::even(rows, 2, 2, 2.0, 0);
        data.x = Array2::from_shape_fn((rows, features), |(row, j)| data.x[[row, j % 2]]);
        let ridge = RidgeParams::new().penalty(1e-20).fit(data.x.view(), &data.labels, 2).unwrap();
        assert!(ridge.penalty() > 1e-20);
        assert_eq!(data.accuracy(|row| ridge.probabilities(row).unwrap()), 1.0);
    }
}

#[test]
fn an_outlier_that_overflows_is_an_error() {
    let mut data = Data::even(3000, 3, 2, 1.0, 0);
    data.x[[0, 1]] = 1e30;
    assert_eq!(RidgeParams::new().fit(data.x.view(), &data.labels, 2), Err(Error::Overflow));
}

#[test]
fn a_faulty_source_of_blocks_is_an_error() {
    let fit = |block: Result<Array2<f32>, Error>| {
        RidgeParams::new()
            .fit_blocks(&[0, 1, 1], 2, 2, |_| block.clone(), &|_| true)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(fit(Err(Error::Cancelled)), "cancelled");
    assert_eq!(fit(Ok(Array2::zeros((2, 2)))), "expected 3 rows in a block, but got 2");
    assert_eq!(fit(Ok(Array2::zeros((3, 4)))), "expected 2 features in a block, but got 4");
}

#[test]
fn parts_are_checked() {
    type Damage = fn(&mut RidgeParts);
    let ridge = fit(&Data::even(12, 4, 3, 1.0, 0));
    let rebuild = |damage: Damage| {
        let mut parts = ridge.to_parts();
        damage(&mut parts);
        Ridge::from_parts(parts)
    };
    assert_eq!(rebuild(|_| ()).as_ref(), Ok(&ridge));
    let damages: [Damage; 10] = [
        |parts| parts.means.push(0.0),
        |parts| parts.deviations.push(1.0),
        |parts| parts.intercepts.push(0.0),
        |parts| parts.means[0] = 1e300,
        |parts| parts.deviations[0] = 0.0,
        |parts| parts.intercepts[0] = f64::NAN,
        |parts| parts.temperature = 0.0,
        |parts| parts.penalty = -1.0,
        |parts| parts.leave_one_out_error = f64::NAN,
        |parts| parts.weights[[0, 0]] = f32::INFINITY,
    ];
    for (case, damage) in damages.into_iter().enumerate() {
        assert!(rebuild(damage).is_err(), "case {case}");
    }
}

#[test]
fn a_floor_raises_each_deviation_by_a_share_of_its_groups() {
    // The first shape is solved in the primal form and the second in the dual.
    for (rows, features) in [(40, 6), (10, 30)] {
        let mut data = Data::even(rows, features, 2, 1.0, 0);
        data.x.column_mut(4).mapv_inplace(|value| value * 1e-4);
        let plain = fit(&data).deviations().to_vec();
        let fit = |params: RidgeParams| params.fit(data.x.view(), &data.labels, 2);
        let floored = fit(RidgeParams::new().deviation_floor(3, 0.5)).unwrap();
        let floor = 0.5 * plain[3..6].iter().sum::<f64>() / 3.0;
        assert_close(floored.deviations()[4], plain[4].hypot(floor), 1e-9);
        assert!(fit(RidgeParams::new().deviation_floor(0, 0.5)).is_err());
    }
}
