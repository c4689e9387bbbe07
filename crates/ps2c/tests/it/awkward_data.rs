//! Data that is not equal-length, z-normalised and clean.

use ps2c::explain::Explainer;
use ps2c::{Collection, Error, Head, Params, Preset};
use rand::{RngExt, SeedableRng};

use crate::shapes::{Random, accuracy, assert_probabilities, noise, plain, presets, shapes};

/// Every preset must be nearly as accurate on the dressed series as on the plain ones.
fn check(dress: impl Fn(Vec<f64>, &mut Random) -> Vec<Vec<f64>>) {
    let (train, test) = (shapes(36, 1, &dress), shapes(60, 2, &dress));
    for params in presets() {
        let model = params.fit(&train).unwrap();
        assert_probabilities(&model, &test);
        let accuracy = accuracy(&model, &test);
        assert!(accuracy >= 0.96, "{}: {accuracy}", params.preset());
    }
}

fn affine(values: Vec<f64>, scale: f64, offset: f64) -> Vec<Vec<f64>> {
    vec![values.into_iter().map(|value| value * scale + offset).collect()]
}

#[test]
fn scales_and_a_common_offset_change_nothing() {
    let test = plain(30, 2);
    for params in presets() {
        let clean = params.fit(&plain(36, 1)).unwrap().predict_proba(&test).unwrap();
        for (scale, offset) in [(1e-12, 0.0), (1e25, 0.0), (1e-3, 1e6)] {
            let dressed = |rows, seed| shapes(rows, seed, |v, _| affine(v, scale, offset));
            let got = params.fit(&dressed(36, 1)).unwrap().predict_proba(&dressed(30, 2)).unwrap();
            let gap = (got - &clean).abs().mean().unwrap();
            assert!(gap < 0.02, "{} at {scale} + {offset}: {gap}", params.preset());
        }
    }
}

#[test]
fn a_faint_signal_survives_offsets_that_differ() {
    check(|values, random| affine(values, 1e-3, random.random_range(-1e6..1e6)));
}

#[test]
fn a_level_that_tells_the_class_is_kept() {
    let levels = |seed| {
        let mut random = Random::seed_from_u64(seed);
        let rows = (0..30).map(|row| affine(noise(40, &mut random), 1.0, f64::from(row % 2 * 60)));
        Collection::from_channels(rows).unwrap().with_labels(["cold", "hot"].repeat(15)).unwrap()
    };
    for params in &presets()[..2] {
        assert_eq!(accuracy(&params.fit(&levels(1)).unwrap(), &levels(2)), 1.0);
    }
}

#[test]
fn unequal_lengths_are_used_as_they_are() {
    check(|mut values, random| {
        values.extend(noise(random.random_range(0..100), random));
        values.truncate(random.random_range(55..180));
        vec![values]
    });
}

#[test]
fn gaps_are_filled() {
    check(|mut values, random| {
        (0..4).for_each(|_| values[random.random_range(0..80)] = f64::NAN);
        vec![values]
    });
}

#[test]
fn constant_and_noise_channels_do_little_harm_and_get_few_shapelets() {
    let dress = |values, random: &mut Random| {
        vec![noise(80, random), vec![7.0; 80], values, noise(80, random), noise(80, random)]
    };
    check(dress);
    for params in presets() {
        let model = params.fit(&shapes(36, 1, dress)).unwrap();
        let explainer = Explainer::new(&model);
        let on = |c| (0..model.shapelets()).filter(|&s| explainer.shapelet(s).channel == c).count();
        assert!(on(2) * 2 > model.shapelets(), "{}: {}", params.preset(), on(2));
        assert_eq!(on(1), 0);
    }
}

#[test]
fn wrong_channels_are_caught() {
    let pair = shapes(12, 1, |values, random| vec![values, noise(80, random)]);
    let named = |names| pair.clone().with_channel_names(names).unwrap();
    let model = presets()[0].fit(&named(["x", "y"])).unwrap();
    assert!(model.predict(&named(["X", "Y"])).is_ok() && model.predict(&pair).is_ok());
    assert!(matches!(model.predict(&named(["y", "x"])), Err(Error::ChannelNames { .. })));
    assert!(matches!(model.transform(&plain(3, 1)), Err(Error::ChannelCount { got: 1, .. })));
}

