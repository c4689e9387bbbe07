//! How long each class lasted in training, and which followed it.

use std::collections::BTreeMap;

use ndarray::Array2;

use crate::Collection;

/// Where training shows no change of class, a class is taken to last at least so many segments.
const USUAL_RUN: f64 = 20.0;

/// What the recordings of training showed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LabelRuns {
    /// For each class, the length of all its runs, in segments. Empty if the series were not segments.
    pub(crate) lengths: Vec<f64>,
    /// For each class, the number of those runs.
    pub(crate) runs: Vec<usize>,
    /// How often a run of one class was followed by a run of another.
    pub(crate) switches: BTreeMap<(usize, usize), usize>,
    /// The mean probability of each class in training, once a model has dropped its examples.
    pub(crate) means: Vec<f64>,
}

impl LabelRuns {
    /// Segments may overlap, or be only a sample.
    pub(crate) fn of(data: &Collection) -> Self {
        let Some((spans, labels)) = data.spans().zip(data.labels()) else {
            return Self::default();
        };
        let (count, classes) = (labels.classes().len(), labels.indices());
        let mut found = Self { lengths: vec![0.0; count], runs: vec![0; count], ..Self::default() };
        let mut rows = Vec::from_iter(0..data.len());
        rows.sort_by_key(|&row| (spans[row].recording, spans[row].points.start));
        for recording in rows.chunk_by(|&a, &b| spans[a].recording == spans[b].recording) {
            let mut before = None;
            for run in recording.chunk_by(|&a, &b| classes[a] == classes[b]) {
                let (class, first, last) =
                    (classes[run[0]], &spans[run[0]].points, &spans[run[run.len() - 1]].points);
                found.lengths[class] +=
                    1.0 + (last.start - first.start) as f64 / first.len().max(1) as f64;
                found.runs[class] += 1;
                if let Some(before) = before.replace(class) {
                    *found.switches.entry((before, class)).or_default() += 1;
                }
            }
        }
        found
    }

    /// The chance that a segment of one class is followed by one of each class, with no overlap.
    pub(super) fn transitions(&self, classes: usize) -> Array2<f64> {
        let mut table = Array2::zeros((classes, classes));
        for (from, mut row) in table.outer_iter_mut().enumerate() {
            // One switch is spread over the other classes, so that none is ruled out.
            row.fill(1.0 / (classes - 1).max(1) as f64);
            self.switches
                .range((from, 0)..(from + 1, 0))
                .for_each(|(&(_, to), &count)| row[to] += count as f64);
            row[from] = 0.0;
            let stay =
                self.lengths.get(from).map_or(0.0, |all| all / self.runs[from].max(1) as f64);
            // The end of a file says only that its class lasted at least so long.
            let stay = stay.max(if self.switches.is_empty() { USUAL_RUN } else { 2.0 });
            row /= stay * row.sum().max(f64::MIN_POSITIVE);
            row[from] = 1.0 - stay.recip();
        }
        table
    }
}
