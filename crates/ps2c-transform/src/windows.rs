use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::limits::FLAT;
use crate::simd::Kernel;
use crate::{Error, Frame, Signal, SimdLevel};

/// The kernels work on up to this many windows at once, and may read that far past the last.
pub(crate) const OVERRUN: usize = 16;
/// Added to a window's deviation, in quadrature, when it is normalised. The series' own deviation
/// is 1, so a ripple on a quiet stretch stays small beside a real shape.
const SOFTNESS: f32 = 0.1;

/// The windows that a [`Frame`] cuts from a [`Signal`]. There is always at least one.
///
/// Window `t` is (points − `means[t]`) × `gains[t]`, with squared norm `energies[t]`. Each of
/// these vectors runs at least `OVERRUN` past the last window.
#[derive(Clone, Debug)]
pub struct Windows {
    pub(crate) frame: Frame,
    pub(crate) count: usize,
    /// The frame's spacing, kept to spare the kernels a division.
    pub(crate) spacing: usize,
    /// The averages, between zeros. Point `j` of window `t` is `points[t + j × spacing]`.
    pub(crate) points: Vec<f32>,
    averages: std::ops::Range<usize>,
    pub(crate) means: Vec<f32>,
    pub(crate) gains: Vec<f32>,
    pub(crate) energies: Vec<f32>,
}

impl Windows {
    /// Cuts `signal`, which should be the frame's view of the frame's channel.
    pub fn new(signal: &Signal, frame: Frame) -> Result<Self, Error> {
        struct Cut<'a>(&'a Signal, Frame);
        impl Kernel for Cut<'_> {
            type Output = Windows;
            #[inline(always)]
            fn run<S: Simd>(self, simd: S) -> Windows {
                let mut windows = Windows::empty();
                windows.cut(self.0, self.1);
                windows.measure(simd);
                windows
            }
        }
        frame.check()?;
        Ok(SimdLevel::current().run(Cut(signal, frame)))
    }

    /// The number of windows.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The smoothed view, one average for each step, without padding.
    pub fn averages(&self) -> &[f32] {
        &self.points[self.averages.clone()]
    }

    /// The window whose middle is nearest to average number `average`.
    pub fn centred_on(&self, average: usize) -> usize {
        let padded = average.saturating_add(self.averages.start);
        padded.saturating_sub(self.frame.reach() / 2).min(self.count - 1)
    }

    /// The points of a window as shapelets see them. A flat window normalises to zeros.
    pub fn get(&self, window: usize) -> Option<Vec<f32>> {
        (window < self.count).then(|| {
            let points = self.points[window..].iter().step_by(self.spacing);
            let (mean, gain) = (self.means[window], self.gains[window]);
            points.take(self.frame.length).map(|point| (point - mean) * gain).collect()
        })
    }

    /// The Euclidean distance from each window to `values`, which has a value for each point.
    pub fn distances(&self, values: &[f32]) -> Result<Vec<f32>, Error> {
        crate::shapelet::check_length(&self.frame, values)?;
        Ok(SimdLevel::current().run(Profile { windows: self, values }))
    }

    pub(crate) fn empty() -> Self {
        let [points, means, gains, energies] = Default::default();
        Self {
            frame: Frame::new(1),
            count: 0,
            spacing: 1,
            points,
            averages: 0..0,
            means,
            gains,
            energies,
        }
    }

    /// Sets the points. The other vectors are stale until [`Self::measure`].
    #[inline(always)]
    pub(crate) fn cut(&mut self, signal: &Signal, frame: Frame) {
        let averages = signal.averages(&frame);
        let (lead, count) = frame.layout(averages);
        (self.frame, self.count, self.averages) = (frame, count, lead..lead + averages);
        self.spacing = frame.spacing();
        self.points.clear();
        self.points.resize(count + frame.reach() + OVERRUN, 0.0);
        signal.smooth(&frame, &mut self.points[lead..lead + averages]);
    }

    /// Changes to `frame` if it would cut the same points, and returns whether it did.
    #[inline(always)]
    pub(crate) fn reframe(&mut self, frame: Frame) -> bool {
        let fits = |frame: Frame| !frame.padded && frame.reach() < self.averages.len();
        if (Frame { length: frame.length, ..self.frame }) == frame
            && fits(frame)
            && fits(self.frame)
        {
            (self.frame, self.count) = (frame, self.averages.len() - frame.reach());
        }
        self.frame == frame
    }

    #[inline(always)]
    pub(crate) fn measure<S: Simd>(&mut self, simd: S) {
        for vector in [&mut self.means, &mut self.gains, &mut self.energies] {
            vector.resize(vector.len().max(self.count + OVERRUN), 0.0);
        }
        if self.frame.normalised {
            self.measure_as::<S, true>(simd);
        } else {
            self.measure_as::<S, false>(simd);
        }
    }

    #[inline(always)]
    fn measure_as<S: Simd, const NORMALISED: bool>(&mut self, simd: S) {
        let (points, spacing, length) = (&self.points[..], self.spacing, self.frame.length);
        let (zero, share) = (f32x16::splat(simd, 0.0), (length as f32).recip());
        let outputs = self.means.as_chunks_mut().0.iter_mut();
        let outputs =
            outputs.zip(self.gains.as_chunks_mut().0).zip(self.energies.as_chunks_mut().0);
        for (first, ((means, gains), energies)) in (0..self.count).step_by(16).zip(outputs) {
            // Sums are taken about the window's first point, so that its level does not cancel.
            let origin =
                if NORMALISED { f32x16::from_slice(simd, &points[first..][..16]) } else { zero };
            let (mut sum, mut energy, mut gain) = (zero, zero, zero + 1.0);
            for j in usize::from(NORMALISED)..length {
                let mut point = f32x16::from_slice(simd, &points[first + j * spacing..][..16]);
                if NORMALISED {
                    point -= origin;
                    sum += point;
                }
                energy = point.mul_add(point, energy);
            }
            if NORMALISED {
                energy -= sum * sum * share;
                let variance = energy * share;
                let softened = (variance + SOFTNESS * SOFTNESS).sqrt().recip();
                gain = variance.simd_gt(FLAT * FLAT).select(softened, zero);
                energy *= gain * gain;
            }
            sum.mul_add(share, origin).store_array(means);
            gain.store_array(gains);
            energy.store_array(energies);
        }
    }
}

/// The distance from a shapelet to each window.
struct Profile<'a> {
    windows: &'a Windows,
    values: &'a [f32],
}

impl Kernel for Profile<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f32> {
        let (windows, lanes) = (self.windows, S::f32s::LEN);
        let spacing = windows.spacing;
        let mut distances = vec![0.0; windows.count.next_multiple_of(lanes)];
        for (first, out) in (0..).step_by(lanes).zip(distances.chunks_exact_mut(lanes)) {
            let mean = S::f32s::from_slice(simd, &windows.means[first..][..lanes]);
            let gain = S::f32s::from_slice(simd, &windows.gains[first..][..lanes]);
            let mut sum = S::f32s::splat(simd, 0.0);
            for (j, &value) in self.values.iter().enumerate() {
                let point = &windows.points[first + j * spacing..][..lanes];
                let gap = (S::f32s::from_slice(simd, point) - mean) * gain - value;
                sum = gap.mul_add(gap, sum);
            }
            sum.sqrt().store_slice(out);
        }
        distances.truncate(windows.count);
        distances
    }
}
