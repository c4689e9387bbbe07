//! Label Studio's exports: JSON, its shorter form, and CSV with JSON in a cell.

use serde_json::Value;

use super::raw::{Moment, RawAnnotation, RawAnnotations};
use super::rows::Rows;
use crate::error::Error;
use crate::read::text::lines::Line;

/// The keys under which a range of a time series, or of sound, has its labels.
const LABELS: [&str; 2] = ["timeserieslabels", "labels"];
/// What holds ranges that nobody has accepted.
const UNSETTLED: [&str; 2] = ["predictions", "drafts"];

pub(super) fn json(lines: &[Line]) -> Result<Option<RawAnnotations>, Error> {
    let first = lines.first().map_or("", |line| line.text.trim_start());
    if !first.starts_with(['[', '{']) {
        return Ok(None);
    }
    let text = Vec::from_iter(lines.iter().map(|line| &*line.text)).join("\n");
    let tasks = match serde_json::from_str(&text) {
        Ok(Value::Array(tasks)) => tasks,
        Ok(task) => vec![task],
        Err(_) if !text.contains("labels\"") => return Ok(None),
        Err(error) => return Err(Error::malformed(format!("it is not JSON: {error}"))),
    };
    let expected =
        "found no ranges with `start`, `end` and `timeserieslabels`, as Label Studio writes";
    ranges_of(&tasks)?.ok_or_else(|| Error::malformed(expected)).map(Some)
}

pub(super) fn cells(rows: &Rows) -> Result<Option<RawAnnotations>, Error> {
    let has_ranges = |cell: &String| cell.starts_with("[{") && cell.contains("labels\"");
    if !rows.iter().any(|row| row.1.iter().any(has_ranges)) {
        return Ok(None);
    }
    let task = |(line, cells): &(u64, Vec<String>)| {
        let value = |cell: &String| match has_ranges(cell) {
            true => serde_json::from_str(cell).map_err(|error| {
                Error::malformed(format!("a cell is not JSON: {error}")).at(*line)
            }),
            false => Ok(Value::String(cell.clone())),
        };
        cells.iter().map(value).collect::<Result<_, _>>().map(Value::Array)
    };
    ranges_of(&rows[1..].iter().map(task).collect::<Result<Vec<_>, _>>()?)
}

fn ranges_of(tasks: &[Value]) -> Result<Option<RawAnnotations>, Error> {
    let mut entries = Vec::new();
    for task in tasks {
        let (mut ranges, mut names) = (Vec::new(), Vec::new());
        gather(task, &mut ranges, &mut names);
        for (range, label) in ranges {
            let moment = |key: &str| match &range[key] {
                Value::String(text) => Moment::parse(text),
                other => Moment::parse(&other.to_string()),
            };
            let (times, label) = (Some([moment("start")?, moment("end")?]), Some(label.to_owned()));
            entries.push(RawAnnotation {
                names: names.clone(),
                times,
                label,
                ..RawAnnotation::default()
            });
        }
    }
    Ok((!entries.is_empty()).then(|| RawAnnotations {
        entries,
        names_files: true,
        ..RawAnnotations::default()
    }))
}

/// A task's ranges, once for each of their labels, and its texts that may name a file.
fn gather<'a>(value: &'a Value, ranges: &mut Vec<(&'a Value, &'a str)>, names: &mut Vec<String>) {
    match value {
        Value::Object(fields) if fields.contains_key("start") && fields.contains_key("end") => {
            let labels = LABELS.iter().filter_map(|&key| fields.get(key)?.as_array()).flatten();
            ranges.extend(labels.filter_map(|label| Some((value, label.as_str()?))));
        }
        Value::Object(fields) if fields.get("was_cancelled") != Some(&Value::Bool(true)) => {
            let settled = fields.iter().filter(|field| !UNSETTLED.contains(&&**field.0));
            settled.for_each(|field| gather(field.1, ranges, names));
        }
        Value::Array(items) => items.iter().for_each(|item| gather(item, ranges, names)),
        Value::String(text) if names.len() < 16 => names.extend(file_names(text)),
        _ => {}
    }
}

/// `/data/upload/3/1a2b3c4d-log.csv` is `log.csv`: an upload gets eight hexadecimal digits in front.
fn file_names(text: &str) -> Vec<String> {
    let path = text.rsplit("?d=").next().and_then(|path| path.split('?').next()).unwrap_or(text);
    let path = path.replace("%20", " ");
    let name = path.rsplit('/').next().unwrap_or_default();
    let is_ending = |ending: &str| ending.len() < 8 && ending.starts_with(char::is_alphabetic);
    if name.contains(['@', ':']) || !name.rsplit_once('.').is_some_and(|parts| is_ending(parts.1)) {
        return Vec::new();
    }
    let is_prefix =
        |digits: &str| digits.len() == 8 && digits.bytes().all(|b| b.is_ascii_hexdigit());
    let bare = name.split_once('-').filter(|parts| is_prefix(parts.0)).map(|parts| parts.1);
    let spaced = bare.map(|name| name.replace('_', " "));
    bare.map(String::from).into_iter().chain([path.clone()]).chain(spaced).collect()
}
