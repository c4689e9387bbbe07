//! EDF, EDF+, BDF and BDF+: a header of text, and then records with some samples of each signal.
//!
//! The crate edf-rs opens only paths, and so could read no pipe.

use std::io::{BufReader, Read};
use std::ops::Range;
use std::str::FromStr;

use chrono::NaiveDate;
use ps2c_data::{Annotation, Error, message, note};

use crate::input::{self, Stream, next_bytes};
use crate::signal::decoder::{Block, Channel, Decoder, Header, Opened};
use crate::wording::{malformed, quoted};

/// The bytes of the header's first part, and of its part for each signal.
const PART: usize = 256;
const MAX_RECORD_BYTES: usize = 64 << 20;

struct Edf<'a> {
    input: BufReader<Stream<'a>>,
    /// The bytes of a sample.
    width: usize,
    signals: Vec<SignalLayout>,
    /// Where a record has annotations.
    annotations: Vec<Range<usize>>,
    record_bytes: usize,
    seconds: f64,
    /// Unknown in a file that is still being written.
    records: Option<u64>,
    read: u64,
    /// Whether each record says when it starts, and there may be time between them.
    discontinuous: bool,
    /// The start in the header, in seconds since 1970. None if that is no date.
    start: Option<f64>,
    /// The time of the first record since the start in the header.
    origin: f64,
    /// The number and the time of the record that last began a stretch.
    stretch: (u64, f64),
}

struct SignalLayout {
    name: String,
    /// In a record.
    bytes: Range<usize>,
    /// Whether it is the `Status` signal of BDF. The low 16 bits of a sample are then the trigger code,
    /// and the others are the state of the amplifier.
    holds_triggers: bool,
    /// Otherwise the value is `scale * (offset + sample)`.
    scale: f64,
    offset: f64,
}

fn field(bytes: &[u8]) -> String {
    input::text(bytes).trim_matches([' ', '\0']).to_owned()
}

fn number<T: FromStr>(bytes: &[u8], what: &str) -> Result<T, Error> {
    let text = field(bytes);
    let invalid = |_| malformed(format!("the EDF header has {} for {what}", quoted(&text)));
    text.replace(',', ".").parse().map_err(invalid)
}

/// From `dd.mm.yyhh.mm.ss`, in which the years from 85 on are before 2000.
fn start_time(field: &[u8]) -> Option<f64> {
    let part = |at: usize| number::<u32>(&field[at..at + 2], "the start").ok();
    let year = part(6).map(|year| year + if year >= 85 { 1900 } else { 2000 })?;
    let date = NaiveDate::from_ymd_opt(year as i32, part(3)?, part(0)?)?;
    Some(date.and_hms_opt(part(8)?, part(11)?, part(14)?)?.and_utc().timestamp() as f64)
}

fn header_part(input: impl Read, size: usize) -> Result<Vec<u8>, Error> {
    let part = Some(next_bytes(input, size)?).filter(|part| part.len() == size);
    part.ok_or_else(|| malformed("the EDF file is cut short, within its header"))
}

fn parse(input: Stream<'_>) -> Result<(Header, Edf<'_>), Error> {
    let mut input = BufReader::new(input);
    let first = header_part(&mut input, PART)?;
    let (format, width) = if first[0] == 0xFF { ("bdf", 3) } else { ("edf", 2) };
    let records = u64::try_from(number::<i64>(&first[236..244], "the number of records")?).ok();
    let seconds: f64 = number(&first[244..252], "the duration of a record")?;
    let count: usize = number(&first[252..], "the number of signals")?;
    let parts = header_part(&mut input, count * PART)?;

    let (mut channels, mut signals, mut annotations, mut end) = (vec![], vec![], vec![], 0);
    for index in 0..count {
        // Each field comes for all signals before the next does.
        let at = |start: usize, size: usize| &parts[start * count + index * size..][..size];
        let (name, samples) =
            (field(at(0, 16)), number::<usize>(at(216, 8), "a signal's samples")?);
        let bytes = end..end + samples * width;
        end = bytes.end;
        Error::check_limit(end, MAX_RECORD_BYTES, "bytes in one record of an EDF file")?;
        if matches!(&*name, "EDF Annotations" | "BDF Annotations") {
            annotations.push(bytes);
        } else if samples > 0 {
            let bounds = [104, 112, 120, 128].map(|start| number::<f64>(at(start, 8), "a range"));
            let [low, high, digital_low, digital_high] = bounds;
            let (high, digital_high) = (high?, digital_high?);
            let scale = (high - low?) / (digital_high - digital_low?);
            let holds_triggers = format == "bdf" && name.eq_ignore_ascii_case("status");
            let unit = if holds_triggers { String::new() } else { field(at(96, 8)) };
            let optional = holds_triggers && count > 1;
            channels.push(Channel { per_frame: samples, optional, ..Channel::new(&name, &unit) });
            let offset = high / scale - digital_high;
            signals.push(SignalLayout { name, bytes, holds_triggers, scale, offset });
        }
    }
    if end == 0 || !(signals.is_empty() || (seconds.is_normal() && seconds > 0.0)) {
        return Err(malformed(format!(
            "the EDF header gives records of {end} bytes and {seconds} s"
        )));
    }
    let rate = Some(seconds.recip());
    let edf = Edf {
        input,
        width,
        signals,
        discontinuous: &first[195..197] == b"+D" && !annotations.is_empty(),
        annotations,
        record_bytes: end,
        seconds,
        records,
        read: 0,
        start: start_time(&first[168..184]),
        origin: 0.0,
        stretch: (0, 0.0),
    };
    Ok((Header { format, channels, rate, frames: records, ..Header::default() }, edf))
}

