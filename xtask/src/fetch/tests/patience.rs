//! Slow servers, and downloads that break off.

use std::path::Path;
use std::time::{Duration, Instant};

use super::server::{Reply, Server};
use super::{TSV, dataset, each, sources, toy_zip, zip};
use crate::fetch::Places;
use crate::fetch::fetcher::Fetcher;
use crate::fetch::sources::Layout;

fn archive(name: &str) -> Vec<u8> {
    zip(&[(&format!("U/{name}_TRAIN.tsv"), TSV), (&format!("U/{name}_TEST.tsv"), TSV)])
}

/// The datasets that one command gets within `seconds`, from servers that it would wait long for.
fn command(folder: &Path, layouts: Vec<Layout>, names: &[&str], seconds: u64) -> Vec<String> {
    let mut sources = sources(layouts);
    sources.patience = Duration::from_secs(60);
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let mut fetcher = Fetcher::new(folder.into(), sources, Some(deadline));
    let datasets = Vec::from_iter(names.iter().map(|name| dataset(name)));
    let supply = Places::default().gather(&datasets, Vec::new(), &mut fetcher);
    supply.splits.iter().map(|split| split.dataset.name.clone()).collect()
}

#[test]
fn one_slow_answer_does_not_drop_a_source() {
    let server =
        Server::start(|_, count| if count == 0 { Reply::Silence } else { Reply::Body(toy_zip()) });
    let folder = tempfile::tempdir().unwrap();
    let mut fetcher = Fetcher::new(folder.path().into(), sources([each(&server)]), None);
    assert!(fetcher.dataset(dataset("Toy")).is_ok());
}

#[test]
fn a_download_carries_on_however_often_it_breaks_off() {
    let file =
        |_: &str, _| Reply::File { bytes: toy_zip(), version: "\"1\"", most: 20, stalls: false };
    let (server, folder) = (Server::start(file), tempfile::tempdir().unwrap());
    assert_eq!(command(folder.path(), vec![each(&server)], &["Toy"], 600), ["Toy"]);
    assert_eq!(server.requests().len(), toy_zip().len().div_ceil(20));
}

#[test]
fn the_archive_waits_its_turn_and_the_next_command_carries_on_with_it() {
    for (version, resumed) in [("\"1\"", "Rare"), ("\"2\"", "Renamed")] {
        let whole = Server::start(move |_, count| match count {
            0 => Reply::File { bytes: archive("Rare"), version: "\"1\"", most: 99, stalls: true },
            _ => Reply::File { bytes: archive(resumed), version, most: 9999, stalls: false },
        });
        let small = Server::start(|path, _| match path {
            "/Toy.zip" => Reply::Body(toy_zip()),
            _ => Reply::Status(404),
        });
        let layouts = || vec![Layout::WholeArchive(whole.url.clone()), each(&small)];
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(command(folder.path(), layouts(), &["Rare", "Toy"], 4), ["Toy"]);
        assert_eq!(command(folder.path(), layouts(), &[resumed], 600), [resumed]);
        let [_, second] = &whole.requests()[..] else { panic!("{:?}", whole.requests()) };
        assert!(second.contains("range: bytes=99-"), "{second}");
    }
}

#[test]
fn a_source_that_trickles_leaves_time_for_the_others_and_then_has_the_rest() {
    let slow = Server::start(|_, count| match count {
        0 => Reply::File { bytes: archive("Rare"), version: "\"1\"", most: 9, stalls: true },
        _ => Reply::File { bytes: archive("Rare"), version: "\"1\"", most: 9999, stalls: false },
    });
    let quick = Server::start(|path, _| match path {
        "/Toy.zip" => Reply::Body(toy_zip()),
        _ => Reply::Status(404),
    });
    let (layouts, folder) = (vec![each(&slow), each(&quick)], tempfile::tempdir().unwrap());
    assert_eq!(command(folder.path(), layouts, &["Rare", "Toy"], 8), ["Rare", "Toy"]);
    assert_eq!((slow.requests().len(), quick.requests().len()), (2, 2));
}
