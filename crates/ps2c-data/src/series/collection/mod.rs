//! A collection of time series, which may be multivariate and of unequal lengths.

mod details;
mod targets;

use std::sync::Arc;

use ndarray::{ArrayView2, ArrayView3, Axis};

pub use self::targets::mean_target;
use super::gaps;
use crate::{Cause, Error, Excerpt, Labels, Provenance, Recording, Run, Span, limits};

/// Time series of any lengths, each with the same number of channels, and optionally their
/// labels or targets, ids, groups, weights and channel names.
///
/// Every value is finite, every series has at least one point, and the channels of one series have the
/// same length. The constructors take NaN as missing: at the end of a series it is padding and is
/// dropped, and anywhere else it is a gap. A gap is filled by linear interpolation between its
/// neighbours, or with its only neighbour at either end of a channel.
///
/// Collections are equal if they hold the same series, however those were read or cut.
#[derive(Clone, Debug)]
pub struct Collection {
    /// Each series, channel after channel. Clones, selections and joins share them.
    values: Vec<Arc<Vec<f64>>>,
    /// The number of all those values.
    total: usize,
    /// The number of points filled in each series.
    filled: Vec<usize>,
    channels: usize,
    labels: Option<Labels>,
    /// NaN for a series that has none.
    targets: Option<Vec<f64>>,
    ids: Option<Vec<String>>,
    groups: Option<Vec<String>>,
    weights: Option<Vec<f64>>,
    channel_names: Option<Vec<String>>,
    recordings: Option<Vec<Recording>>,
    spans: Option<Vec<Span>>,
    figures: Option<Vec<Vec<f64>>>,
    excerpts: Option<Arc<[Excerpt]>>,
    provenance: Arc<Provenance>,
}

impl PartialEq for Collection {
    fn eq(&self, other: &Self) -> bool {
        (&self.values, &self.filled) == (&other.values, &other.filled)
            && (self.channels, &self.channel_names) == (other.channels, &other.channel_names)
            && (&self.labels, &self.ids) == (&other.labels, &other.ids)
            && (&self.groups, &self.weights) == (&other.groups, &other.weights)
            && self.targets.is_some() == other.targets.is_some()
            && (0..self.len()).all(|row| self.known_target(row) == other.known_target(row))
    }
}

/// One series of a [`Collection`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Series<'a> {
    values: &'a [f64],
    len: usize,
}

impl<'a> Series<'a> {
    /// The number of time points, at least 1.
    #[expect(clippy::len_without_is_empty, reason = "a series is never empty")]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The number of channels, at least 1.
    pub fn channels(&self) -> usize {
        self.values.len() / self.len
    }

    /// The values of one channel, counted from 0.
    ///
    /// # Panics
    ///
    /// If `channel` is out of range.
    pub fn channel(&self, channel: usize) -> &'a [f64] {
        &self.values[channel * self.len..][..self.len]
    }
}

impl Collection {
    /// Makes a collection of one channel from the values of each series.
    ///
    /// # Errors
    ///
    /// If a series holds an infinity or no values, or is past the [`limits`].
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self, Error> {
        Self::from_channels(rows.into_iter().map(|row| [row]))
    }

    /// Makes a collection from the channels of each series.
    ///
    /// # Errors
    ///
    /// As [`from_rows`](Self::from_rows), and if series differ in their number of channels, or the
    /// channels of one series in their length.
    pub fn from_channels(
        series: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<[f64]>>>,
    ) -> Result<Self, Error> {
        let mut collection = Self::empty();
        for (index, channels) in series.into_iter().enumerate() {
            collection.push(&channels.into_iter().collect::<Vec<_>>(), index + 1)?;
        }
        Ok(collection)
    }

    /// Makes a collection of one channel from an array with the axes series and time.
    ///
    /// # Errors
    ///
    /// As [`from_rows`](Self::from_rows).
    pub fn from_array2(array: ArrayView2<'_, f64>) -> Result<Self, Error> {
        Self::from_array3(array.insert_axis(Axis(1)))
    }

    /// Makes a collection from an array with the axes series, channel and time, in any memory
    /// order.
    ///
    /// # Errors
    ///
    /// As [`from_rows`](Self::from_rows).
    pub fn from_array3(array: ArrayView3<'_, f64>) -> Result<Self, Error> {
        let (_, channels, length) = array.dim();
        // A broadcast view can be far larger than the memory behind it.
        Error::check_limit(channels, limits::MAX_CHANNELS, "channels")?;
        Error::check_limit(length, limits::MAX_LENGTH, "points in a series")?;
        Error::check_limit(array.len(), limits::MAX_VALUES, "values")?;
        let mut collection = Self { channels: channels.max(1), ..Self::empty() };
        for (index, series) in array.outer_iter().enumerate() {
            let channels: Vec<_> = series.outer_iter().map(|channel| channel.to_vec()).collect();
            collection.push(&channels, index + 1)?;
        }
        Ok(collection)
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.filled.len()
    }

