//! Open files on their way to becoming series.

use ps2c::{Collection, Cutter, Error, Params, Timing, words};
use ps2c_data::message::Note;
use ps2c_data::{Cause, ColumnRole, Cutting, Layout};

use super::reader::SourceReader;
use crate::note::FileNote;
use crate::wording::listed;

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
    /// If a file cannot be read, or the recordings cannot be cut as asked. The other methods fail in
    /// the same cases.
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

    /// As [`recordings`](Self::recordings), for a model that will scan them for events. The notes say
    /// what that scan will resample and leave out.
    pub fn recordings_to_scan(&mut self) -> Result<Collection, Error> {
        let recordings = self.recordings()?;
        let (mut cutter, discard) = (self.cutter(&recordings)?, &mut |_| Ok::<_, Error>(()));
        cutter.push(recordings.clone(), discard)?;
        cutter.finish(discard)?;
        self.tell_all(cutter.typed_notes());
        Ok(recordings)
    }

    /// The series of those [`recordings`](Self::recordings).
    pub fn cut(&mut self, recordings: Collection) -> Result<Collection, Error> {
        let mut cutter = self.cutter(&recordings)?;
        let series = cutter.cut(recordings)?;
        self.tell_all(cutter.typed_notes());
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
                    self.reader.notes().into_iter().chain(self.about_all(filled_note(filled)));
                self.tell_news(guesses.collect());
            }
            cutter.push(batch, each)?;
            if self.live {
                self.tell_news(self.about_all(cutter.typed_notes()));
            }
            next = self.reader.next().transpose().map_err(Error::from)?;
        }
        cutter.finish(each)?;
        self.note_reading(filled);
        self.tell_all(cutter.typed_notes());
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
        if let Some(fact) = reader.request.label_fact(has_table, reader.folder_labels.as_ref()) {
            facts.retain(|fact| fact.0 != "labels");
            facts.push(fact);
        }
        if let copies @ [_, ..] = reader.left_out_copies() {
            let copies = listed(copies, 6);
            match facts.iter_mut().find(|fact| fact.0 == "left out") {
                Some((_, others)) => *others = format!("{copies}, {others}"),
                None => facts.push(("left out", copies)),
            }
        }
        facts
    }

    /// The role of each column or channel, as in [`SourceReader::columns`].
    pub fn columns(&self) -> Vec<(String, Vec<ColumnRole>)> {
        self.reader.columns()
    }

    fn cutter(&mut self, first: &Collection) -> Result<Cutter, Error> {
        let request = &self.reader.request;
        let is_wanted =
            request.needs_labels() || request.scans_recordings() || first.targets().is_some();
        let labelled = || is_wanted || Timing::of(first, self.cutting.rate).has_labels();
        let new = || Ok(Cutter::for_training(&self.cutting, first)?.labelled(labelled()));
        self.cutter.take().map_or_else(new, Ok)
    }

    fn about_all(&self, notes: impl IntoIterator<Item = Note>) -> Vec<FileNote> {
        notes.into_iter().map(|note| FileNote::new(&self.name, note)).collect()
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
            if self.told.iter().all(|told| !told.same_kind(&note)) {
                self.tell(note);
            }
        }
    }

    /// Notes about all the files.
    pub(super) fn note(&mut self, texts: impl IntoIterator<Item = impl Into<String>>) {
        self.tell_all(texts.into_iter().map(|text| Note::new("series", text.into())));
    }

    fn tell_all(&mut self, notes: impl IntoIterator<Item = Note>) {
        self.about_all(notes).into_iter().for_each(|note| self.tell(note));
    }

    fn note_reading(&mut self, filled: usize) {
        self.reader.notes().into_iter().for_each(|note| self.tell(note));
        self.tell_all(filled_note(filled));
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

fn filled_note(values: usize) -> Option<Note> {
    words::filled(values).map(|text| Note::new("filled", text))
}
