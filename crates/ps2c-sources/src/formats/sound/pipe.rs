//! What passes between the caller's thread and the decoder's: bytes one way, and samples the other.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::mem;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};

use symphonia::core::errors::Error as SymphoniaError;

use crate::signal::decoder::Header;

/// The samples that make an event, and the events by which the decoder may run ahead.
const SAMPLES_PER_EVENT: usize = 1 << 14;
const EVENTS_AHEAD: usize = 8;
/// The most bytes that a [`Transcript`] keeps. Symphonia reads far less ahead.
const MAX_TRANSCRIPT: usize = 1 << 20;

/// What the decoder's thread tells the caller's.
pub(super) enum Event {
    /// It waits for bytes, or for none at the end.
    NeedsBytes,
    Opened(Header),
    Samples(Vec<Vec<f64>>),
    Ended(Result<Ending, SymphoniaError>),
}

/// How the decoding of a file ended.
pub(super) struct Ending {
    /// The frame at which the last packet ended, by the file's own count.
    pub(super) frame: i64,
    /// Whether an Ogg file ended before a page had said that it would.
    pub(super) lacks_last_page: bool,
    /// The time in seconds at which bytes between the frames of an MP3 file were first skipped.
    pub(super) first_gap: Option<f64>,
}

/// The caller's two ends, and the decoder's.
pub(super) fn new() -> (Sender<Vec<u8>>, Receiver<Event>, ByteSource) {
    let ((bytes, chunks), (sender, events)) = (channel(), sync_channel(EVENTS_AHEAD));
    let outbox = Arc::new(Outbox { events: sender, samples: Mutex::default() });
    let (chunks, chunk) = (Mutex::new(chunks), Cursor::default());
    (bytes, events, ByteSource { chunks, outbox, chunk, transcript: None })
}

/// Sends the samples of many packets as one event, since each event wakes the other thread. None are
/// kept back while the decoder waits for bytes.
pub(super) struct Outbox {
    events: SyncSender<Event>,
    samples: Mutex<Vec<Vec<f64>>>,
}

impl Outbox {
    /// None once the sound is no longer wanted.
    pub(super) fn send(&self, event: Event) -> Option<()> {
        let samples = &mut *self.samples.lock().ok()?;
        if let Event::Samples(packet) = &event {
            samples.resize(packet.len(), Vec::new());
            samples.iter_mut().zip(packet).for_each(|(held, new)| held.extend_from_slice(new));
            if samples.iter().map(Vec::len).sum::<usize>() < SAMPLES_PER_EVENT {
                return Some(());
            }
        }
        let held = (!samples.is_empty()).then(|| Event::Samples(mem::take(samples)));
        let other = (!matches!(event, Event::Samples(_))).then_some(event);
        held.into_iter().chain(other).try_for_each(|event| self.events.send(event).ok())
    }
}

/// The bytes of the file, on the decoder's thread.
pub(super) struct ByteSource {
    /// The lock only makes it `Sync`.
    chunks: Mutex<Receiver<Vec<u8>>>,
    outbox: Arc<Outbox>,
    chunk: Cursor<Vec<u8>>,
    transcript: Option<Transcript>,
}

impl ByteSource {
    pub(super) fn outbox(&self) -> Arc<Outbox> {
        Arc::clone(&self.outbox)
    }

    /// Keeps a copy of the bytes that are read from now on.
    pub(super) fn transcribe(&mut self) -> Transcript {
        self.transcript.get_or_insert_default().clone()
    }
}

impl Read for ByteSource {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let asked = self.outbox.send(Event::NeedsBytes);
            let chunk = asked.and_then(|()| self.chunks.get_mut().ok()?.recv().ok());
            self.chunk = Cursor::new(chunk.ok_or(io::ErrorKind::BrokenPipe)?);
        }
        let count = self.chunk.read(buffer)?;
        if let Some(mut kept) = self.transcript.as_ref().and_then(|bytes| bytes.0.lock().ok()) {
            kept.extend(&buffer[..count]);
            let excess = kept.len().saturating_sub(MAX_TRANSCRIPT);
            kept.drain(..excess);
        }
        Ok(count)
    }
}

/// The bytes that have been read and were in no packet yet. MP3 frames have no numbers, and Symphonia
/// passes over damaged ones in silence, so only this shows that some were lost.
#[derive(Clone, Default)]
pub(super) struct Transcript(Arc<Mutex<VecDeque<u8>>>);

impl Transcript {
    /// Moves past the next `packet`, and says whether other bytes came before it.
    pub(super) fn skips_to(&self, packet: &[u8]) -> bool {
        let Ok(mut kept) = self.0.lock() else { return false };
        let found = kept.make_contiguous().windows(packet.len().max(1)).position(|at| at == packet);
        kept.drain(..found.map_or(0, |start| start + packet.len()));
        found != Some(0)
    }
}
