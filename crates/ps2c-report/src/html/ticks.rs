//! Axes with labelled ticks at round numbers.

use maud::{Markup, html};

use crate::curve::{bounds, fraction};
use crate::wording::number;

/// The most steps along an axis: of a whole plot's width or height, and of a low plot's height.
pub(super) const MANY: usize = 8;
pub(super) const FEW: usize = 4;

pub(super) struct Tick {
    /// From 0 at the left or the bottom of the plot to 1.
    place: f64,
    label: String,
    /// Whether its label gives way on a narrow plot. Every other one does.
    is_minor: bool,
}

/// Ticks at the multiples of 1, 2 or 5 times a power of ten within `range`, at `most` so many steps
/// and at least `least_step` apart. `place` says where a value lies.
fn round_ticks(
    (low, high): (f64, f64),
    (most, least_step): (usize, f64),
    place: impl Fn(f64) -> Option<f64>,
) -> Vec<Tick> {
    let rough = ((high - low) / most as f64).max(least_step);
    if !rough.is_normal() || rough < 1e-14 * high.abs() {
        return vec![Tick { place: 0.5, label: number(low, low.abs() / 10.0), is_minor: false }];
    }
    let power = 10_f64.powf(rough.log10().floor());
    let step =
        power * [1.0, 2.0, 5.0].into_iter().find(|times| times * power >= rough).unwrap_or(10.0);
    let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    let is_crowded = multiples.clone().count() > 3;
    let tick = |multiple: i64| {
        let value = multiple as f64 * step;
        let (label, is_minor) = (number(value, 10.001 * step), is_crowded && multiple % 2 != 0);
        Some(Tick { place: place(value)?, label, is_minor })
    };
    multiples.filter_map(tick).collect()
}

/// For an even scale whose `range` is drawn with this `margin` at both ends, as a share of the plot.
pub(super) fn linear(range: (f64, f64), margin: f64, most: usize) -> Vec<Tick> {
    let place = |value| Some(margin + (1.0 - 2.0 * margin) * fraction(value, range));
    let ticks = round_ticks(range, (most, 0.0), place);
    // One number alone gives no scale.
    if ticks.len() < 2 { round_ticks(range, (2 * most, 0.0), place) } else { ticks }
}

/// For points of equal width that stand for these `positions`, which may be uneven or descend. Each
/// position lies at the `centre` of its point, as a share of the point's width.
pub(super) fn along(positions: &[f64], centre: f64) -> Vec<Tick> {
    let place = |value: f64| {
        let is_between =
            |pair: &[f64]| (pair[0] - value) * (pair[1] - value) <= 0.0 && pair[0] != pair[1];
        let point = positions.windows(2).position(is_between)?;
        let past = (value - positions[point]) / (positions[point + 1] - positions[point]);
        Some((point as f64 + past + centre) / positions.len() as f64)
    };
    let are_whole = positions.iter().all(|position| position.fract() == 0.0);
    round_ticks(bounds(positions), (MANY, f64::from(are_whole)), place)
}

/// A horizontal axis, with its `name` below the ticks.
pub(super) fn x_axis(ticks: &[Tick], name: &str) -> Markup {
    html! { .x.ticks {
        @for tick in ticks { span.minor[tick.is_minor] style=(format!("left:{:.1}%", 100.0 * tick.place)) { (tick.label) } }
        bdi { (name) }
    } }
}

/// A vertical axis, with any `name` beside it. The hidden label gives the column its width.
pub(super) fn y_axis(ticks: &[Tick], name: &str) -> Markup {
    let widest = ticks.iter().map(|tick| &*tick.label).max_by_key(|label| label.len());
    html! { .y.ticks {
        @if !name.is_empty() { bdi { (name) } }
        i { (widest.unwrap_or_default()) }
        @for tick in ticks { span style=(format!("bottom:{:.1}%", 100.0 * tick.place)) { (tick.label) } }
    } }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: &[Tick]) -> Vec<&str> {
        ticks.iter().map(|tick| &*tick.label).collect()
    }

    #[test]
    fn ticks_are_round_numbers_in_their_places() {
        let wavelengths = Vec::from_iter((0..40).map(|point| 978.0 - 2.0 * f64::from(point)));
        let ticks = along(&wavelengths, 0.5);
        assert_eq!(labels(&ticks), ["900", "910", "920", "930", "940", "950", "960", "970"]);
        assert_eq!(ticks[1].place, 34.5 / 40.0);
        assert_eq!(labels(&along(&[0.0, 1.0, 2.0], 0.5)), ["0", "1", "2"]);
        assert_eq!(labels(&linear((-0.31, 0.33), 0.05, FEW)), ["-0.2", "0", "0.2"]);
        assert_eq!(labels(&linear((7.0, 7.0), 0.05, FEW)).len(), 1);
    }
}
