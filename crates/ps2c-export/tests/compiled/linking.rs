//! The header in a user's build: beside others, in several files, and with the wrong flags.

use ps2c::{Collection, Model, Params, Preset};
use ps2c_export::Export;

use crate::tools::{CPP, Folder, STRICT, as_rows, c, samples, waves};

fn small(seed: u64) -> Model {
    Params::new(Preset::Compact)
        .candidates(40)
        .seed(seed)
        .fit(&waves([48; 30].into_iter()))
        .unwrap()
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
    for compiler in [c(), CPP] {
        let printed =
            Folder::new(&files).run(&format!("{compiler} {STRICT} main.c other.c -lm -o a; ./a"));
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
fn what_would_give_wrong_answers_does_not_compile() {
    let [a, b] = [0, 1].map(|seed| Export::new(&small(seed)).header().unwrap().text);
    let both = "#include \"a.h\"\n#include \"b.h\"\n";
    let folder = Folder::new(&[("a.h", &a), ("b.h", &b), ("both.c", both)]);
    folder.assert_fails("cc -fsyntax-only both.c", "its own --prefix");
    for flag in ["-ffast-math", "-Ofast", "-ffinite-math-only"] {
        folder.assert_fails(&format!("cc -fsyntax-only {flag} -x c a.h"), "hide NaN");
    }
    // A file that only calls the model may have any flags.
    folder.run("cc -fsyntax-only -Ofast -DPS2C_EXTERN -x c a.h");
}

#[test]
fn the_self_test_notices_a_wrong_table_and_a_missed_nan() {
    let header = Export::new(&small(0)).self_test(true).header().unwrap().text;
    let main = "#include <stdio.h>\n#include \"m.h\"\nint main(void) { printf(\"%d\", ps2c_self_test()); }";
    for (old, new, code) in [
        ("", "", "0"),
        ("(float)(-2 * (", "(float)(-2.05 * (", "1"),
        ("if (!isfinite(values[k])) return 0;", "(void)values;", "2"),
    ] {
        let folder = Folder::new(&[("m.h", &header.replacen(old, new, 1)), ("main.c", main)]);
        assert_eq!(folder.run("cc main.c -lm -o a; ./a"), code);
    }
}

/// The library is also the header in two files, one of C and one of C++.
#[test]
fn the_arduino_sketch_answers_with_one_copy_of_the_tables() {
    let (model, test) = (small(0), waves([48, 40, 48, 30].into_iter()));
    let folder = Folder::new(&[("main.cpp", include_str!("arduino.cpp"))]);
    for file in Export::new(&model).prefix("wave").self_test(true).arduino("Wave").unwrap() {
        folder.write(&file.path, &file.text);
    }
    folder.write("samples.csv", &(samples(&model, &test) + "\n"));
    let printed = folder.run(&format!(
        "cc -std=c99 {STRICT} -c src/Wave.c; c++ {STRICT} -Isrc -c main.cpp; c++ main.o Wave.o -o a
        ./a <samples.csv"
    ));
    let labels = printed.lines().map(|line| line.split(',').next().unwrap());
    assert!(labels.eq(["self-test passed"].into_iter().chain(model.predict(&test).unwrap())));
    let has_tables = |object: &str| folder.run(&format!("nm {object}")).contains("wave_weights");
    assert!(has_tables("Wave.o") && !has_tables("main.o"));
}

#[test]
fn the_sketch_acknowledges_lines_and_prints_tiny_values() {
    let targets = (0..30).map(|row| 1e-9 * f64::from(1 + row % 3));
    let train = waves([48; 30].into_iter());
    let series = Collection::from_channels(train.iter().map(|s| [0, 1, 2].map(|c| s.channel(c))));
    let train = series.unwrap().with_targets(targets).unwrap();
    let regressor = Params::default().shapelets(16).fit_regressor(&train).unwrap();
    let folder = Folder::new(&[("main.cpp", include_str!("arduino.cpp"))]);
    for file in Export::new(regressor.model()).arduino("Tiny").unwrap() {
        folder.write(&file.path, &file.text);
    }
    let test = train.select(&[0, 1, 2]);
    let lines = (samples(regressor.model(), &test) + "\n").replace('\n', "\n\x05");
    folder.write("samples.csv", &lines);
    let printed = folder.run("cc -c src/Tiny.c; c++ -Isrc main.cpp Tiny.o -o a; ./a <samples.csv");
    assert_eq!(printed.matches('\x06').count(), lines.matches('\x05').count());
    let values = printed.replace('\x06', "");
    assert_eq!(values.lines().count(), 3);
    for (line, wanted) in values.lines().zip(regressor.predict(&test).unwrap()) {
        assert!((line.parse::<f64>().unwrap() / wanted - 1.0).abs() < 1e-3, "{line} for {wanted}");
    }
}
