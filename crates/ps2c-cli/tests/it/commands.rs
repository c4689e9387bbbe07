//! What `fit`, `predict`, `transform`, `evaluate` and `inspect` give for clean data.

use serde_json::json;

use crate::sandbox::{Outcome, SMALL, Sandbox, assert_has};
use crate::series::{LENGTH, bumps, labels, relabel, ucr, unlabelled};

#[test]
fn every_preset_learns_a_bundled_dataset() {
    let sandbox = Sandbox::new();
    for preset in ps2c::Preset::ALL {
        let flags = format!("--preset {preset} --trees 50 --windows 2,6 --shapelets 64");
        assert!(sandbox.accuracy(&format!("$DATASETS/GunPoint {flags}")) > 0.75, "{preset}");
    }
}

#[test]
fn a_seed_gives_the_same_bytes_at_any_thread_count() {
    let sandbox = Sandbox::new();
    for choice in ["--preset default", "--preset paper --trees 20", "--head tree --candidates 96"] {
        let model = |flags: &str| {
            sandbox.fit(&format!("train.tsv {choice} {flags}"));
            sandbox.read("model")
        };
        let first = model("--threads 1");
        assert!(
            first == model("--threads 2 --seed 0") && first == model("--threads 5"),
            "{choice}"
        );
        assert!(first != model("--seed 1"), "{choice}");
    }
}

#[test]
fn fit_prints_a_summary() {
    let outcome = Sandbox::new().fit("train.tsv");
    let simd = ps2c::SimdLevel::available().pop().unwrap().name();
    let parts = ["20 series of 48 points", "fit time", "(20 of 20)", "down 10 0\nup 0 10\n", simd];
    assert_has(&outcome.squeezed(), &parts);
    assert_eq!(outcome.stderr, "");
}

#[test]
fn predict_takes_labelled_and_unlabelled_files_alike() {
    let (sandbox, rows) = (Sandbox::new(), relabel(bumps(2, 20), "1", "2"));
    sandbox.write("numbered.tsv", ucr(&relabel(bumps(1, 20), "1", "2")));
    sandbox.write("labelled.tsv", ucr(&rows));
    sandbox.write("bare.tsv", unlabelled(&rows));
    sandbox.fit("numbered.tsv");

    let labelled = sandbox.ok("predict model labelled.tsv");
    assert!(labelled.stdout.starts_with("row,label\n1,1\n2,2\n"));
    assert_eq!(labelled.column("label"), labels(&rows));
    assert_has(&labelled.stderr, &["(20 of 20)"]);
    for command in ["predict --proba", "transform"] {
        let run = |file: &str| sandbox.ok(&format!("{command} model {file}")).stdout;
        assert_eq!(run("bare.tsv"), run("labelled.tsv"));
    }
}

#[test]
fn csv_holds_the_librarys_numbers_exactly() {
    let sandbox = Sandbox::with_model();
    let model = ps2c::Model::load(sandbox.path("model")).unwrap();
    let test = ps2c::data::read(sandbox.path("test.tsv")).unwrap();

    let cells = sandbox.ok("predict model test.tsv --proba").cells();
    assert_eq!(cells[0], ["row", "label", "p_down", "p_up"]);
    let written = cells[1..].iter().flat_map(|row| &row[2..]).map(|p| p.parse::<f64>().unwrap());
    assert!(written.eq(model.predict_proba(&test).unwrap()));

    let cells = sandbox.ok("transform model test.tsv").cells();
    assert_eq!(cells[0], model.feature_names());
    let written = cells[1..].iter().flatten().map(|x| x.parse::<f32>().unwrap());
    assert!(written.eq(model.transform(&test).unwrap()));
    let labelled = sandbox.ok("transform model test.tsv --with-labels");
    assert_eq!(labelled.column("label"), labels(&bumps(2, 20)));
}

