//! Reads one file after another, and gives their series ids, labels and groups.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, mem};

use ps2c_data::{Cause, Collection, Column, Error, Layout, Provenance, find_class, limits};

use crate::clips::{self, Clip};
use crate::file::{DataFile, Request};
use crate::folder::{self, Listing, Names, Origin};
use crate::input::{Input, Wanted};
use crate::labels::{Labels, needs_segment, without_annotations};
use crate::message::listed;
use crate::naming::Pattern;
use crate::{Note, Source, SourceOptions, join};

/// Open sources: an iterator over batches of their series, made by [`SourceOptions::open`].
///
/// A batch comes from one file, and the iterator ends after an error. The first table is a guide to
/// the others, whose channels are put in its order. Of several files, a series without an id takes
/// the name of its file.
pub struct SourceReader<'a> {
    options: SourceOptions,
    waiting: VecDeque<(Names, Origin<'a>)>,
    /// The first of those, if they have been decoded already.
    decoded: VecDeque<Clip>,
    /// The other files of WFDB records.
    companions: BTreeSet<PathBuf>,
    many: bool,
    /// Whether a subfolder has given a label.
    pub(crate) uses_subfolders: bool,
    pattern: Option<Pattern>,
    labels: Option<Labels>,
    /// The open file, and the series that it has given.
    current: Option<(Names, DataFile<'a>, usize)>,
    /// The first file's name, channels and provenance.
    first: Option<(String, usize, Arc<Provenance>)>,
    first_channels: Vec<String>,
    layout: Option<Layout>,
    /// Each with the number of other files that it is about.
    notes: Vec<(Note, usize)>,
    /// The names that each series goes by, for the file of labels.
    aliases: Vec<Vec<String>>,
    wanted: Wanted<'a>,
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
        SourceReader::new(self.clone(), sources.into_iter().map(Into::into).collect())
    }
}

impl<'a> SourceReader<'a> {
    fn new(mut options: SourceOptions, sources: Vec<Source<'a>>) -> Result<Self, Error> {
        let given = options.names.as_deref().map(|names| Pattern::new(names, true)).transpose()?;
        let known = options.trained.as_ref().and_then(|trained| trained.1.names.as_deref());
        let pattern = given.or_else(|| Pattern::new(known?, false).ok());
        let SourceOptions { labels, segmented, events, read, .. } = &mut options;
        let labels = labels.as_ref().map(|path| Labels::read(path, *segmented, *events, read));
        let was_joined = options.trained.as_ref().is_some_and(|known| !known.1.joined.is_empty());
        let join = options.join.or(was_joined.then_some(true));
        let Listing { files, many, notes, companions } =
            folder::list(sources, options.labels.as_deref(), join)?;
        Ok(Self {
            waiting: files.into(),
            decoded: VecDeque::new(),
            companions,
            many,
            uses_subfolders: false,
            pattern,
            labels: labels.transpose()?,
            current: None,
            first: None,
            first_channels: Vec::new(),
            layout: None,
            notes: notes.into_iter().map(|note| (note, 0)).collect(),
            aliases: Vec::new(),
            wanted: &|| true,
            options,
        })
    }

