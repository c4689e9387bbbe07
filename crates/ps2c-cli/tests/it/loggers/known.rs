//! The recordings that a logger is to write, and the series that reading them must give.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

pub(super) type Random = Xoshiro256PlusPlus;

/// The points of a segment.
pub(super) const SEGMENT: usize = 16;

/// Names of channels, most of which end in a digit.
pub(super) const ELECTRODES: [&str; 8] = ["C3", "C4", "Cz", "Fp1", "Fp2", "O1", "O2", "T7"];

/// Values from -50 to 50, with two decimals.
pub(super) fn noise(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(random.random_range(-5000..5000)) / 100.0).collect()
}

pub(super) fn pick<T: Copy>(random: &mut Random, options: &[T]) -> T {
    options[random.random_range(0..options.len())]
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Signal {
    /// A unit or two of noise on a level near 0.
    Quiet,
    Smooth,
    /// No value says anything of the next.
    Jerky,
}

/// What goes wrong in the middle of a recording.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mishap {
    /// One channel lacks two values, which are filled.
    ShortGap,
    /// Some rows have no values.
    LongGap,
    /// Some rows are not written.
    Pause,
    /// The clock starts again.
    Restart,
}

#[derive(Debug)]
pub(super) struct Kind {
    pub(super) channels: usize,
    pub(super) whole: bool,
    pub(super) signal: Signal,
    pub(super) mishap: Option<Mishap>,
    /// Whether the label changes along a recording.
    pub(super) runs: bool,
}

pub(super) struct Point {
    /// The steps since the clock started.
    pub(super) tick: usize,
    /// What is written, with NaN for a missing value.
    pub(super) values: Vec<f64>,
    pub(super) class: usize,
}

/// The class and the channels.
pub(super) type Series = (usize, Vec<Vec<f64>>);

pub(super) struct Recording {
    pub(super) points: Vec<Point>,
    /// The values once short gaps are filled.
    truth: Vec<Vec<f64>>,
    /// The points that have values, parted where the recording breaks.
    stretches: [Range<usize>; 2],
}

impl Recording {
    pub(super) fn new(kind: &Kind, first_class: usize, random: &mut Random) -> Self {
        let run = random.random_range(28..44);
        let levels = Vec::from_iter((0..kind.channels).map(|_| random.random_range(0.0..60.0)));
        let mut point = |tick: usize| {
            let class = (first_class + if kind.runs { tick / run } else { 0 }) % 2;
            let value = |&level: &f64| {
                let noise = random.random_range(-1.0..1.0);
                let value = match kind.signal {
                    Signal::Quiet => level / 20.0 + 1.5 * noise,
                    Signal::Smooth => {
                        level + 25.0 * (level + tick as f64 / [5.0, 2.5][class]).sin() + noise
                    }
                    Signal::Jerky => level + 40.0 * noise,
                };
                // Adding 0 turns -0 into 0.
                0.0 + if kind.whole { value.round() } else { (value * 100.0).round() / 1000.0 }
            };
            Point { tick, values: levels.iter().map(value).collect(), class }
        };
        let mut points = Vec::from_iter((0..3 * run).map(&mut point));
        let mut truth = Vec::from_iter(points.iter().map(|point| point.values.clone()));
        let (at, end) = (random.random_range(20..points.len() - 30), points.len());
        let mut stretches = [0..end, end..end];
        match kind.mishap {
            Some(Mishap::ShortGap) => {
                let channel = random.random_range(0..kind.channels);
                let [before, after] = [at - 1, at + 2].map(|point| truth[point][channel]);
                for step in 1..=2 {
                    points[at + step - 1].values[channel] = f64::NAN;
                    truth[at + step - 1][channel] = before + (after - before) * step as f64 / 3.0;
                }
            }
            Some(Mishap::LongGap) => {
                let after = at + random.random_range(6..20);
                points[at..after].iter_mut().for_each(|point| point.values.fill(f64::NAN));
                stretches = [0..at, after..end];
            }
            Some(Mishap::Pause) => {
                let lost = random.random_range(10..500);
                points[at..].iter_mut().for_each(|point| point.tick += lost);
                stretches = [0..at, at..end];
            }
            Some(Mishap::Restart) => {
                points[at..].iter_mut().for_each(|point| point.tick -= at);
                stretches = [0..at, at..end];
            }
            None => {}
        }
        Self { points, truth, stretches }
    }

    fn series(&self, points: &[usize]) -> Series {
        let channel = |c: usize| points.iter().map(|&point| self.truth[point][c]).collect();
        (self.points[points[0]].class, (0..self.truth[0].len()).map(channel).collect())
    }

    pub(super) fn whole(&self) -> Series {
        self.series(&Vec::from_iter(self.stretches.iter().cloned().flatten()))
    }

    /// Each lies within one stretch and one run of a class.
    pub(super) fn segments(&self) -> Vec<Series> {
        let mut segments = Vec::new();
        for stretch in self.stretches.clone().map(Vec::from_iter) {
            let runs = stretch.chunk_by(|&a, &b| self.points[a].class == self.points[b].class);
            segments.extend(runs.flat_map(|run| run.chunks_exact(SEGMENT)).map(|s| self.series(s)));
        }
        segments
    }
}
