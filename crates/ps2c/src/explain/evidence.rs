//! The shapelets that matter most to each class.

use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;

use super::significance::thinned;
use super::survey::{Reading, Survey, distances, nearer_share};
use super::{Breakdown, Habit, Shapelet, Trait};
use crate::features::Column;
use crate::features::shapelets::best_match;
use crate::{Error, Model};

/// The shapelets looked at, shared among the classes, and the fewest that a class gets.
const CANDIDATES: usize = 4096;
const MIN_CANDIDATES: usize = 256;
/// Two shapelets find the same stretch if this share of the points that either covers is in both.
const SAME_STRETCH: f64 = 0.3;

/// What distinguishes one class from the others.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// The class.
    pub label: String,
    /// The number of its training series.
    pub series: usize,
    /// The shapelets that matter most to it, by falling importance.
    pub shapelets: Vec<Evidence>,
    /// Up to three simple measures on which its training series differ from the others, the clearest
    /// first. There are none if the model is no better than chance.
    pub traits: Vec<Trait>,
    /// Up to two characteristic ranges of summary statistics, if the model uses statistics. There are
    /// none if the model is no better than chance.
    pub habits: Vec<Habit>,
    /// Where the model finds evidence for the class, as fractions that sum to 1.
    pub evidence: Breakdown,
}

/// Whether a close match to a shapelet is evidence for or against a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Speaks {
    /// Series of the class match the shapelet better than other series do.
    For,
    /// Series of the class match the shapelet worse than other series do.
    Against,
}

/// How much one shapelet helps to distinguish one class from the others.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// The shapelet. In JSON, its fields stand beside those below.
    #[serde(flatten)]
    pub shapelet: Shapelet,
    /// Whether a close match is evidence for or against the class.
    pub speaks: Speaks,
    /// The fraction of the evidence for the class, from 0 to 1, that comes from this shapelet and its
    /// `duplicates`.
    pub importance: f64,
    /// The other shapelets that give evidence in the same direction and match the same subsequence of
    /// this shapelet's source series.
    pub duplicates: Vec<usize>,
    /// The ROC AUC of the shapelet's distance alone on the training series, for this class against the
    /// rest, in the direction of `speaks`: 1 is perfect, and 0.5 is chance.
    pub separation: f64,
    /// Its distances to training series of the class, ascending. If there are more than 60, they are
    /// evenly subsampled.
    pub own_distances: Vec<f64>,
    /// The same for the other classes.
    pub other_distances: Vec<f64>,
    /// A series to compare with the shapelet's source series. If the source is of this class, it is the
    /// median series of the class that is nearest to the shapelet. Otherwise it is the median series of
    /// this class.
    pub contrast: Option<Sighting>,
    /// The shapelet's performance on held-out series, if there are any. The fields above describe the
    /// series that were used to select it, so they have a selection bias and look as good on noise.
    pub check: Option<Check>,
}

/// The performance of a shapelet on series that were not used to find it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether these series come from the data being explained. If not, they are training series
    /// outside the sample that was searched for patterns.
    pub on_new_series: bool,
    /// The number of these series.
    pub series: usize,
    /// As [`Evidence::separation`], on these series.
    pub separation: f64,
    /// Whether `separation` is at least 0.7 and statistically significant, and the model has not failed
    /// its own test against the baseline.
    pub holds: bool,
    /// Its distances to those of the class, ascending. If there are more than 60, they are evenly
    /// subsampled.
    pub own_distances: Vec<f64>,
    /// The same for the other classes.
    pub other_distances: Vec<f64>,
}

/// A shapelet's best match in a training series.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sighting {
    /// The series, from 1.
    pub row: usize,
    /// Its class.
    pub label: String,
    /// The first time point of the match.
    pub start: usize,
    /// One past the last.
    pub end: usize,
    /// The position of the match minus the position of the shapelet in its source series. Either may be
    /// truncated by an end of its series, so this need not be the difference between their starts.
    pub shift: isize,
    /// The distance of the match.
    pub distance: f64,
}

/// The classes, with no traits, habits or checks yet.
pub(super) fn classes(
    model: &Model,
    survey: &Survey<'_>,
    columns: &[Column],
    most: usize,
) -> Result<Vec<Class>, Error> {
    let most = if model.has_examples() { most } else { 0 };
    let looked_at = (CANDIDATES / model.classes().len()).max(MIN_CANDIDATES);
    let class = |class: usize| {
        let candidates = candidates(model, survey, class, looked_at.max(most.saturating_mul(2)));
        let mut shapelets = Vec::new();
        for speaks in [Speaks::For, Speaks::Against] {
            let mut rest: Vec<_> = candidates.iter().filter(|c| c.speaks == speaks).collect();
            for _ in 0..most {
                let Some((first, others)) = rest.split_first() else { break };
                let mut evidence = Evidence::of(model, survey, class, first)?;
                rest = evidence.absorb(model, others)?;
                shapelets.push(evidence);
            }
        }
        shapelets.sort_by(|a, b| b.importance.total_cmp(&a.importance));
        let (label, series) = (model.classes()[class].clone(), model.record.sizes[class]);
        let shares = survey.importances.row(class);
        let channels = model.record.examples.channels();
        let evidence = Breakdown::of_shares(model, channels, columns, shares.iter().copied());
        Ok(Class { label, series, shapelets, traits: Vec::new(), habits: Vec::new(), evidence })
    };
    (0..model.classes().len()).into_par_iter().map(class).collect()
}

