//! The files of one folder as the channels of one recording, aligned by time.

use std::fs::File;
use std::path::{Path, PathBuf};

use ps2c_data::message::Note;
use ps2c_data::{Clock, Collection, Column, Error, Recording, Run, limits, message, note};
use ps2c_signal::Pace;

use super::data_files::stem;
use crate::formats::FileRequest;
use crate::formats::data_file::{DataFile, Decoded};
use crate::input::{self, Input, KeepGoing, next_bytes};
use crate::signal::decoder::Channel;
use crate::signal::selection::{ChannelRequest, Selection};
use crate::wording::{malformed, quoted};

/// The recording in one file.
struct Sensor {
    /// The file's name without its ending.
    name: String,
    data: Collection,
    recording: Recording,
}

/// The times of a sensor's points, in seconds from one origin for all.
struct Times {
    seconds: Vec<f64>,
    pace: Pace,
}

/// Where a time lies among a sensor's points: after this one, by this share of the step to the next.
type Position = (usize, f64);

pub(crate) fn open<'a>(
    files: &[PathBuf],
    request: &FileRequest<'_>,
    keep_going: KeepGoing<'_>,
) -> Result<DataFile<'a>, Error> {
    let (mut sensors, mut channels, mut owners) = (Vec::new(), Vec::new(), Vec::new());
    let (mut notes, mut ignored, mut values) = (Vec::new(), request.channels().ignored.to_vec(), 0);
    for path in needed(files, request, &mut ignored) {
        let sensor = Sensor::read(path, request, keep_going, &mut ignored, &mut notes);
        let sensor = sensor.map_err(|error| error.in_file(path.display()))?;
        values += sensor.data.max_length() * sensor.data.channels();
        Error::check_limit(values, limits::MAX_VALUES, "values")?;
        owners.extend((0..sensor.data.channels()).map(|channel| (sensors.len(), channel)));
        channels.extend(sensor.channels());
        Error::check_limit(channels.len(), limits::MAX_CHANNELS, "channels")?;
        sensors.push(sensor);
    }
    let choice = ChannelRequest { ignored: &ignored, ..request.channels() }.select(&channels)?;
    let Selection { picked, names, mut provenance, notes: chosen } = choice;
    notes.extend(chosen);
    let is_used = |sensor: &usize| picked.iter().any(|&channel| owners[channel].0 == *sensor);
    let used = Vec::from_iter((0..sensors.len()).filter(is_used));
    let used_sensors = Vec::from_iter(used.iter().map(|&sensor| &sensors[sensor]));
    let (clock, places) = align(&used_sensors, &mut notes)?;
    Error::check_limit(places[0].len() * picked.len(), limits::MAX_VALUES, "values")?;

    let channel = |&channel: &usize| {
        let (sensor, own) = owners[channel];
        let values = sensors[sensor].data.series(0).channel(own);
        let at = |&(point, share): &Position| match share {
            0.0 => values[point],
            _ => values[point] + share * (values[point + 1] - values[point]),
        };
        Vec::from_iter(places[used.partition_point(|&other| other < sensor)].iter().map(at))
    };
    let mut joined = Collection::from_channels([picked.iter().map(channel)])?;
    let mut recording = Recording::default();
    recording.clock = clock;
    for (sensor, places) in used_sensors.iter().zip(&places).rev() {
        joined = sensor.lend(joined, &mut recording, places)?;
        provenance.target = sensor.data.provenance().target.clone().or(provenance.target);
        provenance.joined.insert(sensor.name.clone(), sensor.data.provenance().description.clone());
    }
    provenance.sound = used_sensors.iter().all(|sensor| sensor.data.provenance().sound);
    provenance.signal_format = Some("joined".into());
    joined = joined.with_channel_names(names)?.with_provenance(provenance);
    let recording = Some(joined.with_recordings(vec![recording])?);
    Ok(DataFile::Decoded(Box::new(Decoded { recording, notes })))
}

