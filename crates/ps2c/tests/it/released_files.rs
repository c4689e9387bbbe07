//! Model files of each released format must open whole, and predict what they did when saved.
//!
//! The files of a released format are never rewritten. A new format adds a folder, written once by
//! `cargo test -p ps2c -- --ignored write_the_fixtures`.

use std::path::{Path, PathBuf};

use ndarray::Array2;
use ps2c::data::{
    Annotation, Column, Cutting, Offset, ReadOptions, Recording, Segmenting, TargetAt,
};
use ps2c::explain::Explainer;
use ps2c::{
    Collection, Cutter, Deciding, Distance, FORMAT_VERSION, Head, Model, Params, Preset, Regressor,
};
use rand::SeedableRng;
use serde_json::{Value, json};

use crate::shapes::{Random, noise, shapes};

/// Processors with other vector instructions round differently.
const TOLERANCE: f64 = 2e-3;

/// The latest format that a release has written.
const RELEASED: u32 = 4;

fn folder(version: u32) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/format-{version}"))
}

fn kinds() -> impl Iterator<Item = (Preset, Head)> {
    Preset::ALL.iter().flat_map(|&preset| Head::ALL.iter().map(move |&head| (preset, head)))
}

fn rows<T: Copy + Into<f64>>(matrix: Array2<T>) -> Vec<Vec<f64>> {
    matrix.outer_iter().map(|row| row.iter().map(|&value| value.into()).collect()).collect()
}

/// The series that each shown shapelet was checked on, which rests on the stored witnesses.
fn checks(explainer: &Explainer<'_>) -> Vec<Option<usize>> {
    let classes = explainer.overview(None).unwrap().classes;
    let shown = classes.iter().filter_map(|class| class.shapelets.first());
    shown.map(|evidence| evidence.check.as_ref().map(|check| check.series)).collect()
}

/// A detector with long windows takes each channel twice.
fn suited(model: &Model, data: &Collection) -> Collection {
    let twice = data.iter().map(|series| [0, 1, 0, 1].map(|own| series.channel(own).to_vec()));
    match model.provenance().is_folded() {
        true => Collection::from_channels(twice).unwrap(),
        false => data.clone(),
    }
}

/// All that a model says of itself and of `data`.
fn answers(model: &Model, data: &Collection) -> Value {
    if let Some(regressor) = model.regressor() {
        return estimates(regressor, data);
    }
    let data = &suited(model, data);
    let explainer = Explainer::new(model);
    let params = model.params().values().into_iter().map(|(name, value)| (name, json!(value)));
    let shapelets: Vec<_> = (0..model.shapelets()).map(|s| explainer.shapelet(s)).collect();
    let examples = explainer.examples().map(|(row, label, series)| {
        let values = (0..series.channels()).flat_map(|channel| series.channel(channel));
        json!([row, label, values.sum::<f64>()])
    });
    json!({
        "preset": model.params().preset().name(),
        "params": Value::from_iter(params),
        "classes": model.classes(),
        "class_sizes": model.class_sizes(),
        "channel_names": model.channel_names(),
        "lengths": [model.lengths().start(), model.lengths().end()],
        "examples": Value::from_iter(examples),
        "shapelets": shapelets,
        "rules": explainer.rules(),
        "labels": model.predict(data).unwrap(),
        "probabilities": rows(model.predict_proba(data).unwrap()),
        "feature_names": model.feature_names(),
        "features": rows(model.transform(data).unwrap()),
        "familiarity": model.familiarity(data).ok(),
        "estimate": model.estimate().map(|e| json!([e.accuracy, e.chance, e.series, e.held_out.name(), e.cases])),
        "auc": model.estimate().map(|e| json!([e.auc, e.auc_beats_chance])),
        "event_estimate": model.event_estimate().map(|e| json!([e.threshold, e.f1, e.actual, e.matched, e.false_alarms])),
        "hard_negatives": model.hard_negatives(),
        "checks": model.has_examples().then(|| checks(&explainer)),
        "sizes": [model.bands(), model.counts(), model.levels()],
        "statistics": model.statistics(),
        "decisions": model.provenance().segment_and_hop().and_then(|_| decisions(model)),
        "provenance": serde_json::from_str::<Value>(&model.provenance().to_json()).unwrap(),
    })
}