pub(crate) fn open(input: Stream<'_>) -> Result<Opened<'_>, Error> {
    let (header, edf) = parse(input)?;
    if header.channels.is_empty() {
        return Err(malformed("this EDF file holds only annotations, and no signals"));
    }
    Ok((header, Box::new(edf)))
}

/// Whether it is a valid header with no signals, as that of a hypnogram is.
pub(crate) fn has_only_annotations(input: Stream<'_>) -> bool {
    parse(input).is_ok_and(|(header, _)| header.channels.is_empty())
}

/// The annotations, and the time since 1970 from which they count.
pub(crate) fn annotations(input: Stream<'_>) -> Result<(Vec<Annotation>, Option<f64>), Error> {
    let (mut edf, mut all) = (parse(input)?.1, Vec::new());
    while let Some(block) = edf.read(&[], true)? {
        all.extend(block.annotations);
    }
    Ok((all, edf.start_time()))
}

impl Edf<'_> {
    fn values(&self, signal: &SignalLayout, record: &[u8]) -> Result<Vec<f64>, Error> {
        let samples = record[signal.bytes.clone()].chunks_exact(self.width);
        if signal.holds_triggers {
            return Ok(samples
                .map(|bytes| u16::from_le_bytes([bytes[0], bytes[1]]).into())
                .collect());
        }
        if !(signal.scale.is_finite() && signal.offset.is_finite()) {
            let problem = format!("the signal {} has an empty range", quoted(&signal.name));
            return Err(Error::ambiguous(problem, message!("leave it out with {}", [ignore])));
        }
        let sample = |bytes: &[u8]| match *bytes {
            [low, middle, high] => i32::from_le_bytes([0, low, middle, high]) >> 8,
            _ => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
        };
        Ok(samples.map(|bytes| signal.scale * (signal.offset + f64::from(sample(bytes)))).collect())
    }

    /// The time of a record, and its annotations. Each list is `+ONSET`, perhaps byte 21 and a
    /// duration, and then texts that each end in byte 20. A record's first list gives its time.
    fn lists(&mut self, record: &[u8]) -> Result<(Option<f64>, Vec<Annotation>), Error> {
        let (mut time, mut found) = (None, Vec::new());
        let areas = self.annotations.iter().map(|bytes| &record[bytes.clone()]);
        for list in areas.flat_map(|area| area.split(|&b| b == 0)).filter(|list| !list.is_empty()) {
            let list = input::text(list);
            let (stamp, texts) = list.split_once('\x14').unwrap_or((&list, ""));
            let (onset, duration) = stamp.split_once('\x15').unwrap_or((stamp, "0"));
            let seconds = |text: &str| {
                text.parse().ok().filter(|time: &f64| time.is_finite()).ok_or_else(|| {
                    let (record, text) = (self.read + 1, quoted(text));
                    malformed(format!("record {record} has {text} for the time of an annotation"))
                })
            };
            let (onset, duration) = (seconds(onset)?, seconds(duration)?.max(0.0));
            if time.is_none() && self.read == 0 && texts.starts_with('\x14') && self.seconds > 0.0 {
                self.origin = onset;
            }
            let start = onset - self.origin;
            time.get_or_insert(start);
            let texts = texts.split('\x14').filter(|text| !text.is_empty());
            found.extend(texts.map(|text| Annotation::new(start, start + duration, text)));
        }
        Ok((time, found))
    }
}

impl Decoder for Edf<'_> {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        if self.records == Some(self.read) {
            let is_all = next_bytes(&mut self.input, self.record_bytes)?.len() < self.record_bytes;
            let message = "the EDF file has more records than its header says; set the header's record \
                 count to the true number, or to -1";
            return if is_all { Ok(None) } else { Err(malformed(message)) };
        }
        let record = next_bytes(&mut self.input, self.record_bytes)?;
        if record.is_empty() && self.records.is_none() {
            return Ok(None);
        }
        if record.len() < self.record_bytes {
            let number = self.read + 1;
            if let Some(records) = self.records {
                let problem = format!("the EDF file is cut short, in record {number} of {records}");
                return Err(malformed(problem));
            }
            let note = note!(
                "partial-record",
                "it was still being written, so its last record is incomplete and is left out"
            );
            self.records = Some(self.read);
            return Ok(Some(Block { notes: vec![note], ..Block::default() }));
        }
        let (time, annotations) = self.lists(&record)?;
        let most = self.signals.iter().map(|signal| signal.bytes.len() / self.width).max();
        let expected = self.stretch.1 + (self.read - self.stretch.0) as f64 * self.seconds;
        let half_a_sample = self.seconds / most.unwrap_or(1) as f64 / 2.0;
        let restart =
            time.filter(|time| self.discontinuous && (time - expected).abs() > half_a_sample);
        self.stretch = restart.map_or(self.stretch, |time| (self.read, time));
        self.read += 1;
        let channels = picked.iter().map(|&signal| self.values(&self.signals[signal], &record));
        let channels = channels.collect::<Result<_, _>>()?;
        Ok(Some(Block { channels, restart, annotations, ..Block::default() }))
    }

    fn start_time(&self) -> Option<f64> {
        Some(self.start? + self.origin)
    }
}
