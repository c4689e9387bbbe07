//! Each kind of feature beyond the shapelets, on data that only it can tell apart.

use ps2c::{Collection, Feature, Head, Model, Params, Preset, View};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::shapes::noise;

/// Series of classes 0, 1, … in turn, from `make(class, noise)`.
pub(crate) fn generated(
    (rows, classes): (usize, usize),
    seed: u64,
    make: impl Fn(usize, &mut dyn FnMut(usize) -> Vec<f64>) -> Vec<Vec<f64>>,
) -> Collection {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let all = (0..rows).map(|row| make(row % classes, &mut |length| noise(length, &mut random)));
    let labels = (0..rows).map(|row| (row % classes).to_string());
    Collection::from_channels(Vec::from_iter(all)).unwrap().with_labels(labels).unwrap()
}

fn accuracy(model: &Model, test: &Collection) -> f64 {
    let pairs = model.predict(test).unwrap().into_iter().zip(test.labels().unwrap().iter());
    pairs.filter(|(predicted, actual)| predicted == actual).count() as f64 / test.len() as f64
}

/// A faint wave in the gap between two channels that share loud noise.
fn shared_noise(rows: usize, seed: u64, more: impl Fn(&[f64]) -> Vec<Vec<f64>>) -> Collection {
    generated((rows, 2), seed, |class, noise| {
        let (loud, phase) = (noise(80), 6.0 * noise(1)[0]);
        let wave = |t: usize| 0.06 * (t as f64 / [1.0, 2.0][class] + phase).sin();
        let other = loud.iter().enumerate().map(|(t, value)| value + wave(t)).collect();
        [more(&loud), vec![loud, other]].concat()
    })
}

#[test]
fn whitening_finds_what_shared_noise_hides_beside_constant_and_copied_channels() {
    let awkward = |loud: &[f64]| vec![vec![5e9; 80], vec![0.0; 80], loud.to_vec()];
    let (train, test) = (shared_noise(40, 1, awkward), shared_noise(100, 2, awkward));
    let params = Params::default().shapelets(512);
    assert!(accuracy(&params.fit(&train).unwrap(), &test) > 0.9);
    let plain = params.views([View::Values, View::Differences]).fit(&train).unwrap();
    assert!(accuracy(&plain, &test) < 0.7);
}

#[test]
fn a_thousand_channels_keep_to_the_budget() {
    let data = |seed| {
        generated((24, 2), seed, |class, noise| {
            let shift = |channel| if channel % 100 == 7 { 2.0 * class as f64 } else { 0.0 };
            (0..1000).map(|c| noise(8).iter().map(|v| v + shift(c)).collect()).collect()
        })
    };
    let model = Params::default().shapelets(256).levels(384).fit(&data(1)).unwrap();
    assert!(model.feature_names().len() <= 4 * 256 + 768 + 384);
    assert!(accuracy(&model, &data(2)) > 0.9);
}

#[test]
fn counts_tell_how_often_and_are_not_drawn_from_noise() {
    // Every series has both kinds of stretch, in other proportions.
    let data = |seed, smooth: [usize; 2]| {
        generated((60, 2), seed, |class, noise| {
            let mut values = noise(400);
            for stretch in values.chunks_mut(20).take(smooth[class]) {
                stretch.sort_by(f64::total_cmp);
            }
            vec![values]
        })
    };
    let params = Params::default().shapelets(2).counts(768).levels(0);
    let model = params.fit(&data(1, [6, 10])).unwrap();
    assert_eq!(model.feature_names()[8], "p0_count");
    assert!(model.counts() > 50 && accuracy(&model, &data(2, [6, 10])) > 0.95);
    assert!(params.fit(&data(1, [8, 8])).unwrap().counts() < 10);
}

#[test]
fn levels_see_a_faint_drift_in_its_place() {
    let data = |seed| {
        generated((100, 2), seed, |class, noise| {
            let mut values = noise(512);
            values[[0, 256][class]..][..256].iter_mut().for_each(|value| *value += 0.15);
            vec![values]
        })
    };
    let params = Params::default().shapelets(2).windows([1]).normalised(1.0).counts(0).levels(99);
    let model = params.fit(&data(1)).unwrap();
    assert_eq!((model.levels(), &*model.feature_names()[8]), (57, "m0_level"));
    assert!(accuracy(&model, &data(2)) > 0.85);
    assert!(accuracy(&params.levels(0).statistics(0).fit(&data(1)).unwrap(), &data(2)) < 0.7);
}

#[test]
fn the_discriminant_does_not_mask_classes_that_lie_between_others() {
    let data = |seed| {
        generated((100, 5), seed, |class, noise| {
            vec![noise(20).iter().map(|v| v + class as f64).collect()]
        })
    };
    let params = Params::default().shapelets(5).windows([1]).normalised(1.0).padded(false);
    let params = params.features([Feature::Distance]).counts(0).levels(1).clip(None);
    let score = |head| accuracy(&params.clone().head(head).fit(&data(1)).unwrap(), &data(2));
    let (discriminant, ridge) = (score(Head::Discriminant), score(Head::Ridge));
    assert!(discriminant > ridge + 0.15, "{discriminant} against {ridge}");
}

#[test]
fn the_compact_preset_is_unsure_of_noise() {
    let data = |seed| generated((60, 2), seed, |_, noise| vec![noise(60)]);
    let (mut sureness, mut estimate) = (0.0, 0.0);
    for seed in 0..4 {
        let model = Params::new(Preset::Compact).fit(&data(seed)).unwrap();
        assert_eq!((model.shapelets(), model.counts(), model.levels()), (32, 0, 0));
        let probabilities = model.predict_proba(&data(100)).unwrap();
        sureness += probabilities.column(0).mapv(|p| p.max(1.0 - p)).mean().unwrap() / 4.0;
        estimate += model.estimate().unwrap().accuracy / 4.0;
    }
    assert!(sureness < 0.65 && estimate < 0.65, "{sureness} {estimate}");
}

#[test]
fn naming_the_features_brings_no_others_unasked() {
    let (data, params) = (shared_noise(20, 1, |_| Vec::new()), Params::default().shapelets(20));
    assert_eq!(params.fit(&data).unwrap().levels(), 6);
    assert_eq!(params.features([Feature::Distance]).fit(&data).unwrap().feature_names().len(), 20);
}