struct Candidate {
    shapelet: usize,
    speaks: Speaks,
    importance: f64,
    separation: f64,
}

/// The shapelets most important to a class. The clearest come first, so that they stand for their
/// duplicates: those whose distances separate well, cut from a class that has the shape.
fn candidates(model: &Model, survey: &Survey<'_>, class: usize, most: usize) -> Vec<Candidate> {
    let roles = (0..model.shapelets()).map(|shapelet| (shapelet, survey.role(class, shapelet)));
    let mut roles: Vec<_> = roles.filter(|(_, (importance, _))| *importance > 0.0).collect();
    roles.sort_by(|(_, a), (_, b)| b.0.total_cmp(&a.0));
    let candidate = |(shapelet, (importance, has))| {
        let (own, others) = survey.readings(class, shapelet);
        let nearer = nearer_share(&own, &others);
        let (speaks, separation) =
            if has { (Speaks::For, nearer) } else { (Speaks::Against, 1.0 - nearer) };
        Candidate { shapelet, speaks, importance, separation }
    };
    let mut candidates: Vec<_> = roles.into_iter().take(most).map(candidate).collect();
    let merit = |c: &Candidate| {
        let own = model.features.origins[c.shapelet].class == class;
        let source = if own == (c.speaks == Speaks::For) { 1.0 } else { 0.25 };
        c.importance * (2.0 * c.separation - 1.0).max(0.01).powi(2) * source
    };
    candidates.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    candidates
}

impl Evidence {
    fn of(
        model: &Model,
        survey: &Survey<'_>,
        class: usize,
        candidate: &Candidate,
    ) -> Result<Self, Error> {
        let shapelet = Shapelet::of(model, candidate.shapelet);
        let (own, others) = survey.readings(class, shapelet.index);
        let beside = if shapelet.source_label == model.classes()[class] { &others } else { &own };
        let sighting = |Reading { class, example, .. }| {
            let series = model.record.examples.series(example);
            let (Range { start, end }, profile) =
                best_match(&model.features.transform, shapelet.index, series)?;
            let windows =
                profile.best as isize - model.features.origins[shapelet.index].window as isize;
            let shift = windows
                * model.features.transform.shapelets()[shapelet.index].frame().step as isize;
            let (row, label) =
                (model.record.example_rows[example] + 1, model.classes()[class].clone());
            Ok::<_, Error>(Sighting { row, label, start, end, shift, distance: profile.least() })
        };
        Ok(Self {
            contrast: nearest_median(beside).map(sighting).transpose()?,
            shapelet,
            speaks: candidate.speaks,
            importance: candidate.importance,
            duplicates: Vec::new(),
            separation: candidate.separation,
            own_distances: thinned(&distances(&own)),
            other_distances: thinned(&distances(&others)),
            check: None,
        })
    }

    /// Takes in the duplicates among `candidates`, and returns the rest.
    fn absorb<'c>(
        &mut self,
        model: &Model,
        candidates: &[&'c Candidate],
    ) -> Result<Vec<&'c Candidate>, Error> {
        let Shapelet { index, channel, start, end, .. } = self.shapelet;
        let Some(source) = model.source_example(index) else { return Ok(candidates.to_vec()) };
        let source = model.record.examples.series(source);
        let mut rest = Vec::new();
        for &candidate in candidates {
            let same = model.features.transform.shapelets()[candidate.shapelet].frame().channel
                == channel
                && {
                    let (found, _) =
                        best_match(&model.features.transform, candidate.shapelet, source)?;
                    let both = found.end.min(end).saturating_sub(found.start.max(start));
                    both as f64 >= SAME_STRETCH * (found.len() + end - start - both) as f64
                };
            if same {
                self.duplicates.push(candidate.shapelet);
                self.importance += candidate.importance;
            } else {
                rest.push(candidate);
            }
        }
        self.duplicates.sort_unstable();
        Ok(rest)
    }
}

/// The nearest of the classes' median readings. `readings` are sorted by distance.
fn nearest_median(readings: &[Reading]) -> Option<Reading> {
    let mut readings = readings.to_vec();
    readings.sort_by_key(|reading| reading.class);
    let medians = readings.chunk_by(|a, b| a.class == b.class).map(|all| all[all.len() / 2]);
    medians.min_by(|a, b| a.distance.total_cmp(&b.distance))
}
