//! Generated data: a bump, a dip or a burst of waves, somewhere in noise.

use ps2c::{Collection, Model, Params, Preset};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) type Random = Xoshiro256PlusPlus;

const CLASSES: [&str; 3] = ["bump", "dip", "waves"];

/// Each preset, cut down to fit quickly.
pub(crate) fn presets() -> [Params; 3] {
    [
        Params::new(Preset::Default).shapelets(384),
        Params::new(Preset::Compact).candidates(384),
        Params::new(Preset::Paper).trees(60),
    ]
}

pub(crate) fn noise(length: usize, random: &mut Random) -> Vec<f64> {
    (0..length).map(|_| random.random_range(-0.5..0.5)).collect()
}

/// `rows` series, each of which `dress` turns into its channels.
pub(crate) fn shapes(
    rows: usize,
    seed: u64,
    dress: impl Fn(Vec<f64>, &mut Random) -> Vec<Vec<f64>>,
) -> Collection {
    // Two streams, so that the same series lie under every dress.
    let [mut random, mut dressing] = [seed, !seed].map(Random::seed_from_u64);
    let series = (0..rows).map(|row| {
        let (mut values, start) = (noise(80, &mut random), random.random_range(5..35));
        let (height, half_turns) = [(2.5, 1.0), (-2.5, 1.0), (2.5, 4.0)][row % 3];
        for (t, value) in (0..20).zip(&mut values[start..]) {
            *value += height * (half_turns * std::f64::consts::PI * f64::from(t) / 20.0).sin();
        }
        dress(values, &mut dressing)
    });
    let labels = CLASSES.iter().cycle().take(rows);
    Collection::from_channels(series).unwrap().with_labels(labels).unwrap()
}

pub(crate) fn plain(rows: usize, seed: u64) -> Collection {
    shapes(rows, seed, |values, _| vec![values])
}

pub(crate) fn accuracy(model: &Model, test: &Collection) -> f64 {
    let predicted = model.predict(test).unwrap();
    let right = predicted.into_iter().zip(test.labels().unwrap().iter()).filter(|(a, b)| a == b);
    right.count() as f64 / test.len() as f64
}

pub(crate) fn assert_probabilities(model: &Model, data: &Collection) {
    for row in model.predict_proba(data).unwrap().rows() {
        assert!((row.sum() - 1.0).abs() < 1e-6 && row.iter().all(|&p| p >= 0.0), "{row}");
    }
}
