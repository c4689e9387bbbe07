//! Positions in a series, in the data's own terms: seconds, wavelengths, or else points.

use std::ops::Range;

use ps2c::Model;
use ps2c::data::Axis;

use crate::wording::{name, number};

#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    axis: Option<Axis>,
    /// The length of the training series, if they all had one.
    length: Option<usize>,
    /// Whether a time scale is worth giving in hertz. With bands, hertz would be taken for those.
    hertz: bool,
    /// If windows are folded, the first channel that holds a whole one, and the length of a third.
    fold: Option<(usize, usize)>,
    /// The point of the window at which a series starts, and how many each of its own stands for.
    origin: usize,
    step: usize,
    /// The unit of each channel, where it is known, and the channel that this ruler is for.
    units: Vec<String>,
    channel: Option<usize>,
}

impl Ruler {
    pub(crate) fn new(model: &Model, length: Option<usize>) -> Self {
        let fold =
            model.provenance().is_folded().then(|| (model.channels() / 2, *model.lengths().end()));
        Self {
            axis: model.shapelet_axis(),
            length,
            hertz: model.bands() == 0,
            fold,
            origin: 0,
            step: 1,
            units: if model.bands() == 0 { model.provenance().units.clone() } else { Vec::new() },
            channel: None,
        }
    }

    /// For one channel, which in a folded window is its middle third, or all of it in means of three.
    pub(crate) fn of(&self, channel: usize) -> Self {
        let own = Self { channel: Some(channel), ..self.clone() };
        match self.fold {
            Some((whole, third)) if channel < whole => Self { origin: third, ..own },
            Some((whole, _)) => Self { step: 3, channel: Some(channel - whole), ..own },
            None => own,
        }
    }

    /// The unit of its channel's values, if that is known.
    pub(crate) fn unit(&self) -> Option<String> {
        self.units.get(self.channel?).filter(|unit| !unit.is_empty()).map(|unit| name(unit))
    }

    /// What each point of a series of `length` points stands for.
    pub(crate) fn positions(&self, length: usize) -> Vec<f64> {
        let own =
            |point: usize| self.seconds(point).unwrap_or((self.origin + self.step * point) as f64);
        self.listed(length).map_or_else(|| (0..length).map(own).collect(), <[f64]>::to_vec)
    }

    /// For all these channels, if their points stand for the same.
    pub(crate) fn shared(&self, channels: Range<usize>) -> Option<Self> {
        let (first, last) = (self.of(channels.start), self.of(channels.end.saturating_sub(1)));
        (first.step == last.step).then_some(first)
    }

    /// The points of a series in a second.
    pub(crate) fn rate(&self) -> Option<f64> {
        if let Some(Axis::Time { rate }) = self.axis { Some(rate / self.step as f64) } else { None }
    }

    pub(crate) fn step(&self) -> usize {
        self.step
    }

    fn seconds(&self, point: usize) -> Option<f64> {
        Some((self.origin + point) as f64 / self.rate()?)
    }

    /// The file's own numbers for the points up to `end`, if it has so many.
    fn listed(&self, end: usize) -> Option<&[f64]> {
        let Some(Axis::Positions { values, .. }) = &self.axis else { return None };
        values.get(..end).filter(|values| !values.is_empty())
    }

    /// What the axis of a series of `length` points is called.
    pub(crate) fn name(&self, length: usize) -> String {
        match &self.axis {
            Some(Axis::Time { .. }) => "seconds".into(),
            Some(Axis::Positions { name: given, .. }) if self.listed(length).is_some() => {
                given.as_deref().map_or("position".into(), name)
            }
            _ => "point".into(),
        }
    }

    /// The numbers at both ends of these points.
    pub(crate) fn ends(&self, Range { start, end }: Range<usize>) -> [String; 2] {
        let last = end.saturating_sub(1).max(start);
        let (from, to) = match (self.seconds(start).zip(self.seconds(end)), self.listed(last + 1)) {
            (Some(seconds), _) => seconds,
            (_, Some(values)) => (values[start], values[last]),
            _ => {
                return [start, last].map(|point| (self.origin + self.step * point).to_string());
            }
        };
        [from, to].map(|at| number(at, (to - from).abs()))
    }

    /// "1.2–2.0 s", "Wavelength 1100–1250" or "points 3–20".
    pub(crate) fn stretch(&self, points: Range<usize>) -> String {
        let (name, [from, to]) = (self.name(points.end), self.ends(points));
        match name.as_str() {
            _ if self.rate().is_some() => format!("{from}–{to} s"),
            _ if from == to => format!("{name} {from}"),
            "point" | "position" => format!("{name}s {from}–{to}"),
            _ => format!("{name} {from}–{to}"),
        }
    }

    /// A part of `0..1`, in the training series.
    pub(crate) fn part(&self, part: &Range<f64>) -> String {
        let Some(length) = self.length else {
            return format!("{:.0}–{:.0}% of the series", 100.0 * part.start, 100.0 * part.end);
        };
        let [start, end] = [part.start, part.end].map(|at| (at * length as f64).round() as usize);
        self.stretch(start.min(length - 1)..end.max(start + 1).min(length))
    }

    /// One place of `0..1`, in the training series.
    pub(crate) fn place(&self, at: f64) -> String {
        let Some(length) = self.length else { return format!("{:.0}% of the series", 100.0 * at) };
        let point = ((at * length as f64) as usize).min(length - 1);
        match (self.rate(), self.listed(length)) {
            (Some(rate), _) => {
                format!("{} s", number((self.origin + point) as f64 / rate, length as f64 / rate))
            }
            (_, Some(values)) => {
                number(values[point], (values[length - 1] - values[0]).abs() / 10.0)
            }
            _ => format!("point {}", self.origin + self.step * point),
        }
    }

    /// The time scale from `period` points to twice that: "1.6–3.1 Hz" or "8–16 points wide".
    pub(crate) fn scale(&self, period: usize) -> String {
        let range = |low: f64| format!("{}–{}", number(low, low), number(2.0 * low, low));
        match self.rate() {
            Some(rate) if self.hertz => format!("{} Hz", range(rate / (2 * period) as f64)),
            Some(rate) => format!("{} s long", range(period as f64 / rate)),
            None => format!("{}–{} points wide", self.step * period, 2 * self.step * period),
        }
    }
}

/// The axes of one channel of a series, for a plot that is drawn elsewhere.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ChannelAxes {
    /// What the positions are, such as `seconds`, `Wavelength` or `point`.
    pub name: String,
    /// The position of each point.
    pub positions: Vec<f64>,
    /// Such as `channel left` or `band 310 Hz`. None if the model has only one channel.
    pub channel: Option<String>,
    /// The unit of the values, if it is known.
    pub unit: Option<String>,
}

impl ChannelAxes {
    /// For a series of `length` points as the model [sees it](Model::prepare).
    ///
    /// # Panics
    ///
    /// If such a series has no such `channel`.
    pub fn of(model: &Model, channel: usize, length: usize) -> Self {
        let ruler = Ruler::new(model, None).of(channel);
        Self {
            name: ruler.name(length),
            positions: ruler.positions(length),
            channel: crate::wording::channel(model, channel),
            unit: ruler.unit(),
        }
    }
}
