//! Draws the windows to train on from recordings with events: a bounded number, spread evenly over the
//! labels and the recordings.

use std::collections::BTreeMap;

use ps2c_data::{Provenance, note};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::background;
use super::excerpts::ExcerptSampler;
use super::windows::{self, BACKGROUND};
use crate::prepare::counts::Counts;
use crate::prepare::label_runs::Labelling;
use crate::prepare::segments::{Owner, Ready, gather};
use crate::prepare::settings::Settings;
use crate::prepare::stretches::{Stretches, check_whole};
use crate::random::{Unit, stream};
use crate::words::{count, some_of};
use crate::{Collection, Error};

/// The windows at events number at most this, and hold at most so many values if that leaves the least.
const MOST_EVENTS: usize = 3000;
const MOST_VALUES: usize = 1 << 24;
const LEAST_EVENTS: usize = 200;
/// A label with fewer events than this gets up to so many windows at each, shifted a little.
const FEW: usize = 90;
const COPIES: usize = 3;
/// There are as many windows of background as of events, at least this many, and one from each recording.
const LEAST_BACKGROUND: usize = 300;

#[derive(Debug, Default)]
pub(in crate::prepare) struct WindowSampler {
    /// The windows of each label, in the order in which they are wanted.
    kept: BTreeMap<String, Vec<Window>>,
    counts: BTreeMap<String, usize>,
    recordings: usize,
    excerpts: ExcerptSampler,
    /// The events that lay in stretches too short for a window.
    lost: usize,
    template: Option<(Option<Vec<String>>, Provenance)>,
}

#[derive(Debug)]
struct Window {
    /// Which copy of its event it is, and how many of its recording and label go before it.
    turn: (usize, usize),
    /// Its stretch, and its middle there.
    place: (usize, usize),
    /// It is cut only if it is still wanted once its recording has been weighed against the others.
    cut: Option<Ready>,
}

impl WindowSampler {
    pub(in crate::prepare) fn push(
        &mut self,
        settings: &Settings,
        batch: &Collection,
        counts: &mut Counts,
    ) -> Result<(), Error> {
        check_whole(batch, "⟦events⟧")?;
        let folded = settings.events.as_ref().is_some_and(|events| events.folded);
        self.template.get_or_insert_with(|| {
            (windows::names(batch, folded), (*settings.provenance(batch)).clone())
        });
        let (length, hop) = settings.sizes().map(|sizes| (sizes.0.unwrap_or(0), sizes.1))?;
        let most =
            (MOST_VALUES / (length * batch.channels()).max(1)).clamp(LEAST_EVENTS, MOST_EVENTS);
        for row in 0..batch.len() {
            let stretches = Stretches::of(settings, batch, row, length, counts)
                .map_err(|e| e.about(batch, row))?;
            let labelling = Labelling {
                data: batch,
                row,
                cutting: &settings.cutting,
                assumed: settings.assumed,
            };
            let mut events = BTreeMap::<&str, Vec<_>>::new();
            for event in labelling.events(&mut counts.faults) {
                match stretches.find(&event.points) {
                    _ if event.label == BACKGROUND => {}
                    Some(place) => events.entry(event.label).or_default().push(place),
                    None => self.lost += 1,
                }
            }
            let mut random = stream(self.recordings as u64, Unit::Windows);
            let all = Vec::from_iter(events.values().flatten().cloned());
            self.excerpts.push((&stretches, self.recordings), &all, length);
            let background = background::draw(&stretches, all, (length, hop), most, &mut random);
            self.add(
                BACKGROUND,
                background.into_iter().enumerate().map(|(n, place)| ((0, n), place)),
            );
            for (label, mut events) in events {
                *self.counts.entry(label.into()).or_default() += events.len();
                events.shuffle(&mut random);
                let copies = (0..COPIES)
                    .flat_map(|copy| (0..events.len().min(most)).map(move |n| (copy, n)));
                self.add(
                    label,
                    copies.map(|turn| {
                        // A window finds an event to within half a hop, and a long one anywhere inside.
                        let (stretch, points) = &events[turn.1];
                        let play = hop.max(points.len().saturating_sub(length)) / 2;
                        let middle =
                            points.start.midpoint(points.end) + random.random_range(0..=2 * play);
                        (
                            turn,
                            (
                                *stretch,
                                middle.saturating_sub(play).min(stretches.length(*stretch) - 1),
                            ),
                        )
                    }),
                );
            }
            self.thin(most);
            let owner = Owner::of(batch, row, self.recordings);
            for (label, windows) in &mut self.kept {
                for window in windows.iter_mut().filter(|window| window.cut.is_none()) {
                    let (channels, mut span) = stretches.window(window.place, length);
                    (span.recording, span.label) = (self.recordings, Some(label.clone()));
                    let channels = if folded { windows::compress(&channels) } else { channels };
                    window.cut = Some(Ready { channels, span, target: None, owner: owner.clone() });
                }
            }
            self.recordings += 1;
        }
        Ok(())
    }

