//! One of the files that are joined.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use ps2c_data::message::Note;
use ps2c_data::{
    Cause, Clock, Collection, Column, ColumnRole, Error, ReadOptions, Recording, Role, TimeUnit,
    limits, message, note,
};

use crate::files::data_files::stem;
use crate::formats::FileRequest;
use crate::formats::data_file::DataFile;
use crate::input::{self, Input, KeepGoing, next_bytes};
use crate::signal::decoder::Channel;
use crate::wording::{malformed, quoted};

/// A file's guessed unit of time gives way to another if the file then shares more than
/// [`GOOD_OVERLAP`] of the time with the reference file, and otherwise less than [`POOR_OVERLAP`].
const GOOD_OVERLAP: f64 = 0.5;
const POOR_OVERLAP: f64 = 0.1;
const UNITS: [TimeUnit; 5] = {
    use TimeUnit::*;
    [Nanoseconds, Microseconds, Milliseconds, Seconds, Minutes]
};

/// A file, and how it is to be read.
pub(super) struct SensorFile<'r> {
    path: &'r Path,
    request: FileRequest<'r>,
    keep_going: KeepGoing<'r>,
}

/// The recording in one file.
pub(super) struct Sensor {
    /// The file's name without its ending.
    pub(super) name: String,
    pub(super) data: Collection,
    pub(super) recording: Recording,
    pub(super) notes: Vec<Note>,
    columns: Vec<ColumnRole>,
    /// The unit of its times, if neither a setting nor the column's name gave it.
    guessed_unit: Option<TimeUnit>,
    /// The error of reading it with the column of labels that was named, if it lacks that column.
    lacks_label: Option<Error>,
}