#[test]
fn jitter_on_a_flat_stretch_changes_no_feature() {
    let flat = |jitter: f64| {
        move |mut values: Vec<f64>, random: &mut Random| {
            values[56..].fill_with(|| jitter * random.random_range(-1.0..1.0));
            vec![values]
        }
    };
    check(flat(1e-16));
    for params in presets() {
        let model = params.fit(&shapes(36, 1, flat(1e-16))).unwrap();
        let [still, jittery] =
            [0.0, 1e-16].map(|j| model.transform(&shapes(9, 2, flat(j))).unwrap());
        assert!((still - jittery).iter().all(|gap| gap.abs() < 1e-4), "{}", params.preset());
    }
}

#[test]
fn any_series_gets_finite_probabilities() {
    let mut random = Random::seed_from_u64(0);
    let mut rows: Vec<_> = [1, 2, 3, 11, 5000].map(|length| noise(length, &mut random)).into();
    rows.extend([
        vec![0.0; 80],
        vec![1e99; 80],
        [1e99, -1e99].repeat(40),
        [1e-300, 0.0].repeat(40),
    ]);
    let odd = Collection::from_rows(rows).unwrap();
    for params in presets() {
        let model = params.fit(&plain(12, 1)).unwrap();
        assert!(model.transform(&odd).unwrap().iter().all(|value| value.is_finite()));
        assert_probabilities(&model, &odd);
        let too_large = Collection::from_rows([[1.0, 2.0], [1.0, 1e200]]).unwrap();
        let message = model.predict(&too_large).unwrap_err().to_string();
        assert!(message.contains("row 2") && message.contains("1e200"), "{message}");
    }
}

#[test]
fn tiny_training_sets_give_working_models() {
    let sets: [&[&[f64]]; 4] = [
        &[&[1.0, 2.0], &[2.0, 1.0]],
        &[&[1.0, 5.0, 2.0], &[3.0], &[2.0, 0.0, 4.0, 4.0, 1.0]],
        &[&[0.0; 30], &[0.0, 1.0, 0.0, 3.0], &[5.0; 2]],
        &[&[1e90, -1e90, 0.0], &[0.0, 1e90, 1e90]],
    ];
    for rows in sets {
        let data = Collection::from_rows(rows).unwrap();
        let data = data.with_labels(&["a", "b", "a"][..rows.len()]).unwrap();
        for (params, &head) in presets().iter().flat_map(|p| Head::ALL.iter().map(move |h| (p, h)))
        {
            let model = params.clone().head(head).trees(5).fit(&data).unwrap();
            assert_probabilities(&model, &data);
        }
    }
}

#[test]
fn a_class_with_one_series_trains() {
    let train = plain(36, 1).select(&[0, 1, 2, 3, 4, 6, 7, 9, 10]);
    for params in presets() {
        assert_eq!(params.fit(&train).unwrap().predict(&train).unwrap()[2], "waves");
    }
}

#[test]
fn no_passing_pattern_still_gives_a_model() {
    let params = Params::new(Preset::Paper).min_quality(1.0).windows([500]).trees(50);
    let model = params.fit(&plain(36, 1)).unwrap();
    assert!(Explainer::new(&model).shapelet(0).pattern.is_none());
    assert!(accuracy(&model, &plain(60, 2)) > 0.6);
}

#[test]
fn data_that_cannot_teach_is_refused() {
    let constant = Collection::from_rows([[0.3; 20], [0.1 + 0.2; 20], [0.3; 20]]).unwrap();
    for params in presets() {
        let fit = |labels: [&str; 3]| params.fit(&constant.clone().with_labels(labels).unwrap());
        assert!(matches!(fit(["a", "b", "b"]), Err(Error::NothingSeparates)));
        assert!(matches!(fit(["1", "1.0", "1e0"]), Err(Error::TooFewClasses(1))));
        assert!(matches!(params.fit(&constant), Err(Error::Unlabelled)));
    }
}
