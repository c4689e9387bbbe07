//! Estimating a number.

use ps2c::data::Cutting;
use ps2c::explain::Explainer;
use ps2c::{Collection, Error, Evaluator, Folds, HeldOut, Model, Params, Preset, Regressor};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// Noisy series with a peak at point 40 of 64, whose height is the target less 100, and a decoy.
fn peaks(seed: u64, count: usize) -> Collection {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let heights = Vec::from_iter((0..count).map(|_| random.random_range(0.0..4.0)));
    let peak = |t: usize, at: f64| (-(t as f64 - at).powi(2) / 8.0).exp();
    let rows = heights.iter().map(|height| {
        let decoy = random.random_range(0.0..2.0);
        let point =
            |t| height * peak(t, 40.0) - decoy * peak(t, 12.0) + random.random_range(-0.2..0.2);
        Vec::from_iter((0..64).map(point))
    });
    Collection::from_rows(rows).unwrap().with_targets(heights.iter().map(|h| 100.0 + h)).unwrap()
}

fn small() -> Params {
    Params::default().shapelets(48)
}

fn rmse(regressor: &Regressor, data: &Collection) -> f64 {
    let pairs = regressor.predict(data).unwrap().into_iter().zip(data.targets().unwrap());
    (pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / data.len() as f64).sqrt()
}

#[test]
fn every_preset_estimates_and_its_ranges_hold() {
    let (train, test) = (peaks(1, 120), peaks(2, 300));
    let compact = Params::new(Preset::Compact).shapelets(8).candidates(48);
    for params in [small(), compact, Params::new(Preset::Paper).windows([2, 4]).alphabets([4])] {
        let regressor = params.fit_regressor(&train).unwrap();
        // Guessing the mean has 1.15.
        assert!(rmse(&regressor, &test) < 0.6, "{}: {}", params.preset(), rmse(&regressor, &test));
        let evaluation = Evaluator::new(&params).interval(0.8).pair(&train, &test, &[0]).unwrap();
        let coverage = evaluation.residuals.unwrap().coverage().unwrap();
        assert!((0.68..0.92).contains(&coverage), "{}: {coverage}", params.preset());
    }
}

#[test]
fn the_clip_is_wider_unless_it_is_given() {
    let clip = |params: Params| params.for_target().unwrap().get("clip").unwrap().parse::<f64>();
    assert_eq!([clip(small()), clip(small().clip(1.5))], [Ok(4.0), Ok(1.5)]);
}

#[test]
fn a_file_gives_the_same_estimates_and_no_labels() {
    let (train, test) = (peaks(1, 40), peaks(2, 10));
    let fitted = small().fit_regressor(&train).unwrap();
    for model in [fitted.model().clone(), fitted.model().clone().without_examples()] {
        let loaded = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert_eq!(loaded.to_bytes().unwrap(), model.to_bytes().unwrap());
        assert!(matches!(loaded.predict(&test), Err(Error::Target(_))));
        assert!(matches!(Explainer::new(&loaded).explain(None), Err(Error::Target(_))));
        let loaded = Regressor::try_from(loaded).unwrap();
        assert_eq!(loaded.assess(&test).unwrap(), fitted.assess(&test).unwrap());
        assert_eq!(loaded.margin(0.9).unwrap(), fitted.margin(0.9).unwrap());
    }
    let too_sure = fitted.margin(0.99).unwrap_err().to_string();
    assert!(too_sure.contains("at most 0.975"), "{too_sure}");
}

#[test]
fn series_without_a_target_or_a_weight_take_no_part() {
    let (all, test) = (peaks(1, 50), peaks(2, 10));
    let estimates =
        |data: Collection| small().fit_regressor(&data).unwrap().predict(&test).unwrap();
    let spoilt = |with: f64| {
        let targets = all.targets().unwrap().iter().enumerate();
        all.clone().with_targets(targets.map(|(row, &t)| if row < 10 { with } else { t })).unwrap()
    };
    let expected = estimates(all.select(&Vec::from_iter(10..50)));
    assert_eq!(estimates(spoilt(f64::NAN)), expected);
    let weighted =
        |low| spoilt(900.0).with_weights((0..50).map(|r| if r < 10 { low } else { 1.0 }));
    assert_eq!(estimates(weighted(0.0).unwrap()), expected);
    let mean = |low| estimates(weighted(low).unwrap()).iter().sum::<f64>() / 10.0;
    assert!(mean(1e-6) < 105.0 && mean(1.0) > 150.0);
}

