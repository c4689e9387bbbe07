//! WAV: whole numbers of 8 to 32 bits and floats of 32 or 64, as values from −1 to 1.
//!
//! The crate hound would refuse the 64-bit floats that SciPy writes and a recorder's stream of
//! unknown length, and loses its place after a chunk of odd size. The tests write their files with it.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::RangeInclusive;

use ps2c_data::{Error, limits};

use crate::input::{Stream, next_bytes};
use crate::signal::decoder::{Block, Decoder, Header, Opened};
use crate::wording::malformed;

const PCM: u16 = 1;
const FLOAT: u16 = 3;
/// The true format is then in the first two bytes of a longer name.
const EXTENSIBLE: u16 = 0xFFFE;
/// Programs that write to a pipe cannot know the size, and give one of these or the largest of all.
const UNKNOWN_SIZES: RangeInclusive<u32> = 0x7FFF_0000..=0x8000_0000;
const MAX_CHUNKS: usize = 10_000;
/// So much sound is read at a time, if there is no hurry.
const PATIENT_BYTES: usize = 1 << 22;

struct Wav<'a> {
    input: BufReader<Stream<'a>>,
    format: Format,
    /// The bytes of sound that are left, if the header says.
    left: Option<usize>,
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

    /// One channel of `sound`.
    fn values(self, sound: &[u8], channel: usize) -> Vec<f64> {
        let whole = |high: i32| f64::from(high) / -f64::from(i32::MIN);
        match (self.float, self.bytes, self.bits) {
            (true, 8, _) => self.each(sound, channel, f64::from_le_bytes),
            (true, ..) => self.each(sound, channel, |sample| f32::from_le_bytes(sample).into()),
            // Only samples of one byte are unsigned.
            (_, 1, _) => self.each(sound, channel, |[a]| (f64::from(a) - 128.0) / 128.0),
            (_, 2, _) => {
                self.each(sound, channel, |[a, b]| whole(i32::from_le_bytes([0, 0, a, b])))
            }
            (_, 3, _) => {
                self.each(sound, channel, |[a, b, c]| whole(i32::from_le_bytes([0, a, b, c])))
            }
            (.., Bits::Low) => self.each(sound, channel, |low| whole(i32::from_le_bytes(low) << 8)),
            _ => self.each(sound, channel, |sample| whole(i32::from_le_bytes(sample))),
        }
    }

    fn each<const N: usize>(
        self,
        sound: &[u8],
        channel: usize,
        value: impl Fn([u8; N]) -> f64,
    ) -> Vec<f64> {
        let samples = sound.as_chunks::<N>().0;
        let (mut values, mut at) = (vec![0.0; samples.len() / self.channels], channel);
        // This crate is optimised for size, which would leave a call for each step of an adapter.
        for slot in &mut values {
            (*slot, at) = (value(samples[at]), at + self.channels);
        }
        values
    }
}

/// Reads up to the first sample.
pub(crate) fn open(input: Stream<'_>) -> Result<Opened<'_>, Error> {
    let mut input = BufReader::new(input);
    bytes::<12>(&mut input)?;
    let mut format: Option<Format> = None;
    for _ in 0..MAX_CHUNKS {
        let (name, size) = (bytes::<4>(&mut input)?, u32::from_le_bytes(bytes(&mut input)?));
        if &name == b"data" {
            let format = format.ok_or_else(|| malformed("the WAV file gives no format"))?;
            let left = (!UNKNOWN_SIZES.contains(&size) && size < u32::MAX).then_some(size as usize);
            let header = Header::of_sound("wav", format.channels, format.rate);
            return Ok((header, Box::new(Wav { input, format, left })));
        }
        let mut chunk = input.by_ref().take(u64::from(size).next_multiple_of(2));
        if &name == b"fmt " {
            format = Some(Format::parse(&next_bytes(&mut chunk, 40)?)?);
        }
        io::copy(&mut chunk, &mut io::sink())?;
    }
    Err(malformed(format!("the WAV file has no sound in its first {MAX_CHUNKS} chunks")))
}

impl Decoder for Wav<'_> {
    fn read(&mut self, picked: &[usize], patient: bool) -> Result<Option<Block>, Error> {
        let Format { channels, bytes, .. } = self.format;
        let frame = channels * bytes;
        let ready = if patient { PATIENT_BYTES } else { self.input.fill_buf()?.len() };
        let wanted = self.left.unwrap_or(usize::MAX).min((ready / frame).max(1) * frame);
        let sound = next_bytes(&mut self.input, wanted)?;
        self.left = self.left.map(|left| left - sound.len());
        if let Some(left) = self.left.filter(|_| sound.len() < wanted) {
            return Err(cut_short(&format!(": its header promises {left} more bytes of sound")));
        }
        self.format.find_bits(&sound)?;
        let channel = |&channel: &usize| self.format.values(&sound, channel);
        Ok(Block::of(picked.iter().map(channel)).filter(|_| sound.len() >= frame))
    }
}
