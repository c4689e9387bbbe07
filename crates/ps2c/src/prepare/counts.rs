//! Counts what cutting changed and left out, and words it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ps2c_data::Axis;
use ps2c_data::message::Note;
use ps2c_signal::{Change, Segmenter, Target};

use super::label_runs::Faults;
use super::settings::Settings;
use crate::words::{count, hertz, points};
use crate::{Collection, Error};

#[derive(Clone, Debug, Default)]
pub(super) struct Counts {
    /// The series given.
    series: usize,
    /// What was left out for having no label: points if there are segments, and otherwise series.
    pub(super) unlabelled: usize,
    /// The series or segments that were left out for having no target.
    pub(super) untargeted: usize,
    pub(super) has_targets: bool,
    /// The annotations whose anchored segments would pass an end of the recording, or a break.
    pub(super) cut_off_anchors: usize,
    /// The labels that no segment has.
    pub(super) unseen: BTreeSet<String>,
    /// The lowest and the highest rate, if they differ and were left so.
    pub(super) mixed: Option<(f64, f64)>,
    /// The recordings at other rates, and the lowest and the highest of those.
    resampled: Option<(usize, f64, f64)>,
    gridded: usize,
    breaks: usize,
    short: usize,
    left_over: usize,
    skipped: usize,
    pub(super) other_axis: bool,
    /// Whether series were brought to the axis of training.
    pub(super) interpolated: bool,
    /// The series at other rates that were left as they are, for having a length of training.
    pub(super) kept: usize,
    /// Settings, each with a label that it names and that nothing has.
    pub(super) unmatched: Vec<(&'static str, String)>,
    /// The lengths of training, if they are known; the series outside them; and the longest.
    pub(super) lengths: Option<RangeInclusive<usize>>,
    unusual: usize,
    longest: usize,
    pub(super) faults: Faults,
    /// What became of the events.
    pub(super) events: Vec<Note>,
}

fn rates(lowest: f64, highest: f64) -> String {
    let (lowest, highest) = (hertz(lowest), hertz(highest));
    if lowest == highest { lowest } else { format!("between {lowest} and {highest}") }
}

impl Counts {
    pub(super) fn count(&mut self, change: Change) {
        match change {
            Change::Rate(from) => {
                let (count, lowest, highest) = self.resampled.unwrap_or((0, from, from));
                self.resampled = Some((count + 1, lowest.min(from), highest.max(from)));
            }
            _ => self.gridded += 1,
        }
    }

    /// Adds series that are handed on.
    pub(super) fn give(&mut self, series: &Collection) {
        let is_unusual = |length| self.lengths.as_ref().is_some_and(|all| !all.contains(&length));
        self.unusual += series.iter().filter(|series| is_unusual(series.len())).count();
        self.longest = self.longest.max(series.max_length());
        self.series += series.len();
    }

    /// Adds a recording that has ended.
    pub(super) fn add(&mut self, segmenter: &Segmenter) {
        segmenter.change().into_iter().for_each(|change| self.count(change));
        self.breaks += segmenter.breaks();
        self.short += segmenter.short_stretches();
        self.left_over += segmenter.points_left_over();
        self.skipped += segmenter.points_skipped();
    }

    /// Adds stretches of so many points, which were too short for a segment.
    pub(super) fn add_short(&mut self, stretches: impl Iterator<Item = usize>) {
        stretches.for_each(|points| {
            (self.short, self.left_over) = (self.short + 1, self.left_over + points)
        });
    }

    pub(super) fn check_any(&self, settings: &Settings) -> Result<(), Error> {
        let length = settings.sizes().ok().and_then(|sizes| sizes.0);
        let message = match length {
            _ if self.series > 0 => return Ok(()),
            _ if self.untargeted > 0 => "no series has a target value; check ⟦target=⟧".into(),
            _ if self.cut_off_anchors > 0 => {
                "every segment would cross an end of its recording or a break in the timestamps; check \
                 ⟦anchor=⟧ and ⟦segment=⟧"
                    .into()
            }
            _ if settings.cutting.anchor.is_some() => {
                "⟦anchor⟧ found no annotations; give a file of them with ⟦labels=⟧, or a column of \
                 markers with ⟦label=⟧"
                    .into()
            }
            _ if settings.cutting.events && settings.labelled && self.short == 0 => {
                "found no events; give ⟦labels=⟧, and check ⟦unlabelled=⟧ and ⟦classes=⟧".into()
            }
            Some(length) if self.short > 0 => {
                let in_runs = settings.labelled && !settings.cutting.events && !self.has_targets;
                let what = if in_runs { "run of one label" } else { "recording" };
                let marks = if in_runs && self.left_over <= self.short {
                    ", or ⟦events=⟧ for point annotations"
                } else {
                    ""
                };
                let breaks = match (self.breaks, self.resampled) {
                    (0, None) => String::new(),
                    (0, Some((_, lowest, highest))) => {
                        format!(", or ⟦time_unit=⟧ if the sampling rate is not {}", rates(lowest, highest))
                    }
                    (breaks, _) => format!(
                        ", or ⟦time=none⟧ and ⟦rate=⟧ to ignore the {} in the timestamps",
                        count(breaks, "break")
                    ),
                };
                format!(
                    "no {what} is as long as a segment of {length} points; give a shorter ⟦segment=⟧{marks}{breaks}"
                )
            }
            _ => "no series has a label; check ⟦label=⟧, ⟦unlabelled=⟧ and ⟦classes=⟧".into(),
        };
        Err(Error::Recording(message))
    }

