//! What the name of a column says about it.

use std::collections::BTreeMap;

use super::number::Notation;
use super::stamp::Stamp;
use super::{Column, TimeUnit};
use crate::Error;
use crate::error::quoted;
use crate::labels::Key;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Label,
    /// A label if its values look like one: `y` and `activity` can also be measurements.
    MaybeLabel,
    Id,
    Time,
    /// A row counter, such as the index that pandas writes.
    Index,
    /// Says which channel a row is of.
    ChannelKey,
}

const USUAL: [(Meaning, &str); 6] = [
    (Meaning::Label, "label labels class classes target classlabel classval classvals classname"),
    (
        Meaning::MaybeLabel,
        "y category activity gesture outcome type state status species condition diagnosis",
    ),
    (
        Meaning::Id,
        "id series timeseries instance instances case sequence recording record trial run subject \
         patient session segment sample name file filename uid uuid seriesname",
    ),
    (
        Meaning::Time,
        "t ts ds time times timestamp timestamps date datetime step timestep timepoint timepoints \
         timeidx timeindex timeid tick frame seconds secs millis milliseconds elapsed readingid \
         measurementnumber sampleindex elapsedtime secondselapsed micros xvalue",
    ),
    (Meaning::Index, "index idx row rowid rownames rownumber level0"),
    (
        Meaning::ChannelKey,
        "channel channelid channelname dim dimid dimension variable kind sensor sensorid axis",
    ),
];

const TIME_UNITS: &str = "s sec secs seconds ms us ns min h utc";
/// Names of times that count points.
const COUNTERS: &str = "step timestep timepoint timepoints timeidx timeindex timeid tick frame \
                        readingid measurementnumber sampleindex sample index idx";
/// Names of what the points of a spectrum stand for.
const AXES: &str = "wavelength wavelengths wavelengthnm wavenumber wavenumbers lambda wl nm \
                    frequency freq hz mz ramanshift shift ppm energy";
/// Names of what a score should hold out.
const GROUPS: &str = "subject subj user participant person patient volunteer speaker animal machine \
                      device session group";
const UNITS: &str = "v mv uv µv μv kv a ma g mg m mm cm um nm km m/s m/s2 m/s^2 m/s² rad rad/s deg \
                     deg/s dps ° °c °f degc c k pa kpa hpa bar psi n nm w kw hz khz rpm % db ut µt \
                     l/min bpm mmhg ohm lux ppm counts - hh:mm:ss hh:mm:ss.mmm volt volts amp amps \
                     ampere watt watts celsius m/s/s gauss lsb";
/// Parts of the names of clocks, and of counters.
const CLOCK_WORDS: &str = "time elapsed sec clock epoch milli micros stamp zeit";
const COUNTER_WORDS: &str = "tick count sample index seq packet frame";
const CHANNEL_STEMS: &str = "ch chan channel dim dimension sensor axis var signal acc";

fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The name in lower case, without punctuation or a unit in brackets.
pub(super) fn simplify(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_counter(name: &str) -> bool {
    listed(COUNTERS, &simplify(name))
}

fn has_part(list: &str, name: &str) -> bool {
    let simple = simplify(name);
    list.split(' ').any(|part| simple.contains(part))
}

/// `SampleTimeFine`, `uptime`, `host_ms`
pub(super) fn hints_at_clock(name: &str) -> bool {
    has_part(CLOCK_WORDS, name)
        || (name.len() > 1 && time_unit(name).is_some_and(|unit| unit.to_seconds(1.0) <= 1.0))
}

/// `PacketCounter`, `seq_no`
pub(super) fn hints_at_counter(name: &str) -> bool {
    has_part(COUNTER_WORDS, name)
}

/// A word that sentences have, and that names no column.
pub(super) fn is_joining_word(word: &str) -> bool {
    listed("the of for with and during", word)
}

pub(super) fn is_remark(name: &str) -> bool {
    listed("comment comments note notes remark remarks annotation annotations", &simplify(name))
}

pub(super) fn is_axis(name: &str) -> bool {
    listed(AXES, &simplify(name))
}

pub(super) fn is_group(name: &str) -> bool {
    let simple = simplify(name);
    ["", "id", "no", "name"]
        .iter()
        .any(|end| simple.strip_suffix(end).is_some_and(|s| listed(GROUPS, s)))
}

/// Without the single quotes that some programs put around names.
pub(super) fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')).unwrap_or(name)
}

