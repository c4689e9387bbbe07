//! Bad input gets a message, status 1 and no output.

use crate::sandbox::{SMALL, Sandbox};
use crate::series::{bumps, relabel, ucr, unlabelled};

#[test]
fn bad_data_is_named_with_its_line_and_cause() {
    let sandbox = Sandbox::with_model();
    let good = ucr(&bumps(1, 4));
    let with_row = |row: &str| format!("{good}up\t{row}\n{good}");
    let cases: [(String, &[&str]); 5] = [
        (String::new(), &["bad.tsv", "no series"]),
        (with_row("1.5\t2x\t3"), &["bad.tsv, line 5", "2x"]),
        (with_row("1.5\tinf\t3"), &["bad.tsv, line 5", "row 5", "infinite"]),
        (with_row("NaN\tNaN\tNaN"), &["bad.tsv, line 5", "row 5", "missing"]),
        ("@targetLabel true\n@data\n1,2,3:high\n".into(), &["bad.tsv", "target"]),
    ];
    for (text, parts) in cases {
        sandbox.write("bad.tsv", text);
        for line in [
            "fit bad.tsv -o out",
            "predict model bad.tsv",
            "transform model bad.tsv -o out",
            "evaluate train.tsv bad.tsv",
            "explain model bad.tsv -o out",
            "inspect bad.tsv",
        ] {
            sandbox.refuses(line, 1, parts);
        }
    }
}

#[test]
fn training_needs_labels_of_two_classes_that_differ() {
    let sandbox = Sandbox::new();
    sandbox.write("one.tsv", ucr(&relabel(bumps(1, 6), "a", "a")));
    sandbox.write("bare.tsv", unlabelled(&bumps(1, 6)));
    sandbox.write("flat.tsv", "a\t5\t5\t5\t5\nb\t5\t5\t5\t5\n".repeat(3));
    for (file, cause) in
        [("one.tsv", "2 classes"), ("bare.tsv", "label"), ("flat.tsv", "separates")]
    {
        sandbox.refuses(&format!("fit {file} -o out {SMALL}"), 1, &[file, cause]);
        sandbox.refuses(&format!("evaluate {file} test.tsv {SMALL}"), 1, &[file, cause]);
    }
}

#[test]
fn a_damaged_model_is_refused() {
    let sandbox = Sandbox::with_model();
    let model = sandbox.read("model");
    let changed = |at: usize| [&model[..at], &[model[at] ^ 0x40], &model[at + 1..]].concat();
    let cases = [
        (model[..model.len() / 2].to_vec(), "cut short"),
        (changed(model.len() / 2), "checksum"),
        (changed(8), "format version"),
    ];
    for (bytes, cause) in cases {
        sandbox.write("broken", bytes);
        for line in ["predict broken test.tsv -o out", "inspect broken", "explain broken"] {
            sandbox.refuses(line, 1, &["broken", cause]);
        }
    }
}

#[test]
fn the_wrong_kind_of_file_is_refused() {
    let sandbox = Sandbox::with_model();
    sandbox.refuses("predict test.tsv model", 1, &["test.tsv", "not a ps2c model"]);
    sandbox.refuses("predict model model", 1, &["expected data"]);
    std::fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.refuses("fit empty -o out", 1, &["empty", "no data files"]);
    sandbox.refuses("predict empty test.tsv", 1, &["folder"]);
    for line in ["inspect absent", "evaluate absent", "predict absent test.tsv", "compare absent"] {
        sandbox.refuses(line, 1, &["absent"]);
    }
}

#[test]
fn a_parameter_out_of_range_names_its_flag() {
    let sandbox = Sandbox::new();
    for (flags, named) in [
        ("--tau 0", "--temperature (--tau) must be"),
        ("--temperature -1", "--temperature"),
        ("--temperature nan", "--temperature"),
        ("--s-min 1.5", "--min-quality (--s-min) must be from 0.0 to 1.0, got 1.5"),
        ("--alphabets 1-3", "--alphabets"),
        ("--omega 0", "--windows"),
        ("-K 0", "--patterns"),
        ("--trees -5", "--trees"),
        ("--shapelets 99999999999999999999999", "--shapelets"),
        ("--threads 0", "--threads"),
        ("--threads 1000000", "--threads"),
    ] {
        sandbox.refuses(&format!("fit train.tsv -o out {flags}"), 1, &[named]);
    }
    sandbox.refuses("evaluate . --resamples 0-4000000000", 1, &["--resamples"]);
}

#[test]
fn a_presets_value_that_no_longer_fits_names_the_flag_to_add() {
    let sandbox = Sandbox::new();
    let parts = ["from 1 to 2", "the default preset has 3", "add --min-pattern-length"];
    sandbox.refuses("fit train.tsv -o out --l-max 2", 1, &parts);
    let typed = "error: --min-pattern-length must be from 1 to 2, got 3";
    sandbox.refuses("fit train.tsv -o out --l-max 2 --min-pattern-length 3", 1, &[typed]);
    sandbox.fit("train.tsv --l-max 2 --min-pattern-length 2");
}

#[test]
fn parameters_that_would_exhaust_memory_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("big.tsv", "a\t1\t2\t4\nb\t3\t2\t1\n".repeat(4000));
    let line = "fit big.tsv -o out --head extra-trees --trees 100000";
    sandbox.refuses(line, 1, &["GiB", "--trees"]);
}

#[test]
fn bad_usage_has_status_2() {
    let sandbox = Sandbox::new();
    for (line, named) in [
        ("", "Usage"),
        ("train", "train"),
        ("fit train.tsv", "--output"),
        ("fit train.tsv -o out --colour red", "--colour"),
        ("fit train.tsv -o out --alpha 4", "--alphabets"),
        ("fit train.tsv -o out --tau warm", "--temperature"),
        ("fit train.tsv -o out --trees 1.5", "--trees"),
        ("fit train.tsv -o out --head forest", "extra-trees"),
        ("fit train.tsv -o out --head 3", "extra-trees"),
        ("fit train.tsv -o out --preset best", "compact"),
        ("inspect train.tsv --delimiter colon", "semicolon"),
        ("inspect train.tsv --threads all", "--threads"),
        ("evaluate . --resamples 4-2", "--resamples"),
        ("evaluate train.tsv --resamples 0-2", "test file"),
        ("evaluate train.tsv test.tsv --folds 3 --resamples 1", "--resamples"),
        ("evaluate train.tsv --json -o -", "standard output"),
        ("fit train.tsv -o out --segment long", "2.5s"),
        ("evaluate - -", "standard input"),
        ("predict - -", "standard input"),
    ] {
        sandbox.refuses(line, 2, &[named]);
    }
}
