//! From the blocks of a decoder to a recording, whole or in pieces.

use std::mem;
use std::sync::Arc;

use ps2c_data::message::Note;
use ps2c_data::{
    Annotation, Axis, Clock, Collection, Column, ColumnRole, Error, Part, Provenance, ReadOptions,
    Recording, limits, message, note,
};

use super::decoder::{Decoder, Opened};
use super::gaps::PointBuffer;
use super::label_channel::{LabelChannel, NO_LABEL};
use super::selection::{ChannelRequest, Selection};
use super::upsample::Upsampler;
use crate::wording::{listed, malformed, mismatch, quoted};

/// The most values of all channels in one frame, once they have one rate.
const MAX_FRAME_VALUES: usize = 1 << 24;

pub(crate) struct SignalReader<'a> {
    /// None once it has ended.
    decoder: Option<Box<dyn Decoder + 'a>>,
    /// The channels, and then any signal of `labels`.
    picked: Vec<usize>,
    labels: Option<LabelChannel>,
    names: Vec<String>,
    provenance: Arc<Provenance>,
    /// Whether it will be cut, so that it may come in pieces and a long gap is a break.
    segmented: bool,
    claimed_points: u64,
    upsampler: Upsampler,
    clock: ClockState,
    held: PointBuffer,
    /// Whether each channel has had a value.
    alive: Vec<bool>,
    annotations: Vec<Annotation>,
    /// Whether any points have been returned.
    given: bool,
    /// The number of points left out in long gaps.
    dropped: usize,
    /// See [`Decoder::start_time`].
    pub(crate) start_time: Option<f64>,
    /// The role of each channel in the file.
    pub(crate) columns: Vec<ColumnRole>,
    notes: Vec<Note>,
}

/// The times of the points so far.
#[derive(Default)]
struct ClockState {
    rate: Option<f64>,
    /// The time at which the points last started to follow each other, and their number since.
    start: f64,
    count: u64,
    /// Whether the file gives a time for each point.
    listed: bool,
    /// Whether there has been a break.
    broken: bool,
}

impl ClockState {
    fn to_clock(&self, times: Vec<f64>) -> Option<Clock> {
        match (self.rate, self.broken) {
            _ if self.listed => Some(Clock::Seconds { origin: self.start, times }),
            (Some(_), true) => Some(Clock::Seconds { origin: 0.0, times }),
            (None, true) => Some(Clock::Counts(times)),
            (rate, false) => rate.map(Clock::Rate),
        }
    }
}

