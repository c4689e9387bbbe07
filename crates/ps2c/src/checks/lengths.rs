//! Labels that the length of a series gives away.

use std::collections::BTreeMap;

use ps2c_data::message::Note;
use ps2c_data::note;

use crate::Collection;

const LEAST_SERIES: usize = 20;
/// Lengths are sorted into at most so many bins for each class.
const BINS_PER_CLASS: usize = 4;

/// A note if length alone removes over half of the errors of the majority-class baseline.
pub(super) fn leak(series: &Collection) -> Option<Note> {
    let labels = series.labels()?;
    if series.len() < LEAST_SERIES || series.min_length() == series.max_length() {
        return None;
    }
    let mut rows =
        Vec::from_iter(series.iter().map(|own| own.len()).zip(labels.indices().iter().copied()));
    rows.sort_unstable();
    let size = (rows.len() / (BINS_PER_CLASS * labels.classes().len())).max(5);
    let (mut bins, mut filled) = (Vec::<BTreeMap<usize, usize>>::new(), size);
    for equal in rows.chunk_by(|a, b| a.0 == b.0) {
        if filled >= size || equal.len() >= size {
            bins.push(BTreeMap::new());
            filled = 0;
        }
        let bin = bins.last_mut()?;
        equal.iter().for_each(|row| *bin.entry(row.1).or_default() += 1);
        filled += equal.len();
    }
    // A series counts as predicted if its class leads its bin even without it.
    let predicted = |bin: &BTreeMap<usize, usize>| {
        let mut counts = Vec::from_iter(bin.values().copied().chain([0]));
        counts.sort_unstable_by(|a, b| b.cmp(a));
        if counts[0] > counts[1] + 1 { counts[0] } else { 0 }
    };
    let accuracy = bins.iter().map(predicted).sum::<usize>() as f64 / rows.len() as f64;
    let baseline = labels.counts().into_iter().max()? as f64 / rows.len() as f64;
    (accuracy > baseline.midpoint(1.0)).then(|| {
        note!(
            "length-leak",
            "the length of a series alone predicts its label with an accuracy of {accuracy:.2}, against a \
             baseline of {baseline:.2}; unless lengths will differ in the same way in use, that is leakage, \
             so cut the series to one length with {}",
            [segment]
        )
    })
}
