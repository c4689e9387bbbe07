//! Found events beside the true ones: the scores, the mistakes close up, and whole recordings.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use maud::{Markup, html};
use ps2c::{EventScores, Scan, Scans, words};

use super::document::Section;
use super::plot::{HEIGHT, WIDTH, path, svg, x};
use super::ticks::{self, x_axis, y_axis};
use super::timeline::{MAX_RECORDINGS, area, colour};
use crate::curve::{bins, bounds, fraction};
use crate::wording::{count, grouped, name, percent};

/// The mistakes of each kind that are shown close up.
const CLOSE_UPS: usize = 4;
/// A close-up spans so many tolerances on either side.
const SURROUNDINGS: usize = 12;
/// The most detections in the list.
const LISTED: usize = 100;

/// The scans, and the labels that the colours stand for.
struct View<'a> {
    scans: &'a Scans,
    labels: Vec<(&'a str, EventScores)>,
    /// Whether the recordings have true events to show.
    is_labelled: bool,
}

/// A point of a scan, and what went wrong there.
type Mistake<'a> = (&'a Scan, usize, String);

pub(super) fn sections(scans: &Scans) -> Vec<Section> {
    let view = View { scans, labels: scans.by_label(), is_labelled: true };
    vec![
        ("scores", "Event detection scores", Some(view.scores())),
        ("errors", "Missed events and false alarms", view.mistakes()),
        ("threshold", "Precision–recall curve", Some(view.curve())),
        ("timeline", "Timeline of each recording", Some(view.recordings())),
    ]
}

/// The sections on one model's scan, whose mistakes are explained elsewhere.
pub(super) fn detection_sections(scans: &Scans, is_labelled: bool) -> Vec<Section> {
    let view = View { scans, labels: scans.by_label(), is_labelled };
    vec![
        ("scores", "Event detection scores", is_labelled.then(|| view.scores())),
        ("timeline", "Timeline of each recording", Some(view.recordings())),
        ("events", "Detected events", Some(view.list())),
    ]
}

fn table(heading: &str, rows: impl IntoIterator<Item = (String, EventScores)>) -> Markup {
    html! { .scroll { table.inventory {
        tr { th { (heading) } @for name in ["Annotated", "Detected", "Matched", "Precision", "Recall", "F1", "False alarms an hour"] { th.amount { (name) } } }
        @for (label, scores) in rows { tr {
            td { bdi { (label) } }
            @for number in [scores.actual, scores.found, scores.matched] { td.amount { (grouped(number)) } }
            @for share in [scores.precision, scores.recall, scores.f1] { td.amount { (format!("{share:.3}")) } }
            td.amount { (scores.false_per_hour.map_or("-".into(), |rate| format!("{rate:.1}"))) }
        } }
    } } }
}

