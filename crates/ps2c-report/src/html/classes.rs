//! What separates the classes.

use maud::{Markup, html};
use ps2c::View;
use ps2c::explain::{Class, Evidence, Pattern, Shapelet, Speaks};

use super::document::class;
use super::glance;
use super::panels::{distances, pictures};
use super::plot::Tone;
use crate::outline::{Outline, is_confirmed};
use crate::wording::{self, count, name, percent};

/// With more classes than this, each folds up to one line.
const FEW_CLASSES: usize = 10;

pub(super) fn section(outline: &Outline<'_>) -> Markup {
    let few = outline.classes.len() <= FEW_CLASSES;
    html! {
        @if outline.model.has_examples() {
            p {
                "Each class is compared with all the other classes together (one-vs-rest), on the "
                (count(outline.examples.len(), "training series"))
                " stored in the model. A difference is listed only if it is statistically \
                 significant and large enough to see."
                @if !few { " Open a class to see its plots." }
            }
        } @else {
            p { "The model file stores no training series, so the classes cannot be compared." }
        }
        @for (k, of) in outline.classes.iter().enumerate() {
            @let heading = html! {
                "Class " bdi { (name(&of.label)) } " " small { (count(of.series, "training series")) }
            };
            @if few {
                h3 { (heading) }
                (portrait(outline, of))
            } @else {
                details.fold open[k < 2] {
                    summary {
                        b { (heading) } " "
                        @if let Some(first) = of.traits.first() { (wording::difference(outline, of, first).0) }
                    }
                    (portrait(outline, of))
                }
            }
        }
        @if outline.classes_left_out() > 0 {
            p.note { "Not shown: " (count(outline.classes_left_out(), "more class")) "." }
        }
    }
}

fn portrait(outline: &Outline<'_>, of: &Class) -> Markup {
    let others = match outline.model.classes() {
        [a, b] => class(if *a == of.label { b } else { a }, Tone::Other),
        _ => html! { span.class.other { "other classes" } },
    };
    let (confirmed, untested): (Vec<_>, Vec<_>) =
        of.shapelets.iter().partition(|e| is_confirmed(e));
    let cards = |shapes: &[&Evidence]| html! { @for e in shapes { (card(outline, &of.label, e, &others)) } };
    html! {
        (glance::card(outline, of, &others))
        @if !of.habits.is_empty() {
            article.card { ul { @for habit in &of.habits {
                @let (what, shares) = wording::habit(outline.model, habit);
                li { b { bdi { (what) } } ": " (shares) "." }
            } } }
        }
        @if !confirmed.is_empty() {
            details.shapes open[of.traits.is_empty() || outline.classes.len() <= 3] {
                summary { (count(confirmed.len(), "shapelet")) " validated on held-out series" }
                (cards(&confirmed))
            }
        }
        @if !untested.is_empty() {
            details.shapes {
                summary { (count(untested.len(), "shapelet")) " not yet validated" }
                p.note { "To validate these shapelets, give labelled series that were not used in training." }
                (cards(&untested))
            }
        }
    }
}

fn card(outline: &Outline<'_>, label: &str, evidence: &Evidence, others: &Markup) -> Markup {
    let shapelet = &evidence.shapelet;
    html! {
        article.card {
            h4 {
                @match wording::claim(outline, evidence) {
                    Some(claim) => { "Class " bdi { (name(label)) } " " (claim) },
                    None => { "The model uses this " (wording::shape(outline, shapelet)) },
                }
                @if let Some(channel) = wording::channel(outline.model, shapelet.channel) {
                    " in " bdi { (channel) }
                }
            }
            @if let Some(check) = &evidence.check {
                p {
                    "On " (count(check.series, if check.on_new_series { "new series" } else { "training series" }))
                    " held out from the shapelet search, a series of " (class(label, Tone::Own)) " is "
                    @if evidence.speaks == Speaks::For { "closer to" } @else { "farther from" }
                    " the shapelet than a series of " (others) " in " b { (percent(check.separation)) }
                    " of pairs (the ROC AUC; chance is 50%)."
                }
            }
            .panels {
                (pictures(outline, label, evidence))
                @if let Some(check) = &evidence.check {
                    (distances(check, class(label, Tone::Own), others.clone()))
                }
            }
            details.note {
                summary { "How this shapelet was found and is matched" }
                "Shapelet " (shapelet.index) " compares " (comparison(shapelet)) ". Together with "
                (count(evidence.duplicates.len(), "similar shapelet")) ", it accounts for "
                (percent(evidence.importance)) " of the feature importance for this class."
                @if let Some(pattern) = &shapelet.pattern { " " (origin(pattern, label)) }
            }
        }
    }
}

fn comparison(shapelet: &Shapelet) -> String {
    const ALONE: &str = "(whitened across channels)";
    let mut text = match shapelet.view {
        view if view == View::Differences.name() => "slopes".to_owned(),
        view if view == View::Whitened.name() => format!("values {ALONE}"),
        view if view == View::WhitenedDifferences.name() => format!("slopes {ALONE}"),
        view => view.to_owned(),
    };
    if shapelet.smoothing > 1 {
        text += &format!(" averaged over {} time points", shapelet.smoothing);
    }
    if shapelet.normalised {
        text += ", after z-normalising each subsequence";
    } else if shapelet.series_scaled {
        text += ", after z-normalising the whole series";
    } else if shapelet.series_centred {
        text += ", after subtracting the mean of the whole series";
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
        "The search discretised each series into letters, with a for the lowest values. Among the \
         series searched, this shapelet's pattern " code { (pattern.symbols) } " occurs in " (share(true))
        " from this class and " (share(false)) " from the other classes (χ²\u{a0}=\u{a0}"
        (format!("{:.1}", pattern.chi2)) ")."
    }
}
