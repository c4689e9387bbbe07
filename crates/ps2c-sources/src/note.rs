//! Notes, with the files that they are about.

use ps2c_data::message::{Message, Note};

/// Something that the user should hear of, though reading goes on: a guess, or data left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileNote {
    /// The file or folder that the note is about. Of several, the first and the number of the rest.
    pub file: String,
    /// What was guessed, skipped or left out: the [`message`](Self::message) as it displays.
    pub text: String,
    note: Note,
}

impl FileNote {
    pub(crate) fn new(file: impl Into<String>, note: Note) -> Self {
        Self { file: file.into(), text: note.to_string(), note }
    }

    /// A short name for the kind of note, such as `skipped-files`, which does not depend on its wording.
    pub fn kind(&self) -> &'static str {
        self.note.kind()
    }

    /// The text with its settings as typed parts, for a front end to [spell](Message::spell).
    pub fn message(&self) -> &Message {
        self.note.message()
    }

    /// Whether one note is at most a recount of the other.
    #[cfg(feature = "loader")]
    pub(crate) fn same_kind(&self, other: &Self) -> bool {
        self.note.same_kind(&other.note)
    }
}

/// The notes of many files, in which a note that several files share stands once.
#[derive(Clone, Default)]
pub(crate) struct NoteList {
    /// Each with the first file that it is about, and the number of other such files.
    entries: Vec<(FileNote, usize)>,
}

impl NoteList {
    pub(crate) fn add(&mut self, file: &str, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            match self.entries.iter_mut().find(|entry| entry.0.note == note) {
                Some((_, other_files)) => *other_files += 1,
                None => self.entries.push((FileNote::new(file, note), 0)),
            }
        }
    }

    /// Adds the notes that are new, and does not count the file for the others.
    pub(crate) fn add_new(&mut self, file: &str, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            if self.entries.iter().all(|entry| entry.0.note != note) {
                self.entries.push((FileNote::new(file, note), 0));
            }
        }
    }

    /// Adds notes that each keep their own file.
    pub(crate) fn append(&mut self, notes: impl IntoIterator<Item = FileNote>) {
        self.entries.extend(notes.into_iter().map(|note| (note, 0)));
    }

    pub(crate) fn into_notes(self) -> Vec<FileNote> {
        let counted = |(note, other_files): (FileNote, usize)| match other_files {
            0 => note,
            _ => FileNote { file: format!("{} and {other_files} more", note.file), ..note },
        };
        self.entries.into_iter().map(counted).collect()
    }
}
