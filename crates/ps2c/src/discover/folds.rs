//! Folds for testing a choice that was made among discovered features.

use std::collections::BTreeMap;

use ps2c_learn::Exposure;

use super::Training;

/// There are about so many folds.
const FOLDS: usize = 4;

impl Training<'_> {
    /// The places among `rows`, which are sorted by stratum, that each fold leaves out. They share one
    /// exposure, so the features that were discovered with them can be left out too.
    pub(crate) fn folds(&self, rows: &[usize]) -> Vec<Vec<usize>> {
        let mask = |place: usize| self.exposure[rows[place]];
        let scored = (0..rows.len()).filter(|&place| mask(place) != Exposure::NEVER_SCORED);
        let mut turns = BTreeMap::<u8, BTreeMap<usize, usize>>::from_iter(
            scored.clone().map(|p| (mask(p), BTreeMap::new())),
        );
        let (parts, mut folds) = (FOLDS.div_ceil(turns.len().max(1)), BTreeMap::<_, Vec<_>>::new());
        // Dealing the units in turn gives each fold every stratum.
        for place in scored {
            let units = turns.entry(mask(place)).or_default();
            let next = units.len();
            let turn = *units.entry(self.units.of_series[rows[place]]).or_insert(next);
            folds.entry((mask(place), turn % parts)).or_default().push(place);
        }
        folds.into_values().collect()
    }
}
