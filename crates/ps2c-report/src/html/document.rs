//! The frame of every page, and the pieces that their sections share.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::plot::Tone;
use crate::wording::name;

const STYLE: &str = include_str!("style.css");

/// An anchor, a heading, and what stands under it, if anything does.
pub(super) type Section = (&'static str, &'static str, Option<Markup>);

pub(super) fn trust(verdict: &str, is_good: bool, reasons: &[String]) -> Markup {
    html! { .trust.(if is_good { "own" } else { "other" }) { b { (verdict) } @for reason in reasons { p { (reason) } } } }
}

pub(super) fn document(title: &str, lead: &Markup, sections: &[Section]) -> String {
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

pub(crate) fn capital(text: &str) -> String {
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
pub(super) fn class(label: &str, tone: Tone) -> Markup {
    html! { span.class.(tone.name()) { "class " bdi { (name(label)) } } }
}

/// All but those that are `left_out`.
pub(super) fn terms(left_out: &[&str]) -> Markup {
    let terms = [
        (
            "Shapelet",
            "A subsequence of a training series. The model slides the shapelet along each series and \
             measures how closely it matches.",
        ),
        (
            "Distance",
            "The distance between a shapelet and its best match, the closest subsequence of a \
             series. 0 is an exact match. Distances of different shapelets are not comparable.",
        ),
        (
            "Feature importance",
            "How much a group of features separates the classes in the model. The features are \
             shapelets (of the values, their slopes or their activity), pattern counts, interval \
             means and summary statistics.",
        ),
        (
            "Margin",
            "The score of the predicted class minus the score of the class that it is compared with.",
        ),
        (
            "Time scale",
            "The period of one oscillation of a feature, or the corresponding frequency.",
        ),
        (
            "Familiarity",
            "An out-of-distribution score: the fraction of training series that lie at least as far \
             from the training data as this series does. At 0 the series is unlike anything in \
             training, and its prediction is unreliable even if the confidence is high.",
        ),
        (
            "Saliency",
            "The contributions of the features found in a series, spread over the time points \
             where they matched. Saliency shows what the model used, which need not be a cause.",
        ),
        (
            "Rows and points",
            "Rows (series) are numbered from 1. Time points and channels are numbered from 0.",
        ),
    ];
    html! { dl { @for (term, meaning) in terms.iter().filter(|term| !left_out.contains(&term.0)) { dt { (term) } dd { (meaning) } } } }
}
