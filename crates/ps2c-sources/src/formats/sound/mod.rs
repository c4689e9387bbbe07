//! FLAC, Ogg Vorbis and MP3, without the encoder's delay and padding.
//!
//! Symphonia needs a source that can be sent to another thread, which a caller's stream need not be.
//! So `decode` runs on a thread of its own, and asks for bytes through `pipe`. It is never allowed to
//! seek, or it would estimate the length of an MP3 and cut the sound to that.

mod decode;
mod pipe;
#[cfg(feature = "vorbis")]
mod surround;

use std::io::{self, Read};
use std::sync::mpsc::{Receiver, Sender};
use std::thread;

use ps2c_data::{Error, note};
use symphonia::core::errors::Error as SymphoniaError;

pub(super) use self::decode::Codec;
use self::pipe::{Ending, Event};
use super::panics;
use crate::input::Input;
use crate::signal::decoder::{Block, Decoder, Opened};
use crate::wording::malformed;

/// The bytes that are read at a time. No Ogg page is larger.
const CHUNK: usize = 64 << 10;
/// The size of an ID3v1 tag, which some programs put after the last frame of a FLAC file.
const ID3V1: usize = 128;

/// The side of a file of sound that stays on the caller's thread.
struct Sound<'a> {
    input: Input<'a>,
    is_ogg: bool,
    /// The last bytes that were sent, which hold the last page of an Ogg file.
    tail: Vec<u8>,
    /// Of plain FLAC, the last bytes that were read. They are sent once they prove to be no ID3v1 tag.
    withheld: Option<Vec<u8>>,
    bytes: Sender<Vec<u8>>,
    events: Receiver<Event>,
    has_ended: bool,
}

/// The last page of an Ogg file.
struct LastPage {
    /// The number of frames up to the end of the page.
    granule: i64,
    ends_stream: bool,
}

pub(super) fn open(mut input: Input<'_>, codec: Codec) -> Result<Opened<'_>, Error> {
    let is_ogg = input.peek(4)? == b"OggS";
    let (bytes, events, source) = pipe::new();
    thread::Builder::new().name("sound".into()).spawn(move || {
        let outbox = source.outbox();
        panics::catch(|| outbox.send(Event::Ended(decode::run(source, codec, is_ogg))));
    })?;
    let withheld = (codec == Codec::Flac && !is_ogg).then(Vec::new);
    let mut sound =
        Sound { input, is_ogg, tail: Vec::new(), withheld, bytes, events, has_ended: false };
    match sound.receive()? {
        Event::Opened(header) => Ok((header, Box::new(sound))),
        _ => Err(refusal(SymphoniaError::DecodeError("it has no sound"))),
    }
}

fn refusal(error: SymphoniaError) -> Error {
    let remedy = "convert it, as with `ffmpeg -i FILE out.wav`";
    malformed(match error {
        SymphoniaError::IoError(_) => "the sound file is cut short or damaged".to_owned(),
        SymphoniaError::ResetRequired => {
            format!("the file holds several streams of sound; {remedy}")
        }
        SymphoniaError::Unsupported(what) => {
            format!("this kind of sound is not read ({what}); {remedy}")
        }
        other => format!("the sound file is damaged ({other})"),
    })
}

impl Sound<'_> {
    /// The next event that is neither a request for bytes nor an error.
    fn receive(&mut self) -> Result<Event, Error> {
        loop {
            let stopped = Event::Ended(Err(SymphoniaError::DecodeError("its decoder stopped")));
            match self.events.recv().unwrap_or(stopped) {
                Event::NeedsBytes => {
                    let chunk = self.next_chunk()?;
                    self.tail.drain(..self.tail.len().saturating_sub(CHUNK));
                    self.tail.extend_from_slice(&chunk);
                    let _ = self.bytes.send(chunk);
                }
                Event::Ended(Err(error)) => return Err(refusal(error)),
                event => return Ok(event),
            }
        }
    }

    /// The bytes that have arrived. Empty only at the end.
    fn next_chunk(&mut self) -> io::Result<Vec<u8>> {
        loop {
            let mut chunk = vec![0; CHUNK];
            match self.input.stream.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => chunk.truncate(count?),
            }
            let Some(withheld) = &mut self.withheld else { return Ok(chunk) };
            if chunk.is_empty() {
                let last = std::mem::take(withheld);
                let is_tag = last.len() == ID3V1 && last.starts_with(b"TAG");
                return Ok(if is_tag { Vec::new() } else { last });
            }
            withheld.append(&mut chunk);
            if withheld.len() > ID3V1 {
                let last = withheld.split_off(withheld.len() - ID3V1);
                return Ok(std::mem::replace(withheld, last));
            }
        }
    }

    /// The page that ends the stream, or else a whole page that ends the file.
    fn last_page(&self) -> Option<LastPage> {
        let page = |start: usize| {
            let (header, rest) = self.tail[start..].split_first_chunk::<27>()?;
            let granule = i64::from_le_bytes(*header.strip_prefix(b"OggS\0")?[1..].first_chunk()?);
            let (sizes, body) = rest.split_at_checked(header[26].into())?;
            let size: usize = sizes.iter().map(|&size| usize::from(size)).sum();
            let ends_stream = header[5] & 4 != 0;
            (ends_stream || body.len() == size).then_some(LastPage { granule, ends_stream })
        };
        if self.is_ogg { (0..self.tail.len()).rev().find_map(page) } else { None }
    }

    /// Refuses a file that lacks a part, or else gives a last block with any notes.
    fn finish(&self, ending: Ending) -> Result<Block, Error> {
        let (page, mut block) = (self.last_page(), Block::default());
        if ending.lacks_last_page {
            if page.as_ref().is_none_or(|page| page.ends_stream) {
                return Err(refusal(SymphoniaError::IoError(io::ErrorKind::UnexpectedEof.into())));
            }
            block.notes.push(note!(
                "no-end-marker",
                "the Ogg stream has no end marker, as in a part of a longer recording; it is read \
                 to its last page"
            ));
        }
        if page.is_some_and(|page| page.granule > ending.frame.saturating_add(1)) {
            return Err(refusal(SymphoniaError::DecodeError("a part is missing")));
        }
        if let Some(seconds) = ending.first_gap {
            block.notes.push(note!(
                "damaged-frames",
                "bytes that are not MP3 frames were skipped, first after {seconds:.2} s; any \
                 sound in them is missing, and the sound after them comes too early"
            ));
        }
        Ok(block)
    }
}

impl Decoder for Sound<'_> {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        if self.has_ended {
            return Ok(None);
        }
        match self.receive()? {
            Event::Samples(all) => Ok(Block::of(picked.iter().map(|&c| all[c].clone()))),
            Event::Ended(Ok(ending)) => {
                self.has_ended = true;
                self.finish(ending).map(Some)
            }
            _ => Ok(None),
        }
    }
}
