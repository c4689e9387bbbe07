//! Whether a signal must change to have a rate, and the steps that change it.

use crate::error::{check_size, check_time};
use crate::grid::Grid;
use crate::sinc::Sinc;
use crate::{Error, MAX_DOWNSAMPLING, MAX_UPSAMPLING, Pace};

/// The sampling rate that signals are resampled to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    rate: f64,
    on_grid: bool,
}

/// What a signal needs to meet a [`Target`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Its times are uneven, and are put on a grid by straight lines between its points.
    Grid,
    /// It has this other rate, and is filtered and resampled.
    Rate(f64),
}

impl Target {
    /// A rate from 1e-12 to 1e12. A signal whose pace [matches](Pace::matches) it is left as it is.
    pub fn new(rate: f64) -> Result<Self, Error> {
        let valid = (1e-12..=1e12).contains(&rate);
        if valid { Ok(Self { rate, on_grid: false }) } else { Err(Error::Rate(rate)) }
    }

    /// Whether every signal is put on an even grid at exactly the rate. Off by default.
    #[must_use]
    pub fn on_grid(self, on_grid: bool) -> Self {
        Self { on_grid, ..self }
    }

    /// Whether every signal is put on a grid.
    pub fn is_on_grid(self) -> bool {
        self.on_grid
    }

    /// Points in a unit of time.
    pub fn rate(self) -> f64 {
        self.rate
    }

    /// What a signal of this pace needs, if anything.
    pub fn change(self, pace: Pace) -> Option<Change> {
        let exact = (pace.rate() / self.rate - 1.0).abs() < 1e-6;
        match (pace.matches(self.rate), self.on_grid) {
            (true, false) => None,
            (true, true) if !pace.is_even() => Some(Change::Grid),
            (true, true) if exact => None,
            _ => Some(Change::Rate(pace.rate())),
        }
    }

    /// Resamples whole channels, which have a value for each of `times`. A break forward is bridged
    /// by a straight line, and one backward is closed up.
    pub fn convert(self, times: &[f64], channels: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        channels.iter().try_for_each(|channel| check_size(times.len(), channel.len()))?;
        times.iter().copied().try_for_each(check_time)?;
        if times.len() < 2 || channels.is_empty() {
            return Ok(channels.iter().map(|channel| channel.to_vec()).collect());
        }
        let pace = Pace::of(times.iter().copied()).ok_or(Error::Stalled)?;
        let steps = times.windows(2).map(|pair| pair[1] - pair[0]);
        let steps = steps.map(|step| if step < 0.0 { pace.rate().recip() } else { step });
        let overall = (times.len() - 1) as f64 / steps.clone().sum::<f64>();
        if self.rate.max(pace.rate()) > MAX_UPSAMPLING * overall * (1.0 + 1e-6) {
            return Err(Error::Ratio { from: overall, to: self.rate });
        }
        let mut converter = Converter::new(self, pace, channels.len())?;
        if let Some(sinc) = converter.sinc.take_if(|_| converter.grid.keeps(times)) {
            return Ok(sinc.whole(channels));
        }
        let (mut time, mut point, mut points) = (0.0, Vec::new(), Vec::new());
        for (row, step) in std::iter::once(0.0).chain(steps).enumerate() {
            time += step;
            point.clear();
            point.extend(channels.iter().map(|channel| channel[row]));
            converter.push(time, &point, &mut points);
        }
        converter.finish(&mut points);
        Ok(by_channel(&points, channels.len()))
    }

    /// As [`convert`](Self::convert), for channels that were sampled evenly at `rate`. It is quicker,
    /// since it need not check a time for each point.
    pub fn convert_even(self, rate: f64, channels: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let points = channels.first().map_or(0, |channel| channel.len());
        channels.iter().try_for_each(|channel| check_size(points, channel.len()))?;
        let pace = Pace::of([0.0, rate.recip()]).filter(|pace| points > 1 && pace.rate() == rate);
        let converter = pace.map(|pace| Converter::new(self, pace, channels.len())).transpose()?;
        match converter.and_then(|converter| converter.sinc) {
            Some(sinc) => Ok(sinc.whole(channels)),
            None => self.convert(&Vec::from_iter((0..points).map(|at| at as f64 / rate)), channels),
        }
    }
}

/// From one point after another to one channel after another.
pub(crate) fn by_channel(points: &[f64], channels: usize) -> Vec<Vec<f64>> {
    (0..channels).map(|c| points.iter().skip(c).step_by(channels).copied().collect()).collect()
}

/// Puts a stretch without breaks on a grid and then, if its rate is another, through the filter.
#[derive(Clone, Debug)]
pub(crate) struct Converter {
    grid: Grid,
    sinc: Option<Sinc>,
    between: Vec<f64>,
}

impl Converter {
    pub(crate) fn new(target: Target, pace: Pace, channels: usize) -> Result<Self, Error> {
        let Some(Change::Rate(from)) = target.change(pace) else {
            return Ok(Self { grid: Grid::new(target.rate), sinc: None, between: Vec::new() });
        };
        let ratio = from / target.rate;
        if !(MAX_UPSAMPLING.recip()..=MAX_DOWNSAMPLING).contains(&ratio) {
            return Err(Error::Ratio { from, to: target.rate });
        }
        let sinc = Some(Sinc::new(channels, ratio));
        Ok(Self { grid: Grid::new(from), sinc, between: Vec::new() })
    }

    pub(crate) fn push(&mut self, time: f64, point: &[f64], out: &mut Vec<f64>) {
        let Some(sinc) = &mut self.sinc else { return self.grid.push(time, point, out) };
        self.between.clear();
        self.grid.push(time, point, &mut self.between);
        sinc.push(&self.between, out);
    }

    pub(crate) fn finish(&mut self, out: &mut Vec<f64>) {
        self.sinc.iter_mut().for_each(|sinc| sinc.finish(out));
    }
}
