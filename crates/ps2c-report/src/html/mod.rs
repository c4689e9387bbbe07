//! The HTML page. `maud` escapes every value that is put into it.

mod classes;
mod estimates;
mod events;
mod glance;
mod inventory;
mod panels;
mod plot;
mod predictions;
mod scores;
mod timeline;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use ps2c::words;

pub(crate) use self::estimates::regressor_page;
use crate::outline::Outline;
use crate::scorecard::Scorecard;
use crate::wording::{self, name};

const STYLE: &str = include_str!("style.css");

/// An anchor, a heading, and what stands under it, if anything does.
type Section = (&'static str, &'static str, Option<Markup>);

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
    let scored = scored.or(found.as_ref().map(words::events));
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

fn trust(verdict: &str, is_good: bool, reasons: &[String]) -> Markup {
    html! { .trust.(if is_good { "own" } else { "other" }) { b { (verdict) } @for reason in reasons { p { (reason) } } } }
}

fn document(title: &str, lead: &Markup, sections: &[Section]) -> String {
    let sections =
        || sections.iter().filter_map(|(id, heading, body)| Some((id, heading, body.as_ref()?)));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    h1 { (title) }
                    (lead)
                    nav { @for (id, _, _) in sections() { a href={ "#" (id) } { (capital(id)) } } }
                }
                @for (id, heading, body) in sections() { section id=(id) { h2 { (heading) } (body) } }
            }
        }
    };
    page.into_string() + "\n"
}

fn capital(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(crate) fn iframe(page: &str) -> String {
    // Links in a `srcdoc` page resolve against the page around it, unless given this base.
    let page = page.replacen("<head>", "<head><base href=\"about:srcdoc\">", 1);
    let style = "width:100%;height:720px;border:1px solid #ddd;background:#fff";
    html! { iframe title="ps2c report" sandbox="" style=(style) srcdoc=(page) {} }.into_string()
}

/// "class 3", in the colour of `tone`.
fn class(label: &str, tone: plot::Tone) -> Markup {
    html! { span.class.(tone.name()) { "class " bdi { (name(label)) } } }
}

/// All but those that are `left_out`.
fn terms(left_out: &[&str]) -> Markup {
    let terms = [
        (
            "Shapelet",
            "A stretch cut from a training series. The model slides it along each series and notes \
             how well it fits.",
        ),
        (
            "Distance",
            "How much a shapelet differs from the stretch of a series that it fits best, its best \
             match. 0 is a perfect fit. Distances of different shapelets are not comparable.",
        ),
        (
            "Evidence",
            "All that sets a class apart in the model. It comes from shapelets of the values, of \
             their slopes and of their activity, from how often short patterns occur, and from \
             mean levels.",
        ),
        ("Time scale", "How quickly a shape goes up and down once."),
        (
            "Familiarity",
            "The share of training series that lie at least as far from the others as this one. At \
             0 it is unlike anything in training, and its answer is a guess however sure it looks.",
        ),
        (
            "Saliency",
            "The contributions of the shapelets found in a series, spread over the time points \
             where they were found. It shows what the model used, which need not be a cause.",
        ),
        ("Rows and points", "Rows count series from 1. Points and channels count from 0."),
    ];
    html! { dl { @for (term, meaning) in terms.iter().filter(|term| !left_out.contains(&term.0)) { dt { (term) } dd { (meaning) } } } }
}