/// What makes two names the same: numbers by value, and text in any letter case.
pub(super) fn key(name: &str) -> Key {
    Key::of(&unquoted(name).to_lowercase().replace(',', "."))
}

/// The unit in the brackets of `flow (l/min)` or `[mV]`.
pub(super) fn bracketed(name: &str) -> Option<&str> {
    Some(name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1.trim())
}

/// Whether a cell holds only a unit, such as `mV` or `[furlongs]`.
pub(super) fn is_unit(cell: &str) -> bool {
    let cell = unquoted(cell);
    (cell.starts_with(['(', '[']) && bracketed(cell).is_some())
        || listed(UNITS, &cell.to_lowercase())
        || cell.parse::<TimeUnit>().is_ok()
}

/// The unit in a name such as `time_ms`, `timeMs`, `Time (s)` or `seconds_elapsed`.
pub(super) fn time_unit(name: &str) -> Option<TimeUnit> {
    let simple = simplify(name);
    let ending = ["timestamp", "time", "elapsed"].iter().find_map(|stem| simple.strip_prefix(stem));
    let words = name.rsplit(|c: char| !c.is_alphabetic());
    words.chain(ending).find_map(|word| word.parse().ok())
}

pub(super) fn meaning(name: &str) -> Option<Meaning> {
    let simple = simplify(name);
    if simple.starts_with("unnamed") || matches!(name, "...1" | "#") {
        return Some(Meaning::Index);
    }
    // Most names are those of time points, and no usual name but one ends in a digit.
    if simple.ends_with(|c: char| c.is_ascii_digit()) && simple != "level0" {
        return None;
    }
    let usual = |word| USUAL.iter().find(|(_, names)| listed(names, word)).map(|usual| usual.0);
    let unit_after = |word| simple.strip_prefix(word).is_some_and(|unit| listed(TIME_UNITS, unit));
    let time = ["t", "time", "timestamp"].into_iter().any(unit_after);
    // `valid` and `humid` are not ids, but `pump_id`, `PumpID` and `seriesid` are.
    let lower = name.to_lowercase();
    let marked = ["_id", " id", "-id", ".id"].iter().any(|ending| lower.ends_with(ending))
        || name.ends_with("Id")
        || (name.ends_with("ID") && name.contains(char::is_lowercase));
    let id = simple.strip_suffix("id").and_then(|owner| match usual(owner) {
        Some(label @ (Meaning::Label | Meaning::MaybeLabel)) if marked => Some(label),
        owner => {
            (marked || owner == Some(Meaning::Id) || simple == "uniqueid").then_some(Meaning::Id)
        }
    });
    usual(&simple).or(time.then_some(Meaning::Time)).or(id)
}

/// The column that `flag` calls `wanted`: by name, or else by its position from 1.
pub(super) fn find(
    names: &[String],
    width: usize,
    wanted: &str,
    flag: &str,
) -> Result<usize, Error> {
    let wanted = wanted.trim();
    let lower = unquoted(wanted).to_lowercase();
    let position = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width);
    let exact = names.iter().position(|name| name == wanted);
    let found = exact.or_else(|| names.iter().position(|name| name.to_lowercase() == lower));
    found.or_else(position).ok_or_else(|| {
        let known = match names {
            [] => format!("the file has no header, so give a position from 1 to {width}"),
            _ => format!("the columns are {}", list(names)),
        };
        Error::mismatch(format!("{flag} names no column: got {}, and {known}", quoted(wanted)))
    })
}

