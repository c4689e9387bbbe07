use crate::sandbox::{Sandbox, assert_has};
use crate::series::{LENGTH, bumps, relabel, wide};

#[test]
fn json_explains_each_prediction() {
    let sandbox = Sandbox::with_model();
    let labels = sandbox.ok("predict model test.tsv").column("label");
    let result = sandbox.json("explain model test.tsv --matches 3");
    let rows = result["rows"].as_array().unwrap();
    assert_eq!(rows.len(), labels.len());
    for (index, (row, label)) in rows.iter().zip(labels).enumerate() {
        assert_eq!(row["row"], index + 1);
        assert_eq!(row["label"], label);
        assert_eq!(row["saliency"][0].as_array().unwrap().len(), LENGTH);
        assert_eq!(row["matches"].as_array().unwrap().len(), 3);
    }
    assert_eq!(sandbox.ok("explain model test.tsv --matches 3 -o why.json").stdout, "");
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&sandbox.read("why.json")).unwrap(),
        result
    );
}

#[test]
fn the_report_is_one_page_with_the_users_text_escaped() {
    let sandbox = Sandbox::new();
    sandbox.write("tags.csv", wide(&relabel(bumps(1, 20), "<script>", "plain"), "s"));
    sandbox.fit("tags.csv");
    let result = sandbox.json("explain model tags.csv -o report.html --title Pumps");
    assert_eq!(result["rows"][0]["label"], "<script>");
    let page = sandbox.text("report.html");
    assert_has(&page, &["<svg", "Pumps", "&lt;script"]);
    assert!(!page.contains("<script>"));
}

#[test]
fn the_summary_has_sparklines_and_a_trees_rules() {
    let sandbox = Sandbox::new();
    sandbox.fit("train.tsv --head tree");
    let summary = sandbox.ok("explain model").stdout;
    assert!(summary.contains(|c| ('▁'..='█').contains(&c)), "{summary}");
    assert_has(&summary.to_lowercase(), &["up", "down", "rule"]);
}