    fn add(
        &mut self,
        label: &str,
        windows: impl Iterator<Item = ((usize, usize), (usize, usize))>,
    ) {
        let kept = self.kept.entry(label.into()).or_default();
        kept.extend(windows.map(|(turn, place)| Window { turn, place, cut: None }));
        kept.sort_by_key(|window| window.turn);
        kept.truncate(FEW.max(kept.partition_point(|window| window.turn.0 == 0)));
    }

    /// Keeps `most` windows of background, and as many of events: of no label more than of another
    /// that has more to give.
    fn thin(&mut self, most: usize) {
        let events = || self.kept.iter().filter(|all| all.0 != BACKGROUND).map(|all| all.1.len());
        let is_few = |each: &usize| events().map(|size| size.min(*each)).sum::<usize>() <= most;
        let each = Vec::from_iter(1..=most).partition_point(is_few).max(1);
        for (label, windows) in &mut self.kept {
            windows.truncate(if label == BACKGROUND { most } else { each });
        }
    }

    /// The windows along one recording after another, if there were any events.
    pub(in crate::prepare) fn finish(
        mut self,
        settings: &Settings,
        counts: &mut Counts,
    ) -> Result<Option<Collection>, Error> {
        let Some((names, mut provenance)) = self.template.filter(|_| !self.counts.is_empty())
        else {
            return Ok(None);
        };
        let mut background = self.kept.remove(BACKGROUND).unwrap_or_default();
        if background.is_empty() {
            let message = "the events leave no background between them; if the labels are lasting states, \
                leave out ⟦events=⟧, or name the label that means no event with ⟦unlabelled=⟧";
            return Err(Error::Recording(message.into()));
        }
        let at_events = self.kept.values().map(Vec::len).sum::<usize>();
        background.truncate(LEAST_BACKGROUND.max(at_events).max(self.recordings));
        let (all, used) = (
            self.counts.values().sum::<usize>(),
            self.kept.values().flatten().filter(|w| w.turn.0 == 0).count(),
        );
        counts.events.extend((used < all).then(|| {
            note!(
                "sampled-events",
                "{used} of the {all} events are used, spread over the labels and the recordings"
            )
        }));
        counts.events.extend((self.lost > 0).then(|| {
            note!(
                "lost-events",
                "left out {} in pieces of recording that are shorter than half a segment",
                count(self.lost, "event")
            )
        }));
        let signs = self.counts.keys().filter(|label| ["+", "~", "|", "\""].contains(&&***label));
        counts.events.extend(some_of(&Vec::from_iter(signs)).map(|labels| note!("wfdb-remarks", "these labels are learned as events, though in WFDB they mark rhythm, noise or a comment: {labels}; ⟦classes=⟧ chooses labels")));
        let rare =
            Vec::from_iter(self.counts.iter().filter(|count| *count.1 < 5).map(|count| count.0));
        counts.events.extend(some_of(&rare).map(|labels| note!("rare-events", "labels with fewer than 5 events: {labels}; ⟦classes=⟧ chooses labels, and ⟦relabel=⟧ merges them")));

        let windows = self.kept.into_values().flatten().chain(background);
        let mut windows = Vec::from_iter(windows.filter_map(|window| window.cut));
        windows.sort_by_key(|window| (window.span.recording, window.span.points.start));
        let mut events = settings.events.clone().unwrap_or_default();
        events.counts = self.counts;
        provenance.events = Some(events);
        let series = gather(windows, names.as_deref())?.with_provenance(provenance);
        counts.give(&series);
        let excerpts = self.excerpts.finish(series.spans().unwrap_or_default());
        Ok(Some(series.with_excerpts(excerpts)))
    }
}
