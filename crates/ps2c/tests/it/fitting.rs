//! What every fit promises.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use linfa::prelude::{Dataset, Fit, Predict, Transformer};
use ndarray::{Array1, Array2};
use ps2c::explain::Explainer;
use ps2c::{ClassWeight, Error, Head, LinfaParams, Params, Preset, Sampling, Stage};

use crate::shapes::{accuracy, plain, presets, shapes};

#[test]
fn each_preset_learns_gunpoint() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../datasets/GunPoint");
    let read = |split| ps2c::data::read(format!("{folder}/GunPoint_{split}.tsv")).unwrap();
    for (preset, count) in [(Preset::Default, 1280), (Preset::Paper, 140), (Preset::Compact, 32)] {
        let model = Params::new(preset).fit(&read("TRAIN")).unwrap();
        assert_eq!(model.shapelets(), count, "{preset}");
        assert!(accuracy(&model, &read("TEST")) > 0.95, "{preset}");
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let [default, compact, paper] = presets();
    let tree = paper.clone().head(Head::Tree).per_class(true).sampling(Sampling::Fuzzy);
    for params in [default, compact, paper, tree] {
        let bytes = |threads, seed| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| params.clone().seed(seed).fit(&plain(45, 1))?.to_bytes()).unwrap()
        };
        let alone = bytes(1, 3);
        assert!(alone == bytes(2, 3) && alone == bytes(5, 3), "{}", params.preset());
    }
    let features =
        |seed| presets()[0].clone().seed(seed).fit(&plain(9, 1))?.transform(&plain(1, 2));
    assert_ne!(features(0).unwrap(), features(1).unwrap());
}

#[test]
fn a_row_does_not_depend_on_its_batch() {
    let test = plain(20, 2);
    for params in presets() {
        let model = params.fit(&plain(18, 1)).unwrap();
        let together = model.predict_proba(&test).unwrap();
        for row in [0, 7, 19] {
            assert_eq!(
                model.predict_proba(&test.select(&[row])).unwrap().row(0),
                together.row(row)
            );
        }
        assert!(model.predict(&test.select(&[])).unwrap().is_empty());
    }
}

#[test]
fn every_class_is_served_on_any_budget() {
    let data = plain(42, 1).with_labels((0..42).map(|row| (row % 21).to_string())).unwrap();
    for preset in [Preset::Default, Preset::Paper] {
        for budget in [1, 21, 40] {
            let params = Params::new(preset).per_class(true).shapelets(budget).trees(5);
            let model = params.fit(&data).unwrap();
            let explainer = Explainer::new(&model);
            let sources = (0..model.shapelets()).map(|s| explainer.shapelet(s).source_label);
            assert_eq!(sources.collect::<BTreeSet<_>>().len(), 21);
            assert_eq!(model.shapelets(), budget.max(21));
        }
    }
}

#[test]
fn each_way_of_sampling_learns() {
    for params in presets() {
        for &sampling in Sampling::ALL {
            let model = params.clone().sampling(sampling).fit(&plain(36, 1)).unwrap();
            assert!(accuracy(&model, &plain(60, 2)) > 0.95, "{} {sampling}", params.preset());
            let explainer = Explainer::new(&model);
            let drawn = (0..model.shapelets()).any(|s| explainer.shapelet(s).pattern.is_some());
            assert_eq!(drawn, sampling != Sampling::Uniform);
        }
    }
}

#[test]
fn a_paper_shapelet_spells_its_pattern() {
    let data = plain(18, 1);
    let model = Params::new(Preset::Paper).trees(1).fit(&data).unwrap();
    for shapelet in (0..model.shapelets()).map(|s| Explainer::new(&model).shapelet(s)) {
        let pattern = shapelet.pattern.unwrap();
        let series = ps2c_sax::z_normalise(data.series(shapelet.source_row - 1).channel(0));
        let sax = ps2c_sax::Sax::new(pattern.alphabet, pattern.window).unwrap();
        // A pattern that ends on a short tail is moved back to fit.
        if shapelet.end < series.len() {
            let word = sax.word_of_normalised(&series[shapelet.start..shapelet.end]);
            assert_eq!(ps2c_sax::spell(&word), pattern.symbols);
        }
    }
}

#[test]
fn balanced_weights_favour_the_rare_class() {
    // The labels say nothing, so a model can only learn how common they are.
    let labels = (0..60).map(|row| if row < 9 { "rare" } else { "usual" });
    let data = plain(60, 1).with_labels(labels).unwrap();
    let rare = |weight| {
        let model = presets()[0].clone().class_weight(weight).fit(&data).unwrap();
        model.predict_proba(&plain(60, 2)).unwrap().column(0).mean().unwrap()
    };
    let [uniform, balanced] = [ClassWeight::Uniform, ClassWeight::Balanced].map(rare);
    // The share is 0.15. By default the odds go half of the way to even, which gives 0.3.
    assert!((0.2..0.35).contains(&uniform) && balanced > 0.45, "{uniform} {balanced}");
}

#[test]
fn a_fit_can_be_cancelled_at_each_stage() {
    for stage in [Stage::Sampling, Stage::Selecting, Stage::Learning] {
        let refusals = AtomicUsize::new(0);
        let outcome = presets()[1].fit_with(&plain(18, 1), &|progress| {
            assert!((0.0..=1.0).contains(&progress.done));
            refusals.fetch_add(usize::from(progress.stage == stage), Ordering::Relaxed);
            progress.stage != stage
        });
        assert!(matches!(outcome, Err(Error::Cancelled)));
        assert!(refusals.into_inner() <= rayon::current_num_threads());
    }
}

#[test]
fn a_fit_can_be_cancelled_while_channels_are_judged() {
    let data = shapes(18, 1, |values, _| vec![values; 3]);
    let outcome = presets()[0].fit_with(&data, &|progress| {
        assert_eq!((progress.stage, progress.done), (Stage::Sampling, 0.0));
        false
    });
    assert!(matches!(outcome, Err(Error::Cancelled)));
}

#[test]
fn linfas_traits_give_the_models_results() {
    let data = plain(36, 1);
    let records = Array2::from_shape_fn((36, 80), |(row, t)| data.series(row).channel(0)[t]);
    let targets = Array1::from_shape_fn(36, |row| [10_usize, 2, 33][row % 3]);
    let dataset = Dataset::new(records, targets);
    let fitted = LinfaParams::from(presets()[0].clone()).fit(&dataset).unwrap();
    let predicted: Array1<usize> = fitted.predict(&dataset);
    assert_eq!(predicted, dataset.targets);
    let features = fitted.model().transform(&data).unwrap().mapv(f64::from);
    assert_eq!(fitted.transform(&dataset.records).unwrap(), features);
    assert!(fitted.try_predict(&Array2::from_elem((1, 80), f64::INFINITY)).is_err());
}

#[test]
fn a_small_sample_still_leaves_examples_of_each_class() {
    let data = plain(130, 1).with_labels((0..130).map(|row| (row % 10).to_string())).unwrap();
    let model = Params::default().shapelets(10).sample_points(1).fit(&data).unwrap();
    assert_eq!(Explainer::new(&model).examples().count(), 13 * 10);
}
