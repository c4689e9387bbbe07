//! What format 2 adds to a transform: further views, counted patterns and levels.

use ps2c_transform::{Counter, Frame, Level, Spelling, Transform, Whitening};
use serde::{Deserialize, Serialize};

use super::v1::{
    StoredScale, VIEWS, check_spacing, code, decode, load_scale, require, store_scale,
};
use crate::Error;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredFeatures {
    /// A channel, a view that format 1 lacks, and its scale.
    scales: Vec<(usize, usize, StoredScale)>,
    /// The means and the weights.
    whitening: Option<(Vec<f64>, Vec<Vec<f64>>)>,
    counters: Vec<StoredCounter>,
    /// A channel, a view, a start and an end.
    levels: Vec<(usize, usize, f32, f32)>,
}

#[derive(Serialize, Deserialize)]
struct StoredCounter {
    channel: usize,
    view: usize,
    smoothing: usize,
    step: usize,
    dilation: usize,
    length: u8,
    slopes: bool,
    cuts: Vec<f32>,
    codes: Vec<u8>,
}

impl StoredFeatures {
    pub(super) fn new(transform: &Transform) -> Self {
        let scale = |(channel, view)| {
            (channel, code(&VIEWS, view), store_scale(transform.scale(channel, view)))
        };
        let level = |level: &Level| {
            (level.channel(), code(&VIEWS, level.view()), level.part().start, level.part().end)
        };
        Self {
            scales: transform.sources().map(scale).filter(|stored| stored.1 >= 2).collect(),
            whitening: transform.whitening().map(|w| (w.means().to_vec(), w.weights().to_vec())),
            counters: transform.counters().iter().map(StoredCounter::new).collect(),
            levels: transform.levels().iter().map(level).collect(),
        }
    }

    /// Adds them to the `transform` of format 1, for series of so many `channels`.
    pub(super) fn complete(
        self,
        mut transform: Transform,
        channels: usize,
    ) -> Result<Transform, Error> {
        for (channel, view, scale) in self.scales {
            transform = transform.with_scale(channel, decode(&VIEWS, view)?, load_scale(scale)?);
        }
        let whitening =
            self.whitening.map(|(means, weights)| Whitening::new(means, weights)).transpose()?;
        require(
            whitening.iter().all(|w| w.means().len() == channels),
            "the whitening has other channels",
        )?;
        let counters = self.counters.into_iter().map(StoredCounter::into_counter);
        let level = |(channel, view, start, end)| {
            Ok(Level::new(channel, decode(&VIEWS, view)?, start..end)?)
        };
        let levels = self.levels.into_iter().map(level).collect::<Result<_, Error>>()?;
        let transform = transform.with_summaries(counters.collect::<Result<_, _>>()?, levels);
        require(
            transform.sources().all(|source| source.0 < channels),
            "a feature has an unknown channel",
        )?;
        Ok(transform.with_whitening(whitening))
    }
}

impl StoredCounter {
    fn new(counter: &Counter) -> Self {
        let spelling = counter.spelling();
        let Frame { channel, view, smoothing, step, dilation, length, .. } = spelling.frame();
        Self {
            channel,
            view: code(&VIEWS, view),
            smoothing,
            step,
            dilation,
            length: length as u8,
            slopes: spelling.slopes(),
            cuts: spelling.cuts().to_vec(),
            codes: counter.codes().to_vec(),
        }
    }

    fn into_counter(self) -> Result<Counter, Error> {
        let mut frame = Frame::new(self.length.into());
        (frame.channel, frame.view) = (self.channel, decode(&VIEWS, self.view)?);
        (frame.smoothing, frame.step, frame.dilation) = (self.smoothing, self.step, self.dilation);
        check_spacing(frame)?;
        Ok(Counter::new(Spelling::new(frame, self.slopes, self.cuts)?, self.codes)?)
    }
}
