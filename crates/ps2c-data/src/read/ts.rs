//! The `.ts` format: tags, `@data`, then a series per line with colons between its channels.

use std::collections::BTreeSet;

use super::build::label_parser;
use super::build::row::Row;
use super::layout::Layout;
use super::options::ReadOptions;
use super::text::cells::trim;
use super::text::lines::Line;
use super::text::number::{Location, Missing, Notation, parse_list};
use super::time::stamp::TICKS_PER_UNIT;
use super::time::timestamps::{Timestamps, parse_stamp};
use crate::error::{Cause, Error};
use crate::message::{Mention, quoted};
use crate::settings::{Column, DateOrder};
use crate::{limits, message, note};

/// The tag that starts a line of `.ts` or ARFF, in lower case, and the rest of the line.
pub(super) fn tag(line: &str) -> Option<(String, &str)> {
    let line = line.trim().strip_prefix('@')?;
    let (name, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    Some((name.to_lowercase(), rest.trim()))
}

pub(super) struct TsParser {
    /// Whether the last field of a line is its label.
    labelled: bool,
    keep_labels: bool,
    classes: Vec<String>,
    dimensions: Option<usize>,
    keep_order: bool,
    date_order: Option<DateOrder>,
    missing: Missing,
}

impl TsParser {
    /// Reads the tags. `first` is the first line of data, which stands in for tags left out.
    pub(super) fn new(
        tags: &[Line],
        first: &Line,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<Self, Error> {
        let (mut labelled, mut classes, mut dimensions) = (None, Vec::new(), None);
        let mut targeted = false;
        for line in tags {
            let Some((name, rest)) = tag(&line.text) else { continue };
            let mut words = rest.split_whitespace();
            let first_word = words.next().unwrap_or_default().to_lowercase();
            let invalid = |expected| {
                let message = format!("@{name} must be {expected}, got {}", quoted(rest));
                Error::malformed(message).at(line.number)
            };
            let flag = || first_word.parse::<bool>().map_err(|_| invalid("true or false"));
            match name.as_str() {
                "classlabel" => {
                    (labelled, classes) = (Some(flag()?), words.map(Into::into).collect())
                }
                "targetlabel" if flag()? => {
                    let cause = Cause::Regression("it says `@targetLabel true`".into());
                    let answer = options.answer_for_declared_targets();
                    layout.answer = answer.ok_or_else(|| Error::from(cause).at(line.number))?;
                    targeted = true;
                }
                "dimension" | "dimensions" => {
                    dimensions = Some(first_word.parse().map_err(|_| invalid("a whole number"))?);
                }
                "univariate" if flag()? => dimensions = dimensions.or(Some(1)),
                _ => {}
            }
        }
        let fields = || split_fields(first.text.trim_end().trim_end_matches(':'));
        let labelled = targeted.then_some(true).or(labelled).unwrap_or_else(|| {
            match (dimensions, &fields()[..]) {
                (Some(dimensions), fields) => fields.len() > dimensions,
                (None, [_, .., last]) => !last.contains(','),
                (None, _) => false,
            }
        });
        if matches!(options.label, Some(Column::First | Column::Name(_))) {
            let setting = Mention::new(options.answer.setting());
            layout.note(note!(
                "setting-unused",
                "{setting} does not apply: a .ts file says where its labels are"
            ));
        }
        if [&options.group, &options.sample_weight]
            .into_iter()
            .flatten()
            .any(|c| *c != Column::None)
        {
            return Err(Error::mismatch(message!(
                "a .ts file has no columns for {} or {}",
                [group],
                [sample_weight]
            )));
        }
        let keep_labels = labelled && options.label != Some(Column::None);
        layout.label = keep_labels.then(|| "last column".into());
        let keep_order = options.time == Some(Column::None);
        let (date_order, missing) = (options.date_order, Missing::new(&options.missing));
        Ok(Self { labelled, keep_labels, classes, dimensions, keep_order, date_order, missing })
    }

    pub(super) fn parse(&self, line: &str) -> Result<Row, Error> {
        let mut values = line.trim();
        let mut class = None;
        if self.labelled {
            let (before, text) = self.split_label(values)?;
            values = before;
            class = label_parser::class(text, Notation::POINT)
                .filter(|_| self.keep_labels)
                .map(Into::into);
        }
        let fields = split_fields(values.strip_suffix(':').unwrap_or(values));
        Error::check_limit(fields.len(), limits::MAX_CHANNELS, "channels")?;
        if let Some(expected) = self.dimensions.filter(|&expected| expected != fields.len()) {
            let found = fields.len();
            let message = format!("the series has {found} channels where the tags say {expected}");
            return Err(Error::mismatch(message));
        }
        let channels = if values.starts_with('(') {
            self.parse_stamped(&fields)?
        } else {
            fields
                .iter()
                .zip(0..)
                .map(|(text, c)| parse_list(text, c, &self.missing))
                .collect::<Result<_, _>>()?
        };
        Ok(Row { channels, label: class, ..Row::default() })
    }

    fn split_label<'a>(&self, line: &'a str) -> Result<(&'a str, &'a str), Error> {
        let missing = || Error::malformed("the line does not end in a colon and a label");
        let (values, text) = line.rsplit_once(':').ok_or_else(missing)?;
        let text = trim(text);
        let is_channel = text.contains(',')
            && (text.ends_with(')') || parse_list(text, 0, &self.missing).is_ok())
            && !self.classes.iter().any(|class| class == text);
        if is_channel { Err(missing()) } else { Ok((values, text)) }
    }

    /// Channels of `(time,value),(time,value)`, in order of time.
    fn parse_stamped(&self, fields: &[&str]) -> Result<Vec<Vec<f64>>, Error> {
        let (mut channels, mut times) = (Vec::new(), Vec::new());
        let mut whole = !self.keep_order;
        for (channel, field) in fields.iter().enumerate() {
            let mut timestamps = Timestamps::new(1, self.date_order);
            let mut values = Vec::new();
            for pair in field.trim().split_terminator(')') {
                let inner = pair.trim_start_matches([',', ' ']).strip_prefix('(');
                let (time, value) =
                    inner.and_then(|pair| pair.rsplit_once(',')).ok_or_else(|| {
                        Error::malformed(format!("{} is not a (time,value) pair", quoted(pair)))
                    })?;
                if !self.keep_order {
                    timestamps.push(parse_stamp(trim(time), Notation::POINT)?)?;
                    whole &= trim(time).parse::<i64>().is_ok();
                }
                let place = Location::Point { channel, position: values.len() };
                values.push(self.missing.value(trim(value), Notation::POINT, place)?);
                Error::check_limit(values.len(), limits::MAX_LENGTH, "points in a series")?;
            }
            if !self.keep_order {
                let mut points: Vec<_> = (0..values.len()).collect();
                timestamps.sort(&mut points)?;
                values = points.iter().map(|&point| values[point]).collect();
                times.push(Vec::from_iter(points.iter().map(|&point| timestamps.time(point)[0])));
            }
            channels.push(values);
        }
        if let Some(placed) = whole.then(|| place(&times, &channels)).transpose()?.flatten() {
            return Ok(placed);
        }
        match times.iter().position(|other| *other != times[0]) {
            Some(channel) => Err(Error::ambiguous(
                format!("channels 0 and {channel} have different times"),
                message!("give {} to pair them in order", [time = "none"]),
            )),
            None => Ok(channels),
        }
    }
}

/// Puts each value at the position that its whole-number time gives, with NaN at those left out.
/// The step is the largest that reaches every time, so `0, 60, 180` has one gap. None for times
/// that repeat, or that are readings of a clock with no steady step.
fn place(times: &[Vec<i128>], channels: &[Vec<f64>]) -> Result<Option<Vec<Vec<f64>>>, Error> {
    /// Larger numbers are times since 1970, not positions.
    const EPOCH: i128 = 100_000_000 * TICKS_PER_UNIT;
    fn gcd(a: i128, b: i128) -> i128 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let all = Vec::from_iter(times.iter().flatten().copied().collect::<BTreeSet<_>>());
    let &[first, .., last] = &all[..] else { return Ok(None) };
    let steps = || all.windows(2).map(|pair| pair[1] - pair[0]);
    let step = steps().fold(0, gcd);
    let repeats = times.iter().any(|times| times.windows(2).any(|pair| pair[0] == pair[1]));
    if repeats || (first >= EPOCH && steps().min() != Some(step)) {
        return Ok(None);
    }
    let length = usize::try_from((last - first) / step + 1).unwrap_or(usize::MAX);
    let given: usize = times.iter().map(Vec::len).sum();
    if length.saturating_mul(times.len()) / limits::MAX_SPARSITY > given {
        let problem =
            format!("the times span {length} positions, and nearly all of them have no value");
        return Err(Error::ambiguous(
            problem,
            message!("give {} to keep the points as they come", [time = "none"]),
        ));
    }
    Error::check_limit(length, limits::MAX_LENGTH, "points in a series")?;
    Error::check_limit(length * times.len(), limits::MAX_VALUES, "values")?;
    let placed = times.iter().zip(channels).map(|(times, values)| {
        let mut placed = vec![f64::NAN; length];
        times
            .iter()
            .zip(values)
            .for_each(|(time, &v)| placed[((time - first) / step) as usize] = v);
        placed
    });
    Ok(Some(placed.collect()))
}

/// Splits at the colons that are not part of a time in brackets.
fn split_fields(line: &str) -> Vec<&str> {
    let most = limits::MAX_CHANNELS + 2;
    if !line.contains('(') {
        return line.splitn(most, ':').collect();
    }
    let mut inside = false;
    let splits = |c| {
        inside = c == '(' || (inside && c != ')');
        c == ':' && !inside
    };
    line.splitn(most, splits).collect()
}
