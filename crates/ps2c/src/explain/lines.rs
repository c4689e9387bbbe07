//! Gathers thousands of contributions into a few lines.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::breakdown::{Piece, STRETCHES, octave};
use super::statistics::Figure;
use crate::Model;
use crate::features::{Column, Kind};

const MAX_LINES: usize = 8;
/// The lines must carry this share of the absolute sums of all cells.
const COVERAGE: f64 = 0.8;
/// A line is said to be of the kind, or the time scale, that has this share of it.
const MOSTLY: f64 = 0.6;

/// The total evidence from some channels in one time interval, or from their summary statistics.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// One channel, some neighbouring bands, or all channels.
    pub channels: Range<usize>,
    /// The interval's first time point.
    pub start: usize,
    /// One past its last.
    pub end: usize,
    /// True if the evidence comes from shapelets that are present in the interval, false if from
    /// shapelets that are absent, and `None` if from both.
    pub found: Option<bool>,
    /// The kind of feature that gives most of the evidence, if one kind does.
    pub kind: Option<Kind>,
    /// The [time scale](super::TimeScale::period) that gives most of the evidence, if one does.
    pub period: Option<usize>,
    /// An example: the shapelet with the largest contribution, among those extracted from the class
    /// that typically has the feature that is present or absent.
    pub shapelet: Option<usize>,
    /// For evidence from summary statistics, the statistic with the largest contribution.
    pub statistic: Option<Figure>,
    /// Its contribution to the margin, [`Account::lead`](super::Account::lead).
    pub contribution: f64,
}

/// A way to part the evidence into cells.
#[derive(Clone, Copy)]
struct Grid {
    /// The neighbouring channels in a cell.
    channels: usize,
    /// The stretches in a cell.
    stretches: usize,
    parts_missing: bool,
    /// The channels that are bands of one, or else 1.
    bands: usize,
}

/// What evidence is of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Of {
    /// What was found, what is missing, or both.
    Shapes(Option<bool>),
    Statistics,
}

impl Of {
    fn new(column: &Column, piece: &Piece) -> Self {
        if column.kind == Kind::Statistics {
            Self::Statistics
        } else {
            Self::Shapes(Some(piece.found))
        }
    }
}

/// A cell's first channel, its first stretch, and what it is of.
type Cell = (usize, usize, Of);

impl Grid {
    /// From the finest to the coarsest, which has at most one cell more than there are lines.
    fn all(channels: usize, bands: usize) -> Vec<Self> {
        let grid = |channels, stretches| Self {
            channels,
            stretches,
            parts_missing: true,
            bands: bands.max(1),
        };
        let mut grids = Vec::from_iter([2, 4, 8, 16].map(|stretches| grid(1, stretches)));
        grids.push(Self { parts_missing: false, ..grid(1, STRETCHES) });
        grids.extend((bands > 0).then(|| grid(channels.div_ceil(4), STRETCHES)));
        grids.push(grid(channels, 4));
        grids
    }

    /// The channels and the stretches in a cell. Statistics are of whole channels as given.
    fn size(self, of: Of) -> (usize, usize) {
        match of {
            Of::Shapes(_) => (self.channels, self.stretches),
            Of::Statistics => (self.channels.next_multiple_of(self.bands), STRETCHES),
        }
    }

    fn cell(self, channel: usize, stretch: usize, of: Of) -> Cell {
        let (channels, stretches) = self.size(of);
        let of = if of == Of::Statistics || self.parts_missing { of } else { Of::Shapes(None) };
        (channel / channels * channels, stretch / stretches * stretches, of)
    }

    /// The sum of each cell, the largest first.
    fn sums(self, finest: &BTreeMap<(usize, Of), [f64; STRETCHES]>) -> Vec<(Cell, f64)> {
        let mut sums = BTreeMap::new();
        for (&(channel, of), amounts) in finest {
            for (stretch, amount) in amounts.iter().enumerate() {
                *sums.entry(self.cell(channel, stretch, of)).or_insert(0.0) += amount;
            }
        }
        let mut sums = Vec::from_iter(sums.into_iter().filter(|cell| cell.1 != 0.0));
        sums.sort_by(|a, b| f64::abs(b.1).total_cmp(&f64::abs(a.1)));
        sums
    }
}

