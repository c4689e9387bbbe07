//! The ridge on a number, in both its forms.

use ndarray::{Array2, Axis};
use ps2c_learn::{Regression, RidgeParams, Targets};

/// Two columns make the value, and the others are noise.
fn data(rows: usize, features: usize) -> (Array2<f32>, Vec<f64>) {
    let x = Array2::from_shape_fn((rows, features), |(i, j)| {
        ((i * i * 7 + i * j * 13 + j * j * 5 + i) as f64).sin() as f32
    });
    let values =
        x.outer_iter().map(|row| f64::from(500.0 + 30.0 * row[0] - 20.0 * row[1])).collect();
    (x, values)
}

fn fit(x: &Array2<f32>, values: &[f64], groups: Option<&[usize]>) -> Regression {
    let strata = Vec::from_iter(values.iter().map(|&value| usize::from(value > 500.0)));
    let weights = Vec::from_iter((0..values.len()).map(|row| 1.0 + (row % 3) as f64));
    let strata = Targets::new(&strata, 2).groups(groups).weights(Some(&weights));
    let rows = |rows: &[usize]| Ok(x.select(Axis(0), rows));
    RidgeParams::new().penalty(0.01).fit_values(values, strata, x.ncols(), rows, &|_| true).unwrap()
}

#[test]
fn a_linear_value_is_recovered_even_for_rows_that_were_left_out() {
    let (x, values) = data(90, 6);
    let groups = Vec::from_iter((0..90).map(|row| row / 10));
    for groups in [None, Some(&groups[..])] {
        let fitted = fit(&x, &values, groups);
        assert!((fitted.value(&[1.0, -1.0, 0.3, 0.0, 0.0, 0.0]).unwrap() - 550.0).abs() < 0.05);
        assert_eq!(fitted.left_out().len(), 90);
        assert!(fitted.left_out().iter().all(|&(row, value)| (value - values[row]).abs() < 0.05));
    }
}

#[test]
fn with_more_features_than_rows_it_fits_its_own_rows_but_not_those_left_out() {
    let (x, values) = data(20, 60);
    let fitted = fit(&x, &values, None);
    for (row, value) in x.outer_iter().zip(&values) {
        assert!((fitted.value(&row.to_vec()).unwrap() - value).abs() < 0.1);
    }
    assert!(fitted.left_out().iter().any(|&(row, value)| (value - values[row]).abs() > 5.0));
}

#[test]
fn values_that_are_constant_or_not_finite_are_refused() {
    let (x, _) = data(4, 2);
    for values in [[3.0; 4], [1.0, 2.0, f64::NAN, 4.0]] {
        let (strata, rows) =
            (Targets::new(&[0, 0, 1, 1], 2), |r: &[usize]| Ok(x.select(Axis(0), r)));
        let error = RidgeParams::new().fit_values(&values, strata, 2, rows, &|_| true).unwrap_err();
        assert!(error.to_string().contains("deviation"), "{error}");
    }
}
