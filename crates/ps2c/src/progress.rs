use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Error;

/// A stage of fitting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Indexing words, drawing patterns and looking up their shapelets.
    Sampling,
    /// Choosing among candidate shapelets.
    Selecting,
    /// Computing the training features and fitting the head.
    Learning,
    /// In a fit [in parts](crate::Params::fit_parts), counting the series. Its share stays 0.
    Counting,
    /// Then drawing a sample of them, which goes through the first three stages.
    Drawing,
    /// Then adding up the features of them all.
    Summing,
    /// Looking for events: in training recordings for a fit, or in those that an evaluation held out.
    Scanning,
}

impl Stage {
    /// A few words for a progress bar.
    pub fn description(self) -> &'static str {
        match self {
            Self::Sampling => "sampling patterns",
            Self::Selecting => "choosing shapelets",
            Self::Learning => "fitting the head",
            Self::Counting => "counting series",
            Self::Drawing => "drawing a sample",
            Self::Summing => "summing features",
            Self::Scanning => "finding events",
        }
    }
}

/// How far a fit has come. Reports come from several threads, so they may be slightly out of order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The current stage.
    pub stage: Stage,
    /// The share of that stage that is done, from 0 to 1.
    pub done: f64,
}

pub(crate) type Callback<'a> = &'a (dyn Fn(Progress) -> bool + Sync);

/// Counts the work of one stage and passes it on to the user's callback.
pub(crate) struct Meter<'a> {
    callback: Callback<'a>,
    stage: Stage,
    total: usize,
    done: AtomicUsize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(callback: Callback<'a>, stage: Stage, total: usize) -> Self {
        Self { callback, stage, total: total.max(1), done: AtomicUsize::new(0) }
    }

    pub(crate) fn advance(&self, units: usize) -> Result<(), Error> {
        self.report(self.done.fetch_add(units, Ordering::Relaxed) + units)
    }

    /// Reports `units` more than are counted, for work whose own total is known only as a share.
    pub(crate) fn peek(&self, units: usize) -> Result<(), Error> {
        self.report(self.done.load(Ordering::Relaxed) + units)
    }

    fn report(&self, units: usize) -> Result<(), Error> {
        let done = (units as f64 / self.total as f64).min(1.0);
        let carry_on = (self.callback)(Progress { stage: self.stage, done });
        if carry_on { Ok(()) } else { Err(Error::Cancelled) }
    }
}