/// The evidence of one series.
pub(super) struct Ledger<'a> {
    pub(super) model: &'a Model,
    pub(super) columns: &'a [Column],
    pub(super) pieces: &'a [Piece],
    /// The largest first.
    pub(super) statistics: &'a [Figure],
    pub(super) length: usize,
    /// The predicted class and its rival.
    pub(super) classes: [usize; 2],
}

/// The largest cells of the finest grid on which they carry enough, the sum of the others, and the
/// share that they carry.
pub(super) fn gather(ledger: &Ledger<'_>) -> (Vec<Line>, f64, f64) {
    let Ledger { model, columns, pieces, .. } = *ledger;
    let mut finest = BTreeMap::new();
    for (column, piece) in columns.iter().zip(pieces) {
        let sums =
            finest.entry((column.channel, Of::new(column, piece))).or_insert([0.0; STRETCHES]);
        sums.iter_mut().zip(piece.amounts).for_each(|(sum, amount)| *sum += amount);
    }
    for grid in Grid::all(model.record.examples.channels(), model.bands()) {
        let mut sums = grid.sums(&finest);
        let size = |sums: &[(Cell, f64)]| sums.iter().map(|cell| cell.1.abs()).sum::<f64>();
        let all = size(&sums);
        let rest =
            sums.split_off(MAX_LINES.min(sums.len())).iter().fold(0.0, |sum, cell| sum + cell.1);
        if all > 0.0 && size(&sums) >= COVERAGE * all {
            let line = |&sum| line(ledger, grid, sum);
            return (sums.iter().map(line).collect(), rest, size(&sums) / all);
        }
    }
    (Vec::new(), 0.0, 1.0)
}

fn line(ledger: &Ledger<'_>, grid: Grid, (cell, contribution): (Cell, f64)) -> Line {
    let Ledger { model, columns, pieces, statistics, length, classes } = *ledger;
    let (channel, stretch, of) = cell;
    let (width, stretches) = grid.size(of);
    let channels = channel..model.record.examples.channels().min(channel + width);
    let found = if let Of::Shapes(found) = of { found } else { None };
    let (mut kinds, mut periods, mut shapelets) =
        (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    for (column, piece) in columns.iter().zip(pieces) {
        if grid.cell(column.channel, stretch, Of::new(column, piece)) == cell {
            let share = piece.amounts[stretch..][..stretches].iter().sum::<f64>() / contribution;
            *kinds.entry(column.kind).or_default() += share;
            *periods.entry(octave(column)).or_default() += share;
            *shapelets.entry(column.shapelet).or_default() += share;
        }
    }
    // Having a class's shapes speaks for it, and lacking them against it.
    let owner = classes[usize::from((contribution > 0.0) == (found == Some(false)))];
    shapelets
        .retain(|shapelet, _| shapelet.is_some_and(|s| model.features.origins[s].class == owner));
    let gives = |figure: &&Figure| {
        channels.contains(&(figure.bounds.channel * grid.bands))
            && figure.contribution * contribution > 0.0
    };
    let statistic = statistics.iter().find(gives).filter(|_| of == Of::Statistics).copied();
    let start = stretch * length / STRETCHES;
    Line {
        channels,
        start,
        end: ((stretch + stretches) * length / STRETCHES).max(start + 1),
        found,
        kind: largest(kinds, MOSTLY),
        period: largest(periods, MOSTLY).filter(|_| of != Of::Statistics),
        shapelet: largest(shapelets, 0.0).flatten(),
        statistic,
        contribution,
    }
}

fn largest<K>(shares: BTreeMap<K, f64>, least: f64) -> Option<K> {
    let above = shares.into_iter().filter(|entry| entry.1 > least);
    above.max_by(|a, b| a.1.total_cmp(&b.1)).map(|entry| entry.0)
}
