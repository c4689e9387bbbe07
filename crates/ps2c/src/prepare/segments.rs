//! Recordings that are cut into segments, whole or as their pieces arrive.

use std::collections::HashMap;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use ps2c_data::{Part, Provenance, Segmenting, Span, TargetAt, find_class, limits};
use ps2c_signal::{Segmenter, Target};

use super::answers::PointTargets;
use super::counts::Counts;
use super::events::windows;
use super::label_runs::Labelling;
use super::rate::Times;
use super::settings::{Settings, has_duration};
use crate::{Collection, Error};

/// Segments are handed on once they hold so many values.
pub(super) const BATCH_VALUES: usize = 1 << 19;
/// The tag of points that have no label.
const UNLABELLED: usize = 0;

pub(super) type Each<'a, E> = &'a mut dyn FnMut(Collection) -> Result<(), E>;

#[derive(Debug, Default)]
pub(super) struct Segments {
    /// The recordings that may go on, in order of appearance, and the file that they are of.
    open: Vec<Open>,
    places: HashMap<String, usize>,
    file: Option<String>,
    /// The number and the points so far of those that have been closed, in case they come back.
    closed: HashMap<String, (usize, usize)>,
    recordings: usize,
    /// Tag `n` stands for `labels[n - 1]`.
    labels: Vec<String>,
    ready: Vec<Ready>,
    ready_values: usize,
    /// The segments that were left out for having no target, and are not yet in the counts.
    untargeted: usize,
    /// Whether segments are windows that are folded.
    folded: bool,
    /// The channel names and the provenance of the result.
    template: Option<(Option<Vec<String>>, Arc<Provenance>)>,
}

#[derive(Debug)]
struct Open {
    segmenter: Segmenter,
    owner: Arc<Owner>,
    number: usize,
    /// Its points before this segmenter's, and with them.
    points: Range<usize>,
    /// The time from which its segmenter's times count, if they are seconds.
    origin: Option<f64>,
    interleaved: bool,
    /// If it has targets, and then whether a segment needs one.
    trail: Option<(PointTargets, bool)>,
}

/// What a segment has from its recording.
#[derive(Debug)]
pub(super) struct Owner {
    pub(super) id: String,
    group: Option<String>,
    weight: Option<f64>,
}

impl Owner {
    /// That of a series which is recording `number`, from 0.
    pub(super) fn of(batch: &Collection, row: usize, number: usize) -> Arc<Self> {
        let id = batch.ids().map(|ids| ids[row].clone()).filter(|id| !id.is_empty());
        Arc::new(Self {
            id: id.unwrap_or_else(|| (number + 1).to_string()),
            group: batch.groups().map(|groups| groups[row].clone()),
            weight: batch.weights().map(|weights| weights[row]),
        })
    }
}

#[derive(Debug)]
pub(super) struct Ready {
    pub(super) channels: Vec<Vec<f64>>,
    pub(super) span: Span,
    pub(super) target: Option<f64>,
    pub(super) owner: Arc<Owner>,
}

/// Rounding to nanoseconds undoes that of the sums, so that 0.6 does not print as 0.6000000000000001.
pub(super) fn time(origin: f64, time: f64) -> f64 {
    match origin + time {
        sum if sum.abs() < 1e6 => (sum * 1e9).round() / 1e9,
        sum => (sum * 1e6).round() / 1e6,
    }
}

