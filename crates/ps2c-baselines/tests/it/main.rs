//! Every baseline, through the public interface.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ndarray::Array2;
use ps2c_baselines::{Baseline, Error, Model};
use ps2c_data::Collection;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Noisy waves of three periods, at random phases. Series `i` is of class `i % 3`.
fn waves(seed: u64, lengths: &[usize], noise: f64) -> Vec<Vec<f64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let wave = |(row, &length): (usize, &usize)| {
        let (pace, phase) = ([0.15, 0.45, 0.9][row % 3], rng.random_range(0.0..6.0));
        let point = |t| (t as f64 * pace + phase).sin() + noise * rng.random_range(-1.0..1.0);
        (0..length).map(point).collect()
    };
    lengths.iter().enumerate().map(wave).collect()
}

fn labelled(rows: &[Vec<f64>]) -> Collection {
    let labels = ["2", "10", "fast"].into_iter().cycle().take(rows.len());
    Collection::from_rows(rows).unwrap().with_labels(labels).unwrap()
}

fn fit(baseline: Baseline, train: &Collection) -> Model {
    baseline.fit(train, 0, &|| true).unwrap()
}

/// The probabilities, checked against their own contract and against `predict`.
fn probabilities(model: &Model, test: &Collection) -> Array2<f64> {
    let probabilities = model.predict_proba(test, &|| true).unwrap();
    let predicted = model.predict(test, &|| true).unwrap();
    assert_eq!(probabilities.dim(), (test.len(), model.classes().len()));
    assert_eq!(predicted.len(), test.len());
    for (row, label) in probabilities.outer_iter().zip(predicted) {
        let class = ps2c_data::find_class(model.classes(), label).unwrap();
        assert!((row.sum() - 1.0).abs() < 1e-9, "{row}");
        assert!(row.iter().all(|p| (0.0..=row[class]).contains(p)), "{row}");
    }
    probabilities
}

fn assert_learns(train: &[Vec<f64>], test: &[Vec<f64>]) {
    for &baseline in Baseline::ALL {
        let model = fit(baseline, &labelled(train));
        assert_eq!(model.classes(), ["2", "10", "fast"]);
        let predicted = model.predict(&Collection::from_rows(test).unwrap(), &|| true).unwrap();
        let pairs = predicted.into_iter().zip(model.classes().iter().cycle());
        let correct = pairs.filter(|(got, expected)| got == expected).count();
        assert!(correct * 10 >= test.len() * 8, "{baseline} got {correct} of {}", test.len());
    }
}

#[test]
fn each_tells_periods_apart() {
    assert_learns(&waves(1, &[64; 15], 0.1), &waves(2, &[64; 30], 0.1));
}

#[test]
fn each_learns_from_series_of_unequal_length() {
    let lengths: Vec<usize> = (0..30).map(|row| 56 + row * 7 % 17).collect();
    assert_learns(&waves(3, &lengths[..18], 0.1), &waves(4, &lengths, 0.1));
}

#[test]
fn each_learns_at_any_offset_and_scale() {
    for (offset, scale) in [(1e6, 1e-3), (0.0, 1e300), (0.0, 1e-300)] {
        let moved = |mut rows: Vec<Vec<f64>>| {
            rows.iter_mut().flatten().for_each(|x| *x = offset + scale * *x);
            rows
        };
        assert_learns(&moved(waves(1, &[64; 15], 0.1)), &moved(waves(2, &[64; 30], 0.1)));
    }
}

#[test]
fn short_constant_and_extreme_series_get_probabilities() {
    let sets = [
        waves(5, &[1; 4], 0.1),
        waves(5, &[2, 3], 0.1),
        waves(5, &[9; 6], 0.1),
        waves(5, &[1, 30, 2, 30, 40, 30], 0.1),
        vec![vec![0.1; 20], vec![0.0; 20], vec![f64::MAX; 20]],
        vec![[f64::MAX, f64::MIN].repeat(8), [5e-324, 0.0].repeat(8)],
    ];
    let test = Collection::from_rows(sets.concat()).unwrap();
    for &baseline in Baseline::ALL {
        for set in &sets {
            let model = fit(baseline, &labelled(set));
            probabilities(&model, &test);
            probabilities(&model, &test.select(&[]));
        }
    }
}

