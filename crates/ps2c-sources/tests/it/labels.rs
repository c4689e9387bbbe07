use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Column, ReadOptions, Role};

use crate::scratch::{Scratch, plain};

const SERIES: &str = "series_id,time,x\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n2,0,5\n2,1,6\n";

fn joined(series: &str, labels: &str, read: ReadOptions) -> (Scratch, SourceOptions) {
    let scratch = Scratch::new(&[("x.csv", series), ("y.csv", labels)]);
    let options = SourceOptions::new(read).labels(scratch.path("y.csv"));
    (scratch, options)
}

#[test]
fn labels_are_joined_by_id_or_taken_in_order() {
    for (series, labels, expected) in [
        (SERIES, "series_id,surface\n2,c\n0,a\n1,b\n", "a b c"),
        (SERIES, "\u{feff}2;c\r\n0;a\r\n1;b\r\n", "a b c"),
        (SERIES, "Floors\nseries_id,surface,\n2,c,\n0,a,\n1,b,\n", "a b c"),
        (SERIES, "label,id\n1,2\n2,0\n1,1\n", "2 1 1"),
        (SERIES, "Class 1\nClass 2\nClass 1\n", "Class 1 Class 2 Class 1"),
        (SERIES, "surface\na\nb\na\n", "a b a"),
        ("1,7,8\n2,8,7\n", ",0\n0,a\n1,b\n", "a b"),
    ] {
        let (scratch, options) = joined(series, labels, ReadOptions::new());
        assert_eq!(scratch.labels(&options, &["x.csv"]), expected, "{labels}");
    }
    let (scratch, options) = joined("1,7,8\n2,8,7\n", "a\nb\n", ReadOptions::new());
    assert_eq!(scratch.read(&options, &["x.csv"]).unwrap().0.max_length(), 3);
}

#[test]
fn what_only_one_file_has_is_named() {
    for (labels, message) in [
        ("series_id,surface\n0,a\n1,b\n", "no label for the series `2`"),
        ("series_id,surface\n0,a\n1,b\n2,a\n7,a\n", "line 5: there is no series `7`"),
        ("7,a\n0,a\n1,b\n2,a\n", "line 1: there is no series `7`"),
        ("series_id,surface\n0,a\n1,b\n2,a\n1,a\n", "`1` appears more than once"),
        ("series_id,surface\n0,a\n1,\n2,a\n", "line 3: the label is missing"),
        ("series_id,floor,room\n0,a,x\n1,b,y\n2,a,z\n", "--label"),
        ("series_id\n0\n1\n2\n", "no column of labels"),
        ("a\nb\na\nb\n", "4 labels for 3 series"),
        ("label\na\nb\n", "2 labels for 3 series"),
    ] {
        let (scratch, options) = joined(SERIES, labels, ReadOptions::new());
        scratch.refuses(&options, &["x.csv"], &["y.csv", message]);
    }
}

#[test]
fn the_options_may_name_its_columns() {
    let read =
        ReadOptions::new().label(Column::Name("floor".into())).group(Column::Name("room".into()));
    let (scratch, options) = joined(SERIES, "series_id,floor,room\n0,a,x\n1,b,y\n2,a,y\n", read);
    assert_eq!(scratch.labels(&options, &["x.csv"]), "a b a");
    assert_eq!(scratch.read(&options, &["x.csv"]).unwrap().0.groups().unwrap(), ["x", "y", "y"]);
}

#[test]
fn files_go_by_their_names_and_the_label_file_is_no_data() {
    let take = "x\n1\n2\n";
    let scratch = Scratch::new(&[
        ("d/p.csv", take),
        ("d/q.csv", take),
        ("d/labels.csv", "file,kind\nq,b\nd/p.csv,a\n"),
    ]);
    assert_eq!(scratch.labels(&plain().labels(scratch.path("d/labels.csv")), &["d"]), "a b");
}

#[test]
fn a_name_that_fits_two_files_is_refused_as_such() {
    let take = "time_s,x\n0,1\n1,5\n2,3\n";
    let scratch = Scratch::new(&[
        ("d/p1/rec.csv", take),
        ("d/p2/rec.csv", take),
        ("marks.csv", "file,start,end,label\nrec.csv,0,1,a\n"),
    ]);
    let options = plain().segmented(true).labels(scratch.path("marks.csv"));
    scratch.refuses(&options, &["d"], &["`rec.csv`", "p1/rec.csv", "p2/rec.csv"]);
}

#[test]
fn its_columns_are_listed_and_can_be_named_only_if_there_is_one() {
    let (scratch, options) =
        joined(SERIES, "series_id,surface\n2,c\n0,a\n1,b\n", ReadOptions::new());
    let mut reader = options.open([scratch.path("x.csv")]).unwrap();
    reader.read_all().unwrap();
    let files = reader.columns();
    assert!(files.len() == 2 && files[0].0.ends_with("x.csv") && files[1].0.ends_with("y.csv"));
    assert_eq!((&*files[1].1[1].name, files[1].1[1].role), ("surface", Role::Label));

    let mut read = ReadOptions::new();
    read.set("columns", "label=surface").unwrap();
    scratch.refuses(&SourceOptions::new(read), &["x.csv"], &["--columns", "--labels"]);
}
