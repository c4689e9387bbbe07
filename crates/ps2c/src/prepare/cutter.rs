//! From recordings to the series that a model takes: at its rate, and cut into its segments.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ps2c_data::message::Note;
use ps2c_data::{Cutting, Provenance, TargetAt, find_class, limits};
use ps2c_signal::Target;

use super::anchors::Anchors;
use super::counts::Counts;
use super::events::{self, WindowSampler};
use super::segments::Segments;
use super::settings::Settings;
use super::{answers, axis, label_runs, rate, resample};
use crate::{Collection, Error, Model};

/// Resamples recordings to one sampling rate and cuts them into segments (windows), as a [`Cutting`]
/// specifies.
///
/// ```
/// use ps2c::data::{Cutting, ReadOptions};
/// use ps2c::{Cutter, Params};
///
/// let row = |t: u32| {
///     let (label, period) = if t / 100 % 2 == 0 { ("slow", 4.0) } else { ("fast", 1.0) };
///     format!("{},{},{label}\n", f64::from(t) / 50.0, (f64::from(t) / period).sin())
/// };
/// let log = format!("time,x,label\n{}", (0..400).map(row).collect::<String>());
/// let recordings = ReadOptions::new().segmented(true).read_from(log.as_bytes(), "log.csv")?;
///
/// let cutting = Cutting::new().segment("1s".parse::<ps2c::data::Segmenting>()?);
/// let train = Cutter::for_training(&cutting, &recordings)?.cut(recordings.clone())?;
/// let model = Params::default().shapelets(32).fit(&train)?;
///
/// // The model knows its rate and its segments.
/// let segments = model.cutter(&Cutting::new())?.cut(recordings)?;
/// assert_eq!(model.predict(&segments)?[..4], ["slow", "slow", "fast", "fast"]);
/// assert_eq!(segments.spans().unwrap()[2].times, Some(2.0..3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Cutter {
    settings: Settings,
    segments: Segments,
    sampler: WindowSampler,
    anchors: Anchors,
    counts: Counts,
    /// Whether it is for training, and the first recordings had no rate to bring later ones to.
    lacks_rate: bool,
}

impl Cutter {
    /// For `recordings` that a model will be fitted to. Each segment lies within one run of a label.
    /// With [events](Cutting::events), the result is a bounded sample of windows: some with an event in
    /// the middle, and as many of [`BACKGROUND`](crate::BACKGROUND). The sample also holds parts of the
    /// recordings, in which a fit mines hard negatives and chooses its threshold. With an
    /// [anchor](Cutting::anchor), there is a segment for each annotation.
    ///
    /// The sampling rate is the one that `cutting` gives, or else the median of the recordings' own.
    /// The series of one table are left at their different rates, unless they are to be cut.
    pub fn for_training(cutting: &Cutting, recordings: &Collection) -> Result<Self, Error> {
        if cutting.target_at.is_some() && recordings.targets().is_none() {
            return Err(Error::Recording("⟦target_at=⟧ needs ⟦target=⟧".into()));
        }
        let mut counts = Counts::default();
        let rate = cutting.rate.or_else(|| rate::shared(recordings, cutting, &mut counts.mixed));
        let mut settings = Settings::new(cutting.clone(), rate, rate, None)?;
        if cutting.events {
            counts.events.extend(events::settle(&mut settings, recordings)?);
        }
        settings.check_size(recordings)?;
        let named = (cutting.relabel.iter().map(|pair| ("⟦relabel⟧", &pair.0)))
            .chain(cutting.unlabelled.iter().map(|label| ("⟦unlabelled⟧", label)))
            .chain(cutting.classes.iter().map(|label| ("⟦classes⟧", label)));
        counts.unmatched = named.map(|(flag, label)| (flag, label.clone())).collect();
        let lacks_rate = rate.is_none() && !rate::any_in_seconds(recordings);
        let mut cutter = Self { counts, lacks_rate, ..Self::new(settings) }.labelled(true);
        cutter.match_labels(recordings);
        Ok(cutter)
    }

    fn new(settings: Settings) -> Self {
        let (segments, sampler, anchors, counts) = Default::default();
        Self { settings, segments, sampler, anchors, counts, lacks_rate: false }
    }

    /// Strikes the labels of these recordings from those that a flag named, but that were not yet met.
    fn match_labels(&mut self, recordings: &Collection) {
        if self.counts.unmatched.is_empty() {
            return;
        }
        let labels = BTreeSet::from_iter(label_runs::all_labels(recordings));
        let new =
            Vec::from_iter(labels.iter().map(|old| self.settings.cutting.renamed(old).to_owned()));
        let old = Vec::from_iter(labels.into_iter().map(String::from));
        self.counts.unmatched.retain(|(flag, label)| {
            find_class(if *flag == "⟦relabel⟧" { &old } else { &new }, label).is_none()
        });
    }

