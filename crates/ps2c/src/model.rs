use std::borrow::Cow;
use std::ops::RangeInclusive;

use ps2c_data::{Axis, Hints, Provenance};
use ps2c_learn::Familiarity;
use ps2c_transform::{Gauge, Transform};

use crate::bands::Banding;
use crate::decide::Stays;
use crate::discover::Origin;
use crate::head::FittedHead;
use crate::statistics::Statistics;
use crate::{Collection, Error, Estimate, Params, Target, features};

/// A fitted classifier, from [`Params::fit`] or [`Model::load`].
///
/// One that was fitted to targets has a [`regressor`](Self::regressor) in place of labels: its
/// methods that classify give an error.
///
/// It takes series of any length. A row's result does not depend on the other rows.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) params: Params,
    /// The format of the file that it came from, or the current one.
    pub(crate) format_version: u32,
    pub(crate) classes: Vec<String>,
    /// The number of training series in each class.
    pub(crate) class_sizes: Vec<usize>,
    /// The same for the sample in which patterns were counted.
    pub(crate) sample_sizes: Vec<usize>,
    pub(crate) lengths: RangeInclusive<usize>,
    pub(crate) transform: Transform,
    /// One for each shapelet of the transform.
    pub(crate) origins: Vec<Origin>,
    /// Labelled training series, kept for explanations: every shapelet's source, and some of each
    /// class, unless they were all dropped. Even then they carry the channel count and names.
    pub(crate) examples: Collection,
    /// The training row (from 0) of each example, ascending.
    pub(crate) example_rows: Vec<usize>,
    /// For each example, whether it had no part in finding the shapelets.
    pub(crate) witnesses: Vec<bool>,
    pub(crate) head: FittedHead,
    /// Only beside a linear head, whose scores they add to.
    pub(crate) statistics: Option<Statistics>,
    /// If there are bands, then `lengths`, `examples` and all that follows from them are of those.
    pub(crate) banding: Option<Banding>,
    pub(crate) provenance: Provenance,
    /// The training series of weight 0, which rows count but classes do not.
    pub(crate) left_out: usize,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) familiarity: Option<Familiarity>,
    pub(crate) stays: Stays,
    /// A regressor's. Its classes are then bins of the target, and its ridge has two columns.
    pub(crate) target: Option<Target>,
}

impl Model {
    /// The number of frequency bands that it makes of each channel, or 0. With bands, the channels
    /// and time points in its explanations are bands and frames.
    pub fn bands(&self) -> usize {
        self.banding.as_ref().map_or(0, Banding::count)
    }

    /// What makes its [bands](Self::bands), for code that runs it elsewhere.
    pub fn filter_bank(&self) -> Option<&ps2c_signal::Bands> {
        self.banding.as_ref().map(|banding| &banding.bands)
    }

    /// Names such as `s12_distance`, for the least distance to shapelet 12 (from 0). Then come the
    /// counts of patterns, such as `p3_count`, the means of parts of a series, such as `m5_level`,
    /// and the statistics of channels, such as `c0_median`.
    pub fn feature_names(&self) -> Vec<String> {
        let names = self.transform.features().iter().map(|feature| feature.name());
        let names =
            names.flat_map(|name| (0..self.shapelets()).map(move |s| format!("s{s}_{name}")));
        let counts = (0..self.counts()).map(|pattern| format!("p{pattern}_count"));
        let levels = (0..self.levels()).map(|part| format!("m{part}_level"));
        let statistics = self.gauges().iter().map(|g| format!("c{}_{}", g.channel, g.statistic));
        names.chain(counts).chain(levels).chain(statistics).collect()
    }

    /// The number of patterns that it counts.
    pub fn counts(&self) -> usize {
        self.transform.counters().iter().map(|counter| counter.codes().len()).sum()
    }

    /// The number of means that it takes, each over a part of a series.
    pub fn levels(&self) -> usize {
        self.transform.levels().len()
    }

    /// The number of plain statistics that it reads. It is 0 unless they helped on series held out.
    pub fn statistics(&self) -> usize {
        self.gauges().len()
    }

    pub(crate) fn gauges(&self) -> &[Gauge] {
        self.statistics.as_ref().map_or(&[], |statistics| &statistics.gauges)
    }

