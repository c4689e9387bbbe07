//! Compiling and running C, and the series to do it on.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::LazyLock;

use ps2c::{Collection, Model};
use ps2c_export::Export;
use tempfile::TempDir;

pub(crate) const STRICT: &str =
    "-Wall -Wextra -Werror -pedantic -Wshadow -Wconversion -Wdouble-promotion";
pub(crate) const CPP: &str = "c++ -x c++ -std=c++11 -O2";

/// The C compiler, with the sanitizers if it has them. MinGW does not, but Linux must.
pub(crate) fn c() -> &'static str {
    const PLAIN: &str = "cc -std=c99 -O1";
    const CHECKED: &str = "cc -std=c99 -fsanitize=address,undefined -fno-sanitize-recover=all";
    static HAS_SANITIZERS: LazyLock<bool> = LazyLock::new(|| {
        let probe = || Folder::new(&[("main.c", "int main(void) { return 0; }\n")]);
        cfg!(target_os = "linux") || probe().shell(&format!("{CHECKED} main.c")).status.success()
    });
    if *HAS_SANITIZERS { CHECKED } else { PLAIN }
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// With the example compiled as `a`.
    pub(crate) fn example(export: &Export<'_>, flags: &str) -> Self {
        let (header, main) = (export.header().unwrap().text, export.example("m.h").unwrap());
        let folder = Self::new(&[("m.h", &header), ("main.c", &main)]);
        folder.run(&format!("{CPP} {STRICT} -fsyntax-only main.c"));
        folder.run(&format!("{} {STRICT} {flags} main.c -lm -o a", c()));
        folder
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn shell(&self, script: &str) -> Output {
        let mut shell = Command::new("sh");
        // The leak checker cannot run under a tracer.
        shell.args(["-ec", script]).current_dir(&self.0).env("ASAN_OPTIONS", "detect_leaks=0");
        shell.output().unwrap()
    }

    /// What a shell command prints.
    pub(crate) fn run(&self, script: &str) -> String {
        let output = self.shell(script);
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub(crate) fn assert_fails(&self, script: &str, reason: &str) {
        let output = self.shell(script);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && said.contains(reason), "{script}: {reason}: {said}");
    }

    /// The example's output for a CSV, without its header.
    pub(crate) fn answers(&self, csv: &str) -> String {
        self.write("data.csv", csv);
        self.run("./a data.csv").split_once('\n').unwrap().1.into()
    }

    pub(crate) fn assert_refuses(&self, csv: &str, reason: &str) {
        self.write("data.csv", csv);
        self.assert_fails("./a data.csv", reason);
    }
}

/// The example's answers, after the self-test, and at any length.
pub(crate) fn classify(export: &Export<'_>, csv: &str) -> String {
    Folder::example(&export.clone().self_test(true), "-DLEAST_POINTS=1").answers(csv)
}

/// Series as `ps2c export --samples` writes them.
pub(crate) fn samples(model: &Model, data: &Collection) -> String {
    let mut samples = Export::new(model).samples().unwrap();
    samples.push(data).unwrap() + &samples.finish()
}

pub(crate) fn assert_same(printed: &str, model: &Model, data: &Collection) {
    let predictions = model.classify(data).unwrap();
    assert_eq!(printed.lines().count(), data.len());
    for (line, wanted) in printed.lines().zip(predictions.probabilities().outer_iter()) {
        let (label, cells) = line.split_once(',').unwrap();
        let gaps =
            cells.split(',').zip(wanted).map(|(cell, p)| (cell.parse::<f64>().unwrap() - p).abs());
        assert!(gaps.into_iter().all(|gap| gap < 1e-3), "{line} is not {wanted}");
        let chosen = wanted[model.classes().iter().position(|class| class == label).unwrap()];
        assert!(wanted.iter().all(|&other| other < chosen + 2e-3), "{line}");
    }
}

/// The same as `float`s, and those as CSV with a label that is text.
pub(crate) fn as_rows(data: &Collection) -> (Collection, String) {
    let rounded = |values: &[f64]| Vec::from_iter(values.iter().map(|&v| f64::from(v as f32)));
    let all = data.iter().map(|s| Vec::from_iter((0..s.channels()).map(|c| rounded(s.channel(c)))));
    let all = Vec::from_iter(all);
    let row = |series: &Vec<Vec<f64>>| {
        format!("x{}\n", String::from_iter(series.concat().iter().map(|v| format!(",{v:e}"))))
    };
    (Collection::from_channels(&all).unwrap(), all.iter().map(row).collect())
}

pub(crate) fn bundled(name: &str) -> Collection {
    ps2c::data::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../datasets").join(name))
        .unwrap()
}

/// Two channels that share a wave, the second on a large offset, and a constant one.
pub(crate) fn waves(lengths: impl Iterator<Item = usize>) -> Collection {
    let series = |(row, length): (usize, usize)| {
        let wave = |t: usize| (t as f64 / (1.0 + (row % 3) as f64) + row as f64).sin();
        let hiss = |t: usize| ((t * t + row) as f64 * 12.9898).sin();
        let channels: [&dyn Fn(usize) -> f64; 3] =
            [&|t| wave(t) + 0.3 * hiss(t), &|t| 1e3 + hiss(t), &|_| 7.0];
        channels.map(|channel| Vec::from_iter((0..length).map(channel)))
    };
    let data = Collection::from_channels(lengths.enumerate().map(series)).unwrap();
    let labels = Vec::from_iter((0..data.len()).map(|row| (row % 3).to_string()));
    data.with_labels(labels).unwrap()
}

/// Noise in which only the level and the size of each series say anything.
pub(crate) fn hum(lengths: &[usize]) -> Collection {
    let series = lengths.iter().enumerate().map(|(row, &length)| {
        let luck = move |k: usize| ((row * 31 + k * k) as f64 * 12.9898).sin();
        let level = [30.0, 29.0, 60.0, 59.0][row % 4];
        Vec::from_iter((0..length).map(|t| level + (1.0 + 0.3 * luck(1)) * luck(t + 2).powi(3)))
    });
    let labels = ["ok", "fault"].iter().cycle().take(lengths.len());
    Collection::from_rows(series).unwrap().with_labels(labels).unwrap()
}