    /// Stops reading, with an error, as soon as `wanted` returns `false`.
    #[must_use]
    pub fn while_wanted(self, wanted: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { wanted, ..self }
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

    /// The guesses so far, each once, with those about the file that is open. Ask after reading to get them all.
    pub fn notes(&self) -> Vec<Note> {
        let note = |(note, others): &(Note, usize)| match others {
            0 => note.clone(),
            _ => Note { file: format!("{} and {others} more", note.file), ..note.clone() },
        };
        let open = self.current.iter().flat_map(|(names, file, _)| {
            let is_new = |text: &String| self.notes.iter().all(|entry| entry.0.text != *text);
            let texts = file.notes().into_iter().filter(is_new);
            texts.map(|text| Note { file: names.shown.clone(), text })
        });
        self.notes.iter().map(note).chain(open).collect()
    }

    /// All the series that have not been read yet, as one collection.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or is unlike the first, naming it, or if no series is left.
    pub fn read_all(&mut self) -> Result<Collection, Error> {
        let (mut parts, mut values) = (Vec::<Collection>::new(), 0);
        while let Some(part) = self.advance(true)? {
            values += part.iter().map(|series| series.len() * series.channels()).sum::<usize>();
            Error::check_limit(values, limits::MAX_VALUES, "values")?;
            parts.push(part);
            if self.decoded.is_empty() {
                self.decoded = self.next_clips().into();
            }
        }
        if parts.is_empty() {
            return Err(Cause::Empty.into());
        }
        let all = Collection::concat(parts)?;
        let Some(labels) = &self.labels else { return Ok(all) };
        let lone = self.layout.as_ref().filter(|_| !self.many);
        let (all, notes) =
            labels.join(all, &mem::take(&mut self.aliases), lone, &self.options.read)?;
        self.notes.extend(notes.into_iter().map(|note| (note, 0)));
        Ok(all)
    }

    /// Decodes any clips that come next.
    fn next_clips(&self) -> Vec<Clip> {
        let paths = clips::next(self.waiting.iter().map(|file| &file.1));
        let requests = self.waiting.iter().map(|file| self.request(&file.0));
        clips::read(&Vec::from_iter(paths.into_iter().zip(requests)), self.wanted)
    }

    /// The next batch, which is a whole file if `whole`.
    fn advance(&mut self, whole: bool) -> Result<Option<Collection>, Error> {
        loop {
            let (names, mut file, given) = match (self.current.take(), self.waiting.front()) {
                (Some(current), _) => current,
                (None, None) => return Ok(None),
                (None, Some((names, _))) => {
                    let name = names.shown.clone();
                    self.open_next().map_err(|error| self.fail(error, &name))?
                }
            };
            // Annotations may come anywhere in a file, so one that needs them is read whole.
            let is_named =
                names.subfolder.is_some() || self.pattern.as_ref().is_some_and(Pattern::has_answer);
            let needs_own = self.options.events || (file.layout().is_none() && !is_named);
            let whole = whole || (self.options.require_labels && needs_own);
            let batch = file.next(whole).and_then(|batch| {
                batch.map(|batch| self.adopt(batch, &names, file.layout(), given)).transpose()
            });
            let batch = batch.map_err(|error| self.fail(error, &names.shown))?;
            match &batch {
                Some(batch) if !whole => self.current = Some((names, file, given + batch.len())),
                _ => self.close(&names, &file),
            }
            if batch.is_some() {
                return Ok(batch);
            }
        }
    }

    fn fail(&mut self, error: Error, file: &str) -> Error {
        self.waiting.clear();
        error.in_file(file)
    }

    fn request(&self, names: &Names) -> Request<'_> {
        let SourceOptions { read, segmented, require_labels, sheet, trained, .. } = &self.options;
        let named = self.pattern.as_ref().is_some_and(Pattern::has_answer);
        let elsewhere =
            named || self.labels.is_some() || names.subfolder.is_some() || self.options.events;
        let like = self.first.as_ref().and_then(|first| first.2.description.clone());
        let mut read =
            read.clone().segmented(*segmented).require_labels(*require_labels && !elsewhere);
        if self.many {
            read = read.recordings(true).like(like);
        }
        if named && self.options.names.is_some() && read.stated_label().is_none() {
            read = read.label(Column::None);
        }
        Request {
            options: read,
            sheet: sheet.as_deref(),
            segmented: *segmented,
            trained: trained.as_ref().map(|trained| &trained.1),
            first_channels: &self.first_channels,
        }
    }

    fn open_next(&mut self) -> Result<(Names, DataFile<'a>, usize), Error> {
        let (names, origin) = self.waiting.pop_front().ok_or(Cause::Empty)?;
        if let Some((whole, notes)) = self.decoded.pop_front().flatten().transpose()? {
            return Ok((names, DataFile::Read(whole.map(Box::new), notes), 0));
        }
        let request = self.request(&names);
        let file = match origin {
            Origin::Path(path) => DataFile::open(Input::open(&path, self.wanted)?, &request),
            Origin::Stream(stream) => {
                DataFile::open(Input::new(&names.shown, stream, self.wanted), &request)
            }
            Origin::Joined(paths) => join::open(&paths, &request, self.wanted),
        };
        Ok((names, file?, 0))
    }

    fn close(&mut self, names: &Names, file: &DataFile<'_>) {
        self.layout = self.layout.take().or_else(|| file.layout().cloned());
        let SourceOptions { require_labels, read, .. } = &self.options;
        let passed_over = file.layout().and_then(Layout::label).filter(|_| {
            *require_labels
                && names.subfolder.is_some()
                && read.stated_label().is_none()
                && !read.reads_targets()
        });
        let passed_over = passed_over.map(|column| {
            format!("the labels are those in `{column}`; --label none takes the subfolders' names")
        });
        let passed_over = passed_over.filter(|_| !self.options.events);
        self.note(names, file.notes().into_iter().chain(passed_over));
    }

    fn note(&mut self, names: &Names, texts: impl IntoIterator<Item = String>) {
        for text in texts {
            match self.notes.iter_mut().find(|entry| entry.0.text == text) {
                Some((_, others)) => *others += 1,
                None => self.notes.push((Note { file: names.shown.clone(), text }, 0)),
            }
        }
    }

