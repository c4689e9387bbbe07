//! Chooses what a report shows, whatever its form.

use std::collections::{BTreeMap, BTreeSet};

use ps2c::data::Series;
use ps2c::explain::{Class, Evidence, Explainer, Rule, Speaks};
use ps2c::{Error, Model};

use crate::Report;
use crate::curve::bounds;
use crate::picks::Picks;

/// The most classes shown.
const MAX_CLASSES: usize = 100;
/// A shapelet is left out if it has less than this share of the importance of its class's first.
const MINOR: f64 = 0.15;
/// The training series that show whether levels differ.
const LEVEL_SAMPLE: usize = 32;

pub(crate) struct Outline<'a> {
    pub(crate) model: &'a Model,
    pub(crate) explainer: Explainer<'a>,
    pub(crate) title: Option<&'a str>,
    pub(crate) portraits: Vec<Portrait>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) picks: Option<Picks<'a>>,
    /// The model's training series by row, with their labels.
    pub(crate) examples: BTreeMap<usize, (&'a str, Series<'a>)>,
}

/// What is shown of one class.
pub(crate) struct Portrait {
    pub(crate) label: String,
    pub(crate) series: usize,
    pub(crate) shown: Vec<Evidence>,
    /// The shape whose absence matters most of all, if it is left to another class's portrait.
    pub(crate) lacked: Option<Evidence>,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(report: &'a Report<'a>, default_rows: usize) -> Result<Self, Error> {
        let per_class = report.shapelets_per_class.unwrap_or(match report.model.classes().len() {
            ..=3 => 3,
            4..=8 => 2,
            _ => 1,
        });
        let explainer = Explainer::new(report.model).shapelets_per_class(per_class);
        let rows = report.rows.unwrap_or(default_rows);
        let picks = report.data.map(|data| Picks::new(report.model, &explainer, data, rows));
        Ok(Self {
            model: report.model,
            title: report.title.as_deref(),
            picks: picks.transpose()?,
            portraits: portraits(explainer.classes()?, per_class),
            rules: explainer.rules(),
            examples: explainer.examples().map(|(row, label, s)| (row, (label, s))).collect(),
            explainer,
        })
    }

    /// The number of classes without a portrait.
    pub(crate) fn classes_left_out(&self) -> usize {
        self.model.classes().len() - self.portraits.len()
    }

    /// Whether a channel's training series lie so far apart that each is flat on a common scale.
    pub(crate) fn levels_differ(&self, channel: usize) -> bool {
        let sample = self.examples.values().take(LEVEL_SAMPLE);
        let ranges = Vec::from_iter(sample.map(|example| bounds(example.1.channel(channel))));
        let (low, high) = bounds(ranges.iter().flat_map(|(low, high)| [low, high]));
        let tallest = ranges.iter().map(|(low, high)| high - low).fold(0.0, f64::max);
        high - low > 5.0 * tallest
    }

    /// One channel of a training series that an explanation refers to.
    pub(crate) fn example(&self, row: usize, channel: usize) -> &'a [f64] {
        self.examples[&row].1.channel(channel)
    }
}

/// A class is shown by the shapes that it has. One that it lacks is shown only if no class is shown
/// to have it, or if there is nothing else to show.
fn portraits(mut classes: Vec<Class>, per_class: usize) -> Vec<Portrait> {
    classes.truncate(MAX_CLASSES);
    let had = classes.iter().flat_map(|class| &class.shapelets).filter(|e| e.speaks == Speaks::For);
    let had: BTreeSet<usize> =
        had.flat_map(|e| e.duplicates.iter().copied().chain([e.shapelet.index])).collect();
    let portrait = |class: Class| {
        let first = class.shapelets.first().cloned();
        let least = first.as_ref().map_or(0.0, |first| MINOR * first.importance);
        let mut shown = class.shapelets;
        shown.retain(|e| e.speaks == Speaks::For || !had.contains(&e.shapelet.index));
        shown.retain(|e| e.importance >= least);
        shown.sort_by_key(|e| e.speaks != Speaks::For);
        shown.truncate(per_class);
        let is_shown = |first: &Evidence| shown.contains(first);
        let mut lacked = first.filter(|first| first.speaks == Speaks::Against && !is_shown(first));
        if shown.is_empty() && per_class > 0 {
            shown.extend(lacked.take());
        }
        Portrait { label: class.label, series: class.series, shown, lacked }
    };
    classes.into_iter().map(portrait).collect()
}
