//! Which series must stay on one side of a split.

mod assign;
mod cases;
mod duplicates;
mod strata;
mod stretches;

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

pub(crate) use self::assign::deal;
use self::cases::once_if_pure;
pub(crate) use self::cases::{Case, SIGNIFICANCE, class_cases, value_cases};
pub(crate) use self::duplicates::Duplicates;
pub(crate) use self::strata::Strata;
use crate::Collection;

/// A recording that stands alone is parted into so many stretches, unless folds say otherwise.
const STRETCHES: usize = 5;

/// The unit that is held out whole, so that a score measures generalisation to a new unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeldOut {
    /// The groups that the data has, such as subjects.
    Groups,
    /// The recordings that segments were cut from.
    Recordings,
    /// Time blocks: whole runs of a label, or parts of a label's only run in a recording.
    Stretches,
    /// Single series, each with any duplicates of itself.
    Series,
    /// Contiguous blocks of rows that are in time order.
    Blocks,
}

impl HeldOut {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let kinds = [Self::Groups, Self::Recordings, Self::Stretches, Self::Series];
        kinds.into_iter().find(|kind| kind.name() == name)
    }

    /// Whether the units are parts of a timeline, so that segments at their edges may overlap.
    pub(crate) fn is_in_time(self) -> bool {
        matches!(self, Self::Stretches | Self::Blocks)
    }

    /// `groups`, `recordings`, `stretches`, `series` or `blocks`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Groups => "groups",
            Self::Recordings => "recordings",
            Self::Stretches => "stretches",
            Self::Series => "series",
            Self::Blocks => "blocks",
        }
    }
}

/// A partition of a collection into units, none of which may be in both a training set and its test
/// set.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    pub(crate) kind: HeldOut,
    /// For each series its unit, numbered from 0 in order of appearance.
    pub(crate) of_series: Vec<usize>,
    pub(crate) names: Vec<String>,
    /// The share of the series that are no copies, once copies have been [joined](Self::joining).
    pub(crate) distinct_share: f64,
}

impl Units {
    /// See [`of`](Self::of). `strata` has the class of each series, which no unit may take with it whole.
    pub(crate) fn for_fit(data: &Collection, strata: &[usize]) -> Self {
        let duplicates = Duplicates::of(data);
        let joined = |units: Self| units.joining(&duplicates);
        let groups = Self::groups(data).map(joined).filter(|groups| groups.names.len() > 1);
        let recordings =
            || Self::recordings(data).map(joined).filter(|all| all.lone_strata(strata).is_empty());
        let found = groups.or_else(recordings).or_else(|| Self::stretches(data, strata, STRETCHES));
        found.unwrap_or_else(|| joined(Self::series(data)))
    }

    /// The kind of unit.
    pub fn kind(&self) -> HeldOut {
        self.kind
    }

    /// The number of units.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// The name of each series' unit: its group, its recording's id, or a number from 1.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.of_series.iter().map(|&unit| &*self.names[unit])
    }

    fn new<K: Hash + Eq>(
        kind: HeldOut,
        keys: impl Iterator<Item = K>,
        name: impl Fn(usize) -> String,
    ) -> Self {
        let (mut numbers, mut names) = (HashMap::new(), Vec::new());
        let number = |(row, key)| {
            *numbers.entry(key).or_insert_with(|| {
                names.push(name(row));
                names.len() - 1
            })
        };
        Self { kind, of_series: keys.enumerate().map(number).collect(), names, distinct_share: 1.0 }
    }

    pub(crate) fn groups(data: &Collection) -> Option<Self> {
        let groups = data.groups()?;
        Some(Self::new(HeldOut::Groups, groups.iter(), |row| groups[row].clone()))
    }

    pub(crate) fn recordings(data: &Collection) -> Option<Self> {
        let spans = data.spans()?;
        let name = |row: usize| {
            data.ids()
                .map_or_else(|| (spans[row].recording + 1).to_string(), |ids| ids[row].clone())
        };
        Some(Self::new(HeldOut::Recordings, spans.iter().map(|span| span.recording), name))
    }

    /// So many stretches of time, each with about its share of every stratum in every recording.
    pub(crate) fn stretches(data: &Collection, strata: &[usize], count: usize) -> Option<Self> {
        let spans = data.spans().filter(|_| !strata.is_empty())?;
        let stretches = stretches::assign(spans, strata, count);
        Some(Self::new(HeldOut::Stretches, stretches.iter(), |row| {
            (stretches[row] + 1).to_string()
        }))
    }

    /// So many blocks of neighbouring rows.
    pub(crate) fn blocks(rows: usize, count: usize) -> Self {
        let block = |row: usize| row * count / rows;
        Self::new(HeldOut::Blocks, (0..rows).map(block), |row| (block(row) + 1).to_string())
    }

    /// The same, with each set of units that hold copies of one series made into one unit. Stretches
    /// and blocks keep their places in time.
    pub(crate) fn joining(&self, duplicates: &Duplicates) -> Self {
        if duplicates.count() == 0 || self.kind.is_in_time() {
            return self.clone();
        }
        // A union-find in which the earliest unit of a set is its root.
        let mut parents = Vec::from_iter(0..self.count());
        let root = |parents: &mut [usize], mut unit: usize| {
            while parents[unit] != unit {
                parents[unit] = parents[parents[unit]];
                unit = parents[unit];
            }
            unit
        };
        for &(row, first) in &duplicates.links {
            let [a, b] = [row, first].map(|row| root(&mut parents, self.of_series[row]));
            parents[a.max(b)] = a.min(b);
        }
        let roots = Vec::from_iter(self.of_series.iter().map(|&unit| root(&mut parents, unit)));
        let joined = Self::new(self.kind, roots.iter(), |row| self.names[roots[row]].clone());
        Self { distinct_share: duplicates.distinct_share(), ..joined }
    }

    /// For each series, whether it shares points with a segment of another unit.
    pub(crate) fn overlap_others(&self, data: &Collection) -> Vec<bool> {
        match data.spans().filter(|_| self.kind.is_in_time()) {
            Some(spans) => stretches::overlapping(spans, &self.of_series),
            None => vec![false; data.len()],
        }
    }

    pub(crate) fn series(data: &Collection) -> Self {
        Self::new(HeldOut::Series, 0..data.len(), |row| (row + 1).to_string())
    }

    /// Whether the units are series, of which hardly any have copies.
    pub(crate) fn are_single(&self) -> bool {
        self.kind == HeldOut::Series && 10 * self.count() >= 9 * self.of_series.len()
    }

    /// The strata that only one unit has, each with that unit.
    pub(crate) fn lone_strata(&self, strata: &[usize]) -> Vec<(usize, usize)> {
        let mut homes = BTreeMap::new();
        for (&stratum, &unit) in strata.iter().zip(&self.of_series) {
            homes.entry(stratum).or_insert(Some(unit)).take_if(|home| *home != unit);
        }
        homes.into_iter().filter_map(|(stratum, home)| Some((stratum, home?))).collect()
    }

    /// The number of these `rows`, where a unit that has only one of the `classes` counts once.
    pub(crate) fn draws(&self, rows: impl Iterator<Item = usize>, classes: &[usize]) -> usize {
        once_if_pure(rows.map(|row| (self.of_series[row], classes[row]))).len()
    }

    /// Each series' unit, unless every series is alone in its own.
    pub(crate) fn shared(&self) -> Option<&[usize]> {
        (self.names.len() < self.of_series.len()).then_some(&self.of_series)
    }
}
