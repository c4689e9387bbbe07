//! Each source's layout and each way of failing, against servers on loopback.

mod network;
mod patience;
mod server;
#[cfg(unix)]
mod wheels;

use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use zip::unstable::write::FileOptionsExt;
use zip::write::SimpleFileOptions;

use self::server::{Reply, Server};
use super::fetcher::Fetcher;
use super::sources::{Kind, Layout, Source, Sources};
use crate::files::sha256;
use crate::manifest::{Dataset, PublishedTable};

const TSV: &str = "1\t0.5\t1\t2\n2\t3\t2\t1\n";
const TS: &str = "@problemName Toy\n@classLabel true 1 2\n@data\n0.5,1,2:1\n3,2,1:2\n";
const TABLE: &str = "Resamples:,0\nToy,0.5\n";
const PAGE: &[u8] = b"<!DOCTYPE html><title>Under maintenance</title>";

fn dataset(name: &str) -> &'static Dataset {
    let (name, sets, package) = (name.to_owned(), String::new(), Some("toys".to_owned()));
    let toy = Dataset {
        channels: 1,
        class_order: String::new(),
        name,
        train: 2,
        test: 2,
        classes: 2,
        min_length: 3,
        max_length: 3,
        sets,
        package,
        zenodo: Some(7),
    };
    Box::leak(Box::new(toy))
}

fn table() -> PublishedTable {
    PublishedTable {
        file: "T.csv".into(),
        our_splits: true,
        sha256: sha256(TABLE),
        repository: "owner/name".into(),
        commit: "abc".into(),
        path: "results/t.csv".into(),
        package: Some("toys".into()),
        member: "toys/t.csv".into(),
    }
}

fn zip_with(options: SimpleFileOptions, members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        writer.start_file(*name, options).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn zip(members: &[(&str, &str)]) -> Vec<u8> {
    zip_with(SimpleFileOptions::default(), members)
}

fn toy_zip() -> Vec<u8> {
    zip(&[("Toy_TRAIN.tsv", TSV), ("Toy_TEST.tsv", TSV)])
}

fn sources(layouts: impl IntoIterator<Item = Layout>) -> Sources {
    let list = layouts.into_iter().map(|layout| Source::new("site", layout)).collect();
    Sources { list, packages: Vec::new(), patience: Duration::from_millis(500), proxy: None }
}

fn each(server: &Server) -> Layout {
    Layout::ZipEach(server.url.clone())
}

/// The files below `root`, but for the lock and unfinished downloads.
fn files(root: &Path) -> Vec<String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name == "unfinished" {
            continue;
        }
        if entry.path().is_dir() {
            found.extend(files(&entry.path()).iter().map(|file| format!("{name}/{file}")));
        } else if name != "lock" {
            found.push(name);
        }
    }
    found.sort();
    found
}

#[test]
fn a_zip_for_each_dataset_yields_only_the_expected_files() {
    let members = [("Toy_TRAIN.ts", TS), ("Toy_TEST.ts", TS), ("Toy_TRAIN.tsv", TSV), ("../x", "")];
    let server = Server::start(move |_, _| Reply::Body(zip(&members)));
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        let mut fetcher = Fetcher::new(folder.path().join("in"), sources([each(&server)]), None);
        assert_eq!(fetcher.dataset(dataset("Toy")).unwrap().read().unwrap().0.len(), 2);
    }
    assert_eq!(files(folder.path()), ["in/ucr/Toy/Toy_TEST.ts", "in/ucr/Toy/Toy_TRAIN.ts"]);
    let [request] = &server.requests()[..] else { panic!("the cache was not used") };
    assert!(request.starts_with("GET /Toy.zip ") && request.contains("ps2c-xtask/"), "{request}");
}

