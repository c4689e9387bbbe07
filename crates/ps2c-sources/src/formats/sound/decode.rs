//! The decoder's thread: from the bytes of a container to samples.

use std::io;

use symphonia::core::audio::{Audio, GenericAudioBufferRef};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::{codecs, formats};

use super::pipe::{ByteSource, Ending, Event};
use crate::signal::decoder::Header;

/// The frames by which a file's own count may be off: a long block of Vorbis, or two frames of MP3.
const SLACK: u64 = 2304;
const UNKNOWN_CODEC: Error = Error::Unsupported("its codec");

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Codec {
    Flac,
    Vorbis,
    Mp3,
}

/// Gives the channels of a packet, as values from −1 to 1.
type PacketDecoder = Box<dyn FnMut(&Packet) -> Result<Vec<Vec<f64>>, Error>>;

fn container(
    source: ByteSource,
    codec: Codec,
    is_ogg: bool,
) -> Result<Box<dyn FormatReader>, Error> {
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
        _ => return Err(Error::Unsupported("its container")),
    })
}

/// The name of the format, and a decoder that refuses a change of rate or of the number of `channels`.
fn decoder(
    codec: Codec,
    params: &AudioCodecParameters,
    channels: usize,
) -> Result<(&'static str, PacketDecoder), Error> {
    let options = AudioDecoderOptions::default();
    let (format, mut decoder): (_, Box<dyn AudioDecoder>) = match codec {
        #[cfg(feature = "flac")]
        Codec::Flac => ("flac", Box::new(codecs::FlacDecoder::try_new(params, &options)?)),
        #[cfg(feature = "mp3")]
        Codec::Mp3 => ("mp3", Box::new(codecs::MpaDecoder::try_new(params, &options)?)),
        #[cfg(feature = "vorbis")]
        Codec::Vorbis if channels > 2 => {
            let headers = params.extra_data.as_deref().ok_or(UNKNOWN_CODEC)?;
            let mut decoder = super::surround::SurroundDecoder::new(headers)?;
            return Ok(("vorbis", Box::new(move |packet| decoder.decode(packet))));
        }
        #[cfg(feature = "vorbis")]
        Codec::Vorbis => ("vorbis", Box::new(codecs::VorbisDecoder::try_new(params, &options)?)),
        #[cfg(not(all(feature = "flac", feature = "mp3", feature = "vorbis")))]
        _ => return Err(UNKNOWN_CODEC),
    };
    let rate = params.sample_rate;
    let decode = move |packet: &Packet| {
        let sound = decoder.decode(packet)?;
        if Some(sound.spec().rate()) != rate || sound.num_planes() != channels {
            return Err(Error::ResetRequired);
        }
        (0..channels).map(|plane| values(&sound, plane).ok_or(Error::ResetRequired)).collect()
    };
    Ok((format, Box::new(decode)))
}

/// Sends all the sound. Symphonia passes over what is damaged, as a player should, so the times and
/// the count of the packets are checked.
pub(super) fn run(mut source: ByteSource, codec: Codec, is_ogg: bool) -> Result<Ending, Error> {
    let outbox = source.outbox();
    let send = |event| outbox.send(event).ok_or(Error::DecodeError("no longer wanted"));
    let transcript = (codec == Codec::Mp3).then(|| source.transcribe());
    let mut reader = container(source, codec, is_ogg)?;
    let track = reader.default_track(TrackType::Audio).ok_or(UNKNOWN_CODEC)?.clone();
    let params = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or(UNKNOWN_CODEC)?;
    let channels = params.channels.as_ref().map_or(0, |channels| channels.count());
    let (format, mut decode) = decoder(codec, params, channels)?;
    let rate = params.sample_rate.filter(|&rate| rate > 0 && channels > 0).ok_or(UNKNOWN_CODEC)?;
    let claimed = if is_ogg { None } else { track.num_frames };
    send(Event::Opened(Header { frames: claimed, ..Header::of_sound(format, channels, rate) }))?;

    let slack = if codec == Codec::Flac { 0 } else { SLACK };
    let (mut end, mut frames, mut padding, mut first_gap) = (None, 0, 0, None);
    let lacks_last_page = loop {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break false,
            Err(Error::IoError(e)) if is_ogg && e.kind() == io::ErrorKind::UnexpectedEof => {
                break true;
            }
            Err(error) => return Err(error),
        };
        if let Some(transcript) = &transcript {
            if transcript.skips_to(&packet.data) && end.is_some() {
                first_gap.get_or_insert(frames as f64 / f64::from(rate));
            }
        } else if end.is_some_and(|end| packet.pts.get().abs_diff(end) > slack) {
            return Err(Error::DecodeError("a part is missing"));
        }
        end = Some(packet.pts.get().saturating_add_unsigned(packet.block_dur().get()));
        let samples = decode(&packet)?;
        frames += samples.first().map_or(0, Vec::len) as u64;
        padding += packet.trim_end.get();
        send(Event::Samples(samples))?;
    };
    // An encoder that states its delay also counts exactly.
    let most = frames + if track.delay.is_some() { 0 } else { slack };
    let Some(frame) = end.filter(|_| claimed <= Some(most)) else {
        return Err(Error::IoError(io::ErrorKind::UnexpectedEof.into()));
    };
    // Of two MP3s in one file, all that follows the length in the first header is taken for padding.
    if claimed.is_some() && padding > u64::from(track.padding.unwrap_or(0)) + slack {
        return Err(Error::ResetRequired);
    }
    Ok(Ending { frame, lacks_last_page, first_gap })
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
