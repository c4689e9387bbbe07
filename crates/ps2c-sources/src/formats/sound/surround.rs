//! Vorbis with more than two channels, decoded by lewton.
//!
//! Symphonia 0.6.1 gives wrong values for it. It undoes the coupling of channels in the wrong order
//! (Vorbis I, 4.3.5), and the partition classes of one uncoupled channel overwrite those of the next.

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

/// The size of the identification header.
const IDENT_BYTES: usize = 30;
const DAMAGED: Error = Error::DecodeError("a Vorbis packet is not valid");

pub(super) struct SurroundDecoder {
    ident: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// For each channel, the samples that belong to the next packet. A packet ends in the middle of
    /// its block, but lewton goes on to where the next block begins to overlap.
    ahead: Vec<Vec<f32>>,
}

impl SurroundDecoder {
    /// From the identification header and the setup header after it, as Symphonia's Ogg reader has them.
    pub(super) fn new(headers: &[u8]) -> Result<Self, Error> {
        let (ident, setup) = headers.split_at_checked(IDENT_BYTES).ok_or(DAMAGED)?;
        let ident = read_header_ident(ident).map_err(|_| DAMAGED)?;
        let sizes = (ident.blocksize_0, ident.blocksize_1);
        let setup = read_header_setup(setup, ident.audio_channels, sizes).map_err(|_| DAMAGED)?;
        let ahead = vec![Vec::new(); ident.audio_channels.into()];
        Ok(Self { ident, setup, overlap: PreviousWindowRight::new(), ahead })
    }

    /// The channels in the file's order, without the packet's delay and padding.
    pub(super) fn decode(&mut self, packet: &Packet) -> Result<Vec<Vec<f64>>, Error> {
        let channels: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.ident, &self.setup, &packet.data, &mut self.overlap)
                .map_err(|_| DAMAGED)?;
        let (kept, padding) = (packet.dur.get() as usize, packet.trim_end.get() as usize);
        let take = |(ahead, new): (&mut Vec<f32>, Vec<f32>)| {
            ahead.extend(new);
            // lewton drops the middle of a long first block that a short one follows.
            if ahead.len() < kept + padding {
                return Err(Error::Unsupported("multichannel audio cut from a longer stream"));
            }
            Ok(ahead.drain(..kept + padding).take(kept).map(f64::from).collect())
        };
        self.ahead.iter_mut().zip(channels).map(take).collect()
    }
}