/// Whether `name` is the `pattern`, in any letter case and with any text in place of each `*`.
pub fn name_fits(pattern: &str, name: &str) -> bool {
    let (pattern, name) = (pattern.trim().to_lowercase(), name.to_lowercase());
    let Some((first, others)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = others.rsplit_once('*').unwrap_or(("", others));
    let between = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let find_all =
        |text| middle.split('*').try_fold(text, |rest: &str, part| Some(rest.split_once(part)?.1));
    between.and_then(find_all).is_some()
}

/// The columns that `flag` lists. A name that [`find`] lacks may be a [pattern](name_fits).
pub(super) fn find_all(
    names: &[String],
    width: usize,
    wanted: &[String],
    flag: &str,
) -> Result<Vec<usize>, Error> {
    let mut columns = Vec::new();
    for wanted in wanted {
        let mut fitting =
            Vec::from_iter((0..names.len()).filter(|&c| name_fits(wanted, &names[c])));
        match find(names, width, wanted, flag) {
            Err(_) if !fitting.is_empty() => fitting.retain(|column| !columns.contains(column)),
            found => fitting = vec![found?],
        }
        columns.extend(fitting);
    }
    Ok(columns)
}

/// The columns that `flag` chooses. `width` is at least 1.
pub(super) fn choose(
    names: &[String],
    width: usize,
    choice: &Column,
    flag: &str,
) -> Result<Vec<usize>, Error> {
    match choice {
        Column::First => Ok(vec![0]),
        Column::Last => Ok(vec![width - 1]),
        Column::None => Ok(Vec::new()),
        Column::Name(name) => find(names, width, name, flag)
            .map(|column| vec![column])
            .or_else(|_| name.split(',').map(|name| find(names, width, name, flag)).collect()),
    }
}

/// The most names that a message lists.
pub(super) const LISTED: usize = 8;

/// The first few names, for a message.
pub(super) fn list(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(LISTED).map(|name| quoted(name.as_ref())).collect();
    shown.join(", ") + if names.len() > shown.len() { ", ..." } else { "" }
}

/// Columns whose names differ only in a number, such as `t0`, `t1`, `t2`.
pub(super) struct Run {
    /// What the names share.
    pub(super) stem: String,
    /// Each column and its number, in the file's order.
    pub(super) columns: Vec<(usize, f64)>,
}

impl Run {
    /// Whether the names are those of channels, such as `ch1`, and not of time points.
    pub(super) fn names_channels(&self) -> bool {
        listed(CHANNEL_STEMS, simplify(&self.stem).split(char::is_numeric).next().unwrap_or(""))
    }

    /// The columns by number, if the numbers count up from 0 or 1 in some order.
    pub(super) fn counted(&self) -> Option<Vec<usize>> {
        let mut sorted = self.columns.clone();
        sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
        let counts = |from| (from..).zip(&sorted).all(|(n, column)| f64::from(n) == column.1);
        (counts(0) || counts(1)).then(|| sorted.iter().map(|column| column.0).collect())
    }
}

/// The long runs among `columns`, in the file's order, if they make up most of them.
pub(super) fn runs(names: &[String], columns: &[usize]) -> Vec<Run> {
    // A name such as `t3_ch1` has two numbers. Time is the one that gives longer runs.
    let [by_last, by_first] = [true, false].map(|last| {
        let mut runs: BTreeMap<String, Run> = BTreeMap::new();
        for &column in columns {
            if let Some((stem, number)) = names.get(column).and_then(|n| split_number(n, last)) {
                let new = || Run { stem: stem.clone(), columns: Vec::new() };
                runs.entry(stem.to_lowercase()).or_insert_with(new).columns.push((column, number));
            }
        }
        runs.into_values().collect::<Vec<_>>()
    });
    let mut runs = if by_first.len() < by_last.len() { by_first } else { by_last };
    let longest = runs.iter().map(|run| run.columns.len()).max().unwrap_or(0);
    runs.retain(|run| run.columns.len() >= 2 && run.columns.len() * 8 > longest);
    runs.sort_by_key(|run| run.columns[0].0);
    let covered: usize = runs.iter().map(|run| run.columns.len()).sum();
    if covered * 2 > columns.len() { runs } else { Vec::new() }
}

/// The name without its last or its first number, and that number. Dates all have one stem.
fn split_number(name: &str, last: bool) -> Option<(String, f64)> {
    if let Some(number) = Notation::parse_any(name).filter(|number| number.is_finite()) {
        return Some((String::new(), number));
    }
    if Stamp::parse_text(name).is_some() {
        return Some(("date".into(), f64::NAN));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let at = if last { name.rfind(is_digit) } else { name.find(is_digit) }?;
    let before = name[..at].trim_end_matches(in_number);
    let after = name[at..].trim_start_matches(in_number);
    let number: f64 =
        name[before.len()..name.len() - after.len()].trim_matches('.').parse().ok()?;
    let sign = if before.ends_with('-') { -1.0 } else { 1.0 };
    let parts = [before, after].map(|part| part.trim_matches(|c: char| !c.is_alphanumeric()));
    Some((parts.join("_").trim_matches('_').to_owned(), sign * number))
}
