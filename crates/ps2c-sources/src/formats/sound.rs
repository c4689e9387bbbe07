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
use symphonia::core::errors::Error as Fault;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions, ReadOnlySource};
use symphonia::default::{codecs, formats};

use super::guard;
use crate::input::Input;
use crate::kind::Kind;
use crate::message::malformed;
use crate::signal::decoder::{Block, Decoder, Header, Opened};

const CHUNK: usize = 64 << 10;
/// The samples that make a message, and the messages by which the decoder may run ahead.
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

enum Message {
    /// It waits for bytes, or for none at the end.
    Hungry,
    Opened(Header),
    Samples(Vec<Vec<f64>>),
    /// With the time at which its last packet ended.
    Ended(Result<i64, Fault>),
}

/// Sends the samples of many packets as one message, since each wakes the other thread. None are
/// kept back while the decoder waits for bytes.
struct Outbox {
    messages: SyncSender<Message>,
    samples: Mutex<Vec<Vec<f64>>>,
}

impl Outbox {
    /// None once the sound is no longer wanted.
    fn send(&self, message: Message) -> Option<()> {
        let samples = &mut *self.samples.lock().ok()?;
        if let Message::Samples(packet) = &message {
            samples.resize(packet.len(), Vec::new());
            samples.iter_mut().zip(packet).for_each(|(held, new)| held.extend_from_slice(new));
            if samples.iter().map(Vec::len).sum::<usize>() < SENT {
                return Some(());
            }
        }
        let held = (!samples.is_empty()).then(|| Message::Samples(mem::take(samples)));
        let other = (!matches!(message, Message::Samples(_))).then_some(message);
        held.into_iter().chain(other).try_for_each(|message| self.messages.send(message).ok())
    }
}

struct Sound<'a> {
    input: Input<'a>,
    is_ogg: bool,
    /// The last bytes, which hold the last page of an Ogg file.
    tail: Vec<u8>,
    bytes: Sender<Vec<u8>>,
    messages: Receiver<Message>,
}

pub(crate) fn open(mut input: Input<'_>, kind: Kind) -> Result<Opened<'_>, Error> {
    let is_ogg = input.peek(4)? == b"OggS";
    let ((bytes, fed), (outbox, messages)) = (channel(), sync_channel(AHEAD));
    thread::Builder::new().name("sound".into()).spawn(move || {
        let outbox = Arc::new(Outbox { messages: outbox, samples: Mutex::default() });
        let feed = Feed { fed: Mutex::new(fed), outbox: outbox.clone(), chunk: Cursor::default() };
        guard::caught(|| outbox.send(Message::Ended(decode(feed, kind, is_ogg, &outbox))));
    })?;
    let mut sound = Sound { input, is_ogg, tail: Vec::new(), bytes, messages };
    match sound.receive()? {
        Message::Opened(header) => Ok((header, Box::new(sound))),
        _ => Err(refusal(Fault::DecodeError("it has no sound"))),
    }
}

fn refusal(fault: Fault) -> Error {
    let remedy = "convert it, as with `ffmpeg -i FILE out.wav`";
    malformed(match fault {
        Fault::IoError(_) => "the sound file is cut short or damaged".to_owned(),
        Fault::ResetRequired => format!("the file holds several streams of sound; {remedy}"),
        Fault::Unsupported(what) => format!("this kind of sound is not read ({what}); {remedy}"),
        other => format!("the sound file is damaged ({other})"),
    })
}

impl Sound<'_> {
    /// The next message that is neither a request nor a fault.
    fn receive(&mut self) -> Result<Message, Error> {
        loop {
            let stopped = Message::Ended(Err(Fault::DecodeError("its decoder stopped")));
            match self.messages.recv().unwrap_or(stopped) {
                Message::Hungry => {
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
                Message::Ended(Err(fault)) => return Err(refusal(fault)),
                message => return Ok(message),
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
            Message::Samples(all) => Ok(Block::of(picked.iter().map(|&c| all[c].clone()))),
            Message::Ended(Ok(end)) if self.stated_end() > Some(end.saturating_add(1)) => {
                Err(refusal(Fault::DecodeError("a part is missing")))
            }
            _ => Ok(None),
        }
    }
}

/// The bytes of the file, on the decoder's thread.
struct Feed {
    /// The lock only makes it `Sync`.
    fed: Mutex<Receiver<Vec<u8>>>,
    outbox: Arc<Outbox>,
    chunk: Cursor<Vec<u8>>,
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let asked = self.outbox.send(Message::Hungry);
            let chunk = asked.and_then(|()| self.fed.get_mut().ok()?.recv().ok());
            self.chunk = Cursor::new(chunk.ok_or(io::ErrorKind::BrokenPipe)?);
        }
        self.chunk.read(buffer)
    }
}