impl View<'_> {
    fn scores(&self) -> Markup {
        let labels = self.labels.iter().map(|(label, scores)| (name(label), *scores));
        html! {
            (table("Label", [("Any event".into(), self.scans.any_event())].into_iter().chain(labels)))
            p.note { "A detection matches at most one annotated event, within the tolerance. “Any event” ignores labels. In the other rows, the detection and the event must both have the row's label." }
        }
    }

    fn list(&self) -> Markup {
        let each = |scan| self.scans.detections(scan).map(move |found| (scan, found.1));
        let all = Vec::from_iter(self.scans.rows.iter().flat_map(each));
        html! {
            @if all.is_empty() { p { "No window reaches the threshold of " (words::thresholds(self.scans)) "." } }
            @if all.len() > LISTED { p { "Showing the first " (LISTED) " of " (grouped(all.len())) "." } }
            @if !all.is_empty() { .scroll { table.inventory {
                tr { th { "Recording" } th { "Label" } @for name in ["Point", "Seconds", "Score"] { th.amount { (name) } } }
                @for (scan, peak) in all.iter().take(LISTED) { tr {
                    td { bdi { (name(&scan.id)) } } td { bdi { (name(&peak.label)) } }
                    td.amount { (grouped(peak.point)) }
                    td.amount { (peak.time.map_or("-".into(), |time| format!("{time:.2}"))) }
                    td.amount { (format!("{:.3}", peak.score)) }
                } }
            } } }
        }
    }

    /// Of each kind, those that were surest, from as many recordings as there are.
    fn mistakes(&self) -> Option<Markup> {
        let mut kinds: [Vec<(usize, Mistake<'_>)>; 3] = Default::default();
        for scan in &self.scans.rows {
            let mut own = <[Vec<(f64, Mistake<'_>)>; 3]>::default();
            for (point, actual, peak) in self.scans.outcomes(scan) {
                let (kind, text) = match (actual, peak) {
                    (Some(actual), None) => (0, format!("Missed: {}", name(actual))),
                    (None, Some(peak)) => (
                        1,
                        format!(
                            "False alarm: {}, with a score of {}",
                            name(&peak.label),
                            percent(peak.score)
                        ),
                    ),
                    (Some(actual), Some(peak)) if peak.label != actual => {
                        (2, format!("{} misclassified as {}", name(actual), name(&peak.label)))
                    }
                    _ => continue,
                };
                own[kind].push((peak.map_or(0.0, |peak| peak.score), (scan, point, text)));
            }
            for (all, mut own) in kinds.iter_mut().zip(own) {
                own.sort_by(|a, b| b.0.total_cmp(&a.0));
                all.extend(own.into_iter().map(|mistake| mistake.1).enumerate());
            }
        }
        kinds.iter_mut().for_each(|all| all.sort_by_key(|mistake| mistake.0));
        kinds.iter().any(|all| !all.is_empty()).then(|| html! {
            (self.legend())
            @for (all, kind) in kinds.iter().zip(["missed event", "false alarm", "misclassified event"]).filter(|all| !all.0.is_empty()) {
                h3 { (count(all.len(), kind)) }
                .pair { @for (_, (scan, point, what)) in all.iter().take(CLOSE_UPS) {
                    @let reach = SURROUNDINGS * scan.tolerance.max(4);
                    @let near = point.saturating_sub(reach).max(scan.points.start)..point.saturating_add(reach).min(scan.points.end);
                    figure { figcaption { bdi { (what) } small { bdi { (name(&scan.id)) } ", point " (grouped(*point)) } } (self.plot(scan, near, Some(*point))) }
                } }
            }
        })
    }

    fn curve(&self) -> Markup {
        let at = |threshold: f64| EventScores::of(&self.scans.rows, None, threshold);
        let all = Vec::from_iter(
            (1..20).map(|k| (k, at(f64::from(k) / 20.0))).filter(|point| point.1.found > 0),
        );
        let own = self.scans.any_event();
        let least = all
            .iter()
            .map(|point| point.1)
            .chain([own])
            .fold(0.9_f64, |least, s| least.min(s.precision).min(s.recall));
        let range = ((least * 10.0).floor() / 10.0, 1.0);
        let point = |scores: &EventScores| {
            let [across, up] =
                [scores.recall, scores.precision].map(|share| 0.02 + 0.96 * fraction(share, range));
            (x(across), (HEIGHT * (1.0 - up)).round() as i32)
        };
        let marks = html! {
            path.trace d=(path(all.iter().map(|entry| point(&entry.1)))) {}
            path.own style="stroke-width:9" d=(path([point(&own)])) {}
        };
        let rows = all
            .iter()
            .filter(|entry| entry.0 % 2 == 0)
            .map(|(k, scores)| ((f64::from(*k) / 20.0).to_string(), *scores));
        html! {
            p { "The curve counts all events and ignores their labels. The dot marks the threshold of " (words::thresholds(self.scans)) ". A higher threshold gives fewer false alarms and more missed events." }
            .row {
                .plot.scatter {
                    (y_axis(&ticks::linear(range, 0.02, ticks::MANY), "precision"))
                    (svg("curve", "Precision against recall", marks))
                    (x_axis(&ticks::linear(range, 0.02, ticks::MANY), "recall"))
                }
                .wide { (table("Threshold", rows)) }
            }
        }
    }

    fn recordings(&self) -> Markup {
        let mut all = Vec::from_iter(
            self.scans.rows.iter().map(|scan| (scan, self.scans.scores([scan], None))),
        );
        all.sort_by_key(|(_, scores)| Reverse(scores.actual + scores.found - 2 * scores.matched));
        html! {
            @if all.len() > MAX_RECORDINGS { p { "Showing " (MAX_RECORDINGS) " of " (all.len()) " recordings: those with the most " @if self.is_labelled { "missed events and false alarms." } @else { "detections." } } }
            (self.legend())
            @for (scan, scores) in all.iter().take(MAX_RECORDINGS) { article.card {
                h4 { bdi { (name(&scan.id)) } " " small { @if self.is_labelled { (scores) } @else { (count(scores.found, "detection")) } } }
                (self.plot(scan, scan.points.clone(), None))
            } }
        }
    }

    fn legend(&self) -> Markup {
        html! { p.legend { @for (class, (label, _)) in self.labels.iter().enumerate().take(24) {
            span { i style={ "background:" (colour(class)) } {} bdi { (name(label)) } } " "
        } } }
    }

    /// These points of the signal, with the true and the found events under it, and a `marked` point.
    fn plot(&self, scan: &Scan, points: Range<usize>, marked: Option<usize>) -> Markup {
        let shown =
            scan.signal.get(points.start - scan.points.start..points.end - scan.points.start);
        let values =
            Vec::from_iter(shown.unwrap_or_default().iter().map(|&value| f64::from(value)));
        let (range, columns) = (bounds(&values), WIDTH as usize);
        let across = |point: usize| {
            x(fraction(point as f64, (points.start as f64, points.end as f64)).clamp(0.0, 1.0))
        };
        let signal = match values.len() > 2 * columns {
            true => {
                // A bar reaches the last value of the one before, so that a steep edge has no gaps.
                let bar = |bin: Range<usize>| {
                    Some(bounds(&values[bin.start.saturating_sub(1)..bin.end]))
                        .map(|(low, high)| (fraction(low, range), fraction(high, range)))
                };
                area(&Vec::from_iter(bins(values.len(), columns).map(bar)))
            }
            false => {
                let height =
                    |value: f64| (HEIGHT * (0.95 - 0.9 * fraction(value, range))).round() as i32;
                html! { path.trace d=(path(values.iter().zip(points.clone()).map(|(&value, point)| (across(point), height(value))))) {} }
            }
        };
        let signal = html! { @if let Some(point) = marked { rect.band x=(across(point) - 20) width="40" height=(HEIGHT) {} } (signal) };
        let lane = |description: &str, events: &mut dyn Iterator<Item = (Range<usize>, &str)>| {
            let inside =
                events.filter(|event| event.0.end > points.start && event.0.start < points.end);
            let width = if marked.is_some() { 10 } else { 2 };
            let place = |(own, label): (Range<usize>, &str)| {
                let class = self.labels.iter().position(|known| known.0 == label).unwrap_or(0);
                // Rare labels are drawn last, so that common ones do not hide them.
                (
                    Reverse(self.labels[class].1.actual),
                    class,
                    across(own.start) - width / 2,
                    across(own.end) + width / 2,
                )
            };
            let bars = Vec::from_iter(BTreeSet::from_iter(inside.map(place)));
            svg(
                "labels",
                description,
                html! { @for bars in bars.chunk_by(|a, b| a.1 == b.1) {
                    @let data = bars.iter().map(|&(.., left, right)| format!("M{left} 0H{right}V{HEIGHT}H{left}"));
                    path.area style={ "fill:" (colour(bars[0].1)) } d=(String::from_iter(data)) {}
                } },
            )
        };
        let peaks = self.scans.detections(scan).map(|found| found.1);
        let (unit, step) =
            scan.rate.map_or(("point", 1.0), |rate| ("seconds from the start", rate.recip()));
        let scale =
            ticks::linear((points.start as f64 * step, points.end as f64 * step), 0.0, ticks::MANY);
        html! { .plot.timeline {
            .y { "signal" } (svg("series", "The signal", signal))
            @if self.is_labelled {
                .y { "annotated" } (lane("Annotated events", &mut scan.truth.iter().map(|(own, label)| (own.clone(), &**label))))
            }
            .y { "detected" } (lane("Detected events", &mut peaks.map(|peak| (peak.point..peak.point + 1, &*peak.label))))
            (x_axis(&scale, unit))
        } }
    }
}
