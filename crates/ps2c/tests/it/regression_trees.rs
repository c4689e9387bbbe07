//! Regression with trees, targets at the end of a segment, and intervals of uneven width.

use ps2c::data::{Cutting, Extent, Recording, Segmenting, TargetAt};
use ps2c::explain::Explainer;
use ps2c::{Collection, Cutter, Error, Evaluator, Folds, Head, Model, Params, Preset, Regressor};
use rand::{RngExt, SeedableRng};

use crate::shapes::{Random, noise};

/// Noise about a level from -2 to 2, with the `target` of that level and of a number from -1 to 1.
fn levels(seed: u64, count: usize, target: impl Fn(f64, f64) -> f64) -> Collection {
    let mut random = Random::seed_from_u64(seed);
    let (mut rows, mut targets) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let level = random.random_range(-2.0..2.0);
        rows.push(Vec::from_iter(noise(32, &mut random).iter().map(|value| level + 0.05 * value)));
        targets.push(target(level, random.random_range(-1.0..1.0)));
    }
    Collection::from_rows(rows).unwrap().with_targets(targets).unwrap()
}

/// A staircase that no line follows.
fn stairs(seed: u64, count: usize) -> Collection {
    levels(seed, count, |level, _| 50.0 + 10.0 * (2.0 * level).floor().rem_euclid(2.0))
}

fn small() -> Params {
    Params::default().shapelets(32)
}

fn rmse(regressor: &Regressor, data: &Collection) -> f64 {
    let pairs = regressor.predict(data).unwrap().into_iter().zip(data.targets().unwrap());
    (pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / data.len() as f64).sqrt()
}

#[test]
fn trees_on_statistics_learn_what_the_ridge_cannot() {
    let (train, test) = (stairs(1, 300), stairs(2, 200));
    let [blended, alone] =
        [small(), small().statistics(0)].map(|params| params.fit_regressor(&train).unwrap());
    let (blended, alone) = (rmse(&blended, &test), rmse(&alone, &test));
    assert!(blended < 2.5 && blended < 0.7 * alone, "{blended} {alone}");
}

#[test]
fn every_head_is_saved_whole_and_its_contributions_add_up() {
    let (train, test) = (stairs(1, 200), stairs(2, 6));
    for head in [Head::Ridge, Head::ExtraTrees, Head::Tree] {
        let fitted = small().head(head).fit(&train).unwrap();
        let model = Model::from_bytes(&fitted.to_bytes().unwrap()).unwrap();
        let values = model.regressor().unwrap().predict(&test).unwrap();
        assert_eq!(values, fitted.regressor().unwrap().predict(&test).unwrap(), "{head}");
        let reasons = Explainer::new(&model).matches(3).reasons(Some(&test)).unwrap();
        for (row, value) in reasons.rows.iter().zip(values) {
            let total = row.intercept + row.saliency[0].iter().sum::<f64>() + row.unplaced;
            assert!((total - value).abs() < 1e-4, "{head}: {total} for {value}");
        }
    }
}

#[test]
fn a_tree_head_predicts_within_the_range_of_the_targets() {
    let train = levels(1, 100, |level, _| level);
    let far = train.with_values(
        train
            .iter()
            .map(|series| [Vec::from_iter(series.channel(0).iter().map(|value| 30.0 * value))]),
    );
    let ([lowest, highest], far) = (train.target_range().unwrap(), far.unwrap());
    let paper = Params::new(Preset::Paper).windows([2, 4]).alphabets([4]);
    for params in [small().head(Head::Tree), paper.head(Head::ExtraTrees)] {
        let regressor = params.fit_regressor(&train).unwrap();
        assert_ne!(regressor.model().params().get("head").unwrap(), "ridge");
        let is_inside = |value: &f64| (lowest - 1e-5..=highest + 1e-5).contains(value);
        assert!(regressor.predict(&far).unwrap().iter().all(is_inside));
    }
}

