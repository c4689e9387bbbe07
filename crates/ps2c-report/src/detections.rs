//! Scans recordings for events, and chooses the detections to explain.

use ps2c::data::{Cutting, find_class};
use ps2c::explain::{Explainer, Row};
use ps2c::{BACKGROUND, Collection, Error, Model, Scan, Scans};

use crate::picks::Group;

pub(crate) struct Detections {
    pub(crate) scans: Scans,
    /// Whether any event is annotated, so that detections can be right or wrong.
    pub(crate) is_labelled: bool,
    /// One for each of `cases`.
    pub(crate) windows: Collection,
    cases: Vec<Case>,
}

/// A detection, or a true event that was missed.
struct Case {
    group: Group,
    /// Its recording, and its point there.
    place: (usize, usize),
    /// The class that it was given, and the one that it is compared with.
    classes: [String; 2],
    actual: Option<String>,
}

impl Detections {
    /// Of the `most` cases, up to half are mistakes, unless there is little else.
    pub(crate) fn new(
        model: &Model,
        recordings: &Collection,
        given: &Cutting,
        most: usize,
    ) -> Result<Self, Error> {
        let scans = Scans::of(model, recordings, given)?;
        let is_labelled = scans.rows.iter().any(|scan| !scan.truth.is_empty());
        let is_class = |label: &&str| find_class(model.classes(), label).is_some();
        let mut cases = Vec::new();
        // The tolerance is a quarter of a window. A shorter recording may have no window to explain.
        let has_windows =
            |scan: &&Scan| !scan.peaks.is_empty() || scan.points.len() > 4 * scan.tolerance;
        for scan in scans.rows.iter().filter(has_windows) {
            for (point, actual, peak) in scans.outcomes(scan) {
                let (group, label, rival) = match (peak.map(|peak| &*peak.label), actual) {
                    (Some(label), None) if is_labelled => (Group::FalseAlarms, label, BACKGROUND),
                    (Some(label), Some(actual)) if label != actual && is_class(&actual) => {
                        (Group::WrongLabels, label, actual)
                    }
                    (Some(label), _) => (Group::Detections, label, BACKGROUND),
                    (None, Some(actual)) if is_class(&actual) => {
                        (Group::Misses, BACKGROUND, actual)
                    }
                    (None, _) => continue,
                };
                let actual = is_labelled.then(|| actual.unwrap_or(BACKGROUND).to_owned());
                let classes = [label, rival].map(String::from);
                cases.push(Case { group, place: (scan.source, point), classes, actual });
            }
        }
        let right = cases.iter().filter(|case| case.group == Group::Detections).count();
        // The kinds of mistake take turns.
        let mut turns = [0; Group::OF_EVENTS.len()];
        let mut ranked = Vec::from_iter(cases.into_iter().map(|case| {
            let kind = Group::OF_EVENTS.iter().position(|&group| group == case.group).unwrap_or(0);
            turns[kind] += 1;
            (turns[kind], case)
        }));
        ranked.sort_by_key(|(turn, case)| (case.group == Group::Detections, *turn));
        let mistakes = ranked.len() - right;
        ranked.drain(mistakes.min(most.div_ceil(2).max(most.saturating_sub(right)))..mistakes);
        let cases = Vec::from_iter(ranked.into_iter().take(most).map(|ranked| ranked.1));
        let places = Vec::from_iter(cases.iter().map(|case| case.place));
        let windows = model.windows_at(recordings, given, &places)?;
        Ok(Self { scans, is_labelled, windows, cases })
    }

    /// The reasons for each case, in groups. `windows` are its own, as the model sees them.
    pub(crate) fn explain(
        &self,
        explainer: &Explainer<'_>,
        windows: &Collection,
    ) -> Result<Vec<(Group, Vec<Row>)>, Error> {
        let mut groups = Vec::from_iter(Group::OF_EVENTS.map(|group| (group, Vec::new())));
        for (index, Case { group, classes: [label, rival], actual, .. }) in
            self.cases.iter().enumerate()
        {
            let mut row = explainer.row_against(windows, index, label, rival)?;
            row.actual.clone_from(actual);
            groups.iter_mut().filter(|own| own.0 == *group).for_each(|own| own.1.push(row.clone()));
        }
        groups.retain(|group| !group.1.is_empty());
        Ok(groups)
    }
}
