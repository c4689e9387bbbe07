//! Scores that once misled: pooled metrics, copies, blocks, prediction intervals and rare classes.

use ps2c::data::{Cutting, Extent, Recording, Segmenting};
use ps2c::{
    ClassificationMetrics, Collection, Cutter, Evaluation, Evaluator, Folds, HeldOut, Metrics,
    Params, checks,
};
use rand::{RngExt, SeedableRng};

use crate::shapes::{Random, noise, plain};

fn params() -> Params {
    Params::default().shapelets(96)
}

fn metrics(evaluation: &Evaluation) -> &ClassificationMetrics {
    let Metrics::Classification(metrics) = &evaluation.metrics else { panic!("another task") };
    metrics
}

fn noise_rows(rows: usize, seed: u64) -> Collection {
    let mut random = Random::seed_from_u64(seed);
    let data = Collection::from_rows((0..rows).map(|_| noise(40, &mut random))).unwrap();
    data.with_labels((0..rows).map(|row| ["a", "b"][row % 2])).unwrap()
}

fn segments(length: usize, hop: usize) -> Cutting {
    Cutting::new().segment(Segmenting::Every(Extent::Points(length))).hop(Extent::Points(hop))
}

#[test]
fn balanced_accuracy_and_macro_f1_pool_the_folds() {
    // Four rare classes look like `bump`, and each lies in two of the ten groups.
    let data = plain(150, 0);
    let label = |row: usize| match (row % 15, row / 15) {
        (0, group @ ..8) => format!("rare{}", group / 2),
        _ => data.labels().unwrap().label(row).to_owned(),
    };
    let labels = Vec::from_iter((0..150).map(label));
    let data = data
        .with_labels(labels)
        .unwrap()
        .with_groups((0..150).map(|row| (row / 15).to_string()))
        .unwrap();
    let evaluation = params().evaluate(data, &Cutting::new(), 5).unwrap();
    let metrics = metrics(&evaluation);
    let mean = |of: fn(&ps2c::data::ClassScores) -> f64| {
        metrics.classes.values().map(of).sum::<f64>() / 7.0
    };
    assert!((metrics.balanced_accuracy - mean(|class| class.recall)).abs() < 1e-12);
    assert!((metrics.macro_f1 - mean(|class| class.f1)).abs() < 1e-12);
    assert!(metrics.balanced_accuracy < 0.6 && metrics.accuracy > 0.85, "{metrics:?}");
}

#[test]
fn copies_are_held_out_together() {
    let twice = noise_rows(60, 1).select(&Vec::from_iter((0..120).map(|row| row % 60)));
    let folds = Folds::new(twice.clone(), &Cutting::new(), 5, 0).unwrap();
    assert_eq!(folds.notes(), ["60 series duplicate others; duplicates are held out together"]);
    let evaluation = Evaluator::new(&params()).folds(&folds).unwrap();
    assert!(
        evaluation.duplicates == 60 && evaluation.accuracy() < 0.7,
        "{}",
        evaluation.accuracy()
    );
    assert!(params().fit(&twice).unwrap().estimate().unwrap().accuracy < 0.7);

    // A given split stays as it is.
    let pair = Evaluator::new(&params()).pair(&twice, &noise_rows(10, 1), &[0]).unwrap();
    assert_eq!((pair.accuracy(), pair.duplicates), (1.0, 70));
    assert!(pair.notes[0].to_string().starts_with("10 of the 10 test series are duplicates"));
}

#[test]
fn a_recording_that_joins_two_others_is_held_out_with_them() {
    let mut random = Random::seed_from_u64(2);
    let mut people = Vec::from_iter((0..8).map(|_| noise(1013, &mut random)));
    people.push([&people[0][7..], &people[2][..]].concat());
    let data = Collection::from_rows(people)
        .unwrap()
        .with_labels((0..9).map(|n| ["a", "b"][n % 2]))
        .unwrap();
    let data = data.with_groups((0..9).map(|n| format!("p{n}"))).unwrap();
    let folds = Folds::new(data, &segments(100, 100), 3, 0).unwrap();
    assert_eq!(folds.units().count(), 7);
    assert!(
        folds.notes().iter().any(|note| note.contains("for example between `p0` and `p2`")),
        "{:?}",
        folds.notes()
    );
}

