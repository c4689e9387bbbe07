use ndarray::{ArrayView2, ArrayView3, Axis};

use crate::{Cause, Error, Labels, gaps, limits};

/// Time series of any lengths, each with the same number of channels, and optionally their
/// labels, ids and channel names.
///
/// Every value is finite, every series has at least one point, and the channels of one series have
/// the same length. The constructors take NaN as missing: at the end of a series it is padding and
/// is dropped, and anywhere else it is a gap. A gap is filled with the straight line between its
/// neighbours, or with its only neighbour at either end of a channel.
#[derive(Clone, Debug, PartialEq)]
pub struct Collection {
    /// Series after series, and within one, channel after channel.
    values: Vec<f64>,
    /// Series `i` is `values[offsets[i]..offsets[i + 1]]`.
    offsets: Vec<usize>,
    /// The number of points filled in each series.
    filled: Vec<usize>,
    channels: usize,
    labels: Option<Labels>,
    ids: Option<Vec<String>>,
    channel_names: Option<Vec<String>>,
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
        collection.values.reserve(array.len());
        for (index, series) in array.outer_iter().enumerate() {
            let channels: Vec<_> = series.outer_iter().map(|channel| channel.to_vec()).collect();
            collection.push(&channels, index + 1)?;
        }
        Ok(collection)
    }

    /// Gives each series a label.
    ///
    /// # Errors
    ///
    /// As [`Labels::new`], and unless there is one label per series.
    pub fn with_labels(
        mut self,
        labels: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let labels = Labels::new(labels)?;
        check_count(labels.len(), "labels", self.len(), "series")?;
        self.labels = Some(labels);
        Ok(self)
    }

    /// Gives each series an id.
    ///
    /// # Errors
    ///
    /// Unless there is one id per series.
    pub fn with_ids(
        mut self,
        ids: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let ids: Vec<_> = ids.into_iter().map(|id| id.as_ref().to_owned()).collect();
        check_count(ids.len(), "ids", self.len(), "series")?;
        self.ids = Some(ids);
        Ok(self)
    }

    /// Names the channels.
    ///
    /// # Errors
    ///
    /// Unless there is one name per channel.
    pub fn with_channel_names(
        mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let names: Vec<_> = names.into_iter().map(|name| name.as_ref().to_owned()).collect();
        check_count(names.len(), "channel names", self.channels, "channels")?;
        self.channel_names = Some(names);
        Ok(self)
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
        let values = &self.values[self.offsets[index]..self.offsets[index + 1]];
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

    /// The label of each series, if there are labels.
    pub fn labels(&self) -> Option<&Labels> {
        self.labels.as_ref()
    }

    /// The id of each series, if there are ids.
    pub fn ids(&self) -> Option<&[String]> {
        self.ids.as_deref()
    }

    /// The name of each channel, if they have names.
    pub fn channel_names(&self) -> Option<&[String]> {
        self.channel_names.as_deref()
    }

    /// A copy of the series at `rows`, in that order. Classes left without a series are dropped.
    ///
    /// # Panics
    ///
    /// If a row is out of range.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut selected = Self {
            channels: self.channels,
            labels: self.labels.as_ref().map(|labels| labels.select(rows)),
            ids: self.ids.as_ref().map(|ids| rows.iter().map(|&row| ids[row].clone()).collect()),
            channel_names: self.channel_names.clone(),
            ..Self::empty()
        };
        selected.values.reserve(rows.iter().map(|&row| self.series(row).values.len()).sum());
        rows.iter().for_each(|&row| selected.copy_series(self, row));
        selected
    }

    pub(crate) fn empty() -> Self {
        Self {
            values: Vec::new(),
            offsets: vec![0],
            filled: Vec::new(),
            channels: 1,
            labels: None,
            ids: None,
            channel_names: None,
        }
    }

    /// Sets what a reader collected beside the values: one label and one id per series, or none.
    pub(crate) fn annotate(&mut self, labels: Option<Labels>, ids: Option<Vec<String>>) {
        self.labels = labels;
        self.ids = ids;
    }

    /// Appends the values of a series that has this collection's number of channels.
    pub(crate) fn copy_series(&mut self, from: &Self, index: usize) {
        self.channels = from.channels;
        self.values.extend_from_slice(from.series(index).values);
        self.offsets.push(self.values.len());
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
        let total = self.values.len().saturating_add(length.saturating_mul(channels.len()));
        Error::check_limit(total, limits::MAX_VALUES, "values")?;
        Error::check_limit(self.len() + 1, limits::MAX_SERIES, "series")?;
        let mut filled = 0;
        for channel in channels {
            let start = self.values.len();
            self.values.extend_from_slice(&channel.as_ref()[..length]);
            filled += gaps::fill(&mut self.values[start..]);
        }
        self.offsets.push(self.values.len());
        self.filled.push(filled);
        Ok(())
    }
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
        if let Some(position) = values.iter().position(|value| value.is_infinite()) {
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

fn check_count(found: usize, what: &str, expected: usize, owner: &str) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::mismatch(format!("got {found} {what} for {expected} {owner}")))
}
