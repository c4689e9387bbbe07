use crate::signal::MAX_SCALED;
use crate::{Error, Frame};

/// A number that describes how a series matches a shapelet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// The least Euclidean distance to any window.
    Distance,
    /// The share of the windows that match: those nearer than the shapelet's threshold.
    Count,
    /// The mean position of the matches, or of the nearest window if there are none, from 0 at the
    /// start of the series to 1 at its end.
    Position,
}

impl Feature {
    /// The name used in flags and files: `distance`, `count` or `position`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Distance => "distance",
            Self::Count => "count",
            Self::Position => "position",
        }
    }
}

/// A short shape, with the frame in which series are searched for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shapelet {
    frame: Frame,
    values: Vec<f32>,
    threshold: f32,
}

pub(crate) fn check_length(frame: &Frame, values: &[f32]) -> Result<(), Error> {
    let (wanted, got) = (frame.length, values.len());
    if wanted != got {
        return Err(Error::Invalid(format!("the frame has {wanted} points, got {got} values")));
    }
    Ok(())
}

impl Shapelet {
    /// A shapelet with a value for each point of `frame`, in the units of the frame's windows.
    /// For a normalised frame, that is z-normalised. Its threshold is 0.
    pub fn new(frame: Frame, values: Vec<f32>) -> Result<Self, Error> {
        frame.check()?;
        check_length(&frame, &values)?;
        let limit = 1e4 * MAX_SCALED as f32;
        if let Some(value) = values.iter().find(|value| value.is_nan() || value.abs() > limit) {
            let text = format!("a shapelet's values must be within ±{limit:e}, got {value:e}");
            return Err(Error::Invalid(text));
        }
        Ok(Self { frame, values, threshold: 0.0 })
    }

    /// Sets the distance below which a window is a match.
    pub fn with_threshold(self, threshold: f32) -> Result<Self, Error> {
        if !(0.0..=1e17).contains(&threshold) {
            let text = format!("a threshold must be from 0 to 1e17, got {threshold:e}");
            return Err(Error::Invalid(text));
        }
        Ok(Self { threshold, ..self })
    }

    /// How series are cut into windows for it.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// Its points.
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// The distance below which a window is a match.
    pub fn threshold(&self) -> f32 {
        self.threshold
    }
}
