//! What `inspect` says of recordings: their rate, breaks and runs, and how to train on them.

use std::collections::BTreeMap;

use ps2c::Timing;
use ps2c::data::{Cutting, natural_order};
use ps2c::words::{self, count};
use serde_json::{Value, json};

use crate::describe::RATE;
use crate::terminal;

/// The durations that are suggested for a segment, in seconds, and the points that it should have.
const DURATIONS: [f64; 4] = [4.0, 2.0, 1.0, 0.5];
const POINTS: std::ops::RangeInclusive<usize> = 32..=512;

/// The lengths of the runs of each label.
fn by_label(timing: &Timing) -> Vec<(&str, Vec<usize>)> {
    let mut runs: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (label, points) in &timing.runs {
        label.iter().for_each(|label| runs.entry(label).or_default().push(*points));
    }
    let mut runs = Vec::from_iter(runs);
    runs.sort_by_cached_key(|(label, _)| natural_order(label));
    runs
}

pub(super) fn facts(timing: &Timing) -> Vec<(&'static str, String)> {
    let rate = match (timing.spread_rate, timing.rates) {
        (Some(rate), _) => {
            format!("about {}; the timestamps repeat or come in bursts", words::hertz(rate))
        }
        (None, None) => "unknown; set it with --rate".into(),
        (None, Some([lowest, _, highest])) => {
            let (lowest, highest) = (words::hertz(lowest), words::hertz(highest));
            let rates = if lowest == highest { lowest } else { format!("{lowest} to {highest}") };
            rates + if timing.even { "" } else { ", irregular" }
        }
    };
    let seconds = timing.seconds.filter(|_| timing.spread_rate.is_none());
    let duration = seconds.map(|seconds| ("duration", terminal::duration(seconds)));
    let unseen =
        "cannot be detected from these timestamps; put each continuous recording in its own file";
    let breaks = timing.spread_rate.map_or_else(|| timing.breaks.to_string(), |_| unseen.into());
    let runs = timing.has_labels().then(|| ("runs", timing.runs.len().to_string()));
    [Some((RATE, rate)), duration, Some(("breaks", breaks)), runs].into_iter().flatten().collect()
}

pub(super) fn run_table(timing: &Timing) -> String {
    let mut rows =
        vec![["label", "runs", "points", "shortest", "longest"].map(String::from).to_vec()];
    for (label, runs) in by_label(timing) {
        let ends = [runs.iter().min(), runs.iter().max()].map(|end| *end.unwrap_or(&0));
        let numbers = [runs.len(), runs.iter().sum(), ends[0], ends[1]];
        rows.push([label.to_owned()].into_iter().chain(numbers.map(|n| n.to_string())).collect());
    }
    let bare = timing.runs.iter().filter(|run| run.0.is_none()).map(|run| run.1).sum();
    let bare = (bare > 0).then(|| format!("and {} with no label\n", count(bare, "point")));
    terminal::table(&rows, |column| column > 0) + &bare.unwrap_or_default()
}

pub(super) fn json(timing: &Timing) -> Value {
    let runs = by_label(timing).into_iter().map(|(label, runs)| (label, runs.len()));
    json!({
        "rate": timing.rates.map(|rates| rates[1]),
        "duration": timing.seconds.map(|seconds| (seconds * 1e6).round() / 1e6),
        "breaks": timing.breaks,
        "runs": BTreeMap::from_iter(runs),
    })
}

/// The label that fills the gaps in a column of markers, where every other label lasts a point or two.
fn filler(timing: &Timing) -> Option<&str> {
    let (long, marks): (Vec<_>, Vec<_>) =
        by_label(timing).into_iter().partition(|(_, runs)| runs.iter().any(|&points| points > 2));
    (long.len() == 1 && !marks.is_empty()).then(|| long[0].0)
}

/// A segment for finding events, if the labels are `said` to be those, or are brief and far between.
fn event_segment(timing: &Timing, said: bool) -> Option<String> {
    let filler = filler(timing);
    let sorted = |labelled: bool| {
        let is_event = |label: &Option<String>| label.is_some() && label.as_deref() != filler;
        let mut all = Vec::from_iter(
            timing.runs.iter().filter(|run| is_event(&run.0) == labelled).map(|run| run.1),
        );
        all.sort_unstable();
        all
    };
    let (events, gaps, rate) = (sorted(true), sorted(false), timing.rates.map(|rates| rates[1]));
    let (usual, long) = (*events.get(events.len() / 2)?, events[events.len() * 9 / 10]);
    let is_brief = usual == 1
        || (events.len() >= 5
            && rate.map_or(usual <= *POINTS.end(), |rate| usual as f64 <= 2.0 * rate));
    let is_sparse = events.iter().sum::<usize>() < gaps.iter().sum();
    if !(said || (is_brief && is_sparse)) {
        return None;
    }
    // A mark says nothing of its event's length. Where they are frequent, their neighbours tell much.
    let spacing = *gaps.get(gaps.len() / 2)? as f64;
    let second = rate.unwrap_or(0.0).max(*POINTS.start() as f64);
    let points = if usual > 1 {
        1.5 * long as f64
    } else if spacing < 1.5 * second {
        2.5 * spacing
    } else {
        second
    }
    .max(8.0);
    let two_digits = |number: f64| format!("{number:.1e}").parse().unwrap_or(number);
    Some(rate.map_or_else(
        || two_digits(points).round().to_string(),
        |rate| format!("{}s", two_digits(points / rate)),
    ))
}

