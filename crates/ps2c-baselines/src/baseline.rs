use std::fmt;

/// A classifier, with the settings behind its published figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Baseline {
    /// Bag of Patterns: the nearest histogram of SAX words.
    Bop,
    /// SAX-VSM: the most similar tf-idf class vector of SAX words.
    SaxVsm,
    /// Bag of SFA Symbols: a vote of nearest histograms of Fourier words, over many windows.
    Boss,
    /// MiSTiCl: extra trees on the distances to shapelets that string mining finds.
    Misticl,
}

impl Baseline {
    /// Every baseline, oldest first.
    pub const ALL: &[Self] = &[Self::Bop, Self::SaxVsm, Self::Boss, Self::Misticl];

    /// The name that its authors use, such as `SAX-VSM`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bop => "BoP",
            Self::SaxVsm => "SAX-VSM",
            Self::Boss => "BOSS",
            Self::Misticl => "MiSTiCl",
        }
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