/// The files that a model was trained on, if they are all there, less those that are `ignored`.
fn needed<'p>(
    files: &'p [PathBuf],
    request: &FileRequest<'_>,
    ignored: &mut Vec<String>,
) -> Vec<&'p Path> {
    let mut files = Vec::from_iter(files.iter().map(|path| (stem(path), &**path)));
    let known = request.trained.map(|trained| &trained.joined).filter(|known| {
        let is_there = |name: &String| files.iter().any(|file| file.0 == *name);
        !known.is_empty() && known.keys().all(is_there) && request.channels().given.is_empty()
    });
    ignored.retain(|text| {
        let before = files.len();
        files.retain(|file| !ps2c_data::name_fits(text, &file.0));
        files.len() == before
    });
    files.retain(|file| known.is_none_or(|known| known.contains_key(&file.0)));
    files.into_iter().map(|file| file.1).collect()
}

impl Sensor {
    /// What is `ignored` and stands in the file's first lines is left out there, and struck off.
    fn read(
        path: &Path,
        request: &FileRequest<'_>,
        keep_going: KeepGoing<'_>,
        ignored: &mut Vec<String>,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let name = stem(path);
        let start = input::text(&next_bytes(File::open(path)?, 4096)?).into_owned();
        let is_column = |text: &&String| {
            text.parse::<usize>().is_err()
                && start
                    .split([',', ';', '\t', '\r', '\n', '"'])
                    .any(|cell| cell.trim().eq_ignore_ascii_case(text))
        };
        let own = Vec::from_iter(request.channels().ignored.iter().filter(is_column).cloned());
        ignored.retain(|text| !own.contains(text));
        let like = request.trained.and_then(|trained| trained.joined.get(&name)?.clone());
        // Without a model's hints, only the option says that the known column is a target.
        let target = request.trained.and_then(|trained| trained.target.clone()).map(Column::Name);
        let options = match request.options.stated_label().is_some() {
            true => request.options.clone(),
            false => request.options.clone().target(target),
        };
        let options = options.hints(None).like(like).live(None).recordings(true);
        let options = options.channels([""; 0]).ignore(own).require_labels(false);
        let request = FileRequest { options, trained: None, first_channels: &[], ..*request };
        let mut file = DataFile::open(Input::open(path, keep_going)?, &request)?;
        let data = file.next(true)?.filter(|data| data.len() == 1);
        let mut data = data.ok_or_else(|| {
            malformed(message!("{} needs one recording in each file", [join.name]))
        })?;
        let filled = (data.missing() > 0).then(|| note!("filled", "missing values were filled"));
        notes.extend(file.notes().into_iter().chain(filled).map(|note| {
            Note::new(note.kind(), message!("in {}, {note}", quoted(&name))).about(&name)
        }));
        let recording = data.take_recordings().and_then(|mut one| one.pop()).unwrap_or_default();
        Ok(Self { name, data, recording })
    }

