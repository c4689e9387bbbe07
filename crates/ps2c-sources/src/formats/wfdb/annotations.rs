//! A WFDB file of annotations: words of 16 bits, each with a code in its high 6, and in the other 10
//! the samples since the last mark.

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use ps2c_data::{Annotation, Error};

use super::header::Record;
use crate::input::{self, all_bytes};
use crate::wording::malformed;

const MAX_BYTES: usize = 32 << 20;
/// The label of each code. A space is none.
const SYMBOLS: &[u8] = b" NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";
/// The labels of heartbeats. A file that has any is about beats, and its changes of rhythm stay marks.
const BEATS: &str = "NLRBAaJSVrFejnE/fQ?";
/// In seconds: where the last rhythm ends if the header does not give the record's length.
const OPEN_END: f64 = 1e9;
const COMMENT: u16 = 22;
/// A step of 32 bits follows.
const SKIP: u16 = 59;
/// So many bytes of text follow, for the last mark. Codes between these two set its other fields.
const TEXT: u16 = 63;

/// The annotations in a file, for the `record` or else for the one whose header is beside the file.
/// A rate in the file itself goes before the record's.
pub(crate) fn read(path: &Path, record: Option<&Record>) -> Result<Vec<Annotation>, Error> {
    let mut marks = marks(&all_bytes(File::open(path)?, MAX_BYTES, "bytes of WFDB annotations")?)?;
    let mut rate = None;
    // A comment at sample 0 is about the file. It may give the rate, or the labels of further codes.
    let (mut defining, mut labels) = (false, BTreeMap::new());
    marks.retain(|(sample, code, text)| {
        match text.strip_prefix("## ") {
            _ if (*sample, *code) != (0, COMMENT) => return *code != 0,
            Some("annotation type definitions") => defining = true,
            Some("end of definitions") => defining = false,
            Some(other) if other.starts_with("time resolution:") => {
                let stated = other.rsplit(':').next().and_then(|rate| rate.trim().parse().ok());
                rate = stated.filter(|rate: &f64| rate.is_normal() && *rate > 0.0).or(rate);
            }
            _ if defining => {
                let mut words = text.split_whitespace();
                let code = words.next().and_then(|code| code.parse::<u16>().ok());
                labels.extend(code.zip(words.next().map(String::from)));
            }
            _ => {}
        }
        false
    });
    let header = path.with_extension("hea");
    let beside = match record {
        None if header.is_file() && rate.is_some() => Record::read(&header).ok(),
        None if header.is_file() => Some(Record::read(&header)?),
        _ => None,
    };
    let record = record.or(beside.as_ref());
    let Some(rate) = rate.or(record.map(|record| record.rate)) else {
        return Err(malformed("WFDB annotations need their record's .hea file beside them"));
    };
    let has_beats = marks.iter().any(|mark| symbol(mark.1).is_some_and(|s| BEATS.contains(s)));
    let annotation = |(sample, code, text): (i64, u16, String)| {
        let label = labels.get(&code).cloned().or(symbol(code).map(String::from));
        let time = sample as f64 / rate;
        let mut mark = Annotation::new(time, time, label.unwrap_or_else(|| format!("[{code}]")));
        mark.detail = text;
        mark
    };
    let mut annotations = Vec::from_iter(marks.into_iter().map(annotation));
    if !has_beats {
        let end = record.and_then(|record| Some(record.frames? as f64 / record.rate));
        spread_rhythms(&mut annotations, end.unwrap_or(OPEN_END));
    }
    Ok(annotations)
}

fn symbol(code: u16) -> Option<char> {
    SYMBOLS.get(usize::from(code)).map(|&symbol| char::from(symbol)).filter(|&s| s != ' ')
}

/// Turns each change of rhythm, a mark `+` with a text such as `(AFIB`, into an interval with that
/// label. It lasts until the next change, or until the `end` of the record.
fn spread_rhythms(annotations: &mut [Annotation], mut end: f64) {
    let is_change = |mark: &&mut Annotation| mark.label == "+" && mark.detail.starts_with('(');
    for change in annotations.iter_mut().rev().filter(is_change) {
        change.label = std::mem::take(&mut change.detail).trim().to_owned();
        change.end = std::mem::replace(&mut end, change.start).max(change.start);
    }
}

/// The sample, the code and the text of each mark.
fn marks(mut bytes: &[u8]) -> Result<Vec<(i64, u16, String)>, Error> {
    let mut take = |count: usize| {
        bytes.split_off(..count).ok_or_else(|| malformed("the WFDB annotations are cut short"))
    };
    let (mut marks, mut sample) = (Vec::<(i64, u16, String)>::new(), 0);
    loop {
        let word = take(2).map(|word| u16::from_le_bytes([word[0], word[1]]))?;
        match (word >> 10, usize::from(word & 0x3FF)) {
            (0, 0) => return Ok(marks),
            (SKIP, _) => {
                // Its high half comes first.
                let step =
                    take(4).map(|step| i32::from_le_bytes([step[2], step[3], step[0], step[1]]));
                sample += i64::from(step?);
            }
            (TEXT, length) => {
                let text = input::text(&take(length.next_multiple_of(2))?[..length]);
                if let Some(last) = marks.last_mut() {
                    text.trim_end_matches('\0').clone_into(&mut last.2);
                }
            }
            (SKIP.., _) => {}
            (code, step) => {
                sample += step as i64;
                marks.push((sample, code, String::new()));
            }
        }
    }
}
