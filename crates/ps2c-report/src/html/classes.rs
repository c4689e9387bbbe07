//! What separates the classes.

use maud::{Markup, html};
use ps2c::View;
use ps2c::explain::{Evidence, Pattern, Shapelet, Speaks};

use super::class;
use super::panels::{distances, pictures};
use super::plot::{Tone, sparkline};
use crate::outline::{Outline, Portrait};
use crate::wording::{self, count, name, percent};

/// With more classes than this, each folds up to one line, and series are drawn without company.
const FEW_CLASSES: usize = 8;
/// With more shapelets than this, a reader needs telling why the shares are small.
const MANY_SHAPELETS: usize = 500;

pub(super) fn section(outline: &Outline<'_>) -> Markup {
    let few = outline.portraits.len() <= FEW_CLASSES;
    html! {
        section #classes {
            h2 { "What separates the classes" }
            p {
                "The model looks for short shapes, called shapelets, anywhere in a series. It \
                 leans most on the ones below."
                @if outline.model.shapelets() > MANY_SHAPELETS {
                    " As it has many, each holds only a part of the evidence."
                }
                @if few { " Any faint lines are more series of the same class." }
                @else { " Open a class to see its pictures." }
            }
            @for (k, portrait) in outline.portraits.iter().enumerate() {
                @let heading = html! {
                    "Class " bdi { (name(&portrait.label)) } " "
                    small { (count(portrait.series, "training series")) }
                };
                @let cards = html! {
                    @if let Some(Evidence { shapelet, importance, .. }) = &portrait.lacked {
                        p {
                            "It lacks this " (wording::shape(outline, shapelet))
                            " " (sparkline(&shapelet.values)) ", cut from "
                            (class(&shapelet.source_label, Tone::Other)) " (shapelet "
                            (shapelet.index) ", " (percent(*importance)) " of the evidence)."
                        }
                    }
                    @for evidence in &portrait.shown { (card(outline, portrait, evidence, few)) }
                    @if portrait.shown.is_empty() { p { "No shapelet to show." } }
                };
                @if few {
                    h3 { (heading) }
                    (cards)
                } @else {
                    details.fold open[k < 2] {
                        summary { b { (heading) } " " (gist(outline, portrait)) }
                        (cards)
                    }
                }
            }
            @if outline.classes_left_out() > 0 {
                p.note { "Not shown: " (count(outline.classes_left_out(), "more class")) "." }
            }
        }
    }
}

fn verb(evidence: &Evidence) -> &'static str {
    match (evidence.speaks, evidence.separation >= 0.9) {
        (Speaks::For, true) => "has",
        (Speaks::For, false) => "tends to have",
        (Speaks::Against, true) => "lacks",
        (Speaks::Against, false) => "tends to lack",
    }
}

fn gist(outline: &Outline<'_>, portrait: &Portrait) -> Markup {
    html! {
        @if let Some(first) = portrait.shown.first() {
            span.gist {
                (sparkline(&first.shapelet.values))
                " " (verb(first)) " this " (wording::shape(outline, &first.shapelet))
            }
        }
    }
}

fn card(outline: &Outline<'_>, portrait: &Portrait, evidence: &Evidence, company: bool) -> Markup {
    let (shapelet, label) = (&evidence.shapelet, portrait.label.as_str());
    let others = match outline.model.classes() {
        [a, b] => class(if a == label { b } else { a }, Tone::Other),
        _ => html! { span.class.other { "other classes" } },
    };
    html! {
        article.card {
            h4 {
                "Class " bdi { (name(label)) } " " (verb(evidence)) " this "
                (wording::shape(outline, shapelet))
                @if let Some(channel) = wording::channel(outline.model, shapelet.channel) {
                    " in " bdi { (channel) }
                }
            }
            p {
                "A close match speaks "
                @if evidence.speaks == Speaks::For { "for " } @else { "against " }
                (class(label, Tone::Own)) ". Its training series are "
                @if evidence.speaks == Speaks::For { "nearer to" } @else { "farther from" }
                " the shape than those of " (others) " in " b { (percent(evidence.separation)) }
                " of comparisons (chance is 50%). "
                @match evidence.duplicates.len() {
                    0 => "It holds ",
                    n => { "With " (count(n, "similar shapelet")) ", it holds " },
                }
                b { (percent(evidence.importance)) } " of the evidence."
            }
            .panels {
                (pictures(outline, label, evidence, company))
                (distances(evidence, class(label, Tone::Own), others))
            }
            p.note {
                "Shapelet " (shapelet.index) " compares " (comparison(shapelet)) "."
                @if let Some(pattern) = &shapelet.pattern { " " (origin(pattern, label)) }
            }
        }
    }
}

fn comparison(shapelet: &Shapelet) -> String {
    let mut text = match shapelet.view {
        view if view == View::Differences.name() => "slopes".to_owned(),
        view => view.to_owned(),
    };
    if shapelet.smoothing > 1 {
        text += &format!(" averaged over {} time points", shapelet.smoothing);
    }
    if shapelet.normalised {
        text += ", ignoring level and size";
    } else if shapelet.series_scaled {
        text += ", ignoring the whole series' level and size";
    } else if shapelet.series_centred {
        text += ", ignoring the whole series' level";
    }
    text
}

fn origin(pattern: &Pattern, label: &str) -> Markup {
    let share = |own: bool| {
        let side = pattern.support.iter().filter(|support| (support.label == label) == own);
        let (series, of) = side.fold((0, 0), |sum, s| (sum.0 + s.series, sum.1 + s.of));
        format!("{series} of {of}")
    };
    html! {
        "Of the series searched, its pattern " code { (pattern.symbols) } " is in " (share(true))
        " of this class and " (share(false)) " others (χ²\u{a0}=\u{a0}"
        (format!("{:.1}", pattern.chi2)) ")."
    }
}
