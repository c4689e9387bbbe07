//! From uneven times to even ones, by straight lines between the points.

/// A point within this share of a step from a time of the grid is taken as it is. So a signal that
/// is on the grid but for the rounding of its times passes unchanged, and without delay.
pub(crate) const SNAP: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    rate: f64,
    /// The time of the first point, where the grid starts.
    origin: Option<f64>,
    /// The points given out so far.
    given: usize,
    /// The place on the grid of the last point, and its values.
    last: (f64, Vec<f64>),
}

impl Grid {
    pub(crate) fn new(rate: f64) -> Self {
        Self { rate, origin: None, given: 0, last: (0.0, Vec::new()) }
    }

    /// Whether points at these `times` would all pass unchanged.
    pub(crate) fn keeps(&self, times: &[f64]) -> bool {
        let is_on_grid = |(point, time): (i32, &f64)| {
            ((time - times[0]) * self.rate - f64::from(point)).abs() < SNAP
        };
        i32::try_from(times.len()).is_ok() && (0..).zip(times).all(is_on_grid)
    }

    /// Adds to `out` the points of the grid up to `time`, which is no earlier than the last.
    pub(crate) fn push(&mut self, time: f64, point: &[f64], out: &mut Vec<f64>) {
        let place = (time - *self.origin.get_or_insert(time)) * self.rate;
        let (from, before) = &mut self.last;
        while self.given as f64 <= place + SNAP {
            if self.given as f64 >= place - SNAP {
                out.extend(point);
            } else {
                let share = (self.given as f64 - *from) / (place - *from);
                out.extend(before.iter().zip(point).map(|(a, b)| a + share * (b - a)));
            }
            self.given += 1;
        }
        *from = place;
        point.clone_into(before);
    }
}
