//! What the name of a column says about it.

pub(crate) mod selection;

use crate::message::quoted;
use crate::series::Key;
use crate::settings::TimeUnit;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Meaning {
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
pub(crate) fn simplify(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(crate) fn is_counter(name: &str) -> bool {
    listed(COUNTERS, &simplify(name))
}

fn has_part(list: &str, name: &str) -> bool {
    let simple = simplify(name);
    list.split(' ').any(|part| simple.contains(part))
}

/// `SampleTimeFine`, `uptime`, `host_ms`
pub(crate) fn hints_at_clock(name: &str) -> bool {
    has_part(CLOCK_WORDS, name)
        || (name.len() > 1 && time_unit(name).is_some_and(|unit| unit.to_seconds(1.0) <= 1.0))
}

/// `PacketCounter`, `seq_no`
pub(crate) fn hints_at_counter(name: &str) -> bool {
    has_part(COUNTER_WORDS, name)
}

/// A word that sentences have, and that names no column.
pub(crate) fn is_joining_word(word: &str) -> bool {
    listed("the of for with and during", word)
}

pub(crate) fn is_remark(name: &str) -> bool {
    listed("comment comments note notes remark remarks annotation annotations", &simplify(name))
}

pub(crate) fn is_axis(name: &str) -> bool {
    listed(AXES, &simplify(name))
}

/// Whether this is a unit of wavelength, wavenumber, frequency or energy.
pub(crate) fn is_axis_unit(unit: &str) -> bool {
    listed("nm µm μm cm-1 cm^-1 1/cm hz khz mhz ev kev m/z", &unit.to_lowercase())
}

/// Whether a stem with a number is a period that the next one follows in time, as `2020Q` and `day1_h`
/// are, and not a channel such as `C3`.
pub(crate) fn is_period(stem: &str) -> bool {
    const PERIODS: &str = "year yr month week wk day hour minute min period cycle part block window \
                           segment epoch phase";
    let word = stem.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
    let names_a_part = stem.trim_start_matches(char::is_alphabetic).contains(char::is_alphabetic);
    word.is_empty()
        || listed(PERIODS, &word.to_lowercase())
        || (listed("y m w d h", word) && names_a_part)
}

pub(crate) fn is_group(name: &str) -> bool {
    let simple = simplify(name);
    ["", "id", "no", "name"]
        .iter()
        .any(|end| simple.strip_suffix(end).is_some_and(|s| listed(GROUPS, s)))
}

/// Without the single quotes that some programs put around names.
pub(crate) fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')).unwrap_or(name)
}

/// What makes two names the same: numbers by value, and text in any letter case.
pub(crate) fn key(name: &str) -> Key {
    Key::of(&unquoted(name).to_lowercase().replace(',', "."))
}

/// The unit in the brackets of `flow (l/min)` or `[mV]`.
pub(crate) fn bracketed(name: &str) -> Option<&str> {
    Some(name.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1.trim())
}

/// Whether a cell holds only a unit, such as `mV` or `[furlongs]`.
pub(crate) fn is_unit(cell: &str) -> bool {
    let cell = unquoted(cell);
    (cell.starts_with(['(', '[']) && bracketed(cell).is_some())
        || listed(UNITS, &cell.to_lowercase())
        || cell.parse::<TimeUnit>().is_ok()
}

/// The unit in a name such as `time_ms`, `timeMs`, `Time (s)` or `seconds_elapsed`.
pub(crate) fn time_unit(name: &str) -> Option<TimeUnit> {
    let simple = simplify(name);
    let ending = ["timestamp", "time", "elapsed"].iter().find_map(|stem| simple.strip_prefix(stem));
    let words = name.rsplit(|c: char| !c.is_alphabetic());
    words.chain(ending).find_map(|word| word.parse().ok())
}

pub(crate) fn meaning(name: &str) -> Option<Meaning> {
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

/// The most names that a message lists.
pub(crate) const LISTED: usize = 8;

/// The first few names, for a message.
pub(crate) fn list(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(LISTED).map(|name| quoted(name.as_ref())).collect();
    shown.join(", ") + if names.len() > shown.len() { ", ..." } else { "" }
}

/// Whether numbered columns with this stem are channels, as `ch1` is, and not time points.
pub(crate) fn is_channel_stem(stem: &str) -> bool {
    listed(CHANNEL_STEMS, simplify(stem).split(char::is_numeric).next().unwrap_or(""))
}
