//! Fitting an event detector: mine hard negatives, and then choose a threshold on held-out recordings.

use std::collections::BTreeSet;
use std::ops::Range;

use super::EventEstimate;
use super::excerpts::{self, Chosen};
use super::threshold::Curve;
use crate::prepare::{background_at, near_event, source_point};
use crate::progress::Callback;
use crate::tasks::{FittedTask, Task};
use crate::units::deal;
use crate::{BACKGROUND, Collection, Error, HeldOut, Model, Params, Units};

/// The most hard negatives for each window at an event, and the most in all.
const NEGATIVES_PER_EVENT: usize = 2;
const MOST_NEGATIVES: usize = 1500;
/// The folds on which the threshold is chosen.
const FOLDS: usize = 3;

/// A first model scans excerpts of its own training recordings, and its false alarms join the
/// `windows` as background. Models that are fitted to parts of those windows then scan the excerpts that
/// they have not seen, and their detections set the threshold.
pub(in crate::tasks) fn fit(
    params: &Params,
    windows: &Collection,
    progress: Callback<'_>,
) -> Result<Model, Error> {
    let excerpts = excerpts::choose(windows, params.false_alarms);
    if params.false_alarms.is_some() && windows.provenance().rate().is_none() {
        return Err(Error::Recording(
            "⟦false_alarms⟧ is counted per hour, so it needs a sampling rate; give ⟦rate=⟧".into(),
        ));
    }
    let fit =
        |windows: &Collection| Ok::<_, Error>(params.fit_once(Task::Events, windows, progress)?.0);
    let mut all = windows.clone().with_excerpts(Vec::new());
    let mut model = fit(&all)?;

    if let Some(negatives) = hard_negatives(&model, windows, &excerpts, progress)? {
        all = in_time_order(&Collection::concat(vec![all, negatives])?);
        model = fit(&all)?;
    }
    let estimate = held_out_estimate(params, &all, &excerpts, progress)?;
    if params.false_alarms.is_some() && estimate.is_none() {
        let message = "⟦false_alarms⟧ needs recordings with events that can be held out, and this data \
            has too few events";
        return Err(Error::Recording(message.into()));
    }
    if let FittedTask::Events(detector) = &mut model.task {
        (detector.hard_negatives, detector.estimate) = (all.len() - windows.len(), estimate);
    }
    Ok(model)
}

fn is_event(windows: &Collection, row: usize) -> bool {
    windows.labels().is_some_and(|labels| labels.label(row) != BACKGROUND)
}

fn in_time_order(windows: &Collection) -> Collection {
    let (spans, mut rows) = (windows.spans().unwrap_or_default(), Vec::from_iter(0..windows.len()));
    rows.sort_by_key(|&row| (spans[row].recording, spans[row].points.start));
    windows.select(&rows)
}

/// The windows at the highest false alarms of `model`, labelled as background.
fn hard_negatives(
    model: &Model,
    windows: &Collection,
    excerpts: &[Chosen<'_>],
    progress: Callback<'_>,
) -> Result<Option<Collection>, Error> {
    let Some(sizes) = model.provenance().segment_and_hop() else { return Ok(None) };
    let mut alarms = excerpts::scan(model, excerpts, progress)?;
    // A second peak on an event is a false alarm, but its window is not background.
    alarms.retain(|found| {
        let mut events = excerpts[found.excerpt].excerpt.events.iter();
        !found.is_true && !events.any(|event| near_event(event, sizes).contains(&found.point))
    });
    let at_events = (0..windows.len()).filter(|&row| is_event(windows, row)).count();
    alarms.truncate(MOST_NEGATIVES.min(NEGATIVES_PER_EVENT * at_events));
    if alarms.is_empty() {
        return Ok(None);
    }
    let (values, spans): (Vec<_>, Vec<_>) = (alarms.iter())
        .map(|found| {
            background_at(excerpts[found.excerpt].excerpt, found.point, windows.provenance())
        })
        .unzip();
    let owners = Vec::from_iter(alarms.iter().map(|found| excerpts[found.excerpt].owner));
    let negatives = windows.select(&owners).with_values(values)?.with_spans(spans)?;
    Ok(Some(negatives.with_labels(vec![BACKGROUND; owners.len()])?))
}

/// For each fold, the points that it holds out of each recording. Whole groups or recordings are held out
/// if several have events, and otherwise stretches of time.
fn held_out_points(windows: &Collection, seed: u64) -> (HeldOut, Vec<Vec<Range<usize>>>) {
    let spans = windows.spans().unwrap_or_default();
    let recordings = spans.iter().map(|span| span.recording + 1).max().unwrap_or(0);
    let classes = Vec::from_iter((0..windows.len()).map(|row| usize::from(is_event(windows, row))));
    let with_events = |units: &Units| {
        let rows = (0..windows.len()).filter(|&row| classes[row] == 1);
        BTreeSet::from_iter(rows.map(|row| units.of_series[row])).len()
    };
    let units = [Units::groups(windows), Units::recordings(windows)].into_iter().flatten();
    let mut held = vec![vec![0..0; recordings]; FOLDS];
    let Some(units) = { units }.find(|units| with_events(units) > 1) else {
        for (fold, held) in held.iter_mut().enumerate() {
            // The spans are in time order, so the last of a recording decides.
            for span in spans {
                let [start, end] = [fold, fold + 1].map(|k| k * span.points.end / FOLDS);
                held[span.recording] = start..if fold + 1 == FOLDS { usize::MAX } else { end };
            }
        }
        return (HeldOut::Stretches, held);
    };
    let fold_of = deal(&units, crate::units::Strata { of_row: &classes, count: 2 }, FOLDS, seed);
    for (span, &unit) in spans.iter().zip(&units.of_series) {
        held[fold_of[unit]][span.recording] = 0..usize::MAX;
    }
    (units.kind(), held)
}

/// The part of an excerpt that lies within these points of its recording.
fn within<'a>(own: &Chosen<'a>, points: &Range<usize>) -> Option<Chosen<'a>> {
    let from = |limit: usize| {
        own.scored
            .clone()
            .find(|&point| source_point(own.excerpt, point) >= limit)
            .unwrap_or(own.scored.end)
    };
    let scored = from(points.start)..from(points.end);
    (!scored.is_empty()).then(|| Chosen { scored, ..own.clone() })
}

fn held_out_estimate(
    params: &Params,
    windows: &Collection,
    excerpts: &[Chosen<'_>],
    progress: Callback<'_>,
) -> Result<Option<EventEstimate>, Error> {
    let Some(spans) = windows.spans().filter(|_| !excerpts.is_empty()) else { return Ok(None) };
    let (kind, folds) = held_out_points(windows, params.seed);
    let mut curve = Curve::default();
    for held in folds {
        let test = Vec::from_iter(
            excerpts.iter().filter_map(|own| within(own, &held[own.excerpt.recording])),
        );
        let train = Vec::from_iter((0..windows.len()).filter(|&row| {
            let (own, held) = (&spans[row].points, &held[spans[row].recording]);
            own.end <= held.start || held.end <= own.start
        }));
        let at_events = train.iter().filter(|&&row| is_event(windows, row)).count();
        if test.is_empty() || at_events == 0 || at_events == train.len() {
            continue;
        }
        let model = match params.fit_once(Task::Events, &windows.select(&train), progress) {
            Err(Error::NothingSeparates | Error::TooFewClasses(_)) => continue,
            fitted => fitted?.0,
        };
        curve.add(&test, &excerpts::scan(&model, &test, progress)?);
    }
    Ok(curve.best(params.false_alarms, kind, windows.provenance().rate()))
}
