//! Reading the files and folders of a command into series.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use ps2c::data::{Cutting, Hints, Layout, Provenance};
use ps2c::{Collection, Cutter, Model};
use ps2c_sources::{Source, SourceOptions, SourceReader};

use crate::flags::{self, ReadFlags};
use crate::input::Input;
use crate::{progress, terminal};

/// The layout of a live log is decided from so many rows, or from a segment's if those are fewer.
const LIVE_ROWS: usize = 64;

/// Files and folders, with the flags that say how to read them.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a> {
    pub(crate) inputs: &'a [Input],
    pub(crate) flags: &'a ReadFlags,
}

/// What is known of the training series, when reading others.
pub(crate) struct Trained<'a> {
    hints: Hints,
    classes: &'a [String],
    provenance: &'a Provenance,
    lengths: RangeInclusive<usize>,
}

impl<'a> From<&'a Model> for Trained<'a> {
    fn from(model: &'a Model) -> Self {
        Self {
            hints: model.hints(),
            classes: model.classes(),
            provenance: model.provenance(),
            lengths: model.lengths(),
        }
    }
}

impl<'a> From<&'a Collection> for Trained<'a> {
    fn from(train: &'a Collection) -> Self {
        let classes = train.labels().map_or(&[][..], |labels| labels.classes());
        let lengths = train.min_length()..=train.max_length();
        Self { hints: Hints::of(train), classes, provenance: train.provenance(), lengths }
    }
}

/// Recordings or series as they were read.
pub(crate) struct Raw {
    pub(crate) series: Collection,
    /// Of the first table.
    pub(crate) layout: Option<Layout>,
}

impl fmt::Display for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.inputs {
            [] => Ok(()),
            [only] => only.fmt(formatter),
            [first, rest @ ..] => write!(formatter, "{first} and {} more", rest.len()),
        }
    }
}

impl Data<'_> {
    pub(crate) fn cutting(&self) -> Cutting {
        self.flags.cut.cutting()
    }

    /// Every file that will be read, so that no output overwrites one.
    pub(crate) fn files(&self) -> Vec<Input> {
        let folders = self.inputs.iter().filter_map(Input::path).filter(|path| path.is_dir());
        // A folder that cannot be listed is reported when it is read.
        let listed = SourceOptions::default().open(folders).ok();
        let below = listed.iter().flat_map(|reader| reader.paths()).map(Path::to_owned);
        let paths = below.chain(self.flags.labels.clone());
        self.inputs.iter().cloned().chain(paths.map(|path: PathBuf| path.into())).collect()
    }

    /// Opens `sources` as for training, where `labelled`, and as recordings to be cut, where `segmented`.
    pub(crate) fn open<'s>(
        &self,
        sources: Vec<Source<'s>>,
        labelled: bool,
        segmented: bool,
    ) -> Result<SourceReader<'s>> {
        let options = self.flags.sources(self.flags.options());
        Ok(options.require_labels(labelled).segmented(segmented).open(sources)?)
    }

    /// Opens the inputs for a model, whose `cutter` will take what they hold.
    pub(crate) fn open_for(
        &self,
        trained: Trained<'_>,
        cutter: &Cutter,
        labelled: bool,
    ) -> Result<SourceReader<'static>> {
        let segmented = cutter.cutting().segment.is_some();
        let live = segmented && self.inputs.iter().any(Input::is_stream);
        let rows = cutter.segment_points().unwrap_or(LIVE_ROWS / 4).clamp(4, LIVE_ROWS);
        let options = self.flags.options().hints(trained.hints).live(live.then_some(rows));
        let options = self.flags.sources(options).trained(trained.classes, trained.provenance);
        Ok(options.require_labels(labelled).segmented(segmented).open(self.sources())?)
    }

    pub(crate) fn sources(&self) -> Vec<Source<'static>> {
        self.inputs.iter().map(Input::source).collect()
    }

    /// Reads all that `reader` has, and notes what it guessed and filled.
    pub(crate) fn read(&self, mut reader: SourceReader<'_>) -> Result<Raw, ps2c::data::Error> {
        let spinner = (!self.is_typed()).then(|| progress::spinner("reading".into()));
        let series = reader.read_all()?;
        drop(spinner);
        self.note_reading(&reader, series.missing());
        Ok(Raw { series, layout: reader.layout().cloned() })
    }

    /// The labelled recordings or series, not yet cut.
    pub(crate) fn labelled(&self) -> Result<Raw> {
        Ok(self.read(self.open(self.sources(), true, self.cutting().segment.is_some())?)?)
    }

    /// The series to train on.
    pub(crate) fn training(&self, raw: Collection) -> Result<Collection> {
        let cutter = Cutter::for_training(&self.cutting(), &raw).map_err(|e| self.blame(e))?;
        let data = self.cut(cutter, raw)?;
        self.note_lone_classes(&data);
        Ok(data)
    }

    /// Such a class trains, but it is often a mistyped label.
    pub(crate) fn note_lone_classes(&self, data: &Collection) {
        let sizes = data.labels().into_iter().flat_map(|l| l.classes().iter().zip(l.counts()));
        let lone: Vec<_> = sizes.filter(|&(_, size)| size == 1).map(|(class, _)| class).collect();
        if let Some(names) = terminal::some_of(&lone) {
            self.note(format!("classes with only one series: {names}"));
        }
    }

    /// All the series for a model. If they are `labelled`, they are cut as for training.
    pub(crate) fn like(&self, trained: Trained<'_>, labelled: bool) -> Result<Collection> {
        let cutter = self.cutter(&trained)?.labelled(labelled);
        let raw = self.read(self.open_for(trained, &cutter, labelled)?)?;
        self.cut(cutter, raw.series)
    }

    pub(crate) fn cutter(&self, trained: &Trained<'_>) -> Result<Cutter> {
        let cutter =
            Cutter::like(trained.provenance, &self.cutting()).map_err(|e| self.blame(e))?;
        Ok(cutter.trained_lengths(trained.lengths.clone()))
    }

    pub(crate) fn cut(&self, mut cutter: Cutter, raw: Collection) -> Result<Collection> {
        let series = cutter.cut(raw).map_err(|error| self.blame(error))?;
        cutter.notes().iter().for_each(|note| self.note(note));
        Ok(series)
    }

    /// Whether someone is typing it, so that nothing should be drawn over their text.
    pub(crate) fn is_typed(&self) -> bool {
        self.inputs.iter().any(Input::is_typed)
    }

    pub(crate) fn note(&self, message: impl fmt::Display) {
        terminal::note(format!("{self}: {message}"));
    }

    pub(crate) fn note_reading(&self, reader: &SourceReader<'_>, filled: usize) {
        for note in reader.notes() {
            terminal::note(format!("{}: {}", note.file, note.text));
        }
        if filled > 0 {
            self.note(format!("filled {}", terminal::count(filled, "missing value")));
        }
    }

    /// As [`blame`](Self::blame), for an error that may be of any kind.
    pub(crate) fn reword(&self, error: anyhow::Error) -> anyhow::Error {
        error.downcast().map_or_else(|other| other, |error| self.blame(error))
    }

    /// Names the flag that an error is about, or else these files.
    pub(crate) fn blame(&self, error: ps2c::Error) -> anyhow::Error {
        let remedy = match error {
            ps2c::Error::ChannelCount { expected, got, .. } if got > expected => {
                "; --channels chooses which to read"
            }
            _ => "",
        };
        flags::in_terms_of_flags(&error).unwrap_or_else(|| anyhow!("{self}: {error}{remedy}"))
    }
}
