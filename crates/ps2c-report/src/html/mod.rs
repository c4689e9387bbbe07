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

use ps2c::{RegressionMetrics, Residuals, Scans, words};

pub(crate) use self::document::{capital, iframe};
use self::document::{document, terms, trust};
pub(crate) use self::estimates::regressor_page;
use crate::outline::Outline;
use crate::scorecard::Scorecard;
use crate::wording::{self, name};

pub(crate) fn page(outline: &Outline<'_>) -> String {
    let title = outline.title.map_or("What the model learned".into(), name);
    let (verdict, mut reasons) = wording::trust(outline);
    reasons.push(wording::model(outline.model, Some(outline.model.classes().len())));
    let (picks, may_claim) = (outline.picks.as_ref(), !outline.is_guessing());
    let mut sections = match (outline.detections, picks) {
        (Some(own), _) => events::detection_sections(&own.scans, own.is_labelled),
        // The share of windows that are right says little of an event detector.
        (None, Some(picks)) if !outline.model.finds_events() => vec![
            ("confusion", "Which classes it confuses", scores::confusion(&picks.card)),
            ("timeline", "Along the recordings", timeline::section(&picks.card)),
        ],
        _ => Vec::new(),
    };
    sections.extend([
        ("classes", "What separates the classes", may_claim.then(|| classes::section(outline))),
        (
            "evidence",
            "Where the model finds its evidence",
            may_claim.then(|| scores::rankings(outline)),
        ),
        (
            "rules",
            "The tree's rules",
            (!outline.rules.is_empty()).then(|| inventory::rules(outline)),
        ),
        (
            "predictions",
            if outline.detections.is_some() {
                "The reasons for each detection"
            } else {
                "Why series got their labels"
            },
            picks.map(|picks| predictions::section(outline, picks)),
        ),
        ("shapelets", "Every shapelet", inventory::shapelets(outline).filter(|_| may_claim)),
        ("terms", "Terms", Some(terms(&[]))),
    ]);
    let is_good = match outline.trust.event_estimate {
        Some(estimate) => estimate.f1 >= wording::events::LEAST_F1,
        None => outline.trust.beats_chance == Some(true) && !outline.model.finds_events(),
    };
    document(&title, &trust(verdict, is_good, &reasons), &sections)
}

/// A scorecard's page, given its task's verdict, its score in words, and its sections.
fn scorecard(
    card: &Scorecard,
    (verdict, is_good): (&str, bool),
    score: Option<String>,
    sections: &[Section],
) -> String {
    let score =
        score.map(|got| format!("On series that they were not trained on, they got {got}."));
    let fact = |(fact, value): &(String, String)| {
        format!("{}: {}.", capital(&name(fact)), wording::quoted(value))
    };
    let reasons = Vec::from_iter(score.into_iter().chain(card.facts.iter().map(fact)));
    document(&name(&card.title), &trust(verdict, is_good, &reasons), sections)
}

/// An anchor, a heading and the content, if there is any.
type Section = (&'static str, &'static str, Option<maud::Markup>);

fn against_baseline(is_good: bool) -> (&'static str, bool) {
    match is_good {
        true => ("Models like this one do better than chance.", true),
        false => (
            "Models like this one are no better than chance, as far as these series can tell.",
            false,
        ),
    }
}

pub(crate) fn classification_scorecard(card: &Scorecard, beats_chance: Option<bool>) -> String {
    let sections = [
        ("confusion", "Which classes are confused", scores::confusion(card)),
        ("spread", "How much the score varies", scores::spread(card)),
        ("timeline", "Along the recordings", timeline::section(card)),
    ];
    let score = card.outcomes.score();
    // Resamples hold the same series again, so their evaluation has the verdict, and not their sum.
    let verdict =
        against_baseline(beats_chance.or(score.map(|score| score.beats_chance)) == Some(true));
    scorecard(card, verdict, score.map(|score| wording::score(&score)), &sections)
}

pub(crate) fn regression_scorecard(
    card: &Scorecard,
    metrics: &RegressionMetrics,
    residuals: &Residuals,
) -> String {
    let pairs = Vec::from_iter(residuals.rows().iter().map(|row| [row.actual, row.value]));
    let sections = [
        estimates::scatter(&name(&metrics.target), &pairs, "Each series was held out."),
        ("residuals", "Residuals", Some(residuals::plot(&name(&metrics.target), residuals.rows()))),
        ("groups", "The error in each group", residuals::groups(metrics)),
        (
            "coverage",
            "Coverage of the prediction intervals",
            residuals::coverage(metrics, residuals.rows()),
        ),
    ];
    let verdict = against_baseline(metrics.errors.beats_chance);
    scorecard(card, verdict, Some(words::errors(&metrics.errors)), &sections)
}

pub(crate) fn events_scorecard(card: &Scorecard, scans: &Scans) -> String {
    let found = scans.any_event();
    let verdict = match found.f1 >= wording::events::LEAST_F1 {
        true => ("Models like this one find events in recordings that they have not seen.", true),
        false => ("Models like this one miss or invent more events than they find.", false),
    };
    scorecard(card, verdict, Some(found.to_string()), &events::sections(scans))
}
