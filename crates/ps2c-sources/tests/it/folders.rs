use ps2c_sources::data::Provenance;

use crate::scratch::{Scratch, plain};

const TAKE: &str = "x,y\n1,2\n3,4\n";

fn takes() -> Scratch {
    Scratch::new(&[
        ("d/walk/ann_10.csv", TAKE),
        ("d/walk/ann_2.csv", "Y;x\n6;5\n8;7\n"),
        ("d/run/deep/bo_1.txt", TAKE),
        ("d/README.txt", "Taken in 2024"),
        ("d/notes.txt", "The second take was noisy."),
        ("d/run/.hidden.csv", "no,data"),
        ("d/run/photo.png", "1,2"),
    ])
}

#[test]
fn a_subfolder_is_a_class_and_other_files_are_skipped() {
    let scratch = takes();
    let (data, notes) = scratch.read(&plain(), &["d"]).unwrap();
    assert_eq!(data.ids().unwrap(), ["run/deep/bo_1.txt", "walk/ann_2.csv", "walk/ann_10.csv"]);
    assert_eq!(data.series(1).channel(0), [5.0, 7.0]);
    assert!(
        notes.contains(
            "skipped as not data files: `README.txt`, `notes.txt`, `run/.hidden.csv`, 1 more"
        ),
        "{notes}"
    );
    assert_eq!(scratch.labels(&plain(), &["d"]), "run walk walk");
    assert_eq!(scratch.labels(&plain(), &["d/walk", "d/run/deep"]), "walk walk deep");
    scratch.refuses(&plain().require_labels(true), &["d/walk"], &["ann_2.csv", "--names"]);

    let trained = plain().trained(&["sit".into(), "walk".into()], &Provenance::default());
    let labelled =
        trained.open([scratch.path("d")]).unwrap().map(|batch| batch.unwrap().labels().is_some());
    assert_eq!(Vec::from_iter(labelled), [false, true, true]);
}

#[test]
fn a_files_own_labels_go_before_its_subfolders() {
    let scratch = Scratch::new(&[
        ("d/day1/a.csv", "label,t0,t1\nup,1,2\ndown,2,1\n"),
        ("d/day2/b.csv", "t1,t0,label\n4,3,up\n"),
    ]);
    let (data, _) = scratch.read(&plain(), &["d"]).unwrap();
    assert_eq!(data.ids().unwrap(), ["day1/a.csv/1", "day1/a.csv/2", "day2/b.csv"]);
    assert_eq!(data.series(2).channel(0), [3.0, 4.0]);
    assert_eq!(scratch.labels(&plain(), &["d"]), "up down up");
}

#[test]
fn names_give_labels_and_groups() {
    let scratch = takes();
    let (data, _) = scratch.read(&plain().names(r"(?P<group>[a-z]+)_\d"), &["d"]).unwrap();
    assert_eq!(data.groups().unwrap(), ["bo", "ann", "ann"]);
    assert_eq!(scratch.labels(&plain().names(r"(?P<label>\d+)"), &["d"]), "1 2 10");
    assert_eq!(scratch.labels(&plain().names(r"d/(?P<label>\w)"), &["d"]), "r w w");
    scratch.refuses(&plain().names(r"(?P<label>ann)_\d"), &["d"], &["bo_1.txt", "does not match"]);
    scratch.refuses(&plain().names(r"(\w+)"), &["d"], &["(?P<label>"]);
    scratch.refuses(&plain().names(r"(?P<label>"), &["d"], &["not a regular expression"]);

    let lone = Scratch::new(&[("all_1.csv", "id,t0,t1\nred_1,1,2\ngreen_1,2,1\n")]);
    assert_eq!(lone.labels(&plain().names(r"(?P<label>[a-z]+)_"), &["all_1.csv"]), "red green");
}

#[test]
fn a_bad_file_is_named() {
    for (contents, cause) in
        [("x,y\n1,2\n3,oops\n4,5\n", "line 3"), ("x,z\n1,2\n3,4\n", "`z`"), ("", "no series")]
    {
        let scratch = Scratch::new(&[("d/a/1.csv", TAKE), ("d/b/2.csv", contents)]);
        scratch.refuses(&plain(), &["d"], &["2.csv", cause]);
    }
    Scratch::new(&[("d/a.npy", b"\x93NUMPY")]).refuses(&plain(), &["d"], &["a.npy", "numpy.load"]);
    Scratch::new(&[("d/train/a/1.csv", TAKE), ("d/test/a/1.csv", TAKE)]).refuses(
        &plain(),
        &["d"],
        &["give one"],
    );
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_once_and_a_cycle_is_refused() {
    use std::os::unix::fs::symlink;

    let scratch = takes();
    symlink(scratch.path("d/walk"), scratch.path("d/zwalk")).unwrap();
    assert_eq!(scratch.labels(&plain(), &["d"]), "run walk walk");
    symlink(scratch.path("d"), scratch.path("d/run/again")).unwrap();
    scratch.refuses(&plain(), &["d"], &["again", "cycle"]);
}
