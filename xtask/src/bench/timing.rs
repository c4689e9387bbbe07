//! Repeated timings and their summaries.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;

pub(super) const REPEATS: &str = "Times are medians of 15 runs, or of as many as start within 3 s.";

/// The same rule as in peer.py.
const MOST_RUNS: usize = 15;
const ENOUGH_SECONDS: f64 = 3.0;

pub(super) fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    let output = black_box(work()?);
    Ok((start.elapsed().as_secs_f64(), output))
}

/// The seconds of each run, and the output of the last.
pub(super) fn repeat<T>(work: impl Fn() -> Result<T>) -> Result<(Vec<f64>, T)> {
    let mut times = Vec::new();
    loop {
        let (seconds, output) = time(&work)?;
        times.push(seconds);
        if times.len() == MOST_RUNS || times.iter().sum::<f64>() >= ENOUGH_SECONDS {
            return Ok((times, output));
        }
    }
}

/// `values` must not be empty.
pub(super) fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}

pub(super) fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Runs `work` with all of rayon's work on one thread.
pub(super) fn on_one_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(work)
}
