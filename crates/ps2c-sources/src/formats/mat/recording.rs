//! The variables of a MAT file as one recording: each vector is a channel, and so is each line of a
//! matrix along its longer side. Single numbers and text are none.

use ps2c_data::{
    Column, ColumnRole, Error, ReadOptions, Role, TimeUnit, limits, message, name_fits, note,
};

use super::variables::{Variable, Variables};
use crate::input::Stream;
use crate::signal::decoder::{BLOCK_SAMPLES, Block, Channel, Decoder, Header, Opened};
use crate::wording::{listed, malformed, mismatch, quoted};

/// What a rate in hertz is called, in lower case and without `_`. Plain `rate` is often a shaft's.
const RATES: [&str; 8] =
    ["fs", "fsample", "sr", "srate", "sfreq", "samp*rate", "samp*freq", "samp*frequency"];
const TIMES: [&str; 7] = ["t", "tout", "time", "times", "timestamp", "timestamps", "seconds"];

struct Mat {
    variables: Vec<Variable>,
    /// For each channel, its variable and its line there.
    channels: Vec<(usize, usize)>,
    /// The same for the times.
    time: Option<((usize, usize), TimeUnit)>,
    given: usize,
}

impl Variable {
    fn points(&self) -> usize {
        self.rows.max(self.columns)
    }

    fn lines(&self) -> usize {
        self.rows.min(self.columns)
    }

    fn at(&self, line: usize, point: usize) -> f64 {
        let down = self.rows >= self.columns;
        self.value(if down { line * self.rows + point } else { point * self.rows + line })
    }

    /// Its name within its struct.
    fn field(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    fn is_called(&self, names: &[&str]) -> bool {
        names.iter().any(|name| name_fits(name, &self.field().replace('_', "")))
    }
}

pub(crate) fn open<'a>(input: Stream<'a>, options: &ReadOptions) -> Result<Opened<'a>, Error> {
    let Variables { arrays: variables, unread, .. } = Variables::read(input)?;
    let mut header = Header { format: "mat", ..Header::default() };
    if !unread.is_empty() {
        let what = "objects, sparse arrays and those of more than two dimensions are not read";
        header.notes.push(note!("unread-variables", "{what}: {}", listed(&unread, 6)));
    }
    let longest = variables.iter().map(Variable::points).max().filter(|&points| points > 1);
    let Some(longest) = longest else {
        let cause = header.notes.first().map(|note| format!("; {note}")).unwrap_or_default();
        return Err(malformed(format!(
            "the MAT file has no vectors or matrices of numbers{cause}"
        )));
    };
    let mut rates = variables.iter().filter(|v| v.points() == 1 && v.is_called(&RATES));
    let rate = rates.next().filter(|first| {
        let hertz = first.value(0);
        hertz.is_normal() && hertz > 0.0 && rates.all(|other| other.value(0) == hertz)
    });
    let rate = rate.filter(|_| options.stated_time().is_none());
    header.rate = rate.map(|rate| rate.value(0));
    let mut channels = Vec::new();
    for (index, variable) in variables.iter().enumerate().filter(|entry| entry.1.points() > 1) {
        let (name, lines) = (&variable.name, variable.lines());
        Error::check_limit(channels.len() + lines, limits::MAX_CHANNELS, "channels")?;
        for line in 0..lines {
            let own = if lines > 1 { format!("{name}_{}", line + 1) } else { name.clone() };
            let aliases = vec![name.clone(), variable.field().to_owned()];
            let optional = variable.points() < longest;
            header.channels.push(Channel { aliases, optional, ..Channel::new(&own, "") });
            channels.push((index, line));
        }
        if lines > 1 {
            let name = quoted(name);
            header.notes.push(
                note!("matrix", "{name} has {lines} channels, with time along its longer side")
                    .about(name),
            );
        }
    }
    let time = find_time(&variables, (&header.channels, &channels), options.stated_time())?;
    let time = time.map(|at| (channels.remove(at), header.channels.remove(at).name));
    let named = time.as_ref().and_then(|time| TimeUnit::in_name(variables[time.0.0].field()));
    let unit = options.stated_time_unit().or(named).unwrap_or(TimeUnit::Seconds);
    header.notes.extend(match (rate, &time) {
        (Some(rate), _) => Some(note!(
            "rate-variable",
            "the sampling rate is taken from {}; {} ignores it",
            quoted(&rate.name),
            [time = "none"]
        )),
        (None, Some((_, name))) => {
            let name = quoted(name);
            Some(note!(
                "time-variable",
                "the timestamps are taken from {name}, in {unit}; {} and {} change that",
                [time],
                [time_unit]
            ))
        }
        (None, None) => None,
    });
    let role = if header.rate.is_none() { Role::Time } else { Role::Ignored };
    let is_stated = options.stated_time().is_some();
    header.time = time.as_ref().map(|time| ColumnRole::new(&time.1, role, is_stated));
    if channels.is_empty() {
        return Err(malformed("the MAT file has no vectors or matrices but its times"));
    }
    let time = time.filter(|_| header.rate.is_none()).map(|time| (time.0, unit));
    Ok((header, Box::new(Mat { variables, channels, time, given: 0 })))
}

