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
const COMMENT: u16 = 22;
/// A step of 32 bits follows.
const SKIP: u16 = 59;
/// So many bytes of text follow, for the last mark. Codes between these two set its other fields.
const TEXT: u16 = 63;

/// The marks in a file whose record has `rate` frames in a second. Without one, it is that of the
/// header beside the file. A rate in the file itself goes first.
pub(crate) fn read(path: &Path, mut rate: Option<f64>) -> Result<Vec<Annotation>, Error> {
    let mut marks = marks(&all_bytes(File::open(path)?, MAX_BYTES, "bytes of WFDB annotations")?)?;
    // Comments at sample 0 may give the rate, and the labels of further codes.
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
            _ => return true,
        }
        false
    });
    let header = path.with_extension("hea");
    let rate = match rate {
        Some(rate) => rate,
        None if header.is_file() => Record::read(&header)?.rate,
        None => {
            return Err(malformed("WFDB annotations need their record's .hea file beside them"));
        }
    };
    let annotation = |(sample, code, text): (i64, u16, String)| {
        let symbol = SYMBOLS.get(usize::from(code)).filter(|&&symbol| symbol != b' ');
        let label = labels.get(&code).cloned().or(symbol.map(|&s| char::from(s).to_string()));
        let time = sample as f64 / rate;
        let mut mark = Annotation::new(time, time, label.unwrap_or_else(|| format!("[{code}]")));
        mark.detail = text;
        mark
    };
    Ok(marks.into_iter().map(annotation).collect())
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
