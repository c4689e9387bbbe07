use std::ops::Range;

use crate::limits::{FLAT, MAX_SCALED, ROUNDING};
use crate::moments::Moments;
use crate::simd::vectorised;
use crate::{Error, Frame, Scale, Scaling, View};

/// One view of one channel of a series, centred and scaled in `f64` and ready to be smoothed.
#[derive(Clone, Debug)]
pub struct Signal {
    /// `sums[t]` is the sum of the first `t` points of the z-normalised view.
    sums: Vec<f64>,
    /// z × gain + shift is in the units of the scale.
    gain: f64,
    shift: f64,
}

impl Signal {
    /// Prepares the `view` of `values`, of which there must be at least one. For a whitened view,
    /// they must be those of the whitened channel.
    pub fn new(values: &[f64], view: View, scale: Scale) -> Result<Self, Error> {
        let mut signal = Self { sums: Vec::with_capacity(values.len() + 1), ..Self::empty() };
        vectorised(
            #[inline(always)]
            || signal.load(values, view, scale),
        )?;
        Ok(signal)
    }

    pub(crate) fn empty() -> Self {
        Self { sums: Vec::new(), gain: 0.0, shift: 0.0 }
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, values: &[f64], view: View, scale: Scale) -> Result<(), Error> {
        let Moments { mean, deviation, peak } = Moments::of(values, view, &mut self.sums)?;
        // The floors keep rounding noise from being blown up into a shape.
        let unit = deviation.max(ROUNDING / f64::from(FLAT) * peak).max(1e-10 * scale.deviation());
        let inverse = if deviation > f64::from(FLAT) * unit { unit.recip() } else { 0.0 };
        let mut total = 0.0;
        for value in &mut self.sums {
            (*value, total) = (total, total + *value * inverse);
        }
        self.sums.push(total);
        let scaled = |value: f64| (value / scale.deviation()).clamp(-MAX_SCALED, MAX_SCALED);
        let level = mean - scale.mean();
        let level = if level.abs() > ROUNDING * peak { level } else { 0.0 };
        (self.gain, self.shift) = match scale.scaling() {
            Scaling::Shared => (scaled(unit), scaled(level)),
            Scaling::Centred => (scaled(unit), 0.0),
            Scaling::PerSeries => (1.0, 0.0),
        };
        Ok(())
    }

    /// The number of points in the view.
    pub fn length(&self) -> usize {
        self.sums.len() - 1
    }

    /// The view in the units of its scale, without smoothing.
    pub fn values(&self) -> Vec<f64> {
        self.sums.windows(2).map(|ends| (ends[1] - ends[0]) * self.gain + self.shift).collect()
    }

    /// The [averages](crate::Windows::averages) that `frame` takes, without the cost of its windows.
    pub fn smoothed(&self, frame: Frame) -> Result<Vec<f32>, Error> {
        frame.check()?;
        let mut averages = vec![0.0; self.averages(&frame)];
        vectorised(
            #[inline(always)]
            || self.smooth(&frame, &mut averages),
        );
        Ok(averages)
    }

    /// The mean of these points of the view, in the units of its scale.
    #[inline(always)]
    pub(crate) fn mean(&self, points: Range<usize>) -> f64 {
        let sum = self.sums[points.end] - self.sums[points.start];
        sum / points.len() as f64 * self.gain + self.shift
    }

    /// The number of averages that `frame` takes.
    pub(crate) fn averages(&self, frame: &Frame) -> usize {
        self.length().div_ceil(frame.step)
    }

    /// Fills `out` with the averages. A normalised frame reads the z-normalised view, whose
    /// precision does not depend on the series' level.
    #[inline(always)]
    pub(crate) fn smooth(&self, frame: &Frame, out: &mut [f32]) {
        let (gain, shift) = if frame.normalised { (1.0, 0.0) } else { (self.gain, self.shift) };
        let (length, width, step) = (self.length(), frame.smoothing, frame.step);
        // Boxes `head..tail` lie wholly inside the series.
        let (centre, before) = ((step - 1) / 2, (width - 1) / 2);
        let head = before.saturating_sub(centre).div_ceil(step).min(out.len());
        let tail = length.saturating_sub(centre + width / 2).div_ceil(step).max(head);
        for index in (0..head).chain(tail..out.len()) {
            let span = frame.box_of(index, length);
            let mean = (self.sums[span.end] - self.sums[span.start]) / span.len() as f64;
            out[index] = (mean * gain + shift) as f32;
        }
        if head < tail {
            let (first, gain) = (head * step + centre - before, gain / width as f64);
            let (low, high) = (&self.sums[first..], &self.sums[first + width..]);
            let average = |low: f64, high: f64| ((high - low) * gain + shift) as f32;
            let out = out[head..tail].iter_mut();
            if step == 1 {
                out.zip(low).zip(high).for_each(|((out, &low), &high)| *out = average(low, high));
            } else {
                out.enumerate().for_each(|(k, out)| *out = average(low[k * step], high[k * step]));
            }
        }
    }
}
