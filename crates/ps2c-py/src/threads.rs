//! Runs work without the GIL, where Ctrl-C can stop it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::error::raise;

/// How often Python's signal handlers get a turn.
const POLL: Duration = Duration::from_millis(50);

/// Says whether the work is still wanted.
pub(crate) type Wanted<'a> = &'a (dyn Fn() -> bool + Sync);

/// Runs `work` on a pool of `threads` threads.
///
/// The pool ends with the call. One that outlived it, as rayon's global pool does, would have no
/// threads in a forked child, and the child's first call would wait for ever.
pub(crate) fn run<T: Send>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Wanted<'_>) -> Result<T, ps2c::Error> + Send,
) -> PyResult<T> {
    py.detach(|| {
        ThreadPoolBuilder::new()
            .num_threads(threads.max(1))
            .build_scoped(ThreadBuilder::run, |pool| watch(pool, work))
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?
    })
}

/// Python handles signals only on its main thread, so the caller's thread watches while the pool
/// works.
fn watch<T: Send>(
    pool: &ThreadPool,
    work: impl FnOnce(Wanted<'_>) -> Result<T, ps2c::Error> + Send,
) -> PyResult<T> {
    let stopped = AtomicBool::new(false);
    let wanted = &|| !stopped.load(Ordering::Relaxed);
    let (sender, receiver) = mpsc::channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(work(wanted))));
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => return outcome.map_err(raise),
                Err(RecvTimeoutError::Timeout) => {}
                // The work panicked, and the scope passes that on in place of this error.
                Err(RecvTimeoutError::Disconnected) => return Err(raise(ps2c::Error::Cancelled)),
            }
            if let Some(Err(interrupt)) = Python::try_attach(|py| py.check_signals()) {
                stopped.store(true, Ordering::Relaxed);
                return Err(interrupt);
            }
        }
    })
}
