//! Statistics, in the data's own units.

use ps2c::data::Axis;
use ps2c::explain::{Bounds, Figure, Habit};
use ps2c::{Model, Statistic};

use super::{name, number, percent};
use crate::ruler::Ruler;

/// "channel flow", for a channel as it was given. Nothing if there is only one.
pub(crate) fn given_channel(model: &Model, channel: usize) -> Option<String> {
    let named = model.channel_names().map_or(channel.to_string(), |names| name(&names[channel]));
    (model.channels() > 1).then(|| format!("channel {named}"))
}

/// Such as "mean" or "amplitude at 2.0–4.0 Hz".
pub(crate) fn statistic(model: &Model, channel: usize, statistic: Statistic) -> String {
    let scale = |octave: u8| {
        let period = Ruler::new(model, None).of(channel).step() * (2 << octave);
        match model.provenance().axis {
            Some(Axis::Time { rate }) => {
                let low = rate / (2 * period) as f64;
                format!("at {}–{} Hz", number(low, low), number(2.0 * low, low))
            }
            _ => format!("over {period}–{} points", 2 * period),
        }
    };
    match statistic {
        Statistic::Least => "minimum".into(),
        Statistic::Greatest => "maximum".into(),
        Statistic::Deviation => "standard deviation".into(),
        Statistic::Trend => "rise from start to end".into(),
        Statistic::TrendEnd => "trend line at the last point".into(),
        Statistic::FirstMean => "mean of the first quarter".into(),
        Statistic::LastMean => "mean of the last quarter".into(),
        Statistic::Change => "point-to-point change".into(),
        Statistic::Crossings => "mean-crossing rate".into(),
        Statistic::Amplitude(octave) => format!("amplitude {}", scale(octave)),
        Statistic::RelativeAmplitude(octave) => format!("relative amplitude {}", scale(octave)),
        other => other.to_string().replace('_', " "),
    }
}

/// "between 31.2 and 31.8 l/min", with the digits that tell a lone end from `value`.
fn range(model: &Model, bounds: &Bounds, value: Option<f64>) -> String {
    let unit = model.provenance().units.get(bounds.channel);
    let unit = unit.filter(|unit| bounds.statistic.has_unit() && !unit.is_empty());
    let alone = |end: f64| number(end, value.map_or(end / 100.0, |value| value - end).abs());
    let text = match (bounds.low, bounds.high) {
        (Some(low), Some(high)) => {
            format!("between {} and {}", number(low, high - low), number(high, high - low))
        }
        (Some(low), None) => format!("above {}", alone(low)),
        (None, Some(high)) => format!("below {}", alone(high)),
        (None, None) => value.map_or("anything".into(), |value| number(value, value.abs() / 100.0)),
    };
    text + &unit.map(|unit| format!(" {}", name(unit))).unwrap_or_default()
}

/// "the mean of channel flow is between 31.2 and 31.8".
fn claim(model: &Model, bounds: &Bounds, value: Option<f64>) -> String {
    let (what, range) =
        (statistic(model, bounds.channel, bounds.statistic), range(model, bounds, value));
    match given_channel(model, bounds.channel) {
        Some(channel) => format!("the {what} of {channel} is {range}"),
        None => format!("the {what} is {range}"),
    }
}

/// The statistic that gives most to a line.
pub(crate) fn figure(model: &Model, figure: &Figure) -> String {
    claim(model, &figure.bounds, Some(figure.value))
}

/// Where a class gathers, and how much of it and of the others does.
pub(crate) fn habit(model: &Model, habit: &Habit) -> (String, String) {
    let (own, others) = (percent(habit.own), percent(habit.others));
    (
        claim(model, &habit.bounds, None).replacen('t', "T", 1),
        format!("in {own} of this class's training series, against {others} in the other classes"),
    )
}
