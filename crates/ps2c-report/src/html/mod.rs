//! The HTML page. `maud` escapes every value that is put into it.

mod classes;
mod inventory;
mod panels;
mod plot;
mod predictions;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::outline::Outline;
use crate::wording::{self, name};

const STYLE: &str = include_str!("style.css");

pub(crate) fn page(outline: &Outline<'_>) -> String {
    let title = outline.title.map_or("What the model learned".into(), name);
    let inventory = inventory::shapelets(outline);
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
                    p {
                        (wording::model(outline.model))
                        @if let Some(picks) = &outline.picks { " " (wording::outcome(picks)) }
                    }
                    nav {
                        a href="#classes" { "Classes" }
                        @if !outline.rules.is_empty() { a href="#rules" { "Rules" } }
                        @if outline.picks.is_some() { a href="#predictions" { "Predictions" } }
                        @if inventory.is_some() { a href="#shapelets" { "Every shapelet" } }
                        a href="#terms" { "Terms" }
                    }
                }
                (classes::section(outline))
                @if !outline.rules.is_empty() { (inventory::rules(outline)) }
                @if let Some(picks) = &outline.picks { (predictions::section(outline, picks)) }
                @if let Some(inventory) = inventory { (inventory) }
                (terms())
            }
        }
    };
    page.into_string() + "\n"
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

fn terms() -> Markup {
    let terms = [
        (
            "Shapelet",
            "A stretch cut from a training series. The model slides it along each series and notes \
             how well it fits.",
        ),
        (
            "Distance",
            "How much a shapelet differs from the stretch of a series that it fits best, its best \
             match. 0 is a perfect fit. Distances of different shapelets are not comparable. The \
             dots and comparisons come from a sample of the training series, and so flatter the \
             model a little.",
        ),
        (
            "Evidence",
            "All that sets a class apart in the model. Shapelets that find the same stretch are \
             shown once, with their shares added up.",
        ),
        (
            "Pattern",
            "The run of letters that led to a shapelet, when series were spelled with a for low \
             values and later letters for higher ones. χ² is large if the pattern is much more \
             common in some classes than in others.",
        ),
        (
            "Saliency",
            "The contributions of the shapelets found in a series, spread over the time points \
             where they were found. It shows what the model used, which need not be a cause.",
        ),
        ("Rows and time", "Rows count series from 1. Time points and channels count from 0."),
    ];
    html! {
        section #terms {
            h2 { "Terms" }
            dl { @for (term, meaning) in terms { dt { (term) } dd { (meaning) } } }
        }
    }
}