#[test]
fn replicates_are_held_out_together() {
    // Each series comes thrice, with a target that has nothing to do with it.
    let rows = Vec::from_iter((0..90).map(|row| row / 3));
    let targets = rows.iter().map(|&row| (row * 7 % 30) as f64);
    let data = peaks(1, 30).select(&rows).with_targets(targets).unwrap();
    let errors =
        |data: &Collection| small().fit_regressor(data).unwrap().target().errors().unwrap();
    assert!(!errors(&data).beats_chance, "duplicates need no groups");
    let data = data.with_groups(rows.iter().map(usize::to_string)).unwrap();
    assert!(!errors(&data).beats_chance);
    let folds = Folds::new(data, &Cutting::new(), 3, 0).unwrap();
    let evaluation = Evaluator::new(&small()).folds(&folds).unwrap();
    assert_eq!(evaluation.held_out, Some(HeldOut::Groups));
    assert!(!evaluation.errors().unwrap().beats_chance);
}

#[test]
fn a_fit_in_parts_is_as_good_as_a_whole_one() {
    let (train, test, params) = (peaks(1, 2600), peaks(2, 300), Params::default().shapelets(16));
    let mut order = Vec::from_iter(0..train.len());
    order.sort_by(|&a, &b| train.targets().unwrap()[a].total_cmp(&train.targets().unwrap()[b]));
    let mut read = |each: &mut dyn FnMut(Collection) -> Result<(), Error>| {
        order.chunks(700).try_for_each(|rows| each(train.select(rows)))
    };
    let (model, sample) = params.fit_parts(&mut read, &|_| true).unwrap();
    assert_eq!((model.class_sizes().iter().sum::<usize>(), sample.len()), (2600, 2000));
    let parted =
        Regressor::try_from(Model::from_bytes(&model.to_bytes().unwrap()).unwrap()).unwrap();
    assert_eq!(Some(parted.target().range()), train.target_range());
    let (own, whole) = (rmse(&parted, &test), rmse(&params.fit_regressor(&train).unwrap(), &test));
    assert!(own < 1.2 * whole, "{own} {whole}");
    assert!((parted.target().errors().unwrap().rmse / own - 1.0).abs() < 0.2);
}

#[test]
fn reasons_add_up_and_find_the_peak() {
    let (model, test) = (small().fit(&peaks(1, 100)).unwrap(), peaks(2, 4));
    let reasons = Explainer::new(&model).matches(5).reasons(Some(&test)).unwrap();
    for (row, value) in reasons.rows.iter().zip(model.regressor().unwrap().predict(&test).unwrap())
    {
        let ways = [
            row.matches.iter().map(|found| found.contribution).sum::<f64>() + row.remainder,
            row.saliency[0].iter().sum::<f64>() + row.unplaced,
            row.stretches[0].iter().sum(),
        ];
        assert!(ways.iter().all(|way| (row.intercept + way - value).abs() < 1e-6), "{ways:?}");
    }
    let [low, high] = reasons.contrast.unwrap().map(|end| end.stretches[0].clone());
    let best = (0..16).max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b]))).unwrap();
    assert!((9..=10).contains(&best) && high[best] > 0.0 && low[best] < 0.0, "{high:?} {low:?}");
    let shape = &reasons.raising[0];
    assert!(shape.amount > 0.0 && (shape.shapelet.start..shape.shapelet.end).contains(&40));
}

#[test]
fn nothing_is_claimed_of_a_shuffled_target() {
    for seed in 0..4 {
        let data = peaks(seed, 60);
        let mut targets = data.targets().unwrap().to_vec();
        targets.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let model = small().fit(&data.with_targets(targets).unwrap()).unwrap();
        let reasons = Explainer::new(&model).reasons(None).unwrap();
        assert!(!reasons.beats_chance && reasons.contrast.is_none() && reasons.raising.is_empty());
    }
}

#[test]
fn chosen_shapelets_stay_near_the_mean_where_nothing_can_be_learned() {
    let unrelated = |seed| {
        peaks(seed, 80).with_targets(peaks(seed + 9, 80).targets().unwrap().to_vec()).unwrap()
    };
    let params = Params::new(Preset::Compact).shapelets(16).candidates(256);
    let errors = Evaluator::new(&params)
        .pair(&unrelated(1), &unrelated(2), &[0, 1, 2])
        .unwrap()
        .errors()
        .unwrap();
    assert!(errors.rmse < 1.05 * errors.baseline_rmse, "{errors:?}");
}
