//! Progress and cancellation across threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::Error;

/// Adds up work done on any thread and reports it as a share that never falls.
pub(crate) struct Progress<'a> {
    callback: Mutex<&'a (dyn Fn(f64) -> bool + Sync)>,
    /// An estimate, in the unit given to `advance`.
    total: f64,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl<'a> Progress<'a> {
    pub(crate) fn start(
        callback: &'a (dyn Fn(f64) -> bool + Sync),
        total: f64,
    ) -> Result<Self, Error> {
        let progress =
            Self { callback: Mutex::new(callback), total, done: 0.into(), cancelled: false.into() };
        progress.advance(0.0)?;
        Ok(progress)
    }

    pub(crate) fn advance(&self, work: f64) -> Result<(), Error> {
        self.done.fetch_add(work as u64, Relaxed);
        self.report(|| (self.done.load(Relaxed) as f64 / self.total).min(1.0))
    }

    /// Counts `work` that was expected, and is not needed after all, as done.
    pub(crate) fn spare(&self, work: f64) {
        self.done.fetch_add(work as u64, Relaxed);
    }

    pub(crate) fn finish(self) -> Result<(), Error> {
        self.report(|| 1.0)
    }

    fn report(&self, share: impl Fn() -> f64) -> Result<(), Error> {
        // Waiting for the lock would deadlock a callback that itself uses rayon.
        if let Ok(callback) = self.callback.try_lock()
            && !self.cancelled.load(Relaxed)
            && !callback(share())
        {
            self.cancelled.store(true, Relaxed);
        }
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}