#[test]
fn misticl_without_patterns_gives_the_class_shares() {
    let train = labelled(&vec![vec![1.0; 20]; 4]);
    let shares = probabilities(&fit(Baseline::Misticl, &train), &train);
    assert_eq!(shares.row(0).to_vec(), [0.5, 0.25, 0.25]);
}

#[test]
fn results_depend_on_neither_threads_nor_batch() {
    let (train, test) = (labelled(&waves(6, &[40; 15], 2.0)), labelled(&waves(7, &[40; 20], 2.0)));
    for &baseline in Baseline::ALL {
        let on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| probabilities(&fit(baseline, &train), &test))
        };
        let all = on(1);
        assert_eq!(all, on(5), "{baseline}");
        let alone = probabilities(&fit(baseline, &train), &test.select(&[7]));
        assert_eq!(alone.row(0), all.row(7), "{baseline}");
    }
}

#[test]
fn the_seed_changes_misticl() {
    let (train, test) = (labelled(&waves(6, &[40; 15], 2.0)), labelled(&waves(7, &[40; 5], 2.0)));
    let with = |seed| probabilities(&Baseline::Misticl.fit(&train, seed, &|| true).unwrap(), &test);
    assert_ne!(with(0), with(1));
}

/// Cancels `work` at points all along its run, and sees that it asks little more.
fn assert_cancels<T>(work: impl Fn(&(dyn Fn() -> bool + Sync)) -> Result<T, Error> + Sync) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let run = |allowed| {
        let calls = AtomicUsize::new(0);
        let cancelled = pool.install(|| {
            matches!(work(&|| calls.fetch_add(1, Relaxed) < allowed), Err(Error::Cancelled))
        });
        (cancelled, calls.into_inner())
    };
    let (cancelled, total) = run(usize::MAX);
    assert!(!cancelled);
    for allowed in [0, total / 4, total / 2, total * 3 / 4, total - 1] {
        let (cancelled, calls) = run(allowed);
        assert!(cancelled && calls <= allowed + 3, "{calls} calls, {allowed} of {total} allowed");
    }
}

#[test]
fn fitting_and_predicting_stop_when_told() {
    let train = labelled(&waves(8, &[32; 9], 1.0));
    for &baseline in Baseline::ALL {
        assert_cancels(|keep_going| baseline.fit(&train, 0, keep_going));
        let model = fit(baseline, &train);
        assert_cancels(|keep_going| model.predict(&train, keep_going));
    }
}

#[test]
fn unusable_data_is_refused_with_its_cause() {
    let rows = waves(9, &[12; 2], 0.1);
    let two_channels =
        Collection::from_channels([&rows, &rows]).unwrap().with_labels(["a", "b"]).unwrap();
    let channels = "the baselines take series of 1 channel, got 2";
    let cases = [
        (two_channels.clone(), channels),
        (Collection::from_rows(&rows).unwrap(), "the training series need labels, and have none"),
        (labelled(&rows[..1]), "training needs at least 2 classes, got 1"),
        (labelled(&[]), "training needs at least 2 classes, got 0"),
    ];
    for &baseline in Baseline::ALL {
        for (train, message) in &cases {
            assert_eq!(baseline.fit(train, 0, &|| true).unwrap_err().to_string(), *message);
        }
        let error = fit(baseline, &labelled(&rows)).predict(&two_channels, &|| true).unwrap_err();
        assert_eq!(error.to_string(), channels);
    }
}

#[test]
fn names_are_read_as_people_type_them() {
    for &baseline in Baseline::ALL {
        assert_eq!(baseline.name().parse::<Baseline>().unwrap(), baseline);
    }
    for text in ["saxvsm", "sax_vsm", " Sax-Vsm "] {
        assert_eq!(text.parse::<Baseline>().unwrap(), Baseline::SaxVsm);
    }
    assert_eq!("misticl".parse::<Baseline>().unwrap(), Baseline::Misticl);
    assert_eq!(
        "rocket".parse::<Baseline>().unwrap_err().to_string(),
        "a baseline must be one of BoP, SAX-VSM, BOSS, MiSTiCl, got `rocket`"
    );
}
