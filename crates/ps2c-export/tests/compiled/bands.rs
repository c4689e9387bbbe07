//! Frequency bands, whole and streamed.

use ps2c::data::{Cutting, Extent, ReadOptions, Segmenting};
use ps2c::{Collection, Cutter, Params, Preset};
use ps2c_export::Export;

use crate::tools::{Folder, STRICT, as_rows, assert_same, c, classify, hum, samples, waves};

#[test]
fn bands_give_rusts_probabilities_at_any_length_and_scale() {
    let all = waves([1, 23, 24, 25, 31, 200, 333, 400].into_iter());
    let scaled =
        all.iter().zip([1.0, 1.0, 1.0, 1.0, 1.0, 1e-25, 1e30, 1.0]).map(|(series, gain)| {
            [0, 1, 2].map(|c| Vec::from_iter(series.channel(c).iter().map(|value| value * gain)))
        });
    let (test, csv) = as_rows(&Collection::from_channels(scaled).unwrap());
    for params in [Params::default().shapelets(64), Params::new(Preset::Compact).candidates(64)] {
        let train = waves((0..30).map(|row| 200 + row));
        let model = params.bands(3).statistics(0).fit(&train).unwrap();
        assert_same(&classify(&Export::new(&model).max_length(400), &csv), &model, &test);
    }
}

/// Prints the sizes, and for each series its probabilities and familiarity from a stream.
const CLIPS: &str = r#"#include <stdio.h>
#include "m.h"
int main(void) {
    static ps2c_stream stream;
    float value, p[PS2C_CLASSES];
    printf("%d %d\n", (int)sizeof(ps2c_work), (int)sizeof stream);
    while (scanf("%f", &value) == 1) {
        const int found = isnan(value) ? ps2c_finish(&stream, p) : ps2c_push(&stream, &value, p);
        if (found >= 0) printf("%s,%f,%f,%f\n", ps2c_classes[found], (double)p[0], (double)p[1], (double)stream.familiarity);
    }
    return 0;
}"#;

#[test]
fn a_stream_finishes_early_with_or_without_statistics_of_the_samples() {
    let test = as_rows(&hum(&[120, 7, 64, 119, 120, 100])).0;
    let line =
        |values: &[f64]| String::from_iter(values.iter().map(|v| format!("{v:e} "))) + "nan\n";
    let clips = String::from_iter(test.iter().map(|series| line(series.channel(0))));
    for statistics in [0, 8] {
        let params = Params::new(Preset::Compact).candidates(40).bands(2).statistics(statistics);
        let model = params.fit(&hum(&[120; 80])).unwrap();
        let header = Export::new(&model).familiarity(true).header().unwrap();
        assert_eq!([model.statistics() > 0, header.savings.len() == 1], [statistics > 0; 2]);
        assert_eq!(header.stream_ram < 4 * 120, statistics == 0);

        let folder = Folder::new(&[("m.h", &header.text), ("main.c", CLIPS), ("clips", &clips)]);
        let printed = folder.run(&format!("{} {STRICT} main.c -lm -o a; ./a <clips", c()));
        let (sizes, answers) = printed.split_once('\n').unwrap();
        let sizes = Vec::from_iter(sizes.split_whitespace().map(|n| n.parse::<usize>().unwrap()));
        assert!((768..868).contains(&(header.ram - sizes[0])) && sizes[1] == header.stream_ram);
        assert_same(answers, &model, &test);
        for (line, wanted) in answers.lines().zip(model.familiarity(&test).unwrap()) {
            assert!(
                (line.rsplit(',').next().unwrap().parse::<f64>().unwrap() - wanted).abs() < 1e-4
            );
        }
    }
}

/// Frames have 32 points and are 10 apart.
#[test]
fn a_stream_makes_each_frame_once_at_any_hop() {
    let row = |t: u32| {
        let (class, hiss) = (t / 300 % 2, (f64::from(t * t) * 12.9898).sin());
        let x = (f64::from(t) / (1.0 + f64::from(class))).sin() * 0.3 + hiss;
        format!("c{class},{},{}\n", x as f32, (hiss * hiss) as f32)
    };
    let log = format!("label,x,y\n{}", String::from_iter((0..1800).map(row)));
    let read = || ReadOptions::new().segmented(true).read_from(log.as_bytes(), "log.csv").unwrap();
    for (hop, lanes) in [(20, 1), (15, 2), (37, 3), (113, 1)] {
        let cutting =
            Cutting::new().segment(Segmenting::Every(Extent::Points(105))).hop(Extent::Points(hop));
        let train = Cutter::for_training(&cutting, &read()).unwrap().cut(read()).unwrap();
        let params = Params::new(Preset::Compact).candidates(40).bands(4).statistics(0);
        let model = params.fit(&train).unwrap();
        let segments = model.cutter(&Cutting::new()).unwrap().cut(read()).unwrap();
        let export = Export::new(&model);
        let header = export.header().unwrap().text;
        assert!(header.contains(&format!("#define PS2C_LANES {lanes}\n")));

        // The example, with a mark for each frame that it adds.
        let marked = header
            .replace("stream->frames[lane]++;", "stream->frames[lane]++; fputc('#', stderr);");
        let folder = Folder::new(&[("m.h", &marked), ("main.c", &export.example("m.h").unwrap())]);
        folder.run(&format!("{} main.c -lm -o a", c()));
        assert_same(&folder.answers(&log), &model, &segments);
        let made = folder.run("./a data.csv 2>&1 >answers").matches('#').count();
        let starts = (0..1800).step_by(hop).flat_map(|start| (0..8).map(move |k| start + 10 * k));
        let distinct = std::collections::BTreeSet::from_iter(starts.filter(|at| at + 32 <= 1800));
        assert_eq!(made, distinct.len(), "hop {hop}");

        // A break forgets every lane.
        let fed = Extent::Points(export.samples().unwrap().hop().unwrap());
        let once =
            samples(&model, &model.cutter(&Cutting::new().hop(fed)).unwrap().cut(read()).unwrap());
        let twice = once.clone() + once.split_once('\n').unwrap().1;
        assert_eq!(folder.answers(&twice), folder.answers(&log).repeat(2));
    }
}
