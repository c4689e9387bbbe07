//! Every way of saving a file, applied to every format, gives the clean file's series.

use crate::check::{gzip, plain, reads};

const ONE: &str = "Café=1.5 -2.25 3.5; Tea=0.5 4.75 1.25; Café=2.5 0.75 6.5";
const NUMERIC: &str = "1=1.5 -2.25 3.5; 2=0.5 4.75 1.25; 1=2.5 0.75 6.5";
const WIDE: &str = "label,t0,t1,t2\nCafé,1.5,-2.25,3.5\nTea,0.5,4.75,1.25\nCafé,2.5,0.75,6.5\n";

const TABLES: [(&str, &str); 4] = [
    ("1,1.5,-2.25,3.5\n2,0.5,4.75,1.25\n1,2.5,0.75,6.5\n", NUMERIC),
    ("1.5,-2.25,3.5,Café\n0.5,4.75,1.25,Tea\n2.5,0.75,6.5,Café\n", ONE),
    (WIDE, ONE),
    (
        "id,time,x,y,label\np,0,1.5,2.5,Café\np,1,-0.5,4,Café\nq,0,3.5,1,Tea\nq,1,0.25,2,Tea\n",
        "p#Café=1.5 -0.5/2.5 4; q#Tea=3.5 0.25/1 2",
    ),
];

const TAGGED: [(&str, &str); 2] = [
    ("@classLabel true Café Tea\n@data\n1.5,2:Café\n3,4:Tea\n", "Café=1.5 2; Tea=3 4"),
    ("@relation r\n@attribute a numeric\n@attribute c {Café}\n@data\n1.5,Café\n", "Café=1.5"),
];

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn each_cell(text: &str, edit: fn(&str) -> String) -> String {
    text.lines()
        .map(|line| line.split(',').map(edit).collect::<Vec<_>>().join(",") + "\n")
        .collect()
}

#[test]
fn any_file_however_it_is_stored() {
    for (text, expected) in TABLES.into_iter().chain(TAGGED) {
        let marked = format!("\u{FEFF}{text}");
        let (front, back) = text.as_bytes().split_at(9);
        let files: [Vec<u8>; 14] = [
            text.into(),
            marked.clone().into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace('\n', "\n\n  \n").into(),
            text.trim_end().into(),
            format!("Results of the pump tests\n\n{text}").into(),
            gzip(text.as_bytes()),
            gzip(&utf16(&marked, u16::to_le_bytes)),
            [gzip(front), gzip(back)].concat(),
        ];
        reads(&plain(), &files.map(|file| (file, expected)));
    }
}

#[test]
fn any_table_however_it_is_written() {
    for (text, expected) in TABLES {
        let decimal_commas = |delimiter| text.replace(',', delimiter).replace('.', ",");
        let files = [
            text.replace(',', "\t"),
            text.replace(',', ";"),
            text.replace(',', "|"),
            text.replace(',', "  "),
            text.replace(',', " , "),
            decimal_commas(";"),
            decimal_commas("\t"),
            format!("sep=;\n{}", decimal_commas(";")),
            each_cell(text, |cell| format!("\"{cell}\"")),
            each_cell(text, |cell| format!(" \"{}\" ", cell.replace('.', ","))),
            text.replace('-', "−"),
            text.replace('\n', ",\n"),
            text.replace('\n', "\n,,,\n"),
            text.lines().map(|line| format!(",{line}\n")).collect(),
            text.replace("label", "Label ").replace("time", "TIME (s)").replace("id", "ID"),
            format!("Pump tests,,,\n,,,\n{text}"),
            format!("# Exported by the logger, version two\n{text}"),
        ];
        reads(&plain(), &files.map(|file| (file, expected)));
    }
    reads(&plain(), &[(format!("Rate,100\nOperator,JB\n\n{WIDE}"), ONE)]);
}

#[test]
fn missing_values_however_they_are_spelled() {
    for missing in ["", "NA", "NaN", "nan", "?", "N/A", "#N/A", "null", " "] {
        let file = format!("a,1.5,{missing},2.5,{missing}\nb,{missing},0.5,1.5,0.25\n");
        reads(&plain(), &[(file, "a=1.5 2 2.5; b=0.5 0.5 1.5 0.25")]);
    }
}

#[test]
fn grouped_thousands() {
    reads(
        &plain(),
        &[
            ("a,\"1,234.5\",0.5\n", "a=1234.5 0.5"),
            ("a;1.234,5;0,5\n", "a=1234.5 0.5"),
            ("a;1\u{A0}234,5;-2 000,25\n", "a=1234.5 -2000.25"),
            ("a;20,125;20,250\n", "a=20.125 20.25"),
        ],
    );
}

#[test]
fn the_layout_tells_how_a_file_was_read() {
    let text = "Pumps\n;ID;Time;x;note;Class\n0;p;0;1,5;ok;a\n1;p;1;2,5;hm;a\n";
    let file = gzip(&utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes));
    let reader = plain().open_from(&file[..], "f").unwrap();
    assert_eq!(
        crate::check::spelled(reader.layout()),
        "format: long, gzipped\nencoding: UTF-16LE\ndelimiter: semicolon\ndecimal mark: comma\n\
         title lines: 1\nheader: line 2\nlabel: Class\nid: ID\ntime: Time\nchannel names: x\n\
         ignored: column 1, note\nnote: line 1 was skipped as a title; --skip changes that\n\
         note: left out: `note`"
    );
}
