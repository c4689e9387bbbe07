use std::path::PathBuf;

use ps2c_transform::MAX_MAGNITUDE;

use crate::{Collection, FORMAT_VERSION};

/// Why a model could not be fitted, used, saved or loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range or misspelt.
    #[error("{name} must be {expected}, got {got}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// Its valid range.
        expected: String,
        /// The value given.
        got: String,
    },
    /// No parameter has this name.
    #[error("there is no parameter named {0:?}")]
    UnknownParameter(String),
    /// The data and parameters together would need too much memory.
    #[error(
        "fitting would need about {gib} GiB for {what}, and the limit is {limit} GiB; {remedy}"
    )]
    #[non_exhaustive]
    TooLarge {
        /// What would take the memory.
        what: &'static str,
        /// The estimated memory, in GiB.
        gib: u64,
        /// The limit.
        limit: u64,
        /// What to change.
        remedy: &'static str,
    },
    /// The process may not take the memory that the fit needs, as under `ulimit` or in a container.
    #[error(
        "fitting would need about {} MiB of memory for {what}, and only {} MiB are available to this process; {remedy}",
        .needed >> 20,
        .available >> 20
    )]
    #[non_exhaustive]
    Memory {
        /// What would take the memory.
        what: &'static str,
        /// The estimated memory, in bytes.
        needed: u64,
        /// The bytes that the process may still take.
        available: u64,
        /// What to change.
        remedy: &'static str,
    },
    /// No training series has a weight above 0.
    #[error("every weight is zero, so there is nothing to train on")]
    ZeroWeights,
    /// The series cannot be split into these folds. The text says what can be done.
    #[error("{0}")]
    Folds(String),
    /// The parts of a fit do not belong together. The text says how.
    #[error("{0}")]
    Parts(String),
    /// The model's file is of format 1, which stores no familiarity (out-of-distribution) scores.
    #[error(
        "this model comes from a file of format 1, which stores no familiarity (out-of-distribution) \
        scores; fit the model again"
    )]
    NoFamiliarity,
    /// The training series have no labels.
    #[error("training needs a label for each series")]
    Unlabelled,
    /// The training series have fewer than two classes.
    #[error("training needs at least 2 classes, got {0} class(es)")]
    TooFewClasses(usize),
    /// A target cannot be learned, or a model or a parameter is for the other task. The text says how.
    #[error("{0}")]
    Target(String),
    /// Every training series has the same features.
    #[error("nothing separates the classes: every series has the same shapelet features")]
    NothingSeparates,
    /// The data has more or fewer channels than the model.
    #[error("the model was trained on {expected} channel(s), but the data has {got}")]
    #[non_exhaustive]
    ChannelCount {
        /// The model's channels.
        expected: usize,
        /// The data's channels.
        got: usize,
    },
    /// The data's channels have other names than the model's, or another order.
    #[error("the model was trained on the channels {expected:?}, but the data has {got:?}")]
    #[non_exhaustive]
    ChannelNames {
        /// The model's channels.
        expected: Vec<String>,
        /// The data's channels.
        got: Vec<String>,
    },
    /// A series holds a value that is too large to compute with.
    #[error("row {row} holds {value:e}, but values must be within ±{MAX_MAGNITUDE:e}")]
    #[non_exhaustive]
    Magnitude {
        /// The series, from 1.
        row: usize,
        /// The value.
        value: f64,
    },
    /// The data has the same axis positions as the model, but in another order.
    #[error(
        "the data has the same axis positions as the training data, but in another order; read the data \
         for this model, so that its columns are matched by name"
    )]
    AxisOrder,
    /// Recordings cannot be resampled or cut as asked. The text names the flag to change.
    #[error("{0}")]
    Recording(String),
    /// The series or labels are malformed.
    #[error(transparent)]
    Data(#[from] ps2c_data::Error),
    /// A stage of the pipeline refused its input. The text is the stage's own.
    #[error("{0}")]
    Stage(String),
    /// The progress callback returned `false`.
    #[error("cancelled")]
    Cancelled,
    /// The bytes are not a model file.
    #[error("not a ps2c model file")]
    NotAModel,
    /// The model file is from a later version.
    #[error(
        "the model has format version {0}, but this ps2c reads up to {FORMAT_VERSION}: upgrade ps2c"
    )]
    LaterVersion(u32),
    /// The model file is cut short or altered.
    #[error("the model file is damaged: {0}")]
    Damaged(String),
    /// A file could not be read or written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another error, with the file that it is about.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: Box<Error>,
    },
}

impl Error {
    /// Names the recording that it is about, if there are several.
    pub(crate) fn about(self, data: &Collection, row: usize) -> Self {
        match (self, data.ids()) {
            (Self::Recording(text), Some(ids)) if data.len() > 1 => {
                Self::Recording(format!("`{}`: {text}", ids[row]))
            }
            (error, _) => error,
        }
    }
}

impl From<ps2c_learn::Error> for Error {
    fn from(error: ps2c_learn::Error) -> Self {
        match error {
            ps2c_learn::Error::Cancelled => Self::Cancelled,
            other => Self::Stage(other.to_string()),
        }
    }
}

macro_rules! from_stages {
    ($($stage:ty),*) => {$(
        impl From<$stage> for Error {
            fn from(error: $stage) -> Self {
                Self::Stage(error.to_string())
            }
        }
    )*};
}

from_stages!(
    ps2c_sax::Error,
    ps2c_index::Error,
    ps2c_sampler::Error,
    ps2c_transform::Error,
    linfa::Error
);
