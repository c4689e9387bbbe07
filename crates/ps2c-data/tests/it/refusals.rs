//! Bad files get a message with the line and the cause.

use std::io::{self, Read};

use ps2c_data::{Cause, limits, read};

use crate::check::{gzip, plain, refuses};

#[test]
fn bad_tables() {
    refuses(
        &plain(),
        &[
            ("", "f: there are no series"),
            ("label,t0,t1\n", "f: there are no series"),
            ("1,0.5,oops,0.5\n2,0.5,1.5,0.25\n", "f, line 1: `oops` in column 3 is not a number"),
            ("1,0.5,1.5\n\n2,0.5,oops\n1,0.2,0.3\n", "line 3: `oops` in column 3"),
            ("1,0.5,1.5\n2,0.5,oops\n", "line 2: `oops` in column 3"),
            ("1,0.5,1.5\r\n2,1e999,0.5\r\n", "line 2: row 2 holds an infinite value"),
            ("1,NaN,NaN\n2,0.5,1.5\n", "line 1: row 1 has no values"),
            ("a,,,\nb,0.5,1.5,0.1\na,0.5,1.5,0.2\n", "line 1: row 1 has no values"),
            ("label,t0,t1\na,1,2\nb,1,2,3\n", "line 3: the file has 3 columns, but this row has 4"),
            ("t0,t1,label\n1,2,1\n1,2\n", "line 3: the file has 3 columns, but this row has 2"),
            (
                "0.5,1.5,a\n0.1,0.2,a\n0.3,0.4,\n",
                "line 3: the label at the end of the row is missing",
            ),
            ("label,t0,t1\na,1,2\n\"b,1,2\nc,1,2\n", "line 3: a quote is opened and never closed"),
            ("label,0,1\na,1,2\nlabel,0,1\nb,3,4\n", "line 3: the header is repeated"),
            ("label,t0,t1\n,one,two\na,1,2\n", "line 2: the row below the header holds no numbers"),
            ("a,1.5,2\na,1.5,2\nTotal,3,4\n", "line 3: the last row looks like a row of totals"),
            ("a,1,\u{1b}[0m,2\n", "`\\u{1b}[0m`"),
        ],
    );
}

#[test]
fn bad_tagged_files() {
    let arff = |data: &str| {
        format!("@relation r\n@attribute a numeric\n@attribute c {{x}}\n@data\n{data}")
    };
    refuses(
        &plain(),
        &[
            ("@classLabel true a\n".into(), "there is no @data line"),
            ("@classLabel true a\n@data\n".into(), "there are no series"),
            (
                "@classLabel true a\n@data\n1,2:a\n1,2".into(),
                "line 4: the line does not end in a colon",
            ),
            (
                "@classLabel true a\n@data\n1,2:3,4\n".into(),
                "line 3: the line does not end in a colon",
            ),
            ("@classLabel true a\n@data\n1:a\n1:2:a".into(), "line 4: row 2 has 2 channels"),
            ("@dimensions 3\n@classLabel true a\n@data\n1:2:a".into(), "the tags say 3"),
            ("@classLabel true a\n@data\n1,x:a".into(), "`x` in position 1 of channel 0"),
            (arff("1,x\n2"), "line 6: the file has 2 columns"),
            (arff("{1 x,0 1}"), "indices rising from 0 to 1"),
            (arff("{0 1,2 x}"), "indices rising from 0 to 1"),
            (arff("1,x,{-2}"), "the weight `-2`"),
        ],
    );
}

#[test]
fn labels_that_are_measurements_name_the_flag() {
    refuses(
        &plain(),
        &[
            (
                "@relation r\n@attribute a1 real\n@attribute a2 real\n@attribute price real\n@data\n1,2,3",
                "--target",
            ),
            ("t0,t1,target\n1,2,0.1\n1,2,0.2\n1,2,0.3\n1,2,0.4\n", "--target"),
        ],
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    let packed = gzip("1,0.5,1.5\n".repeat(100).as_bytes());
    refuses(
        &plain(),
        &[
            (&b"PK\x03\x04abc"[..], "spreadsheet workbook"),
            (b"\x93NUMPY\x01", "NumPy array"),
            (b"PAR1\x15\x04", "Parquet file; if it is not gzipped, it can be read"),
            (b"MATLAB 7.3 MAT-file", "give ps2c.read a pandas frame"),
            (&[0; 64], "binary file"),
            (&Vec::from_iter((0..500).flat_map(|n| (n as f32).sin().to_le_bytes())), "binary file"),
            (&Vec::from_iter((0..500_u16).flat_map(|n| (n % 90).to_le_bytes())), "binary file"),
            (b"\xFF\xFE1\0,\x002", "not valid UTF-16LE"),
            (&packed[..packed.len() - 4], "damaged or cut short"),
        ],
    );
    let error = read("no-such-file.csv").unwrap_err();
    assert!(matches!(error.cause(), Cause::Io(_)));
    assert_eq!(error.file(), Some("no-such-file.csv"));
}

#[test]
fn endless_input_meets_a_limit() {
    for (byte, expected) in [(b'1', limits::MAX_LINE_BYTES), (b'\n', limits::MAX_SKIPPED_LINES)] {
        let error = plain().read_from(b"1,2\n".chain(io::repeat(byte)), "f").unwrap_err();
        assert!(matches!(error.cause(), Cause::Limit { limit, .. } if *limit == expected as u64));
    }
}

#[test]
fn too_many_channels_or_classes() {
    let channels = format!("@classLabel true a\n@data\n{}a", "1:".repeat(limits::MAX_CHANNELS + 1));
    let classes: String =
        (0..=limits::MAX_CLASSES).map(|class| format!("c{class},1,2\n")).collect();
    refuses(
        &plain(),
        &[
            (channels, "limit of 10000 channels"),
            (format!("label,t0,t1\n{classes}"), "limit of 10000 classes"),
        ],
    );
}
