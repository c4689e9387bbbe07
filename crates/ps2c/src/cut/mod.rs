//! From recordings to the series that a model takes: at its rate, and cut into its segments.

mod axis;
mod pick;
mod pieces;
mod plan;
mod rate;
mod runs;
mod segments;
mod tally;
mod targets;
mod whole;
mod windows;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ps2c_data::{Cutting, Provenance, find_class, limits};
use ps2c_signal::Target;

use self::pick::Picker;
pub(crate) use self::pieces::pieces;
use self::plan::Plan;
pub use self::rate::Timing;
pub(crate) use self::runs::{Faults, Labelling};
use self::segments::Segments;
use self::tally::Tally;
pub use self::windows::BACKGROUND;
use crate::{Collection, Error, Model};

/// Brings recordings to one rate and cuts them, as a [`Cutting`] says.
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
    plan: Plan,
    segments: Segments,
    picker: Picker,
    tally: Tally,
    /// Whether it is for training, and the first recordings had no rate to bring later ones to.
    lacks_rate: bool,
}

impl Cutter {
    /// For `recordings` that a model will be fitted to. Each segment lies within one run of a label.
    /// With [events](Cutting::events), the result is a bounded sample of windows: some with an event in
    /// the middle, and as many of [`BACKGROUND`].
    ///
    /// The rate is the one that `cutting` gives, or else the median of the recordings' own. The
    /// series of one table are left at their different rates, unless they are to be cut.
    pub fn for_training(cutting: &Cutting, recordings: &Collection) -> Result<Self, Error> {
        let mut tally = Tally::default();
        let rate = cutting.rate.or_else(|| rate::shared(recordings, cutting, &mut tally.mixed));
        let mut plan = Plan::new(cutting.clone(), rate, rate, None)?;
        if cutting.events {
            windows::settle(&mut plan, recordings)?;
        }
        plan.check_size(recordings)?;
        let named = (cutting.relabel.iter().map(|pair| ("--relabel", &pair.0)))
            .chain(cutting.unlabelled.iter().map(|label| ("--unlabelled", label)))
            .chain(cutting.classes.iter().map(|label| ("--classes", label)));
        tally.unmatched = named.map(|(flag, label)| (flag, label.clone())).collect();
        let lacks_rate = rate.is_none() && !rate::any_in_seconds(recordings);
        let mut cutter = Self { tally, lacks_rate, ..Self::new(plan) }.labelled(true);
        cutter.match_labels(recordings);
        Ok(cutter)
    }

    fn new(plan: Plan) -> Self {
        let (segments, picker, tally) = Default::default();
        Self { plan, segments, picker, tally, lacks_rate: false }
    }

    /// Strikes the labels of these recordings from those that a flag named, but that were not yet met.
    fn match_labels(&mut self, recordings: &Collection) {
        if self.tally.unmatched.is_empty() {
            return;
        }
        let labels = BTreeSet::from_iter(runs::all_labels(recordings));
        let new =
            Vec::from_iter(labels.iter().map(|old| self.plan.cutting.renamed(old).to_owned()));
        let old = Vec::from_iter(labels.into_iter().map(String::from));
        self.tally.unmatched.retain(|(flag, label)| {
            find_class(if *flag == "--relabel" { &old } else { &new }, label).is_none()
        });
    }

    /// For recordings that are to be treated as the `trained` ones were. Each is cut from end to end.
    ///
    /// What `given` sets goes first. Its rate is that of recordings with no times, which are
    /// otherwise taken to be at the trained rate.
    pub fn like(trained: &Provenance, given: &Cutting) -> Result<Self, Error> {
        let (mut cutting, own) = (trained.cutting.clone(), trained.rate());
        if given.events && !cutting.events {
            return Err(Error::Recording("the model was fitted without --events".into()));
        }
        if cutting.events && given.segment.is_some_and(|given| Some(given) != cutting.segment) {
            return Err(Error::Recording("a model of events keeps its own --segment".into()));
        }
        if given.segment.is_some() && !cutting.events {
            (cutting.segment, cutting.hop) = (given.segment, None);
        }
        (cutting.hop, cutting.rate) = (given.hop.or(cutting.hop), cutting.rate.or(given.rate));
        cutting.unlabelled.extend(given.unlabelled.iter().cloned());
        cutting.relabel.extend(given.relabel.iter().cloned());
        if !given.classes.is_empty() {
            cutting.classes.clone_from(&given.classes);
        }
        let plan =
            Plan::new(cutting, own.or(given.rate), given.rate.or(own), trained.axis.clone())?;
        Ok(Self::new(Plan { events: trained.events.clone(), ..plan }))
    }

    /// The lengths of the trained series. A series of a table that has such a length, and would lose
    /// it at the trained rate, is left as it is, unless a rate has been asked for.
    #[must_use]
    pub fn trained_lengths(mut self, lengths: RangeInclusive<usize>) -> Self {
        let Cutting { rate, segment, .. } = self.plan.cutting;
        self.tally.lengths = Some(lengths.clone());
        self.plan.trained_lengths = (rate.is_none() && segment.is_none()).then_some(lengths);
        self
    }