    /// Whether there are no series.
    pub fn is_empty(&self) -> bool {
        self.filled.is_empty()
    }

    /// The number of channels of every series, at least 1.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The series at `index`, counted from 0.
    ///
    /// # Panics
    ///
    /// If `index` is out of range.
    pub fn series(&self, index: usize) -> Series<'_> {
        let values = &self.values[index];
        Series { values, len: values.len() / self.channels }
    }

    /// Each series, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Series<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.series(index))
    }

    /// The length of the shortest series, or 0 if there are none.
    pub fn min_length(&self) -> usize {
        self.iter().map(|series| series.len()).min().unwrap_or(0)
    }

    /// The length of the longest series, or 0 if there are none.
    pub fn max_length(&self) -> usize {
        self.iter().map(|series| series.len()).max().unwrap_or(0)
    }

    /// The number of missing points that were filled. Trailing padding does not count.
    pub fn missing(&self) -> usize {
        self.filled.iter().sum()
    }

    /// The series at `rows`, in that order, whose values are not copied. Classes left without a series
    /// are dropped.
    ///
    /// # Panics
    ///
    /// If a row is out of range.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut selected = Self {
            channels: self.channels,
            labels: self.labels.as_ref().map(|labels| labels.select(rows)),
            targets: pick(&self.targets, rows),
            ids: pick(&self.ids, rows),
            groups: pick(&self.groups, rows),
            weights: pick(&self.weights, rows),
            recordings: pick(&self.recordings, rows),
            spans: pick(&self.spans, rows),
            figures: pick(&self.figures, rows),
            excerpts: self.excerpts.clone(),
            provenance: Arc::clone(&self.provenance),
            channel_names: self.channel_names.clone(),
            ..Self::empty()
        };
        rows.iter().for_each(|&row| selected.share_series(self, row));
        selected
    }

    /// A collection with other values for each series, which keeps everything else except timestamps
    /// and label runs. If the number of channels changes, the channel names are dropped.
    ///
    /// # Errors
    ///
    /// As [`from_channels`](Self::from_channels), and unless there are as many series.
    pub fn with_values(
        &self,
        series: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<[f64]>>>,
    ) -> Result<Self, Error> {
        let Self { values, total, channels, filled, .. } = Self::from_channels(series)?;
        if filled.len() != self.len() {
            return Err(Error::mismatch("new values must have as many series"));
        }
        Ok(Self {
            values,
            total,
            channels,
            channel_names: self.channel_names.clone().filter(|names| names.len() == channels),
            filled: self.filled.iter().zip(filled).map(|(before, now)| before + now).collect(),
            labels: self.labels.clone(),
            targets: self.targets.clone(),
            ids: self.ids.clone(),
            groups: self.groups.clone(),
            weights: self.weights.clone(),
            spans: self.spans.clone(),
            ..self.emptied()
        })
    }

    /// The series of all `parts`, in order. Labels, ids and the like are kept if every part has
    /// them, and the channel names and the provenance are those of the first. If only some parts have
    /// weights, the series of the others weigh 1. Beside recordings whose labels change, the label of any
    /// other recording becomes its one run.
    ///
    /// # Errors
    ///
    /// If the parts differ in their number of channels, or together pass the [`limits`].
    pub fn concat(mut parts: Vec<Self>) -> Result<Self, Error> {
        if parts.len() < 2 {
            return Ok(parts.pop().unwrap_or_else(Self::empty));
        }
        let total = |count: fn(&Self) -> usize| parts.iter().map(count).sum();
        Error::check_limit(total(|part| part.total), limits::MAX_VALUES, "values")?;
        Error::check_limit(total(Self::len), limits::MAX_SERIES, "series")?;
        let labels = parts.iter().map(Self::labels).collect::<Option<Vec<_>>>();
        let labels = labels.map(|all| Labels::new(all.into_iter().flat_map(Labels::iter)));
        let has_runs = |part: &Self| part.recordings.iter().flatten().any(|of| !of.runs.is_empty());
        let labels = labels.transpose()?;
        if labels.is_none() && parts.iter().any(has_runs) {
            parts.iter_mut().for_each(Self::keep_labels_as_runs);
        }
        let weighted = parts.iter().any(|part| part.weights.is_some());
        let ones = |part: &Self| weighted.then(|| vec![1.0; part.len()]);
        let targeted = parts.iter().any(|part| part.targets.is_some());
        let unknown = |part: &Self| targeted.then(|| vec![f64::NAN; part.len()]);
        let mut all = Self {
            labels,
            targets: join(&mut parts, |part| part.targets.take().or_else(|| unknown(part))),
            ids: join(&mut parts, |part| part.ids.take()),
            groups: join(&mut parts, |part| part.groups.take()),
            weights: join(&mut parts, |part| part.weights.take().or_else(|| ones(part))),
            recordings: join(&mut parts, |part| part.recordings.take()),
            spans: join(&mut parts, |part| part.spans.take()),
            figures: join(&mut parts, |part| part.figures.take()),
            ..parts[0].emptied()
        };
        for part in parts {
            if part.channels != all.channels {
                return Err(channel_count_differs(all.len() + 1, part.channels, all.channels));
            }
            (0..part.len()).for_each(|row| all.share_series(&part, row));
        }
        Ok(all)
    }

    fn keep_labels_as_runs(&mut self) {
        let labels = self.labels.iter().flat_map(Labels::iter);
        for (recording, label) in self.recordings.iter_mut().flatten().zip(labels) {
            if recording.runs.is_empty() && recording.annotations.is_empty() {
                recording.runs.push(Run { start: 0, label: Some(label.into()) });
            }
        }
    }

    /// No series, and nothing to say of any, but this collection's channels and provenance.
    pub(crate) fn emptied(&self) -> Self {
        let (channel_names, provenance) = (self.channel_names.clone(), self.provenance.clone());
        Self { channels: self.channels, channel_names, provenance, ..Self::empty() }
    }

    pub(crate) fn empty() -> Self {
        Self {
            values: Vec::new(),
            total: 0,
            filled: Vec::new(),
            channels: 1,
            labels: None,
            targets: None,
            ids: None,
            groups: None,
            weights: None,
            channel_names: None,
            recordings: None,
            spans: None,
            figures: None,
            excerpts: None,
            provenance: Arc::default(),
        }
    }

    /// Sets what a reader collected beside the values: one label and one id per series, or none.
    pub(crate) fn annotate(&mut self, labels: Option<Labels>, ids: Option<Vec<String>>) {
        self.labels = labels;
        self.ids = ids;
    }

    /// Adds to the points that were filled in a series.
    pub(crate) fn count_filled(&mut self, index: usize, points: usize) {
        self.filled[index] += points;
    }

    /// Appends the values of a series that has this collection's number of channels.
    pub(crate) fn share_series(&mut self, from: &Self, index: usize) {
        self.channels = from.channels;
        self.values.push(Arc::clone(&from.values[index]));
        self.total = self.total.saturating_add(from.values[index].len());
        self.filled.push(from.filled[index]);
    }

    /// Appends the values of a series, which errors call `row`.
    pub(crate) fn push(&mut self, channels: &[impl AsRef<[f64]>], row: usize) -> Result<(), Error> {
        let length = checked_length(channels, row)?;
        if self.is_empty() {
            self.channels = channels.len();
        } else if channels.len() != self.channels {
            return Err(channel_count_differs(row, channels.len(), self.channels));
        }
        let total = self.total.saturating_add(length.saturating_mul(channels.len()));
        Error::check_limit(total, limits::MAX_VALUES, "values")?;
        Error::check_limit(self.len() + 1, limits::MAX_SERIES, "series")?;
        let (mut values, mut filled) = (Vec::with_capacity(total - self.total), 0);
        for channel in channels {
            let start = values.len();
            values.extend_from_slice(&channel.as_ref()[..length]);
            filled += gaps::fill(&mut values[start..]);
        }
        self.values.push(Arc::new(values));
        self.total = total;
        self.filled.push(filled);
        Ok(())
    }
}

