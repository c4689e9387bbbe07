//! Compiles exported models under the sanitizers, and holds them to what Rust predicts.

use std::fs;
use std::path::Path;
use std::process::Command;

use ps2c::data::{Cutting, Extent, ReadOptions, Segmenting};
use ps2c::{Collection, Cutter, Head, Model, Params, Preset, Statistic};
use ps2c_export::{Error, Export};
use tempfile::TempDir;

const STRICT: &str = "-Wall -Wextra -Werror -pedantic -Wshadow -Wconversion -Wdouble-promotion";
const C: &str = "cc -std=c99 -O1 -fsanitize=address,undefined -fno-sanitize-recover=all";
const CPP: &str = "c++ -x c++ -std=c++11 -O2";

/// What a shell command prints in a folder that has these files.
fn run(files: &[(&str, &str)], script: &str) -> String {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut shell = Command::new("sh");
    // Nothing is allocated, and the leak checker cannot run under a tracer.
    shell.args(["-ec", script]).current_dir(&folder).env("ASAN_OPTIONS", "detect_leaks=0");
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The example's output for a CSV, without its header.
fn classify(export: &Export<'_>, csv: &str) -> String {
    let (header, main) = (export.header().unwrap().text, export.example("m.h").unwrap());
    let script =
        format!("{CPP} {STRICT} -fsyntax-only main.c; {C} {STRICT} main.c -lm; ./a.out data.csv");
    run(&[("m.h", &header), ("main.c", &main), ("data.csv", csv)], &script)
        .split_once('\n')
        .unwrap()
        .1
        .into()
}

fn assert_same(printed: &str, model: &Model, data: &Collection) {
    let predictions = model.classify(data).unwrap();
    assert_eq!(printed.lines().count(), data.len());
    for (line, wanted) in printed.lines().zip(predictions.probabilities().outer_iter()) {
        let (label, cells) = line.split_once(',').unwrap();
        let gaps =
            cells.split(',').zip(wanted).map(|(cell, p)| (cell.parse::<f64>().unwrap() - p).abs());
        assert!(gaps.into_iter().all(|gap| gap < 1e-3), "{line} is not {wanted}");
        let chosen = wanted[model.classes().iter().position(|class| class == label).unwrap()];
        assert!(wanted.iter().all(|&other| other < chosen + 2e-3), "{line}");
    }
}

/// The same as `float`s, and those as CSV with a label that is text.
fn as_rows(data: &Collection) -> (Collection, String) {
    let rounded = |values: &[f64]| Vec::from_iter(values.iter().map(|&v| f64::from(v as f32)));
    let all = data.iter().map(|s| Vec::from_iter((0..s.channels()).map(|c| rounded(s.channel(c)))));
    let all = Vec::from_iter(all);
    let row = |series: &Vec<Vec<f64>>| {
        format!("x{}\n", String::from_iter(series.concat().iter().map(|v| format!(",{v:e}"))))
    };
    (Collection::from_channels(&all).unwrap(), all.iter().map(row).collect())
}

fn bundled(name: &str) -> Collection {
    ps2c::data::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets").join(name))
        .unwrap()
}

/// Two channels that share a wave, the second on a large offset, and a constant one.
fn waves(lengths: impl Iterator<Item = usize>) -> Collection {
    let series = |(row, length): (usize, usize)| {
        let wave = |t: usize| (t as f64 / (1.0 + (row % 3) as f64) + row as f64).sin();
        let hiss = |t: usize| ((t * t + row) as f64 * 12.9898).sin();
        let channels: [&dyn Fn(usize) -> f64; 3] =
            [&|t| wave(t) + 0.3 * hiss(t), &|t| 1e3 + hiss(t), &|_| 7.0];
        channels.map(|channel| Vec::from_iter((0..length).map(channel)))
    };
    let data = Collection::from_channels(lengths.enumerate().map(series)).unwrap();
    let labels = Vec::from_iter((0..data.len()).map(|row| (row % 3).to_string()));
    data.with_labels(labels).unwrap()
}

#[test]
fn every_preset_and_head_gives_rusts_probabilities() {
    let (train, (test, csv)) = (
        bundled("ArrowHead/ArrowHead_TRAIN.tsv"),
        as_rows(
            &bundled("ArrowHead/ArrowHead_TEST.tsv").select(&[0, 9, 50, 80, 99, 120, 150, 174]),
        ),
    );
    let compact = Params::new(Preset::Compact);
    for params in [
        Params::default(),
        compact.clone(),
        compact.head(Head::Tree),
        Params::new(Preset::Paper).trees(20),
    ] {
        let model = params.fit(&train).unwrap();
        assert_same(&classify(&Export::new(&model), &csv), &model, &test);
    }
}

#[test]
fn so_do_several_channels_at_any_length() {
    let (test, csv) = as_rows(&waves([1, 2, 3, 9, 40, 57, 64, 200].into_iter()));
    for params in [Params::default().shapelets(400), Params::new(Preset::Compact)] {
        let model = params.fit(&waves((0..30).map(|row| 50 + row % 7))).unwrap();
        assert_same(&classify(&Export::new(&model).max_length(200), &csv), &model, &test);
    }
}

/// Noise in which only the level and the size of each series say anything.
fn hum(lengths: &[usize]) -> Collection {
    let series = lengths.iter().enumerate().map(|(row, &length)| {
        let luck = move |k: usize| ((row * 31 + k * k) as f64 * 12.9898).sin();
        let level = [30.0, 29.0, 60.0, 59.0][row % 4];
        Vec::from_iter((0..length).map(|t| level + (1.0 + 0.3 * luck(1)) * luck(t + 2).powi(3)))
    });
    let labels = ["ok", "fault"].iter().cycle().take(lengths.len());
    Collection::from_rows(series).unwrap().with_labels(labels).unwrap()
}

#[test]
fn so_do_trees_on_statistics() {
    let (test, csv) = as_rows(&hum(&[30, 30, 30, 30, 1, 2, 9, 29]));
    for params in [Params::default().shapelets(8), Params::new(Preset::Compact).candidates(40)] {
        let model = params.normalised(1.0).levels(0).fit(&hum(&[30; 80])).unwrap();
        assert!(model.statistics() > 0);
        assert_same(&classify(&Export::new(&model), &csv), &model, &test);
    }
}

#[test]
fn the_c_measures_every_statistic_as_rust_does() {
    let model = Params::default().shapelets(8).normalised(1.0).levels(0).fit(&hum(&[30; 80]));
    let header = Export::new(&model.unwrap()).max_length(1100).header().unwrap().text;
    let (all, (data, csv)) = (Statistic::all(), as_rows(&hum(&[1, 2, 3, 30, 300, 1100])));
    let gauge = |statistic: &Statistic| {
        let name = statistic.to_string().to_uppercase();
        let numbered = name.rsplit_once('_').filter(|parts| parts.1.len() == 1);
        let (name, octave) = numbered.unwrap_or((&name, "0"));
        format!("{{0, 1, 0, PS2C_{name}, {octave}}},")
    };
    let series = |row: &str| {
        let values = row[1..].replace(',', ",(float)");
        format!("{{ static const float v[] = {{{}}}; show(v, sizeof v / 4); }}", &values[1..])
    };
    let main = format!(
        "#include <stdio.h>\n#include \"m.h\"\nstatic const ps2c_gauge all[] = {{{}}};
        static void show(const float *values, uint32_t length) {{
            const ps2c_job job = {{values, length, ps2c_shared_work()}};
            for (int k = 0; k < {}; k++) printf(\"%.17g \", ps2c_figure(&job, &all[k]));
        }}
        int main(void) {{ {} }}",
        String::from_iter(all.iter().map(gauge)),
        all.len(),
        String::from_iter(csv.lines().map(series)),
    );
    let printed = run(&[("m.h", &header), ("main.c", &main)], &format!("{C} main.c -lm; ./a.out"));
    let got = Vec::from_iter(printed.split_whitespace().map(|n| n.parse::<f64>().unwrap()));
    assert_eq!(got.len(), all.len() * data.len());
    for (series, got) in data.iter().zip(got.chunks(all.len())) {
        let wanted = Statistic::measure(&all, series.channel(0)).unwrap();
        assert!(got.iter().zip(&wanted).all(|(a, b)| (a - b).abs() < 1e-9), "{got:?} {wanted:?}");
    }
}

#[test]
fn a_model_of_format_1_exports() {
    let path =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../ps2c/tests/fixtures/format-1/compact-ridge.ps2c");
    let (model, all) = (Model::load(path).unwrap(), waves([40, 34].into_iter()));
    let (test, csv) = as_rows(
        &Collection::from_channels(all.iter().map(|s| [s.channel(0), s.channel(1)])).unwrap(),
    );
    assert_same(&classify(&Export::new(&model), &csv), &model, &test);
    assert!(matches!(Export::new(&model).familiarity(true).header(), Err(Error::Model(_))));
}

#[test]
fn a_stream_answers_as_the_cutter_cuts() {
    let row = |t: u32| {
        let class = t / 200 % 2;
        let [x, y] =
            [1.0 + f64::from(class), 5.0].map(|period| (f64::from(t) / period).sin() as f32);
        format!("{},c{class},{y},{x}\r\n", f64::from(t) / 50.0)
    };
    let log = format!("time,label,y,x\r\n{}", String::from_iter((0..1200).map(row)));
    let read = || ReadOptions::new().segmented(true).read_from(log.as_bytes(), "log.csv").unwrap();
    for hop in ["15", "40", "70"] {
        let cutting = Cutting::new()
            .segment("40".parse::<Segmenting>().unwrap())
            .hop(hop.parse::<Extent>().unwrap());
        let train = Cutter::for_training(&cutting, &read()).unwrap().cut(read()).unwrap();
        let model = Params::new(Preset::Compact).fit(&train).unwrap();
        let segments = model.cutter(&Cutting::new()).unwrap().cut(read()).unwrap();
        assert_same(&classify(&Export::new(&model), &log), &model, &segments);
    }
}

#[test]
fn two_models_share_a_program_with_their_names_errors_and_familiarity() {
    let labels = ["*/ \"é\\\n", "??/ ps2c_x %s", "@header /* @tables */"];
    let train = waves([48; 30].into_iter()).with_labels(labels.iter().cycle().take(30)).unwrap();
    let model =
        Params::new(Preset::Compact).fit(&train.with_channel_names(labels).unwrap()).unwrap();
    let header = |prefix| Export::new(&model).prefix(prefix).familiarity(true).header().unwrap();
    let (a, b) = (header("left"), header("Right_"));
    let (test, csv) = as_rows(&waves([48; 36].into_iter()).select(&[30, 31, 32, 33, 34, 35]));
    let values = csv.replace("x,", "{(float)").replace(',', ",(float)").replace('\n', "},");
    let main = include_str!("two_models.c").replace("/* @series */", &values);
    let files =
        [("a.h", &*a.text), ("b.h", &b.text), ("main.c", &main), ("other.c", "#include \"a.h\"\n")];
    let familiarity = model.familiarity(&test).unwrap();
    for compiler in [C, CPP] {
        let printed = run(&files, &format!("{compiler} {STRICT} main.c other.c -lm; ./a.out"));
        let (numbers, names) = printed.split_once('|').unwrap();
        assert_eq!(names, [model.classes().join("|"), labels[0].into()].join("|"));
        let numbers = Vec::from_iter(numbers.split_whitespace().map(|n| n.parse::<f64>().unwrap()));
        assert!(
            (768..868).contains(&(a.ram - numbers[0] as usize))
                && numbers[1] as usize == a.stream_ram
        );
        assert!(
            numbers[2..].iter().zip(&familiarity).all(|(got, wanted)| (got - wanted).abs() < 1e-5),
            "{numbers:?}"
        );
        assert!(numbers.len() == 8 && familiarity.iter().any(|&share| share > 0.0));
    }
}

#[test]
fn what_cannot_be_exported_names_the_option() {
    let train = waves([200; 6].into_iter());
    let refusal = |export: Export<'_>| export.header().unwrap_err().to_string();
    let model = Params::default().shapelets(8).bands(2).fit(&train).unwrap();
    assert!(refusal(Export::new(&model)).contains("--bands 0"));
    let model = Params::default().shapelets(8).fit(&train).unwrap();
    for prefix in ["", "_", "9a", "a b", "a__b", "é"] {
        assert!(refusal(Export::new(&model).prefix(prefix)).contains("--prefix"));
    }
    for length in [0, 199, usize::MAX] {
        assert!(
            refusal(Export::new(&model).max_length(length))
                .contains("--max-length must be from 200")
        );
    }
    assert!(Export::new(&model).example("a\".h").is_err());
}
