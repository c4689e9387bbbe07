//! FLAC, Ogg Vorbis and MP3, without the encoder's delay and padding.
//!
//! Symphonia needs a source that can be sent to another thread, which a caller's stream need not be.
//! So it runs on a thread of its own, and asks for bytes. It is never allowed to seek, or it would
//! estimate the length of an MP3 and cut the sound to that.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::{mem, thread};

use ps2c_data::Error;
use symphonia::core::audio::{Audio, GenericAudioBufferRef};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions, ReadOnlySource};
use symphonia::default::{codecs, formats};

use super::panics;
use crate::input::Input;
use crate::signal::decoder::{Block, Decoder, Header, Opened};
use crate::wording::malformed;

const CHUNK: usize = 64 << 10;
/// The samples that make an event, and the events by which the decoder may run ahead.
const SENT: usize = 1 << 14;
const AHEAD: usize = 8;
/// The frames by which a file's own count may be off: a long block of Vorbis, or two frames of MP3.
const SLACK: u64 = 2304;
/// For 3 to 8 channels of Vorbis, where the decoder puts each of the file's own.
const VORBIS_PLANES: [&[usize]; 6] = [
    &[0, 2, 1],
    &[0, 1, 2, 3],
    &[0, 2, 1, 3, 4],
    &[0, 2, 1, 4, 5, 3],
    &[0, 2, 1, 5, 6, 4, 3],
    &[0, 2, 1, 6, 7, 4, 5, 3],
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codec {
    Flac,
    Vorbis,
    Mp3,
}

/// What the decoder's thread tells the reader.
enum Event {
    /// It waits for bytes, or for none at the end.
    NeedsBytes,
    Opened(Header),
    Samples(Vec<Vec<f64>>),
    /// With the time at which its last packet ended.
    Ended(Result<i64, SymphoniaError>),
}

/// Sends the samples of many packets as one event, since each wakes the other thread. None are
/// kept back while the decoder waits for bytes.
struct Outbox {
    events: SyncSender<Event>,
    samples: Mutex<Vec<Vec<f64>>>,
}

impl Outbox {
    /// None once the sound is no longer wanted.
    fn send(&self, event: Event) -> Option<()> {
        let samples = &mut *self.samples.lock().ok()?;
        if let Event::Samples(packet) = &event {
            samples.resize(packet.len(), Vec::new());
            samples.iter_mut().zip(packet).for_each(|(held, new)| held.extend_from_slice(new));
            if samples.iter().map(Vec::len).sum::<usize>() < SENT {
                return Some(());
            }
        }
        let held = (!samples.is_empty()).then(|| Event::Samples(mem::take(samples)));
        let other = (!matches!(event, Event::Samples(_))).then_some(event);
        held.into_iter().chain(other).try_for_each(|event| self.events.send(event).ok())
    }
}

struct Sound<'a> {
    input: Input<'a>,
    is_ogg: bool,
    /// The last bytes, which hold the last page of an Ogg file.
    tail: Vec<u8>,
    bytes: Sender<Vec<u8>>,
    events: Receiver<Event>,
}

pub(super) fn open(mut input: Input<'_>, codec: Codec) -> Result<Opened<'_>, Error> {
    let is_ogg = input.peek(4)? == b"OggS";
    let ((bytes, fed), (outbox, events)) = (channel(), sync_channel(AHEAD));
    thread::Builder::new().name("sound".into()).spawn(move || {
        let outbox = Arc::new(Outbox { events: outbox, samples: Mutex::default() });
        let source =
            ByteSource { fed: Mutex::new(fed), outbox: outbox.clone(), chunk: Cursor::default() };
        panics::catch(|| outbox.send(Event::Ended(decode(source, codec, is_ogg, &outbox))));
    })?;
    let mut sound = Sound { input, is_ogg, tail: Vec::new(), bytes, events };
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
    /// The next event that is neither a request nor an error.
    fn receive(&mut self) -> Result<Event, Error> {
        loop {
            let stopped = Event::Ended(Err(SymphoniaError::DecodeError("its decoder stopped")));
            match self.events.recv().unwrap_or(stopped) {
                Event::NeedsBytes => {
                    let mut chunk = vec![0; CHUNK];
                    let count = loop {
                        match self.input.stream.read(&mut chunk) {
                            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                            outcome => break outcome?,
                        }
                    };
                    chunk.truncate(count);
                    self.tail.drain(..self.tail.len().saturating_sub(CHUNK));
                    self.tail.extend_from_slice(&chunk);
                    let _ = self.bytes.send(chunk);
                }
                Event::Ended(Err(error)) => return Err(refusal(error)),
                event => return Ok(event),
            }
        }
    }

    /// The time at which an Ogg file's last page says that it ends.
    fn stated_end(&self) -> Option<i64> {
        let is_last = |page: &&[u8]| page.starts_with(b"OggS\0") && page[5] & 4 != 0;
        let page = self.tail.windows(14).rfind(is_last).filter(|_| self.is_ogg)?;
        Some(i64::from_le_bytes(*page.last_chunk()?))
    }
}

impl Decoder for Sound<'_> {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        match self.receive()? {
            Event::Samples(all) => Ok(Block::of(picked.iter().map(|&c| all[c].clone()))),
            Event::Ended(Ok(end)) if self.stated_end() > Some(end.saturating_add(1)) => {
                Err(refusal(SymphoniaError::DecodeError("a part is missing")))
            }
            _ => Ok(None),
        }
    }
}

