//! The ridge's clip and its families, in both of its forms.

use std::sync::Mutex;

use ndarray::{Array1, Array2, Axis};
use ps2c_learn::{Ridge, RidgeParams, Targets};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Uniform noise, with a hint of the class in each of the first 16 columns.
fn hinted(rows: usize, columns: usize, seed: u64) -> (Array2<f32>, Vec<usize>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let hint = |row: usize, j: usize| if j < 16 && j % 3 == row % 3 { 0.6 } else { 0.0 };
    let x = Array2::from_shape_fn((rows, columns), |(row, j)| {
        random.random_range(-1.0..1.0) + hint(row, j)
    });
    (x, (0..rows).map(|row| row % 3).collect())
}

fn squared_error(ridge: &Ridge, (x, labels): &(Array2<f32>, Vec<usize>)) -> f64 {
    let errors = x
        .outer_iter()
        .zip(labels)
        .map(|(row, &label)| (1.0 - ridge.probabilities(&row.to_vec()).unwrap()[label]).powi(2));
    errors.sum::<f64>() / labels.len() as f64
}

#[test]
fn a_family_that_tells_the_classes_apart_is_penalised_less() {
    for (rows, columns, gain) in [(150, 320, 0.8), (1100, 1200, 0.9), (1100, 320, 0.95)] {
        let ((x, labels), test) = (hinted(rows, columns, 1), hinted(600, columns, 2));
        let error =
            |params: RidgeParams| squared_error(&params.fit(x.view(), &labels, 3).unwrap(), &test);
        let (even, weighted) = (error(RidgeParams::new()), error(RidgeParams::new().families(16)));
        assert!(weighted < gain * even, "{rows} × {columns}: {weighted} against {even}");
    }
}

#[test]
fn a_clipped_ridge_is_a_ridge_of_the_clipped_features() {
    for (rows, columns) in [(30, 40), (90, 20)] {
        let (mut x, labels) = hinted(rows, columns, 3);
        x[[0, 0]] = 50.0;
        let ridge = RidgeParams::new().penalty(5.0).clip(1.0).fit(x.view(), &labels, 3).unwrap();
        // At the optimum, each weight is its clipped feature's product with the residuals, over λ.
        for j in 0..columns {
            let terms = x.outer_iter().zip(&labels).map(|(row, &label)| {
                let z = (f64::from(row[j]) - ridge.means()[j]) / ridge.deviations()[j];
                let target = if label == 0 { 1.0 } else { -1.0 };
                z.clamp(-1.0, 1.0) * (target - ridge.scores(&row.to_vec()).unwrap()[0])
            });
            assert!((terms.sum::<f64>() / 5.0 - f64::from(ridge.weights()[[0, j]])).abs() < 1e-3);
        }
        assert_eq!(ridge.scores(&vec![1e4; columns]), ridge.scores(&vec![1e30; columns]));
    }
}

#[test]
fn rows_that_are_packed_into_bytes_give_the_ridge_of_the_clipped_features() {
    let ((x, labels), blocks) = (hinted(3200, 1500, 4), Mutex::new(Vec::new()));
    let fetch = |rows: &[usize]| {
        blocks.lock().unwrap().push(rows.len());
        Ok(x.select(Axis(0), rows))
    };
    let params = RidgeParams::new().penalty(15_000.0).clip(1.5).families(750);
    let (ridge, _) = params.fit_targets(Targets::new(&labels, 3), 1500, fetch, &|_| true).unwrap();
    assert_eq!(blocks.into_inner().unwrap()[1], 1024, "the rows were not packed");

    let residual = |(row, &label): (ndarray::ArrayView1<f32>, &usize)| {
        2.0 * f64::from(label == 0) - 1.0 - ridge.scores(&row.to_vec()).unwrap()[0]
    };
    let residuals = Array1::from_iter(x.outer_iter().zip(&labels).map(residual));
    assert!(residuals.mean().unwrap().abs() < 1e-3);
    // Each family has a penalty of its own, so its weights are in proportion to those products.
    for family in [0..750, 750..1500] {
        let products = Array1::from_iter(family.clone().map(|j| {
            let z = |x: f32| (f64::from(x) - ridge.means()[j]) / ridge.deviations()[j];
            x.column(j).mapv(|x| z(x).clamp(-1.5, 1.5)).dot(&residuals)
        }));
        let weights = Array1::from_iter(family.map(|j| f64::from(ridge.weights()[[0, j]])));
        let sizes = products.dot(&products) * weights.dot(&weights);
        assert!(products.dot(&weights) > 0.999 * sizes.sqrt());
    }
}