fn pick<T: Clone>(each: &Option<Vec<T>>, rows: &[usize]) -> Option<Vec<T>> {
    each.as_ref().map(|each| rows.iter().map(|&row| each[row].clone()).collect())
}

fn join<T>(
    parts: &mut [Collection],
    take: impl Fn(&mut Collection) -> Option<Vec<T>>,
) -> Option<Vec<T>> {
    let lists = parts.iter_mut().map(take).collect::<Option<Vec<_>>>()?;
    Some(lists.into_iter().flatten().collect())
}

pub(crate) fn channel_count_differs(row: usize, found: usize, expected: usize) -> Error {
    Error::mismatch(format!("row {row} has {found} channels where {expected} are expected"))
}

/// The length of a series without its padding, if the series is valid.
fn checked_length(channels: &[impl AsRef<[f64]>], row: usize) -> Result<usize, Error> {
    Error::check_limit(channels.len(), limits::MAX_CHANNELS, "channels")?;
    let first = channels.first().ok_or(Cause::AllMissing { row, channel: None })?.as_ref().len();
    Error::check_limit(first, limits::MAX_LENGTH, "points in a series")?;
    let mut length = 0;
    for (channel, values) in channels.iter().map(AsRef::as_ref).enumerate() {
        if values.len() != first {
            return Err(Error::mismatch(format!(
                "row {row} has {first} points in channel 0 and {} in channel {channel}; \
                 the channels of a series must have the same length",
                values.len()
            )));
        }
        if !gaps::is_finite(values)
            && let Some(position) = values.iter().position(|value| value.is_infinite())
        {
            return Err(Cause::Infinite { row, channel, position }.into());
        }
        match gaps::unpadded_len(values) {
            0 => {
                let channel = (channels.len() > 1).then_some(channel);
                return Err(Cause::AllMissing { row, channel }.into());
            }
            unpadded => length = length.max(unpadded),
        }
    }
    Ok(length)
}
