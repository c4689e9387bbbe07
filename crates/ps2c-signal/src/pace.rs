//! The usual step of a clock, and what counts as a break in it.

/// A step of more than this many usual ones is a break. A shorter one is a few dropped points.
const BREAK: f64 = 5.0;
/// The steps of an even clock differ from the usual one by at most this share.
const EVEN: f64 = 0.01;
/// A rate within this share of a whole number is that number, measured with rounded times.
const WHOLE: f64 = 1e-3;

/// The sampling rate that some timestamps show, ignoring their breaks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    rate: f64,
    even: bool,
}

impl Pace {
    /// The pace of these times, in the order recorded. None unless most of them move forward.
    pub fn of(times: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut last = None;
        let steps = times.into_iter().filter_map(|time| Some(time - last.replace(time)?));
        let mut steps: Vec<f64> = steps.collect();
        let middle = steps.len().checked_sub(1)? / 2;
        let median = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
        // Times rounded to milliseconds step by 19, 19, 20 at 52 Hz, which only a mean shows.
        steps.retain(|step| (0.0..=BREAK * median).contains(step));
        let mean = steps.iter().sum::<f64>() / steps.len() as f64;
        let even = steps.iter().all(|step| (step - mean).abs() <= EVEN * mean);
        let (rate, whole) = (mean.recip(), mean.recip().round());
        let rate = if (rate - whole).abs() <= WHOLE * rate { whole } else { rate };
        (median > 0.0 && rate.is_normal()).then_some(Self { rate, even })
    }

    /// Points in a unit of time.
    pub fn rate(self) -> f64 {
        self.rate
    }

    /// Whether every step but the breaks is the usual one, to within 1%.
    pub fn is_even(self) -> bool {
        self.even
    }

    /// Whether a step goes back in time, or forward by more than five usual steps.
    pub fn is_break(self, step: f64) -> bool {
        step < 0.0 || step * self.rate > BREAK * (1.0 + EVEN)
    }

    /// Whether it could be a measurement of `rate`: within 2%, or within 10% if it is uneven.
    pub fn matches(self, rate: f64) -> bool {
        (self.rate / rate - 1.0).abs() <= if self.even { 0.02 } else { 0.1 }
    }
}
