//! The variables of a MAT file as one recording: each vector is a channel, and so is each line of a
//! matrix along its longer side. Single numbers and text are none.

use ps2c_data::name_fits;
use ps2c_data::{Cause, Column, Error, ReadOptions, TimeUnit, limits};

use super::variables::{Variable, Variables};
use crate::input::Stream;
use crate::message::{listed, malformed, quoted};
use crate::signal::decoder::{BLOCK_SAMPLES, Block, Channel, Decoder, Header, Opened};

/// What a rate in hertz is called, in lower case and without `_`. Plain `rate` is often a shaft's.
const RATES: [&str; 8] =
    ["fs", "fsample", "sr", "srate", "sfreq", "samp*rate", "samp*freq", "samp*frequency"];
const TIMES: [&str; 7] = ["t", "tout", "time", "times", "timestamp", "timestamps", "seconds"];

struct Mat {
    variables: Vec<Variable>,
    /// For each channel, its variable and its line there.
    channels: Vec<(usize, usize)>,
    time: Option<(usize, TimeUnit)>,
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
        header.notes.push(format!("{what}: {}", listed(&unread, 6)));
    }
    let longest = variables.iter().map(Variable::points).max().filter(|&points| points > 1);
    let Some(longest) = longest else {
        let cause = header.notes.first().map(|note| format!("; {note}")).unwrap_or_default();
        return Err(malformed(format!(
            "the MAT file has no vectors or matrices of numbers{cause}"
        )));
    };
    let time = find_time(&variables, longest, options.stated_time())?;
    let mut rates = variables.iter().filter(|v| v.points() == 1 && v.is_called(&RATES));
    let rate = rates.next().filter(|first| {
        let hertz = first.value(0);
        hertz.is_normal() && hertz > 0.0 && rates.all(|other| other.value(0) == hertz)
    });
    let rate = rate.filter(|_| options.stated_time().is_none());
    let unit = options.stated_time_unit().unwrap_or(TimeUnit::Seconds);
    header.rate = rate.map(|rate| rate.value(0));
    header.notes.extend(match (rate, time) {
        (Some(rate), _) => {
            Some(format!("the rate is {}; --time none leaves it aside", quoted(&rate.name)))
        }
        (None, Some(time)) => {
            let name = quoted(&variables[time].name);
            Some(format!("the times are {name}, in {unit}; --time and --time-unit change that"))
        }
        (None, None) => None,
    });

    let mut channels = Vec::new();
    for (index, variable) in variables.iter().enumerate().filter(|entry| entry.1.points() > 1) {
        let (name, lines) = (&variable.name, variable.lines());
        Error::check_limit(channels.len() + lines, limits::MAX_CHANNELS, "channels")?;
        for line in (0..lines).filter(|_| time != Some(index)) {
            let own = if lines > 1 { format!("{name}_{}", line + 1) } else { name.clone() };
            let aliases = vec![name.clone(), variable.field().to_owned()];
            let spare = variable.points() < longest;
            header.channels.push(Channel { aliases, spare, ..Channel::new(&own, "") });
            channels.push((index, line));
        }
        if lines > 1 {
            let name = quoted(name);
            header
                .notes
                .push(format!("{name} has {lines} channels, with time along its longer side"));
        }
    }
    if channels.is_empty() {
        return Err(malformed("the MAT file has no vectors or matrices but its times"));
    }
    let time = time.filter(|_| header.rate.is_none()).map(|time| (time, unit));
    Ok((header, Box::new(Mat { variables, channels, time, given: 0 })))
}

/// The vector that is `stated`, or else one that is called time, rises, and has a value for each
/// point of another.
fn find_time(
    variables: &[Variable],
    longest: usize,
    stated: Option<&Column>,
) -> Result<Option<usize>, Error> {
    let is_vector = |v: &Variable| v.lines() == 1 && v.points() > 1;
    match stated {
        Some(Column::Name(name)) => {
            let is_it = |v: &Variable| {
                is_vector(v) && (name_fits(name, &v.name) || name_fits(name, v.field()))
            };
            let unknown =
                || Cause::Mismatch(format!("--time names no vector: got {}", quoted(name)));
            Ok(Some(variables.iter().position(is_it).ok_or_else(unknown)?))
        }
        Some(_) => Ok(None),
        None => {
            let rises =
                |v: &Variable| (1..longest).all(|point| v.value(point) > v.value(point - 1));
            let long = |v: &Variable| v.points() == longest;
            let is_it = |v: &Variable| is_vector(v) && long(v) && v.is_called(&TIMES) && rises(v);
            Ok(variables
                .iter()
                .position(is_it)
                .filter(|_| variables.iter().filter(|v| long(v)).count() > 1))
        }
    }
}

impl Decoder for Mat {
    fn read(&mut self, picked: &[usize], _: bool) -> Result<Option<Block>, Error> {
        let used =
            picked.iter().map(|&channel| self.channels[channel].0).chain(self.time.map(|t| t.0));
        let used = Vec::from_iter(used.map(|variable| &self.variables[variable]));
        if let Some(other) = used.iter().find(|other| other.points() != used[0].points()) {
            let [first, other] =
                [used[0], other].map(|v| format!("{} has {}", quoted(&v.name), v.points()));
            let remedy = "choose variables of one length with --channels";
            return Err(Error::ambiguous(format!("{first} points and {other}"), remedy));
        }
        let end = used[0].points().min(self.given + (BLOCK_SAMPLES / picked.len()).max(1));
        let points = std::mem::replace(&mut self.given, end)..end;
        let line = |(variable, line): (usize, usize)| {
            Vec::from_iter(points.clone().map(|point| self.variables[variable].at(line, point)))
        };
        let mut times = Vec::new();
        if let Some((variable, unit)) = self.time {
            times.extend(line((variable, 0)).into_iter().map(|time| unit.to_seconds(time)));
        }
        let channels = picked.iter().map(|&channel| line(self.channels[channel])).collect();
        Ok((!points.is_empty()).then_some(Block { channels, times, ..Block::default() }))
    }
}
