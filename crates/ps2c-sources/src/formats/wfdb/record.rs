//! The signals of a WFDB record in their physical units, segment after segment.

use std::collections::{BTreeMap, VecDeque};
use std::mem;
use std::path::{Path, PathBuf};

use ps2c_data::{Annotation, Error, note};

use super::annotations;
use super::header::{Record, SignalSpec};
use super::samples::Samples;
use crate::input::{Input, KeepGoing};
use crate::signal::decoder::{BLOCK_SAMPLES, Block, Channel, Decoder, Header, Opened};
use crate::wording::{malformed, quoted};

struct Wfdb<'a> {
    channels: Vec<Channel>,
    rate: f64,
    /// The headers of the segments that are to come, or none for a gap, and their frames.
    waiting: VecDeque<(Option<PathBuf>, Option<u64>)>,
    /// Whether segments have their signals in any order, and may lack some.
    by_name: bool,
    segment: Option<Segment<'a>>,
    /// The frames before the next, and whether some of them were passed over since the last block.
    position: u64,
    skipped: bool,
    annotations: Vec<Annotation>,
    keep_going: KeepGoing<'a>,
}

struct Segment<'a> {
    signals: Vec<SignalSpec>,
    /// A reader for each file and skew, with the signals in that file.
    readers: Vec<(Samples<'a>, Vec<usize>)>,
    /// For each channel that is picked: its signal, its reader and its place there.
    sources: Vec<Option<(usize, usize, usize)>>,
    left: u64,
}

pub(crate) fn open(input: Input<'_>) -> Result<Opened<'_>, Error> {
    let alone = || malformed("a WFDB header needs the files beside it, so give its path");
    let path = input.path.ok_or_else(alone)?;
    let mut record = Record::read(&path)?;
    let segments = record.segments.iter().map(|(header, frames)| (header.clone(), Some(*frames)));
    let mut waiting = VecDeque::from_iter(segments);
    let by_name = waiting.front().is_some_and(|first| first.1 == Some(0));
    match record.segments.iter().find_map(|segment| segment.0.as_ref()) {
        Some(first) => record.signals = segment_header(first)?.signals,
        None => waiting.push_back((Some(path.clone()), record.frames)),
    }
    if record.signals.is_empty() {
        return Err(malformed("this WFDB record has no signals"));
    }
    let channel =
        |s: &SignalSpec| Channel { per_frame: s.per_frame, ..Channel::new(&s.name, &s.unit) };
    let (channels, rate) = (Vec::from_iter(record.signals.iter().map(channel)), record.rate);
    let marks = Some(path.with_extension("atr")).filter(|marks| marks.is_file());
    let read_marks = |marks: PathBuf| {
        annotations::read(&marks, Some(&record)).map_err(|error| error.in_file(marks.display()))
    };
    let wfdb = Wfdb {
        channels: channels.clone(),
        rate,
        waiting,
        by_name,
        segment: None,
        position: 0,
        skipped: false,
        annotations: marks.map(read_marks).transpose()?.unwrap_or_default(),
        keep_going: input.keep_going,
    };
    // A record of segments may be mostly gaps, which are never held.
    let frames = record.frames.filter(|_| record.segments.is_empty());
    let (rate, notes) = (Some(rate), record.notes);
    Ok((
        Header { format: "wfdb", channels, rate, frames, notes, ..Header::default() },
        Box::new(wfdb),
    ))
}

fn segment_header(path: &Path) -> Result<Record, Error> {
    let record = if path.is_file() { Record::read(path) } else { Err(malformed("no such file")) };
    record.map_err(|error| error.in_file(path.display()))
}

impl<'a> Wfdb<'a> {
    /// None if it has none of the channels.
    fn open_segment(
        &self,
        header: &Path,
        mut frames: Option<u64>,
        picked: &[usize],
    ) -> Result<Option<Segment<'a>>, Error> {
        let signals = segment_header(header)?.signals;
        let (mut readers, mut sources, mut places) = (Vec::new(), Vec::new(), BTreeMap::new());
        for (&position, channel) in picked.iter().map(|picked| (picked, &self.channels[*picked])) {
            let found = match self.by_name {
                true => signals.iter().position(|signal| signal.name == channel.name),
                false => Some(position).filter(|&position| position < signals.len()),
            };
            let Some((found, file)) = found.and_then(|at| Some((at, signals[at].file.as_ref()?)))
            else {
                sources.push(None);
                continue;
            };
            let SignalSpec { per_frame, skew, unit, .. } = &signals[found];
            if (*per_frame, unit) != (channel.per_frame, &channel.unit) {
                let name = quoted(&channel.name);
                let message = format!(
                    "{name} has a different sampling rate or unit from that in the first segment"
                );
                return Err(malformed(message).in_file(header.display()));
            }
            let reader = *places.entry((file, skew)).or_insert(readers.len());
            if reader == readers.len() {
                let own = (0..signals.len()).filter(|&at| signals[at].file.as_ref() == Some(file));
                let own = Vec::from_iter(own);
                let described = Vec::from_iter(own.iter().map(|&at| &signals[at]));
                let mut samples = Samples::open(file, &described, frames, self.keep_going)?;
                frames = Some(samples.left);
                (0..*skew).try_for_each(|_| samples.read(1).map(drop))?;
                readers.push((samples, own));
            }
            sources.push(Some((
                found,
                reader,
                readers[reader].1.partition_point(|&at| at < found),
            )));
        }
        let left = frames.unwrap_or(0);
        Ok((!readers.is_empty()).then_some(Segment { signals, readers, sources, left }))
    }
}