#[test]
fn the_whole_archive_is_downloaded_once_and_its_altered_copies_are_ignored() {
    let altered = TSV.replace("0.5", "9");
    let locked = SimpleFileOptions::default().with_deprecated_encryption(b"someone").unwrap();
    for options in [SimpleFileOptions::default(), locked] {
        let members = [
            ("U/Missing_value_and_variable_length_datasets_adjusted/A/A_TRAIN.tsv", &*altered),
            ("U/A/A_TRAIN.tsv", TSV),
            ("U/A/A_TEST.tsv", TSV),
            ("U/B/B_TRAIN.tsv", TSV),
            ("U/B/B_TEST.tsv", TSV),
        ];
        let archive = zip_with(options, &members);
        let server = Server::start(move |_, _| Reply::Body(archive.clone()));
        let folder = tempfile::tempdir().unwrap();
        let sources = sources([Layout::WholeArchive(server.url.clone())]);
        let mut fetcher = Fetcher::new(folder.path().into(), sources, None);
        assert!(fetcher.dataset(dataset("A")).is_err() && server.requests().is_empty());
        fetcher.start_second_round();
        for name in ["A", "B"] {
            let split = fetcher.dataset(dataset(name)).unwrap();
            assert_eq!(std::fs::read_to_string(split.train).unwrap(), TSV);
        }
        assert_eq!(server.requests().len(), 1);
    }
}

#[test]
fn nothing_bad_is_cached_and_the_next_source_is_tried() {
    let bad: [fn() -> Reply; 6] = [
        || Reply::Body(PAGE.into()),
        || Reply::Status(404),
        || Reply::Status(500),
        || Reply::Cut(toy_zip()),
        || Reply::Body(zip(&[("Toy_TRAIN.tsv", TSV)])),
        || Reply::Body(zip(&[("Toy_TRAIN.tsv", TSV), ("Toy_TEST.tsv", &TSV[..TSV.len() - 3])])),
    ];
    let good = Server::start(|_, _| Reply::Body(toy_zip()));
    for reply in bad {
        let server = Server::start(move |_, _| reply());
        let folder = tempfile::tempdir().unwrap();
        let fetch =
            |sources| Fetcher::new(folder.path().into(), sources, None).dataset(dataset("Toy"));
        assert!(fetch(sources([each(&server)])).is_err());
        assert_eq!(files(folder.path()), [""; 0]);
        assert!(fetch(sources([each(&server), each(&good)])).is_ok());
    }
}

#[test]
fn passing_faults_are_retried() {
    let server = Server::start(|_, count| match count {
        0 => Reply::Status(503),
        1 => Reply::Cut(toy_zip()),
        _ => Reply::Body(toy_zip()),
    });
    let folder = tempfile::tempdir().unwrap();
    let mut fetcher = Fetcher::new(folder.path().into(), sources([each(&server)]), None);
    assert!(fetcher.dataset(dataset("Toy")).is_ok());
}

#[test]
fn a_dead_source_is_given_up_but_not_one_that_only_lacks_files() {
    type Case = (fn(String) -> Layout, fn() -> Reply, usize);
    let cases: [Case; 6] = [
        (Layout::ZipEach, || Reply::Status(404), 10),
        (Layout::ZipEach, || Reply::Silence, 2),
        (Layout::ZipEach, || Reply::HangUp, 3),
        (Layout::ZipEach, || Reply::Body(PAGE.into()), 3),
        (Layout::WholeArchive, || Reply::Body(PAGE.into()), 1),
        (Layout::WholeArchive, || Reply::Status(403), 1),
    ];
    for (layout, reply, requests) in cases {
        let server = Server::start(move |_, _| reply());
        let folder = tempfile::tempdir().unwrap();
        let sources = sources([layout(server.url.clone())]);
        let mut fetcher = Fetcher::new(folder.path().into(), sources, None);
        fetcher.start_second_round();
        for number in 0..10 {
            assert!(fetcher.dataset(dataset(&format!("Toy{number}"))).is_err());
        }
        assert_eq!(server.requests().len(), requests);
        assert_eq!(files(folder.path()), [""; 0]);
    }
}

