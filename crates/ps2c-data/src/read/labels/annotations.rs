//! Files of annotations: tables, Audacity's labels and Label Studio's exports.

use std::collections::BTreeSet;
use std::io::Read;

use super::name_index::NameIndex;
use super::raw::{Naming, RawAnnotation, RawAnnotations};
use super::rows::read_lines;
use super::time_base::{NAMELESS, TimeBase};
use super::{annotation_rows, studio};
use crate::error::Error;
use crate::message::{Note, quoted};
use crate::read::options::ReadOptions;
use crate::series::{Collection, Placer, Recording, Series};
use crate::settings::{Column, ColumnRole};
use crate::{message, note};

/// Interval or point annotations, stored separately from their recordings.
///
/// ```
/// use ps2c_data::{AnnotationTable, ReadOptions};
///
/// let mut options = ReadOptions::new().segmented(true);
/// let file = "start,end,label\n0,1.5,walk\n1.5,2,run\n";
/// let table = AnnotationTable::read(file.as_bytes(), "labels.csv", false, &mut options)?.unwrap();
/// let log = options.read_from("time,x\n0,4\n0.5,1\n1,5\n1.5,9\n".as_bytes(), "log.csv")?;
///
/// let (log, _notes) = table.attach_noting(log, &[vec!["log.csv".into()]], &options)?;
/// assert_eq!(log.recordings().unwrap()[0].annotations[1].to_string(), "`run` from 1.5 to 2 s");
/// # Ok::<(), ps2c_data::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnnotationTable {
    name: String,
    raw: RawAnnotations,
}

impl AnnotationTable {
    /// Reads a stream, which errors call `name`. None if it holds only labels, with no times.
    ///
    /// A column such as `sample` may hold ids as well as points, and is read as points only if `events`
    /// are wanted. If the options' label or group names a column, it is taken out of the options, which
    /// are then those for the recordings.
    ///
    /// # Errors
    ///
    /// If the stream is not text, a row has no time that can be read, or it is unclear which column
    /// has a role. [`ReadOptions::columns`] settles that.
    pub fn read(
        input: impl Read,
        name: &str,
        events: bool,
        options: &mut ReadOptions,
    ) -> Result<Option<Self>, Error> {
        let mut left = options.clone();
        let raw = read_lines(input, options).and_then(|lines| match studio::tasks(&lines)? {
            Some(tasks) => studio::ranges_in_json(&tasks, options),
            None => annotation_rows::read(lines, events, &mut left),
        });
        let Some(raw) = raw.map_err(|error| error.in_file(name))? else { return Ok(None) };
        left.label.get_or_insert(Column::None);
        *options = left;
        Ok(Some(Self { name: name.to_owned(), raw }))
    }

    /// The name by which errors refer to this table.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each column with its role. Empty if the file is not a table.
    pub fn columns(&self) -> &[ColumnRole] {
        &self.raw.columns
    }

