use std::fmt;
use std::str::FromStr;

use ps2c_data::Collection;

use crate::bop::Bop;
use crate::boss::Boss;
use crate::misticl::Misticl;
use crate::model::Learned;
use crate::sax_vsm::SaxVsm;
use crate::training::Training;
use crate::{Error, Model};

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

    /// Trains on labelled series of one channel and any lengths, parameter search included.
    ///
    /// Only MiSTiCl uses `seed`. `keep_going` is called often and from any thread, so it should
    /// cost no more than reading a clock.
    ///
    /// # Errors
    ///
    /// If `train` has several channels, no labels or fewer than two classes, and
    /// [`Error::Cancelled`] soon after `keep_going` returns false.
    pub fn fit(
        self,
        train: &Collection,
        seed: u64,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Model, Error> {
        let labels = train.labels().ok_or(Error::Unlabelled)?;
        let training = Training::new(train, labels, keep_going)?;
        let learned = match self {
            Self::Bop => Learned::Bop(Bop::fit(&training, keep_going)?),
            Self::SaxVsm => Learned::SaxVsm(SaxVsm::fit(&training, keep_going)?),
            Self::Boss => Learned::Boss(Boss::fit(&training, keep_going)?),
            Self::Misticl => Learned::Misticl(Misticl::fit(&training, seed, keep_going)?),
        };
        Ok(Model::new(learned, labels.classes().to_vec()))
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Reads a [`name`](Baseline::name), ignoring case and hyphens.
impl FromStr for Baseline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let letters = |name: &str| name.trim().replace(['-', '_'], "").to_ascii_lowercase();
        let found = Self::ALL.iter().find(|baseline| letters(baseline.name()) == letters(text));
        found.copied().ok_or_else(|| Error::UnknownName(text.to_owned()))
    }
}
