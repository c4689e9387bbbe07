//! The log-mel spectrogram, which stands in for sound and vibration.

use std::ops::RangeInclusive;

use ps2c_data::Axis;
use ps2c_signal::Bands;
use rayon::prelude::*;

use super::statistics::keep_with;
use crate::params::Amount;
use crate::series::{channels, check_magnitudes};
use crate::{Collection, Error};

/// Sound gets so many bands unasked, from this rate in hertz up.
const SOUND_BANDS: usize = 16;
const AUDIO_RATE: f64 = 4000.0;
/// Fewer frames than this hold no shapes.
const LEAST_FRAMES: usize = 4;

/// A model's frequency bands, and what it knows of the series that they were made from.
#[derive(Clone, Debug)]
pub(crate) struct Spectrogram {
    pub(crate) bands: Bands,
    pub(crate) rate: Option<f64>,
    pub(crate) channels: usize,
    pub(crate) channel_names: Option<Vec<String>>,
    pub(crate) lengths: RangeInclusive<usize>,
}

impl Spectrogram {
    /// The bands for training on `data`, if it is to have any.
    pub(crate) fn new(count: Amount, data: &Collection) -> Result<Option<Self>, Error> {
        let rate = data.provenance().rate();
        let is_sound = data.provenance().sound && rate.is_some_and(|rate| rate >= AUDIO_RATE);
        let bands = match count {
            Amount::Auto if is_sound => Bands::new(SOUND_BANDS, rate)?,
            Amount::Given(count @ 1..) if !data.is_empty() => Bands::new(count, rate)?,
            _ => return Ok(None),
        };
        match count {
            _ if bands.frames(data.max_length()) >= LEAST_FRAMES => Ok(Some(Self {
                bands,
                rate,
                channels: data.channels(),
                channel_names: data.channel_names().map(<[String]>::to_vec),
                lengths: data.min_length()..=data.max_length(),
            })),
            Amount::Auto => Ok(None),
            Amount::Given(count) => Err(Error::Parameter {
                name: "bands",
                expected: format!(
                    "0, or small enough that series of {} points give {LEAST_FRAMES} spectrogram frames",
                    data.max_length()
                ),
                got: count.to_string(),
            }),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.bands.centres().len()
    }

    /// The time axis of the frames.
    pub(crate) fn axis(&self) -> Option<Axis> {
        self.rate.map(|rate| Axis::Time { rate: rate / self.bands.hop() as f64 })
    }

    /// Each channel's bands in turn, from the lowest up. They may keep the `statistics` of `data`.
    pub(crate) fn apply(&self, data: &Collection, statistics: bool) -> Result<Collection, Error> {
        check_magnitudes(data)?;
        let energies = |row: usize| {
            let channels = channels(data.series(row)).into_iter();
            Vec::from_iter(channels.flat_map(|channel| self.bands.log_energies(channel)))
        };
        let series: Vec<_> = (0..data.len()).into_par_iter().map(energies).collect();
        let mut provenance = data.provenance().clone();
        provenance.axis = self.axis();
        (provenance.sound, provenance.bands, provenance.units) = (false, true, Vec::new());
        let bands = data.with_values(series)?.with_channel_names(self.names())?;
        let bands = bands.with_provenance(provenance);
        if statistics { keep_with(bands, data) } else { Ok(bands) }
    }

    /// Such as `310 Hz`, `left 310 Hz` or, without a rate, `band 3`.
    fn names(&self) -> Vec<String> {
        let name = |index: usize| {
            let (channel, band) = (index / self.count(), index % self.count());
            let band = match self.rate {
                Some(_) => Axis::Time { rate: self.bands.centres()[band] }.to_string(),
                None => format!("band {}", band + 1),
            };
            match &self.channel_names {
                _ if self.channels == 1 => band,
                Some(names) => format!("{} {band}", names[channel]),
                None => format!("{channel}: {band}"),
            }
        };
        (0..self.channels * self.count()).map(name).collect()
    }
}