fn estimates(regressor: Regressor<&Model>, data: &Collection) -> Value {
    let target = regressor.target();
    json!({
        "values": regressor.predict(data).unwrap(),
        "familiarity": regressor.assess(data).unwrap().familiarity(0),
        "margin": regressor.margin(0.8).unwrap(),
        "margins": regressor.intervals(0.8).unwrap().margins,
        "statistics": regressor.model().statistics(),
        "provenance": serde_json::from_str::<Value>(&regressor.model().provenance().to_json()).unwrap(),
        "target": [regressor.name(), target.range(), target.mean(), target.pairs(), target.held_out().name()],
        "features": rows(regressor.model().transform(data).unwrap()),
    })
}

/// The events in a new recording, or else its smoothed timeline. Anchored segments have neither.
fn decisions(model: &Model) -> Option<Value> {
    if model.provenance().cutting.anchor.is_some() {
        return None;
    }
    if model.finds_events() {
        let events = model.events(knocks(6, 2), &Deciding::new()).unwrap();
        assert!(!events.is_empty());
        return Some(events.iter().map(|e| json!([e.point, e.class, e.score])).collect());
    }
    let smoothed = model.decide(&new_segments(model), &Deciding::new().smooth(true)).unwrap();
    Some(json!(rows(smoothed.probabilities().to_owned())))
}

