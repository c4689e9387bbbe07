//! Parts recordings with events into stretches of time, so that those can be held out.

use ps2c_data::{Annotation, Clock, Cutting, Recording};

use crate::prepare::label_runs::{Faults, Labelling};
use crate::{Collection, Error};

/// Each recording as `count` recordings with its id, of which the kth has the group k; and for each
/// of those, its recording and its first point there. An event goes with its middle.
pub(crate) fn blocks(
    data: &Collection,
    cutting: &Cutting,
    count: usize,
) -> Result<(Collection, Vec<(usize, usize)>), Error> {
    let (mut series, mut recordings, mut places, mut groups) = (vec![], vec![], vec![], vec![]);
    // Labels are renamed when the pieces are cut.
    let as_given = &Cutting::new().events(true);
    for (row, whole) in data.iter().enumerate() {
        let labelling = Labelling { data, row, cutting: as_given, assumed: cutting.rate };
        let events = labelling.events(&mut Faults::default());
        let clock = data.recordings().and_then(|all| all[row].clock.as_ref());
        for piece in 0..count.min(whole.len()) {
            let [start, end] = [piece, piece + 1].map(|k| k * whole.len() / count.min(whole.len()));
            let mut recording = Recording::default();
            recording.clock = Some(match clock {
                Some(Clock::Seconds { origin, times }) => {
                    Clock::Seconds { origin: *origin, times: times[start..end].to_vec() }
                }
                Some(Clock::Counts(counts)) => Clock::Counts(counts[start..end].to_vec()),
                Some(Clock::Rate(rate)) => Clock::Seconds {
                    origin: 0.0,
                    times: (start..end).map(|point| point as f64 / rate).collect(),
                },
                _ => Clock::Counts((start..end).map(|point| point as f64).collect()),
            });
            let own = events.iter().filter(|event| {
                (start..end).contains(&event.points.start.midpoint(event.points.end))
            });
            recording.annotations = Vec::from_iter(own.map(|event| {
                let points =
                    event.points.start.max(start) - start..event.points.end.min(end) - start;
                Annotation::on_points(points, event.label)
            }));
            recording.file = Some(String::new());
            series
                .push(Vec::from_iter((0..whole.channels()).map(|c| &whole.channel(c)[start..end])));
            recordings.push(recording);
            places.push((row, start));
            groups.push((piece + 1).to_string());
        }
    }
    let id = |&(row, _): &(usize, usize)| {
        data.ids().map_or_else(|| (row + 1).to_string(), |ids| ids[row].clone())
    };
    let mut all =
        Collection::from_channels(series)?.with_ids(places.iter().map(id))?.with_groups(groups)?;
    if let Some(names) = data.channel_names() {
        all = all.with_channel_names(names)?;
    }
    if let Some(weights) = data.weights() {
        all = all.with_weights(places.iter().map(|place| weights[place.0]))?;
    }
    Ok((all.with_recordings(recordings)?.with_provenance(data.provenance().clone()), places))
}
