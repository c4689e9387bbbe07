//! `main.c` reads what the model was trained on, or refuses.

use ps2c::data::{Cutting, Extent, ReadOptions, Segmenting};
use ps2c::{Collection, Cutter, Model, Params, Preset};
use ps2c_export::Export;

use crate::tools::{Folder, assert_same, samples};

fn wave(class: usize, t: usize) -> f32 {
    ((t as f64 / (1.0 + (class % 2) as f64) + class as f64).sin() * 100.0).round() as f32
}

fn fit(train: &Collection) -> (Model, Folder) {
    let model = Params::new(Preset::Compact).candidates(40).fit(train).unwrap();
    let program = Folder::example(&Export::new(&model), "");
    (model, program)
}

fn read(options: ReadOptions, text: &str) -> Collection {
    options.read_from(text.as_bytes(), "data.csv").unwrap()
}

#[test]
fn a_value_in_each_line_is_one_series() {
    let lines =
        |class, length| String::from_iter((0..length).map(|t| format!("{}\n", wave(class, t))));
    let one = |class| read(ReadOptions::new().format(ps2c::data::Format::Long), &lines(class, 60));
    let all = (0..8).map(|class| one(class).with_labels([(class % 2).to_string()]).unwrap());
    let (model, program) = fit(&Collection::concat(all.collect()).unwrap());
    assert_same(&program.answers(&lines(3, 60)), &model, &one(3));
    program.assert_refuses(&lines(3, 29), "under half as long");
    program.assert_refuses(&lines(3, 61), "--max-length");
    program.assert_refuses(&lines(3, 60).replace('\n', ","), "a sample in each row");
    program.assert_refuses("", "empty");
    program.assert_refuses("ps2c samples,2,0e0\n1,2\n", "other channels");
}

#[test]
fn a_table_is_read_by_its_names() {
    let table = |first: usize| {
        let header = String::from_iter((0..40).map(|t| format!("{};", first + 2 * t)));
        let row = |class: usize| {
            let values = String::from_iter((0..40).map(|t| format!("{};", wave(class, t))));
            format!("\"s;{class}\";{values}{}\n", class % 2)
        };
        format!("id;{header}label\n{}", String::from_iter((0..10).map(row)))
    };
    let train = read(ReadOptions::new(), &table(900));
    let (model, program) = fit(&train);
    assert_same(&program.answers(&table(900)), &model, &train);
    assert_same(&program.answers(&samples(&model, &train)), &model, &train);
    program.assert_refuses(&table(902), "a header that names `900` to `978`");
}

#[test]
fn a_log_is_read_by_its_names_ids_and_times() {
    let row = |person: usize, t: usize, step: usize| {
        let class = t / 100 % 2;
        format!("p{person},{},{},c{class},{}\n", t * step, wave(class, t), wave(person, t))
    };
    let log = |rows: Vec<String>| format!("id,time_ms,x,label,y\n{}", rows.concat());
    let in_turn = |step| log((0..820).map(|k| row(k / 410, k % 410, step)).collect());
    let recordings = |text: &str| read(ReadOptions::new().segmented(true), text);
    let cutting = Cutting::new().segment(Segmenting::Every(Extent::Points(40)));
    let mut cutter = Cutter::for_training(&cutting, &recordings(&in_turn(20))).unwrap();
    let (model, program) = fit(&cutter.cut(recordings(&in_turn(20))).unwrap());
    let cut = |text: &str| model.cutter(&Cutting::new()).unwrap().cut(recordings(text)).unwrap();
    assert_same(&program.answers(&in_turn(20)), &model, &cut(&in_turn(20)));
    let stray_blank = in_turn(20).replace("p0,100,", "\np0,100,");
    assert_eq!(program.answers(&stray_blank), program.answers(&in_turn(20)));
    program.assert_refuses(&in_turn(20).replace(",y", ",z"), "a header that names `x`, `y`");
    program.assert_refuses(&in_turn(20).replacen(",c0,", ",c0,1,", 9), "not as wide");

    // What it refuses, it takes as samples.
    let gap = log((0..400).filter(|t| !(130..230).contains(t)).map(|t| row(0, t, 20)).collect());
    for text in [in_turn(40), gap] {
        program.assert_refuses(&text, "not at the model's sampling rate");
        assert_same(&program.answers(&samples(&model, &cut(&text))), &model, &cut(&text));
    }

    // Segments that come in turns are parted again.
    let (segments, order) =
        (cut(&in_turn(20)), Vec::from_iter((0..20).map(|k| k % 2 * 10 + k / 2)));
    let mut spans = segments.select(&order).spans().unwrap().to_vec();
    spans.iter_mut().for_each(|span| span.interleaved = true);
    let mixed = segments.select(&order).with_spans(spans).unwrap();
    assert_eq!(samples(&model, &mixed), samples(&model, &segments));
}