    /// Completes a batch of a file that has `given` so many series before it.
    fn adopt(
        &mut self,
        batch: Collection,
        names: &Names,
        layout: Option<&Layout>,
        given: usize,
    ) -> Result<Collection, Error> {
        let mut batch = self.match_first(batch, names)?;
        let found = self
            .pattern
            .as_ref()
            .map(|p| p.find(&names.shown, batch.ids(), !self.many, batch.len()));
        let mut found = found.transpose()?.unwrap_or_default();
        let has_runs = batch.recordings().is_some_and(|all| !all[0].runs.is_empty());
        let has_any = has_runs || batch.labels().is_some() || batch.targets().is_some();
        let has_own = layout.map_or(has_any, |l| l.label().is_some());
        if has_own && self.options.names.is_none() {
            (found.labels, found.targets) = (None, None);
        }
        let SourceOptions { require_labels, trained, read, events, segmented, .. } = &self.options;
        let is_numeric = read.reads_targets() || found.targets.is_some();
        if *require_labels
            && is_numeric
            && !has_own
            && found.targets.is_none()
            && self.labels.is_none()
        {
            let message = "found no targets; give --target with their column, --names with \
                           (?P<target>…), or --labels";
            return Err(Cause::Unlabelled(message.into()).into());
        }
        let has_own = has_own || is_numeric;
        let is_class = |name: &&String| {
            *require_labels
                || trained.as_ref().is_none_or(|known| find_class(&known.0, name).is_some())
        };
        if let Some(label) = names.subfolder.as_ref().filter(is_class).filter(|_| !has_own) {
            self.uses_subfolders |= found.labels.is_none();
            found.labels.get_or_insert_with(|| vec![label.clone(); batch.len()]);
        }
        // Beside annotations, a file's one label would be that of the time between them.
        if *events || self.labels.is_some() {
            found.labels = None;
        } else if found.labels.is_some() && *segmented {
            batch = without_annotations(batch)?;
        }
        let is_annotated = batch.recordings().is_some_and(|all| !all[0].annotations.is_empty());
        if let Some(label) = read.stated_default_label().filter(|_| layout.is_none() && !has_own) {
            found.labels.get_or_insert_with(|| vec![label.into(); batch.len()]);
        }
        if *require_labels && !has_own && found.labels.is_none() && self.labels.is_none() {
            let message = "found no labels; put the files in a subfolder for each class, or give \
                           --names or --labels";
            match (is_annotated, segmented) {
                (true, false) => return Err(needs_segment(&names.shown)),
                (false, _) if !events => return Err(Cause::Unlabelled(message.into()).into()),
                _ => {}
            }
        }
        batch = found.give(batch)?;
        if let Some(labels) = &self.labels {
            let id = |row: usize| batch.ids().map(|ids| ids[row].clone());
            // The rows of a lone file go by their ids or their order, not by its name.
            let by_file = self.many || batch.len() == 1;
            let aliases = |row| {
                if by_file { names.aliases(id(row).as_deref()) } else { Vec::from_iter(id(row)) }
            };
            let (aliases, notes) = (Vec::from_iter((0..batch.len()).map(aliases)), &mut Vec::new());
            (batch, *notes) = labels.annotate(batch, (names, &aliases), *events)?;
            self.aliases.extend(aliases);
            self.note(names, notes.drain(..));
        }
        if self.many || self.options.segmented {
            batch = names.name_series(batch, layout, given, self.many, self.options.segmented)?;
        }
        Ok(batch)
    }

    /// Checks a batch against the first file, and gives it the provenance of all.
    fn match_first(&mut self, batch: Collection, names: &Names) -> Result<Collection, Error> {
        let (name, channels, first) = self.first.get_or_insert_with(|| {
            self.first_channels = batch.channel_names().unwrap_or_default().to_vec();
            let mut provenance = batch.provenance().clone();
            provenance.names = self.pattern.as_ref().map(|pattern| pattern.text().to_owned());
            provenance.sheet.clone_from(&self.options.sheet);
            (names.shown.clone(), batch.channels(), Arc::new(provenance))
        });
        if batch.channels() != *channels {
            let got = batch.channels();
            let message = format!(
                "it has {got} channel(s), but {name} has {channels}; --channels chooses which to read"
            );
            return Err(Cause::Mismatch(message).into());
        }
        let (own, first) = (batch.provenance(), Arc::clone(first));
        let other_axis = own.axis.is_some() && first.axis.is_some() && own.axis != first.axis;
        let differs =
            |(own, first): (&String, &String)| own != first && !own.is_empty() && !first.is_empty();
        let other_units = own.units.iter().zip(&first.units).any(differs);
        let texts = [
            other_axis.then(|| {
                format!("its axis is not that of {name}, and points are matched by position")
            }),
            other_units.then(|| {
                let (own, first) = (listed(&own.units, 6), listed(&first.units, 6));
                format!("its units are {own} and those of {name} are {first}; none is converted")
            }),
        ];
        for text in texts.into_iter().flatten() {
            if !self.notes.iter().any(|entry| entry.0.text == text) {
                self.notes.push((Note { file: names.shown.clone(), text }, 0));
            }
        }
        Ok(batch.with_provenance(first))
    }
}

impl Iterator for SourceReader<'_> {
    type Item = Result<Collection, Error>;

    /// With a file of labels, all the series come as one batch.
    fn next(&mut self) -> Option<Self::Item> {
        if self.labels.is_some() {
            return (!self.waiting.is_empty()).then(|| self.read_all());
        }
        self.advance(false).transpose()
    }
}

impl fmt::Debug for SourceReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SourceReader").field("options", &self.options).finish_non_exhaustive()
    }
}
