//! The samples in one file of a WFDB record, whose signals take turns in each frame.

use std::io::{self, Read};
use std::path::Path;

use ps2c_data::Error;

use super::header::SignalSpec;
use crate::input::{Input, KeepGoing, Stream, next_bytes};
use crate::wording::{malformed, quoted};

/// How a format packs its samples.
#[derive(Clone, Copy)]
struct Packing {
    format: u16,
    /// So many bytes hold so many samples.
    bytes: usize,
    samples: usize,
    bits: u32,
}

impl Packing {
    fn of(format: u16) -> Result<Self, Error> {
        let (bytes, samples, bits) = match format {
            8 | 80 => (1, 1, 8),
            16 | 61 | 160 => (2, 1, 16),
            24 => (3, 1, 24),
            32 => (4, 1, 32),
            212 => (3, 2, 12),
            310 | 311 => (4, 3, 10),
            _ => {
                return Err(malformed(format!(
                    "WFDB's format {format} is not read; write the record again in format 16, as \
                     Python's wfdb.wrsamp can"
                )));
            }
        };
        Ok(Self { format, bytes, samples, bits })
    }

    /// The samples in `self.bytes` bytes, which are the low ones of `word`.
    fn unpack(self, word: u32) -> [i32; 3] {
        let fields = match self.format {
            61 => [(word as u16).swap_bytes().into(), 0, 0],
            80 | 160 => [word ^ 1 << (self.bits - 1), 0, 0],
            212 => [word, word >> 16 | (word >> 4 & 0xF00), 0],
            310 => [word >> 1, word >> 17, (word >> 11 & 0x1F) | (word >> 22 & 0x3E0)],
            _ => [word, word >> 10, word >> 20],
        };
        fields.map(|field| ((field << (32 - self.bits)) as i32) >> (32 - self.bits))
    }

    /// The sample that stands for none, which is the lowest. Differences have no such code.
    fn missing(self) -> Option<i32> {
        (self.format != 8).then_some(i32::MIN >> (32 - self.bits))
    }
}

pub(super) struct Samples<'a> {
    stream: Stream<'a>,
    packing: Packing,
    /// For each place in a frame, which of the file's signals is there.
    owners: Vec<usize>,
    /// For each of those, its last sample and the sum of all so far.
    states: Vec<(i32, u16)>,
    /// Unpacked, and not yet given.
    spare: Vec<i32>,
    /// The frames that the file has left.
    pub(super) left: u64,
}

impl<'a> Samples<'a> {
    /// Opens the file of these `signals`, which must have the `frames` that are claimed.
    pub(super) fn open(
        path: &Path,
        signals: &[&SignalSpec],
        claimed: Option<u64>,
        keep_going: KeepGoing<'a>,
    ) -> Result<Self, Error> {
        let name = quoted(&path.file_name().unwrap_or_default().to_string_lossy());
        if !path.is_file() {
            return Err(malformed(format!("its file of samples, {name}, is not beside it")));
        }
        if signals.iter().any(|signal| signal.format != signals[0].format) {
            return Err(malformed(format!("the signals in {name} differ in their format")));
        }
        let (packing, offset) = (Packing::of(signals[0].format)?, signals[0].offset);
        let width: usize = signals.iter().map(|signal| signal.per_frame).sum();
        Error::check_limit(width, 1 << 20, "samples in one frame")?;
        let bytes = path.metadata()?.len().saturating_sub(offset);
        let frames = bytes.saturating_mul(packing.samples as u64) / (packing.bytes * width) as u64;
        if let Some(claimed) = claimed.filter(|&claimed| claimed > frames) {
            let message = format!("{name} is cut short: it has {frames} of {claimed} frames");
            return Err(malformed(message));
        }
        let mut stream = Input::open(path, keep_going)?.stream;
        io::copy(&mut stream.by_ref().take(offset), &mut io::sink())?;
        let owners = signals.iter().enumerate();
        Ok(Self {
            stream,
            packing,
            owners: owners.flat_map(|(index, signal)| vec![index; signal.per_frame]).collect(),
            states: signals.iter().map(|signal| (signal.first, 0)).collect(),
            spare: Vec::new(),
            left: claimed.unwrap_or(frames),
        })
    }

    /// The samples of each signal in the next `frames`, or in those that are left, with NaN for one
    /// that is missing.
    pub(super) fn read(&mut self, frames: usize) -> Result<Vec<Vec<f64>>, Error> {
        let frames = self.left.min(frames as u64);
        let (count, packing) = (frames as usize * self.owners.len(), self.packing);
        let groups = count.saturating_sub(self.spare.len()).div_ceil(packing.samples);
        for bytes in next_bytes(&mut self.stream, groups * packing.bytes)?.chunks(packing.bytes) {
            let word = bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
            self.spare.extend(&packing.unpack(word)[..packing.samples]);
        }
        if self.spare.len() < count {
            return Err(malformed("a file of samples was cut short while it was read"));
        }
        let mut signals = vec![Vec::new(); self.states.len()];
        for (sample, &owner) in self.spare.drain(..count).zip(self.owners.iter().cycle()) {
            let (last, sum) = &mut self.states[owner];
            *last = if packing.format == 8 { last.wrapping_add(sample) } else { sample };
            *sum = sum.wrapping_add(*last as u16);
            signals[owner].push(if packing.missing() == Some(sample) {
                f64::NAN
            } else {
                (*last).into()
            });
        }
        self.left -= frames;
        Ok(signals)
    }

    /// The sum of a signal's samples so far.
    pub(super) fn checksum(&self, signal: usize) -> u16 {
        self.states[signal].1
    }
}
