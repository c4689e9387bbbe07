//! Recordings with a table of annotations, among whose columns are decoys for each role.

use rand::RngExt;

use super::case::{Answer, Case};
use super::known::{Random, SEGMENT, noise, pick};

const RATE: usize = 20;
const LABELS: [&str; 3] = ["graze", "walk", "rest"];

/// A recording, and the points of an interval in it.
#[derive(Clone, Copy)]
struct Interval {
    file: usize,
    start: usize,
    end: usize,
    label: &'static str,
}

type Cells = Box<dyn Fn(usize, Interval) -> String>;

/// Its role if it has one, its name, and the cell of each row.
struct Column(&'static str, &'static str, Cells);

fn seconds(points: usize) -> String {
    format!("{:.2}", points as f64 / RATE as f64)
}

fn decoys() -> Vec<Column> {
    let decoy = |name, cells: fn(usize, Interval) -> String| Column("", name, Box::new(cells));
    vec![
        decoy("cue_offset", |_, at| seconds(at.start + 4)),
        decoy("trial_start", |_, at| seconds(at.start.saturating_sub(3))),
        decoy("response_time", |row, _| format!("0.{}", 31 + row)),
        decoy("pause_duration", |row, _| format!("1.{row}5")),
        decoy("Description", |_, _| "north paddock".into()),
        decoy("scene", |row, _| ["road", "park"][row / 2 % 2].into()),
        decoy("status", |_, _| "checked".into()),
        decoy("gender", |row, _| (row % 2).to_string()),
        decoy("Low Freq (Hz)", |row, _| (20 + row).to_string()),
        decoy("confidence", |row, _| format!("0.9{row}")),
        decoy("sample_rate", |_, _| RATE.to_string()),
        decoy("comment", |row, _| if row == 1 { "windy" } else { "" }.into()),
    ]
}

fn real_columns(random: &mut Random, files: usize) -> Vec<Column> {
    let in_ms = |points: usize| (points * 1000 / RATE).to_string();
    let start = pick(
        random,
        &[
            "start",
            "onset",
            "Begin Time (s)",
            "StartTime",
            "start_s",
            "from",
            "cue_onset",
            "Beginn",
        ],
    );
    let label =
        pick(random, &["label", "class", "trial_type", "activity", "Behavior", "Common Name"]);
    let mut columns = vec![
        Column("start", start, Box::new(|_, at| seconds(at.start))),
        Column("label", label, Box::new(|_, at| at.label.into())),
        match random.random_range(0..5) {
            0 => Column("duration", "duration", Box::new(|_, at| seconds(at.end - at.start))),
            1 => Column("duration", "duration_ms", Box::new(move |_, at| in_ms(at.end - at.start))),
            _ => Column(
                "end",
                pick(random, &["end", "offset", "End Time (s)", "Stop", "to"]),
                Box::new(|_, at| seconds(at.end)),
            ),
        },
    ];
    if files > 1 || random.random_bool(0.3) {
        let name = pick(random, &["file", "filename", "Begin File", "audio_path"]);
        columns.push(Column("file", name, Box::new(|_, at| format!("take{}.csv", at.file))));
    }
    columns
}

pub(super) fn case(random: &mut Random) -> Case {
    let mut case = Case { rate: Some(RATE as f64), ..Case::default() };
    let (files, mut intervals) = (random.random_range(1..3), Vec::new());
    for file in 0..files {
        let (values, mut end) = (noise(random, 12 * SEGMENT), 0);
        let rows =
            values.iter().enumerate().map(|(point, value)| format!("{},{value}\n", seconds(point)));
        case.files.push((
            format!("data/take{file}.csv"),
            format!("time,acc\n{}", String::from_iter(rows)),
        ));
        for label in LABELS.into_iter().cycle().skip(file).take(4) {
            let start = end + random.random_range(1..SEGMENT);
            end = start + SEGMENT * random.random_range(1..3);
            intervals.push(Interval { file, start, end, label });
            let segments = values[start..end].chunks(SEGMENT);
            case.series.extend(
                segments.map(|values| (Answer::Label(label.into()), vec![values.to_vec()])),
            );
        }
    }
    let (mut columns, mut decoys) = (real_columns(random, files), decoys());
    for _ in 0..random.random_range(0..4) {
        let decoy = decoys.swap_remove(random.random_range(0..decoys.len()));
        columns.insert(random.random_range(0..=columns.len()), decoy);
    }
    let first = random.random_range(0..columns.len());
    columns.rotate_left(first);

    let delimiter = pick(random, &[",", "\t", ";"]);
    let line = |cell: &dyn Fn(&Column) -> String| {
        Vec::from_iter(columns.iter().map(cell)).join(delimiter) + "\n"
    };
    let rows = intervals.iter().enumerate().map(|(row, &at)| line(&|column| column.2(row, at)));
    case.files
        .push(("labels.txt".into(), line(&|column| column.1.into()) + &String::from_iter(rows)));
    case.given = vec![("segment", SEGMENT.to_string()), ("labels", "labels.txt".into())];
    for (position, Column(role, name, _)) in
        (1..).zip(&columns).filter(|column| !column.1.0.is_empty())
    {
        let choices = [name.to_string(), position.to_string()]
            .map(|column| ("columns", format!("{role}={column}")));
        // Now and then the user states a role without being asked.
        if random.random_bool(0.1) {
            case.given.push(choices[random.random_range(0..2)].clone());
        } else {
            case.known.extend(choices);
        }
    }
    case
}
