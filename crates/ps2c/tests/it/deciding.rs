//! Smoothing against a plain twin, and the windows that events are learned from.

use ps2c::data::{Annotation, Cutting, Recording, Run, Segmenting};
use ps2c::{BACKGROUND, Chain, Collection, Cutter, Deciding, Model, Params, Preset, Timeline};
use rand::SeedableRng;

use crate::shapes::{Random, noise};

/// A faint wave, slow and fast in turn for 200 points each.
fn log(points: usize, seed: u64) -> Collection {
    let wave = |(t, noise): (usize, f64)| 0.3 * (t as f64 / [3.0, 1.0][t / 200 % 2]).sin() + noise;
    let values = noise(points, &mut Random::seed_from_u64(seed)).into_iter().enumerate().map(wave);
    let mut recording = Recording::default();
    let run = |n: usize| Run { start: 200 * n, label: Some(["slow", "fast"][n % 2].into()) };
    recording.runs = (0..points.div_ceil(200)).map(run).collect();
    Collection::from_rows([Vec::from_iter(values)])
        .unwrap()
        .with_recordings(vec![recording])
        .unwrap()
}

fn every(points: &str) -> Cutting {
    Cutting::new().segment(points.parse::<Segmenting>().unwrap())
}

fn cut(cutting: &Cutting, data: Collection) -> Collection {
    Cutter::for_training(cutting, &data).unwrap().cut(data).unwrap()
}

#[test]
fn smoothing_sums_over_every_path_of_the_chain() {
    let model = Params::default().shapelets(16).fit(&cut(&every("20"), log(2000, 1))).unwrap();
    let model = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    let Chain { transitions, divisors, delay, .. } = model.chain(model.provenance()).unwrap();
    assert!((transitions[[0, 1]] - 0.1).abs() < 1e-9 && delay == 2, "{transitions}");

    let segments = model.cutter(&Cutting::new()).unwrap().cut(log(260, 2)).unwrap();
    let plain = model.classify(&segments).unwrap();
    // The probability of class 1 at `row`, given the first `seen` segments.
    let summed = |row: usize, seen: usize| {
        let mut sums = [0.0; 2];
        for path in 0..1_usize << seen {
            let class = |at: usize| path >> at & 1;
            let evidence = (0..seen).map(|at| {
                plain.probabilities()[[at, class(at)]].max(Chain::FLOOR) / divisors[class(at)]
            });
            let steps = (1..seen).map(|at| transitions[[class(at - 1), class(at)]]);
            sums[class(row)] += evidence.chain(steps).product::<f64>();
        }
        sums[1] / (sums[0] + sums[1])
    };
    let deciding = Deciding::new().smooth(true);
    let whole = model.decide(&segments, &deciding).unwrap();
    let mut timeline = Timeline::new().deciding(&model, &deciding, true);
    let mut live = timeline.push(&segments, &plain).unwrap();
    assert_eq!(live.len(), 13 - delay);
    live.extend(timeline.finish());
    for (row, live) in live.iter().enumerate() {
        assert!((whole.probabilities()[[row, 1]] - summed(row, 13)).abs() < 1e-9);
        assert!((live.probabilities[1] - summed(row, 13.min(row + 1 + delay))).abs() < 1e-9);
    }
}

#[test]
fn smoothing_does_not_hand_the_timeline_of_an_unsure_model_to_a_rare_class() {
    // One segment in fifty is rare. The others' waves swap from one recording to the next, so the
    // model is wrong about whichever is held out.
    let recording = |seed: usize| {
        let mut recording = Recording::default();
        let run = |n: usize| Run {
            start: 4000 * (n / 3) + [0, 1960, 3920][n % 3],
            label: Some(["a", "b", "rare"][n % 3].into()),
        };
        recording.runs = (0..6).map(run).collect();
        let period = |t: usize| [3.0, 1.0][(usize::from(t % 4000 < 1960) + seed) % 2];
        let values = noise(8000, &mut Random::seed_from_u64(seed as u64)).into_iter().enumerate();
        let values =
            Vec::from_iter(values.map(|(t, noise)| noise + 3.0 * (t as f64 / period(t)).sin()));
        Collection::from_rows([values]).unwrap().with_recordings(vec![recording]).unwrap()
    };
    let train = cut(&every("20"), Collection::concat(vec![recording(1), recording(2)]).unwrap());
    let test = cut(&every("20"), recording(3));
    let model = Params::new(Preset::Compact).candidates(64).fit(&train).unwrap();
    let rare = model.predict_proba(&test).unwrap().column(2).mean().unwrap();
    assert!(rare > 0.15, "it gives the rare class {rare}, which shows nothing");

    let deciding = Deciding::new().smooth(true);
    let smooth = model.decide(&test, &deciding).unwrap();
    let taken = smooth.indices().iter().filter(|&&class| class == 2).count();
    assert!(taken * 10 < test.len(), "{taken}");
    let bare = Model::from_bytes(&model.without_examples().to_bytes().unwrap()).unwrap();
    assert_eq!(bare.decide(&test, &deciding).unwrap(), smooth);
}

#[test]
fn windows_are_bounded_and_shared_among_recordings_and_labels() {
    let recording = |events: usize| {
        let mut recording = Recording::default();
        let mark = |n: usize| {
            Annotation::on_points(
                20 * n + 10..20 * n + 10,
                if n.is_multiple_of(50) { "rare" } else { "common" },
            )
        };
        recording.annotations = (0..events).map(mark).collect();
        recording
    };
    let rows = [10_000, 500].map(|events| noise(20 * events, &mut Random::seed_from_u64(1)));
    let data = Collection::from_rows(rows)
        .unwrap()
        .with_recordings(vec![recording(10_000), recording(500)]);
    let windows = cut(&every("16").events(true), data.unwrap());
    let (labels, spans) = (windows.labels().unwrap(), windows.spans().unwrap());
    let count = |label: &str, of: usize| {
        (0..spans.len())
            .filter(|&row| (labels.label(row), spans[row].recording) == (label, of))
            .count()
    };
    assert_eq!([count("rare", 0), count("rare", 1), count("common", 1)], [200, 10, 490]);
    assert!(windows.len() <= 6000 && count(BACKGROUND, 1) > 1000);
    for (row, span) in spans.iter().enumerate() {
        let off = (span.middle.unwrap().0 % 20).abs_diff(10);
        assert!(if labels.label(row) == BACKGROUND { off > 2 } else { off == 0 }, "{span:?}");
    }
    assert_eq!(windows.provenance().events.as_ref().unwrap().counts["common"], 10_290);
}
