//! What to tell a user of series that are unlike those of training.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};

use crate::familiarity::{Assessment, Unlike};
use crate::{Estimates, Model, Predictions};

/// Predictions whose familiarity has been assessed: [`Predictions`] and [`Estimates`].
pub trait Assessed {
    #[doc(hidden)]
    fn verdicts(&self) -> Verdicts<'_>;
}

/// Only this crate can make them.
#[doc(hidden)]
pub struct Verdicts<'a>(&'a [Assessment]);

impl Assessed for Predictions {
    fn verdicts(&self) -> Verdicts<'_> {
        Verdicts(&self.assessments)
    }
}

impl Assessed for Estimates {
    fn verdicts(&self) -> Verdicts<'_> {
        Verdicts(&self.assessments)
    }
}

/// Unfamiliar series are worth a note when chance would give so many less often than this.
const CHANCE: f64 = 0.01;

/// Counts the series that were unlike anything in training, over any number of batches.
#[derive(Clone, Debug, Default)]
pub struct Unfamiliar {
    series: usize,
    far: usize,
    causes: BTreeMap<Unlike, usize>,
}

/// Follows a live stream, and says when its series become unlike those of training, when the cause
/// changes, and when they are familiar again.
#[derive(Clone, Debug, Default)]
pub struct Watch {
    /// Since the last streak of familiar series.
    recent: Unfamiliar,
    streak: usize,
    /// The causes that have been told since then.
    told: Vec<Discriminant<Unlike>>,
}

impl Watch {
    /// So many familiar series in a row end an alarm.
    const CALM: usize = 3;

    /// Takes the result of [`Model::assess`], and returns a message for each change.
    pub fn push(&mut self, model: &Model, predictions: &impl Assessed) -> Vec<String> {
        let mut news = Vec::new();
        for assessment in predictions.verdicts().0 {
            self.recent.count(assessment);
            self.streak = if assessment.unlike.is_some() { 0 } else { self.streak + 1 };
            let kind = assessment.unlike.map(|cause| discriminant(&cause));
            if let Some(kind) = kind.filter(|kind| !self.told.contains(kind)) {
                // One series is the farthest by chance now and then, which a stream would often report.
                let is_sure =
                    assessment.is_far || self.recent.causes.values().sum::<usize>() >= Self::CALM;
                let mut alone = Unfamiliar::new();
                alone.count(assessment);
                if let Some(why) = alone.cause(model, true).filter(|_| is_sure) {
                    news.push(format!("now unlike anything in training: {why}"));
                    self.told.push(kind);
                }
            } else if self.streak >= Self::CALM {
                news.extend((!self.told.is_empty()).then(|| "like the training data again".into()));
                (self.recent, self.told) = Default::default();
            }
        }
        news
    }
}

impl Unfamiliar {
    /// Nothing counted yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts what [`Model::assess`] found.
    pub fn add(&mut self, predictions: &impl Assessed) {
        predictions.verdicts().0.iter().for_each(|assessment| self.count(assessment));
    }

    fn count(&mut self, assessment: &Assessment) {
        self.series += 1;
        self.far += usize::from(assessment.is_far);
        assessment.unlike.into_iter().for_each(|cause| *self.causes.entry(cause).or_default() += 1);
    }

    /// A note with the number of out-of-distribution series and their commonest cause, if there are
    /// more than would be expected by chance.
    pub fn note(&self, model: &Model) -> Option<String> {
        let (count, known) =
            (self.causes.values().sum::<usize>(), model.familiarity.as_ref()?.reference_rows());
        // If new series are like the known ones, any of them all is as likely to be the farthest.
        let chance: f64 = (0..count)
            .map(|i| (self.series - i) as f64 / (self.series + known - i) as f64)
            .product();
        if chance >= CHANCE && self.far == 0 {
            return None;
        }
        // If only those far outside are more than chance, theirs is the cause to name.
        let why = self.cause(model, chance < CHANCE)?;
        let noun = if model.finds_events() { "windows" } else { "series" };
        Some(format!("unlike anything in training: {count} of {} {noun}; {why}", self.series))
    }

    /// The commonest cause in words, which is the shapes only if it `may_be_shape`.
    fn cause(&self, model: &Model, may_be_shape: bool) -> Option<String> {
        let count = self.causes.values().sum::<usize>();
        // A change of units shows in whichever channel, so causes count by their kind.
        let of_kind = |cause: &Unlike| -> usize {
            let same =
                self.causes.iter().filter(|other| discriminant(other.0) == discriminant(cause));
            same.map(|other| other.1).sum()
        };
        let named = self.causes.iter().filter(|cause| *cause.0 != Unlike::Shape || may_be_shape);
        let (&cause, _) = named.rev().max_by_key(|(cause, count)| (of_kind(cause), **count))?;
        let (with_cause, elsewhere) = (of_kind(&cause), of_kind(&cause) > self.causes[&cause]);
        let channel = |channel: usize| match model.shapelet_channel_names() {
            Some(names) => format!("the channel `{}`", names[channel]),
            None if model.channels() > 1 => format!("channel {channel}"),
            None => "the signal".into(),
        };
        let channel = |c| channel(c) + if elsewhere { " or another" } else { "" };
        let is_cut = model.provenance().cutting.segment.is_some();
        let why = match cause {
            Unlike::Flat(c) => format!("{} is flat, perhaps because of a dead sensor", channel(c)),
            Unlike::Larger(c) if is_cut && 2 * count < self.series => format!(
                "{} has a larger scale, perhaps because the state changes within a segment",
                channel(c)
            ),
            Unlike::Larger(c) => {
                format!("{} has a larger scale, perhaps because its units differ", channel(c))
            }
            Unlike::Smaller(c) => {
                format!("{} has a smaller scale, perhaps because its units differ", channel(c))
            }
            Unlike::Level(c) => {
                format!(
                    "{} has a different mean, perhaps because of an offset or another scale",
                    channel(c)
                )
            }
            Unlike::Shape => {
                "the mean and the scale are as in training, but the shapes differ".into()
            }
        };
        let share =
            if with_cause < count { format!("in {with_cause} of them ") } else { String::new() };
        Some(share + &why)
    }
}