/// The channel that is `stated`, or else a vector that is called time, rises, and has a value for each
/// point of another.
fn find_time(
    variables: &[Variable],
    (channels, places): (&[Channel], &[(usize, usize)]),
    stated: Option<&Column>,
) -> Result<Option<usize>, Error> {
    let variable = |at: usize| &variables[places[at].0];
    let mut all = 0..channels.len();
    match stated {
        Some(Column::Name(name)) => {
            let is_it = |&at: &usize| {
                name_fits(name, &channels[at].name)
                    || (variable(at).lines() == 1 && name_fits(name, variable(at).field()))
            };
            let unknown = || {
                let names = listed(channels.iter().map(|channel| &channel.name), 12);
                mismatch(message!("{} must be among {names}, got {}", [time.name], quoted(name)))
            };
            Ok(Some(all.find(is_it).ok_or_else(unknown)?))
        }
        Some(_) => Ok(None),
        None => {
            let long = Vec::from_iter(all.filter(|&at| !channels[at].optional));
            let is_it = |&at: &usize| {
                let v = variable(at);
                let (stem, unit) = v.field().rsplit_once('_').unwrap_or_default();
                let has_unit = unit.parse::<TimeUnit>().is_ok();
                v.lines() == 1
                    && (v.is_called(&TIMES)
                        || (has_unit && TIMES.iter().any(|t| name_fits(t, stem))))
                    && (1..v.points()).all(|point| v.value(point) > v.value(point - 1))
            };
            Ok(long.iter().copied().find(is_it).filter(|_| long.len() > 1))
        }
    }
}

impl Decoder for Mat {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        let used =
            picked.iter().map(|&channel| self.channels[channel].0).chain(self.time.map(|t| t.0.0));
        let used = Vec::from_iter(used.map(|variable| &self.variables[variable]));
        if let Some(other) = used.iter().find(|other| other.points() != used[0].points()) {
            let [first, other] =
                [used[0], other].map(|v| format!("{} has {}", quoted(&v.name), v.points()));
            let remedy = message!("choose variables of one length with {}", [channels]);
            return Err(Error::ambiguous(format!("{first} points and {other}"), remedy));
        }
        let end = used[0].points().min(self.given + (BLOCK_SAMPLES / picked.len()).max(1));
        let points = std::mem::replace(&mut self.given, end)..end;
        let line = |(variable, line): (usize, usize)| {
            Vec::from_iter(points.clone().map(|point| self.variables[variable].at(line, point)))
        };
        let mut times = Vec::new();
        if let Some((place, unit)) = self.time {
            times.extend(line(place).into_iter().map(|time| unit.to_seconds(time)));
        }
        let channels = picked.iter().map(|&channel| line(self.channels[channel])).collect();
        Ok((!points.is_empty()).then_some(Block { channels, times, ..Block::default() }))
    }
}