impl Segments {
    pub(super) fn push<E: From<Error>>(
        &mut self,
        settings: &mut Settings,
        batch: &Collection,
        counts: &mut Counts,
        each: Each<'_, E>,
    ) -> Result<(), E> {
        for row in 0..batch.len() {
            let times = Times::of(batch, row, settings.assumed);
            if settings.target.is_none() && has_duration(&settings.cutting) && times.in_seconds {
                // A model that has no rate takes a duration at that of the first recording.
                let rate = times.pace().and_then(|pace| Target::new(pace.rate()).ok());
                settings.target = rate.map(|target| target.on_grid(true));
                settings.assumed = settings.target.map(Target::rate);
            }
            self.folded = settings.events.as_ref().is_some_and(|events| events.folded);
            let names = || windows::names(batch, self.folded);
            self.template.get_or_insert_with(|| (names(), settings.provenance(batch)));
            let (place, part) = self.place(settings, batch, row, &times, counts)?;
            let (series, before) = (batch.series(row), self.open[place].points.len());
            let shift = self.open[place].origin.map_or(0.0, |origin| times.origin - origin);
            let mut values = vec![0.0; series.channels()];
            let labelling = Labelling {
                data: batch,
                row,
                cutting: &settings.cutting,
                assumed: settings.assumed,
            };
            let runs = match settings.cutting.events {
                true => vec![(0..series.len(), None)],
                false => labelling.runs(&mut counts.faults),
            };
            for (points, label) in runs {
                let tag = self.tag(label, counts);
                counts.unlabelled +=
                    if tag == UNLABELLED && settings.labelled && batch.targets().is_none() {
                        points.len()
                    } else {
                        0
                    };
                for point in points {
                    values.iter_mut().enumerate().for_each(|(c, v)| *v = series.channel(c)[point]);
                    let time = shift + times.at(point, before);
                    let trail = self.open[place].trail.as_mut();
                    let tag = trail.map_or(tag, |trail| trail.0.push(batch, row, point));
                    let pushed = self.open[place].segmenter.push(time, &values, tag);
                    pushed.map_err(|error| Error::from(error).about(batch, row))?;
                    self.collect(place);
                    if self.ready_values >= BATCH_VALUES {
                        self.hand_on(counts, each)?;
                    }
                }
            }
            self.open[place].points.end += series.len();
            if part == Part::Whole {
                self.close(counts, false).map_err(|error| error.about(batch, row))?;
            }
        }
        self.hand_on(counts, each)
    }

    /// The segmenters of the recordings that may go on.
    pub(super) fn open(&self) -> impl Iterator<Item = &Segmenter> {
        self.open.iter().map(|open| &open.segmenter)
    }

    pub(super) fn finish<E: From<Error>>(
        &mut self,
        counts: &mut Counts,
        each: Each<'_, E>,
    ) -> Result<(), E> {
        self.close(counts, false)?;
        self.hand_on(counts, each)
    }

    /// Where in `open` the recording of a series is, after closing those that it ends.
    fn place(
        &mut self,
        settings: &Settings,
        batch: &Collection,
        row: usize,
        times: &Times<'_>,
        counts: &mut Counts,
    ) -> Result<(usize, Part), Error> {
        let recording = batch.recordings().map(|all| &all[row]);
        let (file, part) = recording.map_or((&None, Part::Whole), |r| (&r.file, r.part));
        let id = batch.ids().map_or("", |ids| &ids[row]);
        if *file != self.file || part == Part::Whole {
            self.close(counts, false)?;
            self.closed.clear();
            self.file.clone_from(file);
        }
        if let Some(&place) = self.places.get(id) {
            self.open[place].interleaved |= part == Part::Interleaved;
            return Ok((place, part));
        }
        if part != Part::Interleaved {
            self.close(counts, true)?;
        }
        let (number, before) = self.closed.remove(id).unwrap_or((self.recordings, 0));
        self.recordings = self.recordings.max(number + 1);
        let (length, hop) = settings.sizes()?;
        let trail = batch
            .targets()
            .map(|_| (PointTargets::new(settings.cutting.target_at), settings.labelled));
        let segmenter = Segmenter::new(batch.channels(), length, hop, settings.target)?
            .centred(settings.cutting.events)
            .to_the_end(settings.cutting.target_at == Some(TargetAt::End))
            .part_by_tag(
                (settings.labelled && trail.is_none())
                    || settings.cutting.segment == Some(Segmenting::Runs),
            )
            .leave_out(settings.labelled.then_some(UNLABELLED));
        self.places.insert(id.to_owned(), self.open.len());
        self.open.push(Open {
            segmenter,
            owner: Owner::of(batch, row, number),
            number,
            points: before..before,
            origin: times.in_seconds.then_some(times.origin),
            interleaved: part == Part::Interleaved,
            trail,
        });
        Ok((self.open.len() - 1, part))
    }

