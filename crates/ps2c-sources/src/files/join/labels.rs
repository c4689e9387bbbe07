//! The labels, targets, groups and weights of a joined recording, from the files that have them.

use ps2c_data::message::{Mention, Note};
use ps2c_data::{Collection, Error, Recording, Role, Run, mean_target, message, note};

use super::sensor::Sensor;
use crate::wording::quoted;

/// Two files are refused if they disagree at more than one point in so many. Fewer get a note.
const POINTS_PER_CONFLICT: usize = 20;
/// Two targets agree if they differ by no more than this share of their range.
const TARGET_TOLERANCE: f64 = 0.05;

/// One of the joined files, and its row for each joined point.
pub(super) struct Source<'s> {
    pub(super) sensor: &'s Sensor,
    pub(super) rows: Vec<Option<usize>>,
}

impl Sensor {
    fn label_at(&self, row: usize) -> Option<&str> {
        let runs = &self.recording.runs;
        match runs.partition_point(|run| run.start <= row).checked_sub(1) {
            Some(run) => runs[run].label.as_deref(),
            None => Some(self.data.labels()?.label(0)),
        }
    }

    fn target_at(&self, row: usize) -> Option<f64> {
        let along = &self.recording.targets;
        let target = along.get(row).or(along.last()).copied().or(self.data.known_target(0));
        target.filter(|target| !target.is_nan())
    }

    /// Its label or target at a row, as a message shows it.
    fn shown_at(&self, row: usize) -> String {
        let target = || self.target_at(row).unwrap_or(f64::NAN).to_string();
        self.label_at(row).map_or_else(target, quoted)
    }
}

/// Gives the `joined` series and its `recording` what the first of the `sources` that has it has.
pub(super) fn give(
    mut joined: Collection,
    recording: &mut Recording,
    sources: &[Source<'_>],
    notes: &mut Vec<Note>,
) -> Result<Collection, Error> {
    let with_column = sources.iter().filter(|source| source.sensor.label_column().is_some());
    let with_column = Vec::from_iter(with_column);
    // A file without the column has at most the default label.
    let has_default = |source: &&Source<'_>| source.sensor.label_at(0).is_some();
    if let Some(source) = with_column.first().copied().or_else(|| sources.iter().find(has_default))
    {
        for other in with_column.iter().skip(1) {
            notes.extend(check_agreement(source, other)?);
        }
        joined = give_labels(joined, recording, source)?;
    }
    for Source { sensor, .. } in sources.iter().rev() {
        recording.annotations.extend(sensor.recording.annotations.iter().cloned());
        if let Some(groups) = sensor.data.groups() {
            joined = joined.with_groups(groups)?;
        }
        if let Some(weights) = sensor.data.weights() {
            joined = joined.with_weights(weights.iter().copied())?;
        }
    }
    Ok(joined)
}

fn give_labels(
    joined: Collection,
    recording: &mut Recording,
    Source { sensor, rows }: &Source<'_>,
) -> Result<Collection, Error> {
    if let Some(targets) = sensor.data.targets() {
        if sensor.recording.targets.is_empty() {
            return joined.with_targets(targets.iter().copied());
        }
        let target = |row: &Option<usize>| row.and_then(|row| sensor.target_at(row));
        recording.targets = rows.iter().map(|row| target(row).unwrap_or(f64::NAN)).collect();
        let covers_all = rows.len() == sensor.recording.targets.len();
        let mean =
            if covers_all { targets[0] } else { mean_target(recording.targets.iter().copied()) };
        return joined.with_targets([mean]);
    }
    if !sensor.recording.runs.is_empty() {
        for (start, row) in rows.iter().enumerate() {
            let label = row.and_then(|row| sensor.label_at(row));
            if recording.runs.last().is_none_or(|last| last.label.as_deref() != label) {
                recording.runs.push(Run { start, label: label.map(String::from) });
            }
        }
    }
    match sensor.data.labels() {
        Some(labels) => joined.with_labels(labels.iter()),
        None => Ok(joined),
    }
}

/// Refuses two files whose labels or targets conflict. Files with other rates see a change at other
/// times, so a row may agree with the next row of the other file instead.
fn check_agreement(first: &Source<'_>, second: &Source<'_>) -> Result<Option<Note>, Error> {
    let (a, b) = (first.sensor, second.sensor);
    let targets =
        [a, b].into_iter().flat_map(|s| (0..s.data.max_length()).filter_map(|r| s.target_at(r)));
    let (least, most) = targets.fold((f64::MAX, f64::MIN), |(l, m), t| (l.min(t), m.max(t)));
    let differ = |row_a: usize, row_b: usize| match a.target_at(row_a).zip(b.target_at(row_b)) {
        Some((x, y)) => (x - y).abs() > TARGET_TOLERANCE * (most - least),
        None => a.label_at(row_a).zip(b.label_at(row_b)).is_some_and(|(x, y)| x != y),
    };
    let shared = first.rows.iter().zip(&second.rows).filter_map(|(a, b)| a.zip(*b));
    let mut conflicts =
        shared.filter(|&(i, j)| differ(i, j) && differ(i + 1, j) && differ(i, j + 1));
    let (Some((row_a, row_b)), Some(column)) = (conflicts.next(), a.label_column()) else {
        return Ok(None);
    };
    let (count, points) = (1 + conflicts.count(), first.rows.len());
    let setting = if column.role == Role::Target { "target" } else { "label" };
    let [name_a, name_b] = [a, b].map(|sensor| quoted(&sensor.name));
    if count <= points / POINTS_PER_CONFLICT {
        return Ok(Some(note!(
            "join-conflict",
            "{name_a} and {name_b} have different {setting}s at a few points, and those of {name_a} \
             are used"
        )));
    }
    let (value_a, value_b) = (a.shown_at(row_a), b.shown_at(row_b));
    Err(Error::ambiguous(
        format!(
            "{name_a} and {name_b} have different {setting}s at {count} of {points} points, first \
             {value_a} and {value_b}"
        ),
        message!(
            "name the column to use with its file, as in {}",
            Mention::with_value(setting, column.name)
        ),
    ))
}
