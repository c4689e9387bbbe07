//! Reads one file after another, and gives their series ids, labels and groups.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, mem};

use ps2c_data::{
    Cause, Collection, ColumnRole, Error, Layout, Provenance, Recording, Role, limits, message,
    note,
};

use super::clips::{self, Clip};
use super::leakage::{Leak, LeakCheck};
use super::request::Request;
use crate::SourceOptions;
use crate::files::join;
use crate::files::label_file::{FileColumns, LabelFile, Labelled};
use crate::files::label_source::LabelSource;
use crate::files::listing::Listing;
use crate::files::source::{BatchPlace, FileName, Origin, Source};
use crate::formats::FileRequest;
use crate::formats::data_file::{DataFile, Decoded};
use crate::input::{Input, KeepGoing};
use crate::note::{FileNote, NoteList};
use crate::wording::{listed, mismatch};

/// Open sources: an iterator over batches of their series, made by [`SourceOptions::open`].
///
/// A batch comes from one file, and the iterator ends after an error. The first table is a guide to
/// the others, whose channels are put in its order. Of several files, a series without an id takes
/// the name of its file.
pub struct SourceReader<'a> {
    pub(super) request: Request,
    /// The files that have not been opened.
    waiting: VecDeque<(FileName, Origin<'a>)>,
    /// The first of the `waiting` files, if they have been decoded ahead of their turn.
    decoded: VecDeque<Clip>,
    companions: BTreeSet<PathBuf>,
    many_files: bool,
    /// A subfolder or a manifest, if one has given a label.
    pub(super) folder_labels: Option<LabelSource>,
    label_file: Option<LabelFile>,
    /// The names that each series so far goes by in the `label_file`.
    aliases: Vec<Vec<String>>,
    current: Option<OpenFile<'a>>,
    first: Option<FirstFile>,
    /// That of the first table, once it has been read to its end.
    layout: Option<Layout>,
    /// Those of the first data file, and then of any table of labels.
    columns: Vec<FileColumns>,
    /// None if the channels are not to be checked, or have been.
    leak_check: Option<LeakCheck>,
    /// What that check found.
    pub(super) leak: Option<Leak>,
    notes: NoteList,
    keep_going: KeepGoing<'a>,
}

struct OpenFile<'a> {
    name: FileName,
    file: DataFile<'a>,
    series_given: usize,
}

/// What the other files must agree with.
struct FirstFile {
    path: String,
    channels: usize,
    channel_names: Vec<String>,
    /// That of all the series.
    provenance: Arc<Provenance>,
}

impl SourceOptions {
    /// Lists the files, and is ready to read them one after another.
    ///
    /// # Errors
    ///
    /// If a folder cannot be listed, has a cycle of links or holds no data files, or if the pattern
    /// of names or the file of labels is not valid.
    pub fn open<'a>(
        &self,
        sources: impl IntoIterator<Item = impl Into<Source<'a>>>,
    ) -> Result<SourceReader<'a>, Error> {
        let sources = sources.into_iter().map(Into::into).collect();
        SourceReader::new(Request::settle(self.clone())?, sources)
    }
}

impl<'a> SourceReader<'a> {
    fn new(mut request: Request, sources: Vec<Source<'a>>) -> Result<Self, Error> {
        let listing = Listing::new(sources, request.label_path(), request.join())?;
        let mut notes = NoteList::default();
        notes.append(listing.notes);
        Ok(Self {
            label_file: request.read_label_file()?,
            leak_check: request.checks_leakage().then(LeakCheck::default),
            leak: None,
            columns: Vec::new(),
            request,
            waiting: listing.files.into(),
            decoded: VecDeque::new(),
            companions: listing.companions,
            many_files: listing.many_files,
            folder_labels: None,
            aliases: Vec::new(),
            current: None,
            first: None,
            layout: None,
            notes,
            keep_going: &|| true,
        })
    }

