use crate::sandbox::{SMALL, Sandbox, assert_has};

#[test]
fn a_refused_export_writes_nothing() {
    let sandbox = Sandbox::with_model();
    sandbox.refuses("export model -o model.c", 2, &[".h or .ps2c"]);
    sandbox.refuses("export model -o small.ps2c --prefix a", 2, &["--prefix"]);
    sandbox.refuses("export model -o model.h --prefix 3d", 1, &["--prefix"]);
    sandbox.refuses("export model -o model.h --rate 50", 2, &["--samples"]);
    sandbox.refuses("export model -o model.h --samples train.tsv", 2, &["FILE.csv"]);
    sandbox.refuses("export model -o train.tsv --samples train.tsv", 1, &["also an input"]);
    sandbox.refuses("export model -o math --arduino", 1, &["needs a name"]);
    sandbox.ok("export model -o Mine --arduino");
    sandbox.ok("export model -o Mine --arduino --self-test");
    sandbox.write("Mine/examples/FromSerial/FromSerial.ino", "// edited");
    sandbox.refuses("export model -o Mine --arduino", 1, &["FromSerial.ino", "move it"]);
    sandbox.write("main.c", "int main(void) { return 0; }");
    sandbox.refuses("export model -o model.h --example", 1, &["main.c", "move it"]);
}

#[test]
fn evaluate_writes_its_scores_as_a_page() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!(
        "evaluate {SMALL} $DATASETS/Shoulder --segment 4s --folds 2 --report scores.html"
    ));
    assert_has(
        &sandbox.text("scores.html"),
        &["better than chance", "of 306 series correctly", "Timeline of each recording"],
    );
    sandbox.refuses("evaluate train.tsv --report a.html -o a.html", 2, &["--report"]);
    sandbox.refuses("evaluate train.tsv --report train.tsv", 1, &["also an input"]);
}
