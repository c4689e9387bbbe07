//! Holds back Ctrl-C while a temporary file has a name, so that none is left behind.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// What the signal handlers share with [`deferred`].
struct Handlers {
    /// While this is set, a signal ends the process at once, as it does without a handler.
    ends_at_once: Arc<AtomicBool>,
    /// The last signal that came, or 0.
    received: Arc<AtomicUsize>,
}

impl Handlers {
    fn install() -> io::Result<Self> {
        let (ends_at_once, received) = (Arc::new(AtomicBool::new(true)), Arc::default());
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&ends_at_once))?;
            flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
        }
        Ok(Self { ends_at_once, received })
    }
}

/// Runs `work` to its end, which should be soon. If SIGINT or SIGTERM came meanwhile, the process
/// then ends by that signal.
pub(crate) fn deferred<T>(work: impl FnOnce() -> T) -> T {
    static HANDLERS: OnceLock<Option<Handlers>> = OnceLock::new();
    let Some(handlers) = HANDLERS.get_or_init(|| Handlers::install().ok()) else { return work() };
    handlers.ends_at_once.store(false, Ordering::SeqCst);
    let outcome = work();
    handlers.ends_at_once.store(true, Ordering::SeqCst);
    if let signal @ 1.. = handlers.received.load(Ordering::SeqCst) {
        let _ = low_level::emulate_default_handler(signal as i32);
    }
    outcome
}
