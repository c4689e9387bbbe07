use serde_json::json;

use crate::sandbox::{Sandbox, assert_has};

/// The ranks are 1 2 3, 1 2 3, 1 3 2 and 2 1 3. Dataset `e` lacks a score.
const TABLE: &str = "dataset,A,B,C\na,.9,.8,.7\nb,.8,.7,.6\nc,.9,.5,.6\nd,.7,.8,.6\ne,.9,,.5\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scores.csv", TABLE);
    sandbox
}

#[test]
fn ranks_and_tests_match_the_formulas() {
    let sandbox = sandbox();
    let result = sandbox.json("compare scores.csv");
    assert_eq!(result["ranks"], json!({"A": 1.25, "B": 2.0, "C": 2.75}));
    assert_eq!(result["cliques"], json!([["A", "B", "C"]]));
    assert_eq!(result["left_out"], json!({"e": ["B"]}));
    // χ² = 4 (1.25² + 2² + 2.75² − 12), F = 3χ² / (8 − χ²), p = (1 + F/3)⁻³, CD = 2.3437 √½.
    let test = &result["friedman"];
    for (value, expected) in
        [(&test["chi2"], 4.5), (&test["f"], 3.8571), (&test["p"], 0.0837), (&result["cd"], 1.6572)]
    {
        assert!((value.as_f64().unwrap() - expected).abs() < 1e-3, "{value} is not {expected}");
    }
    assert_eq!(sandbox.json("compare scores.csv --lower-is-better")["ranks"]["C"], 1.25);
    let lenient = sandbox.json("compare scores.csv --alpha 0.2");
    assert_eq!(lenient["cliques"], json!([["A", "B"], ["B", "C"]]));
}

#[test]
fn the_summary_names_what_was_left_out() {
    let outcome = sandbox().pipe("compare - --post-hoc wilcoxon-holm", TABLE.as_bytes());
    assert_has(&outcome.stdout, &["1.250", "Friedman", "Holm"]);
    assert_has(&outcome.stderr, &["left out, with no score for B: e"]);
}

#[test]
fn tables_of_one_classifier_are_named_after_their_files() {
    let sandbox = sandbox();
    sandbox.write("Good_accuracy.csv", "Resamples:,0,1\na,0.9,0.8\nb,0.7,0.8\n");
    sandbox.write("Poor_accuracy.csv", "Resamples:,0,1\nb,0.6,0.5\na,0.7,0.6\n");
    let result = sandbox.json("compare Good_accuracy.csv Poor_accuracy.csv");
    assert_eq!(result["ranks"], json!({"Good": 1.0, "Poor": 2.0}));
}

#[test]
fn drawings_go_to_files_or_standard_output() {
    let sandbox = sandbox();
    sandbox.ok("compare scores.csv --svg cd.svg --scatter ac.svg --pair A C --caption Pumps");
    assert_has(&sandbox.text("ac.svg"), &["<svg", "Pumps"]);
    assert_eq!(
        sandbox.ok("compare scores.csv --svg - --caption Pumps").stdout,
        sandbox.text("cd.svg")
    );

    sandbox.refuses("compare scores.csv --svg x --scatter y --pair A Z", 1, &["--pair", "A, B, C"]);
    sandbox.refuses("compare scores.csv --svg x --scatter ./x", 2, &["different"]);
    sandbox.refuses("compare scores.csv --svg - --json", 2, &["different"]);
    sandbox.refuses("compare scores.csv --alpha 1", 1, &["--alpha"]);
}
