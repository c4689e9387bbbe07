//! Estimates, smoothing, rejection and events.

use ps2c::data::{Annotation, Cutting, Extent, Recording, Segmenting};
use ps2c::{Collection, Cutter, Deciding, Head, Model, Params, Preset, Timeline};
use ps2c_export::Export;

use crate::tools::{Folder, STRICT, as_rows, c, classify, samples, waves};

fn hiss(t: usize) -> f64 {
    ((t * t) as f64 * 12.9898).sin()
}

fn small() -> Params {
    Params::new(Preset::Compact).candidates(64)
}

fn every(points: usize) -> Cutting {
    Cutting::new().segment(Segmenting::Every(Extent::Points(points)))
}

fn assert_near(cells: &[&str], wanted: &[f64], slack: f64) {
    let got = Vec::from_iter(cells.iter().map(|cell| cell.parse::<f64>().unwrap()));
    let is_near = got.iter().zip(wanted).all(|(a, b)| (a - b).abs() < slack);
    assert!(is_near && got.len() == wanted.len(), "{got:?} is not {wanted:?}");
}

fn cells(printed: &str) -> Vec<Vec<&str>> {
    printed.lines().map(|line| line.split(',').collect()).collect()
}

/// The printed sizes are those of the structs.
fn assert_sizes(export: &Export<'_>) {
    let header = export.header().unwrap();
    let main = "#include <stdio.h>\n#include \"m.h\"
        int main(void) { printf(\"%d %d\", (int)sizeof(ps2c_work), (int)sizeof(ps2c_stream)); }";
    let printed =
        Folder::new(&[("m.h", &header.text), ("main.c", main)]).run("cc main.c -o a; ./a");
    let (work, stream) = printed.split_once(' ').unwrap();
    assert!((768..868).contains(&(header.ram - work.parse::<usize>().unwrap())));
    assert_eq!(stream, header.stream_ram.to_string());
}

#[test]
fn estimates_and_their_ranges_are_rusts() {
    let targets = (0..30).map(|row| 1e3 + 7.0 * f64::from(row % 3) + hiss(row as usize));
    let train = waves([48; 30].into_iter());
    let train = train.with_values(train.iter().map(|s| [0, 1, 2].map(|c| s.channel(c))));
    let train = train.unwrap().with_targets(targets).unwrap();
    let (test, csv) = as_rows(&waves([48, 47, 30, 48, 48].into_iter()));
    for params in [Params::default().shapelets(64), small()] {
        let regressor = params.fit_regressor(&train).unwrap();
        let (export, margin) = (Export::new(regressor.model()), regressor.margin(0.9).unwrap());
        let printed = classify(&export.clone().interval(0.9).familiarity(true), &csv);
        let wanted = regressor.predict(&test).unwrap().into_iter();
        let wanted =
            Vec::from_iter(wanted.flat_map(|value| [value, value - margin, value + margin]));
        assert_near(&cells(&printed).concat(), &wanted, 1e-3);
        assert!(export.deciding(&Deciding::new().smooth(true)).header().is_err());
    }
}

/// Noise about a level, whose target is 0 at most levels, and uncertain at the highest.
fn mostly_zero(rows: std::ops::Range<usize>) -> Collection {
    let level = |row: usize| 2.0 * hiss(row);
    let series =
        |row| (0..24).map(move |t| f64::from((level(row) + 0.1 * hiss(24 * row + t)) as f32));
    let target = |row| if level(row) > 1.2 { 20.0 + 10.0 * hiss(row + 999) } else { 0.0 };
    let data = Collection::from_rows(rows.clone().map(|row| Vec::from_iter(series(row))));
    data.unwrap().with_targets(rows.map(target)).unwrap()
}

#[test]
fn regression_trees_and_uneven_intervals_are_rusts() {
    let (train, test) = (mostly_zero(0..300), mostly_zero(300..320));
    let params = Params::default().shapelets(16).trees(10);
    for head in [Head::Ridge, Head::ExtraTrees, Head::Tree] {
        let regressor = params.clone().head(head).fit_regressor(&train).unwrap();
        let intervals = regressor.intervals(0.9).unwrap();
        assert!(intervals.margins.len() > 1, "{head}");
        let export = Export::new(regressor.model()).interval(0.9);
        let printed = classify(&export, &samples(regressor.model(), &test));
        let wanted = regressor.predict(&test).unwrap().into_iter();
        let wanted = wanted
            .flat_map(|value| [0.0, -1.0, 1.0].map(|side| value + side * intervals.margin(value)));
        assert_near(&cells(&printed).concat(), &Vec::from_iter(wanted), 1e-2);
    }
}

#[test]
fn a_target_that_a_float_cannot_hold_gets_a_warning() {
    let train = mostly_zero(0..40);
    let warnings = |offset: f64| {
        let targets = train.targets().unwrap().iter().map(|value| value + offset);
        let model = small().fit(&train.clone().with_targets(targets).unwrap()).unwrap();
        Export::new(&model).header().unwrap().warnings
    };
    assert!(warnings(100.0).is_empty());
    assert!(warnings(1.7e12)[0].to_string().contains("float"));
}

#[test]
fn a_stream_smooths_and_rejects_as_a_live_timeline_does() {
    let value = |class: usize, t: usize| {
        f64::from(((t as f64 / (1.0 + 0.4 * class as f64)).sin() * 0.6 + hiss(t)) as f32)
    };
    let train = (0..90).map(|row| Vec::from_iter((0..30).map(|t| value(row % 3, 30 * row + t))));
    let labels = (0..90).map(|row| (row % 3).to_string());
    let model =
        small().fit(&Collection::from_rows(train).unwrap().with_labels(labels).unwrap()).unwrap();
    // The sensor dies for a while, and the second recording is shorter than the delay.
    let live = |t: usize| if (500..590).contains(&t) { 40.0 } else { value(t / 200 % 3, t + 7000) };
    let logs = [900, 55].map(|length| Vec::from_iter((0..length).map(live)));
    let cutting = every(30).hop(Extent::Points(12));
    let segments =
        model.cutter(&cutting).unwrap().cut(Collection::from_rows(logs).unwrap()).unwrap();

    let rejecting = Deciding::new().threshold(0.7).reject("doubt".to_owned());
    let mut all = Vec::new();
    for deciding in [Deciding::new().smooth(true), rejecting.clone(), rejecting.smooth(true)] {
        let export = Export::new(&model).cutting(&cutting).deciding(&deciding);
        let mut writer = export.samples().unwrap();
        let printed = classify(&export, &(writer.push(&segments).unwrap() + &writer.finish()));
        let mut timeline = Timeline::new().deciding(&model, &deciding, true);
        let mut wanted = timeline.push(&segments, &model.assess(&segments).unwrap()).unwrap();
        wanted.extend(timeline.finish());
        assert_eq!(wanted.iter().any(|interval| interval.rejected), deciding.reject.is_some());
        assert_eq!(printed.lines().count(), wanted.len());
        for (row, interval) in cells(&printed).iter().zip(wanted) {
            assert_eq!(
                row[0],
                if interval.rejected { "doubt" } else { &model.classes()[interval.class] }
            );
            assert_near(&row[1..], &interval.probabilities, 1e-3);
        }
        assert!(!all.contains(&printed));
        all.push(printed);
        assert_sizes(&export);
    }

    // A whole series is rejected too.
    let export = Export::new(&model).deciding(&Deciding::new().reject("doubt".to_owned()));
    let printed = classify(&export, &samples(&model, &segments.select(&[0, 43])));
    assert_eq!(Vec::from_iter(cells(&printed).iter().map(|row| row[0] == "doubt")), [false, true]);
}

/// Knocks that go up or ring, 150 points apart from `first` on.
fn knocks(first: usize, length: usize) -> Collection {
    let value = |t: usize| {
        let (number, gap) = ((t + 225 - first) / 150, ((t + 225 - first) % 150) as f64 - 75.0);
        let sign = if number % 2 == 0 { 1.0 } else { (gap * 1.5).cos() };
        f64::from((hiss(t + first) + sign * (12.0 - gap.abs()).max(0.0) * 0.3) as f32)
    };
    let mut recording = Recording::default();
    let marks = (first..length).step_by(150).zip(["ring", "up"].iter().cycle());
    recording.annotations =
        marks.map(|(at, label)| Annotation::on_points(at..at, *label)).collect();
    let log = Collection::from_rows([Vec::from_iter((0..length).map(value))]).unwrap();
    log.with_recordings(vec![recording]).unwrap()
}

fn finder(params: Params, cutting: Cutting) -> Model {
    let (log, cutting) = (knocks(70, 6000), cutting.events(true));
    params.fit(&Cutter::for_training(&cutting, &log).unwrap().cut(log).unwrap()).unwrap()
}

#[test]
fn events_are_rusts_up_to_the_ends() {
    let bands = small().bands(2).statistics(0);
    for (params, cutting) in [
        (small(), every(48)),
        (small(), every(289)),
        (bands.clone(), every(61).hop(Extent::Points(3))),
        (bands, every(288)),
    ] {
        let (model, test) = (finder(params, cutting), knocks(4, 1210));
        assert_eq!(model.provenance().is_folded(), *model.lengths().end() == 96);
        let deciding = Deciding::new().threshold(0.3);
        let (export, wanted) = (
            Export::new(&model).deciding(&deciding),
            model.events(test.clone(), &deciding).unwrap(),
        );
        let mut writer = export.samples().unwrap();
        let fed = writer.push_recordings(test).unwrap().0 + &writer.finish();
        let program = Folder::example(&export.clone().self_test(true), "");
        let printed = program.answers(&fed);
        assert!(
            wanted.len() >= 7 && printed.lines().count() == wanted.len(),
            "{printed} {wanted:?}"
        );
        for (row, event) in cells(&printed).iter().zip(&wanted) {
            assert_eq!([row[0], row[1]], [&event.point.to_string(), &model.classes()[event.class]]);
            assert_near(&row[2..], &[&[event.score], &event.probabilities[..]].concat(), 1e-3);
        }
        assert_sizes(&export);

        // Without the mirror images, the events away from the ends are the same.
        program.run(&format!("sed /PS2C_MIRRORS/s/1/0/ main.c >plain.c; {} plain.c -lm -o a", c()));
        let inner = |printed: &str| {
            let is_inner = |line: &&str| {
                (300..900).contains(&line.split(',').next().unwrap().parse().unwrap())
            };
            Vec::from_iter(printed.lines().filter(is_inner).map(String::from))
        };
        assert_eq!(inner(&program.answers(&fed)), inner(&printed));
    }
}

#[test]
fn a_detector_with_bands_gets_no_warning_from_the_optimiser() {
    let model = finder(small().bands(2).statistics(0), every(61).hop(Extent::Points(5)));
    let program = Folder::example(&Export::new(&model), "");
    program.run(&format!("cc -std=c99 -O2 {STRICT} main.c -lm -o a"));
}
