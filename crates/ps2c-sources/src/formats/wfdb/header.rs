//! The `.hea` file.

use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use ps2c_data::message::Note;
use ps2c_data::{Error, limits, note};

use crate::input::{self, all_bytes, ending};
use crate::wording::{malformed, quoted};

const MAX_BYTES: usize = 16 << 20;
const MAX_SKEW: usize = 1 << 16;
/// What the format assumes where a header does not say.
const DEFAULT_RATE: f64 = 250.0;
const DEFAULT_GAIN: f64 = 200.0;

pub(crate) struct Record {
    /// Frames in a second.
    pub(super) rate: f64,
    pub(super) frames: Option<u64>,
    pub(super) signals: Vec<SignalSpec>,
    /// In place of signals: the header of each segment, or none for a gap, and its frames.
    pub(super) segments: Vec<(Option<PathBuf>, u64)>,
    pub(super) notes: Vec<Note>,
}

pub(super) struct SignalSpec {
    /// None if it has no samples.
    pub(super) file: Option<PathBuf>,
    pub(super) format: u16,
    pub(super) per_frame: usize,
    /// The frames by which it lags in its file.
    pub(super) skew: usize,
    /// The bytes before the samples.
    pub(super) offset: u64,
    /// The value is `(sample - baseline) / gain`.
    pub(super) gain: f64,
    pub(super) baseline: f64,
    pub(super) unit: String,
    pub(super) first: i32,
    pub(super) checksum: Option<u16>,
    pub(super) name: String,
}

/// The fields of a line.
struct Fields<'t> {
    rest: &'t str,
    line: usize,
}

impl<'t> Fields<'t> {
    /// Empty after the last.
    fn next(&mut self) -> &'t str {
        let (field, rest) = self.rest.split_once(char::is_whitespace).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start();
        field
    }

    fn invalid(&self, text: &str, what: &str) -> Error {
        let (line, text) = (self.line, quoted(text));
        malformed(format!("line {line} of this WFDB header has {text} for {what}"))
    }

    /// None if there is no text.
    fn number<T: FromStr>(&self, text: &str, what: &str) -> Result<Option<T>, Error> {
        (!text.is_empty()).then(|| text.parse().map_err(|_| self.invalid(text, what))).transpose()
    }

    fn next_number<T: FromStr>(&mut self, what: &str) -> Result<Option<T>, Error> {
        let text = self.next();
        self.number(text, what)
    }

    /// The file that the next field names, with `ending` added. It must be in the header's folder.
    fn next_file(&mut self, header: &Path, ending: &str) -> Result<Option<PathBuf>, Error> {
        let name = self.next();
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(self.invalid(name, "a file in its folder"));
        }
        Ok((name != "~").then(|| header.with_file_name(format!("{name}{ending}"))))
    }
}

fn split(text: &str, mark: char) -> (&str, &str) {
    text.split_once(mark).unwrap_or((text, ""))
}

impl Record {
    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let bytes = all_bytes(File::open(path)?, MAX_BYTES, "bytes in a WFDB header")?;
        let text = input::text(&bytes).replace("\r\n", "\n");
        let lines = text.split(['\n', '\r']).zip(1..).map(|(text, line)| {
            let is_padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1A');
            Fields { rest: text.trim_matches(is_padding), line }
        });
        let mut lines = lines.filter(|line| !line.rest.is_empty() && !line.rest.starts_with('#'));
        let mut first = lines.next().ok_or_else(|| malformed("this WFDB header is empty"))?;
        let segments = split(first.next(), '/').1;
        let segments: Option<usize> = first.number(segments, "the number of segments")?;
        let count = first.next_number("the number of signals")?.unwrap_or(0);
        Error::check_limit(count, limits::MAX_CHANNELS, "channels")?;
        let rate = split(first.next(), '/').0;
        let rate = match first.number::<f64>(rate, "the rate")? {
            Some(hertz) if !(hertz.is_normal() && hertz > 0.0) => {
                Err(first.invalid(rate, "the rate"))
            }
            stated => Ok(stated),
        }?;
        let frames = first.next_number("the number of samples")?.filter(|&frames| frames > 0);
        let notes = rate.is_none().then(|| {
            note!(
                "default-rate",
                "the header gives no sampling rate, so the default of {DEFAULT_RATE} Hz is used"
            )
        });
        let (rate, notes) = (rate.unwrap_or(DEFAULT_RATE), Vec::from_iter(notes));
        let mut record = Self { rate, frames, signals: Vec::new(), segments: Vec::new(), notes };
        for mut line in lines.take(segments.unwrap_or(count)) {
            if segments.is_some() {
                let file = line.next_file(path, ".hea")?;
                record.segments.push((file, line.next_number("a segment's length")?.unwrap_or(0)));
            } else {
                record.signals.push(SignalSpec::parse(line, path, &mut record.notes)?);
            }
        }
        let (found, promised) =
            (record.signals.len() + record.segments.len(), segments.unwrap_or(count));
        if found < promised {
            let message =
                format!("this WFDB header is cut short: it has {found} of {promised} lines");
            return Err(malformed(format!("{message} after its first")));
        }
        let names = record.signals.iter().flat_map(|signal| [&signal.name, &signal.unit]);
        record.notes.extend(input::encoding_note(&bytes, names));
        Ok(record)
    }
}

