//! Pipes, streaming and output files.

use std::io::{BufRead, BufReader, Write};

use crate::sandbox::{Outcome, SMALL, Sandbox};

/// More rows than the reader puts in one batch.
const MANY: usize = 20_000;

/// A model of series so short that many of them are quick to predict, and those many.
fn tiny_model() -> (Sandbox, String) {
    let (sandbox, pair) = (Sandbox::new(), "rise\t1\t2\t4\t8\nfall\t8\t4\t2\t1\n");
    sandbox.write("tiny.tsv", pair.repeat(3));
    sandbox.fit("tiny.tsv --shapelets 2 --windows 1");
    (sandbox, pair.repeat(MANY / 2))
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let sandbox = Sandbox::with_model();
    let expected = sandbox.ok("predict model test.tsv").stdout;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&sandbox.read("test.tsv")).unwrap();
    assert_eq!(sandbox.pipe("predict model - -o -", &gzip.finish().unwrap()).stdout, expected);
    assert_eq!(sandbox.pipe("predict - test.tsv", &sandbox.read("model")).stdout, expected);
    assert_eq!(
        sandbox.pipe("inspect -", &sandbox.read("model")).stdout,
        sandbox.ok("inspect model").stdout
    );

    let mut fit = sandbox.command(&format!("fit - -o - {SMALL}"));
    let train = std::fs::File::open(sandbox.path("train.tsv")).unwrap();
    assert!(fit.stdin(train).output().unwrap().stdout == sandbox.read("model"));
}

#[test]
fn rows_come_out_before_the_input_ends() {
    let (sandbox, many) = tiny_model();
    let mut child = sandbox.command("predict model -").spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (seen, wait) = std::sync::mpsc::channel();
    let writer = std::thread::spawn(move || {
        stdin.write_all(many.as_bytes()).unwrap();
        // The limit only turns a hang into a failure.
        wait.recv_timeout(std::time::Duration::from_secs(120)).is_ok()
    });
    let mut lines = BufReader::new(stdout).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "row,label");
    seen.send(()).unwrap();
    assert!(lines.eq((1..=MANY).map(|row| format!("{row},{}", ["fall", "rise"][row % 2]))));
    assert!(writer.join().unwrap() && child.wait().unwrap().success());
}

#[test]
fn a_late_error_leaves_the_old_output() {
    let (sandbox, many) = tiny_model();
    sandbox.write("late.tsv", many + "rise\t1\t2\toops\t8\n");
    sandbox.write("out.csv", "old");
    sandbox.refuses("predict model late.tsv -o out.csv", 1, &[&format!("line {}", MANY + 1)]);
    assert_eq!(sandbox.text("out.csv"), "old");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with_model();
    for line in [
        "predict model test.tsv",
        "transform model test.tsv",
        "inspect test.tsv --json",
        "explain model test.tsv --json",
        "completions bash",
        "fit --help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome: Outcome = sandbox.command(line).stdout(writer).output().unwrap().into();
        assert_eq!(outcome.status, Some(0), "{line}");
        // Another test's child may hold the pipe for a moment, and then there can be a note.
        assert!(outcome.stderr.lines().all(|line| line.starts_with("note:")), "{outcome:?}");
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::with_model();
    let before = ["train.tsv", "model"].map(|name| sandbox.read(name));
    for line in [
        "fit train.tsv -o ./train.tsv",
        "predict model train.tsv -o train.tsv",
        "transform model train.tsv -o model",
        "explain model -o model",
        "compare train.tsv --svg train.tsv",
    ] {
        sandbox.refuses(line, 1, &["also an input"]);
    }
    let train = std::fs::File::open(sandbox.path("train.tsv")).unwrap();
    let redirected = sandbox.command("predict model - -o train.tsv").stdin(train).output();
    assert_eq!(redirected.unwrap().status.code(), Some(1));
    assert!(before == ["train.tsv", "model"].map(|name| sandbox.read(name)));
}

#[test]
fn no_file_that_an_input_leads_to_is_overwritten() {
    let sandbox = Sandbox::with_model();
    let log = "time_s,x\n0,1\n1,5\n2,3\n";
    for (name, text) in [
        ("r.hea", "r 1 10\nsamples.dat 16\n"),
        ("samples.dat", "1234"),
        ("r.atr", "\0\0"),
        ("notes/r.hea", "r 1 10\n"),
        ("notes/r.qrs", "\0\0"),
        ("log.csv", log),
        ("marks/log.txt", "0\t1\ta\n"),
        ("marks/s1.txt", "0\t1\ta\n"),
        ("sessions/s1/acc.csv", log),
        ("pair/train/a/1.csv", log),
        ("pair/test/a/1.csv", log),
        ("pair/test/info.labels", "{}"),
    ] {
        std::fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        sandbox.write(name, text);
    }
    std::fs::hard_link(sandbox.path("samples.dat"), sandbox.path("hard")).unwrap();
    let mut lines = vec![
        "fit r.hea -o samples.dat",
        "fit r -o r.hea",
        "predict model r -o r.atr",
        "transform model r.atr -o hard",
        "fit r --labels notes/r.qrs --segment 4 -o notes/r.hea",
        "evaluate log.csv --labels marks --segment 2 -o marks/log.txt",
        "explain model log.csv --labels marks -o marks/log.txt",
        "fit sessions --join --labels marks --segment 2 -o marks/s1.txt",
        "evaluate pair --report pair/test/a/1.csv",
        "evaluate pair -o pair/test/info.labels",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../log.csv", sandbox.path("sessions/link.csv")).unwrap();
        std::os::unix::fs::symlink("marks/log.txt", sandbox.path("soft")).unwrap();
        lines.extend(["fit sessions -o log.csv", "fit log.csv --labels marks -o soft"]);
    }
    lines.into_iter().for_each(|line| sandbox.refuses(line, 1, &["also an input"]));

    // The output of an earlier run is no input, though it lies among them.
    std::fs::create_dir(sandbox.path("d")).unwrap();
    sandbox.write("d/test.tsv", sandbox.read("test.tsv"));
    for _ in 0..2 {
        sandbox.ok("explain model d -o d/explained.json");
    }
}

#[test]
fn an_unwritable_output_is_found_before_the_data_is_read() {
    let sandbox = Sandbox::new();
    for path in ["absent/model", ".", "new/", "train.tsv/model", &"x".repeat(300)] {
        sandbox.refuses(
            &format!("fit absent.tsv -o {path}"),
            1,
            &[&format!("cannot write {path}")],
        );
    }
}

#[cfg(unix)]
#[test]
fn outputs_have_normal_permissions_and_links_survive() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::with_model();
    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(mode("model"), mode("train.tsv"));

    sandbox.write("private.csv", "old");
    set_permissions(sandbox.path("private.csv"), Permissions::from_mode(0o600)).unwrap();
    symlink("private.csv", sandbox.path("link.csv")).unwrap();
    assert_eq!(sandbox.ok("predict model test.tsv -o link.csv").stdout, "");
    assert!(sandbox.path("link.csv").is_symlink());
    assert_eq!(mode("private.csv"), 0o600);
    assert_eq!(
        sandbox.text("private.csv"),
        sandbox.ok("predict model test.tsv -o /dev/stdout").stdout
    );
}
