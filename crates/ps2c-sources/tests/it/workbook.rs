use std::io::{Cursor, Write};

use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Clock, DecimalMark, Hints, ReadOptions};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::scratch::{Scratch, plain};

/// The XML of rows of cells that are separated by commas, from the cell B2. `=` is a formula with
/// no value, `#` begins an error, and `@` begins days that are shown as a time.
fn sheet(csv: &str) -> String {
    let row = |(line, row): (&str, usize)| {
        let cell = |(text, column): (&str, char)| match text.parse::<f64>() {
            _ if text.is_empty() => String::new(),
            _ if text == "=" => format!(r#"<c r="{column}{row}"><f>1+1</f><v/></c>"#),
            _ if text.starts_with('#') => {
                format!(r#"<c r="{column}{row}" t="e"><v>{text}</v></c>"#)
            }
            _ if text.starts_with('@') => {
                format!(r#"<c r="{column}{row}" s="1"><v>{}</v></c>"#, &text[1..])
            }
            Ok(_) => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
            Err(_) => format!(
                r#"<c r="{column}{row}" t="inlineStr"><is><t>{}</t></is></c>"#,
                text.replace('~', ",")
            ),
        };
        format!(
            r#"<row r="{row}">{}</row>"#,
            String::from_iter(line.split(',').zip('B'..).map(cell))
        )
    };
    format!("<sheetData>{}</sheetData>", String::from_iter(csv.lines().zip(2..).map(row)))
}

/// A workbook with these sheets, named `s1`, `s2` and so on.
fn workbook(sheets: &[&str]) -> Vec<u8> {
    const RELATIONSHIPS: &str =
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let each = |entry: &dyn Fn(usize) -> String| String::from_iter((1..=sheets.len()).map(entry));
    let link = |id: usize, kind: &str, to: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATIONSHIPS}/{kind}" Target="{to}"/>"#)
    };
    let names = each(&|n| format!(r#"<sheet name="s{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let links = each(&|n| link(n, "worksheet", &format!("worksheets/{n}.xml")));
    add(
        "_rels/.rels",
        format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml")),
    );
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{RELATIONSHIPS}"><sheets>{names}</sheets></workbook>"#),
    );
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>"#;
    add("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>"));
    for (rows, n) in sheets.iter().zip(1..) {
        add(&format!("xl/worksheets/{n}.xml"), format!("<worksheet>{rows}</worksheet>"));
    }
    zip.finish().unwrap().into_inner()
}

const TABLE: &str = "id,time,v,label\np,0,0.5,1\np,1,,\np,2,1e-30,1\nq~r,0,3,2\nq~r,1,4,2\n";

#[test]
fn a_sheet_gives_what_its_csv_gives() {
    let csv = TABLE.replace("q~r", "\"q,r\"").into_bytes();
    let scratch =
        Scratch::new(&[("a.xlsx", workbook(&[&sheet(""), &sheet(TABLE)])), ("a.csv", csv)]);
    assert_eq!(scratch.read(&plain(), &["a.xlsx"]), scratch.read(&plain(), &["a.csv"]));
    assert_eq!(scratch.labels(&plain(), &["a.xlsx"]), "1 2");
}

#[test]
fn one_of_several_sheets_must_be_named() {
    let scratch = Scratch::new(&[(
        "a.xlsx",
        workbook(&[&sheet("About"), &sheet(&TABLE.replace("0,3", "0,x"))]),
    )]);
    scratch.refuses(&plain(), &["a.xlsx"], &["`s1`, `s2`", "--sheet"]);
    scratch.refuses(&plain().sheet("s3".to_owned()), &["a.xlsx"], &["no sheet"]);
    scratch.refuses(&plain().sheet("S2".to_owned()), &["a.xlsx"], &["line 6", "`x`"]);
}

#[test]
fn a_workbook_that_is_damaged_or_grows_without_bound_is_refused() {
    let whole = workbook(&[&sheet(TABLE)]);
    let corners = String::from_iter((1..3000).map(|r| {
        format!(r#"<row r="{r}"><c r="A{r}"><v>1</v></c><c r="XFD{r}"><v>1</v></c></row>"#)
    }));
    let scratch = Scratch::new(&[
        ("short.xlsx", whole[..whole.len() - 30].to_vec()),
        ("padded.xlsx", workbook(&[&" ".repeat(33 << 20)])),
        ("sparse.xlsx", workbook(&[&format!("<sheetData>{corners}</sheetData>")])),
    ]);
    scratch.refuses(&plain(), &["short.xlsx"], &["short.xlsx", "save it again"]);
    scratch.refuses(&plain(), &["padded.xlsx"], &["limit of", "unpacked"]);
    scratch.refuses(&plain(), &["sparse.xlsx"], &["limit of", "unpacked"]);
}

fn book(csv: &str) -> Scratch {
    Scratch::new(&[("a.xlsx", workbook(&[&sheet(csv)]))])
}

#[test]
fn a_formula_without_a_value_and_an_error_in_a_name_are_refused_by_their_cell() {
    let wide =
        |cell: &str, label: &str| book(&format!("t0,t1,t2,label\n1,2,3,a\n1,{cell},3,{label}"));
    wide("=", "b").refuses(&plain(), &["a.xlsx"], &["cell C4", "no saved value"]);
    wide("2", "#REF!").refuses(&plain(), &["a.xlsx"], &["cell E4", "`#REF!`"]);
    assert_eq!(wide("#N/A", "b").read(&plain(), &["a.xlsx"]).unwrap().0.missing(), 1);

    let log = book("time,x,label\n0,0.5,a\n0.1,1.5,#DIV/0!\n0.2,2.5,a");
    log.refuses(&plain().segmented(true), &["a.xlsx"], &["cell D4"]);
    let ignoring = SourceOptions::new(ReadOptions::new().ignore(["label"])).segmented(true);
    assert_eq!(log.read(&ignoring, &["a.xlsx"]).unwrap().0.series(0).channel(0), [0.5, 1.5, 2.5]);

    let labels = workbook(&[&sheet("label\na\n#NAME?")]);
    let both = Scratch::new(&[("y.xlsx", labels), ("x.csv", "t0,t1\n1,2\n3,4\n".into())]);
    both.refuses(&plain().labels(both.path("y.xlsx")), &["x.csv"], &["y.xlsx", "cell B4"]);
}

#[test]
fn a_merged_cell_is_in_each_of_its_rows() {
    let merged = r#"<mergeCells><mergeCell ref="B6:B1048576"/><mergeCell ref="B3:B5"/>
        <mergeCell ref="E3:E5"/><mergeCell ref="E6:E7"/></mergeCells>"#;
    let rows = sheet("id,time,x,label\np,0,0.5,u\n,1,1.5,\n,2,2.5,\nq,0,3.5,v\n,1,4.5,") + merged;
    let csv = "id,time,x,label\np,0,0.5,u\np,1,1.5,u\np,2,2.5,u\nq,0,3.5,v\nq,1,4.5,v";
    let scratch = Scratch::new(&[("a.xlsx", workbook(&[&rows])), ("a.csv", csv.into())]);
    assert_eq!(
        scratch.read(&plain(), &["a.xlsx"]).unwrap(),
        scratch.read(&plain(), &["a.csv"]).unwrap()
    );
}

#[test]
fn times_keep_their_precision_and_run_on_past_midnight() {
    // The start in days, the rate, and how closely a workbook can give such times in seconds.
    for (start, rate, within) in [
        (0.4, 2000.0, 1e-9),
        (0.4, 512.0, 1e-9),
        (1.0 - 5.0 / 86_400.0, 1.0, 0.0),
        (45_000.999_999, 50.0, 1e-6),
        (45_000.5, 50.0, 1e-15),
        (45_000.5, 2000.0, 1e-6),
    ] {
        let row = |n: i32| format!("@{},{n}.5\n", start + f64::from(n) / rate / 86_400.0);
        let scratch = book(&format!("time,x\n{}", String::from_iter((0..20).map(row))));
        let data = scratch.read(&plain().segmented(true), &["a.xlsx"]).unwrap().0;
        let Some(Clock::Seconds { times, .. }) = &data.recordings().unwrap()[0].clock else {
            panic!("no clock from {start}");
        };
        let off = times.iter().zip(0..).map(|(time, n)| (time - f64::from(n) / rate).abs());
        assert!(times.len() == 20 && off.fold(0.0, f64::max) <= within, "{start}: {times:?}");
    }
}

#[test]
fn a_number_has_no_decimal_mark() {
    let comma = ReadOptions::new().decimal(DecimalMark::Comma);
    let train = comma.read_from(&b"label;t0;t1\na;1,681;2,5\nb;1,221;2,5\n"[..], "de.csv").unwrap();
    for options in [comma, ReadOptions::new().hints(Hints::of(&train))] {
        let scratch = book("label,t0,t1\na,1.681,1.509\nb,1.221,1.653");
        let data = scratch.read(&SourceOptions::new(options), &["a.xlsx"]).unwrap().0;
        assert_eq!(data.series(0).channel(0), [1.681, 1.509]);
    }
}

#[test]
fn an_archive_of_something_else_is_named() {
    for (member, advice) in
        [("a.csv", "unpack it, and"), ("x.npy", "NumPy"), ("content.xml", ".ods")]
    {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(member, SimpleFileOptions::default()).unwrap();
        let scratch = Scratch::new(&[("a", zip.finish().unwrap().into_inner())]);
        scratch.refuses(&plain(), &["a"], &[advice]);
    }
}
