//! The distance kernels' useful multiply-adds, as a share of the processor's peak.

use anyhow::{Result, ensure};
use ps2c_benches::{generate, random_shapelets};
use ps2c_transform::{Feature, Frame, Scale, Signal, SimdLevel, Transform, View, Windows};

use super::peak;
use super::report::{Measure, Section, figure, table};
use super::timing::{on_one_thread, quantile, time};

const SERIES: usize = 32;
const POINTS: usize = 500;

struct Case {
    name: &'static str,
    transform: Transform,
    has_target: bool,
}

fn cases() -> Result<[Case; 3]> {
    // Padded frames of nine points, raw and normalised, as the default preset has.
    let blocks = |smoothed: bool| {
        let mut frames = Vec::new();
        for (normalised, window) in [1, 2, 3, 4, 6, 9, 12, 18, 27].into_iter().flat_map(both) {
            let mut frame = Frame::new(9);
            (frame.dilation, frame.normalised, frame.padded) = (window, normalised, true);
            if smoothed {
                (frame.smoothing, frame.step) = (window, (window / 3).max(1));
            }
            frames.push(frame);
        }
        let features = [Feature::Distance, Feature::Farthest, Feature::Strength, Feature::Drift];
        anyhow::Ok(Transform::new(random_shapelets(&frames, 48)?, &features)?)
    };
    // The paper preset has 35 resolutions of 4 shapelets, each a few symbols of 2 to 6 points.
    let lengths = (2..=6).flat_map(|window| (4..=10).map(move |symbols| window * symbols));
    let frames: Vec<_> = lengths.map(Frame::new).collect();
    let single = Transform::new(random_shapelets(&frames, 4)?, &[Feature::Distance])?;
    Ok([
        Case { name: "Block kernel", transform: blocks(false)?, has_target: true },
        Case { name: "One-at-a-time kernel", transform: single, has_target: true },
        Case { name: "Block kernel with smoothing", transform: blocks(true)?, has_target: false },
    ])
}

fn both(window: usize) -> [(bool, usize); 2] {
    [(false, window), (true, window)]
}

/// Interruptions hit the longer of two timings more often, so medians would skew the share.
fn best(rates: &[f64]) -> f64 {
    quantile(rates, 1.0)
}

/// Shapelets × windows × points, for one series.
fn useful_work(transform: &Transform, values: &[f64]) -> Result<usize> {
    let signal = Signal::new(values, View::Values, Scale::default())?;
    let work = |frame: Frame| Ok(Windows::new(&signal, frame)?.count() * frame.length);
    transform.shapelets().iter().map(|shapelet| work(shapelet.frame())).sum()
}

pub(super) fn measure(quick: bool) -> Result<Section> {
    let data = generate(SERIES, POINTS, 0)?;
    let series: Vec<_> = data.iter().map(|series| [series.channel(0)]).collect();
    let (mut rows, mut measures) = (Vec::new(), Vec::new());
    let levels = SimdLevel::available().into_iter().rev();
    for level in levels.filter(|&level| peak::multiply_adds(level).is_some()) {
        for Case { name, transform, has_target } in cases()? {
            let work = (SERIES * useful_work(&transform, series[0][0])?) as f64;
            let transform = transform.with_simd(level)?;
            let (mut peaks, mut rates) = (Vec::new(), Vec::new());
            // The two take turns, so that both meet the same clock rate and the same neighbours.
            on_one_thread(|| {
                for _ in 0..if quick { 11 } else { 301 } {
                    let (seconds, done) = time(|| Ok(peak::multiply_adds(level)))?;
                    peaks.push(done.unwrap_or(0) as f64 / seconds / 1e9);
                    rates.push(work / time(|| Ok(transform.matrix(&series)?))?.0 / 1e9);
                }
                Ok(())
            })?;
            let (name, peak, rate) = (format!("{name}, {level}"), best(&peaks), best(&rates));
            let share = 100.0 * rate / peak;
            if has_target {
                let name = format!("{name}: share of the FMA peak");
                measures.push(Measure::at_least(&name, share, "%", 50.0, 80.0));
            }
            rows.push(vec![name, figure(rate), figure(peak), figure(share) + "%"]);
        }
    }
    ensure!(!rows.is_empty(), "this processor has no SIMD level with FMA");
    let table = table(&["Kernel", "Useful", "Peak", "Share"], rows);
    let details = format!("Billions of multiply-adds a second, on one thread:\n\n{table}");
    Ok(Section { title: "Kernels".into(), measures, details })
}