    /// Ends every open recording. If they `may_return`, their points then count on.
    fn close(&mut self, counts: &mut Counts, may_return: bool) -> Result<(), Error> {
        for place in 0..self.open.len() {
            self.open[place].segmenter.finish()?;
            self.collect(place);
            counts.add(&self.open[place].segmenter);
        }
        let ends =
            self.places.drain().filter(|_| may_return).map(|(id, place)| (id, &self.open[place]));
        self.closed.extend(ends.map(|(id, open)| (id, (open.number, open.points.end))));
        self.open.clear();
        Ok(())
    }

    fn tag(&mut self, label: Option<&str>, counts: &mut Counts) -> usize {
        let Some(label) = label else { return UNLABELLED };
        match find_class(&self.labels, label) {
            Some(index) => index + 1,
            // A stream may bring new labels without end.
            None if self.labels.len() > limits::MAX_CLASSES => self.labels.len(),
            None => {
                self.labels.push(label.to_owned());
                counts.unseen.insert(label.to_owned());
                self.labels.len()
            }
        }
    }

    fn collect(&mut self, place: usize) {
        let open = &mut self.open[place];
        for segment in open.segmenter.take() {
            let mut span = Span::default();
            span.recording = open.number;
            span.points =
                open.points.start + segment.rows.start..open.points.start + segment.rows.end;
            span.times =
                open.origin.map(|at| time(at, segment.times.start)..time(at, segment.times.end));
            (span.follows, span.interleaved) = (segment.follows, open.interleaved);
            span.breaks = segment.breaks;
            span.middle = (segment.middle).map(|(row, at)| {
                (open.points.start + row, open.origin.map(|origin| time(origin, at)))
            });
            let target = open.trail.as_mut().map(|trail| trail.0.of_segment(&segment.rows));
            if open.trail.as_ref().is_some_and(|trail| trail.1) && target.is_some_and(f64::is_nan) {
                self.untargeted += 1;
                continue;
            }
            span.label = segment
                .tag
                .checked_sub(1)
                .filter(|_| target.is_none())
                .map(|index| self.labels[index].clone());
            self.ready_values +=
                segment.channels.iter().map(|channel| channel.len() + 16).sum::<usize>();
            self.ready.push(Ready {
                channels: if self.folded {
                    windows::compress(&segment.channels)
                } else {
                    segment.channels
                },
                span,
                target,
                owner: Arc::clone(&open.owner),
            });
        }
    }

    fn hand_on<E: From<Error>>(&mut self, counts: &mut Counts, each: Each<'_, E>) -> Result<(), E> {
        let ready = mem::take(&mut self.ready);
        self.ready_values = 0;
        counts.untargeted += mem::take(&mut self.untargeted);
        ready
            .iter()
            .flat_map(|segment| &segment.span.label)
            .for_each(|label| _ = counts.unseen.remove(label));
        let Some((names, provenance)) = self.template.as_ref().filter(|_| !ready.is_empty()) else {
            return Ok(());
        };
        let series = gather(ready, names.as_deref()).map_err(Error::from)?;
        counts.give(&series);
        each(series.with_provenance(Arc::clone(provenance)))
    }
}

pub(super) fn gather(
    ready: Vec<Ready>,
    names: Option<&[String]>,
) -> Result<Collection, ps2c_data::Error> {
    let mut series = Collection::from_channels(ready.iter().map(|segment| &segment.channels))?
        .with_ids(ready.iter().map(|segment| &segment.owner.id))?;
    if let Some(labels) = ready.iter().map(|s| s.span.label.as_ref()).collect::<Option<Vec<_>>>() {
        series = series.with_labels(labels)?;
    }
    if ready.iter().any(|segment| segment.target.is_some()) {
        series = series.with_targets(ready.iter().map(|s| s.target.unwrap_or(f64::NAN)))?;
    }
    if let Some(groups) = ready.iter().map(|s| s.owner.group.as_ref()).collect::<Option<Vec<_>>>() {
        series = series.with_groups(groups)?;
    }
    if let Some(weights) = ready.iter().map(|s| s.owner.weight).collect::<Option<Vec<_>>>() {
        series = series.with_weights(weights)?;
    }
    if let Some(names) = names {
        series = series.with_channel_names(names)?;
    }
    series.with_spans(ready.into_iter().map(|segment| segment.span).collect())
}