    pub(super) fn notes(&self, settings: &Settings) -> Vec<Note> {
        let (mut notes, cut) = (Vec::new(), settings.cutting.segment.is_some());
        let target = settings.target.map(|target| hertz(target.rate())).unwrap_or_default();
        let recordings = |number| count(number, "recording");
        if let Some((number, lowest, highest)) = self.resampled {
            notes.push(Note::new(
                "resampled",
                format!(
                    "resampled {} from {} to {target}",
                    recordings(number),
                    rates(lowest, highest)
                ),
            ));
        }
        if self.gridded > 0 {
            notes.push(Note::new(
                "gridded",
                format!(
                    "resampled {} with uneven timestamps to {target}",
                    recordings(self.gridded)
                ),
            ));
        }
        if let Some((lowest, highest)) = self.mixed {
            notes.push(Note::new(
                "mixed-rates",
                format!(
                    "the series have sampling rates {}; ⟦rate=⟧ resamples them to one rate",
                    rates(lowest, highest)
                ),
            ));
        }
        if self.kept > 0 {
            notes.push(Note::new("not-resampled", format!(
                "did not resample {} with the same length as in training but another sampling rate; give \
                 ⟦rate={}⟧ to resample",
                count(self.kept, "series"),
                settings.target.map_or(0.0, Target::rate)
            )));
        }
        for (flag, label) in &self.unmatched {
            notes.push(
                Note::new(
                    "unmatched-label",
                    format!("{flag} names `{label}`, which is not a label in this data"),
                )
                .about(format!("{flag} {label}")),
            );
        }
        notes.extend(self.faults.notes(&settings.cutting).chain(self.events.iter().cloned()));
        if self.interpolated {
            notes.push(Note::new(
                "interpolated",
                "interpolated the series onto the axis of the training data",
            ));
        } else if self.other_axis {
            notes.push(Note::new(
                "other-axis",
                "the axis differs from that of the training data, so points are matched by position",
            ));
        }
        if self.breaks > 0 {
            notes.push(Note::new(
                "breaks",
                format!("no segment spans the {} in the timestamps", count(self.breaks, "break")),
            ));
        }
        if self.unlabelled > 0 {
            let what = count(self.unlabelled, if cut { "point" } else { "series" });
            notes.push(Note::new("unlabelled", format!("left out {what} with no label")));
        }
        if self.untargeted > 0 {
            let what = count(self.untargeted, if cut { "segment" } else { "series" });
            notes.push(Note::new("no-target", format!("left out {what} with no target")));
        }
        if self.cut_off_anchors > 0 {
            let what = count(self.cut_off_anchors, "annotation");
            let text = format!(
                "left out {what} whose segment would cross an end of the recording or a break in the timestamps"
            );
            notes.push(Note::new("cut-off-anchors", text));
        }
        if self.skipped > 0 {
            notes.push(Note::new(
                "skipped",
                format!("a ⟦hop=⟧ longer than the segment skips {}", count(self.skipped, "point")),
            ));
        }
        if self.left_over > 0 {
            let whole = count(
                self.short,
                if settings.labelled && !self.has_targets { "whole run" } else { "whole interval" },
            );
            let short = (self.short > 0).then(|| format!(", {whole} among them"));
            let points = count(self.left_over, "point");
            notes.push(Note::new(
                "too-short",
                format!(
                    "left out as too short for a segment: {points}{}",
                    short.unwrap_or_default()
                ),
            ));
        }
        if settings.labelled && !self.unseen.is_empty() {
            let labels =
                Vec::from_iter(self.unseen.iter().take(8).map(|label| format!("`{label}`")));
            notes.push(Note::new(
                "short-runs",
                format!("labels with no run as long as a segment: {}", labels.join(", ")),
            ));
        }
        if let Some(lengths) = self.lengths.clone().filter(|_| self.unusual > 0) {
            let is_spectrum = matches!(settings.trained_axis, Some(Axis::Positions { .. }));
            let is_fixed = settings.sizes().is_ok_and(|sizes| sizes.0.is_some());
            let advice = (!is_spectrum && !is_fixed && self.longest / 2 >= *lengths.end())
                .then(|| format!("; ⟦segment={}⟧ cuts them to the training length", lengths.end()));
            notes.push(Note::new(
                "unusual-length",
                format!(
                    "series shorter or longer than in training ({}): {} of {}{}",
                    points(lengths),
                    self.unusual,
                    self.series,
                    advice.unwrap_or_default()
                ),
            ));
        }
        notes
    }
}