#[test]
fn tables_must_match_their_checksums() {
    let server = Server::start(|path, count| match (path, count) {
        ("/owner/name/abc/results/t.csv", 1..) => Reply::Body(TABLE.into()),
        _ => Reply::Body(PAGE.into()),
    });
    let folder = tempfile::tempdir().unwrap();
    let sources = sources([Layout::Repositories(server.url.clone())]);
    let mut fetcher = Fetcher::new(folder.path().into(), sources, None);
    assert!(fetcher.table(&table()).is_err());
    assert_eq!(files(folder.path()), [""; 0]);
    std::fs::write(fetcher.table(&table()).unwrap(), "damaged").unwrap();
    assert_eq!(std::fs::read_to_string(fetcher.table(&table()).unwrap()).unwrap(), TABLE);
}

#[test]
fn a_damaged_dataset_is_fetched_again() {
    let server = Server::start(|_, _| Reply::Body(toy_zip()));
    let folder = tempfile::tempdir().unwrap();
    let mut fetcher = Fetcher::new(folder.path().into(), sources([each(&server)]), None);
    let toy = dataset("Toy");
    std::fs::write(fetcher.dataset(toy).unwrap().test, "1\t2\t3\t4\n").unwrap();
    fetcher.discard_damaged(&[toy]).unwrap();
    assert!(fetcher.dataset(toy).unwrap().read().is_ok());
}

#[test]
fn nothing_is_asked_of_a_forbidden_source_or_after_the_deadline() {
    let server = Server::start(|_, _| Reply::Body(toy_zip()));
    let folder = tempfile::tempdir().unwrap();
    for (kind, deadline) in
        [(Kind::Pypi, None), (Kind::None, None), (Kind::Official, Some(Instant::now()))]
    {
        let sources = sources([each(&server)]).only(Some(kind));
        assert!(
            Fetcher::new(folder.path().into(), sources, deadline).dataset(dataset("Toy")).is_err()
        );
    }
    assert_eq!(server.requests(), [""; 0]);
    assert!(Sources::public().list.is_empty());
}

#[test]
fn a_record_gives_the_plain_files_of_its_own_site() {
    let elsewhere = Server::start(|_, _| Reply::Body(TS.into()));
    for is_own in [true, false] {
        let site = Arc::new(OnceLock::new());
        let links = Arc::clone(&site);
        let server = Server::start(move |path, _| {
            let entry = |key| {
                let link = format!("{}files/{key}/content", links.get().unwrap());
                serde_json::json!({ "key": key, "links": { "self": link } })
            };
            let files = ["Toy_eq_TRAIN.ts", "Toy_TRAIN.ts", "Toy_nmv_TEST.ts", "Toy_TEST.ts"];
            match path {
                "/7" => {
                    Reply::Body(serde_json::json!({ "files": files.map(entry) }).to_string().into())
                }
                "/files/Toy_TRAIN.ts/content" | "/files/Toy_TEST.ts/content" => {
                    Reply::Body(TS.into())
                }
                _ => Reply::Status(404),
            }
        });
        site.set(if is_own { &server.url } else { &elsewhere.url }.clone()).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let sources = sources([Layout::Records(server.url.clone())]);
        let outcome = Fetcher::new(folder.path().into(), sources, None).dataset(dataset("Toy"));
        assert_eq!(
            (outcome.is_ok(), files(folder.path()).len()),
            (is_own, 2 * usize::from(is_own))
        );
    }
    assert_eq!(elsewhere.requests(), [""; 0]);
}

#[test]
fn the_fatal_spelling_is_tried_too() {
    let absent: [fn() -> Reply; 2] = [|| Reply::Status(404), || Reply::Body(PAGE.into())];
    for absent in absent {
        let members = [("FatalToy_TRAIN.ts", TS), ("FatalToy_TEST.ts", TS)];
        let server = Server::start(move |path, _| match path {
            "/FatalToy.zip" => Reply::Body(zip(&members)),
            _ => absent(),
        });
        let folder = tempfile::tempdir().unwrap();
        let mut fetcher = Fetcher::new(folder.path().into(), sources([each(&server)]), None);
        assert!(fetcher.dataset(dataset("FetalToy")).unwrap().train.ends_with("FetalToy_TRAIN.ts"));
    }
}
