//! What explanations claim: nothing of noise, and first of all what was planted.

use std::f64::consts::TAU;

use ps2c::explain::{Breakdown, Explainer, Explanation, Kind, Measure};
use ps2c::{Collection, Family, Params, Preset};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::features::generated;

const LENGTH: usize = 256;

/// Noise on four channels. Class 1 has a wave of this period in the third, from point 160 to 192.
fn planted(rows: usize, period: f64, seed: u64) -> Collection {
    generated((rows, 2), seed, |class, noise| {
        let (mut series, phase) =
            (Vec::from_iter((0..4).map(|_| noise(LENGTH))), TAU * noise(1)[0]);
        for (t, value) in series[2][160..192].iter_mut().enumerate() {
            *value += 1.5 * class as f64 * (TAU * t as f64 / period + phase).sin();
        }
        series
    })
}

fn first(amounts: impl IntoIterator<Item = f64>) -> usize {
    amounts.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
}

fn claims(explanation: &Explanation) -> usize {
    let shapelets = explanation.classes.iter().flat_map(|class| &class.shapelets);
    let held =
        shapelets.filter(|evidence| evidence.check.as_ref().is_some_and(|check| check.holds));
    held.count() + explanation.classes.iter().map(|class| class.traits.len()).sum::<usize>()
}

#[test]
fn shuffled_labels_give_no_claims() {
    let data = ps2c::data::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../datasets/GunPoint/GunPoint_TEST.tsv"
    ))
    .unwrap();
    let explain = |preset, seed, shuffle: bool| {
        let mut labels = Vec::from_iter(data.labels().unwrap().iter());
        if shuffle {
            labels.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        }
        let data = data.clone().with_labels(labels).unwrap();
        let [train, test] = [0..50, 50..150].map(|rows| data.select(&Vec::from_iter(rows)));
        let model = Params::new(preset).seed(seed).fit(&train).unwrap();
        [None, Some(&train), Some(&test)].map(|data| Explainer::new(&model).overview(data).unwrap())
    };
    for preset in [Preset::Default, Preset::Compact] {
        assert!(
            explain(preset, 0, false)
                .iter()
                .all(|real| claims(real) > 0 && real.trust.beats_chance == Some(true))
        );
        let runs = Vec::from_iter((0..20).map(|seed| explain(preset, seed, true)));
        for given in 0..3 {
            let count =
                |is: fn(&Explanation) -> bool| runs.iter().filter(|run| is(&run[given])).count();
            assert!(count(|run| claims(run) > 0) <= 1, "{preset}");
            assert!(count(|run| run.trust.beats_chance != Some(false)) <= 1, "{preset}");
            assert_eq!(count(|run| run.trust.seen_in_training), if given == 1 { 20 } else { 0 });
        }
    }
}

#[test]
fn a_planted_channel_stretch_and_frequency_are_each_named_first() {
    for (period, octave) in [(5.5, 4), (11.0, 8)] {
        let (train, test) = (planted(60, period, 1), planted(10, period, 2));
        let model = Params::default().fit(&train).unwrap();
        let explanation = Explainer::new(&model).matches(0).explain(Some(&test)).unwrap();
        let check = |Breakdown { by_channel, by_stretch, by_scale, .. }: &Breakdown| {
            assert_eq!(first(by_channel.clone()), 2);
            assert!((10..12).contains(&first(by_stretch.clone())), "{by_stretch:?}");
            assert_eq!(
                by_scale[first(by_scale.iter().map(|s| s.amount))].period,
                octave,
                "{by_scale:?}"
            );
        };
        check(&explanation.evidence);
        for row in explanation.rows.iter().filter(|row| row.label == "1") {
            check(&row.account.breakdown);
            let line = &row.account.lines[0];
            assert_eq!((line.channels.clone(), line.found), (2..3, Some(true)));
            assert!(
                line.start <= 160 && 192 <= line.end && line.end - line.start <= 128,
                "{line:?}"
            );
        }
        // The other class is known by what it lacks, and is shown who has that, and where.
        for line in
            explanation.rows.iter().filter(|row| row.label == "0").map(|row| &row.account.lines[0])
        {
            let example =
                explanation.shapelets.iter().find(|s| Some(s.index) == line.shapelet).unwrap();
            assert_eq!(
                (line.found, &*example.source_label, example.channel),
                (Some(false), "1", 2)
            );
            assert!(example.start < 192 && 160 < example.end);
        }
    }
}

