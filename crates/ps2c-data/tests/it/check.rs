//! The checks that the tables of cases go through.

use std::io::Write;

use ps2c_data::message::{Mention, Message};
use ps2c_data::{Collection, Column, ReadOptions};

pub(crate) fn plain() -> ReadOptions {
    ReadOptions::new()
}

pub(crate) fn column(text: &str) -> Column {
    text.parse().unwrap()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Series as `id#label=1 2/3 4`, with `/` between channels, joined by `; `.
pub(crate) fn show(data: &Collection) -> String {
    let rows = data.iter().enumerate().map(|(row, series)| {
        let id = data.ids().map(|ids| format!("{}#", ids[row])).unwrap_or_default();
        let label =
            data.labels().map(|labels| format!("{}=", labels.label(row))).unwrap_or_default();
        let channel =
            |c| series.channel(c).iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
        id + &label + &(0..series.channels()).map(channel).collect::<Vec<_>>().join("/")
    });
    rows.collect::<Vec<_>>().join("; ")
}

/// An error or a note as the command shows it.
pub(crate) fn spelled(message: impl std::fmt::Display) -> String {
    Message::of(message).spell(Mention::flag)
}

fn outcome(options: &ReadOptions, file: &[u8]) -> Result<String, String> {
    options.read_from(file, "f").map(|data| show(&data)).map_err(spelled)
}

/// Checks that each file gives the series that [`show`] writes as its second part.
#[track_caller]
pub(crate) fn reads(options: &ReadOptions, cases: &[(impl AsRef<[u8]>, &str)]) {
    compare(options, cases, |got, expected| got.as_deref() == Ok(expected));
}

/// Checks that each file is refused with a message that contains its second part.
#[track_caller]
pub(crate) fn refuses(options: &ReadOptions, cases: &[(impl AsRef<[u8]>, &str)]) {
    compare(options, cases, |got, part| got.as_ref().is_err_and(|message| message.contains(part)));
}

/// Checks that each file is read with a note that contains its second part, or with no note if
/// that is empty.
#[track_caller]
pub(crate) fn notes(options: &ReadOptions, cases: &[(&str, &str)]) {
    for (file, part) in cases {
        let mut reader = options.open_from(file.as_bytes(), "f").unwrap();
        reader.read_all().unwrap();
        let notes = spelled(reader.layout().notes().join("\n"));
        assert!(notes.contains(part) && notes.is_empty() == part.is_empty(), "{file}: {notes}");
    }
}

#[track_caller]
fn compare(
    options: &ReadOptions,
    cases: &[(impl AsRef<[u8]>, &str)],
    agrees: impl Fn(&Result<String, String>, &str) -> bool,
) {
    let mut failures = String::new();
    for (file, expected) in cases {
        let got = outcome(options, file.as_ref());
        if !agrees(&got, expected) {
            let file = String::from_utf8_lossy(file.as_ref());
            failures += &format!(
                "\n{file:.300}\n  expected {expected}\n  got {:.300}\n",
                format!("{got:?}")
            );
        }
    }
    assert!(failures.is_empty(), "{failures}");
}