    /// Gives whole recordings these annotations in place of their own, and says what was guessed or
    /// left out. `names` has those that each goes by, such as its id and its file.
    ///
    /// Bare numbers may be seconds on the clock or from the start, or points. They are read in the way
    /// that fits the recordings best.
    ///
    /// # Errors
    ///
    /// If the table does not say which recording each annotation belongs to, or if most annotations lie
    /// outside the recordings in every unit.
    pub fn attach_noting(
        &self,
        mut data: Collection,
        names: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<(Collection, Vec<Note>), Error> {
        let named = |error: Error| error.in_file(&self.name);
        let (mut notes, recordings) = (self.raw.notes.clone(), data.take_recordings());
        let mut recordings = recordings.unwrap_or_else(|| vec![Recording::default(); data.len()]);
        let entries = self.owners(data.len(), names, &mut notes).map_err(named)?;
        let rate = data.provenance().rate().or(options.near_rate).or(options.expected_rate());
        let placer = |(of, series): (_, Series<'_>)| Placer::new(Some(of), series.len(), rate);
        let placers = Vec::from_iter(recordings.iter().zip(data.iter()).map(placer));
        let unit = data.provenance().description.as_ref().and_then(|table| table.time_unit);
        let reading = TimeBase::best(&self.raw, &entries, (&placers, &data), unit, options);
        let reading = reading.map_err(named)?;
        notes.extend(reading.note(&self.raw, &entries));

        let mut annotations = vec![Vec::new(); data.len()];
        for &(row, entry) in &entries {
            annotations[row].push(reading.annotation(entry, &placers[row]).map_err(named)?);
        }
        if entries.iter().any(|(_, entry)| entry.label.is_none()) {
            notes.push(note!(
                "unlabelled-annotations",
                "annotations with no label are called `{NAMELESS}`; {} names a column of labels",
                [columns = "label=COLUMN"]
            ));
        }
        let bare = Vec::from_iter((0..data.len()).filter(|&row| annotations[row].is_empty()));
        let first =
            |row: usize| quoted(names.get(row).and_then(|all| all.first()).map_or("", |n| n));
        notes.extend(bare.first().map(|&row| {
            note!(
                "unannotated-recordings",
                "there are no annotations for {} of the recordings, such as {}",
                bare.len(),
                first(row)
            )
        }));
        for (recording, annotations) in recordings.iter_mut().zip(annotations) {
            (recording.annotations, recording.runs) = (annotations, Vec::new());
        }
        if entries.iter().any(|(_, entry)| entry.group.is_some()) {
            let mut groups = vec![None; data.len()];
            entries.iter().for_each(|(row, entry)| groups[*row] = entry.group.as_ref());
            if let Some(row) = groups.iter().position(Option::is_none) {
                return Err(named(Error::mismatch(format!("{} has no group", first(row)))));
            }
            data = data.with_groups(groups.into_iter().flatten())?;
        }
        Ok((data.with_recordings(recordings)?, notes))
    }

    /// The entries that are of these recordings, each with its recording's place.
    fn owners(
        &self,
        recordings: usize,
        names: &[Vec<String>],
        notes: &mut Vec<Note>,
    ) -> Result<Vec<(usize, &RawAnnotation)>, Error> {
        let (known, entries) =
            (NameIndex::new(&names[..names.len().min(recordings)]), &self.raw.entries);
        let owner = |entry: &RawAnnotation| entry.names.iter().find_map(|name| known.series(name));
        let owned = Vec::from_iter(entries.iter().filter_map(|entry| Some((owner(entry)?, entry))));
        let strays = entries.iter().filter(|entry| owner(entry).is_none());
        let strays = BTreeSet::from_iter(strays.filter_map(|entry| entry.names.first()));
        let stray = strays.first().map(|name| quoted(name));
        let names_files = match self.raw.naming {
            Naming::Ids => false,
            Naming::PerhapsFiles => !owned.is_empty(),
            Naming::Files => true,
        };
        if names_files || owned.is_empty() {
            let mut unowned = entries.iter().filter(|entry| owner(entry).is_none());
            unowned.try_for_each(|entry| {
                entry
                    .names
                    .iter()
                    .try_for_each(|name| known.check_unshared(name, names))
                    .map_err(|e| entry.blame(e))
            })?;
        }
        // A column such as `id` may only number the annotations.
        let is_for_lone =
            recordings == 1 && (!names_files || (owned.is_empty() && strays.len() < 2));
        match stray {
            _ if entries.is_empty() => Ok(owned),
            _ if is_for_lone && (owned.len() < 2 || strays.is_empty()) => {
                let stray = stray.filter(|_| names_files);
                notes.extend(stray.map(|name| {
                    note!(
                        "other-recording-named",
                        "the annotations name another recording, {name}, but are applied to this \
                         one"
                    )
                }));
                Ok(entries.iter().map(|entry| (0, entry)).collect())
            }
            None if owned.len() < entries.len() => Err(Error::ambiguous(
                format!(
                    "the table does not say which of {recordings} recordings each annotation \
                     belongs to"
                ),
                message!(
                    "add a column `file`, name the column of recordings with {}, or give {} a \
                     folder with a file for each recording",
                    [columns = "file=COLUMN"],
                    [labels]
                ),
            )),
            Some(name) if owned.is_empty() => Err(Error::mismatch(format!(
                "the annotations match none of the recordings; they name others, such as \
                     {name}"
            ))),
            stray => {
                notes.extend(stray.map(|name| {
                    note!(
                        "unread-recordings-named",
                        "the annotations name {} recording(s) not among those read, such as {name}",
                        strays.len()
                    )
                }));
                Ok(owned)
            }
        }
    }
}
