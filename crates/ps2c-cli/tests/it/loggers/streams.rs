//! Recordings whose times need work: rows that arrive in packets, and sensors of very different rates.

use rand::RngExt;

use super::case::{Answer, Case};
use super::known::{Random, SEGMENT, noise, pick};

const CLASSES: [&str; 2] = ["run", "walk"];

fn segments(label: &str, channels: &[Vec<f64>]) -> impl Iterator<Item = (Answer, Vec<Vec<f64>>)> {
    (0..channels[0].len() / SEGMENT).map(move |segment| {
        let cut = |values: &Vec<f64>| values[segment * SEGMENT..][..SEGMENT].to_vec();
        (Answer::Label(label.into()), channels.iter().map(cut).collect())
    })
}

/// A log whose rows are stamped as their packets arrive, perhaps with a pause between its two runs.
pub(super) fn packets(random: &mut Random) -> Case {
    let (rate, packet) = (pick(random, &[20.0, 40.0, 50.0, 100.0]), pick(random, &[2, 4, 8]));
    let (pause, in_ms) = (pick(random, &[0.0, 30.0]), random.random_bool(0.5));
    let mut text = format!("{},x,label\n", if in_ms { "time_ms" } else { "time" });
    let mut case =
        Case { rate: Some(rate), given: vec![("segment", SEGMENT.to_string())], ..Case::default() };
    for (run, label) in CLASSES.into_iter().enumerate() {
        let values = noise(random, 6 * SEGMENT);
        for (point, value) in (run * values.len()..).zip(&values) {
            let arrival = (point / packet * packet) as f64 / rate + run as f64 * pause;
            let time = arrival + (point % packet) as f64 / 1000.0;
            let time = if in_ms { format!("{:.0}", time * 1000.0) } else { format!("{time:.3}") };
            text += &format!("{time},{value},{label}\n");
        }
        case.series.extend(segments(label, &[values]));
    }
    case.files.push(("data".into(), text));
    if random.random_bool(0.5) { &mut case.given } else { &mut case.known }
        .push(("rate", rate.to_string()));
    case
}

/// A folder for each recording, with a fast sensor and one that is up to 96 times as slow.
pub(super) fn joined(random: &mut Random) -> Case {
    let (rate, ratio) = (pick(random, &[10.0, 50.0, 100.0]), pick(random, &[1, 2, 8, 32, 96]));
    let (points, start) = (12 * SEGMENT + 1, pick(random, &[0.0, 500.0]));
    let given = vec![("segment", SEGMENT.to_string()), ("join", "yes".into())];
    let mut case =
        Case { rate: Some(rate), given, known: vec![("time_unit", "s".into())], ..Case::default() };
    for label in CLASSES {
        // The slow sensor rises evenly, so that its interpolated values are known.
        let channels = [
            noise(random, points),
            Vec::from_iter((0..points).map(|point| 20.5 + point as f64 / 4.0)),
        ];
        for ((name, step), values) in [("acc", 1), ("temp", ratio)].into_iter().zip(&channels) {
            let row = |point: usize| format!("{},{}\n", start + point as f64 / rate, values[point]);
            let rows = String::from_iter((0..points).step_by(step).map(row));
            case.files
                .push((format!("data/{label}/take/{name}.csv"), format!("time,{name}\n{rows}")));
        }
        case.series.extend(segments(label, &channels));
    }
    case
}
