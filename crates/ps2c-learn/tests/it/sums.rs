//! A ridge from sums, against the ridge of the same rows held together.

use ndarray::{Array2, Axis};
use ps2c_learn::{RidgeParams, RidgeSums, Targets};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

#[test]
fn sums_of_the_first_ridges_own_rows_give_it_again() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let labels = Vec::from_iter((0..300).map(|row| row % 3));
    let x = Array2::from_shape_fn((300, 40), |(row, j)| match j {
        0 => 7.0,
        _ => random.random::<f32>() + 0.3 * f32::from(j < 9 && j % 3 == labels[row]),
    });
    let weights = Vec::from_iter((0..300).map(|_| random.random_range(1e3..9e3)));
    let targets = Targets::new(&labels, 3).weights(Some(&weights));
    let refined = RidgeParams::new().clip(1.5).families(8);
    for params in [RidgeParams::new(), refined.clone(), refined.discriminant(true)] {
        let rows = |rows: &[usize]| Ok(x.select(Axis(0), rows));
        let (first, estimate) = params.fit_targets(targets, 40, rows, &|_| true).unwrap();
        let mut sums = RidgeSums::new(&first);
        for part in [0..1, 1..120, 120..300] {
            let mut other = RidgeSums::new(&first);
            let x = x.select(Axis(0), &Vec::from_iter(part.clone()));
            other.add(x, &labels[part.clone()], &weights[part]).unwrap();
            sums.merge(&other.into_bytes()).unwrap();
        }
        let (ridge, again) = params.fit_sums(sums, x.view(), targets, &|_| true).unwrap();
        assert_eq!(again, estimate);
        for row in x.rows().into_iter().map(|row| row.to_vec()) {
            let [a, b] = [&first, &ridge].map(|ridge| ridge.probabilities(&row).unwrap());
            assert!(a.iter().zip(&b).all(|(a, b)| (a - b).abs() < 2e-3), "{a:?} {b:?}");
        }
        assert!(params.fit_sums(RidgeSums::new(&first), x.view(), targets, &|_| true).is_err());
    }
}