    /// For recordings that are to be treated as the `trained` ones were. Each is cut from end to end.
    ///
    /// Settings in `given` take precedence. Its sampling rate applies to recordings without timestamps,
    /// which are otherwise assumed to have the training data's rate.
    pub fn like(trained: &Provenance, given: &Cutting) -> Result<Self, Error> {
        let (mut cutting, own) = (trained.cutting.clone(), trained.rate());
        if given.events && !cutting.events {
            return Err(Error::Recording("the model was fitted without ⟦events=⟧".into()));
        }
        if cutting.events && given.segment.is_some_and(|given| Some(given) != cutting.segment) {
            return Err(Error::Recording(
                "an event detector must use the ⟦segment=⟧ that it was fitted with".into(),
            ));
        }
        if given.target_at.is_some_and(|given| given != cutting.target_at.unwrap_or(TargetAt::Mean))
        {
            return Err(Error::Recording(
                "a model must use the ⟦target_at⟧ that it was fitted with".into(),
            ));
        }
        if given.segment.is_some() && !cutting.events {
            (cutting.segment, cutting.hop) = (given.segment, None);
        }
        if given.anchor.is_some() {
            (cutting.anchor, cutting.hop) = (given.anchor, None);
        }
        (cutting.hop, cutting.rate) = (given.hop.or(cutting.hop), cutting.rate.or(given.rate));
        cutting.unlabelled.extend(given.unlabelled.iter().cloned());
        cutting.relabel.extend(given.relabel.iter().cloned());
        if !given.classes.is_empty() {
            cutting.classes.clone_from(&given.classes);
        }
        let settings =
            Settings::new(cutting, own.or(given.rate), given.rate.or(own), trained.axis.clone())?;
        Ok(Self::new(Settings { events: trained.events.clone(), ..settings }))
    }

    /// Sets the lengths of the training series. A series in a table that already has such a length, and
    /// would lose it by resampling, is not resampled unless a sampling rate was given explicitly.
    #[must_use]
    pub fn trained_lengths(mut self, lengths: RangeInclusive<usize>) -> Self {
        let Cutting { rate, segment, .. } = self.settings.cutting;
        self.counts.lengths = Some(lengths.clone());
        self.settings.trained_lengths = (rate.is_none() && segment.is_none()).then_some(lengths);
        self
    }

    /// Whether the result is for training or scoring: each segment lies within one run of a label,
    /// and what is unlabelled is left out. Otherwise the whole recording is cut.
    #[must_use]
    pub fn labelled(mut self, labelled: bool) -> Self {
        self.settings.labelled = labelled;
        self
    }

    /// The settings in force.
    pub fn cutting(&self) -> &Cutting {
        &self.settings.cutting
    }

    /// The sampling rate of the result in hertz, if it is known yet.
    pub fn rate(&self) -> Option<f64> {
        self.settings.target.map(Target::rate)
    }

    /// The points in a segment, if they are fixed and known yet.
    pub fn segment_points(&self) -> Option<usize> {
        self.settings.sizes().ok()?.0
    }

    /// The points from an annotation to the start of its segment, if segments have an [anchor](Cutting::anchor).
    pub fn anchor_points(&self) -> Option<isize> {
        self.settings.cutting.anchor.and(self.settings.anchor_points().ok())
    }

    /// The hop (stride): the points from the start of one segment to the start of the next.
    pub fn hop_points(&self) -> Option<usize> {
        self.settings.sizes().ok().and_then(|(segment, hop)| segment.map(|_| hop))
    }

    /// The series of all `recordings`.
    pub fn cut(&mut self, recordings: Collection) -> Result<Collection, Error> {
        let (mut parts, mut values) = (Vec::new(), 0);
        let mut keep = |part: Collection| {
            values += part.iter().map(|series| series.len() * series.channels()).sum::<usize>();
            parts.push(part);
            Ok::<_, Error>(ps2c_data::Error::check_limit(values, limits::MAX_VALUES, "values")?)
        };
        self.push(recordings, &mut keep)?;
        self.finish(&mut keep)?;
        Ok(Collection::concat(parts)?)
    }

