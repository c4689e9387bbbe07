//! What a model expects of its input, and bringing series to that form.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use ps2c_data::{Axis, Provenance};

use super::axis::Interpolation;
use super::{Cutter, Prepared, Spectrogram};
use crate::series::check_magnitudes;
use crate::{Collection, Error, Model, Params};

#[derive(Clone, Debug)]
pub(crate) struct Input {
    /// How the training data was read and cut.
    pub(crate) provenance: Provenance,
    pub(crate) spectrogram: Option<Spectrogram>,
    /// The lengths of the prepared training series, which for spectrograms are in frames.
    pub(crate) lengths: RangeInclusive<usize>,
}

impl Input {
    /// Settles the sampling rate and the bands from training `data`, and prepares the data.
    pub(crate) fn learn<'a>(
        params: &Params,
        data: &'a Collection,
    ) -> Result<(Self, Prepared<'a>), Error> {
        let has_clock = data.recordings().is_some_and(|all| all.iter().any(|r| r.clock.is_some()));
        let mut series =
            if has_clock { Cow::Owned(Cutter::at_one_rate(data)?) } else { Cow::Borrowed(data) };
        let provenance = series.provenance().clone();
        let spectrogram = Spectrogram::new(params.bands, &series)?;
        if let Some(spectrogram) = &spectrogram {
            series = Cow::Owned(spectrogram.apply(&series, params.most_statistics() > 0)?);
        }
        let lengths = series.min_length()..=series.max_length();
        let input = Self { provenance, spectrogram, lengths };
        let prepared = Prepared { series, bands: input.bands() };
        Ok((input, prepared))
    }

    /// The bands that each channel becomes, or 0.
    pub(crate) fn bands(&self) -> usize {
        self.spectrogram.as_ref().map_or(0, Spectrogram::count)
    }

    fn may_resample(&self, data: &Collection) -> bool {
        let (own, other) = (self.provenance.rate(), data.provenance().rate());
        let has_times = data.recordings().is_some() || other.is_some_and(|rate| Some(rate) != own);
        (own.is_some() && has_times)
            || Interpolation::new(self.provenance.axis.as_ref(), data).is_some()
    }
}

impl Model {
    /// The series as the model's shapelets see them: checked, at its sampling rate or on its axis,
    /// and in its bands. Every method that takes series does this first, and doing it twice changes
    /// nothing.
    pub fn prepare<'a>(&self, data: &'a Collection) -> Result<Cow<'a, Collection>, Error> {
        Ok(self.prepared(data)?.series)
    }

    pub(crate) fn prepared<'a>(&self, data: &'a Collection) -> Result<Prepared<'a>, Error> {
        self.check_channels(data)?;
        check_magnitudes(data)?;
        let (mut series, bands) = (Cow::Borrowed(data), self.bands());
        // The caller may have used `prepare` already.
        if bands > 0 && (data.provenance().bands || data.is_empty()) {
            return Ok(Prepared { series, bands });
        }
        if self.input.may_resample(data)
            && let Some(resampled) = self.whole_cutter()?.resample(data)?
        {
            series = Cow::Owned(resampled);
        }
        if let Some(spectrogram) = &self.input.spectrogram {
            series = Cow::Owned(spectrogram.apply(&series, self.statistics() > 0)?);
        }
        Ok(Prepared { series, bands })
    }

    /// Names are compared only if both sides have them, and without regard to letter case.
    fn check_channels(&self, data: &Collection) -> Result<(), Error> {
        let (expected, names) = match data.provenance().bands {
            true => (self.record.examples.channels(), self.record.examples.channel_names()),
            false => (self.channels(), self.channel_names()),
        };
        if !data.is_empty() && data.channels() != expected {
            let copies =
                if data.provenance().is_folded() && !data.provenance().bands { 2 } else { 1 };
            return Err(Error::ChannelCount {
                expected: expected / copies,
                got: data.channels() / copies,
            });
        }
        use Axis::Positions;
        if let (Some(Positions { values: own, .. }), Some(Positions { values, .. })) =
            (&self.provenance().axis, &data.provenance().axis)
            && own.len() > 1
            && own.iter().eq(values.iter().rev())
        {
            return Err(Error::AxisOrder);
        }
        let plain = |name: &String| name.trim_matches('\'').to_lowercase();
        let same = |(a, b): (&String, &String)| plain(a) == plain(b);
        match (names, data.channel_names()) {
            (Some(expected), Some(got)) if got.len() > 1 && !expected.iter().zip(got).all(same) => {
                Err(Error::ChannelNames { expected: expected.to_vec(), got: got.to_vec() })
            }
            _ => Ok(()),
        }
    }
}
