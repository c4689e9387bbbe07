//! A fitted model, and what every task can ask of one.

use std::ops::RangeInclusive;

use ndarray::Array2;
use ps2c_data::{Axis, Hints, Provenance};
use ps2c_learn::Familiarity;

use crate::familiarity::{self, Assessment};
use crate::features::Features;
use crate::heads::FittedHead;
use crate::prepare::{Input, Prepared, Spectrogram};
use crate::record::Record;
use crate::tasks::FittedTask;
use crate::{Collection, Error, Family, Params};

/// A fitted model, from [`Params::fit`] or [`Model::load`].
///
/// Its [`task`](Self::task) says what it predicts. A regression model predicts through its
/// [`regressor`](Self::regressor), and its methods that classify give an error.
///
/// A model takes series of any length. A row's result does not depend on the other rows.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) params: Params,
    pub(crate) input: Input,
    pub(crate) features: Features,
    pub(crate) head: FittedHead,
    pub(crate) task: FittedTask,
    /// None for a model from a file of format 1.
    pub(crate) familiarity: Option<Familiarity>,
    pub(crate) record: Record,
}

impl Model {
    /// The features that the head sees: a row for each series, and a column for each of
    /// [`feature_names`](Self::feature_names).
    pub fn transform(&self, data: &Collection) -> Result<Array2<f32>, Error> {
        self.features.all_columns(&self.prepared(data)?)
    }

    /// The head's scores, with a row for each series. If the series are to be `assessed` and the
    /// model has a familiarity, there is an assessment of each too.
    pub(crate) fn scores(
        &self,
        data: &Prepared<'_>,
        assessed: bool,
    ) -> Result<(Array2<f64>, Vec<Assessment>), Error> {
        let known = self.familiarity.as_ref().filter(|_| assessed);
        self.head.score_matrix(&self.features, data, &|row, features| {
            known.map(|known| familiarity::assess(known, features, data.series(row))).transpose()
        })
    }

    /// An out-of-distribution score for each series, from 0 to 1: the share of training series that
    /// lie at least as far from the others as this series does. About one ordinary series in twenty
    /// has 0.05 or less. A series that is unlike anything in training has 0, however confident the
    /// head is.
    pub fn familiarity(&self, data: &Collection) -> Result<Vec<f64>, Error> {
        if !self.has_familiarity() {
            return Err(Error::NoFamiliarity);
        }
        let (_, assessments) = self.scores(&self.prepared(data)?, true)?;
        Ok(assessments.iter().map(|assessment| assessment.familiarity).collect())
    }

    /// Whether the model can compute [`familiarity`](Self::familiarity). Only a model from a file of
    /// format 1 cannot.
    pub fn has_familiarity(&self) -> bool {
        self.familiarity.is_some()
    }

    /// The reason why this model may have no held-out score from its fit, as a clause for a message.
    pub fn why_no_estimate(&self) -> &'static str {
        match self.params.is_linear() || self.task.target().is_some() {
            _ if self.format_version() == 1 => "its file is of format 1",
            true => {
                "too few independent series, groups or label runs could be held out of both the features and the head"
            }
            false => "a tree head would have to be refitted for each held-out fold",
        }
    }

    /// The number of frequency bands in the log-mel spectrogram of each channel, or 0 if the model uses
    /// no spectrogram. With a spectrogram, the channels and time points in explanations are frequency
    /// bands and frames.
    pub fn bands(&self) -> usize {
        self.input.bands()
    }

    /// The filter bank that makes the [bands](Self::bands), for code that runs the model elsewhere.
    pub fn filter_bank(&self) -> Option<&ps2c_signal::Bands> {
        self.input.spectrogram.as_ref().map(|spectrogram| &spectrogram.bands)
    }

    /// Names such as `s12_distance`, for the minimum distance to shapelet 12 (from 0). Then come the
    /// counts of patterns, such as `p3_count`, the interval means, such as `m5_level`, and the summary
    /// statistics of channels, such as `c0_median`.
    pub fn feature_names(&self) -> Vec<String> {
        Family::ALL.iter().flat_map(|family| family.names(&self.features)).collect()
    }

    /// The number of shapelets.
    pub fn shapelets(&self) -> usize {
        self.members_of(Family::Shapelets)
    }

    /// The labels, in the order of the columns of scores and probabilities. A regression model has no
    /// labels, so this returns the numbers of its target's quantile bins, from `1`.
    pub fn classes(&self) -> &[String] {
        &self.record.strata
    }

    /// The number of training series in each class.
    pub fn class_sizes(&self) -> &[usize] {
        &self.record.sizes
    }

    /// The number of channels that a series must have.
    pub fn channels(&self) -> usize {
        self.record.examples.given_channels()
    }

    /// The channels' names, if the training data had them.
    pub fn channel_names(&self) -> Option<&[String]> {
        match &self.input.spectrogram {
            Some(spectrogram) => spectrogram.channel_names.as_deref(),
            None => self.record.examples.channel_names(),
        }
    }

    /// The names of the channels that shapelets are cut from: the [bands](Self::bands) of each
    /// channel in turn, such as `310 Hz`, or else the [channels' own](Self::channel_names).
    pub fn shapelet_channel_names(&self) -> Option<&[String]> {
        self.record.examples.channel_names()
    }

    /// The axis of the series that shapelets are extracted from. With [frequency bands](Self::bands),
    /// its positions are spectrogram frames.
    pub fn shapelet_axis(&self) -> Option<Axis> {
        let Input { provenance, spectrogram, .. } = &self.input;
        spectrogram.as_ref().map_or_else(|| provenance.axis.clone(), Spectrogram::axis)
    }

    /// The same model without the training series that it keeps for explanations, or their ids. It
    /// predicts exactly as before.
    ///
    /// Traces of the data remain: each shapelet is a smoothed and scaled subsequence of a training
    /// series, and familiarity keeps sums of some series' features.
    #[must_use]
    pub fn without_examples(mut self) -> Self {
        self.keep_mean_probabilities();
        self.record.drop_examples();
        self
    }

    /// Whether the model keeps training series, as every model does until
    /// [they are dropped](Self::without_examples).
    pub fn has_examples(&self) -> bool {
        !self.record.examples.is_empty()
    }

    /// The place among the examples of the series that a shapelet was cut from.
    pub(crate) fn source_example(&self, shapelet: usize) -> Option<usize> {
        self.record.example_rows.binary_search(&self.features.origins[shapelet].row).ok()
    }

    /// The lengths of the shortest and the longest training series.
    pub fn lengths(&self) -> RangeInclusive<usize> {
        let Input { lengths, spectrogram, .. } = &self.input;
        spectrogram.as_ref().map_or(lengths, |spectrogram| &spectrogram.lengths).clone()
    }

    /// The settings needed to read new files in the same way as the training files, with or without
    /// labels, and to put their channels in the model's order. Pass the hints to
    /// [`ReadOptions::hints`](ps2c_data::ReadOptions::hints).
    pub fn hints(&self) -> Hints {
        Hints::new(self.classes(), self.lengths())
            .channel_names(self.provenance().unfolded(self.channel_names().unwrap_or_default()))
            .provenance(self.provenance())
    }

    /// How the training data was read and cut, and its sampling rate or axis. A model from a file of
    /// format 1 has none of these.
    pub fn provenance(&self) -> &Provenance {
        &self.input.provenance
    }

    /// The parameters that the model was fitted with.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The format version of the file that the model was loaded from, or else the one that it is saved in.
    pub fn format_version(&self) -> u32 {
        self.record.format_version
    }
}
