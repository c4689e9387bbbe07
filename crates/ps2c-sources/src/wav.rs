//! WAV: whole numbers of 8 to 32 bits and floats of 32 or 64, as values from −1 to 1.
//!
//! The crate hound would refuse the 64-bit floats that SciPy writes and a recorder's stream of
//! unknown length, and loses its place after a chunk of odd size. The tests write their files with it.

use std::io::{self, BufRead, Read};
use std::ops::RangeInclusive;

use ps2c_data::{Clock, Collection, Error, Part, Provenance, Recording, limits};

use crate::malformed;

const PCM: u16 = 1;
const FLOAT: u16 = 3;
/// The true format is then in the first two bytes of a longer name.
const EXTENSIBLE: u16 = 0xFFFE;
/// Programs that write to a pipe cannot know the size, and give one of these or the largest of all.
const UNKNOWN_SIZES: RangeInclusive<u32> = 0x7FFF_0000..=0x8000_0000;
const MAX_CHUNKS: usize = 10_000;

pub(crate) struct Wav<R> {
    input: R,
    format: Format,
    /// The bytes of sound that are left, if the header says.
    left: Option<u64>,
    frames: u64,
    /// The channels to read, from 1. Without any, all are read.
    chosen: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Format {
    float: bool,
    channels: usize,
    rate: u32,
    /// Of one sample.
    bytes: usize,
    bits: Bits,
}

/// Where the bits of a sample are, if it has fewer than its bytes hold.
#[derive(Clone, Copy, PartialEq)]
enum Bits {
    High,
    /// 24 in the low bytes of 4, as ALSA's `S24_LE` has them.
    Low,
    /// The header of that is also used for 24 high bits, so only the sound can tell.
    Either,
}

fn cut_short(detail: &str) -> Error {
    malformed(format!("the WAV file is cut short{detail}"))
}

fn bytes<const N: usize>(input: &mut impl Read) -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    match input.read_exact(&mut bytes) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Err(cut_short(", before its sound begins"))
        }
        outcome => Ok(outcome.map(|()| bytes)?),
    }
}

impl Format {
    fn parse(chunk: &[u8]) -> Result<Self, Error> {
        let word = |at: usize| chunk.get(at..at + 2).map(|b| u16::from_le_bytes([b[0], b[1]]));
        let word = |at| word(at).ok_or_else(|| cut_short(", within its format"));
        let tag = if word(0)? == EXTENSIBLE { word(24)? } else { word(0)? };
        let (channels, frame) = (usize::from(word(2)?), usize::from(word(12)?));
        let rate = u32::from(word(4)?) | (u32::from(word(6)?) << 16);
        if !matches!(tag, PCM | FLOAT) {
            return Err(malformed(format!(
                "this WAV is compressed (format {tag}); save it as PCM"
            )));
        }
        Error::check_limit(channels, limits::MAX_CHANNELS, "channels")?;
        let bytes = frame.checked_div(channels).filter(|bytes| bytes * channels == frame);
        match (tag, bytes) {
            (PCM, Some(bytes @ 1..=4)) | (FLOAT, Some(bytes @ (4 | 8))) if rate > 0 => {
                let is_either = (word(0)?, bytes, word(14).ok()) == (PCM, 4, Some(24));
                let bits = if is_either { Bits::Either } else { Bits::High };
                Ok(Self { float: tag == FLOAT, channels, rate, bytes, bits })
            }
            _ => Err(malformed(format!(
                "the WAV format is not valid: {channels} channels in {frame} bytes, at {rate} Hz"
            ))),
        }
    }

    /// Settles where the bits are by the first `sound` that is not silence.
    fn find_bits(&mut self, sound: &[u8]) -> Result<(), Error> {
        let samples = || sound.chunks_exact(4);
        let is_low = |s: &[u8]| s[3] == 0 || (s[3] == 0xFF && s[2] >= 0x80);
        if self.bits == Bits::Either && sound.iter().any(|&byte| byte != 0) {
            let is_high = samples().all(|s| s[0] == 0) && !samples().all(is_low);
            self.bits = if is_high { Bits::High } else { Bits::Low };
        }
        if self.bits == Bits::Low && !samples().all(is_low) {
            return Err(malformed(
                "this WAV says that its samples have 24 bits, but some have more; save it again as \
                 24-bit or 32-bit PCM",
            ));
        }
        Ok(())
    }

