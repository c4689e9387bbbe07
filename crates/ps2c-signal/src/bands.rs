//! The energy of a signal in frequency bands, frame by frame.
//!
//! A model stores only its number of bands and its rate, so what follows from those here is part of
//! its file format.

use std::f64::consts::TAU;
use std::fmt;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};

use crate::fourier::{Fourier, LANES};
use crate::{Error, MAX_BANDS, Target};

const FRAME_SECONDS: f64 = 0.032;
/// A frame has at least so many points for each band, so that slow signals have bins to share out.
const POINTS_PER_BAND: usize = 8;
const MAX_FRAME: usize = 1 << 16;
/// The frequency in hertz below which the mel scale is nearly linear.
const MEL_KNEE: f64 = 700.0;
/// Energies below this share of the mean count as that share, so that silence has a logarithm.
const FLOOR: f64 = 1e-8;

/// A mel filter bank: triangular frequency bands, evenly spaced on the mel scale from 0 to half the
/// sampling rate.
///
/// Frames last 32 ms, or 8 points for each band if that is longer, and overlap by 11/16. So at
/// audio rates they are 10 ms apart.
///
/// ```
/// use ps2c_signal::Bands;
///
/// let bands = Bands::new(16, Some(8000.0))?;
/// let tone = (0..8000).map(|point| (f64::from(point) * std::f64::consts::TAU / 8.0).sin());
/// let energies = bands.log_energies(&Vec::from_iter(tone));
/// let loudest = (0..16).max_by(|&a, &b| energies[a][0].total_cmp(&energies[b][0])).unwrap();
/// assert_eq!((energies[0].len(), bands.centres()[loudest].round()), (97, 1015.0));
/// # Ok::<(), ps2c_signal::Error>(())
/// ```
#[derive(Clone)]
pub struct Bands {
    window: Vec<f64>,
    hop: usize,
    centres: Vec<f64>,
    /// For each band, its first bin and the weights from there on.
    filters: Vec<(usize, Vec<f64>)>,
    fourier: Fourier,
}

impl Bands {
    /// So many bands for signals at `rate` hertz. Without one, the rate is taken to be 1.
    pub fn new(count: usize, rate: Option<f64>) -> Result<Self, Error> {
        if !(1..=MAX_BANDS).contains(&count) {
            return Err(Error::Bands(count));
        }
        let rate = Target::new(rate.unwrap_or(1.0))?.rate();
        let frame = (FRAME_SECONDS * rate).round() as usize;
        let frame = frame.clamp(POINTS_PER_BAND * count, MAX_FRAME);
        let size = frame.next_power_of_two();
        let top = (rate / 2.0 / MEL_KNEE).ln_1p();
        let edge = |edge: usize| MEL_KNEE * (top * edge as f64 / (count + 1) as f64).exp_m1();
        let edges = Vec::from_iter((0..count + 2).map(edge));
        let filter = |edges: &[f64]| {
            let [low, centre, high] = [0, 1, 2].map(|edge| edges[edge] / rate * size as f64);
            let weight = |bin: usize| {
                let (up, down) = (bin as f64 - low, high - bin as f64);
                (up / (centre - low)).min(down / (high - centre)).max(0.0)
            };
            let first = low.ceil() as usize;
            (first, (first..=(high as usize).min(size / 2)).map(weight).collect())
        };
        let hann = |point: usize| 0.5 - 0.5 * (TAU * (point as f64 + 0.5) / frame as f64).cos();
        Ok(Self {
            window: (0..frame).map(hann).collect(),
            hop: frame * 5 / 16,
            centres: edges[1..=count].to_vec(),
            filters: edges.windows(3).map(filter).collect(),
            fourier: Fourier::new(size),
        })
    }

    /// The frequency at which each band peaks, from the lowest up.
    pub fn centres(&self) -> &[f64] {
        &self.centres
    }

    /// The points from the start of one frame to that of the next.
    pub fn hop(&self) -> usize {
        self.hop
    }

    /// The weight of each point of a frame. Zeros follow it, up to a power of two.
    pub fn window(&self) -> &[f64] {
        &self.window
    }

    /// For each band, its first bin of the spectrum and the weights of the powers from there on.
    pub fn filters(&self) -> &[(usize, Vec<f64>)] {
        &self.filters
    }

    /// The frames in so many points. A signal that is shorter than a frame has one.
    pub fn frames(&self, points: usize) -> usize {
        1 + points.saturating_sub(self.window.len()) / self.hop
    }

    /// For each band, the natural logarithm of its energy in each frame, less the mean of them all.
    /// So neither the signal's level nor its scale changes them.
    pub fn log_energies(&self, signal: &[f64]) -> Vec<Vec<f64>> {
        let mut bands = dispatch!(Level::new(), simd => self.energies(simd, signal));
        let floor = FLOOR * mean(bands.iter().flatten().copied()) + f64::MIN_POSITIVE;
        bands.iter_mut().flatten().for_each(|energy| *energy = (*energy + floor).ln());
        let usual = mean(bands.iter().flatten().copied());
        bands.iter_mut().flatten().for_each(|energy| *energy -= usual);
        bands
    }

    /// No operation is fused or reordered, so every processor gives the same bits.
    #[inline(always)]
    fn energies<S: Simd>(&self, simd: S, signal: &[f64]) -> Vec<Vec<f64>> {
        let (frames, length) = (self.frames(signal.len()), self.window.len().min(signal.len()));
        let mut bands = vec![Vec::with_capacity(frames); self.filters.len()];
        let (zero, size) = (f64x4::splat(simd, 0.0), self.fourier.size());
        let (mut points, mut powers) = (vec![zero; size], vec![zero; size / 2 + 1]);
        for first in (0..frames).step_by(LANES) {
            // Lanes beyond the last frame repeat it.
            let frame = |lane| &signal[(frames - 1).min(first + lane) * self.hop..][..length];
            let [a, b, c, d] = [frame(0), frame(1), frame(2), frame(3)];
            for (t, point) in points[..length].iter_mut().enumerate() {
                *point = [a[t], b[t], c[t], d[t]].simd_into(simd);
            }
            let (origin, mut sum) = (points[0], zero);
            for &point in &points[..length] {
                sum += point - origin;
            }
            let level = origin + sum / length as f64;
            for (point, &weight) in points[..length].iter_mut().zip(&self.window) {
                *point = (*point - level) * weight;
            }
            points[length..].fill(zero);
            self.fourier.powers(&mut points, &mut powers);
            for (band, (bin, weights)) in bands.iter_mut().zip(&self.filters) {
                let mut energy = zero;
                for (&power, &weight) in powers.iter().skip(*bin).zip(weights) {
                    energy += power * weight;
                }
                band.extend(&energy.as_slice()[..LANES.min(frames - first)]);
            }
        }
        bands
    }
}

/// Taken about the first value, so that it is exact if they are all the same.
fn mean(mut values: impl Iterator<Item = f64>) -> f64 {
    let first = values.next().unwrap_or(0.0);
    let (count, sum) = values.fold((1.0, 0.0), |(n, sum), value| (n + 1.0, sum + (value - first)));
    first + sum / count
}

impl fmt::Debug for Bands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Bands");
        fields.field("centres", &self.centres).field("hop", &self.hop).finish_non_exhaustive()
    }
}
