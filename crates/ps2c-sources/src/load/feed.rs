//! Open files on their way to becoming series.

use ps2c::{Collection, Cutter, Error, Timing, words};
use ps2c_data::{Cause, Cutting, Layout};

use crate::{Note, SourceReader};

/// What [`Loader::open`](crate::Loader::open) gives: series to be taken whole or as a stream.
pub struct Feed<'a> {
    pub(super) reader: SourceReader<'a>,
    pub(super) name: String,
    pub(super) cutting: Cutting,
    pub(super) labelled: bool,
    /// A model's. Otherwise the first recordings settle it.
    pub(super) cutter: Option<Cutter>,
    pub(super) notes: &'a mut dyn FnMut(Note),
}

impl Feed<'_> {
    /// All the series.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the recordings cannot be cut as asked. So for the other methods.
    pub fn series(&mut self) -> Result<Collection, Error> {
        let (is_for_training, recordings) =
            (self.labelled && self.cutter.is_none(), self.recordings()?);
        let series = self.cut(recordings)?;
        if is_for_training {
            self.note_lone_classes(&series);
        }
        Ok(series)
    }

    /// All that the files hold, not yet cut.
    pub fn recordings(&mut self) -> Result<Collection, Error> {
        let recordings = self.reader.read_all()?;
        self.note_reading(recordings.missing());
        Ok(recordings)
    }

    /// The series of those [`recordings`](Self::recordings).
    pub fn cut(&mut self, recordings: Collection) -> Result<Collection, Error> {
        let mut cutter = self.cutter(&recordings)?;
        let series = cutter.cut(recordings)?;
        self.note(cutter.notes());
        Ok(series)
    }

    /// Gives `each` the series as they are complete, in bounded memory.
    pub fn stream<E: From<Error>>(
        &mut self,
        each: &mut dyn FnMut(Collection) -> Result<(), E>,
    ) -> Result<(), E> {
        let first = self.reader.next().unwrap_or(Err(Cause::Empty.into())).map_err(Error::from)?;
        let (mut cutter, mut filled) = (self.cutter(&first)?, 0);
        for batch in [Ok(first)].into_iter().chain(&mut self.reader) {
            let batch = batch.map_err(Error::from)?;
            filled += batch.missing();
            cutter.push(batch, each)?;
        }
        cutter.finish(each)?;
        self.note_reading(filled);
        self.note(cutter.notes());
        Ok(())
    }

    /// How the first table was understood, once it has been read.
    pub fn layout(&self) -> Option<&Layout> {
        self.reader.layout()
    }

    fn cutter(&mut self, first: &Collection) -> Result<Cutter, Error> {
        let labelled = || self.labelled || Timing::of(first, None).has_labels();
        let new = || Ok(Cutter::for_training(&self.cutting, first)?.labelled(labelled()));
        self.cutter.take().map_or_else(new, Ok)
    }

    /// Notes about all the files.
    pub(super) fn note(&mut self, texts: impl IntoIterator<Item = String>) {
        texts.into_iter().for_each(|text| (self.notes)(Note { file: self.name.clone(), text }));
    }

    fn note_reading(&mut self, filled: usize) {
        self.reader.notes().into_iter().for_each(&mut self.notes);
        self.note(words::filled(filled));
    }

    /// Such a class trains, but it is often a mistyped label.
    pub(super) fn note_lone_classes(&mut self, data: &Collection) {
        let sizes = data.labels().into_iter().flat_map(|l| l.classes().iter().zip(l.counts()));
        let lone = Vec::from_iter(sizes.filter(|&(_, size)| size == 1).map(|(class, _)| class));
        self.note(
            words::some_of(&lone).map(|names| format!("classes with only one series: {names}")),
        );
    }
}