impl Segment<'_> {
    /// The next `frames` of channels with so many samples in each.
    fn read(&mut self, frames: usize, per_frame: &[usize]) -> Result<Block, Error> {
        let read = self.readers.iter_mut().map(|reader| reader.0.read(frames));
        let read = read.collect::<Result<Vec<_>, _>>()?;
        self.left -= frames as u64;
        let mut block = Block::default();
        for (source, per_frame) in self.sources.iter().zip(per_frame) {
            let mut values = Vec::new();
            if let &Some((signal, reader, place)) = source {
                let SignalSpec { gain, baseline, checksum, name, .. } = &self.signals[signal];
                values.extend(read[reader][place].iter().map(|sample| (sample - baseline) / gain));
                let sum = self.readers[reader].0.checksum(place);
                if self.left == 0 && checksum.is_some_and(|stated| stated != sum) {
                    let name = quoted(name);
                    block.notes.push(
                        note!("checksum", "the samples of {name} do not match their checksum")
                            .about(name),
                    );
                }
            }
            // A signal that lags ends early.
            values.resize(frames * per_frame, f64::NAN);
            block.channels.push(values);
        }
        Ok(block)
    }
}

impl Decoder for Wfdb<'_> {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        let segment = loop {
            if let Some(segment) = self.segment.as_mut().filter(|segment| segment.left > 0) {
                break segment;
            }
            let Some((header, frames)) = self.waiting.pop_front() else { return Ok(None) };
            let header = header.filter(|_| frames != Some(0));
            self.segment =
                header.map_or(Ok(None), |path| self.open_segment(&path, frames, picked))?;
            if let (None, Some(frames @ 1..)) = (&self.segment, frames) {
                (self.position, self.skipped) = (self.position.saturating_add(frames), true);
            }
        };
        let per_frame = Vec::from_iter(picked.iter().map(|&at| self.channels[at].per_frame));
        let in_files = segment.signals.iter().map(|signal| signal.per_frame).sum::<usize>();
        let width = (in_files * segment.readers.len()).max(per_frame.iter().sum());
        let frames = segment.left.min((BLOCK_SAMPLES / width).max(1) as u64);
        let block = segment.read(frames as usize, &per_frame)?;
        let restart = mem::take(&mut self.skipped).then_some(self.position as f64 / self.rate);
        self.position = self.position.saturating_add(frames);
        Ok(Some(Block { restart, annotations: mem::take(&mut self.annotations), ..block }))
    }
}
