//! An evaluation of events, as text and as CSV.

use std::collections::BTreeSet;

use anyhow::Result;
use ps2c::{Evaluation, EventScores, Scan, Scans, words};

use crate::csv_output::CsvOutput;
use crate::describe::{WORST_GROUPS, costs};
use crate::output::Output;
use crate::terminal;

pub(in crate::tasks) fn text(evaluation: &Evaluation, scans: &Scans) -> String {
    let tolerance = scans.rows.first().map(|Scan { tolerance, rate, .. }| {
        let seconds =
            rate.map(|rate| format!(" ({})", terminal::seconds(*tolerance as f64 / rate)));
        words::count(*tolerance, "point") + &seconds.unwrap_or_default()
    });
    let scores = [
        ("threshold", words::thresholds(scans)),
        ("tolerance", tolerance.unwrap_or_default()),
        ("any event", scans.any_event().to_string()),
    ];
    let recordings = BTreeSet::from_iter(scans.rows.iter().map(|scan| scan.source)).len();
    let events = words::count(scans.any_event().actual, "event");
    let scanned = format!("{} with {events}", words::count(recordings, "recording"));
    let facts = evaluation.facts.iter().cloned().map(|(name, value)| match name {
        "data" => (name, format!("{scanned}, cut into {value}")),
        "test" => (name, scanned.clone()),
        _ => (name, value),
    });
    let facts = facts.chain(scores).chain(costs(evaluation));
    let mut parts = vec![terminal::facts(facts), table("label", scans.by_label())];
    let mut groups = Vec::from_iter(scans.by_group());
    groups.retain(|group| group.1.actual + group.1.found > 0);
    groups.sort_by(|a, b| a.1.f1.total_cmp(&b.1.f1));
    parts.extend(
        (groups.len() > 1).then(|| table("lowest F1", groups.into_iter().take(WORST_GROUPS))),
    );
    parts.join("\n")
}

fn table<'a>(name: &str, rows: impl IntoIterator<Item = (&'a str, EventScores)>) -> String {
    let header =
        [name, "true", "detections", "matched", "precision", "recall", "F1", "false alarms/h"];
    let row = |(name, scores): (&str, EventScores)| {
        let counts = [scores.actual, scores.found, scores.matched].map(|count| count.to_string());
        let shares =
            [scores.precision, scores.recall, scores.f1].map(|share| format!("{share:.3}"));
        let hourly = scores.false_per_hour.map_or("-".into(), |rate| format!("{rate:.1}"));
        [&[name.to_owned()][..], &counts, &shares, &[hourly]].concat()
    };
    let rows = [header.map(String::from).to_vec()].into_iter().chain(rows.into_iter().map(row));
    terminal::table(&Vec::from_iter(rows), |column| column > 0)
}

/// A row for each pair, each miss, which has no label, and each false alarm, which has no actual one.
pub(super) fn write(evaluation: &Evaluation, scans: &Scans, output: Output) -> Result<()> {
    let mut rows = Vec::new();
    for scan in &scans.rows {
        let outcomes = scans.outcomes(scan).into_iter();
        rows.extend(
            outcomes.map(|(point, actual, peak)| (scan, point, actual.unwrap_or_default(), peak)),
        );
    }
    rows.sort_by_key(|row| (row.0.source, row.1));
    let mut csv = CsvOutput::new(output);
    let run = if evaluation.held_out.is_some() { "fold" } else { "resample" };
    csv.set_header(
        &["row", "id", "point", run, "actual", "label", "time", "score"].map(String::from),
    )?;
    csv.write(rows.len(), |row, cells| {
        let (scan, point, actual, peak) = rows[row];
        let run = &evaluation.runs[scan.run];
        cells.number(row + 1)?;
        cells.text(&scan.id)?;
        [point, run.fold.unwrap_or(run.resample) as usize]
            .iter()
            .try_for_each(|n| cells.number(n))?;
        [actual, peak.map_or("", |peak| &peak.label)]
            .iter()
            .try_for_each(|text| cells.text(text))?;
        cells.maybe(peak.and_then(|peak| peak.time))?;
        cells.maybe(peak.map(|peak| peak.score))
    })?;
    csv.finish()
}
