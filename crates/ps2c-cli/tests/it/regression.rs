//! `--target`, from every kind of source.

use std::fs;

use crate::sandbox::{Outcome, SMALL, Sandbox, assert_has};

/// The target of a row, in an order that has no trend.
fn target(row: usize) -> f64 {
    10.0 + (row * 7 % 40) as f64 / 4.0
}

/// A peak that grows with the target.
fn values(row: usize, separator: &str) -> String {
    let point = |t: usize| {
        let peak = target(row) * (-(t as f64 - 14.0).powi(2) / 9.0).exp();
        format!("{:.3}", peak + 0.1 * ((t * t + 3 * row) as f64).sin())
    };
    Vec::from_iter((0..30).map(point)).join(separator)
}

fn lines(line: impl Fn(usize) -> String) -> String {
    (0..40).map(|row| line(row) + "\n").collect()
}

fn header() -> String {
    Vec::from_iter((0..30).map(|t| (900 + 2 * t).to_string())).join(",")
}

fn spectra(cell: impl Fn(usize) -> String) -> String {
    format!("id,Brix,{}\n", header())
        + &lines(|row| format!("p{row},{},{}", cell(row), values(row, ",")))
}

fn numbers(outcome: &Outcome, column: &str) -> Vec<f64> {
    outcome.column(column).iter().map(|cell| cell.parse().unwrap()).collect()
}

#[test]
fn every_source_gives_the_same_targets() {
    let sandbox = Sandbox::new();
    let attributes: String = (0..30).map(|t| format!("@attribute t{t} real\n")).collect();
    let last = lines(|row| format!("{},{}", values(row, ","), target(row)));
    sandbox.write("wide.csv", spectra(|row| target(row).to_string()));
    sandbox.write("german.csv", sandbox.text("wide.csv").replace(',', ";").replace('.', ","));
    sandbox.write("last.csv", &last);
    sandbox
        .write("a.arff", format!("@relation r\n{attributes}@attribute Brix real\n@data\n{last}"));
    sandbox.write(
        "a.ts",
        "@targetLabel true\n@data\n".to_owned()
            + &lines(|row| format!("{}:{}", values(row, ","), target(row))),
    );
    sandbox.write(
        "bare.csv",
        format!("id,{}\n", header()) + &lines(|row| format!("p{row},{}", values(row, ","))),
    );
    sandbox.write(
        "lab.csv",
        "id,acid,Brix\n".to_owned()
            + &lines(|row| format!("p{},1.5,{}", 39 - row, target(39 - row))),
    );
    fs::create_dir(sandbox.path("scans")).unwrap();
    for row in 0..40 {
        sandbox.write(
            &format!("scans/{row:02}_{}bx.csv", target(row)),
            format!("x\n{}\n", values(row, "\n")),
        );
    }
    for source in [
        "wide.csv --target Brix",
        "german.csv --target brix",
        "last.csv --target last",
        "a.arff --target Brix",
        "a.ts",
        "bare.csv --labels lab.csv --target Brix",
        r"scans --names _(?P<target>[\d.]+)bx",
    ] {
        let scored = sandbox.ok(&format!("evaluate {SMALL} {source} --folds 2 -o -"));
        assert_eq!(numbers(&scored, "actual"), Vec::from_iter((0..40).map(target)), "{source}");
        // The model knows where its target is, and never takes it for a point.
        sandbox.fit(source);
        let predicted = sandbox.ok(&format!("predict model {}", source.split(' ').next().unwrap()));
        let mut pairs = numbers(&predicted, "value").into_iter().enumerate();
        assert!(pairs.all(|(row, value)| (value - target(row)).abs() < 0.5), "{source}");
        assert_eq!(
            predicted.stderr.contains("against the true targets"),
            !source.contains("lab"),
            "{source}"
        );
    }
}

#[test]
fn scores_ranges_and_reports() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.csv",
        spectra(
            |row| if row % 10 == 3 { ["", "NA"][row / 20].into() } else { target(row).to_string() },
        ),
    );
    let scores = sandbox
        .json(&format!("evaluate {SMALL} a.csv --target Brix --interval 0.8 --report card.html"));
    let figure = |key: &str| scores[key].as_f64().unwrap();
    assert!(figure("mae") <= figure("rmse") && figure("rmse") < 0.2 * figure("baseline_rmse"));
    assert!(figure("r2") > 0.95 && figure("coverage") > 0.6 && scores.get("accuracy").is_none());
    assert_has(&sandbox.text("card.html"), &["better than chance", "true Brix"]);

    assert_has(&sandbox.fit("a.csv --target Brix").stderr, &["left out 4 series with no target"]);
    let predicted = sandbox.ok("predict model a.csv --interval 0.9 --with-ids --familiarity");
    assert_eq!(predicted.cells()[0], ["row", "id", "value", "low", "high", "familiarity"]);
    let [low, value, high] = ["low", "value", "high"].map(|column| numbers(&predicted, column));
    assert!(value.len() == 40 && low[0] < value[0] && value[0] < high[0]);
    assert_eq!(sandbox.json("inspect model")["target"], "Brix");
    assert_eq!(sandbox.ok("transform model a.csv --with-labels").column("target")[1], "11.75");
    assert_has(
        &sandbox.ok("explain model a.csv").stdout,
        &["Shapelets that raise the predicted Brix", ", true value "],
    );
    assert_eq!(
        sandbox.json("explain model a.csv")["rows"][7]["value"].as_f64().map(|v| v as f32),
        Some(value[7] as f32)
    );

    sandbox.write("b.csv", sandbox.text("a.csv").replace("Brix", "<b>"));
    sandbox.fit("b.csv --target <b>");
    let page = sandbox.ok("explain model b.csv -o -").stdout;
    assert!(
        page.contains("true &lt;b&gt;") && !page.contains("true <b>") && !page.contains("of <b>")
    );
}