    /// Stops reading, with an error, as soon as `wanted` returns `false`.
    #[must_use]
    pub fn while_wanted(self, wanted: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { keep_going: wanted, ..self }
    }

    /// The files that have not been opened yet, and the other files of all WFDB records.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let waiting = self.waiting.iter().flat_map(|(_, origin)| origin.paths());
        waiting.chain(&self.companions).map(PathBuf::as_path)
    }

    /// How the first table was understood, once it has been read.
    pub fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    /// The role of each column or channel, with the path of its file: those of the first data file, and
    /// then those of any table of labels or annotations. Ask after reading.
    pub fn columns(&self) -> Vec<(String, Vec<ColumnRole>)> {
        let mut files = self.columns.clone();
        let copies = self.left_out_copies();
        for column in files.iter_mut().take(1).flat_map(|file| &mut file.1) {
            if column.role == Role::Value && copies.contains(&column.name) {
                (column.role, column.stated) = (Role::Ignored, false);
            }
        }
        files
    }

    /// The names of the channels that are left out for being copies of the labels or the target.
    pub(super) fn left_out_copies(&self) -> &[String] {
        self.leak.as_ref().filter(|leak| leak.can_leave_out).map_or(&[], |leak| &leak.names)
    }

    /// The notes so far, each once, with those on the file that is open. Ask after reading to get all.
    pub fn notes(&self) -> Vec<FileNote> {
        let mut notes = self.notes.clone();
        if let Some(open) = &self.current {
            notes.add_new(&open.name.path, open.file.notes());
        }
        if let Some((leak, first)) = self.leak.as_ref().zip(self.first.as_ref()) {
            notes.add_new(&first.path, [leak.note()]);
        }
        notes.into_notes()
    }

    /// All the series that have not been read yet, as one collection.
    ///
    /// Unless they are [for a model](SourceOptions::trained) or the channels were named, a channel that
    /// is a duplicate of the labels or of the target is left out, with a note.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is unlike the first, naming it, or if no series is left.
    pub fn read_all(&mut self) -> Result<Collection, Error> {
        let (mut parts, mut values) = (Vec::<Collection>::new(), 0);
        while let Some(part) = self.next_batch(true)? {
            values += part.iter().map(|series| series.len() * series.channels()).sum::<usize>();
            Error::check_limit(values, limits::MAX_VALUES, "values")?;
            parts.push(part);
            if self.decoded.is_empty() {
                self.decoded = self.decode_next_clips().into();
            }
        }
        if parts.is_empty() {
            return Err(Cause::Empty.into());
        }
        let mut all = Collection::concat(parts)?;
        if let Some((label_file, path)) = self.label_file.as_ref().zip(self.request.label_path()) {
            let lone = if self.many_files { None } else { self.layout.as_ref() };
            let (aliases, options) = (mem::take(&mut self.aliases), &self.request.options.read);
            let (labelled, notes) = label_file.label_all(all, &aliases, lone, options)?;
            all = labelled;
            self.notes.append(notes);
            self.columns.extend(label_file.columns(path, &aliases));
        }
        if let Some(mut check) = self.leak_check.take() {
            check.observe(&all);
            self.leak = check.finish();
        }
        self.without_copies(all)
    }

    fn without_copies(&self, series: Collection) -> Result<Collection, Error> {
        match &self.leak {
            Some(leak) => leak.leave_out(series),
            None => Ok(series),
        }
    }

    /// Reads as far as it takes to find the copies of the labels or the target, so that another
    /// reading in batches can [leave them out](Self::leave_out) from its first batch on.
    #[cfg(feature = "loader")]
    pub(super) fn find_leak(mut self) -> Result<Option<Leak>, Error> {
        if self.label_file.is_some() {
            // All the series come as one batch, which is checked then.
            return Ok(None);
        }
        let Some(mut check) = self.leak_check.take() else { return Ok(None) };
        while !check.is_settled()
            && let Some(batch) = self.next_batch(false)?
        {
            check.observe(&batch);
        }
        Ok(check.finish())
    }

    #[cfg(feature = "loader")]
    pub(super) fn leave_out(&mut self, leak: Option<Leak>) {
        if self.label_file.is_none() {
            (self.leak_check, self.leak) = (None, leak);
        }
    }

    fn decode_next_clips(&self) -> Vec<Clip> {
        let paths = clips::leading(self.waiting.iter().map(|file| &file.1));
        let requests = self.waiting.iter().map(|file| self.file_request(&file.0));
        clips::decode(&Vec::from_iter(paths.into_iter().zip(requests)), self.keep_going)
    }

    /// The next batch, which is all that is left of a file if `whole`.
    fn next_batch(&mut self, whole: bool) -> Result<Option<Collection>, Error> {
        loop {
            let mut open = match self.current.take() {
                Some(open) => open,
                None => {
                    let Some((name, origin)) = self.waiting.pop_front() else { return Ok(None) };
                    let file = self.open(&name, origin).map_err(|error| self.fail(error, &name))?;
                    OpenFile { name, file, series_given: 0 }
                }
            };
            let is_table = open.file.layout().is_some();
            let whole = whole || self.request.needs_whole_file(&open.name, is_table);
            let batch = open.file.next(whole);
            let batch = batch.and_then(|batch| batch.map(|b| self.complete(b, &open)).transpose());
            let batch = batch.map_err(|error| self.fail(error, &open.name))?;
            match &batch {
                Some(batch) if !whole => {
                    open.series_given += batch.len();
                    self.current = Some(open);
                }
                _ => self.close(&open),
            }
            if batch.is_some() {
                return Ok(batch);
            }
        }
    }

    fn fail(&mut self, error: Error, name: &FileName) -> Error {
        self.waiting.clear();
        error.in_file(&name.path)
    }

    fn file_request<'r>(&'r self, name: &'r FileName) -> FileRequest<'r> {
        let first = self.first.as_ref();
        let table = first.and_then(|first| first.provenance.description.as_ref());
        let channels = first.map_or(&[][..], |first| &first.channel_names);
        self.request.for_file(name, self.many_files, table, channels)
    }

    fn open(&mut self, name: &FileName, origin: Origin<'a>) -> Result<DataFile<'a>, Error> {
        if let Some(decoded) = self.decoded.pop_front().flatten().transpose()? {
            return Ok(DataFile::Decoded(decoded));
        }
        let (request, keep_going) = (self.file_request(name), self.keep_going);
        match origin {
            Origin::Path(path) => DataFile::open(Input::open(&path, keep_going)?, &request),
            Origin::Stream(stream) => {
                DataFile::open(Input::new(&name.path, stream, keep_going), &request)
            }
            Origin::Memory(series) => {
                let changes = |own: &Recording| !own.runs.is_empty() || !own.targets.is_empty();
                if !self.request.is_segmented()
                    && series.recordings().unwrap_or_default().iter().any(changes)
                {
                    let problem = "the data has a label or a target for each time point";
                    return Err(
                        Error::ambiguous(problem, message!("give {}", [segment])).of_recording()
                    );
                }
                let (recording, notes, columns) = (Some(*series), Vec::new(), Vec::new());
                Ok(DataFile::Decoded(Box::new(Decoded { recording, notes, columns })))
            }
            Origin::Joined(paths) => join::open(&paths, &request, keep_going),
        }
    }

    fn close(&mut self, OpenFile { name, file, .. }: &OpenFile<'_>) {
        if self.columns.is_empty() {
            self.columns.push((name.path.clone(), file.columns().to_vec()));
        }
        self.layout = self.layout.take().or_else(|| file.layout().cloned());
        let unused = file.layout().and_then(|layout| self.request.unused_subfolder(name, layout));
        self.notes.add(&name.path, file.notes().into_iter().chain(unused));
    }

    /// Gives a batch of the `open` file its provenance, its labels and its ids.
    fn complete(&mut self, batch: Collection, open: &OpenFile<'_>) -> Result<Collection, Error> {
        let (name, layout, many_files) = (&open.name, open.file.layout(), self.many_files);
        let batch = self.match_first(batch, name)?;
        let (mut batch, source) = self.request.label(batch, name, layout, many_files)?;
        if matches!(source, LabelSource::Subfolder(_) | LabelSource::Manifest(_)) {
            self.folder_labels = Some(source);
        }
        if let Some(label_file) = &mut self.label_file {
            let aliases = name.aliases(&batch, many_files);
            let (path, start_time) = (Path::new(&name.path), open.file.start_time());
            let file = Labelled { path, aliases: &aliases, start_time };
            let (labelled, notes) = label_file.label_one(batch, file)?;
            batch = labelled;
            self.aliases.extend(aliases);
            self.notes.add(&name.path, notes);
        }
        let (series_before, segmented) = (open.series_given, self.request.is_segmented());
        if many_files || segmented {
            let place = BatchPlace { layout, series_before, many_files, segmented };
            batch = name.give_ids(batch, place)?;
        }
        Ok(batch)
    }

    /// Checks a batch against the first file, and gives it the provenance of all.
    fn match_first(&mut self, batch: Collection, name: &FileName) -> Result<Collection, Error> {
        let FirstFile { path, channels, provenance: first, .. } =
            self.first.get_or_insert_with(|| {
                let mut provenance = batch.provenance().clone();
                provenance.names = self.request.pattern.as_ref().map(|p| p.text().to_owned());
                provenance.sheet.clone_from(&self.request.options.sheet);
                FirstFile {
                    path: name.path.clone(),
                    channels: batch.channels(),
                    channel_names: batch.channel_names().unwrap_or_default().to_vec(),
                    provenance: Arc::new(provenance),
                }
            });
        if batch.channels() != *channels {
            return Err(mismatch(message!(
                "it has {} channel(s), but {path} has {channels}; {} chooses which to read",
                batch.channels(),
                [channels]
            )));
        }
        let own = batch.provenance();
        if own.axis.is_some() && first.axis.is_some() && own.axis != first.axis {
            let note = note!(
                "other-axis",
                "its axis is not that of {path}, and points are matched by position"
            );
            self.notes.add_new(&name.path, [note]);
        }
        let differ = |(a, b): (&String, &String)| a != b && !a.is_empty() && !b.is_empty();
        if own.units.iter().zip(&first.units).any(differ) {
            let (own, first) = (listed(&own.units, 6), listed(&first.units, 6));
            let note = note!(
                "other-units",
                "its units are {own} and those of {path} are {first}; the values are not converted"
            );
            self.notes.add_new(&name.path, [note]);
        }
        Ok(batch.with_provenance(Arc::clone(first)))
    }
}

impl Iterator for SourceReader<'_> {
    type Item = Result<Collection, Error>;

    /// With a file of labels, all the series come as one batch. Otherwise a copy of the labels or the
    /// target among the channels is known only after the last batch, so it stays, and gets a note.
    fn next(&mut self) -> Option<Self::Item> {
        if self.label_file.is_some() {
            return (!self.waiting.is_empty()).then(|| self.read_all());
        }
        match self.next_batch(false) {
            Ok(Some(batch)) => {
                self.leak_check.iter_mut().for_each(|check| check.observe(&batch));
                Some(self.without_copies(batch))
            }
            Ok(None) => {
                if let Some(mut leak) = self.leak_check.take().and_then(LeakCheck::finish) {
                    leak.can_leave_out = false;
                    self.leak = Some(leak);
                }
                None
            }
            Err(error) => Some(Err(error)),
        }
    }
}

impl fmt::Debug for SourceReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = &self.request.options;
        f.debug_struct("SourceReader").field("options", options).finish_non_exhaustive()
    }
}
