//! Why one series got its label.

use ndarray::{Array1, Axis};
use ps2c_data::{Series, find_class};
use serde::Serialize;

use super::meaning::{Place, place};
use super::profile::{Framed, span};
use super::saliency::{Saliency, Typical};
use crate::head::{FittedHead, first_highest};
use crate::{Collection, Error, Model, features};

/// Why a series got its label and not the runner-up.
///
/// The margin is split in two ways, each exact but for rounding:
///
/// - by shapelet: `margin` = `intercept` + the contributions of `matches` + `remainder`;
/// - by time: `margin` = `intercept` + all of `saliency` + `unplaced`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The series' place in the data, from 1.
    pub row: usize,
    /// Its id, if the data has ids.
    pub id: Option<String>,
    /// The predicted class.
    pub label: String,
    /// The probability of that class.
    pub probability: f64,
    /// The class with the next highest score.
    pub runner_up: String,
    /// The probability of that class.
    pub runner_up_probability: f64,
    /// The label in the data, if it has labels, spelled as in the model if the model knows it.
    pub actual: Option<String>,
    /// The predicted class's score minus the runner-up's. For trees, scores are probabilities.
    pub margin: f64,
    /// The part of the margin that does not depend on the series.
    pub intercept: f64,
    /// What the shapelets left out of `matches` contribute.
    pub remainder: f64,
    /// What has no place in the series: the contributions of shapes that are missing from it.
    pub unplaced: f64,
    /// For each channel, a value for each time point: positive where the series speaks for `label`,
    /// and negative where it speaks for `runner_up`.
    pub saliency: Vec<Vec<f64>>,
    /// The shapelets' matches, by falling size of contribution.
    pub matches: Vec<Match>,
}

/// Where a series comes nearest to a shapelet, and what the head makes of that.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Match {
    /// The shapelet's index.
    pub shapelet: usize,
    /// The channel that it reads.
    pub channel: usize,
    /// The first time point of the best match.
    pub start: usize,
    /// One past the last.
    pub end: usize,
    /// The distance of the best match, in the scaled units of [`Shapelet::points`](super::Shapelet).
    pub distance: f64,
    /// What all of the shapelet's features add to the margin.
    pub contribution: f64,
    /// Whether that comes mainly from the shape being there. If not, it comes from the shape being
    /// missing or from its opposite, and the best match is only the least bad.
    pub present: bool,
}

impl Row {
    pub(super) fn of(
        model: &Model,
        neutral: &[f64],
        data: &Collection,
        index: usize,
    ) -> Result<Self, Error> {
        let series = data.series(index);
        let x = model.transform.row(&features::channels(series))?;
        let (scores, intercepts) = match &model.head {
            FittedHead::Ridge(ridge) => (ridge.scores(&x)?, ridge.intercepts()),
            FittedHead::Forest(forest) => (forest.probabilities(&x)?, forest.baseline()),
        };
        let ranked = || scores.iter().copied().enumerate();
        let winner = first_highest(ranked());
        let second = first_highest(ranked().filter(|entry| entry.0 != winner));
        let [gains, losses] = [winner, second].map(|class| match &model.head {
            FittedHead::Ridge(ridge) => ridge.contributions(&x, class),
            FittedHead::Forest(forest) => forest.contributions(&x, class),
        });
        let (gains, losses) = (gains?, losses?);
        let column = |c: usize| Column {
            contribution: gains[c] - losses[c],
            place: place(
                model.transform.features()[c / model.shapelets()],
                f64::from(x[c]) - neutral[c],
            ),
        };
        let columns: Vec<Column> = (0..x.len()).map(column).collect();
        let (matches, saliency, unplaced) = locate(model, series, &columns)?;

        let margin = scores[winner] - scores[second];
        let probabilities = model.head.probabilities(&Array1::from(scores).insert_axis(Axis(0)));
        let spelled =
            |label| find_class(&model.classes, label).map_or(label, |c| &model.classes[c]);
        Ok(Self {
            row: index + 1,
            id: data.ids().map(|ids| ids[index].clone()),
            label: model.classes[winner].clone(),
            probability: probabilities[[0, winner]],
            runner_up: model.classes[second].clone(),
            runner_up_probability: probabilities[[0, second]],
            actual: data.labels().map(|labels| spelled(labels.label(index)).to_owned()),
            margin,
            intercept: intercepts[winner] - intercepts[second],
            remainder: 0.0,
            unplaced,
            saliency: saliency.finish(),
            matches,
        })
    }

    /// Keeps the `most` largest matches.
    pub(super) fn keep(&mut self, most: usize) {
        let dropped = self.matches.drain(most.min(self.matches.len())..);
        self.remainder = dropped.fold(self.remainder, |sum, found| sum + found.contribution);
        self.matches.shrink_to_fit();
    }
}

/// One feature of one shapelet.
struct Column {
    contribution: f64,
    place: Place,
}

/// Each shapelet's match, largest first; the saliency; and the sum of what has no place in it.
fn locate(
    model: &Model,
    series: Series<'_>,
    columns: &[Column],
) -> Result<(Vec<Match>, Saliency, f64), Error> {
    let shapelets = model.transform.shapelets();
    let mut saliency = Saliency::new(series.channels(), series.len());
    let (mut matches, mut unplaced) = (Vec::with_capacity(shapelets.len()), 0.0);
    for group in shapelets.chunk_by(|a, b| a.frame() == b.frame()) {
        let framed = Framed::new(&model.transform, group[0].frame(), series)?;
        let typical = Typical::of(&framed);
        for shapelet in group {
            let (index, profile) = (matches.len(), framed.profile(shapelet.values())?);
            let (mut placed, mut elsewhere, mut missing) = (0.0, 0.0, 0.0);
            let own = columns[index..].iter().step_by(shapelets.len());
            let near = own.clone().any(|column| column.place == Place::BestMatch);
            for column in own {
                let windows = match column.place {
                    _ if column.contribution == 0.0 => continue,
                    Place::Nowhere => Vec::new(),
                    Place::BestMatch => vec![profile.best],
                    Place::WorstMatch => vec![profile.worst()],
                    Place::AllMatches => (0..profile.distances.len())
                        .filter(|&window| {
                            profile.distances[window] < shapelet.threshold()
                                || (near && window == profile.best)
                        })
                        .collect(),
                };
                let amount = column.contribution;
                // The farthest window counts by its own shape, not by any likeness to the shapelet.
                let opposite = (column.place == Place::WorstMatch).then(|| windows[0]);
                let opposite = opposite.and_then(|window| framed.windows.get(window));
                let shape = opposite.as_deref().unwrap_or(shapelet.values());
                match saliency.spread(amount, (&framed, typical), shape, &windows) {
                    true if column.place == Place::WorstMatch => elsewhere += amount,
                    true => placed += amount,
                    false => missing += amount,
                }
            }
            unplaced += missing;
            let times = span(framed.frame, series.len(), profile.best);
            matches.push(Match {
                shapelet: index,
                channel: framed.frame.channel,
                start: times.start,
                end: times.end,
                distance: profile.least(),
                contribution: placed + elsewhere + missing,
                present: f64::abs(placed) > f64::abs(elsewhere + missing),
            });
        }
    }
    matches.sort_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs()));
    Ok((matches, saliency, unplaced))
}
