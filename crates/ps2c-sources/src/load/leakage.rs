//! Finds the channels that are copies of the label or of the target. A model that saw one would get
//! a perfect score and be useless on new data. The check sees only series, so it holds for every format.
//!
//! A channel is a copy of the labels if it has one value for each class, and another for every other
//! class. It is a copy of the target if it is a linear function of the target, such as the target in
//! another unit, and changes only where the target does.

use std::collections::HashMap;
use std::ops::Range;

use ps2c_data::message::Note;
use ps2c_data::{Collection, Error, Format, Placer, Recording, note};

use crate::wording::listed;

/// With fewer labelled points, a channel can follow the labels by chance.
const MIN_POINTS: usize = 32;
/// One point in so many may differ in a copy, as at a filled gap or at the edge of an annotation.
const POINTS_PER_EXCEPTION: usize = 50;
/// The most of a copy's variance that the target may leave unexplained, which allows for rounding.
const MAX_UNEXPLAINED: f64 = 1e-5;
/// The evidence is judged after so many points, so that an ordinary channel costs next to nothing.
const CHUNK: usize = 256;

/// The evidence on each channel, gathered a batch at a time.
#[derive(Default)]
pub(super) struct LeakCheck {
    /// None for a channel that is surely no copy. Empty before the first batch.
    suspects: Vec<Option<Evidence>>,
    /// The number of each label, in order of appearance.
    classes: HashMap<String, usize>,
    channel_names: Vec<String>,
    /// Whether a model can find its channels among those of a file that has more.
    can_leave_out: bool,
}

#[derive(Clone, Default)]
struct Evidence {
    /// By the number of the class.
    codes: Vec<Option<Code>>,
    /// Against the target.
    moments: Moments,
    /// The points at which a copy's value is known beforehand, and those at which it was another.
    tests: usize,
    failures: usize,
}

/// The value that a channel has in one class.
#[derive(Clone, Copy)]
struct Code {
    value: f64,
    points: usize,
    exceptions: usize,
}

/// Welford's running means and sums of products, of a channel `x` and the target `y`.
#[derive(Clone, Default)]
struct Moments {
    count: usize,
    mean_x: f64,
    mean_y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn add(&mut self, x: f64, y: f64) {
        self.count += 1;
        let (dx, dy) = (x - self.mean_x, y - self.mean_y);
        self.mean_x += dx / self.count as f64;
        self.mean_y += dy / self.count as f64;
        self.xx += dx * (x - self.mean_x);
        self.xy += dx * (y - self.mean_y);
        self.yy += dy * (y - self.mean_y);
    }

    /// 1 − r², or NaN if either is constant.
    fn unexplained(&self) -> f64 {
        1.0 - (self.xy / self.xx) * (self.xy / self.yy)
    }
}

impl Evidence {
    fn add_class(&mut self, class: usize, values: &[f64]) {
        if self.codes.len() <= class {
            self.codes.resize(class + 1, None);
        }
        let first = Code { value: values[values.len() / 2], points: 0, exceptions: 0 };
        let code = self.codes[class].get_or_insert(first);
        let exceptions = values.iter().filter(|&&value| value != code.value).count();
        code.points += values.len();
        code.exceptions += exceptions;
        self.tests += values.len();
        self.failures += exceptions;
    }

    fn add_targets(&mut self, values: &[f64], target: impl Fn(usize) -> f64) {
        for (point, &value) in values.iter().enumerate().filter(|at| !target(at.0).is_nan()) {
            self.moments.add(value, target(point));
            if point > 0 && target(point) == target(point - 1) {
                self.tests += 1;
                self.failures += usize::from(value != values[point - 1]);
            }
        }
    }

    /// Whether no further data is needed to see that the channel is no copy.
    fn is_cleared(&self) -> bool {
        (self.failures >= CHUNK / 2 && 2 * self.failures > self.tests)
            || (self.moments.count >= 16 * CHUNK && self.moments.unexplained() > 0.5)
    }

    fn copies_target(&self) -> bool {
        self.moments.count >= MIN_POINTS
            && self.moments.unexplained() <= MAX_UNEXPLAINED
            && self.failures <= self.tests / POINTS_PER_EXCEPTION
    }

    fn copies_labels(&self) -> bool {
        let codes = || self.codes.iter().flatten();
        let mut values = Vec::from_iter(codes().map(|code| code.value));
        values.sort_by(f64::total_cmp);
        self.tests >= MIN_POINTS
            && values.len() >= 2
            && values.is_sorted_by(|a, b| a < b)
            && codes().all(|code| code.exceptions <= code.points / POINTS_PER_EXCEPTION)
    }
}

impl LeakCheck {
    /// Takes in the next batch of series, or of pieces of recordings.
    pub(super) fn observe(&mut self, batch: &Collection) {
        if self.suspects.is_empty() {
            self.suspects = vec![Some(Evidence::default()); batch.channels()];
            let numbered = || (1..=batch.channels()).map(|n| format!("channel {n}")).collect();
            self.channel_names = batch.channel_names().map_or_else(numbered, <[_]>::to_vec);
            let table = batch.provenance().description.as_ref();
            self.can_leave_out = batch.channel_names().is_some()
                || table.is_some_and(|table| table.format() == Format::Long);
        }
        for (row, series) in batch.iter().enumerate() {
            if self.is_settled() {
                return;
            }
            let recording = batch.recordings().map(|all| &all[row]);
            if let Some(targets) = batch.targets() {
                let along = recording.map_or(&[][..], |recording| &recording.targets);
                self.update(0..series.len(), |evidence, channel, points| {
                    let target = |at| *along.get(points.start + at).unwrap_or(&targets[row]);
                    evidence.add_targets(&series.channel(channel)[points.clone()], target);
                });
                continue;
            }
            let own = batch.labels().map(|labels| labels.label(row));
            for (points, label) in labelled_points(recording, own, series.len()) {
                let class = self.class(label);
                self.update(points, |evidence, channel, points| {
                    evidence.add_class(class, &series.channel(channel)[points]);
                });
            }
        }
    }

