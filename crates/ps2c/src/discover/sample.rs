//! The series in which features are discovered, chosen so that others can test the result.
//!
//! Patterns and shapelets are picked for how well they fit their sample, so a head's left-out scores
//! are optimistic for every unit that the sample touches. Where the head is to be tested, there are two remedies.
//!
//! - **Reserve.** A large training set keeps most of its units out of the sample.
//! - **Cross-fitting.** A small one parts the sample into two halves, each of which gives half of the
//!   features. The model has them all, but a unit is scored by the other half's features alone.

use std::ops::Range;

use ps2c_data::Span;
use ps2c_learn::Exposure;

use crate::units::{Strata, deal};
use crate::{Collection, Params, Units};

/// However long the series, the sample has this many, if the data does.
const MIN_SERIES: f64 = 32.0;
/// Up to so many series, cross-fitting costs little.
const SMALL: usize = 200;
/// Overlapping segments hold few independent cases, so up to so many of them are all scored.
const SMALL_WITH_OVERLAP: usize = 1000;
/// From so many groups on, a third of them are enough to discover features in.
const MANY_UNITS: usize = 6;

pub(super) struct Sample {
    /// Training rows, stratum by stratum, shuffled within each.
    pub(super) rows: Vec<usize>,
    /// Each stratum's part of `rows`. None is empty.
    pub(super) members: Vec<Range<usize>>,
    /// One or two lists of places in `rows`, ascending. Each list has every stratum.
    pub(super) halves: Vec<Vec<usize>>,
    /// For each training row, a bit for each half that has a row of its unit: see [`Exposure`].
    pub(super) exposure: Vec<u8>,
}

impl Sample {
    pub(super) fn draw(
        params: &Params,
        data: &Collection,
        strata: Strata<'_>,
        units: &Units,
        holds_out: bool,
    ) -> Self {
        let points: usize = data.iter().map(|series| series.len()).sum();
        let share = params.sample_points.map_or(1.0, |limit| limit as f64 / points as f64);
        let share = share.max(MIN_SERIES / data.len() as f64);
        let are_single = units.are_single();
        let small = if has_overlap(data) { SMALL_WITH_OVERLAP } else { SMALL };
        let is_large = data.len() > small || (are_single && share <= 0.5);
        let (rows, members) = match (holds_out && is_large, are_single) {
            (false, _) => strata.sample(share, params.seed),
            (true, true) => strata.sample(share.min(0.5), params.seed),
            (true, false) => {
                let open = open_units(units, strata, params.seed);
                strata.sample_among(&|row| open[units.of_series[row]], share, params.seed)
            }
        };
        let halves = match holds_out && !is_large {
            true => halves(&rows, &members, units, &deal(units, strata, 2, params.seed)),
            false => vec![Vec::from_iter(0..rows.len())],
        };

        let mut of_unit = vec![0; units.count()];
        for (half, places) in halves.iter().enumerate() {
            places.iter().for_each(|&place| of_unit[units.of_series[rows[place]]] |= 1 << half);
        }
        let all = (1 << halves.len()) - 1;
        let mask = |(&unit, overlaps): (&usize, bool)| match of_unit[unit] {
            mask if mask == all || overlaps => Exposure::NEVER_SCORED,
            mask => mask,
        };
        let exposure = units.of_series.iter().zip(units.overlap_others(data)).map(mask).collect();
        Self { rows, members, halves, exposure }
    }
}

/// Whether most segments overlap the next.
fn has_overlap(data: &Collection) -> bool {
    let overlaps = |pair: &&[Span]| {
        pair[0].recording == pair[1].recording && pair[0].points.contains(&pair[1].points.start)
    };
    2 * data.spans().unwrap_or_default().windows(2).filter(overlaps).count() > data.len()
}

/// For each unit, whether the sample may draw from it: about a half or a third, with every stratum.
fn open_units(units: &Units, strata: Strata<'_>, seed: u64) -> Vec<bool> {
    let parts = if units.count() < MANY_UNITS { 2 } else { 3 };
    // The last part gets the smaller units, so more series stay in reserve.
    let mut open =
        Vec::from_iter(deal(units, strata, parts, seed).into_iter().map(|part| part == parts - 1));
    let mut is_covered = vec![false; strata.count];
    let rows = || units.of_series.iter().zip(strata.of_row);
    for wanted in 0..strata.count {
        if !is_covered[wanted] {
            rows().for_each(|(&unit, &stratum)| is_covered[stratum] |= open[unit]);
        }
        if !is_covered[wanted]
            && let Some((&unit, _)) = rows().find(|row| *row.1 == wanted)
        {
            open[unit] = true;
        }
    }
    open
}

/// The places of the sample whose units are on each side. A stratum that one side lacks is in both.
fn halves(
    rows: &[usize],
    members: &[Range<usize>],
    units: &Units,
    sides: &[usize],
) -> Vec<Vec<usize>> {
    let half = |side: usize| {
        let of_stratum = |all: &Range<usize>| {
            let own = Vec::from_iter(
                all.clone().filter(|&place| sides[units.of_series[rows[place]]] == side),
            );
            if own.is_empty() { vec![all.start] } else { own }
        };
        members.iter().flat_map(of_stratum).collect()
    };
    vec![half(0), half(1)]
}
