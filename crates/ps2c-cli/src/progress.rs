//! Progress on standard error. indicatif draws nothing unless that is a terminal.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ps2c::Progress;

use crate::terminal;

const STEPS: u64 = 1000;

/// A bar that is wiped when it is dropped, so that an error starts on a clean line.
fn start(template: &str, prefix: String) -> ProgressBar {
    if terminal::is_quiet() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template);
    let bar = ProgressBar::new(STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
        .with_prefix(terminal::printable(&prefix))
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
        terminal::write_around(&bar);
    }
    bar
}

/// Shows that work of unknown length is going on.
pub(crate) fn spinner(activity: String) -> ProgressBar {
    start("{spinner} {prefix} {elapsed}", activity)
}

/// Counts series, of which there may be any number to come.
pub(crate) fn counter() -> ProgressBar {
    start("{spinner} {human_pos} series done in {elapsed}", String::new())
}

/// Runs `work`, and shows what it reports of each of its fits: which one of how many, and how far.
/// Nothing is drawn while the input `is_typed`.
pub(crate) fn by_stage<T>(
    is_typed: bool,
    work: impl FnOnce(&(dyn Fn(usize, usize, Progress) -> bool + Sync)) -> T,
) -> T {
    let template = "{prefix}{msg:18} [{bar:24}] {percent:>3}% {elapsed}";
    let bar = (!is_typed).then(|| start(template, String::new()));
    let Some(bar) = bar.filter(|bar| !bar.is_hidden()) else { return work(&|_, _, _| true) };
    bar.set_message("reading");
    let stage = Mutex::new(None);
    work(&|run, runs, progress| {
        let mut stage = stage.lock().unwrap_or_else(PoisonError::into_inner);
        let position = (progress.done * STEPS as f64) as u64;
        if stage.replace((run, progress.stage)) != Some((run, progress.stage)) {
            bar.set_prefix(if runs > 1 {
                format!("run {} of {runs}: ", run + 1)
            } else {
                String::new()
            });
            bar.set_position(position);
            bar.set_message(progress.stage.description());
        } else if position > bar.position() {
            // Threads report out of order, and a bar should not move back.
            bar.set_position(position);
        }
        true
    })
}
