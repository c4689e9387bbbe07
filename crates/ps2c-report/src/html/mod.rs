//! The HTML page. `maud` escapes every value that is put into it.

mod classes;
mod document;
mod estimates;
mod events;
mod glance;
mod inventory;
mod panels;
mod plot;
mod predictions;
mod residuals;
mod scores;
mod ticks;
mod timeline;

use std::collections::BTreeSet;

use ps2c::{RegressionMetrics, Residuals, Scans, words};

pub(crate) use self::document::{capital, iframe};
use self::document::{document, terms, trust};
pub(crate) use self::estimates::regressor_page;
use crate::outline::Outline;
use crate::scorecard::Scorecard;
use crate::wording::{self, count, name};

pub(crate) fn page(outline: &Outline<'_>) -> String {
    let title = outline.title.map_or("Model explanation".into(), name);
    let (verdict, mut reasons) = wording::trust(outline);
    reasons.push(wording::model(outline.model, Some(outline.model.classes().len())));
    let (picks, may_claim) = (outline.picks.as_ref(), !outline.is_guessing());
    let mut sections = match (outline.detections, picks) {
        (Some(own), _) => events::detection_sections(&own.scans, own.is_labelled),
        // The share of windows that are right says little of an event detector.
        (None, Some(picks)) if !outline.model.finds_events() => vec![
            ("confusion", "Confusion matrix", scores::confusion(&picks.card)),
            ("timeline", "Timeline of each recording", timeline::section(&picks.card)),
        ],
        _ => Vec::new(),
    };
    sections.extend([
        ("classes", "What separates the classes", may_claim.then(|| classes::section(outline))),
        ("importance", "Feature importance", may_claim.then(|| scores::rankings(outline))),
        ("rules", "Decision rules", (!outline.rules.is_empty()).then(|| inventory::rules(outline))),
        (
            "predictions",
            if outline.detections.is_some() {
                "Explanations of individual detections"
            } else {
                "Explanations of individual predictions"
            },
            picks.map(|picks| predictions::section(outline, picks)),
        ),
        ("shapelets", "All shapelets", inventory::shapelets(outline).filter(|_| may_claim)),
        ("glossary", "Glossary", Some(terms(&[]))),
    ]);
    let is_good = match outline.trust.event_estimate {
        Some(estimate) => estimate.f1 >= wording::events::LEAST_F1,
        None => outline.trust.beats_chance == Some(true) && !outline.model.finds_events(),
    };
    document(&title, &trust(verdict, is_good, &reasons), &sections)
}

/// A scorecard's page, given its task's verdict, a sentence with its score, and its sections.
fn scorecard(
    card: &Scorecard,
    (verdict, is_good): (&str, bool),
    score: Option<String>,
    sections: &[Section],
) -> String {
    let fact = |(fact, value): &(String, String)| {
        format!("{}: {}.", capital(&name(ps2c::words::heading(fact))), wording::quoted(value))
    };
    let reasons = Vec::from_iter(score.into_iter().chain(card.facts.iter().map(fact)));
    document(&name(&card.title), &trust(verdict, is_good, &reasons), sections)
}

/// An anchor, a heading and the content, if there is any.
type Section = (&'static str, &'static str, Option<maud::Markup>);

fn against_baseline(is_good: bool) -> (&'static str, bool) {
    match is_good {
        true => ("The models do better than chance on held-out data.", true),
        false => ("The models are not significantly better than chance on held-out data.", false),
    }
}

pub(crate) fn classification_scorecard(card: &Scorecard, beats_chance: Option<bool>) -> String {
    let sections = [
        ("confusion", "Confusion matrix", scores::confusion(card)),
        ("variation", "Variation in accuracy", scores::spread(card)),
        ("timeline", "Timeline of each recording", timeline::section(card)),
    ];
    let score = card.outcomes.score();
    // Resamples hold the same series again, so their evaluation has the verdict, and not their sum.
    let verdict =
        against_baseline(beats_chance.or(score.map(|score| score.beats_chance)) == Some(true));
    let score = score.map(|score| format!("The models classified {}.", wording::score(&score)));
    scorecard(card, verdict, score, &sections)
}

pub(crate) fn regression_scorecard(
    card: &Scorecard,
    metrics: &RegressionMetrics,
    residuals: &Residuals,
) -> String {
    let pairs = Vec::from_iter(residuals.rows().iter().map(|row| [row.actual, row.value]));
    let sections = [
        estimates::scatter(&name(&metrics.target), &pairs, "Each dot is a held-out series."),
        ("residuals", "Residuals", Some(residuals::plot(&name(&metrics.target), residuals.rows()))),
        ("groups", "Error by group", residuals::groups(metrics)),
        (
            "coverage",
            "Coverage of the prediction intervals",
            residuals::coverage(metrics, residuals.rows()),
        ),
    ];
    let verdict = against_baseline(metrics.errors.beats_chance);
    let score = format!("On held-out series the models have {}.", words::errors(&metrics.errors));
    scorecard(card, verdict, Some(score), &sections)
}

pub(crate) fn events_scorecard(card: &Scorecard, scans: &Scans) -> String {
    let found = scans.any_event();
    let verdict = match found.f1 >= wording::events::LEAST_F1 {
        true => ("The models detect events in held-out recordings.", true),
        false => ("The models detect events poorly: their held-out F1 is below 0.5.", false),
    };
    let recordings = BTreeSet::from_iter(scans.rows.iter().map(|scan| scan.source)).len();
    let score = format!(
        "On held-out data from {} with {}, the models scored {found}.",
        count(recordings, "recording"),
        count(found.actual, "annotated event")
    );
    scorecard(card, verdict, Some(score), &events::sections(scans))
}
