//! Parting recordings into stretches of time.

use std::collections::BTreeMap;

use ps2c_data::Span;

/// The rows in the order of their recordings, and of time within each.
fn in_time_order(spans: &[Span]) -> Vec<usize> {
    let mut rows = Vec::from_iter(0..spans.len());
    rows.sort_by_key(|&row| (spans[row].recording, spans[row].points.start));
    rows
}

/// The stretch of each segment, below `count`.
///
/// Two parts of one run of a label resemble each other for reasons that have nothing to do with the
/// label, such as drift. So runs stay whole where a recording has several of a stratum, and there
/// are enough runs to go round. Other runs are cut into `count` successive parts.
pub(super) fn assign(spans: &[Span], strata: &[usize], count: usize) -> Vec<usize> {
    let (rows, key) = (in_time_order(spans), |row: usize| (spans[row].recording, strata[row]));
    let mut runs = BTreeMap::<_, Vec<&[usize]>>::new();
    for run in rows.chunk_by(|&a, &b| key(a) == key(b)) {
        runs.entry(key(run[0])).or_default().push(run);
    }
    let has_enough = runs.values().map(Vec::len).sum::<usize>() >= count;
    let (mut stretches, mut turn) = (vec![0; spans.len()], 0);
    for runs in runs.values() {
        let pieces = match has_enough && runs.len() > 1 {
            true => runs.clone(),
            false => runs.iter().flat_map(|run| run.chunks(1)).collect(),
        };
        for (place, piece) in pieces.iter().enumerate() {
            // Too few to go round take the stretches in turn, so that none is left empty.
            let is_few = pieces.len() < count;
            let stretch = if is_few { turn % count } else { place * count / pieces.len() };
            piece.iter().for_each(|&row| stretches[row] = stretch);
            turn += usize::from(is_few);
        }
    }
    stretches
}

/// For each segment, whether it shares points with a segment of another unit.
pub(super) fn overlapping(spans: &[Span], units: &[usize]) -> Vec<bool> {
    let (rows, mut found) = (in_time_order(spans), vec![false; spans.len()]);
    // Segments of one length that start in order end in order, so the nearest of another unit tells.
    let pieces = Vec::from_iter(rows.chunk_by(|&a, &b| units[a] == units[b]));
    for pair in pieces.windows(2) {
        let (last, first) = (pair[0][pair[0].len() - 1], pair[1][0]);
        let overlap = |early: &Span, late: &Span| {
            early.recording == late.recording && late.points.start < early.points.end
        };
        let before = pair[0].iter().rev().take_while(|&&row| overlap(&spans[row], &spans[first]));
        let after = pair[1].iter().take_while(|&&row| overlap(&spans[last], &spans[row]));
        before.chain(after).for_each(|&row| found[row] = true);
    }
    found
}
