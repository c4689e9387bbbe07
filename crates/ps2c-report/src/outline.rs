//! Chooses what a report shows, whatever its form.

use std::collections::{BTreeMap, BTreeSet};

use ps2c::data::Series;
use ps2c::explain::{
    Breakdown, Class, Evidence, Explainer, Explanation, Rule, Shapelet, Speaks, Trust,
};
use ps2c::{Collection, Error, Model};

use crate::Report;
use crate::detections::Detections;
use crate::overlay::{looks_different, overlay};
use crate::picks::{Picks, largest};
use crate::ruler::Ruler;

/// The most classes shown.
const MAX_CLASSES: usize = 100;
/// A shapelet is left out if it has less than this share of the importance of its class's first.
const MINOR: f64 = 0.15;

pub(crate) struct Outline<'a> {
    pub(crate) model: &'a Model,
    pub(crate) explainer: Explainer<'a>,
    pub(crate) title: Option<&'a str>,
    pub(crate) ruler: Ruler,
    pub(crate) trust: Trust,
    pub(crate) evidence: Breakdown,
    pub(crate) aligned: bool,
    /// Each with only the shapelets to show. None if nothing may be claimed of the classes.
    pub(crate) classes: Vec<Class>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) picks: Option<Picks<'a>>,
    /// If the picks are windows from a scan of recordings, that scan.
    pub(crate) detections: Option<&'a Detections>,
    /// The model's training series by row, with their labels.
    pub(crate) examples: BTreeMap<usize, (&'a str, Series<'a>)>,
}

/// Whether a shapelet says something of its class, as series that did not choose it confirm.
pub(crate) fn is_confirmed(evidence: &Evidence) -> bool {
    evidence.check.as_ref().is_some_and(|check| check.holds)
}

impl<'a> Outline<'a> {
    /// `prepared` is the report's data, or the windows of its `detections`, as the model sees them.
    pub(crate) fn new(
        report: &'a Report<'a>,
        prepared: Option<&'a Collection>,
        detections: Option<&'a Detections>,
        default_rows: usize,
    ) -> Result<Self, Error> {
        let model = report.model;
        let per_class = report.shapelets_per_class.unwrap_or(match model.classes().len() {
            ..=3 => 3,
            4..=8 => 2,
            _ => 1,
        });
        let explainer = Explainer::new(model).shapelets_per_class(per_class).matches(0);
        let Explanation { trust, evidence, aligned, classes, rules, .. } =
            explainer.overview(prepared)?;
        let channel = largest(&evidence.by_channel, 1)[0] / model.bands().max(1);
        let picks = report.data.zip(prepared).map(|(given, prepared)| {
            Picks::new(
                model,
                &explainer,
                [given, prepared],
                channel,
                report.rows.unwrap_or(default_rows),
            )
        });
        let picks =
            picks.or_else(|| Some(Picks::of_detections(detections?, &explainer, prepared?)));
        let (shortest, longest) = model.lengths().into_inner();
        let length = explainer.examples().next().map(|example| example.2.len());
        let length =
            length.or((model.bands() == 0).then_some(longest)).filter(|_| shortest == longest);
        let mut outline = Self {
            model,
            title: report.title.as_deref(),
            ruler: Ruler::new(model, length),
            picks: picks.transpose()?,
            detections,
            classes: Vec::new(),
            examples: explainer.examples().map(|(row, label, s)| (row, (label, s))).collect(),
            trust,
            evidence,
            aligned,
            rules,
            explainer,
        };
        if !outline.is_guessing() && model.has_examples() {
            outline.classes = outline.portraits(classes, per_class);
        }
        Ok(outline)
    }

    pub(crate) fn is_guessing(&self) -> bool {
        self.trust.beats_chance == Some(false)
    }

    /// The number of classes that are too many to show.
    pub(crate) fn classes_left_out(&self) -> usize {
        self.model.classes().len().saturating_sub(MAX_CLASSES)
    }

    /// One channel of a training series that an explanation refers to.
    pub(crate) fn example(&self, row: usize, channel: usize) -> &'a [f64] {
        self.examples[&row].1.channel(channel)
    }

    /// One channel of the training series of a class, and of those of the others.
    pub(crate) fn sides(&self, label: &str, channel: usize) -> [Vec<&'a [f64]>; 2] {
        let side = |own: bool| self.examples.values().filter(move |e| (e.0 == label) == own);
        [true, false].map(|own| side(own).map(|example| example.1.channel(channel)).collect())
    }

    /// A shapelet over its match in another class.
    pub(crate) fn overlay(
        &self,
        Evidence { shapelet, contrast, .. }: &Evidence,
    ) -> Option<[Vec<f64>; 2]> {
        let seen = contrast.as_ref()?;
        let [source, beside] =
            [shapelet.source_row, seen.row].map(|row| self.example(row, shapelet.channel));
        Some(overlay(shapelet, source, seen, beside))
    }

    /// A class is shown by the shapes that it has. One that it lacks is shown only if no class is
    /// shown to have it. A shape that failed its check, or looks like its match, is not shown at all.
    fn portraits(&self, mut classes: Vec<Class>, per_class: usize) -> Vec<Class> {
        classes.truncate(MAX_CLASSES);
        for class in &mut classes {
            let least = class.shapelets.first().map_or(0.0, |first| MINOR * first.importance);
            class
                .shapelets
                .retain(|e| e.importance >= least && (e.check.is_none() || is_confirmed(e)));
            class
                .shapelets
                .retain(|e| self.overlay(e).is_none_or(|curves| looks_different(&curves)));
        }
        let had =
            classes.iter().flat_map(|class| &class.shapelets).filter(|e| e.speaks == Speaks::For);
        let had: BTreeSet<usize> =
            had.flat_map(|e| e.duplicates.iter().copied().chain([e.shapelet.index])).collect();
        for class in &mut classes {
            class.shapelets.retain(|e| e.speaks == Speaks::For || !had.contains(&e.shapelet.index));
            class.shapelets.sort_by_key(|e| e.speaks != Speaks::For);
            class.shapelets.truncate(per_class);
        }
        classes
    }
}

/// A shapelet's stretch of its source or, if the model keeps no series, the points that it compares.
pub(crate) fn picture(shapelet: &Shapelet) -> Vec<f64> {
    match &shapelet.values[..] {
        [] => shapelet.points.iter().map(|&point| point.into()).collect(),
        values => values.to_vec(),
    }
}
