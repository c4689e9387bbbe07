//! Which series must stay on one side of a split.

mod assign;
mod cases;
mod strata;

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use ps2c_data::Span;

pub(crate) use self::assign::deal;
use self::cases::count_in_units;
pub(crate) use self::cases::{Case, SIGNIFICANCE, cases};
pub(crate) use self::strata::Strata;
use crate::Collection;

/// A recording that stands alone is parted into so many stretches, unless folds say otherwise.
const STRETCHES: usize = 5;

/// What is held out whole, so that a score says how a model does on a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeldOut {
    /// The groups that the data has, such as subjects.
    Groups,
    /// The recordings that segments were cut from.
    Recordings,
    /// Stretches of time: successive parts of what each label has of a recording.
    Stretches,
    /// Single series.
    Series,
}

impl HeldOut {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let kinds = [Self::Groups, Self::Recordings, Self::Stretches, Self::Series];
        kinds.into_iter().find(|kind| kind.name() == name)
    }

    /// `groups`, `recordings`, `stretches` or `series`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Groups => "groups",
            Self::Recordings => "recordings",
            Self::Stretches => "stretches",
            Self::Series => "series",
        }
    }
}

/// The series of a collection, parted into what must not be on both sides of a split.
#[derive(Clone, Debug, PartialEq)]
pub struct Units {
    pub(crate) kind: HeldOut,
    /// For each series its unit, numbered from 0 in order of appearance.
    pub(crate) of_series: Vec<usize>,
    pub(crate) names: Vec<String>,
}

impl Units {
    /// See [`of`](Self::of). `strata` has the class of each series, which no unit may take with it whole.
    pub(crate) fn for_fit(data: &Collection, strata: &[usize]) -> Self {
        let groups = Self::groups(data).filter(|groups| groups.names.len() > 1);
        let recordings = || Self::recordings(data).filter(|all| all.lone_strata(strata).is_empty());
        let found = groups.or_else(recordings).or_else(|| Self::stretches(data, strata, STRETCHES));
        found.unwrap_or_else(|| Self::series(data))
    }

    /// What they are.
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
        Self { kind, of_series: keys.enumerate().map(number).collect(), names }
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

    /// Stretch k has the kth of `count` parts of each stratum's segments in each recording, so that
    /// every stretch has every stratum.
    pub(crate) fn stretches(data: &Collection, strata: &[usize], count: usize) -> Option<Self> {
        let spans = data.spans().filter(|_| !strata.is_empty())?;
        let mut runs: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        for (row, (Span { recording, .. }, &stratum)) in spans.iter().zip(strata).enumerate() {
            runs.entry((*recording, stratum)).or_default().push(row);
        }
        let (mut stretches, mut next) = (vec![0; data.len()], 0);
        for rows in runs.values_mut() {
            rows.sort_by_key(|&row| spans[row].points.start);
            for (place, &row) in rows.iter().enumerate() {
                // Too few to go round take the stretches in turn, so that none is left empty.
                let is_few = rows.len() < count;
                stretches[row] = if is_few { next % count } else { place * count / rows.len() };
                next += usize::from(is_few);
            }
        }
        Some(Self::new(HeldOut::Stretches, stretches.iter(), |row| {
            (stretches[row] + 1).to_string()
        }))
    }

    pub(crate) fn series(data: &Collection) -> Self {
        Self::new(HeldOut::Series, 0..data.len(), |row| (row + 1).to_string())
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
        count_in_units(rows.map(|row| (self.of_series[row], classes[row])))
    }

    /// Each series' unit, unless every series is alone in its own.
    pub(crate) fn shared(&self) -> Option<&[usize]> {
        (self.names.len() < self.of_series.len()).then_some(&self.of_series)
    }
}
