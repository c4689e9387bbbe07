//! The PyPI source, mostly with a shell script in the place of pip.

use std::fs;

use tempfile::TempDir;

use super::server::{Reply, Server};
use super::{TABLE, TSV, dataset, files, sources, table, zip};
use crate::fetch::fetcher::Fetcher;
use crate::fetch::sources::Layout;
use crate::files::sha256;
use crate::manifest::Package;

/// The destination is pip's last argument.
const COPY: &str = r#"for last; do :; done; cp "$0/wheel" "$last/toys.whl""#;

/// A fetcher whose pip logs its arguments and runs `script`, with the returned folder as `$0`.
fn with_pip(script: &str) -> (TempDir, Fetcher) {
    let folder = tempfile::tempdir().unwrap();
    let (train, test) = ("toys/data/Toy_TRAIN.tsv", "toys/data/Toy_TEST.tsv");
    let wheel = zip(&[(train, TSV), (test, TSV), ("toys/t.csv", TABLE), ("toys/setup.py", "")]);
    fs::write(folder.path().join("wheel"), &wheel).unwrap();
    let script = format!(r#"[ "$1" = --version ] && exit; echo "$@" >> "$0/calls"; {script}"#);
    let pip = ["sh", "-c", &script, folder.path().to_str().unwrap()].map(String::from);
    let mut sources = sources([Layout::Wheels(vec![vec!["false".into()], pip.into()])]);
    let package =
        |name: &str| Package { name: name.into(), version: "1".into(), sha256: sha256(&wheel) };
    sources.packages = vec![package("toys"), package("more")];
    let fetcher = Fetcher::new(folder.path().join("downloads"), sources, None);
    (folder, fetcher)
}

fn calls(folder: &TempDir) -> Vec<String> {
    fs::read_to_string(folder.path().join("calls")).unwrap().lines().map(String::from).collect()
}

#[test]
fn one_wheel_serves_datasets_and_tables() {
    let (folder, mut fetcher) = with_pip(COPY);
    fetcher.dataset(dataset("Toy")).unwrap();
    fetcher.table(&table()).unwrap();
    assert_eq!(
        files(&folder.path().join("downloads")),
        ["published/T.csv", "ucr/Toy/Toy_TEST.tsv", "ucr/Toy/Toy_TRAIN.tsv", "zips/toys-1.zip"]
    );
    let [call] = &calls(&folder)[..] else { panic!("pip was called twice") };
    assert!(call.starts_with("download --no-deps --only-binary :all:") && call.contains("toys==1"));
}

#[test]
fn a_failed_wheel_is_asked_for_once_and_a_dead_index_once_in_all() {
    for (script, expected_calls) in [
        (&*format!(r#"echo x >> "$0/wheel"; {COPY}"#), 2),
        ("echo 'ERROR: No matching distribution' >&2; exit 1", 2),
        ("echo 'WARNING: Retrying (Retry(total=0))' >&2; exit 1", 1),
    ] {
        let (folder, mut fetcher) = with_pip(script);
        for _ in 0..5 {
            assert!(fetcher.dataset(dataset("Toy")).is_err());
        }
        let mut elsewhere = table();
        elsewhere.package = Some("more".into());
        assert!(fetcher.table(&elsewhere).is_err());
        assert_eq!(calls(&folder).len(), expected_calls, "{script}");
        assert_eq!(files(&folder.path().join("downloads")), [""; 0]);
    }
}

/// The real pip, with an index on loopback and none of the user's settings.
#[test]
fn a_wheel_for_another_python_is_downloaded_all_the_same() {
    let has_pip = std::process::Command::new("python3").args(["-m", "pip", "--version"]).output();
    if !has_pip.is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped: there is no python3 with pip");
    }
    let wheel = zip(&[
        ("toys/t.csv", TABLE),
        (
            "toys-1.dist-info/WHEEL",
            "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        ),
        (
            "toys-1.dist-info/METADATA",
            "Metadata-Version: 2.1\nName: toys\nVersion: 1\nRequires-Python: >=9\n",
        ),
    ]);
    let package = Package { name: "toys".into(), version: "1".into(), sha256: sha256(&wheel) };
    let index = Server::start(move |path, _| match path {
        "/toys/" => {
            let link =
                r#"<a href="/toys-1-py3-none-any.whl" data-requires-python="&gt;=9">toys</a>"#;
            Reply::Body(format!("<!DOCTYPE html>{link}").into())
        }
        _ => Reply::Body(wheel.clone()),
    });
    let kept =
        ["PATH", "HOME"].map(|name| format!("{name}={}", std::env::var(name).unwrap_or_default()));
    let own = format!(
        "PIP_CONFIG_FILE=/dev/null PIP_NO_CACHE_DIR=1 PIP_INDEX_URL={} python3 -m pip",
        index.url
    );
    let pip = ["env", "-i", &kept[0], &kept[1]].into_iter().chain(own.split(' ')).map(String::from);
    let mut sources = sources([Layout::Wheels(vec![pip.collect()])]);
    sources.packages = vec![package];
    let folder = tempfile::tempdir().unwrap();
    let path = Fetcher::new(folder.path().into(), sources, None).table(&table()).unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), TABLE);
}
