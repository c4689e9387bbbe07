//! The files of one folder as the channels of one recording: `sensor` reads each file, `align` finds
//! the points that they share, and `labels` takes the labels or targets from the files that have them.

mod align;
mod labels;
mod sensor;

use std::path::{Path, PathBuf};

use ps2c_data::{Collection, ColumnRole, Error, Recording, Role, limits};

use self::align::{Alignment, Position};
use self::sensor::{Sensor, SensorFile};
use super::data_files::stem;
use crate::formats::FileRequest;
use crate::formats::data_file::{DataFile, Decoded};
use crate::input::KeepGoing;
use crate::signal::selection::{ChannelRequest, Selection};
use crate::wording::malformed;

pub(crate) fn open<'a>(
    paths: &[PathBuf],
    request: &FileRequest<'_>,
    keep_going: KeepGoing<'_>,
) -> Result<DataFile<'a>, Error> {
    let mut ignored = request.channels().ignored.to_vec();
    let paths = needed(paths, request, &mut ignored);
    let files =
        paths.into_iter().map(|path| SensorFile::new(path, request, keep_going, &mut ignored));
    let sensors = sensor::read_all(&files.collect::<Result<Vec<_>, _>>()?)?;
    let mut notes = Vec::from_iter(sensors.iter().flat_map(|sensor| sensor.notes.clone()));

    let channels = Vec::from_iter(sensors.iter().flat_map(Sensor::channels));
    // For each channel, its sensor and its place there.
    let owners = sensors.iter().enumerate();
    let owners = owners.flat_map(|(at, sensor)| (0..sensor.channel_count()).map(move |c| (at, c)));
    let owners = Vec::from_iter(owners);
    if channels.is_empty() {
        return Err(malformed("its files hold no channels"));
    }
    let selection = ChannelRequest { ignored: &ignored, ..request.channels() }.select(&channels)?;
    let Selection { picked, names, mut provenance, notes: selection_notes } = selection;
    notes.extend(selection_notes);
    let is_used = |sensor: &usize| picked.iter().any(|&channel| owners[channel].0 == *sensor);
    let used = Vec::from_iter((0..sensors.len()).filter(is_used));
    let used_sensors = Vec::from_iter(used.iter().map(|&sensor| &sensors[sensor]));
    let alignment = Alignment::of(&used_sensors, &mut notes)?;
    Error::check_limit(alignment.len() * picked.len(), limits::MAX_VALUES, "values")?;

    let interpolated = |&channel: &usize| {
        let (sensor, own) = owners[channel];
        let values = sensors[sensor].data.series(0).channel(own);
        let at = |&Position { point, share }| match share {
            0.0 => values[point],
            _ => values[point] + share * (values[point + 1] - values[point]),
        };
        let positions = &alignment.positions[used.partition_point(|&other| other < sensor)];
        Vec::from_iter(positions.iter().map(at))
    };
    let joined = Collection::from_channels([picked.iter().map(interpolated)])?;

    let mut sources = Vec::new();
    for (sensor, positions) in used_sensors.iter().zip(&alignment.positions) {
        sources.push(labels::Source {
            sensor,
            rows: positions.iter().map(|p| Some(p.point)).collect(),
        });
    }
    for sensor in sensors.iter().filter(|sensor| sensor.channel_count() == 0) {
        sources.push(labels::Source { sensor, rows: alignment.rows_in(sensor, &mut notes)? });
    }
    let mut recording = Recording::default();
    recording.clock = alignment.clock;
    let joined = labels::give(joined, &mut recording, &sources, &mut notes)?;
    for labels::Source { sensor, .. } in &sources {
        let own = sensor.data.provenance();
        provenance.target = provenance.target.take().or(own.target.clone());
        provenance.joined.insert(sensor.name.clone(), own.description.clone());
    }
    provenance.sound = used_sensors.iter().all(|sensor| sensor.data.provenance().sound);
    provenance.signal_format = Some("joined".into());
    let joined = joined.with_channel_names(names)?.with_provenance(provenance);

    let mut columns = Vec::from_iter(sensors.iter().flat_map(Sensor::other_columns));
    columns.extend(request.channels().roles(&channels, &picked).into_iter().map(|column| {
        // Unlike a signal of EDF, a column of a table is a channel only by a guess.
        let is_stated = column.role == Role::Ignored || !request.channels().given.is_empty();
        ColumnRole::new(column.name, column.role, column.stated && is_stated)
    }));
    let recording = Some(joined.with_recordings(vec![recording])?);
    Ok(DataFile::Decoded(Box::new(Decoded { recording, notes, columns })))
}

/// The files that a model was trained on, if those with channels are all there, less the files that
/// are `ignored`. What names a file is struck off `ignored`.
fn needed<'p>(
    paths: &'p [PathBuf],
    request: &FileRequest<'_>,
    ignored: &mut Vec<String>,
) -> Vec<&'p Path> {
    let mut files = Vec::from_iter(paths.iter().map(|path| (stem(path), &**path)));
    let known = request.trained.map(|trained| &trained.joined).filter(|known| {
        let are_there = known.iter().all(|(name, table)| {
            let has_only_labels = table.as_ref().is_some_and(|t| t.value_columns().is_empty());
            has_only_labels || files.iter().any(|file| file.0 == *name)
        });
        !known.is_empty() && are_there && request.channels().given.is_empty()
    });
    ignored.retain(|text| {
        let before = files.len();
        files.retain(|file| !ps2c_data::name_fits(text, &file.0));
        files.len() == before
    });
    files.retain(|file| known.is_none_or(|known| known.contains_key(&file.0)));
    files.into_iter().map(|file| file.1).collect()
}