#[test]
fn a_fit_in_parts_has_the_trees_too() {
    let (train, test) = (stairs(1, 2400), stairs(2, 200));
    let rows = Vec::from_iter(0..train.len());
    let mut read = |each: &mut dyn FnMut(Collection) -> Result<(), Error>| {
        rows.chunks(700).try_for_each(|rows| each(train.select(rows)))
    };
    let (model, _) = small().shapelets(16).fit_parts(&mut read, &|_| true).unwrap();
    let error = rmse(&Regressor::try_from(model).unwrap(), &test);
    assert!(error < 2.5, "{error}");
}

#[test]
fn intervals_widen_where_the_target_is_not_zero() {
    let mostly_zero =
        |level: f64, chance: f64| if level > 1.2 { 20.0 + 10.0 * chance } else { 0.0 };
    let (train, test) = (levels(1, 600, mostly_zero), levels(2, 1000, mostly_zero));
    let regressor = small().fit_regressor(&train).unwrap();
    let intervals = regressor.intervals(0.9).unwrap();
    assert!(intervals.margin(20.0) > 5.0 * intervals.margin(0.0), "{intervals:?}");
    let pairs = regressor.predict(&test).unwrap().into_iter().zip(test.targets().unwrap());
    let is_covered = |(predicted, actual): (f64, &f64)| {
        (predicted - actual).abs() <= intervals.margin(predicted)
    };
    let covered = Vec::from_iter(pairs.filter(|pair| *pair.1 > 0.0).map(is_covered));
    let coverage = covered.iter().filter(|&&is| is).count() as f64 / covered.len() as f64;
    assert!(coverage > 0.8, "{coverage}");
}

#[test]
fn the_last_segment_of_a_life_ends_in_failure() {
    let mut life = Recording::default();
    life.targets = Vec::from_iter((0..100).rev().map(f64::from));
    let data = Collection::from_rows([Vec::from_iter((0..100).map(f64::from))]).unwrap();
    let data = data.with_recordings(vec![life]).unwrap().with_targets([0.0]).unwrap();
    let cutting = Cutting::new().segment(Segmenting::Every(Extent::Points(30)));
    let cut = |cutting: &Cutting| {
        Cutter::for_training(cutting, &data).unwrap().cut(data.clone()).unwrap()
    };
    assert_eq!(cut(&cutting).targets().unwrap()[0], 84.5);
    let segments = cut(&cutting.target_at(TargetAt::End));
    for (segment, target) in segments.iter().zip(segments.targets().unwrap()) {
        assert_eq!(99.0 - segment.channel(0)[29], *target);
    }
    assert_eq!(segments.targets().unwrap().last(), Some(&0.0));
}

#[test]
fn a_fold_whose_target_is_constant_is_named() {
    let data = levels(1, 20, |_, _| 0.0);
    let data = data.with_targets((0..20).map(|row| f64::from(row == 7))).unwrap();
    let folds = Folds::new(data, &Cutting::new(), 4, 0).unwrap();
    let message = Evaluator::new(&small()).folds(&folds).unwrap_err().to_string();
    assert!(message.contains("fold"), "{message}");
}

#[test]
fn an_overrange_value_is_named() {
    let clean = stairs(1, 20);
    let mut rows = Vec::from_iter(clean.iter().map(|series| series.channel(0).to_vec()));
    rows[3][5] = 9.9e37;
    let notes =
        ps2c::checks::for_scoring(&clean.with_values(rows.iter().map(|row| [row])).unwrap());
    let note = notes.iter().find(|note| note.kind() == "outlying-value").unwrap().to_string();
    assert!(
        note.contains("series 4 has 9.9e37 at point 5") && note.contains("missing=9.9e37"),
        "{note}"
    );
    assert!(ps2c::checks::for_scoring(&clean).iter().all(|note| note.kind() != "outlying-value"));
}

#[test]
fn equal_series_with_different_targets_are_no_copies() {
    let twice = levels(1, 20, |level, _| level).select(&Vec::from_iter((0..40).map(|row| row / 2)));
    let copies = |data: Collection| small().evaluate(data, &Cutting::new(), 2).unwrap().duplicates;
    assert_eq!(copies(twice.clone()), 20);
    assert_eq!(copies(twice.with_targets((0..40).map(|row| f64::from(row % 2))).unwrap()), 0);
}
