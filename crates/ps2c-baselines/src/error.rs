use crate::Baseline;

/// Why a baseline could not be named, fitted or applied.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// `keep_going` returned false.
    #[error("cancelled")]
    Cancelled,
    /// The text names no baseline.
    #[error("a baseline must be one of {names}, got `{0}`", names = names())]
    UnknownName(String),
    /// The series have more than one channel.
    #[error("the baselines take series of 1 channel, got {0}")]
    ChannelCount(usize),
    /// The training series have no labels.
    #[error("the training series need labels, and have none")]
    Unlabelled,
    /// The training set has too few classes to tell apart.
    #[error("training needs at least 2 classes, got {0}")]
    TooFewClasses(usize),
    /// A stage of MiSTiCl refused the data.
    #[error("MiSTiCl cannot take these series: {0}")]
    Stage(Box<dyn std::error::Error + Send + Sync>),
}

fn names() -> String {
    let names: Vec<&str> = Baseline::ALL.iter().map(|baseline| baseline.name()).collect();
    names.join(", ")
}
