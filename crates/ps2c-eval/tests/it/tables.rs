use proptest::prelude::*;
use ps2c_eval::{Scores, Table};

use crate::seeded;

const CLEAN: &str = "dataset,A,B\nx,0.5,0.25\ny,0.75,1.0\n";

fn parse(text: &str) -> Table {
    Table::parse(text.as_bytes()).unwrap()
}

#[test]
fn every_way_of_saving_gives_the_clean_table() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut files: Vec<Vec<u8>> = [
        "\u{FEFF}dataset,A,B\r\nx,0.5,0.25\r\ny,0.75,1\r\n\x1A",
        "dataset,A,B\rx,.5,2.5e-1\r\ry,75%,1",
        "sep=;\n;A;B\nx;0,5;0,25\ny;0,75;1\n",
        "dataset,A,B\nx,\"0,5\",\"0,25\"\ny,\"0,75\",1\n",
        " A\tB\nx\t0.5\t0.25\ny\t0.75\t1\n",
        "Results, final\nRuns:,30,\n,,\ndataset, A, B,\nx, 0.5, 0.25,\ny, 0.75, 1,\nMean,0.6,0.6\n",
        ",dataset,type,A,B\n0,x,IMAGE,0.5,0.25\n1,y,ECG,0.75,1\n",
        "A,B,Dataset\n0.5,0.25,x\n0.75,1,y\n",
        "| set | A | B |\n|---|--:|--:|\n| x | 0.5 | 0.25 |\n| y | 0.75 | 1 |\n",
        "set   A     B\nx     0.5   0.25\ny     0.75  1\n",
        "dataset,A,B\nx,0.5,0.25\n# part two\ndataset,A,B\ny,0.75,1\nSource: us\n",
    ]
    .map(Vec::from)
    .into();
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{CLEAN}")] {
        files.extend([utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)]);
    }
    for file in files {
        let table = Table::parse(&file).map(|table| table.to_csv()).map_err(|e| e.to_string());
        assert_eq!(table.as_deref(), Ok(CLEAN), "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn faults_are_named() {
    for (text, expected) in [
        ("", "it is empty"),
        ("<html>Not found</html>", "a web page"),
        ("Not found", "no row has a name and scores"),
        ("PK\x03\x04", "as CSV"),
        ("x,0.5,0.6\ny,0.5,0.6\n", "line 1: expected a header"),
        ("d,A,B\n\nx,oops,1\ny,1,2\nz,1,2\n", "line 3: \"oops\" in column \"A\" is not a finite"),
        ("d,A,B\nx,1,2\ny,inf,2\n", "line 3: \"inf\""),
        ("d,A,B\nx,1,2\ny,1,2,3\n", "line 3: 4 cells, but the header has 3"),
        ("d,A,B\nx,1,2\nX,1,2\n", "line 3: the dataset \"X\" appears twice"),
        ("d,A,A\nx,1,2\n", "line 1: the column \"A\" appears twice"),
        ("d;A;B\nx;1,234;2\n", "may mark decimals or thousands"),
        ("d;A;B\nx;0,5;0,25\ny;0.5;1\n", "another decimal mark"),
        ("A,B,C\n0.5,1,1\n0.25,1,1\n", "holds scores, not dataset names"),
        ("Resamples:,0,1\n", "no scores follow"),
    ] {
        let error = Table::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{text:?} gave {error}");
    }
}

#[test]
fn resamples_are_paired_and_gaps_are_named() {
    let long = parse("Resamples:,0,1,2\nGun_Point,0.5,1,0\ny,0.25,0.75,0\nonly,1,1,1\napart,1,,\n");
    let short = parse("Resamples:,0.0,1E+00\ny,0.5,NA\ngunpoint,0.25,0.75\napart,,1\n");
    let scores = Scores::join([("out/C4.5_accuracy.csv", &long), ("short", &short)]).unwrap();
    assert_eq!(scores.classifiers(), ["C4.5", "short"]);
    assert_eq!(scores.datasets(), ["Gun_Point", "y"]);
    assert_eq!(scores.of("C4.5").unwrap(), [0.75, 0.25]);
    assert_eq!(scores.resamples(), Some(1..=2));
    let left_out = scores.left_out().iter().map(|out| (&*out.dataset, out.lacking.join("+")));
    assert!(left_out.eq([("only", "short".to_owned()), ("apart", "C4.5+short".to_owned())]));
}

#[test]
fn files_of_one_name_are_told_apart() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["A_accuracy.csv", "A_error.csv"].map(|name| folder.path().join(name));
    for path in &paths {
        std::fs::write(path, "dataset,accuracy\nx,1\n").unwrap();
    }
    let scores = Scores::read(&paths).unwrap();
    assert_eq!(scores.classifiers()[1], format!("A ({})", paths[1].display()));
    assert!(Scores::read([&paths[0], &paths[0]]).is_err());
    let error = Scores::read([folder.path().join("absent.csv")]).unwrap_err();
    assert!(error.to_string().contains("absent.csv"));
}

#[test]
fn names_stay_text_and_come_back() {
    let mut table = Table::of_classifiers(["=1+1", "a,\"b\""]).unwrap();
    table.push("@x", [Some(-0.1), None]).unwrap();
    table.push("y", [1e-20, 3.0]).unwrap();
    assert!(table.to_csv().starts_with("dataset,'=1+1,\"a,\"\"b\"\"\"\n'@x,-0.1,\n"));
    assert_eq!(parse(&table.to_csv()), table);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_parses_is_rectangular(text in "([a-c]{0,2}([,;\t ][0-9.,\"é%-]{0,3}){0,3}\n){0,6}") {
        if let Ok(table) = Table::parse(text.as_bytes()) {
            for dataset in table.datasets() {
                prop_assert_eq!(table.row(dataset).unwrap().len(), table.columns().len());
            }
        }
    }
}