/// The flags that leave out the label which fills a column of markers.
fn filler_flags(timing: &Timing) -> impl Iterator<Item = String> {
    filler(timing).into_iter().flat_map(|label| ["--unlabelled".into(), label.into()])
}

/// A segment to cut at each mark: an interval's usual length, or else a second.
fn anchor_segment(timing: &Timing) -> String {
    let marks = by_label(timing).into_iter().filter(|own| Some(own.0) != filler(timing));
    let mut lengths = Vec::from_iter(marks.flat_map(|own| own.1));
    lengths.sort_unstable();
    match (lengths.get(lengths.len() / 2), timing.rates) {
        (Some(usual @ 8..), _) => usual.to_string(),
        (_, Some([_, rate, _])) if rate >= *POINTS.start() as f64 => "1s".into(),
        _ => POINTS.start().to_string(),
    }
}

/// The flags that classify marks of several labels, if nothing was said of what the marks are for.
pub(super) fn anchor_flags(timing: &Timing, given: &Cutting) -> Option<Vec<String>> {
    let labels = by_label(timing).len() - usize::from(filler(timing).is_some());
    let applies =
        labels > 1 && !given.keeps_annotations_apart() && event_segment(timing, false).is_some();
    let flags = ["--anchor", "0", "--segment", &anchor_segment(timing)].map(String::from);
    applies.then(|| flags.into_iter().chain(filler_flags(timing)).collect())
}

/// The flags that cut these recordings well: a segment that half of each label's runs can hold.
pub(super) fn cutting_flags(timing: &Timing, given: &Cutting) -> Vec<String> {
    if given.anchor.is_some() {
        return ["--segment".into(), anchor_segment(timing)]
            .into_iter()
            .chain(filler_flags(timing))
            .collect();
    }
    if let Some(segment) = event_segment(timing, given.events) {
        let flags = (!given.events).then(|| "--events".into()).into_iter();
        return flags.chain(["--segment".into(), segment]).chain(filler_flags(timing)).collect();
    }
    if let Some(rate) = timing.spread_rate {
        // Each burst counts as a run of its own, so those of one label are added up.
        let runs =
            timing.runs.chunk_by(|a, b| a.0 == b.0).map(|run| run.iter().map(|part| part.1).sum());
        let mut runs = Vec::<usize>::from_iter(runs);
        runs.sort_unstable();
        let room = runs.get(runs.len() / 2).map_or(*POINTS.end(), |&usual| usual.max(2));
        let points = (rate * DURATIONS[1]) as usize;
        let segment = if POINTS.contains(&points) && points <= room {
            format!("{}s", DURATIONS[1])
        } else {
            (1_usize << room.min(128).ilog2()).to_string()
        };
        return ["--segment", &segment, "--time", "none", "--rate", &rate.to_string()]
            .map(String::from)
            .into();
    }
    let all: usize = timing.runs.iter().map(|run| run.1).sum();
    let (mut flags, mut room, mut longest) = (Vec::new(), *POINTS.end(), 0);
    for (label, mut runs) in by_label(timing) {
        let is_rare = runs.iter().sum::<usize>() * 200 < all;
        let says_none =
            ["none", "null", "unlabelled", "unlabeled"].contains(&&*label.to_lowercase());
        if says_none || (is_rare && label == "0") {
            flags.extend(["--unlabelled".to_owned(), label.to_owned()]);
        } else if !is_rare {
            runs.sort_unstable();
            (room, longest) = (room.min(runs[runs.len() / 2]), longest.max(runs[runs.len() - 1]));
        }
    }
    let rate = timing.rates.map_or(0.0, |rates| rates[1]);
    let fits = |seconds: &&f64| (*POINTS.start() as f64..=room as f64).contains(&(*seconds * rate));
    let segment = match DURATIONS.iter().find(fits) {
        _ if room < 2 || (1..=(2 * room).min(*POINTS.end())).contains(&longest) => "runs".into(),
        Some(seconds) => format!("{seconds}s"),
        None => (1_usize << room.min(128).ilog2()).to_string(),
    };
    [vec!["--segment".into(), segment], flags].concat()
}

/// This command as one that fits, with `more` flags.
pub(super) fn fit_command(more: Vec<String>) -> String {
    let given = crate::flags::ARGUMENTS
        .get()
        .into_iter()
        .flatten()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned());
    let mut words: Vec<_> = given.filter(|word| word != "--json").collect();
    if let Some(command) = words.iter_mut().find(|word| *word == "inspect") {
        *command = "fit".into();
    }
    // After `--`, every word is a file.
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(end..end, more.into_iter().chain(["-o".into(), "model.ps2c".into()]));
    let quoted = |word: &String| {
        let is_plain = |c: char| c.is_alphanumeric() || "-_./,:=+@%".contains(c);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => word.clone(),
            false => format!("'{}'", word.replace('\'', r"'\''")),
        }
    };
    format!("ps2c {}", Vec::from_iter(words.iter().map(quoted)).join(" "))
}
