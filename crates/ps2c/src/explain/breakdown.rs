//! Evidence, added up in four ways.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use crate::Model;
use crate::features::{Column, Kind};

/// A series is cut into so many equal stretches.
pub(super) const STRETCHES: usize = 16;

/// What one column adds, and in which stretches.
#[derive(Clone)]
pub(super) struct Piece {
    /// Whether it counts by something that the series has. If not, it lies at the column's home.
    pub(super) found: bool,
    pub(super) amounts: [f64; STRETCHES],
}

impl Piece {
    /// Shares `amount` among parts of `0..1`, whose weights add up to 1.
    pub(super) fn new(
        found: bool,
        amount: f64,
        parts: impl IntoIterator<Item = (Range<f64>, f64)>,
    ) -> Self {
        let mut amounts = [0.0; STRETCHES];
        for (part, weight) in parts {
            let [start, end] = [part.start, part.end].map(|at| at * STRETCHES as f64);
            for (k, sum) in
                amounts.iter_mut().enumerate().take(end.ceil() as usize).skip(start as usize)
            {
                *sum += amount * weight * (end.min(k as f64 + 1.0) - start.max(k as f64))
                    / (end - start);
            }
        }
        Self { found, amounts }
    }

    pub(super) fn missing(amount: f64, column: &Column) -> Self {
        Self::new(false, amount, [(column.home.clone(), 1.0)])
    }
}

/// A total contribution, broken down in four ways. Each breakdown sums to the total.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// For each channel. A whitened channel counts as the one that it was made from.
    pub by_channel: Vec<f64>,
    /// For each of 16 equal intervals of a series. An absent shapelet counts at the position that it
    /// was extracted from.
    pub by_stretch: Vec<f64>,
    /// For each time scale that any feature has, the shortest first.
    pub by_scale: Vec<TimeScale>,
    /// For each kind of feature that the model has. If the fit looked for pattern counts and no
    /// pattern was good enough, [`Kind::Counts`] is still listed, with 0.
    pub by_kind: BTreeMap<Kind, f64>,
}

/// The features whose dominant period is between `period` and twice `period`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeScale {
    /// A power of two, in time points.
    pub period: usize,
    /// Their part of the evidence.
    pub amount: f64,
}

pub(super) fn octave(column: &Column) -> usize {
    1 << (column.period as usize).max(2).ilog2()
}

impl Breakdown {
    pub(super) fn of(model: &Model, channels: usize, columns: &[Column], pieces: &[Piece]) -> Self {
        let (mut by_channel, mut by_stretch) = (vec![0.0; channels], vec![0.0; STRETCHES]);
        let (mut by_scale, mut by_kind) = (BTreeMap::new(), BTreeMap::new());
        let [most_counts, _] = model.params().summaries(model.shapelets());
        if most_counts > 0 {
            by_kind.insert(Kind::Counts, 0.0);
        }
        for (column, piece) in columns.iter().zip(pieces) {
            let amount: f64 = piece.amounts.iter().sum();
            by_channel[column.channel] += amount;
            by_stretch.iter_mut().zip(piece.amounts).for_each(|(sum, part)| *sum += part);
            *by_scale.entry(octave(column)).or_default() += amount;
            *by_kind.entry(column.kind).or_default() += amount;
        }
        let by_scale =
            by_scale.into_iter().map(|(period, amount)| TimeScale { period, amount }).collect();
        Self { by_channel, by_stretch, by_scale, by_kind }
    }

    /// Of one share for each column, which lies at the column's home.
    pub(super) fn of_shares(
        model: &Model,
        channels: usize,
        columns: &[Column],
        shares: impl IntoIterator<Item = f64>,
    ) -> Self {
        let pieces =
            shares.into_iter().zip(columns).map(|(share, column)| Piece::missing(share, column));
        Self::of(model, channels, columns, &Vec::from_iter(pieces))
    }
}
