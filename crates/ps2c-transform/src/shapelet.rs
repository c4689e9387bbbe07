use crate::limits::MAX_SCALED;
use crate::{Error, Frame};

/// A number that describes how a series matches a shapelet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// The least Euclidean distance to any window.
    Distance,
    /// The greatest Euclidean distance to any window: large where the opposite shape occurs.
    Farthest,
    /// How many and how close the matches are: the windows nearer than the shapelet's threshold. A
    /// match at distance d weighs threshold² − d², and this is the root of a window's mean weight.
    Strength,
    /// How far the matches lie from the shapelet's home (its original position), as a share of the
    /// series' length: the root mean square, with the weights of `Strength`. It is ½ if there are no
    /// matches.
    Drift,
}

impl Feature {
    /// Every feature.
    pub const ALL: &[Self] = &[Self::Distance, Self::Farthest, Self::Strength, Self::Drift];

    /// The name used in flags and files: that of the variant, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Distance => "distance",
            Self::Farthest => "farthest",
            Self::Strength => "strength",
            Self::Drift => "drift",
        }
    }
}

/// A short subsequence, with the frame in which series are searched for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shapelet {
    frame: Frame,
    values: Vec<f32>,
    threshold: f32,
    home: f32,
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
    /// For a normalised frame, that is z-normalised. Its threshold is 0 and its home ½.
    pub fn new(frame: Frame, values: Vec<f32>) -> Result<Self, Error> {
        frame.check()?;
        check_length(&frame, &values)?;
        let limit = 1e4 * MAX_SCALED as f32;
        if let Some(value) = values.iter().find(|value| value.is_nan() || value.abs() > limit) {
            let text = format!("a shapelet's values must be within ±{limit:e}, got {value:e}");
            return Err(Error::Invalid(text));
        }
        Ok(Self { frame, values, threshold: 0.0, home: 0.5 })
    }

    /// The paper's shapelet: a subsequence that is compared, as it is, with every run of as many
    /// values of channel 0.
    pub fn from_subsequence(values: &[f64]) -> Result<Self, Error> {
        if values.is_empty() {
            return Err(Error::Invalid("a shapelet needs at least one value".into()));
        }
        Self::new(Frame::new(values.len()), values.iter().map(|&value| value as f32).collect())
    }

    /// Sets the distance below which a window is a match.
    pub fn with_threshold(self, threshold: f32) -> Result<Self, Error> {
        if !(0.0..=1e14).contains(&threshold) {
            let text = format!("a threshold must be from 0 to 1e14, got {threshold:e}");
            return Err(Error::Invalid(text));
        }
        Ok(Self { threshold, ..self })
    }

    /// Sets where it is expected, from 0 at the start of a series to 1 at its end.
    pub fn with_home(self, home: f32) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&home) {
            return Err(Error::Invalid(format!("a home must be from 0 to 1, got {home}")));
        }
        Ok(Self { home, ..self })
    }

    /// Where it is expected, from 0 at the start of a series to 1 at its end.
    pub fn home(&self) -> f32 {
        self.home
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
