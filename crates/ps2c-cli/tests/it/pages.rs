//! The commands in the manual's pages.
#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::sandbox::{Outcome, Sandbox, assert_has};

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

/// The blocks of a page that are in this language.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let page = std::fs::read_to_string(root().join("docs").join(page)).unwrap();
    let blocks = page.split("```").filter_map(|block| block.strip_prefix(&format!("{language}\n")));
    blocks.map(String::from).collect()
}

/// Runs a page's shell commands beside the bundled datasets, but for those that install or emulate.
pub(crate) fn run_page(page: &str) -> (Sandbox, Outcome) {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(root().join("datasets"), sandbox.path("datasets")).unwrap();
    let is_plain = |block: &String| !block.contains("cortex-m4") && !block.contains(" install ");
    let script = String::from_iter(blocks(page, "sh").into_iter().filter(is_plain));
    let programs = Path::new(env!("CARGO_BIN_EXE_ps2c")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", &script]).env("PATH", path).current_dir(sandbox.path(""));
    let outcome = Outcome::from(shell.output().unwrap());
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    (sandbox, outcome)
}

/// The text without its figures, which differ a little between processors, and without its spacing.
fn words(text: &str) -> String {
    text.chars().filter(|c| c.is_alphabetic()).collect()
}

#[test]
fn the_tutorial_runs_and_prints_what_it_shows() {
    let (sandbox, outcome) = run_page("tutorial.md");
    let printed = words(&(outcome.stdout.clone() + &outcome.stderr));
    let shown = blocks("tutorial.md", "text").concat();
    assert!(shown.lines().count() > 15);
    for line in shown.lines() {
        assert!(printed.contains(&words(line)), "{line} is not in {outcome:?}");
    }
    assert_has(&sandbox.text("report.html"), &["<svg", "ROW"]);
    let from_c = Outcome { stdout: sandbox.text("labels.csv"), ..outcome };
    assert_eq!(
        from_c.column("label"),
        sandbox.ok("predict small.ps2c new/ROW/s06_right.csv").column("label")
    );
}