/// Reads the files, in units of time that agree.
pub(super) fn read_all(files: &[SensorFile<'_>]) -> Result<Vec<Sensor>, Error> {
    let (mut sensors, mut values, mut channels) = (Vec::new(), 0, 0);
    for file in files {
        let sensor = file.read(file.request.options.clone())?;
        values += sensor.data.max_length() * sensor.data.channels();
        channels += sensor.data.channels();
        Error::check_limit(values, limits::MAX_VALUES, "values")?;
        Error::check_limit(channels, limits::MAX_CHANNELS, "channels")?;
        sensors.push(sensor);
    }
    if !sensors.iter().any(Sensor::has_label_column)
        && let Some(error) = sensors.iter_mut().find_map(|sensor| sensor.lacks_label.take())
    {
        return Err(error);
    }
    // Steps of 10 look like milliseconds, but in a slow file beside others they may be seconds. The
    // surest clock is one with a known unit, or else the one with the most points.
    let timed = sensors.iter().filter_map(|sensor| Some((sensor, sensor.span()?)));
    let surest = timed.max_by_key(|(s, _)| (s.guessed_unit.is_none(), s.data.max_length()));
    let Some((reference, span)) = surest.map(|(sensor, span)| (quoted(&sensor.name), span)) else {
        return Ok(sensors);
    };
    for (sensor, file) in sensors.iter_mut().zip(files) {
        if let Some(unit) = sensor.better_unit(&span) {
            *sensor = file.read(file.request.options.clone().time_unit(unit))?;
            let name = quoted(&sensor.name);
            let note = note!(
                "join-time-unit",
                "in {name}, the times are read in {unit}, to match those of {reference}; {} changes that",
                [time_unit]
            );
            sensor.notes.push(note.about(name));
        }
    }
    Ok(sensors)
}

impl<'r> SensorFile<'r> {
    /// What is `ignored` and is a cell in the file's first lines is left out there, and is struck off.
    pub(super) fn new(
        path: &'r Path,
        request: &FileRequest<'r>,
        keep_going: KeepGoing<'r>,
        ignored: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let start = File::open(path).and_then(|file| next_bytes(file, 4096));
        let start = start.map_err(|error| Error::from(error).in_file(path.display()))?;
        let start = input::text(&start);
        let is_column = |text: &&String| {
            let mut cells = start.split([',', ';', '\t', '\r', '\n', '"']);
            text.parse::<usize>().is_err()
                && cells.any(|cell| cell.trim().eq_ignore_ascii_case(text))
        };
        let own = Vec::from_iter(request.channels().ignored.iter().filter(is_column).cloned());
        ignored.retain(|text| !own.contains(text));
        let mut options = request.options.clone();
        if options.stated_label().is_none() {
            // The model's hints are for the joined recording, so the option must name its target.
            let target = request.trained.and_then(|trained| trained.target.clone());
            options = options.target(target.map(Column::Name));
        }
        let like = request.trained.and_then(|trained| trained.joined.get(&stem(path))?.clone());
        let options = options.hints(None).purpose(None).like(like).live(None).recordings(true);
        let options = options.channels([""; 0]).ignore(own);
        let options = options.require_labels(false).values_optional(true);
        let request = FileRequest { options, trained: None, first_channels: &[], ..*request };
        Ok(Self { path, request, keep_going })
    }

    /// A column of labels or targets that the `options` name need be in only one of the files. It may be
    /// named with its file, as in `acc_label`.
    fn read(&self, options: ReadOptions) -> Result<Sensor, Error> {
        let as_given = self.read_as(options.clone());
        let Some(Column::Name(column)) = options.stated_label() else { return as_given };
        if as_given.as_ref().is_ok_and(Sensor::has_label_column) || column.parse::<usize>().is_ok()
        {
            return as_given;
        }
        if let Some(own) = column.strip_prefix(&format!("{}_", stem(self.path))) {
            let (own, options) = (Column::Name(own.into()), options.clone());
            let options =
                if options.reads_targets() { options.target(own) } else { options.label(own) };
            if let Ok(sensor) = self.read_as(options)
                && sensor.has_label_column()
            {
                return Ok(sensor);
            }
        }
        as_given.or_else(|error| match self.read_as(options.clone().label(Column::None)) {
            Ok(sensor)
                if !sensor.columns.iter().any(|own| own.name.eq_ignore_ascii_case(column)) =>
            {
                Ok(Sensor { lacks_label: Some(error), ..sensor })
            }
            _ => Err(error),
        })
    }

    fn read_as(&self, options: ReadOptions) -> Result<Sensor, Error> {
        let (name, request) = (stem(self.path), FileRequest { options, ..self.request });
        let read = || {
            let mut file = DataFile::open(Input::open(self.path, self.keep_going)?, &request)?;
            let data = file.next(true)?.ok_or(Cause::Empty)?;
            if data.len() > 1 {
                return Err(malformed(message!(
                    "{} needs one recording in each file, but this file is read as {} series; \
                     inspect it alone to see how",
                    [join.name],
                    data.len()
                )));
            }
            Ok((file, data))
        };
        let (file, mut data) = read().map_err(|error: Error| error.in_file(self.path.display()))?;
        let filled = (data.missing() > 0).then(|| note!("filled", "missing values were filled"));
        let in_file = |note: Note| {
            Note::new(note.kind(), message!("in {}, {note}", quoted(&name))).about(&name)
        };
        let guessed_unit = file.layout().and_then(|layout| {
            let is_known = request.options.stated_time_unit().is_some()
                || layout.time().iter().any(|column| TimeUnit::in_name(column).is_some());
            if is_known { None } else { layout.time_unit() }
        });
        Ok(Sensor {
            notes: file.notes().into_iter().chain(filled).map(in_file).collect(),
            recording: data.take_recordings().and_then(|mut one| one.pop()).unwrap_or_default(),
            columns: file.columns().to_vec(),
            name,
            data,
            guessed_unit,
            lacks_label: None,
        })
    }
}

impl Sensor {
    /// 0 for a file that holds only labels or targets.
    pub(super) fn channel_count(&self) -> usize {
        match &self.data.provenance().description {
            Some(table) if table.value_columns().is_empty() && self.has_label_column() => 0,
            _ => self.data.channels(),
        }
    }

    /// Such as `Gyroscope_x`, which `Gyroscope` and `x` select too.
    pub(super) fn channels(&self) -> impl Iterator<Item = Channel> {
        (0..self.channel_count()).map(|index| {
            let own = self.data.channel_names().map(|names| names[index].clone());
            let name = match &own {
                Some(own) => format!("{}_{own}", self.name),
                None if self.data.channels() == 1 => self.name.clone(),
                None => format!("{}_{}", self.name, index + 1),
            };
            let unit = self.data.provenance().units.get(index).map_or("", |unit| unit);
            let aliases = own.into_iter().chain([self.name.clone()]).collect();
            Channel { aliases, ..Channel::new(&name, unit) }
        })
    }

    /// The columns that are no channels, each named with the file.
    pub(super) fn other_columns(&self) -> impl Iterator<Item = ColumnRole> {
        let others = self.columns.iter().filter(|column| column.role != Role::Value);
        others
            .map(|own| ColumnRole::new(format!("{}_{}", self.name, own.name), own.role, own.stated))
    }

    /// Its column of labels or targets.
    pub(super) fn label_column(&self) -> Option<ColumnRole> {
        self.other_columns().find(|column| matches!(column.role, Role::Label | Role::Target))
    }

    fn has_label_column(&self) -> bool {
        self.label_column().is_some()
    }

    /// The seconds from its first point to its last on its own clock, if it has one.
    pub(super) fn span(&self) -> Option<Range<f64>> {
        match self.recording.clock.as_ref()? {
            Clock::Seconds { origin, times } => Some(*origin..origin + times.last()?),
            Clock::Rate(rate) => Some(0.0..(self.data.max_length() - 1) as f64 / rate),
            _ => None,
        }
    }

    /// The unit in which its times match the `reference`, if they do not in the unit that was guessed.
    fn better_unit(&self, reference: &Range<f64>) -> Option<TimeUnit> {
        let (guessed, span) = (self.guessed_unit?, self.span()?);
        let overlap = |unit: TimeUnit| {
            let scale = unit.to_seconds(1.0) / guessed.to_seconds(1.0);
            let (start, end) = (span.start * scale, span.end * scale);
            let shared = end.min(reference.end) - start.max(reference.start);
            shared / (end.max(reference.end) - start.min(reference.start))
        };
        let better = UNITS.into_iter().find(|&unit| overlap(unit) > GOOD_OVERLAP)?;
        (overlap(guessed) < POOR_OVERLAP).then_some(better)
    }
}