fn container(feed: Feed, kind: Kind, is_ogg: bool) -> Result<Box<dyn FormatReader>, Fault> {
    let source = Box::new(ReadOnlySource::new(feed));
    let stream = MediaSourceStream::new(source, MediaSourceStreamOptions::default());
    let options = FormatOptions::default();
    Ok(match (kind, is_ogg) {
        #[cfg(any(feature = "flac", feature = "vorbis"))]
        (_, true) => Box::new(formats::OggReader::try_new(stream, options)?),
        #[cfg(feature = "flac")]
        (Kind::Flac, _) => Box::new(formats::FlacReader::try_new(stream, options)?),
        #[cfg(feature = "mp3")]
        (Kind::Mp3, _) => Box::new(formats::MpaReader::try_new(stream, options)?),
        _ => return Err(Fault::Unsupported("its container")),
    })
}

/// Sends all the sound. Symphonia passes over what is damaged, as a player should, so the times and
/// the count of the packets are checked.
fn decode(feed: Feed, kind: Kind, is_ogg: bool, outbox: &Outbox) -> Result<i64, Fault> {
    let send = |message| outbox.send(message).ok_or(Fault::DecodeError("no longer wanted"));
    let mut reader = container(feed, kind, is_ogg)?;
    let unknown = || Fault::Unsupported("its codec");
    let track = reader.default_track(TrackType::Audio).ok_or_else(unknown)?.clone();
    let params =
        track.codec_params.as_ref().and_then(|params| params.audio()).ok_or_else(unknown)?;
    let options = AudioDecoderOptions::default();
    let (format, mut decoder): (_, Box<dyn AudioDecoder>) = match kind {
        #[cfg(feature = "flac")]
        Kind::Flac => ("flac", Box::new(codecs::FlacDecoder::try_new(params, &options)?)),
        #[cfg(feature = "mp3")]
        Kind::Mp3 => ("mp3", Box::new(codecs::MpaDecoder::try_new(params, &options)?)),
        #[cfg(feature = "vorbis")]
        Kind::Vorbis => ("vorbis", Box::new(codecs::VorbisDecoder::try_new(params, &options)?)),
        _ => return Err(unknown()),
    };
    let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
    let rate = params.sample_rate.filter(|&rate| rate > 0 && channels > 0).ok_or_else(unknown)?;
    let claimed = track.num_frames.filter(|_| !is_ogg);
    send(Message::Opened(Header { frames: claimed, ..Header::of_sound(format, channels, rate) }))?;

    let order = VORBIS_PLANES.iter().find(|order| kind == Kind::Vorbis && order.len() == channels);
    let slack = if kind == Kind::Flac { 0 } else { SLACK };
    let (mut end, mut frames, mut padding) = (None, 0, 0);
    while let Some(packet) = reader.next_packet()? {
        if packet.track_id != track.id {
            continue;
        }
        if kind != Kind::Mp3 && end.is_some_and(|end| packet.pts.get().abs_diff(end) > slack) {
            return Err(Fault::DecodeError("a part is missing"));
        }
        end = Some(packet.pts.get().saturating_add_unsigned(packet.block_dur().get()));
        let sound = decoder.decode(&packet)?;
        (frames, padding) = (frames + sound.frames() as u64, padding + packet.trim_end.get());
        let plane = |channel: usize| values(&sound, order.map_or(channel, |order| order[channel]));
        let planes = (0..channels).map(plane).collect::<Option<_>>();
        let is_same = sound.spec().rate() == rate && sound.num_planes() == channels;
        send(Message::Samples(planes.filter(|_| is_same).ok_or(Fault::ResetRequired)?))?;
    }
    // An encoder that states its delay also counts exactly.
    let most = frames + if track.delay.is_some() { 0 } else { slack };
    match claimed {
        _ if end.is_none() || claimed > Some(most) => {
            Err(Fault::IoError(io::ErrorKind::UnexpectedEof.into()))
        }
        // What follows the length in the first header of two MP3s is taken for padding.
        Some(_) if padding > u64::from(track.padding.unwrap_or(0)) + slack => {
            Err(Fault::ResetRequired)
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
