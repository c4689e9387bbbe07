//! The uses of a file's named signals: as channels, as times, and as labels or targets.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_has};

/// A MAT 5 file of matrices, each given by its columns.
fn mat(variables: &[(&str, &[Vec<f64>])]) -> Vec<u8> {
    let element = |kind: u32, data: &[u8]| {
        let mut bytes = [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        bytes
    };
    let pair = |numbers: [usize; 2]| numbers.map(|number| (number as u32).to_le_bytes()).concat();
    let mut file = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes();
    for (name, columns) in variables {
        let values = Vec::from_iter(columns.iter().flatten().flat_map(|value| value.to_le_bytes()));
        let parts = [
            element(6, &pair([6, 0])),
            element(5, &pair([columns[0].len(), columns.len()])),
            element(1, name.as_bytes()),
            element(9, &values),
        ];
        file.extend(element(14, &parts.concat()));
    }
    file
}

fn vector(value: impl Fn(f64) -> f64) -> [Vec<f64>; 1] {
    [(0..400).map(|point| value(point.into())).collect()]
}

/// Four runs of 100 points, of which the last has no answer, and a wave that is faster in the second.
fn answered(name: &str) -> Vec<u8> {
    let answer = |t: f64| [1.0, 3.0, 1.0, f64::NAN][t as usize / 100];
    let wave = vector(|t| (t * answer(t).max(1.0) / 3.0).sin());
    mat(&[(name, &vector(answer)), ("x", &wave)])
}

#[test]
fn a_signal_of_labels_is_no_channel() {
    let sandbox = Sandbox::new();
    sandbox.write("usual.mat", answered("label"));
    sandbox.write("other.mat", answered("stimulus"));
    for data in ["usual.mat", "other.mat --label stimulus", "other.mat --label first"] {
        let facts = sandbox.json(&format!("inspect {data} --segment 20"));
        assert_eq!(facts["channel_names"], json!(["x"]), "{data}");
        assert_eq!(facts["classes"], json!({"1": 10, "3": 5}), "{data}");
    }
    let without = sandbox.json("inspect usual.mat --label none");
    assert_eq!((&without["channels"], &without["classes"]), (&json!(1), &json!({})));
    assert_eq!(sandbox.json("inspect usual.mat --channels label,x")["channels"], 2);
    assert_has(&sandbox.ok("inspect other.mat --label no --group x").stderr, &["`no`", "--group"]);
    sandbox.refuses("fit usual.mat -o model", 1, &["`label` changes", "--segment"]);
    sandbox.refuses("fit other.mat --label x --segment 20 -o model", 1, &["whole", "--target"]);

    // The model remembers the signal, and also labels the points that have no answer.
    sandbox.fit("other.mat --label stimulus --channels * --segment 20");
    let predicted = sandbox.ok("predict model other.mat --merge");
    assert_eq!(predicted.column("label"), ["1", "3", "1"]);
    assert_eq!(predicted.column("end"), ["100", "200", "400"]);
    assert_has(&predicted.stderr, &["15 of 15"]);
}

#[test]
fn a_signal_that_a_model_took_as_a_channel_stays_one() {
    let sandbox = Sandbox::new();
    for (name, period) in [("a.mat", 1.0), ("b.mat", 5.0)] {
        let wave = vector(|t| (t / period).sin());
        sandbox.write(name, mat(&[("class", &wave), ("x", &vector(f64::cos))]));
    }
    sandbox.fit(r"a.mat b.mat --names (?P<label>\w)\. --segment 40 --channels class,x");
    sandbox.write("new.mat", sandbox.read("b.mat"));
    assert_eq!(sandbox.ok("predict model new.mat --merge").column("label"), ["b"]);
}

#[test]
fn a_signal_may_be_the_target() {
    let sandbox = Sandbox::new();
    sandbox.write("rig.mat", answered("load"));
    let facts = sandbox.json("inspect rig.mat --target load --segment 20");
    assert_eq!((&facts["target"], &facts["target_range"]), (&json!("load"), &json!([1.0, 3.0])));
    assert_eq!((&facts["series"], &facts["channels"]), (&json!(15), &json!(1)));
    sandbox.fit("rig.mat --target load --segment 20");
    sandbox.write("new.mat", mat(&[("x", &vector(|t| t.sin()))]));
    for (file, segment) in [("rig.mat", 6), ("new.mat", 0)] {
        let values = sandbox.ok(&format!("predict model {file}")).column("value");
        assert_eq!((values.len(), values[segment].parse::<f64>().unwrap().round()), (20, 3.0));
    }
}

#[test]
fn times_have_the_unit_of_their_name_and_may_be_a_column_of_a_matrix() {
    let sandbox = Sandbox::new();
    let (times, wave) = (vector(|t| 5.0 * t), vector(f64::sin));
    sandbox.write("named.mat", mat(&[("time_ms", &times), ("x", &wave)]));
    sandbox.write("matrix.mat", mat(&[("data", &[times, wave].concat())]));
    for data in ["named.mat", "named.mat --time time_ms", "matrix.mat --time data_1 --time-unit ms"]
    {
        let facts = sandbox.json(&format!("inspect {data}"));
        assert_eq!(
            (facts["rate"].as_f64().unwrap().round(), &facts["channels"]),
            (200.0, &json!(1))
        );
    }
    sandbox.refuses("inspect matrix.mat --time t", 1, &["`data_1`, `data_2`"]);
}

#[test]
fn channels_whose_names_hold_the_file_number_are_matched_in_any_order() {
    let sandbox = Sandbox::new();
    let (fast, slow) = (vector(f64::sin), vector(|t| (t / 5.0).sin()));
    sandbox.write("a.mat", mat(&[("X1_DE", &fast), ("X1_FE", &slow)]));
    sandbox.write("b.mat", mat(&[("X2_DE", &slow), ("X2_FE", &fast)]));
    sandbox.write("swapped.mat", mat(&[("X3_FE", &fast), ("X3_DE", &slow)]));
    sandbox.write("lacking.mat", mat(&[("X1_DE", &fast)]));
    for channels in ["", "--channels X*", "--channels *_DE,*_FE"] {
        sandbox.fit(&format!(r"a.mat b.mat --names (?P<label>\w)\. --segment 40 {channels}"));
        assert_eq!(sandbox.ok("predict model swapped.mat --merge").column("label"), ["b"]);
    }
    sandbox.fit(r"a.mat b.mat --names (?P<label>\w)\. --segment 40");
    sandbox.refuses("predict model lacking.mat", 1, &["lacks `X1_FE`"]);
}
