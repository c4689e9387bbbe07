//! What marks out a class.

use ps2c::explain::{Class, Evidence, Measure, Shapelet, Speaks, Trait};

use super::{channel, name, number};
use crate::curve::{averaged, bounds, legs, mean, quantile};
use crate::outline::{Outline, is_confirmed, picture};
use crate::typical::quartiles;

/// What a shapelet looks like, as a noun without its article.
pub(crate) fn shape(outline: &Outline<'_>, shapelet: &Shapelet) -> &'static str {
    let values = picture(shapelet);
    let source = outline
        .examples
        .get(&shapelet.source_row)
        .map(|example| example.1.channel(shapelet.channel));
    if height(&values) <= if shapelet.normalised { 0.0 } else { 0.05 * source.map_or(0.0, height) }
    {
        return "flat section";
    }
    form(&values, shapelet.points.len())
}

fn height(values: &[f64]) -> f64 {
    bounds(values).1 - bounds(values).0
}

fn form(values: &[f64], points: usize) -> &'static str {
    match legs(&averaged(values, points.clamp(8, 24)))[..] {
        [true] => "rise",
        [false] => "fall",
        [true, false] => "peak",
        [false, true] => "dip",
        [true, false, true, false] => "double peak",
        [false, true, false, true] => "double dip",
        [_, _, _] => "wave",
        _ => "oscillation",
    }
}

/// What follows "Class 3", such as "tends to have this peak". Nothing for a shape that is untested.
pub(crate) fn claim(outline: &Outline<'_>, evidence: &Evidence) -> Option<String> {
    let check = evidence.check.as_ref().filter(|_| is_confirmed(evidence))?;
    let (shape, points) = (shape(outline, &evidence.shapelet), evidence.shapelet.points.len());
    // Where the other class has a peak too, it is not having one that tells them apart.
    let is_common =
        outline.overlay(evidence).is_some_and(|[_, under]| form(&under, points) == shape);
    let verb = match (evidence.speaks, check.separation >= 0.9) {
        (Speaks::For, _) if is_common => "is closer than the other classes to",
        (Speaks::Against, _) if is_common => "is farther than the other classes from",
        (Speaks::For, true) => "has",
        (Speaks::For, false) => "tends to have",
        (Speaks::Against, true) => "lacks",
        (Speaks::Against, false) => "tends to lack",
    };
    Some(format!("{verb} this {shape}"))
}

/// The factor with which a trait's values are shown, and their unit. None for a place in the series.
pub(crate) fn trait_scale(outline: &Outline<'_>, found: &Trait) -> Option<(f64, String)> {
    let units = &outline.model.provenance().units;
    let unit = units.get(found.channel).filter(|_| outline.model.bands() == 0);
    Some(match (found.measure, outline.ruler.of(found.channel).rate()) {
        (Measure::Timing, _) => return None,
        (Measure::Relative, _) => (1.0, String::new()),
        (Measure::Rate, Some(rate)) => (rate, "cycles a second".into()),
        (Measure::Rate, None) => (100.0, "cycles in 100 points".into()),
        _ => (1.0, unit.filter(|unit| !unit.is_empty()).map(|unit| name(unit)).unwrap_or_default()),
    })
}

/// One value of a trait, with the digits that show a tenth of `range`, and its unit.
pub(crate) fn trait_value(outline: &Outline<'_>, found: &Trait, value: f64, range: f64) -> String {
    match trait_scale(outline, found) {
        Some((factor, unit)) => {
            format!("{} {unit}", number(factor * value, factor * range)).trim_end().into()
        }
        None => outline.ruler.of(found.channel).place(value),
    }
}

/// Whether the class's typical series has a peak (`true`) or a dip at a trait's stretch, and not a
/// mere bend in a slope.
fn turn(outline: &Outline<'_>, of: &Class, found: &Trait) -> Option<bool> {
    const PLACES: usize = 256;
    let [_, median, _] = quartiles(&outline.sides(&of.label, found.channel)[0], PLACES);
    let [start, end] = [found.part.start, found.part.end].map(|at| (at * PLACES as f64) as usize);
    let level = |first: usize| median.get(first..first + end - start).map(mean);
    let (before, own, after) =
        (level(start.checked_sub(end - start)?)?, level(start)?, level(end)?);
    ((own - before) * (own - after) > 0.0).then_some(own > before)
}

/// What differs, such as "Higher in channel ax at 1–2 s", and by how much.
pub(crate) fn difference(outline: &Outline<'_>, of: &Class, found: &Trait) -> (String, String) {
    let [own, others] = [&found.own, &found.others].map(|values| quantile(values, 0.5));
    let [more, less] = match found.measure {
        Measure::Level if outline.model.bands() > 0 => ["More energy", "Less energy"],
        Measure::Level => ["Higher", "Lower"],
        Measure::Relative => ["Relatively high", "Relatively low"],
        Measure::Prominence => match turn(outline, of, found) {
            Some(true) => ["A sharper peak", "A flatter peak"],
            Some(false) => ["A shallower dip", "A deeper dip"],
            None => ["More of a peak", "More of a dip"],
        },
        Measure::Swing => ["More variable", "Less variable"],
        Measure::Activity => ["More active", "Less active"],
        Measure::Rate => ["Oscillates faster", "Oscillates more slowly"],
        Measure::Timing => ["Peaks later", "Peaks earlier"],
        _ => ["More", "Less"],
    };
    let mut text = (if found.more { more } else { less }).to_owned();
    if let Some(channel) = channel(outline.model, found.channel) {
        text += &format!(" in {channel}");
    }
    if found.part != (0.0..1.0) {
        text += &format!(" at {}", outline.ruler.of(found.channel).part(&found.part));
    }
    let what = match found.measure {
        Measure::Prominence => "prominence ",
        Measure::Relative => "z-normalised value ",
        Measure::Swing => "standard deviation ",
        Measure::Activity => "point-to-point change ",
        Measure::Timing => "peak position ",
        _ => "",
    };
    let [own, others] =
        [own, others].map(|value| trait_value(outline, found, value, (own - others).abs()));
    (text, format!("median {what}{own}, against {others} in the other classes"))
}
