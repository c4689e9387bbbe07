//! What a model is, and how far to trust it.

use ps2c::explain::{Condition, Rule, Score, Shapelet};
use ps2c::{Family, Model};

use super::{count, given_channel, grouped, name, number, percent};
use crate::outline::Outline;

/// "channel 2", "channel left" or "band 310 Hz". Nothing if there is only one.
pub(crate) fn channel(model: &Model, channel: usize) -> Option<String> {
    let named =
        model.shapelet_channel_names().map_or(channel.to_string(), |names| name(&names[channel]));
    match model.bands() {
        0 => given_channel(model, channel),
        _ if named.contains("band ") => Some(named),
        _ => Some(format!("band {named}")),
    }
}

/// "0.5–2.0 s of channel 2".
pub(crate) fn place(outline: &Outline<'_>, shapelet: &Shapelet) -> String {
    let channel = channel(outline.model, shapelet.channel).map(|channel| format!(" of {channel}"));
    outline.ruler.of(shapelet.channel).stretch(shapelet.start..shapelet.end)
        + &channel.unwrap_or_default()
}

/// "row 7", with the series' id if it has one.
pub(crate) fn row(row: usize, id: Option<&str>) -> String {
    format!("row {row}{}", id.map(|id| format!(" ({})", name(id))).unwrap_or_default())
}

/// The model in a sentence. `classes` is their number, unless it predicts a value.
pub(crate) fn model(model: &Model, classes: Option<usize>) -> String {
    let head = model.params().chosen_head().description();
    let families = Family::ALL.iter().filter(|&&family| family != Family::Statistics);
    let sizes = families.map(|&family| (model.members_of(family), family.noun()));
    let features = Vec::from_iter(sizes.filter(|size| size.0 > 0).map(|(n, noun)| count(n, noun)));
    let channels = (model.channels() > 1).then(|| format!(" of {} channels", model.channels()));
    let trees = (model.statistics() > 0)
        .then(|| format!(", with trees on {}", count(model.statistics(), "statistic")));
    let folded = match model.provenance().is_folded() {
        true => {
            " Each input channel becomes two: the middle third of the window, and the whole window downsampled by averaging every three points."
        }
        false => "",
    };
    format!(
        "A {head} on {}{}, trained on {}{}{}.{folded}",
        features.join(", "),
        trees.unwrap_or_default(),
        count(
            model.class_sizes().iter().sum(),
            if model.finds_events() { "window" } else { "series" }
        ),
        channels.unwrap_or_default(),
        classes.map(|n| format!(" in {}", count(n, "class"))).unwrap_or_default(),
    )
}

/// "11 of 12 series correctly (92%), against a majority-class baseline of 50%".
pub(crate) fn score(score: &Score) -> String {
    let right = grouped((score.accuracy * score.series as f64).round() as usize);
    let (series, chance) = (count(score.series, "series"), percent(score.chance));
    let accuracy = percent(score.accuracy);
    let cases = (score.cases < score.series)
        .then(|| format!(". The series count as {}", count(score.cases, "independent case")));
    let auc = score
        .auc
        .filter(|_| score.auc_beats_chance)
        .map(|auc| format!(". The ROC AUC is {auc:.2}"));
    format!(
        "{right} of {series} correctly ({accuracy}), against a majority-class baseline of {chance}{}{}",
        auc.unwrap_or_default(),
        cases.unwrap_or_default()
    )
}

/// The verdict, then the sentences that it rests on.
pub(crate) fn trust(outline: &Outline<'_>) -> (&'static str, Vec<String>) {
    if outline.model.finds_events() {
        return super::events::trust(outline);
    }
    let (trust, mut reasons) = (&outline.trust, Vec::new());
    let verdict = match trust.beats_chance {
        Some(true) => "This model does better than chance.",
        Some(false) => {
            "This model is not significantly better than chance on the available series, so the classes are not described."
        }
        None => {
            "This model's accuracy has not been measured. To measure it, give labelled series that were not used in training."
        }
    };
    if let Some(estimate) = &trust.estimate {
        let held_out = outline.model.estimate().map_or("series", |found| found.held_out.name());
        let caveat = match estimate.auc {
            Some(_) => "",
            None => " Feature selection saw those series, so this accuracy is optimistic.",
        };
        reasons.push(format!(
            "On {held_out} held out during training, the model classified {}.{caveat}",
            score(estimate)
        ));
    }
    let Some(picks) = &outline.picks else { return (verdict, reasons) };
    let mut text = match &trust.score {
        Some(found) => format!("On this data the model classified {}.", score(found)),
        None => format!("The model classified {}.", count(picks.data.len(), "series")),
    };
    if trust.seen_in_training && trust.score.is_some() {
        text += " This data includes training series, so the accuracy is optimistic.";
    } else if !outline.model.has_examples() && trust.score.is_some() {
        text += " The model file stores no training series, so overlap with the training data cannot be checked.";
    }
    if picks.unknown > 0 {
        text += &format!(
            " {} had a label that is not in the training data.",
            count(picks.unknown, "series")
        );
    }
    reasons.push(text);
    if let unfamiliar @ 1.. = picks.unfamiliar() {
        let series = count(picks.data.len(), "series");
        reasons.push(format!(
            "Unlike anything in training (out of distribution): {} of {series}. Their predictions are unreliable.",
            grouped(unfamiliar)
        ));
    }
    (verdict, reasons)
}

/// A test of a tree: what goes before "shapelet 3", and the inequality.
pub(crate) fn condition(test: &Condition) -> (&'static str, String) {
    let verb = match (test.feature, test.above) {
        ("distance", false) => "is close to",
        ("distance", true) => "is far from",
        ("farthest", false) => "has no subsequence far from",
        ("farthest", true) => "has a subsequence far from",
        ("strength", false) => "weakly matches",
        ("strength", true) => "strongly matches",
        ("drift", false) => "has a match near the original position of",
        ("drift", true) => "has no match near the original position of",
        (_, false) => "scores low on",
        (_, true) => "scores high on",
    };
    let (sign, threshold) = (if test.above { '>' } else { '≤' }, f64::from(test.threshold));
    (verb, format!("{} {sign} {}", test.feature, number(threshold, threshold.abs() / 10.0)))
}

pub(crate) fn coverage(rule: &Rule) -> String {
    format!("correct for {} of {}", grouped(rule.correct), count(rule.series, "training series"))
}