    fn value(self, sample: &[u8]) -> f64 {
        let sample = if self.bits == Bits::Low { &sample[..3] } else { sample };
        let mut high = [0; 8];
        high[8 - sample.len()..].copy_from_slice(sample);
        let bits = u64::from_le_bytes(high);
        match (self.float, sample.len()) {
            (true, 8) => f64::from_bits(bits),
            (true, _) => f32::from_bits((bits >> 32) as u32).into(),
            // Only samples of one byte are unsigned.
            (false, 1) => (f64::from(sample[0]) - 128.0) / 128.0,
            (false, _) => bits as i64 as f64 / -(i64::MIN as f64),
        }
    }
}

impl<R: BufRead> Wav<R> {
    /// Reads up to the first sample.
    pub(crate) fn open(mut input: R) -> Result<Self, Error> {
        bytes::<12>(&mut input)?;
        let mut format: Option<Format> = None;
        for _ in 0..MAX_CHUNKS {
            let (name, size) = (bytes::<4>(&mut input)?, u32::from_le_bytes(bytes(&mut input)?));
            if &name == b"data" {
                let format = format.ok_or_else(|| malformed("the WAV file gives no format"))?;
                let left =
                    Some(size).filter(|size| !UNKNOWN_SIZES.contains(size) && *size < u32::MAX);
                return Ok(Self {
                    input,
                    format,
                    left: left.map(u64::from),
                    frames: 0,
                    chosen: Vec::new(),
                });
            }
            let mut chunk = input.by_ref().take(u64::from(size).next_multiple_of(2));
            if &name == b"fmt " {
                let mut start = Vec::new();
                chunk.by_ref().take(40).read_to_end(&mut start)?;
                format = Some(Format::parse(&start)?);
            }
            io::copy(&mut chunk, &mut io::sink())?;
        }
        Err(malformed(format!("the WAV file has no sound in its first {MAX_CHUNKS} chunks")))
    }

    /// Reads only the channels that are `given`, by their positions from 1. Without any, it reads those
    /// that are `known` from training if the file has them, and otherwise all.
    pub(crate) fn choose(self, given: &[String], known: &[usize]) -> Result<Self, Error> {
        let count = self.format.channels;
        let exists = |position: &usize| (1..=count).contains(position);
        let refusal = || malformed(format!("--channels must be from 1 to {count} for this WAV"));
        let chosen = if given.is_empty() && known.iter().all(exists) {
            known.to_vec()
        } else {
            let position = |text: &String| text.parse().ok().filter(exists).ok_or_else(refusal);
            given.iter().map(position).collect::<Result<_, _>>()?
        };
        Ok(Self { chosen, ..self })
    }

    /// All of the sound or, `in_pieces`, what has arrived of it. None once there is no more.
    pub(crate) fn read(&mut self, in_pieces: bool) -> Result<Option<Collection>, Error> {
        let Format { channels, bytes, rate, .. } = self.format;
        let frame = channels * bytes;
        let most = limits::MAX_LENGTH.min(limits::MAX_VALUES / channels);
        let frames =
            if in_pieces { (self.input.fill_buf()?.len() / frame).max(1) } else { most + 1 };
        let wanted = self.left.unwrap_or(u64::MAX).min((frames * frame) as u64);
        let mut sound = Vec::new();
        let got = self.input.by_ref().take(wanted).read_to_end(&mut sound)? as u64;
        self.left = self.left.map(|left| left - got);
        if let Some(left) = self.left.filter(|_| got < wanted) {
            return Err(cut_short(&format!(": its header promises {left} more bytes of sound")));
        }
        Error::check_limit(sound.len() / frame, most, "points in a series")?;
        if sound.len() < frame {
            return if self.frames == 0 {
                Err(malformed("the WAV file holds no sound"))
            } else {
                Ok(None)
            };
        }
        self.format.find_bits(&sound)?;
        self.frames += (sound.len() / frame) as u64;
        let channel = |channel: usize| -> Vec<f64> {
            let samples = sound.chunks_exact(frame).map(|frame| &frame[channel * bytes..][..bytes]);
            samples.map(|sample| self.format.value(sample)).collect()
        };
        let values: Vec<_> = match &self.chosen[..] {
            [] => (0..channels).map(channel).collect(),
            chosen => chosen.iter().map(|position| channel(position - 1)).collect(),
        };
        if values.iter().flatten().any(|value| !value.is_finite()) {
            return Err(malformed("the WAV file holds a sample that is not finite"));
        }
        let mut recording = Recording::default();
        recording.clock = Some(Clock::Rate(rate.into()));
        recording.part = if in_pieces { Part::InTurn } else { Part::Whole };
        let mut provenance = Provenance::default();
        (provenance.sound, provenance.sound_channels) = (true, self.chosen.clone());
        Collection::from_channels([values])?
            .with_provenance(provenance)
            .with_recordings(vec![recording])
            .map(Some)
    }
}