/// The bytes of the file, on the decoder's thread.
struct ByteSource {
    /// The lock only makes it `Sync`.
    fed: Mutex<Receiver<Vec<u8>>>,
    outbox: Arc<Outbox>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for ByteSource {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let asked = self.outbox.send(Event::NeedsBytes);
            let chunk = asked.and_then(|()| self.fed.get_mut().ok()?.recv().ok());
            self.chunk = Cursor::new(chunk.ok_or(io::ErrorKind::BrokenPipe)?);
        }
        self.chunk.read(buffer)
    }
}

fn container(
    source: ByteSource,
    codec: Codec,
    is_ogg: bool,
) -> Result<Box<dyn FormatReader>, SymphoniaError> {
    let source = Box::new(ReadOnlySource::new(source));
    let stream = MediaSourceStream::new(source, MediaSourceStreamOptions::default());
    let options = FormatOptions::default();
    Ok(match (codec, is_ogg) {
        #[cfg(any(feature = "flac", feature = "vorbis"))]
        (_, true) => Box::new(formats::OggReader::try_new(stream, options)?),
        #[cfg(feature = "flac")]
        (Codec::Flac, _) => Box::new(formats::FlacReader::try_new(stream, options)?),
        #[cfg(feature = "mp3")]
        (Codec::Mp3, _) => Box::new(formats::MpaReader::try_new(stream, options)?),
        _ => return Err(SymphoniaError::Unsupported("its container")),
    })
}

/// Sends all the sound. Symphonia passes over what is damaged, as a player should, so the times and
/// the count of the packets are checked.
fn decode(
    source: ByteSource,
    codec: Codec,
    is_ogg: bool,
    outbox: &Outbox,
) -> Result<i64, SymphoniaError> {
    let send = |event| outbox.send(event).ok_or(SymphoniaError::DecodeError("no longer wanted"));
    let mut reader = container(source, codec, is_ogg)?;
    let unknown = || SymphoniaError::Unsupported("its codec");
    let track = reader.default_track(TrackType::Audio).ok_or_else(unknown)?.clone();
    let params =
        track.codec_params.as_ref().and_then(|params| params.audio()).ok_or_else(unknown)?;
    let options = AudioDecoderOptions::default();
    let (format, mut decoder): (_, Box<dyn AudioDecoder>) = match codec {
        #[cfg(feature = "flac")]
        Codec::Flac => ("flac", Box::new(codecs::FlacDecoder::try_new(params, &options)?)),
        #[cfg(feature = "mp3")]
        Codec::Mp3 => ("mp3", Box::new(codecs::MpaDecoder::try_new(params, &options)?)),
        #[cfg(feature = "vorbis")]
        Codec::Vorbis => ("vorbis", Box::new(codecs::VorbisDecoder::try_new(params, &options)?)),
        #[cfg(not(all(feature = "flac", feature = "mp3", feature = "vorbis")))]
        _ => return Err(unknown()),
    };
    let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
    let rate = params.sample_rate.filter(|&rate| rate > 0 && channels > 0).ok_or_else(unknown)?;
    let claimed = track.num_frames.filter(|_| !is_ogg);
    send(Event::Opened(Header { frames: claimed, ..Header::of_sound(format, channels, rate) }))?;

    let order =
        VORBIS_PLANES.iter().find(|order| codec == Codec::Vorbis && order.len() == channels);
    let slack = if codec == Codec::Flac { 0 } else { SLACK };
    let (mut end, mut frames, mut padding) = (None, 0, 0);
    while let Some(packet) = reader.next_packet()? {
        if packet.track_id != track.id {
            continue;
        }
        if codec != Codec::Mp3 && end.is_some_and(|end| packet.pts.get().abs_diff(end) > slack) {
            return Err(SymphoniaError::DecodeError("a part is missing"));
        }
        end = Some(packet.pts.get().saturating_add_unsigned(packet.block_dur().get()));
        let sound = decoder.decode(&packet)?;
        (frames, padding) = (frames + sound.frames() as u64, padding + packet.trim_end.get());
        let plane = |channel: usize| values(&sound, order.map_or(channel, |order| order[channel]));
        let planes = (0..channels).map(plane).collect::<Option<_>>();
        let is_same = sound.spec().rate() == rate && sound.num_planes() == channels;
        send(Event::Samples(planes.filter(|_| is_same).ok_or(SymphoniaError::ResetRequired)?))?;
    }
    // An encoder that states its delay also counts exactly.
    let most = frames + if track.delay.is_some() { 0 } else { slack };
    match claimed {
        _ if end.is_none() || claimed > Some(most) => {
            Err(SymphoniaError::IoError(io::ErrorKind::UnexpectedEof.into()))
        }
        // What follows the length in the first header of two MP3s is taken for padding.
        Some(_) if padding > u64::from(track.padding.unwrap_or(0)) + slack => {
            Err(SymphoniaError::ResetRequired)
        }
        _ => Ok(end.unwrap_or(0)),
    }
}

/// One channel, as values from −1 to 1.
fn values(sound: &GenericAudioBufferRef<'_>, plane: usize) -> Option<Vec<f64>> {
    match sound {
        GenericAudioBufferRef::F32(sound) => {
            Some(sound.plane(plane)?.iter().map(|&sample| sample.into()).collect())
        }
        GenericAudioBufferRef::S32(sound) => {
            let value = |&sample: &i32| f64::from(sample) / -f64::from(i32::MIN);
            Some(sound.plane(plane)?.iter().map(value).collect())
        }
        _ => None,
    }
}
