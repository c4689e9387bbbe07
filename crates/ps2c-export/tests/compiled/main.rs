//! Compiles exported models under the sanitizers, and holds them to what Rust predicts.

mod bands;
mod example;
mod linking;
mod tasks;
mod tools;

use ps2c::data::message::{Mention, Message};
use ps2c::data::{Cutting, Extent, ReadOptions, Segmenting};
use ps2c::{Collection, Cutter, Head, Model, Params, Preset, Statistic};
use ps2c_export::{Error, Export};

use crate::tools::{Folder, as_rows, assert_same, bundled, c, classify, hum, samples, waves};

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
        Params::new(Preset::Paper).trees(20).distance(ps2c::Distance::Both),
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
            const ps2c_job job = {{values, values, length, length, ps2c_shared_work()}};
            for (int k = 0; k < {}; k++) printf(\"%.17g \", ps2c_figure(&job, &all[k]));
        }}
        int main(void) {{ {} }}",
        String::from_iter(all.iter().map(gauge)),
        all.len(),
        String::from_iter(csv.lines().map(series)),
    );
    let folder = Folder::new(&[("m.h", &header), ("main.c", &main)]);
    let printed = folder.run(&format!("{} main.c -lm -o a; ./a", c()));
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
        let program = Folder::example(&Export::new(&model), "");
        assert_same(&program.answers(&log), &model, &segments);

        let hop = Extent::Points(Export::new(&model).samples().unwrap().hop().unwrap());
        let joined = model.cutter(&Cutting::new().hop(hop)).unwrap().cut(read()).unwrap();
        assert_same(&program.answers(&samples(&model, &joined)), &model, &segments);
    }
}

#[test]
fn what_cannot_be_exported_names_the_option() {
    let train = waves([200; 6].into_iter());
    let refusal =
        |export: Export<'_>| Message::of(export.header().unwrap_err()).spell(Mention::flag);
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
    assert!(
        ["", "2a", "a b", "../a", "Math", "Stream"]
            .iter()
            .all(|n| Export::new(&model).arduino(n).is_err())
    );
}
