//! Runs the binary in a temporary folder.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::series::{bumps, ucr};

/// Keeps a fit quick, whatever the presets are.
pub(crate) const SMALL: &str = "--shapelets 48 --candidates none --windows 1,2,4 --alphabets 4";

pub(crate) struct Sandbox(TempDir);

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Sandbox {
    /// A folder with `train.tsv` and `test.tsv`, whose classes are `down` and `up`.
    pub(crate) fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("train.tsv", ucr(&bumps(1, 20)));
        sandbox.write("test.tsv", ucr(&bumps(2, 20)));
        sandbox
    }

    /// The same, with `model` fitted to `train.tsv`.
    pub(crate) fn with_model() -> Self {
        let sandbox = Self::new();
        sandbox.fit("train.tsv");
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces, and `$DATASETS` in it is the folder of bundled datasets.
    pub(crate) fn command(&self, line: &str) -> Command {
        let datasets = concat!(env!("CARGO_MANIFEST_DIR"), "/../../datasets");
        let mut command = Command::new(env!("CARGO_BIN_EXE_ps2c"));
        command.args(line.split_whitespace().map(|word| word.replace("$DATASETS", datasets)));
        command.current_dir(&self.0).env_remove("PS2C_SIMD").env("NO_COLOR", "1");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn pipe(&self, line: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A command that fails early does not read its input.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap().into()
        })
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> Outcome {
        let outcome = self.pipe(line, b"");
        assert_eq!(outcome.status, Some(0), "{line}: {outcome:?}");
        outcome
    }

    /// Checks the status and the message, and that nothing was printed or left on disk.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, status: i32, parts: &[&str]) {
        let before = self.files();
        let outcome = self.pipe(line, b"");
        assert_eq!((outcome.status, &*outcome.stdout), (Some(status), ""), "{line}: {outcome:?}");
        assert_has(&outcome.stderr, parts);
        assert_eq!(self.files(), before, "{line}");
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json")).stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn fit(&self, arguments: &str) -> Outcome {
        self.ok(&format!("fit {SMALL} {arguments} -o model"))
    }

    #[track_caller]
    pub(crate) fn accuracy(&self, arguments: &str) -> f64 {
        self.json(&format!("evaluate {SMALL} {arguments}"))["accuracy"].as_f64().unwrap()
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Self { status: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    /// Standard output as CSV, with its header.
    pub(crate) fn cells(&self) -> Vec<Vec<String>> {
        let reader =
            csv::ReaderBuilder::new().has_headers(false).from_reader(self.stdout.as_bytes());
        reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect()
    }

    /// One column of the CSV, without its header.
    pub(crate) fn column(&self, name: &str) -> Vec<String> {
        let cells = self.cells();
        let column = cells[0].iter().position(|heading| heading == name).unwrap();
        cells[1..].iter().map(|row| row[column].clone()).collect()
    }

    /// Standard output with each run of spaces as one.
    pub(crate) fn squeezed(&self) -> String {
        let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
        self.stdout.lines().map(squeeze).collect()
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
