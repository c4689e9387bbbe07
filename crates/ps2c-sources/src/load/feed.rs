//! Open files on their way to becoming series.

use ps2c::{Collection, Cutter, Error, Params, Timing, words};
use ps2c_data::message::Note;
use ps2c_data::{Cause, Cutting, Layout};

use super::reader::SourceReader;
use crate::note::FileNote;

/// What [`Loader::open`](crate::Loader::open) gives: series to be taken whole or as a stream.
pub struct Feed<'a> {
    pub(super) reader: SourceReader<'a>,
    pub(super) name: String,
    pub(super) cutting: Cutting,
    pub(super) live: bool,
    /// A model's. Otherwise the first recordings settle it.
    pub(super) cutter: Option<Cutter>,
    /// The notes that have been given.
    pub(super) told: Vec<FileNote>,
    pub(super) notes: &'a mut dyn FnMut(FileNote),
}

impl Feed<'_> {
    /// All the series.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the recordings cannot be cut as asked. So for the other methods.
    pub fn series(&mut self) -> Result<Collection, Error> {
        let recordings = self.recordings()?;
        self.cut(recordings)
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
    ///
    /// On [live](crate::Loader::live) input a note comes when its cause does, and at the end once
    /// more if its counts have grown.
    pub fn stream<E: From<Error>>(
        &mut self,
        each: &mut dyn FnMut(Collection) -> Result<(), E>,
    ) -> Result<(), E> {
        let first = self.reader.next().unwrap_or(Err(Cause::Empty.into())).map_err(Error::from)?;
        let (mut cutter, mut filled) = (self.cutter(&first)?, 0);
        let mut next = Some(first);
        while let Some(batch) = next {
            filled += batch.missing();
            if self.live {
                let guesses =
                    self.reader.notes().into_iter().chain(self.about_all(words::filled(filled)));
                self.tell_news(guesses.collect());
            }
            cutter.push(batch, each)?;
            if self.live {
                self.tell_news(self.about_all(cutter.notes()));
            }
            next = self.reader.next().transpose().map_err(Error::from)?;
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

    /// Named lines that say how the files were understood, once they have been read: where the labels
    /// and the times came from, and what was left out.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let mut facts = self.layout().map(Layout::summary).unwrap_or_default();
        let (has_table, reader) = (self.layout().is_some(), &self.reader);
        if let Some(fact) = reader.request.label_fact(has_table, reader.used_subfolders) {
            facts.retain(|fact| fact.0 != "labels");
            facts.push(fact);
        }
        facts
    }

    fn cutter(&mut self, first: &Collection) -> Result<Cutter, Error> {
        let request = &self.reader.request;
        let is_wanted =
            request.needs_labels() || request.scans_recordings() || first.targets().is_some();
        let labelled = || is_wanted || Timing::of(first, None).has_labels();
        let new = || Ok(Cutter::for_training(&self.cutting, first)?.labelled(labelled()));
        self.cutter.take().map_or_else(new, Ok)
    }

    fn about_all(&self, texts: impl IntoIterator<Item = String>) -> Vec<FileNote> {
        texts.into_iter().map(|text| FileNote::new(&self.name, Note::new("series", text))).collect()
    }

    /// Gives a note unless it has been given already.
    fn tell(&mut self, note: FileNote) {
        if !self.told.contains(&note) {
            self.told.push(note.clone());
            (self.notes)(note);
        }
    }

    /// Gives the notes that say more than that something was counted again.
    fn tell_news(&mut self, notes: Vec<FileNote>) {
        for note in notes {
            if self.told.iter().all(|told| gist(&told.text) != gist(&note.text)) {
                self.tell(note);
            }
        }
    }

    /// Notes about all the files.
    pub(super) fn note(&mut self, texts: impl IntoIterator<Item = String>) {
        self.about_all(texts).into_iter().for_each(|note| self.tell(note));
    }

    fn note_reading(&mut self, filled: usize) {
        self.reader.notes().into_iter().for_each(|note| self.tell(note));
        self.note(words::filled(filled));
    }

    /// Notes the classes of training `data` that have too few series for these `params`.
    pub(super) fn note_classes(&mut self, params: &Params, data: &Collection) {
        if let Some(labels) = data.labels()
            && !self.reader.request.scans_recordings()
        {
            self.note(words::class_sizes(params, labels.classes(), &labels.counts()));
        }
    }
}

/// A note without its numbers and its plurals. What it quotes, such as a channel's name, stays.
fn gist(text: &str) -> String {
    let parts = text.split('`').enumerate().map(|(place, part)| match place % 2 {
        0 => part.replace(|c: char| !c.is_alphabetic() || "es".contains(c), ""),
        _ => part.to_owned(),
    });
    parts.collect()
}