    fn class(&mut self, label: &str) -> usize {
        let next = self.classes.len();
        let known = self.classes.get(label).copied();
        known.unwrap_or_else(|| *self.classes.entry(label.to_owned()).or_insert(next))
    }

    /// Lets `add` see these points of each channel that is still suspect, a chunk at a time.
    fn update(&mut self, points: Range<usize>, add: impl Fn(&mut Evidence, usize, Range<usize>)) {
        for (channel, suspect) in self.suspects.iter_mut().enumerate() {
            for start in points.clone().step_by(CHUNK) {
                let Some(evidence) = suspect else { break };
                add(evidence, channel, start..points.end.min(start + CHUNK));
                suspect.take_if(|evidence| evidence.is_cleared());
            }
        }
    }

    /// Whether every channel has been cleared.
    pub(super) fn is_settled(&self) -> bool {
        !self.suspects.is_empty() && self.suspects.iter().all(Option::is_none)
    }

    /// The copies among the series so far. None if there are none.
    pub(super) fn finish(self) -> Option<Leak> {
        let with = |test: fn(&Evidence) -> bool| {
            let is_copy = |&channel: &usize| self.suspects[channel].as_ref().is_some_and(test);
            Vec::from_iter((0..self.suspects.len()).filter(is_copy))
        };
        let found =
            [("labels", with(Evidence::copies_labels)), ("target", with(Evidence::copies_target))];
        let (copied, channels) = found.into_iter().find(|found| !found.1.is_empty())?;
        Some(Leak {
            names: channels.iter().map(|&channel| self.channel_names[channel].clone()).collect(),
            can_leave_out: self.can_leave_out && channels.len() < self.suspects.len(),
            channels,
            copied,
        })
    }
}

/// The stretches of a series that have one label: its runs, or else the intervals among its
/// annotations, or else all of it. An interval's first and last points may lie either side of a change.
fn labelled_points<'r>(
    recording: Option<&'r Recording>,
    own: Option<&'r str>,
    length: usize,
) -> Vec<(Range<usize>, &'r str)> {
    match recording {
        Some(Recording { runs, .. }) if !runs.is_empty() => {
            let ends = runs.iter().skip(1).map(|run| run.start).chain([length]);
            let runs = runs.iter().zip(ends);
            runs.filter_map(|(run, end)| Some((run.start..end, run.label.as_deref()?))).collect()
        }
        Some(Recording { annotations, .. }) if !annotations.is_empty() => {
            let placer = Placer::new(recording, length, None);
            let placed = annotations.iter().filter_map(|annotation| {
                let points = placer.place(annotation)?.0;
                Some((points.start + 1..points.end - 1, &*annotation.label))
            });
            placed.collect()
        }
        _ => Vec::from_iter(own.map(|label| (0..length, label))),
    }
}

/// Channels that are copies of the labels or of the target.
#[derive(Clone)]
pub(super) struct Leak {
    /// In rising order.
    channels: Vec<usize>,
    pub(super) names: Vec<String>,
    /// `labels` or `target`.
    copied: &'static str,
    /// False if they are all the channels, or if a model could not tell them from the others.
    pub(super) can_leave_out: bool,
}

impl Leak {
    pub(super) fn note(&self) -> Note {
        let (names, copied) = (listed(&self.names, 6), self.copied);
        match self.can_leave_out {
            true => note!(
                "leakage",
                "left out as a duplicate of the {copied}, which would leak into the scores: \
                 {names}; to keep a channel, name it in {}",
                [channels]
            ),
            false => note!(
                "leakage-kept",
                "a duplicate of the {copied} is among the channels, and this leakage will make \
                 the scores too high: {names}; remove it from the data"
            ),
        }
    }

    /// The series without these channels, and with a provenance that does not ask new files for them.
    pub(super) fn leave_out(&self, mut series: Collection) -> Result<Collection, Error> {
        if !self.can_leave_out {
            return Ok(series);
        }
        let is_kept = |channel: &usize| self.channels.binary_search(channel).is_err();
        let kept = Vec::from_iter((0..series.channels()).filter(is_kept));
        let mut provenance = series.provenance().clone();
        for &channel in self.channels.iter().rev() {
            provenance.description.iter_mut().for_each(|table| table.leave_out(channel));
            if channel < provenance.units.len() {
                provenance.units.remove(channel);
            }
        }
        let recordings = series.take_recordings();
        let values = series.iter().map(|one| kept.iter().map(move |&channel| one.channel(channel)));
        let mut rest = series.with_values(values)?.with_provenance(provenance);
        if let Some(names) = series.channel_names() {
            rest = rest.with_channel_names(kept.iter().map(|&channel| &names[channel]))?;
        }
        match recordings {
            Some(recordings) => rest.with_recordings(recordings),
            None => Ok(rest),
        }
    }
}
