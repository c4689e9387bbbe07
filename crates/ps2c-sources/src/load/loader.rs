//! The settings of reading and cutting, and opening files with them.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use ps2c::{Collection, Cutter, Error, Model};
use ps2c_data::{Cutting, Hints};

use super::feed::Feed;
use crate::{Note, Source, SourceOptions};

/// The layout of a live log is decided from so many rows, or from a segment's if those are fewer.
const LIVE_ROWS: usize = 64;

/// Reads files and cuts them into series, as the command and the Python package do.
///
/// ```
/// use ps2c::Params;
/// use ps2c_sources::{Loader, Source};
///
/// let row = |t: u32| {
///     let (label, period) = if t / 100 % 2 == 0 { ("slow", 4.0) } else { ("fast", 1.0) };
///     format!("{},{label}\n", (f64::from(t) / period).sin())
/// };
/// let log = format!("x,label\n{}", (0..810).map(row).collect::<String>());
/// let source = || [Source::stream("log.csv", log.as_bytes())];
/// let mut loader = Loader::default();
/// loader.set("segment", "50")?;
///
/// let mut notes = Vec::new();
/// let train = loader.clone().labelled(true).open(source(), &mut |note| notes.push(note))?.series()?;
/// assert!(notes[0].text.starts_with("left out as too short for a segment: 10 points"));
///
/// let model = Params::default().shapelets(32).fit(&train)?;
/// let segments = Loader::default().for_model(&model).open(source(), &mut drop)?.series()?;
/// assert_eq!(model.predict(&segments)?[..3], ["slow", "slow", "fast"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Loader<'a> {
    pub(super) options: SourceOptions,
    pub(super) cutting: Cutting,
    /// The lengths of the training series, whose classes and provenance the options have.
    pub(super) lengths: Option<RangeInclusive<usize>>,
    /// Whether the group was [set](Self::set) to none.
    pub(super) within_recordings: bool,
    pub(super) in_blocks: bool,
    pub(super) live: bool,
    pub(super) wanted: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Loader<'a> {
    /// Reads with `options`, and cuts as `cutting` says. [`set`](Self::set) takes them as text.
    pub fn new(options: SourceOptions, cutting: Cutting) -> Self {
        Self { options, cutting, ..Self::default() }
    }

    /// Whether every series must have a label, as for training and scoring. Off by default.
    pub fn labelled(self, labelled: bool) -> Self {
        Self { options: self.options.require_labels(labelled), ..self }
    }

    /// Whether to read recordings whose labels may change, even if they are not cut. Off by default.
    pub fn segmented(self, segmented: bool) -> Self {
        Self { options: self.options.segmented(segmented), ..self }
    }

    /// A table of labels or annotations in memory, in place of a [file](SourceOptions::labels). Messages
    /// call it `name`.
    pub fn label_table(mut self, name: &str, text: &[u8]) -> Self {
        (self.options.labels, self.options.label_text) = (Some(name.into()), Some(text.into()));
        self
    }

    /// Whether the input arrives slowly, so that each segment is wanted at once. Off by default.
    pub fn live(self, live: bool) -> Self {
        Self { live, ..self }
    }

    /// Stops reading, with an error, as soon as `wanted` returns `false`.
    pub fn while_wanted(self, wanted: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { wanted: Some(wanted), ..self }
    }

    /// Reads and cuts with the settings that `model` was trained with, except for those set here.
    pub fn for_model(mut self, model: &Model) -> Self {
        self.options.read = self.options.read.hints(model.hints());
        let options = self.options.trained(model.classes(), model.provenance());
        Self { options, lengths: Some(model.lengths()), ..self }
    }

    /// The same, given the training data itself.
    pub fn like(mut self, train: &Collection) -> Self {
        self.options.read = self.options.read.hints(Hints::of(train));
        let classes = train.labels().map_or(&[][..], |labels| labels.classes());
        let options = self.options.trained(classes, train.provenance());
        Self { options, lengths: Some(train.min_length()..=train.max_length()), ..self }
    }

    /// Whether the settings ask for targets. A `.ts` file may have targets without any setting.
    pub fn reads_targets(&self) -> bool {
        self.options.asks_for_targets()
    }

    /// The files that reading these `paths` may use, as in [`SourceOptions::input_files`].
    pub fn input_files(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<PathBuf> {
        self.options.input_files(paths)
    }

    /// How recordings will be cut, with what a model remembers.
    ///
    /// # Errors
    ///
    /// If that and the settings here do not go together.
    pub fn cutting(&self) -> Result<Cutting, Error> {
        Ok(self.trained_cutter()?.as_ref().map_or(&self.cutting, Cutter::cutting).clone())
    }

    fn trained_cutter(&self) -> Result<Option<Cutter>, Error> {
        let Some((trained, lengths)) = self.options.trained.as_ref().zip(self.lengths.clone())
        else {
            return Ok(None);
        };
        let cutter = Cutter::like(&trained.1, &self.cutting)?.trained_lengths(lengths);
        Ok(Some(cutter.labelled(self.options.require_labels)))
    }

    /// Lists the files. `notes` is called for everything that is guessed, filled or left out.
    ///
    /// # Errors
    ///
    /// As [`SourceOptions::open`] and [`cutting`](Self::cutting).
    pub fn open<'s>(
        &self,
        sources: impl IntoIterator<Item = impl Into<Source<'s>>>,
        notes: &'s mut dyn FnMut(Note),
    ) -> Result<Feed<'s>, Error>
    where
        'a: 's,
    {
        let sources = Vec::from_iter(sources.into_iter().map(Into::into));
        let (name, cutter) = (name_of(&sources), self.trained_cutter()?);
        let cutting = self.cutting()?;
        let (events, anchored) = (cutting.events, cutting.anchor.is_some());
        let is_cut = cutting.segment.is_some() || cutting.keeps_annotations_apart();
        let points = cutter.as_ref().and_then(Cutter::segment_points).unwrap_or(LIVE_ROWS / 4);
        let mut options = self
            .options
            .clone()
            .segmented(is_cut || self.options.segmented)
            .events(events)
            .anchored(anchored);
        let rows = (self.live && is_cut && !anchored).then_some(points.clamp(4, LIVE_ROWS));
        options.read = options.read.near_rate(self.cutting.rate).live(rows);
        let reader = options.open(sources)?.while_wanted(self.wanted.unwrap_or(&|| true));
        let (cutting, live) = (self.cutting.clone(), rows.is_some());
        Ok(Feed { reader, name, cutting, live, cutter, told: Vec::new(), notes })
    }
}

/// What a note calls all the sources together.
fn name_of(sources: &[Source<'_>]) -> String {
    match sources {
        [] => String::new(),
        [only] => only.name.clone(),
        [first, rest @ ..] => format!("{} and {} more", first.name, rest.len()),
    }
}
