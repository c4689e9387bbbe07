//! Where the labels of a recording lie: in runs, or as events.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_data::message::Note;
use ps2c_data::{Cutting, Part, Placer, note};

use crate::Collection;
use crate::words::count;

/// Points of a recording, and their label as it is once renamed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placed<'a> {
    pub(crate) points: Range<usize>,
    pub(crate) label: &'a str,
}

/// The annotations that lay outside, overlapped or were mere marks: their number, and the first in words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    outside: (usize, String),
    overlaps: (usize, String),
    /// Overlaps between annotations of one label.
    merges: (usize, String),
    marks: (usize, String),
}

/// The labels of one series.
#[derive(Clone, Copy)]
pub(crate) struct Labelling<'a> {
    pub(crate) data: &'a Collection,
    pub(crate) row: usize,
    pub(crate) cutting: &'a Cutting,
    /// The rate, if the series has none of its own.
    pub(crate) assumed: Option<f64>,
}

impl<'a> Labelling<'a> {
    pub(crate) fn placer(&self) -> Placer<'a> {
        let (data, row) = (self.data, self.row);
        let rate = data.provenance().rate().or(self.assumed);
        Placer::new(data.recordings().map(|all| &all[row]), data.series(row).len(), rate)
    }

    fn kept(&self, label: &'a str) -> Option<&'a str> {
        Some(self.cutting.renamed(label)).filter(|label| self.cutting.keeps(label))
    }

    fn own_runs(&self) -> impl Iterator<Item = (Range<usize>, Option<&'a str>)> {
        let runs = self.data.recordings().map_or(&[][..], |all| &all[self.row].runs);
        let ends =
            runs.iter().skip(1).map(|run| run.start).chain([self.data.series(self.row).len()]);
        let label = |label: &'a Option<String>| self.kept(label.as_ref()?);
        runs.iter().zip(ends).map(move |(run, end)| (run.start..end, label(&run.label)))
    }

    /// Its labelled runs or else its annotations, in order, without those that mean no label.
    pub(crate) fn events(&self, faults: &mut Faults) -> Vec<Placed<'a>> {
        let Some(recording) = self.data.recordings().map(|all| &all[self.row]) else {
            return vec![];
        };
        if !recording.runs.is_empty() || recording.part != Part::Whole {
            return self
                .own_runs()
                .filter_map(|(points, label)| Some(Placed { points, label: label? }))
                .collect();
        }
        let name =
            self.data.ids().map(|ids| format!(" in `{}`", ids[self.row])).unwrap_or_default();
        let (placer, mut placed) = (self.placer(), Vec::new());
        for annotation in &recording.annotations {
            let Some(label) = self.kept(&annotation.label) else { continue };
            let found = placer.place(annotation);
            if !found.as_ref().is_some_and(|found| found.1) {
                record(&mut faults.outside, || format!("{annotation}{name}"));
            }
            placed.extend(found.map(|found| (Placed { points: found.0, label }, annotation)));
        }
        // Among intervals that label a recording, marks are only remarks.
        if !self.cutting.keeps_annotations_apart()
            && placed.iter().any(|placed| !placed.1.is_mark())
        {
            for (_, mark) in placed.extract_if(.., |placed| placed.1.is_mark()) {
                record(&mut faults.marks, || format!("{mark}{name}"));
            }
        }
        placed.sort_by_key(|placed| (placed.0.points.start, placed.0.points.end));
        placed.dedup_by(|a, b| a.0 == b.0);
        let mut furthest = 0;
        for (place, (next, annotation)) in placed.iter().enumerate().skip(1) {
            let (before, other) = &placed[furthest];
            if next.points.start < before.points.end {
                let fault = if next.label == before.label {
                    &mut faults.merges
                } else {
                    &mut faults.overlaps
                };
                record(fault, || format!("{other} and {annotation}{name}"));
            }
            furthest = if next.points.end > before.points.end { place } else { furthest };
        }
        placed.into_iter().map(|placed| placed.0).collect()
    }

    /// Every point, in runs of one label. Where two annotations disagree, there is none.
    pub(super) fn runs(&self, faults: &mut Faults) -> Vec<(Range<usize>, Option<&'a str>)> {
        let mut runs = Vec::from_iter(self.own_runs());
        if !runs.is_empty() {
            return runs;
        }
        let own = self.data.labels().and_then(|labels| self.kept(labels.label(self.row)));
        let mut changes = BTreeMap::<usize, Vec<(&str, isize)>>::new();
        changes.insert(self.data.series(self.row).len(), Vec::new());
        for Placed { points, label } in self.events(faults) {
            changes.entry(points.start).or_default().push((label, 1));
            changes.entry(points.end).or_default().push((label, -1));
        }
        let (mut open, mut start) = (BTreeMap::<&str, isize>::new(), 0);
        for (end, changes) in changes {
            let label = if open.is_empty() {
                own
            } else {
                open.keys().next().copied().filter(|_| open.len() == 1)
            };
            match runs.last_mut() {
                _ if start == end => {}
                Some(last) if last.1 == label => last.0.end = end,
                _ => runs.push((start..end, label)),
            }
            changes
                .into_iter()
                .for_each(|(label, change)| *open.entry(label).or_default() += change);
            open.retain(|_, count| *count > 0);
            start = end;
        }
        runs
    }
}

/// The labels that the recordings have, as their files spell them.
pub(super) fn all_labels(data: &Collection) -> impl Iterator<Item = &str> {
    let recordings = data.recordings().unwrap_or_default();
    let runs = recordings.iter().flat_map(|of| &of.runs).filter_map(|run| run.label.as_deref());
    let annotations = recordings.iter().flat_map(|of| &of.annotations).map(|one| &*one.label);
    let own = data.labels().into_iter().flat_map(|labels| labels.classes()).map(String::as_str);
    own.chain(runs).chain(annotations)
}

fn record(fault: &mut (usize, String), first: impl FnOnce() -> String) {
    fault.0 += 1;
    if fault.0 == 1 {
        fault.1 = first();
    }
}

impl Faults {
    pub(super) fn notes(&self, cutting: &Cutting) -> impl Iterator<Item = Note> + use<> {
        let Self { outside, overlaps, merges, marks } = self;
        // Anchored segments may overlap.
        let (events, overlaps_matter) = (cutting.events, cutting.anchor.is_none());
        let outside = (outside.0 > 0).then(|| {
            let number = count(outside.0, "annotation");
            note!(
                "outside",
                "left out the parts of {number} that lie outside the recording, such as {}",
                outside.1
            )
        });
        let then = if events {
            "only one of them can be found"
        } else {
            "the overlap is treated as unlabelled"
        };
        let overlaps = (overlaps.0 > 0 && overlaps_matter).then(|| {
            note!(
                "overlaps",
                "two labels overlap {}, for example {}; {then}",
                count(overlaps.0, "time"),
                overlaps.1
            )
        });
        let then = match events {
            true => "they may be found as one event",
            false => "they are merged into one run, and ⟦anchor=0⟧ gives each a segment of its own",
        };
        let merges = (merges.0 > 0 && overlaps_matter).then(|| {
            let times = count(merges.0, "time");
            note!(
                "merges",
                "annotations of one label overlap {times}, for example {}; {then}",
                merges.1
            )
        });
        let marks = (marks.0 > 0).then(|| {
            let number = count(marks.0, "point annotation");
            note!(
                "marks",
                "left out {number} among the intervals, such as {}; ⟦events=⟧ learns to detect them",
                marks.1
            )
        });
        outside.into_iter().chain(overlaps).chain(merges).chain(marks)
    }
}