#[test]
fn blocks_keep_drift_from_passing_for_skill() {
    let (mut random, mut level) = (Random::seed_from_u64(3), 0.0);
    let rows = (0..240).map(|_| {
        level += 1.0;
        Vec::from_iter(noise(20, &mut random).into_iter().map(|value| value + level))
    });
    let data = Collection::from_rows(rows)
        .unwrap()
        .with_labels((0..240).map(|row| ["a", "b"][row / 40 % 2]))
        .unwrap();
    let shuffled = params().evaluate(data.clone(), &Cutting::new(), 6).unwrap();
    let folds = Folds::in_blocks(data.clone(), &Cutting::new(), 6, 0).unwrap();
    assert_eq!(folds.fold(1).unwrap().sources, Vec::from_iter(40..80));
    let blocks = Evaluator::new(&params()).folds(&folds).unwrap();
    assert!(
        shuffled.accuracy() > 0.85 && blocks.accuracy() < 0.5,
        "{} {}",
        shuffled.accuracy(),
        blocks.accuracy()
    );
    assert_eq!(
        (blocks.held_out, metrics(&blocks).beats_chance),
        (Some(HeldOut::Blocks), Some(false))
    );
    let grouped = data.with_groups((0..240).map(|row| (row % 4).to_string())).unwrap();
    assert!(Folds::in_blocks(grouped, &Cutting::new(), 6, 0).is_err());
}

#[test]
fn prediction_intervals_cover_new_data_despite_overlap() {
    let log = |points: usize, seed: u64| {
        let (mut random, mut recording) = (Random::seed_from_u64(seed), Recording::default());
        recording.targets = (0..points / 50).flat_map(|_| [random.random::<f64>(); 50]).collect();
        let data = Collection::from_rows([noise(points, &mut random)]).unwrap();
        let data = data.with_targets([0.0]).unwrap().with_recordings(vec![recording]).unwrap();
        Cutter::for_training(&segments(50, 5), &data).unwrap().cut(data).unwrap()
    };
    let (new, mut covered) = (log(5000, 9), 0);
    for seed in 0..3 {
        let regressor = params().fit_regressor(&log(4000, seed)).unwrap();
        assert!(regressor.target().errors().unwrap().r2.unwrap() < 0.05);
        let (margin, predicted) =
            (regressor.margin(0.9).unwrap(), regressor.predict(&new).unwrap());
        covered += predicted
            .iter()
            .zip(new.targets().unwrap())
            .filter(|(a, b)| (*a - *b).abs() <= margin)
            .count();
    }
    let coverage = covered as f64 / (3 * new.len()) as f64;
    assert!((0.85..0.96).contains(&coverage), "{coverage}");
}

#[test]
fn a_rare_class_is_found_and_a_good_ranking_beats_chance() {
    let mut random = Random::seed_from_u64(4);
    let rows = (0..600).map(|row| {
        // Sums have tails, so no single value gives the class away.
        let mut values =
            Vec::from_iter(noise(160, &mut random).chunks(4).map(|four| four.iter().sum::<f64>()));
        values[10..20]
            .iter_mut()
            .for_each(|value| *value += if row % 12 == 0 { 0.35 } else { 0.0 });
        values
    });
    let labels = (0..600).map(|row| if row % 12 == 0 { "rare" } else { "usual" });
    let data = Collection::from_rows(rows).unwrap().with_labels(labels).unwrap();
    let evaluation = params().evaluate(data, &Cutting::new(), 3).unwrap();
    let (metrics, score) = (metrics(&evaluation), evaluation.outcomes.score().unwrap());
    assert!(metrics.accuracy < score.chance + 0.02 && metrics.auc.unwrap() > 0.75, "{metrics:?}");
    assert!(score.auc_beats_chance && score.beats_chance);
    assert!(metrics.classes["rare"].recall > 0.15, "{metrics:?}");
}

#[test]
fn leaks_in_the_training_data_get_notes() {
    let kinds = |data: &Collection| {
        Vec::from_iter(checks::for_fitting(data).iter().map(|note| note.kind()))
    };
    assert!(kinds(&plain(60, 5)).is_empty() && kinds(&noise_rows(60, 5)).is_empty());

    let mut random = Random::seed_from_u64(6);
    let unequal =
        Collection::from_rows((0..60).map(|row| noise(20 + row % 2 * 9 + row % 7, &mut random)))
            .unwrap();
    assert_eq!(
        kinds(&unequal.clone().with_labels((0..60).map(|row| ["a", "b"][row % 2])).unwrap()),
        ["length-leak"]
    );
    assert!(
        kinds(&unequal.with_labels((0..60).map(|row| ["a", "b"][row / 30])).unwrap()).is_empty()
    );

    let samples = Vec::from_iter((0..20).map(|_| noise(40, &mut random)));
    let scan = |row: usize| {
        Vec::from_iter(samples[row / 3].iter().map(|v| v + random.random_range(0.0..0.3)))
    };
    let scans = Collection::from_rows((0..60).map(scan))
        .unwrap()
        .with_targets((0..60).map(|row| f64::from(row / 3)))
        .unwrap();
    assert_eq!(kinds(&scans), ["near-copies"]);
    assert!(
        kinds(&scans.clone().with_groups((0..60).map(|row| format!("F{}", row / 3))).unwrap())
            .is_empty()
    );
    let typed = (0..60).map(|row| format!("{}{}", ["F", "f"][row % 2], row / 3));
    assert_eq!(kinds(&scans.with_groups(typed).unwrap()), ["similar-groups"]);
}
