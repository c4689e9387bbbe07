//! Classes that differ in level or loudness, which shapes do not show.

use ps2c::explain::{Explainer, Kind};
use ps2c::{Collection, Error, Model, Params, Preset, Statistic};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::shapes::{Random, accuracy, noise, plain, shapes};

/// The second channel stands at one of three levels, and 0.6 lower in a fault. The others are noise.
fn operating_points(rows: usize, channels: usize, seed: u64) -> Collection {
    let mut random = Random::seed_from_u64(seed);
    let series = (0..rows).map(|row| {
        let level = [30.0, 60.0, 90.0][row / 2 % 3] - 0.6 * (row % 2) as f64;
        let mut series = Vec::from_iter((0..channels).map(|_| noise(24, &mut random)));
        series[1].iter_mut().for_each(|value| *value += level);
        series
    });
    let labels = ["ok", "fault"].iter().cycle().take(rows);
    Collection::from_channels(series).unwrap().with_labels(labels).unwrap()
}

/// Noise, four times as loud in the second class.
pub(crate) fn loudness(rows: usize, length: usize, seed: u64) -> Collection {
    let mut random = Random::seed_from_u64(seed);
    let hum = |row: usize| {
        Vec::from_iter(noise(length, &mut random).iter().map(|value| value * [1.0, 4.0][row % 2]))
    };
    let labels = ["quiet", "loud"].iter().cycle().take(rows);
    Collection::from_rows((0..rows).map(hum)).unwrap().with_labels(labels).unwrap()
}

fn small() -> Params {
    Params::default().shapelets(64)
}

#[test]
fn a_small_drop_at_each_operating_point_is_found() {
    let (train, test) = (operating_points(150, 2, 1), operating_points(120, 2, 2));
    assert!(accuracy(&small().statistics(0).fit(&train).unwrap(), &test) < 0.7);
    for (params, most) in [(small(), 32), (Params::new(Preset::Compact).candidates(64), 8)] {
        let model = params.fit(&train).unwrap();
        assert!(accuracy(&model, &test) > 0.95 && (1..=most).contains(&model.statistics()));
        assert!(model.estimate().unwrap().accuracy > 0.9);
        assert_eq!(model.transform(&test).unwrap().ncols(), model.feature_names().len());
        assert!(model.feature_names().contains(&"c1_mean".into()));

        let loaded = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
        assert_eq!(loaded.classify(&test).unwrap(), model.classify(&test).unwrap());
        assert!(loaded.to_bytes().unwrap() == model.to_bytes().unwrap());
    }
}

#[test]
fn it_is_found_among_many_channels_and_on_a_huge_offset() {
    let model = small().fit(&operating_points(150, 40, 1)).unwrap();
    assert!(accuracy(&model, &operating_points(60, 40, 2)) > 0.9);
    let raised = |data: Collection| {
        let raise = |values: &[f64]| Vec::from_iter(values.iter().map(|value| value + 1e9));
        data.with_values(data.iter().map(|s| [0, 1].map(|c| raise(s.channel(c))))).unwrap()
    };
    let model = small().fit(&raised(operating_points(150, 2, 1))).unwrap();
    assert!(accuracy(&model, &raised(operating_points(60, 2, 2))) > 0.95);
}

#[test]
fn loudness_counts_beside_bands_even_once_prepared() {
    let (params, test) = (small().bands(2), loudness(40, 200, 2));
    let weights = (0..48).map(|row| f64::from(row % 5));
    let model = params.fit(&loudness(48, 200, 1).with_weights(weights).unwrap()).unwrap();
    assert_eq!(accuracy(&model, &test), 1.0);
    let prepared = model.prepare(&test).unwrap().select(&[3, 0]);
    assert_eq!(model.classify(&prepared).unwrap(), model.classify(&test.select(&[3, 0])).unwrap());

    let deaf = params.statistics(0).fit(&loudness(48, 200, 1)).unwrap();
    assert!(accuracy(&deaf, &test) < 0.75);
    assert!(model.classify(&deaf.prepare(&test).unwrap()).is_err());
}