/// `got` may have keys that `saved` lacks, since later releases can say more.
fn assert_holds(got: &Value, saved: &Value, place: &str) {
    match (got, saved) {
        (Value::Object(got), Value::Object(saved)) => saved.iter().for_each(|(key, saved)| {
            let got = got.get(key).unwrap_or_else(|| panic!("{place}.{key} is gone"));
            assert_holds(got, saved, &format!("{place}.{key}"));
        }),
        (Value::Array(got), Value::Array(saved)) if got.len() == saved.len() => {
            for (at, (got, saved)) in got.iter().zip(saved).enumerate() {
                assert_holds(got, saved, &format!("{place}[{at}]"));
            }
        }
        _ if saved.is_f64() && got.is_f64() => {
            let gap = got.as_f64().unwrap() - saved.as_f64().unwrap();
            assert!(gap.abs() <= TOLERANCE, "{place} is {got}, but was {saved}");
        }
        _ => assert_eq!(got, saved, "{place}"),
    }
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn read_series(folder: &Path) -> Collection {
    let series: Vec<Vec<Vec<f64>>> =
        serde_json::from_value(read_json(&folder.join("series.json"))).unwrap();
    Collection::from_channels(series).unwrap()
}

#[test]
fn every_released_file_opens_whole_and_predicts_the_same() {
    for version in 1..=RELEASED {
        let data = read_series(&folder(version));
        let files = folder(version).read_dir().unwrap().map(|entry| entry.unwrap().path());
        let files: Vec<_> = files.filter(|path| path.extension().unwrap() == "ps2c").collect();
        assert!(files.len() >= 9, "format {version} has lost a fixture");
        for path in files {
            let (model, saved) = (Model::load(&path).unwrap(), path.with_extension("json"));
            let (saved, place) = (read_json(&saved), path.display().to_string());
            assert_eq!(model.format_version(), version);
            assert_holds(&answers(&model, &data), &saved, &place);
            if model.regressor().is_none() {
                Explainer::new(&model).explain(Some(&suited(&model, &data))).unwrap();
            }

            let saved_again = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
            assert_holds(&answers(&saved_again, &data), &saved, &place);
        }
    }
}

/// Series of unequal lengths. The second channel sits on an offset that says nothing of the class,
/// so the presets between them store every kind of scale.
fn series(rows: usize, seed: u64) -> Collection {
    shapes(rows, seed, |values, random| {
        let luck = noise(2, random);
        let values: Vec<f64> = values.chunks(2).map(|pair| pair[0] + pair[1]).collect();
        let values = &values[..if luck[0] > 0.0 { 40 } else { 34 }];
        let channel = |gain: f64, offset: f64| {
            values.iter().map(|value| ((gain * value + offset) * 100.0).round() / 100.0).collect()
        };
        vec![channel(1.0, 0.0), channel(-0.5, 1000.0 * luck[1])]
    })
}

#[test]
#[ignore = "writes the fixtures of a new format"]
fn write_the_fixtures() {
    let folder = folder(FORMAT_VERSION);
    std::fs::create_dir(&folder).expect("a format's fixtures are written only once");
    let write = |name: &str, value: Value| {
        std::fs::write(folder.join(name), format!("{value}\n")).unwrap();
    };
    let new = series(4, 2);
    let new = new.iter().map(|series| json!([series.channel(0), series.channel(1)]));
    write("series.json", Value::from_iter(new));

    let train = series(9, 1).with_channel_names(["force", "température"]).unwrap();
    let train = train.with_ids((1..=9).map(|row| format!("unit {row}"))).unwrap();
    for (preset, head) in kinds() {
        let params = Params::new(preset).head(head).shapelets(8).trees(10).seed(1);
        let model = params.fit(&train).unwrap();
        model.save(folder.join(format!("{preset}-{head}.ps2c"))).unwrap();
        write(&format!("{preset}-{head}.json"), answers(&model, &read_series(&folder)));
    }

    // Between them these fill every part of the file that the plain ones leave empty.
    let weights = (0..48).map(|row| f64::from(row % 5));
    let many = series(48, 3).with_weights(weights).unwrap();
    let many = many.with_groups((0..48).map(|row| format!("g{}", row / 2))).unwrap();
    let small = Params::default().shapelets(8).counts(12).levels(6).sample_points(1).trees(10);
    let options = ReadOptions::new().segmented(true).group("who".parse::<Column>().unwrap());
    let log = options.read_from(log(50, 600, true).as_bytes(), "log.csv").unwrap();
    let cutting = Cutting::new().segment("0.8s".parse::<Segmenting>().unwrap());
    let segments = Cutter::for_training(&cutting, &log).unwrap().cut(log).unwrap();
    let blended = levels().with_targets((0..90).map(|row| f64::from(row % 2))).unwrap();
    let blended = small.fit_regressor(&blended).unwrap().model().clone();
    let levels = small.fit(&levels()).unwrap();
    assert!(levels.statistics() > 0 && blended.statistics() > 0);
    let numbers = series(24, 5).with_targets((0..24).map(|row| f64::from(row % 3 * 10 + row)));
    let numbers = numbers.unwrap();
    let regressor = |params: Params, data| params.fit_regressor(data).unwrap().model().clone();
    let every = |length: &str| Cutting::new().segment(length.parse::<Segmenting>().unwrap());
    let cut = |cutting, data| Cutter::for_training(&cutting, &data).unwrap().cut(data).unwrap();
    let windows = cut(every("24").events(true), knocks(30, 1));
    let long_windows = cut(every("240").events(true), knocks(30, 1));
    assert!(long_windows.provenance().is_folded());
    let anchored = cut(every("24").anchor("-12".parse::<Offset>().unwrap()), knocks(30, 1));
    let rows = (0..600).map(|t| format!("{t},{},{},{}\n", t * t % 7 + t / 50, t * t % 11, 600 - t));
    let lives = String::from_iter(["time,x,y,life\n".to_owned()].into_iter().chain(rows));
    let options = ReadOptions::new().segmented(true).target("life".parse::<Column>().unwrap());
    let lives = options.read_from(lives.as_bytes(), "lives.csv").unwrap();
    let lives = cut(every("30").target_at(TargetAt::End), lives);
    let both_distances = Params::new(Preset::Paper).distance(Distance::Both).shapelets(8).trees(10);
    for (name, model) in [
        ("statistics", levels),
        ("regression", regressor(small.clone(), &numbers)),
        ("regression-blended", blended),
        ("regression-extra-trees", regressor(small.clone().head(Head::ExtraTrees), &numbers)),
        ("regression-tree", regressor(small.clone().head(Head::Tree), &numbers)),
        ("regression-at-end", regressor(small.clone(), &lives)),
        ("events-in-long-windows", small.fit(&long_windows).unwrap()),
        ("anchored", small.fit(&anchored).unwrap()),
        ("both-distances", both_distances.fit(&train).unwrap()),
        ("events", small.fit(&windows).unwrap()),
        ("weighted", small.fit(&many).unwrap()),
        ("weighted-trees", small.clone().head(Head::ExtraTrees).fit(&many).unwrap()),
        ("without-examples", small.fit(&many).unwrap().without_examples()),
        ("bands", small.clone().bands(2).fit(&series(12, 4)).unwrap()),
        ("recordings", small.fit(&segments).unwrap()),
    ] {
        model.save(folder.join(format!("{name}.ps2c"))).unwrap();
        write(&format!("{name}.json"), answers(&model, &read_series(&folder)));
    }
}

/// Noise that stands at one of three levels, and a little lower in a fault.
fn levels() -> Collection {
    let mut random = Random::seed_from_u64(1);
    let series = (0..90).map(|row| {
        let level = [0.0, 30.0, 60.0][row / 2 % 3] - 0.8 * (row % 2) as f64;
        [level, 0.0].map(|level| Vec::from_iter(noise(36, &mut random).iter().map(|v| v + level)))
    });
    let labels = ["ok", "fault"].iter().cycle().take(90);
    Collection::from_channels(series).unwrap().with_labels(labels).unwrap()
}

/// A recording with a marked bump or dip in every 80 points.
fn knocks(count: usize, seed: u64) -> Collection {
    let value = |t: usize| {
        let sign = [1.0, -1.0][t / 80 % 2];
        sign * (6.0 - (t % 80).abs_diff(40) as f64).max(0.0)
    };
    let hiss = |t: usize, step: usize| ((t * t + seed as usize) * step % 17) as f64 / 17.0;
    let channels =
        [3, 5].map(|step| Vec::from_iter((0..80 * count).map(|t| value(t) + hiss(t, step))));
    let mut recording = Recording::default();
    let mark = |n: usize| Annotation::on_points(80 * n + 40..80 * n + 40, ["bump", "dip"][n % 2]);
    recording.annotations = (0..count).map(mark).collect();
    Collection::from_channels([channels]).unwrap().with_recordings(vec![recording]).unwrap()
}

/// A log of two channels that is slow and fast for two seconds in turn. A new one has neither labels
/// nor groups, and its columns in another order.
fn log(rate: u32, points: u32, is_training: bool) -> String {
    let row = |point: u32| {
        let time = f64::from(point) / f64::from(rate);
        let (label, pace) = [("slow", 9.0), ("fast", 40.0)][time as usize / 2 % 2];
        let (x, y, who) = ((time * pace).sin(), (time * 3.0).cos(), time as usize / 4);
        match is_training {
            true => format!("{time},{x:.2},{y:.2},{label},p{who}\n"),
            false => format!("{y:.2},{x:.2},{time}\n"),
        }
    };
    let header = if is_training { "time,x,y,label,who\n" } else { "y,x,time\n" };
    String::from_iter([header.to_owned()].into_iter().chain((0..points).map(row)))
}

fn new_segments(model: &Model) -> Collection {
    let options = ReadOptions::new().segmented(true).hints(model.hints());
    let new = options.read_from(log(100, 400, false).as_bytes(), "new.csv").unwrap();
    model.cutter(&Cutting::new()).unwrap().cut(new).unwrap()
}

#[test]
fn format_2_still_reads_resamples_and_cuts_a_new_recording() {
    let model = Model::load(folder(2).join("recordings.ps2c")).unwrap();
    let labels = model.predict(&new_segments(&model)).unwrap();
    assert_eq!((labels.len(), &labels[..2], &labels[3..]), (5, &["slow"; 2][..], &["fast"; 2][..]));
}

#[test]
fn format_1_says_what_it_lacks() {
    let model = Model::load(folder(1).join("default-ridge.ps2c")).unwrap();
    let data = read_series(&folder(1));
    assert!(model.familiarity(&data).unwrap_err().to_string().contains("fit the model again"));
    assert_eq!(model.assess(&data).unwrap(), model.classify(&data).unwrap());
    assert_eq!((model.provenance().rate(), model.estimate()), (None, None));
}