impl<'a> SignalReader<'a> {
    pub(crate) fn new(
        opened: Opened<'a>,
        options: &ReadOptions,
        request: ChannelRequest<'_>,
        segmented: bool,
    ) -> Result<Self, Error> {
        let (mut header, decoder) = opened;
        if options.stated_axis().is_some_and(|axis| *axis != Column::None) {
            let format = header.format;
            return Err(mismatch(message!(
                "{} names a column of a table, and `{format}` has none",
                [axis.name]
            )));
        }
        Error::check_limit(header.channels.len(), limits::MAX_CHANNELS, "channels")?;
        if header.channels.iter().any(|channel| !channel.name.is_empty()) {
            let nameless = header.channels.iter_mut().zip(1..).filter(|c| c.0.name.is_empty());
            nameless.for_each(|(channel, position)| channel.name = format!("signal {position}"));
        }
        let labels = LabelChannel::find(&mut header, options, request)?;
        let stated = request;
        let ignored = request.ignored.iter().chain(labels.as_ref().map(|labels| &labels.name));
        let request = ChannelRequest { ignored: &Vec::from_iter(ignored.cloned()), ..request };
        let Selection { mut picked, names, mut provenance, notes } =
            request.select(&header.channels)?;
        let mut columns = stated.roles(&header.channels, &picked);
        if let Some(labels @ LabelChannel { channel, name, .. }) = &labels {
            columns[*channel] =
                ColumnRole::new(name, labels.role(), options.stated_label().is_some());
            let per_frame = |channel: &usize| header.channels[*channel].per_frame;
            if picked.iter().any(|other| per_frame(other) > per_frame(channel)) {
                let problem =
                    format!("{} has a lower sampling rate than the channels", quoted(name));
                return Err(Error::ambiguous(
                    problem,
                    message!("give the labels in a file, with {}", [labels]),
                ));
            }
            picked.push(*channel);
            labels.remember(&mut provenance);
        }
        columns.splice(..0, header.time.take());
        (provenance.sound, provenance.signal_format) = (header.sound, Some(header.format.into()));
        let channels = || picked.iter().map(|&channel| &header.channels[channel]);
        let upsampler = Upsampler::new(channels().map(|channel| channel.per_frame));
        let values = upsampler.per_frame.saturating_mul(picked.len());
        Error::check_limit(values, MAX_FRAME_VALUES, "values in one record of the file")?;
        if values / limits::MAX_SPARSITY > channels().map(|channel| channel.per_frame).sum() {
            let problem =
                "nearly all its channels have a far lower sampling rate than the fastest one";
            return Err(Error::ambiguous(
                problem,
                message!("choose among them with {}", [channels]),
            ));
        }
        let rate = header.rate.map(|rate| rate * upsampler.per_frame as f64);
        let mut notes = [header.notes.clone(), notes].concat();
        if let Some(rate) = rate.filter(|_| upsampler.is_needed()) {
            let slower = channels().filter(|channel| channel.per_frame < upsampler.per_frame);
            notes.push(note!(
                "upsampled",
                "slower channels were upsampled to {} by linear interpolation: {}",
                Axis::Time { rate },
                listed(slower.map(|channel| &channel.name), 6)
            ));
        }
        Ok(Self {
            decoder: Some(decoder),
            alive: vec![false; picked.len()],
            claimed_points: header.frames.unwrap_or(0).saturating_mul(upsampler.per_frame as u64),
            picked,
            labels,
            names,
            provenance: Arc::new(provenance),
            segmented,
            upsampler,
            clock: ClockState { rate, ..ClockState::default() },
            held: PointBuffer::default(),
            annotations: Vec::new(),
            given: false,
            dropped: 0,
            start_time: None,
            columns,
            notes,
        })
    }

    pub(crate) fn notes(&self) -> Vec<Note> {
        let gaps =
            || note!("gaps", "intervals in which a channel has no values are left out, as breaks");
        self.notes.iter().cloned().chain((self.dropped > 0).then(gaps)).collect()
    }

    /// All of the recording or, unless it is wanted `whole`, what has arrived of one that is to be
    /// cut. None once there is no more.
    pub(crate) fn next(&mut self, whole: bool) -> Result<Option<Collection>, Error> {
        let in_pieces = self.segmented && !whole;
        let most = limits::MAX_LENGTH.min(limits::MAX_VALUES / self.picked.len());
        while let Some(mut decoder) = self.decoder.take() {
            if !in_pieces {
                let claimed = if self.given { 0 } else { self.claimed_points };
                let points = usize::try_from(claimed).unwrap_or(usize::MAX).max(self.held.len());
                Error::check_limit(points, most, "points in a series")?;
            }
            let Some(block) = decoder.read(&self.picked, !in_pieces)? else {
                let last = self.upsampler.finish();
                self.hold(last, Vec::new())?;
                break;
            };
            self.start_time = decoder.start_time();
            self.decoder = Some(decoder);
            if let Some(start) = block.restart {
                let last = self.upsampler.finish();
                self.hold(last, Vec::new())?;
                self.clock = ClockState { start, count: 0, broken: true, ..self.clock };
            }
            let points = self.upsampler.push(block.channels);
            self.hold(points, block.times)?;
            self.annotations.extend(block.annotations);
            self.notes.extend(block.notes);
            if in_pieces {
                let ready =
                    if self.provenance.sound { self.held.len() } else { self.held.settled() };
                if ready > 0 {
                    return self.give(ready, Part::InTurn).map(Some);
                }
                Error::check_limit(self.held.len(), limits::MAX_STREAMED_GAP, "points in one gap")?;
            }
        }
        if !self.given {
            self.check_any()?;
        }
        let part = if in_pieces { Part::InTurn } else { Part::Whole };
        (self.held.len() > 0).then(|| self.give(self.held.len(), part)).transpose()
    }

