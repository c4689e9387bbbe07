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