#[test]
fn a_segment_has_the_mean_of_its_points() {
    let sandbox = Sandbox::new();
    let row = |t: usize| {
        let load = if (200..230).contains(&t) { String::new() } else { t.to_string() };
        format!("{},{:.3},{load}\n", t as f64 / 10.0, t as f64 * (t as f64).sin())
    };
    let log = format!("time,x,load\n{}", (0..600).map(row).collect::<String>());
    sandbox.write("log.csv", &log);
    let scored = sandbox.ok(&format!("evaluate {SMALL} log.csv --target load --segment 2s -o -"));
    assert_has(&scored.stderr, &["left out 1 segment with no target", "time blocks"]);
    assert_eq!(numbers(&scored, "actual")[9..12], [189.5, 234.5, 249.5]);

    sandbox.fit("log.csv --target load --segment 2s --hop 1s");
    let whole = sandbox.ok("predict model log.csv");
    assert_eq!(whole.cells()[0], ["row", "id", "start", "end", "value", "start_time", "end_time"]);
    assert_eq!(
        sandbox.pipe("predict model -", log.as_bytes()).column("value"),
        whole.column("value")
    );
}

#[test]
fn what_cannot_be_estimated_is_named() {
    let sandbox = Sandbox::with_model();
    sandbox.write("a.csv", spectra(|row| target(row).to_string()));
    sandbox
        .write("text.csv", spectra(|row| if row == 5 { "ripe".into() } else { row.to_string() }));
    sandbox.write("flat.csv", spectra(|_| "12.5".into()));
    sandbox.write("none.csv", spectra(|_| String::new()));
    sandbox.refuses("fit text.csv --target Brix -o m", 1, &["`Brix`", "`ripe`", "line 7"]);
    sandbox.refuses("fit flat.csv --target Brix -o m", 1, &["`Brix` is constant"]);
    sandbox.refuses("fit none.csv --target Brix -o m", 1, &["no series has a target"]);
    sandbox.refuses("fit a.csv --target Sugar -o m", 1, &["--target", "`Sugar`"]);
    sandbox.refuses("fit a.csv --label Brix -o m", 1, &["--target"]);
    sandbox.refuses("fit a.csv --target Brix --label id -o m", 1, &["--label"]);
    sandbox.refuses(
        "fit a.csv --target Brix --head discriminant -o m",
        1,
        &["--head must be ridge"],
    );
    sandbox.refuses("predict model test.tsv --interval 0.9", 2, &["--interval"]);
    sandbox.refuses("evaluate train.tsv --interval 0.9", 1, &["--target"]);

    sandbox.write("whole.csv", spectra(|row| (row * 3 / 4).to_string()));
    assert_has(&sandbox.fit("whole.csv --label Brix").stderr, &["--target"]);
    sandbox.fit("a.csv --target Brix");
    sandbox.refuses("predict model a.csv --proba", 2, &["--proba"]);
    sandbox.refuses("predict model a.csv --interval 90", 1, &["--interval must be"]);
}

#[test]
fn a_target_that_follows_a_level_is_explained_by_its_channel() {
    let sandbox = Sandbox::new();
    let row = |row: usize| {
        let (unit, t) = (row / 200, row % 200);
        let noise = |step: usize| ((row * row * step) as f64).sin();
        format!("{unit},{t},{:.3},{:.3},{}\n", t as f64 / 9.0 + noise(1), noise(3), 200 - t)
    };
    sandbox.write(
        "log.csv",
        format!("id,time,wear,hum,life\n{}", String::from_iter((0..2000).map(row))),
    );
    let one = (0..200).map(|t| row(t)[2..].to_owned());
    sandbox.write("one.csv", format!("time,wear,hum,life\n{}", String::from_iter(one)));
    assert_has(&sandbox.ok("inspect one.csv --target life").stdout, &["--target-at end"]);
    sandbox.fit("log.csv --target life --segment 20 --target-at end");
    let text = sandbox.ok("explain model log.csv --rows 2").stdout;
    assert_has(&text, &["Contribution of each channel", "channel wear, whose"]);
    for row in text.split("\nRow ").skip(1) {
        let number =
            |word: &str| word.trim_end_matches(',').replace('−', "-").parse::<f64>().unwrap();
        let first = |text: &str| number(text.split_whitespace().next().unwrap());
        let sum: f64 = row.lines().skip(1).map(first).sum();
        assert!((sum - first(row.split_once("predicted").unwrap().1)).abs() < 0.5, "{row}");
    }
    sandbox.refuses("evaluate model log.csv", 1, &["`predict` or `explain`"]);
    sandbox.refuses("fit log.csv --target life --segment 20 --group U.* -o m", 1, &["--names"]);
}