#[test]
fn a_level_that_names_the_person_does_no_harm() {
    // Each of 24 people has one class and a level of their own. The shapes are faint.
    let person = |row: usize| row / 30 * 3 + row % 3;
    let people = |seed: u64| {
        let mut random = Random::seed_from_u64(seed);
        let mut levels = Vec::from_iter((0..24).map(|person| 50.0 * f64::from(person)));
        levels.shuffle(&mut random);
        let data = shapes(240, seed, |values, random| {
            vec![values.iter().zip(noise(80, random)).map(|(v, n)| v + 9.0 * n).collect()]
        });
        let raised = data.iter().enumerate().map(|(row, series)| {
            [Vec::from_iter(series.channel(0).iter().map(|value| value + levels[person(row)]))]
        });
        data.with_values(raised).unwrap()
    };
    let mean = |params: Params, group: &dyn Fn(usize) -> usize| {
        let scores = (1..=4).map(|seed| {
            let train =
                people(seed).with_groups((0..240).map(|row| group(row).to_string())).unwrap();
            accuracy(&params.fit(&train).unwrap(), &people(seed + 20))
        });
        scores.sum::<f64>() / 4.0
    };
    let (without, with) = (mean(small().statistics(0), &person), mean(small(), &person));
    assert!(with > without - 0.03, "{with} against {without}");
    // Without the groups, the same level looks like evidence.
    let misled = mean(small(), &|row| row);
    assert!(misled < without - 0.1, "{misled} against {without}");
}

#[test]
fn they_earn_no_place_on_noise_or_beside_clear_shapes() {
    for seed in 0..6 {
        let random = shapes(60, seed, |_, random| vec![noise(40, random)]);
        assert_eq!(small().fit(&random).unwrap().statistics(), 0);
    }
    assert_eq!(small().fit(&plain(60, 1)).unwrap().statistics(), 0);
    let paper = Params::new(Preset::Paper).head(ps2c::Head::Ridge);
    assert_eq!(paper.fit(&operating_points(60, 2, 1)).unwrap().statistics(), 0);
}

#[test]
fn they_explain_themselves_in_the_datas_units_and_add_up() {
    let banded = small().bands(2).fit(&loudness(48, 200, 1)).unwrap();
    let pump = small().fit(&operating_points(150, 2, 1)).unwrap();
    for (model, test) in [(&banded, loudness(4, 200, 2)), (&pump, operating_points(6, 2, 2))] {
        let explanation = Explainer::new(model).explain(Some(&test)).unwrap();
        assert!(explanation.evidence.by_kind[&Kind::Statistics] > 0.5);
        assert!((explanation.evidence.by_kind.values().sum::<f64>() - 1.0).abs() < 1e-6);
        let predictions = model.classify(&test).unwrap();
        for (row, scores) in explanation.rows.iter().zip(predictions.scores().outer_iter()) {
            let account = &row.account;
            let lines: f64 = account.lines.iter().map(|line| line.contribution).sum();
            for parts in [
                row.matches.iter().map(|found| found.contribution).sum::<f64>() + row.remainder,
                row.saliency.iter().flatten().sum::<f64>() + row.unplaced,
                row.by_channel.iter().sum(),
                lines + account.rest,
            ] {
                assert!((row.intercept + parts - (scores[0] - scores[1]).abs()).abs() < 1e-6);
            }
            let figure = account.lines[0].statistic.unwrap();
            let (bounds, series) = (figure.bounds, test.series(row.row - 1));
            let own = Statistic::measure(&[bounds.statistic], series.channel(bounds.channel));
            assert_eq!(own.unwrap(), [figure.value]);
            assert!(bounds.low.is_none_or(|low| low < figure.value));
            assert!(bounds.high.is_none_or(|high| figure.value <= high));
            assert!(bounds.low.or(bounds.high).is_some() && bounds.channel == test.channels() - 1);
        }
    }
    let loud = &Explainer::new(&banded).classes().unwrap()[0];
    let habit = loud.habits[0];
    assert_eq!(
        (&*loud.label, habit.own, habit.others, habit.bounds.high),
        ("loud", 1.0, 0.0, None)
    );
}

#[test]
fn a_fit_in_parts_keeps_them() {
    let (model, sample) = Params::default()
        .shapelets(8)
        .fit_parts::<Error>(
            &mut |each| (0..3).try_for_each(|seed| each(operating_points(750, 2, seed))),
            &|_| true,
        )
        .unwrap();
    assert!(sample.len() < 2250 && accuracy(&model, &operating_points(120, 2, 9)) > 0.97);
}