impl SignalSpec {
    /// From `FILE FORMATxSAMPLES:SKEW+OFFSET GAIN(BASELINE)/UNIT BITS ZERO FIRST CHECKSUM BLOCK NAME`,
    /// which may stop after any field from the second on.
    fn parse(mut line: Fields<'_>, header: &Path, notes: &mut Vec<Note>) -> Result<Self, Error> {
        let file = line.next_file(header, "")?;
        let (format, offset) = split(line.next(), '+');
        let (format, skew) = split(format, ':');
        let (format, per_frame) = split(format, 'x');
        let format =
            line.number(format, "the format")?.ok_or_else(|| line.invalid("", "the format"))?;
        let per_frame = line.number(per_frame, "the samples in a frame")?.unwrap_or(1).max(1);
        Error::check_limit(per_frame, limits::MAX_CHANNELS, "samples of a signal in one frame")?;
        let skew = line.number(skew, "the skew")?.unwrap_or(0);
        Error::check_limit(skew, MAX_SKEW, "frames of skew")?;
        let offset = line.number(offset, "the offset")?.unwrap_or(0);

        let (scale, unit) = split(line.next(), '/');
        let (gain, baseline) = split(scale, '(');
        let gain = match line.number::<f64>(gain, "the gain")? {
            None | Some(0.0) => {
                let note = note!(
                    "default-gain",
                    "a signal has no gain, so the default of {DEFAULT_GAIN} per physical unit is \
                     used"
                );
                notes.extend((!notes.contains(&note)).then_some(note));
                DEFAULT_GAIN
            }
            Some(gain) if gain.is_normal() => gain,
            Some(_) => return Err(line.invalid(gain, "the gain")),
        };
        let baseline = line.number::<i64>(baseline.trim_end_matches(')'), "the baseline")?;
        line.next_number::<u8>("the bits of a sample")?;
        let zero = line.next_number::<i32>("the zero")?.unwrap_or(0);
        let first = line.next_number("the first sample")?.unwrap_or(zero);
        // Programs that compute none write 0.
        let checksum = line.next_number::<i64>("the checksum")?.filter(|&sum| sum != 0);
        line.next_number::<i64>("the size of a block")?;
        Ok(Self {
            file: file.filter(|_| format != 0),
            format,
            per_frame,
            skew,
            offset,
            gain,
            baseline: baseline.unwrap_or(zero.into()) as f64,
            unit: if unit.is_empty() { "mV" } else { unit }.to_owned(),
            first,
            checksum: checksum.map(|sum| sum as u16),
            name: line.rest.to_owned(),
        })
    }
}

/// The other files of the record with this header. A fault in it is reported when it is read.
pub(crate) fn companions(header: &Path) -> Vec<PathBuf> {
    let files = |record: Record| record.signals.into_iter().filter_map(|signal| signal.file);
    let mut all = vec![header.with_extension("atr")];
    match Record::read(header) {
        Ok(record) => {
            for segment in record.segments.iter().flat_map(|segment| &segment.0) {
                all.extend(
                    Record::read(segment).into_iter().flat_map(files).chain([segment.clone()]),
                );
            }
            all.extend(files(record));
        }
        Err(_) => all.push(header.with_extension("dat")),
    }
    all.retain(|path| path != header && path.is_file());
    all.dedup();
    all
}

/// The header of the record that `path` names or is a file of.
pub(crate) fn header_of(path: &Path) -> Option<PathBuf> {
    if ending(path) == "hea" {
        return Some(path.to_owned());
    }
    if !path.exists() {
        let mut header = path.as_os_str().to_owned();
        header.push(".hea");
        return Some(PathBuf::from(header)).filter(|header| header.is_file());
    }
    let has_it = |header: &PathBuf| companions(header).iter().any(|file| file == path);
    Some(path.with_extension("hea")).filter(|header| header.is_file() && has_it(header))
}