    /// Takes a batch of recordings or of [pieces](ps2c_data::Part) of them, and gives `each` the
    /// series that are complete, a bounded number at a time.
    pub fn push<E: From<Error>>(
        &mut self,
        batch: Collection,
        each: &mut dyn FnMut(Collection) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.lacks_rate && rate::any_in_seconds(&batch) {
            let message =
                "the first recording has no sampling rate, but a later one has; give ⟦rate=⟧";
            return Err(Error::Recording(message.into()).into());
        }
        self.match_labels(&batch);
        self.counts.has_targets |= batch.targets().is_some();
        let axes = (self.settings.trained_axis.as_ref(), batch.provenance().axis.as_ref());
        self.counts.other_axis |= axis::differing(axes.0, axes.1).is_some();
        let Cutting { events, anchor, .. } = self.settings.cutting;
        if batch.targets().is_some() && (anchor.is_some() || (events && self.settings.labelled)) {
            let setting = if events { "⟦events⟧" } else { "⟦anchor⟧" };
            let message =
                format!("{setting} applies to class labels, so it cannot be used with ⟦target=⟧");
            return Err(Error::Recording(message).into());
        }
        if anchor.is_some() {
            return self.anchors.push(&self.settings, &batch, &mut self.counts, each);
        }
        if events && self.settings.labelled {
            return Ok(self.sampler.push(&self.settings, &batch, &mut self.counts)?);
        }
        if self.settings.cutting.segment.is_some() {
            return self.segments.push(&mut self.settings, &batch, &mut self.counts, each);
        }
        let provenance = self.settings.provenance(&batch);
        let resampled = resample::resample(&self.settings, &batch, &mut self.counts)?;
        let mut series =
            answers::settle(&self.settings, resampled.unwrap_or(batch), &mut self.counts)?;
        series.take_recordings();
        self.counts.give(&series);
        if series.is_empty() { Ok(()) } else { each(series.with_provenance(provenance)) }
    }

    /// Ends the recordings that came in pieces, and gives `each` their last series.
    ///
    /// # Errors
    ///
    /// Also if there have been no series at all.
    pub fn finish<E: From<Error>>(
        &mut self,
        each: &mut dyn FnMut(Collection) -> Result<(), E>,
    ) -> Result<(), E> {
        self.segments.finish(&mut self.counts, each)?;
        std::mem::take(&mut self.sampler)
            .finish(&self.settings, &mut self.counts)?
            .map(&mut *each)
            .transpose()?;
        Ok(self.counts.check_any(&self.settings)?)
    }

    /// Notes for the user on what has been resampled and left out so far.
    pub fn notes(&self) -> Vec<String> {
        self.typed_notes().into_iter().map(String::from).collect()
    }

    /// The same notes, each with its kind.
    pub fn typed_notes(&self) -> Vec<Note> {
        let mut counts = self.counts.clone();
        self.segments.open().for_each(|segmenter| counts.add(segmenter));
        counts.notes(&self.settings)
    }
}

impl Model {
    /// A cutter that treats recordings as the model's own were: see [`Cutter::like`].
    pub fn cutter(&self, given: &Cutting) -> Result<Cutter, Error> {
        Ok(Cutter::like(self.provenance(), given)?.trained_lengths(self.lengths()))
    }

    /// A cutter that only resamples whole series to the model's sampling rate or axis.
    pub fn whole_cutter(&self) -> Result<Cutter, Error> {
        let mut cutter = self.cutter(&Cutting::new())?;
        // The settings keeps its grid, which a duration asked for.
        (cutter.settings.cutting.segment, cutter.settings.cutting.hop) = (None, None);
        (cutter.settings.cutting.events, cutter.settings.cutting.anchor) = (false, None);
        // Series that come this way have their final labels.
        cutter.settings.cutting.relabel.clear();
        Ok(cutter)
    }
}

impl From<ps2c_signal::Error> for Error {
    fn from(error: ps2c_signal::Error) -> Self {
        Self::Recording(match error {
            ps2c_signal::Error::Stalled => {
                format!(
                    "{error}; give ⟦time=none⟧ and ⟦rate=⟧ to take the rows as evenly spaced, or ⟦id=⟧ if several sensors \
                     share the timestamps"
                )
            }
            ps2c_signal::Error::Ratio { .. } => {
                format!("{error}; check ⟦rate=⟧ and ⟦time_unit=⟧, or give ⟦time=none⟧")
            }
            _ => error.to_string(),
        })
    }
}

impl Cutter {
    /// The series at this cutter's sampling rate or on its axis, each whole. None if they all are already.
    pub(super) fn resample(mut self, data: &Collection) -> Result<Option<Collection>, Error> {
        let series = resample::resample(&self.settings, data, &mut self.counts)?;
        Ok(series.map(|series| series.with_provenance(self.settings.provenance(data))))
    }

    /// Brings training recordings that no cutter has seen to one sampling rate.
    pub(super) fn at_one_rate(data: &Collection) -> Result<Collection, Error> {
        // Series without a target keep their rows, and get no weight.
        let labelled = data.targets().is_none();
        Self::for_training(&Cutting::new(), data)?.labelled(labelled).cut(data.clone())
    }
}
