//! The feature families. This file alone matches on [`Family`], and fixes the order of the columns.

use std::ops::Range;

use ps2c_data::Series;
use serde::Serialize;

use super::column::{Column, Support};
use super::{Features, counts, interval_means, shapelets, statistics};
use crate::prepare::Input;
use crate::{Error, Model};

/// A family of features. A model's columns come family by family, in the order of [`ALL`](Self::ALL).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// The [features](crate::Feature) of the distances between each shapelet and a series.
    Shapelets,
    /// How often each of some patterns of symbols occurs.
    Counts,
    /// The mean of a channel over each of some intervals of a series.
    IntervalMeans,
    /// Summary statistics of whole channels. Only the trees that are blended with a linear head use
    /// them.
    Statistics,
}

/// A kind of evidence in an explanation: a [`Family`], with shapelets divided by their view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Shapelets of the values, whitened or not.
    Shapes,
    /// Shapelets of their differences.
    Slopes,
    /// Shapelets of the activity.
    Activity,
    /// How often patterns occur.
    Counts,
    /// Interval means.
    Levels,
    /// Summary statistics of whole channels, which trees use.
    Statistics,
}

impl Kind {
    /// What a report calls evidence of this kind, such as `repeated patterns`.
    pub fn description(self) -> &'static str {
        match self {
            Self::Shapes => "value shapelets",
            Self::Slopes => "slope shapelets",
            Self::Activity => "activity shapelets",
            Self::Counts => "repeated patterns",
            Self::Levels => "interval means",
            Self::Statistics => "statistics",
        }
    }
}

impl Family {
    /// Every family, in the order of the columns. Statistics come last.
    pub const ALL: &[Self] =
        &[Self::Shapelets, Self::Counts, Self::IntervalMeans, Self::Statistics];

    /// What one member of the family is called, such as `pattern count`.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Shapelets => "shapelet",
            Self::Counts => "pattern count",
            Self::IntervalMeans => "interval mean",
            Self::Statistics => "statistic",
        }
    }

    /// The number of members, and the number of columns that each member has.
    pub(super) fn size(self, features: &Features) -> (usize, usize) {
        let transform = &features.transform;
        match self {
            Self::Shapelets => (transform.shapelets().len(), transform.features().len()),
            Self::Counts => (transform.counters().iter().map(|c| c.codes().len()).sum(), 1),
            Self::IntervalMeans => (transform.levels().len(), 1),
            Self::Statistics => (features.statistics.len(), 1),
        }
    }

    pub(crate) fn names(self, features: &Features) -> Vec<String> {
        let members = 0..self.size(features).0;
        match self {
            Self::Shapelets => shapelets::names(features),
            Self::Counts => members.map(|pattern| format!("p{pattern}_count")).collect(),
            Self::IntervalMeans => members.map(|interval| format!("m{interval}_level")).collect(),
            Self::Statistics => statistics::names(features),
        }
    }

    /// What each column stands for.
    pub(super) fn columns(self, features: &Features, input: &Input) -> Vec<Column> {
        match self {
            Self::Shapelets => shapelets::columns(features),
            Self::Counts => counts::columns(features),
            Self::IntervalMeans => interval_means::columns(features, input),
            Self::Statistics => statistics::columns(features, input),
        }
    }

    /// For each of the family's [`columns`](Self::columns), the time points of `series` that its
    /// contribution belongs to. `excesses` has how far each value is above what the head regards
    /// as neutral. Shapelets have none here, since an explanation finds their matches.
    pub(super) fn supports(
        self,
        features: &Features,
        input: &Input,
        series: Series<'_>,
        excesses: &[f64],
    ) -> Result<Vec<Support>, Error> {
        Ok(match self {
            Self::Shapelets => Vec::new(),
            Self::Counts => counts::supports(features, series, excesses)?,
            Self::IntervalMeans => interval_means::supports(features, series),
            Self::Statistics => {
                vec![vec![(0..series.len(), 1.0)]; self.columns(features, input).len()]
            }
        })
    }
}

impl Features {
    pub(crate) fn range(&self, family: Family) -> Range<usize> {
        let width = |family: &Family| {
            let (members, columns) = family.size(self);
            members * columns
        };
        let start = Family::ALL.iter().take_while(|&&other| other != family).map(width).sum();
        start..start + width(&family)
    }

    /// The number of columns that the head reads, which are all but the statistics.
    pub(crate) fn width(&self) -> usize {
        self.range(Family::Statistics).start
    }
}

impl Model {
    /// The number of shapelets, patterns or other members that the model has of a `family`.
    pub fn members_of(&self, family: Family) -> usize {
        family.size(&self.features).0
    }

    /// The columns of [`transform`](Self::transform) that belong to a `family`.
    pub fn columns_of(&self, family: Family) -> Range<usize> {
        self.features.range(family)
    }
}
