//! The phrases that notes and summaries share, in every front end.

use std::fmt::Display;
use std::ops::RangeInclusive;

use ps2c_data::{Axis, Confusion};

use crate::checks::look_alike;
use crate::explain::Score;
use crate::params::Weighting;
use crate::{ClassWeight, Collection, Errors, Model, Params, Scans, Task};

/// A class is rare beside one that has this many times its series.
const RARE: usize = 10;

/// The first few names and the number of the rest, if there are any names.
pub(crate) fn some_of(names: &[impl Display]) -> Option<String> {
    const NAMED: usize = 3;
    let mut shown: Vec<_> = names.iter().take(NAMED).map(|name| format!("`{name}`")).collect();
    shown.extend((names.len() > NAMED).then(|| format!("{} more", names.len() - NAMED)));
    (!names.is_empty()).then(|| shown.join(", "))
}

/// `1 gap` or `3 gaps`.
pub fn count(number: usize, noun: &str) -> String {
    let ending = match noun {
        _ if number == 1 || noun.ends_with("series") => "",
        _ if noun.ends_with('s') || noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// `150 points` or `7 to 29 points`.
pub fn points(lengths: RangeInclusive<usize>) -> String {
    match lengths.into_inner() {
        (shortest, longest) if shortest == longest => count(longest, "point"),
        (shortest, longest) => format!("{shortest} to {longest} points"),
    }
}

/// Such as `50 series of 150 points, 1 channel, 2 classes`.
pub fn data(data: &Collection) -> String {
    let classes = data.labels().map(|labels| count(labels.classes().len(), "class"));
    let answers = data.target_range().map(|range| target(data.target_name(), range));
    let answers = answers.or(classes).unwrap_or_else(|| "not cut".into());
    series(data.len(), data.min_length()..=data.max_length(), answers, data)
}

/// The same for all that a model was fitted to, of which this is a `sample`.
pub fn training(model: &Model, sample: &Collection) -> String {
    series(model.class_sizes().iter().sum(), model.lengths(), answers(model), sample)
}

/// What a model predicts, such as `2 classes`, or its target with the range.
pub fn answers(model: &Model) -> String {
    match model.regressor() {
        Some(regressor) => target(regressor.name(), regressor.target().range()),
        None => count(model.classes().len(), "class"),
    }
}

/// Such as `` `Brix` from 11.2 to 20 ``.
pub fn target(name: &str, [least, greatest]: [f64; 2]) -> String {
    format!("`{name}` from {} to {}", number(least), number(greatest))
}

/// A quantity to four digits, or more of a whole number: `0.6312`, `20`, `12346` or `1.5e-7`.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e4..1e12 => format!("{value:.0}"),
        1e-4..1e4 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A value with so many decimals, and without a minus sign if they are all 0.
pub fn decimals(value: f64, count: usize) -> String {
    let text = format!("{value:.count$}");
    if text.contains(|digit| ('1'..='9').contains(&digit)) { text } else { text.replace("-0", "0") }
}

/// Such as `RMSE 0.63, MAE 0.41, R² 0.8 (mean baseline: RMSE 1.4)`.
pub fn errors(errors: &Errors) -> String {
    let [rmse, mae, baseline] = [errors.rmse, errors.mae, errors.baseline_rmse].map(number);
    let r2 = errors.r2.map(|r2| format!(", R² {}", decimals(r2, 3))).unwrap_or_default();
    format!("RMSE {rmse}, MAE {mae}{r2} (mean baseline: RMSE {baseline})")
}

/// Whether a score beats the majority-class baseline, and on what evidence.
pub fn verdict(score: &Score) -> String {
    let cases = count(score.cases, "independent case");
    match (score.beats_chance, score.auc.filter(|_| score.auc_beats_chance)) {
        (true, Some(auc)) if score.accuracy < score.chance.midpoint(1.0) => {
            format!(
                "better than chance at ranking the imbalanced classes (ROC AUC {auc:.2}), on {cases}"
            )
        }
        (true, _) => format!("better than chance, on {cases}"),
        (false, _) if !score.can_tell() => format!(
            "not shown to be better than chance: there are too few groups, recordings or label runs to tell ({cases})"
        ),
        (false, _) => format!("not significantly better than chance, on {cases}"),
    }
}

/// The notes on a model that has just been fitted: see [`class_sizes`].
pub fn notes(model: &Model) -> Vec<String> {
    match model.task() {
        Task::Classification => class_sizes(&model.params, model.classes(), model.class_sizes()),
        Task::Regression => Vec::new(),
        Task::Events => {
            let both = model.event_estimate().zip(model.params.false_alarms);
            Vec::from_iter(both.and_then(|(estimate, wanted)| estimate.doubt_about(wanted)))
        }
    }
}

/// A note on classes that are many numbers with few series each.
fn measurements(classes: &[String], sizes: &[usize]) -> Option<String> {
    let are_numbers = classes.iter().all(|label| label.parse::<f64>().is_ok());
    let has_fractions =
        classes.iter().any(|label| label.parse().is_ok_and(|n: f64| n.fract() != 0.0));
    let are_thin = sizes.iter().filter(|&&size| size <= 2).count() * 3 >= sizes.len();
    (are_numbers && classes.len() >= 8 && (has_fractions || are_thin)).then(|| {
        let classes = classes.len();
        format!(
            "the labels are {classes} different numbers, each treated as a class; if they are \
            measurements, give ⟦target=⟧ for regression"
        )
    })
}

fn series(
    size: usize,
    lengths: RangeInclusive<usize>,
    answers: String,
    like: &Collection,
) -> String {
    // A folded window has each channel twice, at a third of its length.
    let (copies, stretch) = if like.provenance().is_folded() { (2, 3) } else { (1, 1) };
    let lengths = lengths.start() * stretch..=lengths.end() * stretch;
    let channels = count(like.channels() / copies, "channel");
    let rate = like.provenance().rate().map(|rate| format!(" at {}", hertz(rate)));
    let each = format!("{}{}, {channels}", points(lengths), rate.unwrap_or_default());
    match like.provenance().events {
        // One of their classes is the background, so the number of classes would mislead.
        Some(_) => format!("{size} training windows of {each}"),
        None => format!("{size} series of {each}, {answers}"),
    }
}

/// The heading under which a summary shows the fact with this `key`.
pub fn heading(key: &str) -> &str {
    if key == "clock" { "time column" } else { key }
}

/// Such as `40 s`, `12 min` or `1.7 h`.
pub fn duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        ..3600.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// The threshold of some scans, or the range of those that their folds chose.
pub fn thresholds(scans: &Scans) -> String {
    let all = || scans.rows.iter().map(|scan| scans.threshold_of(scan));
    match (all().reduce(f64::min), all().reduce(f64::max)) {
        (Some(least), Some(greatest)) if least < greatest => {
            format!("{least} to {greatest}, chosen inside each training fold")
        }
        (least, _) => least.unwrap_or(scans.threshold).to_string(),
    }
}

/// Why an event detector has no [estimate](Model::event_estimate), as a clause.
pub fn why_no_event_estimate(model: &Model) -> &'static str {
    match model.format_version() {
        ..4 => "its file is of an earlier format",
        _ => "no recording with events could be held out and scanned",
    }
}

/// Such as `52 Hz`.
pub fn hertz(rate: f64) -> String {
    Axis::Time { rate }.to_string()
}

/// Such as `paper preset, 140 shapelets, extra-trees head`.
pub fn model(model: &Model) -> String {
    let params = &model.params;
    let bands =
        (model.bands() > 0).then(|| format!(" on {}", count(model.bands(), "frequency band")));
    let shapelets = count(model.shapelets(), "shapelet") + &bands.unwrap_or_default();
    let trees = (model.statistics() > 0)
        .then(|| format!(" with trees on {}", count(model.statistics(), "summary statistic")));
    let (preset, head) = (params.preset, params.head);
    format!("{preset} preset, {shapelets}, {head} head{}", trees.unwrap_or_default())
}

/// A note on so many missing values, if there were any.
pub fn filled(values: usize) -> Option<String> {
    (values > 0).then(|| format!("filled {}", count(values, "missing value")))
}

/// A note on the labels that training did not have, if there are any.
pub fn unseen(confusion: &Confusion) -> Option<String> {
    let known = confusion.classes().len() - confusion.unseen().len();
    let unseen =
        confusion.sizes().filter(|size| size.0 >= known).map(|size| &confusion.classes()[size.0]);
    Some(format!("labels unseen in training count as wrong: {}", some_of(&Vec::from_iter(unseen))?))
}

/// Notes on training `classes` of these `sizes`: those that look alike or have one series, which are
/// often mistyped labels, and those so rare that a head without weights will often miss them.
pub fn class_sizes(params: &Params, classes: &[String], sizes: &[usize]) -> Vec<String> {
    let named = |wanted: &dyn Fn(usize) -> bool| {
        some_of(&Vec::from_iter(classes.iter().zip(sizes).filter(|c| wanted(*c.1)).map(|c| c.0)))
    };
    let largest = sizes.iter().copied().max().unwrap_or(0);
    let lone =
        named(&|size| size == 1).map(|names| format!("classes with only one series: {names}"));
    let rare = named(&|size| size > 1 && size * RARE <= largest)
        .filter(|_| params.class_weight == Weighting::from(ClassWeight::Uniform))
        .map(|names| format!("rare classes are often missed: {names}; ⟦class_weight=balanced⟧ finds more of them, with more false alarms"));
    let alike = look_alike(classes).map(|[first, second]| {
        format!("`{first}` and `{second}` are two classes; if they are the same class, ⟦relabel=⟧ merges them")
    });
    [measurements(classes, sizes), alike, lone, rare].into_iter().flatten().collect()
}
