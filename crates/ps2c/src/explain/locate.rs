//! Finds where in a series each feature earned its contribution.

use std::ops::Range;

use ps2c_data::Series;
use serde::Serialize;

use super::breakdown::Piece;
use super::saliency::{Saliency, Typical, shares};
use crate::features::shapelets::{Framed, span};
use crate::features::shapelets::{Location, location};
use crate::features::{Column, Support};
use crate::{Error, Model};

/// The best match of a shapelet in a series, and the shapelet's contribution to the prediction.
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
    /// Whether the contribution comes mainly from the shapelet being present. If not, it comes from the
    /// shapelet being absent or inverted, and even the best match is a poor one.
    pub present: bool,
}

/// One series, and for each column what it contributes and how far it is above neutral.
pub(super) struct Attribution<'a> {
    pub(super) model: &'a Model,
    pub(super) columns: &'a [Column],
    pub(super) series: Series<'a>,
    pub(super) contributions: Vec<f64>,
    pub(super) excesses: &'a [f64],
}

pub(super) struct Located {
    /// One for each shapelet, the largest first.
    pub(super) matches: Vec<Match>,
    pub(super) saliency: Saliency,
    /// The sum of what has no place in the saliency.
    pub(super) unplaced: f64,
    /// One for each column.
    pub(super) pieces: Vec<Piece>,
}

impl Attribution<'_> {
    pub(super) fn locate(&self) -> Result<Located, Error> {
        let Self { model, series, .. } = self;
        let mut located = Located {
            matches: Vec::with_capacity(model.shapelets()),
            saliency: Saliency::new(series.channels(), series.len()),
            unplaced: 0.0,
            pieces: vec![Piece::new(false, 0.0, []); self.columns.len()],
        };
        self.shapelets(&mut located)?;
        for (column, support) in model.features.supports(&model.input, *series, self.excesses)? {
            self.put(column, &support, &mut located);
        }
        Ok(located)
    }

    /// Puts a column's contribution at `shares`, and returns whether there were any.
    fn put(&self, column: usize, shares: &Support, located: &mut Located) -> bool {
        let (amount, length) = (self.contributions[column], self.series.len() as f64);
        located.saliency.add(self.columns[column].channel, amount, shares);
        let part = |(times, share): &(Range<usize>, f64)| {
            (times.start as f64 / length..times.end as f64 / length, *share)
        };
        located.pieces[column] = if shares.is_empty() {
            located.unplaced += amount;
            Piece::missing(amount, &self.columns[column])
        } else {
            Piece::new(true, amount, shares.iter().map(part))
        };
        !shares.is_empty()
    }

    fn shapelets(&self, located: &mut Located) -> Result<(), Error> {
        let transform = &self.model.features.transform;
        for group in transform.shapelets().chunk_by(|a, b| a.frame() == b.frame()) {
            let framed = Framed::new(transform, group[0].frame(), self.series)?;
            let typical = Typical::of(&framed);
            for shapelet in group {
                let (index, profile) = (located.matches.len(), framed.profile(shapelet.values())?);
                let own = self.model.features.of_shapelet(index);
                let own =
                    own.map(|(column, feature)| (column, location(feature, self.excesses[column])));
                let near = own.clone().any(|column| column.1 == Location::BestMatch);
                let (mut here, mut elsewhere) = (0.0, 0.0);
                for (column, place) in own.filter(|column| self.contributions[column.0] != 0.0) {
                    let windows = match place {
                        Location::Nowhere => Vec::new(),
                        Location::BestMatch => vec![profile.best],
                        Location::WorstMatch => vec![profile.worst()],
                        Location::AllMatches => (0..profile.distances.len())
                            .filter(|&window| {
                                profile.distances[window] < shapelet.threshold()
                                    || (near && window == profile.best)
                            })
                            .collect(),
                    };
                    // The farthest window counts by its own shape, not by any likeness to the shapelet.
                    let opposite = (place == Location::WorstMatch).then(|| windows[0]);
                    let opposite = opposite.and_then(|window| framed.windows.get(window));
                    let shape = opposite.as_deref().unwrap_or(shapelet.values());
                    let is_placed =
                        self.put(column, &shares(&framed, typical, shape, &windows), located);
                    *(if is_placed && opposite.is_none() { &mut here } else { &mut elsewhere }) +=
                        self.contributions[column];
                }
                let times = span(framed.frame, self.series.len(), profile.best);
                located.matches.push(Match {
                    shapelet: index,
                    channel: framed.frame.channel,
                    start: times.start,
                    end: times.end,
                    distance: profile.least(),
                    contribution: here + elsewhere,
                    present: f64::abs(here) > f64::abs(elsewhere),
                });
            }
        }
        located.matches.sort_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs()));
        Ok(())
    }
}