#[test]
fn evaluate_scores_resample_r_with_the_seed_plus_r() {
    let sandbox = Sandbox::new();
    let flags = "--shapelets 8 --candidates none --windows 2 --alphabets 4";
    let result =
        sandbox.json(&format!("evaluate $DATASETS/ArrowHead {flags} --seed 5 --resamples 0,2-3"));
    let runs = result["runs"].as_array().unwrap();
    let of = |key: &str| runs.iter().map(|run| run[key].as_f64().unwrap()).collect::<Vec<_>>();
    assert_eq!(of("resample"), [0.0, 2.0, 3.0]);
    assert!(
        [of("log_loss"), of("fit_seconds"), of("predict_seconds")]
            .concat()
            .iter()
            .all(|&x| x > 0.0)
    );
    let mean = of("accuracy").iter().sum::<f64>() / 3.0;
    assert!((result["accuracy"].as_f64().unwrap() - mean).abs() < 1e-12);

    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../datasets/ArrowHead");
    let read = |part| ps2c::data::read(format!("{folder}/ArrowHead_{part}.tsv")).unwrap();
    let (train, test) = ps2c::data::resample(&read("TRAIN"), &read("TEST"), 2).unwrap();
    let params = ps2c::Params::default().shapelets(8).candidates(None).windows([2]).alphabets([4]);
    let probabilities = params.seed(7).fit(&train).unwrap().predict_proba(&test).unwrap();
    let truth = test.labels().unwrap().indices().iter().enumerate();
    let loss: f64 =
        truth.map(|(row, &class)| -probabilities[[row, class]].max(f64::EPSILON).ln()).sum();
    assert!((of("log_loss")[1] - loss / test.len() as f64).abs() < 1e-9);
}

#[test]
fn evaluate_prints_a_confusion_matrix_with_true_classes_as_rows() {
    let (sandbox, mut rows) = (Sandbox::new(), bumps(2, 20));
    rows[0].0 = "down".into();
    sandbox.write("test.tsv", ucr(&rows));
    let summary = sandbox.ok(&format!("evaluate train.tsv test.tsv {SMALL}")).squeezed();
    let matrix = "true \\ predicted down up\ndown 10 1\nup 0 9\n";
    assert_has(&summary, &["accuracy 0.9500 (19 of 20)", "predict time", "SIMD", matrix]);
    let result = sandbox.json(&format!("evaluate . {SMALL}"));
    assert_eq!(result["confusion"], json!({"down": {"down": 10, "up": 1}, "up": {"up": 9}}));
}

#[test]
fn fifty_classes_fit_the_terminal() {
    let (sandbox, mut rows) = (Sandbox::new(), bumps(1, 100));
    rows.iter_mut().enumerate().for_each(|(i, row)| row.0 = format!("kind{}", i % 50));
    sandbox.write("many.tsv", ucr(&rows));
    let summary = sandbox.fit("many.tsv --per-class false").stdout;
    assert_eq!(summary.lines().filter(|line| line.starts_with("kind")).count(), 50);
    assert!(summary.lines().all(|line| line.len() <= 100), "{summary}");
}

#[test]
fn inspect_describes_data_and_models() {
    let sandbox = Sandbox::with_model();
    sandbox.write("pumps.csv", "id;t0;t1;t2;label\np1;0,5;NA;1,5;worn\np2;2,5;0,25;;new\n");
    let data = sandbox.json("inspect pumps.csv");
    let counts =
        ["series", "channels", "min_length", "max_length", "missing"].map(|key| &data[key]);
    assert_eq!(counts, [2, 1, 2, 3, 1]);
    assert_eq!(data["classes"], json!({"new": 1, "worn": 1}));
    let summary = sandbox.ok("inspect pumps.csv").squeezed();
    assert_has(&summary, &["delimiter semicolon", "label label", "1 p1 worn 0.5 1.0 1.5"]);

    let model = sandbox.json("inspect model");
    assert_eq!(model["format_version"], ps2c::FORMAT_VERSION);
    assert_eq!(model["shapelets"], ps2c::Model::load(sandbox.path("model")).unwrap().shapelets());
    assert_eq!(model["classes"], json!(["down", "up"]));
    assert_eq!(model["max_length"], LENGTH);
    assert_has(&sandbox.ok("inspect model").squeezed(), &["--windows 1,2,4"]);
}

#[test]
fn the_simd_level_can_be_chosen() {
    let sandbox = Sandbox::new();
    let run = |level: &str| -> Outcome {
        let mut command = sandbox.command(&format!("evaluate . {SMALL}"));
        command.env("PS2C_SIMD", level).output().unwrap().into()
    };
    assert_has(&run("scalar").squeezed(), &["SIMD scalar"]);
    assert_has(&run("mmx").stderr, &["PS2C_SIMD is mmx"]);
}