    fn hold(&mut self, mut channels: Vec<Vec<f64>>, listed: Vec<f64>) -> Result<(), Error> {
        let points = channels.first().map_or(0, Vec::len) as u64;
        if points == 0 {
            return Ok(());
        }
        let labels = channels.last_mut().filter(|_| self.labels.is_some()).into_iter().flatten();
        labels.filter(|value| !value.is_finite()).for_each(|value| *value = NO_LABEL);
        for (index, values) in channels.iter().enumerate() {
            let is_wrong = |v: &f64| v.is_infinite() || (v.is_nan() && self.provenance.sound);
            if values.iter().any(is_wrong) {
                let channel = self.channel(index);
                return Err(malformed(format!("{channel} holds a sample that is not finite")));
            }
            self.alive[index] |= values.iter().any(|value| !value.is_nan());
        }
        let ClockState { rate, start, count, .. } = self.clock;
        if let Some(&first) = listed.first() {
            let start = if count == 0 { first } else { start };
            self.clock = ClockState { start, listed: true, ..self.clock };
            self.held.times.extend(listed.iter().map(|time| time - start));
        } else if !self.provenance.sound {
            let time = |point: u64| start + point as f64 / rate.unwrap_or(1.0);
            self.held.times.extend((count..count + points).map(time));
        }
        self.clock.count += points;
        self.held.extend(channels);
        if self.segmented && !self.provenance.sound {
            self.dropped += self.held.drop_long_gaps();
            self.clock.broken |= self.dropped > 0;
        }
        Ok(())
    }

    fn channel(&self, index: usize) -> String {
        let name = self.names.get(index).map(|name| quoted(name));
        format!("channel {}", name.unwrap_or_else(|| (self.picked[index] + 1).to_string()))
    }

    /// Refuses a recording that has ended with nothing to give.
    fn check_any(&self) -> Result<(), Error> {
        let remedy = message!("choose among the channels with {}", [channels]);
        match self.alive.iter().position(|alive| !alive) {
            _ if self.held.len() + self.dropped == 0 => {
                Err(malformed(match self.provenance.sound {
                    true => "the file holds no sound",
                    false => "the file holds no samples",
                }))
            }
            Some(dead) => {
                Err(Error::ambiguous(format!("{} has no values", self.channel(dead)), remedy))
            }
            None if self.held.len() == 0 => {
                Err(Error::ambiguous("at no time do all its channels have values", remedy))
            }
            None => Ok(()),
        }
    }

    fn give(&mut self, points: usize, part: Part) -> Result<Collection, Error> {
        let (mut channels, mut times) = self.held.take(points);
        let labels = self.labels.as_ref().and_then(|labels| Some((labels, channels.pop()?)));
        let mut series = Collection::from_channels([channels])?;
        times.truncate(series.max_length());
        let mut recording = Recording::default();
        (recording.clock, recording.part) = (self.clock.to_clock(times), part);
        (recording.annotations, self.given) = (mem::take(&mut self.annotations), true);
        if let Some((labels, values)) = labels {
            series = labels.give(values, (series, &mut recording), self.segmented)?;
        }
        if !self.names.is_empty() {
            series = series.with_channel_names(&self.names)?;
        }
        series.with_provenance(Arc::clone(&self.provenance)).with_recordings(vec![recording])
    }
}
