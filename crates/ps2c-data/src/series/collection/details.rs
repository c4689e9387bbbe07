//! What a collection holds beside its values.

use std::sync::Arc;

use super::Collection;
use crate::{Error, Excerpt, Labels, Provenance, Recording, Span};

impl Collection {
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

    /// Gives each series a group: what must not be on both sides of a split, such as its subject.
    ///
    /// # Errors
    ///
    /// Unless there is one group per series.
    pub fn with_groups(
        mut self,
        groups: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let groups: Vec<_> = groups.into_iter().map(|group| group.as_ref().to_owned()).collect();
        check_count(groups.len(), "groups", self.len(), "series")?;
        self.groups = Some(groups);
        Ok(self)
    }

    /// Gives each series a sample weight for training. A series of weight 0 is left out.
    ///
    /// # Errors
    ///
    /// Unless there is one weight per series, finite and at least 0.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let weights = Vec::from_iter(weights);
        check_count(weights.len(), "weights", self.len(), "series")?;
        if let Some(row) = weights.iter().position(|w| !(0.0..f64::INFINITY).contains(w)) {
            let (weight, row) = (weights[row], row + 1);
            let message =
                format!("a weight must be finite and at least 0, but row {row} has {weight}");
            return Err(Error::malformed(message));
        }
        self.weights = Some(weights);
        Ok(self)
    }

    /// Gives each series its [`Recording`]: timestamps, label runs and annotations.
    ///
    /// # Errors
    ///
    /// Unless there is one per series, with a time for each point and its runs in order.
    pub fn with_recordings(mut self, recordings: Vec<Recording>) -> Result<Self, Error> {
        check_count(recordings.len(), "recordings", self.len(), "series")?;
        recordings.iter().zip(self.iter()).try_for_each(|(of, series)| of.check(series.len()))?;
        self.recordings = Some(recordings);
        Ok(self)
    }

    /// Removes and returns what the series have as recordings.
    #[doc(hidden)]
    pub fn take_recordings(&mut self) -> Option<Vec<Recording>> {
        self.recordings.take()
    }

    /// Says where each series was cut from.
    ///
    /// # Errors
    ///
    /// Unless there is one span per series.
    pub fn with_spans(mut self, spans: Vec<Span>) -> Result<Self, Error> {
        check_count(spans.len(), "spans", self.len(), "series")?;
        self.spans = Some(spans);
        Ok(self)
    }

    /// Keeps some figures with each series, such as its loudness before it became band energies.
    /// [New values](Self::with_values) drop them.
    ///
    /// # Errors
    ///
    /// Unless there is one list per series.
    pub fn with_figures(mut self, figures: Vec<Vec<f64>>) -> Result<Self, Error> {
        check_count(figures.len(), "lists of figures", self.len(), "series")?;
        self.figures = Some(figures);
        Ok(self)
    }

    /// Keeps parts of the recordings that these windows were cut from. A [selection](Self::select) keeps them too.
    #[doc(hidden)]
    #[must_use]
    pub fn with_excerpts(self, excerpts: Vec<Excerpt>) -> Self {
        Self { excerpts: (!excerpts.is_empty()).then(|| excerpts.into()), ..self }
    }

    /// Its [excerpts](Self::with_excerpts).
    #[doc(hidden)]
    pub fn excerpts(&self) -> &[Excerpt] {
        self.excerpts.as_deref().unwrap_or_default()
    }

    /// Says how the series were read and cut.
    #[must_use]
    pub fn with_provenance(self, provenance: impl Into<Arc<Provenance>>) -> Self {
        Self { provenance: provenance.into(), ..self }
    }

    /// The label of each series, if there are labels.
    pub fn labels(&self) -> Option<&Labels> {
        self.labels.as_ref()
    }

    /// The label of the series at `row`, unless it has none or one that means none. A segment may
    /// have one though its neighbours do not.
    pub fn known_label(&self, row: usize) -> Option<&str> {
        let label = match self.spans() {
            Some(spans) => spans.get(row)?.label.as_deref(),
            None => None,
        };
        let label =
            label.or(self.labels().filter(|_| row < self.len()).map(|all| all.label(row)))?;
        self.provenance().cutting.keeps(label).then_some(label)
    }

    /// The id of each series, if there are ids.
    pub fn ids(&self) -> Option<&[String]> {
        self.ids.as_deref()
    }

    /// The name of each channel, if they have names.
    pub fn channel_names(&self) -> Option<&[String]> {
        self.channel_names.as_deref()
    }

    /// The group of each series, if there are groups.
    pub fn groups(&self) -> Option<&[String]> {
        self.groups.as_deref()
    }

    /// The weight of each series, if there are weights.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The timestamps and the label runs of each series, if they were read as recordings.
    pub fn recordings(&self) -> Option<&[Recording]> {
        self.recordings.as_deref()
    }

    /// Where each series lies in its recording, if they are segments.
    pub fn spans(&self) -> Option<&[Span]> {
        self.spans.as_deref()
    }

    /// The [figures](Self::with_figures) of each series, if it keeps any.
    pub fn figures(&self) -> Option<&[Vec<f64>]> {
        self.figures.as_deref()
    }

    /// How the series were read and cut.
    pub fn provenance(&self) -> &Provenance {
        &self.provenance
    }
}

pub(super) fn check_count(
    found: usize,
    what: &str,
    expected: usize,
    owner: &str,
) -> Result<(), Error> {
    if found == expected {
        return Ok(());
    }
    Err(Error::mismatch(format!("got {found} {what} for {expected} {owner}")))
}
