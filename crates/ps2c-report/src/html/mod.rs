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
mod scores;
mod timeline;

use ps2c::words;

pub(crate) use self::document::iframe;
use self::document::{capital, document, terms, trust};
pub(crate) use self::estimates::regressor_page;
use crate::outline::Outline;
use crate::scorecard::Scorecard;
use crate::wording::{self, name};

pub(crate) fn page(outline: &Outline<'_>) -> String {
    let title = outline.title.map_or("What the model learned".into(), name);
    let (verdict, mut reasons) = wording::trust(outline);
    reasons.push(wording::model(outline.model));
    let (picks, may_claim) = (outline.picks.as_ref(), !outline.is_guessing());
    let sections = [
        (
            "confusion",
            "Which classes it confuses",
            picks.and_then(|picks| scores::confusion(&picks.card)),
        ),
        (
            "timeline",
            "Along the recordings",
            picks.and_then(|picks| timeline::section(&picks.card)),
        ),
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
            "Why series got their labels",
            picks.map(|picks| predictions::section(outline, picks)),
        ),
        ("shapelets", "Every shapelet", inventory::shapelets(outline).filter(|_| may_claim)),
        ("terms", "Terms", Some(terms(&[]))),
    ];
    document(&title, &trust(verdict, outline.trust.beats_chance == Some(true), &reasons), &sections)
}

impl Scorecard {
    /// A whole HTML page, with no scripts and nothing to fetch.
    pub fn html(&self) -> String {
        scorecard(self)
    }

    /// The page inside an `<iframe>`, so that a notebook can show it without mixing their styles.
    pub fn iframe(&self) -> String {
        iframe(&self.html())
    }
}

fn scorecard(card: &Scorecard) -> String {
    let score = card.outcomes.score();
    let errors = card.estimates.as_ref().map(|estimates| estimates.1);
    let is_good = score.is_some_and(|s| s.beats_chance) || errors.is_some_and(|e| e.beats_chance);
    let found = card.scans.as_ref().map(ps2c::Scans::any_event);
    let is_good = is_good || found.is_some_and(|found| found.f1 >= 0.5);
    let verdict = match is_good {
        true if found.is_some() => {
            "Models like this one find events in recordings that they have not seen."
        }
        false if found.is_some() => {
            "Models like this one miss or invent more events than they find."
        }
        true => "Models like this one do better than chance.",
        false => "Models like this one are no better than chance, as far as these series can tell.",
    };
    let scored = score.map(|score| wording::score(&score)).or(errors.as_ref().map(words::errors));
    let scored = scored.or(found.as_ref().map(ToString::to_string));
    let scored =
        scored.map(|got| format!("On series that they were not trained on, they got {got}."));
    let facts = card
        .facts
        .iter()
        .map(|(fact, value)| format!("{}: {}.", capital(&name(fact)), wording::plain(value)));
    let sections = match (&card.estimates, &card.scans) {
        (_, Some(scans)) => events::sections(scans),
        (Some((target, _, pairs)), _) => {
            vec![estimates::scatter(&name(target), pairs, "Each series was held out.")]
        }
        _ => vec![
            ("confusion", "Which classes are confused", scores::confusion(card)),
            ("spread", "How much the score varies", scores::spread(card)),
            ("timeline", "Along the recordings", timeline::section(card)),
        ],
    };
    document(
        &name(&card.title),
        &trust(verdict, is_good, &Vec::from_iter(scored.into_iter().chain(facts))),
        &sections,
    )
}