    /// Whether the result is for training or scoring: each segment lies within one run of a label,
    /// and what is unlabelled is left out. Otherwise the whole recording is cut.
    #[must_use]
    pub fn labelled(mut self, labelled: bool) -> Self {
        self.plan.labelled = labelled;
        self
    }

    /// The settings in force.
    pub fn cutting(&self) -> &Cutting {
        &self.plan.cutting
    }

    /// The rate of the result in hertz, if it is known yet.
    pub fn rate(&self) -> Option<f64> {
        self.plan.target.map(Target::rate)
    }

    /// The points in a segment, if they are fixed and known yet.
    pub fn segment_points(&self) -> Option<usize> {
        self.plan.sizes().ok()?.0
    }

    /// The points from the start of one such segment to the start of the next.
    pub fn hop_points(&self) -> Option<usize> {
        self.plan.sizes().ok().and_then(|(segment, hop)| segment.map(|_| hop))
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
            let message = "the first recording has no rate, but a later one has; give --rate";
            return Err(Error::Recording(message.into()).into());
        }
        self.match_labels(&batch);
        self.tally.has_targets |= batch.targets().is_some();
        let axes = (self.plan.trained_axis.as_ref(), batch.provenance().axis.as_ref());
        self.tally.other_axis |= axis::differing(axes.0, axes.1).is_some();
        if self.plan.cutting.events && self.plan.labelled {
            return Ok(self.picker.push(&self.plan, &batch, &mut self.tally)?);
        }
        if self.plan.cutting.segment.is_some() {
            return self.segments.push(&mut self.plan, &batch, &mut self.tally, each);
        }
        let provenance = self.plan.provenance(&batch);
        let resampled = whole::resample(&self.plan, &batch, &mut self.tally)?;
        let mut series =
            whole::settle_labels(&self.plan, resampled.unwrap_or(batch), &mut self.tally)?;
        series.take_recordings();
        self.tally.give(&series);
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
        self.segments.finish(&mut self.tally, each)?;
        std::mem::take(&mut self.picker)
            .finish(&self.plan, &mut self.tally)?
            .map(&mut *each)
            .transpose()?;
        Ok(self.tally.check_any(&self.plan)?)
    }

    /// What has been resampled and left out so far, for the user to hear of.
    pub fn notes(&self) -> Vec<String> {
        let mut tally = self.tally.clone();
        self.segments.open().for_each(|segmenter| tally.add(segmenter));
        tally.notes(&self.plan)
    }
}

impl Model {
    /// A cutter that treats recordings as the model's own were: see [`Cutter::like`].
    pub fn cutter(&self, given: &Cutting) -> Result<Cutter, Error> {
        Ok(Cutter::like(&self.provenance, given)?.trained_lengths(self.lengths()))
    }

    /// A cutter that only brings series to the model's rate or axis, each whole.
    pub fn whole_cutter(&self) -> Result<Cutter, Error> {
        let mut cutter = self.cutter(&Cutting::new())?;
        // The plan keeps its grid, which a duration asked for.
        (cutter.plan.cutting.segment, cutter.plan.cutting.hop) = (None, None);
        cutter.plan.cutting.events = false;
        // Series that come this way have their final labels.
        cutter.plan.cutting.relabel.clear();
        Ok(cutter)
    }

    /// The series at the model's rate or on its axis, each whole.
    pub(crate) fn at_rate<'a>(&self, data: &'a Collection) -> Result<Cow<'a, Collection>, Error> {
        if !self.may_resample(data) {
            return Ok(Cow::Borrowed(data));
        }
        let Cutter { plan, mut tally, .. } = self.whole_cutter()?;
        Ok(match whole::resample(&plan, data, &mut tally)? {
            Some(series) => Cow::Owned(series.with_provenance(plan.provenance(data))),
            None => Cow::Borrowed(data),
        })
    }

    pub(crate) fn may_resample(&self, data: &Collection) -> bool {
        let (own, other) = (self.provenance.rate(), data.provenance().rate());
        let has_times = data.recordings().is_some() || other.is_some_and(|rate| Some(rate) != own);
        (own.is_some() && has_times)
            || axis::Reading::new(self.provenance.axis.as_ref(), data).is_some()
    }
}

impl From<ps2c_signal::Error> for Error {
    fn from(error: ps2c_signal::Error) -> Self {
        Self::Recording(match error {
            ps2c_signal::Error::Stalled => {
                format!(
                    "{error}; give --time none and --rate to take the rows as evenly spaced, or --id if several sensors share the times"
                )
            }
            ps2c_signal::Error::Ratio { .. } => {
                format!("{error}; check --rate and --time-unit, or give --time none")
            }
            _ => error.to_string(),
        })
    }
}