#[test]
fn a_trait_says_what_differs_and_which_way() {
    type Make = fn(f64, f64) -> f64;
    fn peak(t: f64, at: f64, width: f64) -> f64 {
        (-((t - at) / width).powi(2)).exp()
    }
    let cases: [(Make, Measure); 3] = [
        (|t, class| 3.0 * peak(t, 64.0, 40.0) + if t < 32.0 { class } else { 0.0 }, Measure::Level),
        (|t, class| 4.0 * (t / (6.0 - 3.0 * class)).sin(), Measure::Rate),
        (|t, class| 9.0 * peak(t, 30.0 + 60.0 * class, 2.0), Measure::Timing),
    ];
    for (number, (make, measure)) in cases.into_iter().enumerate() {
        let train = generated((40, 2), 1, |class, noise| {
            let jitter = if number == 0 { 0.0 } else { 25.0 * noise(1)[0] };
            vec![
                (0..)
                    .zip(noise(128))
                    .map(|(t, v)| v + make(f64::from(t) + jitter, class as f64))
                    .collect(),
            ]
        });
        let model = Params::default().shapelets(256).fit(&train).unwrap();
        let overview = Explainer::new(&model).overview(None).unwrap();
        assert_eq!(overview.aligned, number == 0);
        for (class, more) in overview.classes.iter().zip([false, true]) {
            let found = class.traits.iter().find(|found| found.measure == measure).unwrap();
            assert!(found.more == more && found.separation > 0.95, "{found:?}");
            assert!(number > 0 || found.part.end <= 0.25);
        }
    }
}

#[test]
fn a_mistake_is_set_against_the_true_class_and_every_split_adds_up() {
    let data = |seed| {
        generated((30, 3), seed, |class, noise| {
            let wave = |(t, v): (i32, f64)| 0.3 * v + (f64::from(t) / (1.0 + class as f64)).sin();
            vec![(0..).zip(noise(64)).map(wave).collect(), noise(64)]
        })
    };
    let model = Params::default().shapelets(256).fit(&data(1)).unwrap();
    let test = data(2).with_labels(["2"; 30]).unwrap();
    let (rows, predictions) =
        (Explainer::new(&model).rows(&test).unwrap(), model.classify(&test).unwrap());
    assert!(rows.iter().any(|row| row.account.rival != row.runner_up));
    for (row, scores) in rows.iter().zip(predictions.scores().outer_iter()) {
        let (account, score) =
            (&row.account, |label: &str| scores[label.parse::<usize>().unwrap()]);
        assert_eq!(account.rival, if row.label == "2" { &row.runner_up } else { "2" });
        assert_eq!(account.lead, score(&row.label) - score(&account.rival));
        assert!(account.lines.len() <= 8 && account.coverage >= 0.8);
        assert_eq!(
            [&account.nearest[0].label, &account.nearest[1].label],
            [&row.label, &account.rival]
        );
        assert!(account.nearest[0].distance < account.nearest[1].distance);
        let Breakdown { by_channel, by_stretch, by_scale, by_kind, .. } = &account.breakdown;
        let sums: [f64; 5] = [
            account.lines.iter().map(|line| line.contribution).sum::<f64>() + account.rest,
            by_channel.iter().sum(),
            by_stretch.iter().sum(),
            by_scale.iter().map(|scale| scale.amount).sum(),
            by_kind.values().sum(),
        ];
        assert!(sums.iter().all(|sum| (account.intercept + sum - account.lead).abs() < 1e-9));
        assert!((row.intercept + row.by_channel.iter().sum::<f64>() - row.margin).abs() < 1e-9);
        assert_eq!(by_kind.len(), 5);
    }
}

#[test]
fn pattern_counts_are_listed_with_zero_if_the_fit_looked_for_some_and_found_none() {
    // Too few series for any pattern to pass the quality threshold.
    let data = generated((8, 2), 1, |_, noise| vec![noise(64)]);
    for (params, share) in [(Params::default(), Some(&0.0)), (Params::default().counts(0), None)] {
        let model = params.shapelets(32).fit(&data).unwrap();
        assert_eq!(model.members_of(Family::Counts), 0);
        let explainer = Explainer::new(&model);
        let (whole, row) = (explainer.explain(None).unwrap(), explainer.row(&data, 0).unwrap());
        for breakdown in [&whole.evidence, &whole.classes[0].evidence, &row.account.breakdown] {
            assert_eq!(breakdown.by_kind.get(&Kind::Counts), share);
        }
    }
}