    /// The labels, in the order of the columns of scores and probabilities. A regressor has the
    /// numbers of the bins of its target, from `1`.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The number of training series in each class.
    pub fn class_sizes(&self) -> &[usize] {
        &self.class_sizes
    }

    /// The number of shapelets.
    pub fn shapelets(&self) -> usize {
        self.origins.len()
    }

    /// The number of channels that a series must have.
    pub fn channels(&self) -> usize {
        self.banding.as_ref().map_or(self.examples.channels(), |banding| banding.channels)
    }

    /// The channels' names, if the training data had them.
    pub fn channel_names(&self) -> Option<&[String]> {
        self.banding.as_ref().map_or(self.examples.channel_names(), |b| b.channel_names.as_deref())
    }

    /// The names of the channels that shapelets are cut from: the [bands](Self::bands) of each
    /// channel in turn, such as `310 Hz`, or else the [channels' own](Self::channel_names).
    pub fn shapelet_channel_names(&self) -> Option<&[String]> {
        self.examples.channel_names()
    }

    /// What the positions stand for in the series that shapelets are cut from: with
    /// [bands](Self::bands), frames.
    pub fn shapelet_axis(&self) -> Option<Axis> {
        self.banding.as_ref().map_or_else(|| self.provenance.axis.clone(), Banding::axis)
    }

    /// The same model without the training series that it keeps to explain with, or their ids. It
    /// predicts exactly as before.
    ///
    /// Traces of the data remain: each shapelet is a smoothed and scaled stretch of a training series,
    /// and familiarity keeps sums of some series' features.
    #[must_use]
    pub fn without_examples(mut self) -> Self {
        // A model of a number has none.
        self.stays.means = self.mean_probabilities().unwrap_or_default();
        let examples = self.examples.select(&[]);
        Self { examples, example_rows: Vec::new(), witnesses: Vec::new(), ..self }
    }

    /// Whether it keeps training series, as every model does until [they are dropped](Self::without_examples).
    pub fn has_examples(&self) -> bool {
        !self.examples.is_empty()
    }

    /// The lengths of the shortest and the longest training series.
    pub fn lengths(&self) -> RangeInclusive<usize> {
        self.banding.as_ref().map_or(&self.lengths, |banding| &banding.lengths).clone()
    }

    /// What a reader needs to take files for it as its own were taken, with or without labels, and
    /// to put their channels in its order. Pass them to [`ReadOptions::hints`](ps2c_data::ReadOptions::hints).
    pub fn hints(&self) -> Hints {
        Hints::new(self.classes(), self.lengths())
            .channel_names(self.provenance.unfolded(self.channel_names().unwrap_or_default()))
            .provenance(&self.provenance)
    }

    /// How its training data was read and cut, and its rate or axis. A model from a file of format 1
    /// has none of these.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// How its head did on training series that it was fitted without. Only the linear heads give
    /// that cheaply.
    pub fn estimate(&self) -> Option<Estimate> {
        self.estimate
    }

    /// The parameters that it was fitted with.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The format version of the file that it was loaded from, or else the one that it is saved in.
    pub fn format_version(&self) -> u32 {
        self.format_version
    }

    /// The series as its shapelets see them: checked, at its rate or on its axis, and in its bands.
    /// Every method that takes series does this first, and doing it twice changes nothing.
    pub fn prepare<'a>(&self, data: &'a Collection) -> Result<Cow<'a, Collection>, Error> {
        self.check_channels(data)?;
        features::check_magnitudes(data)?;
        if self.is_prepared(data) {
            return Ok(Cow::Borrowed(data));
        }
        let data = self.at_rate(data)?;
        match &self.banding {
            Some(banding) => banding.apply(&data, self.statistics.is_some()).map(Cow::Owned),
            None => Ok(data),
        }
    }

    pub(crate) fn is_prepared(&self, data: &Collection) -> bool {
        match self.banding {
            Some(_) => data.provenance().bands || data.is_empty(),
            None => !self.may_resample(data),
        }
    }

    /// Names are compared only if both sides have them, and without regard to letter case.
    pub(crate) fn check_channels(&self, data: &Collection) -> Result<(), Error> {
        let (expected, names) = match data.provenance().bands {
            true => (self.examples.channels(), self.examples.channel_names()),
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
            (&self.provenance.axis, &data.provenance().axis)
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