    /// Such as `Gyroscope_x`, which `Gyroscope` and `x` choose too.
    fn channels(&self) -> impl Iterator<Item = Channel> {
        (0..self.data.channels()).map(|index| {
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

    /// The time of its first point on its own clock, if it has one.
    fn origin(&self) -> Option<f64> {
        match self.recording.clock {
            Some(Clock::Seconds { origin, .. }) => Some(origin),
            Some(Clock::Rate(_)) => Some(0.0),
            _ => None,
        }
    }

    fn times(&self, from: f64) -> Result<Times, Error> {
        let seconds: Vec<f64> = match &self.recording.clock {
            Some(Clock::Seconds { origin, times }) => {
                times.iter().map(|t| origin - from + t).collect()
            }
            Some(Clock::Rate(rate)) => {
                (0..self.data.max_length()).map(|n| n as f64 / rate - from).collect()
            }
            _ => Vec::new(),
        };
        let pace = Pace::of(seconds.iter().copied()).filter(|_| seconds.is_sorted());
        pace.map(|pace| Times { seconds, pace }).ok_or_else(|| {
            let problem =
                format!("{} has no times that run forward to join it by", quoted(&self.name));
            Error::ambiguous(
                problem,
                message!("give {} or {}, or leave it out with {}", [time], [time_unit], [ignore]),
            )
        })
    }

    /// Gives the joined recording, whose points are at `places`, the labels and the like that it has.
    fn lend(
        &self,
        mut joined: Collection,
        recording: &mut Recording,
        places: &[Position],
    ) -> Result<Collection, Error> {
        let runs = &self.recording.runs;
        if !runs.is_empty() {
            recording.runs.clear();
            for (start, place) in places.iter().enumerate() {
                let label = &runs[runs.partition_point(|run| run.start <= place.0) - 1].label;
                if recording.runs.last().is_none_or(|last| last.label != *label) {
                    recording.runs.push(Run { start, label: label.clone() });
                }
            }
        }
        if let Some(targets) = self.data.targets() {
            let along = &self.recording.targets;
            recording.targets = places.iter().filter_map(|at| along.get(at.0).copied()).collect();
            joined = joined.with_targets(targets.iter().copied())?;
        }
        recording.annotations.extend(self.recording.annotations.iter().cloned());
        if let Some(labels) = self.data.labels() {
            joined = joined.with_labels(labels.iter())?;
        }
        if let Some(groups) = self.data.groups() {
            joined = joined.with_groups(groups)?;
        }
        match self.data.weights() {
            Some(weights) => joined.with_weights(weights.iter().copied()),
            None => Ok(joined),
        }
    }
}

impl Times {
    /// None outside the times, and in a break.
    fn place(&self, time: f64) -> Option<Position> {
        // Times since 1970 are rounded to a fraction of a microsecond.
        let slack = 1e-3 / self.pace.rate();
        let point = self.seconds.partition_point(|&own| own <= time + slack).checked_sub(1)?;
        let since = time - self.seconds[point];
        if since <= slack {
            return Some((point, 0.0));
        }
        let step = self.seconds.get(point + 1)? - self.seconds[point];
        (!self.pace.is_break(step)).then_some((point, since / step))
    }
}

/// The clock of the joined points, and their places in each sensor. They are those of the fastest
/// sensor at which all were running.
fn align(
    sensors: &[&Sensor],
    notes: &mut Vec<Note>,
) -> Result<(Option<Clock>, Vec<Vec<Position>>), Error> {
    let length = sensors[0].data.max_length();
    let by_rows = || vec![Vec::from_iter((0..length).map(|point| (point, 0.0))); sensors.len()];
    let first = &sensors[0].recording.clock;
    if sensors.iter().all(|s| s.data.max_length() == length && s.recording.clock == *first) {
        if sensors.len() > 1 && sensors[0].origin().is_none() {
            notes.push(note!(
                "joined-by-rows",
                "its files have no times, and are joined row by row"
            ));
        }
        return Ok((first.clone(), by_rows()));
    }
    let origin = sensors[0].origin().unwrap_or(0.0);
    let all = sensors.iter().map(|sensor| sensor.times(origin)).collect::<Result<Vec<_>, _>>()?;
    let highest = all.iter().map(|times| times.pace.rate()).fold(0.0, f64::max);
    let fastest = all.iter().position(|times| times.pace.matches(highest)).unwrap_or(0);
    let (mut times, mut places) = (Vec::new(), vec![Vec::new(); sensors.len()]);
    for (point, &time) in all[fastest].seconds.iter().enumerate() {
        let place = |(sensor, own): (usize, &Times)| {
            if sensor == fastest { Some((point, 0.0)) } else { own.place(time) }
        };
        if let Some(found) = all.iter().enumerate().map(place).collect::<Option<Vec<_>>>() {
            places.iter_mut().zip(found).for_each(|(places, place)| places.push(place));
            times.push(time);
        }
    }
    let &[start, _, ..] = &times[..] else {
        let remedy = message!(
            "give {} with a column that has the same clock in each, or leave one out with {}",
            [time],
            [ignore]
        );
        return Err(Error::ambiguous("the times of its files do not overlap", remedy));
    };
    let name = quoted(&sensors[fastest].name);
    notes.push(note!(
        "joined-by-times",
        "its files were interpolated linearly at the times of {name}"
    ));
    if times.len() < all[fastest].seconds.len() {
        let share = 100.0 * (1.0 - times.len() as f64 / all[fastest].seconds.len() as f64);
        // Sensors never start at quite the same time, and notes are told once for all files alike.
        let how_many = if share > 10.0 { format!("{share:.0}% of its") } else { "a few".into() };
        notes.push(note!(
            "join-overlap",
            "left out {how_many} points, at which not all its sensors were running"
        ));
    }
    times.iter_mut().for_each(|time| *time -= start);
    Ok((Some(Clock::Seconds { origin: origin + start, times }), places))
}
