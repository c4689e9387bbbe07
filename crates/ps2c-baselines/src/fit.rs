//! From the name of a baseline to its model.

use crate::bop::Bop;
use crate::boss::Boss;
use crate::misticl::Misticl;
use crate::model::Learned;
use crate::sax_vsm::SaxVsm;
use crate::training::Training;
use crate::{Baseline, Error, Model};
use ps2c_data::Collection;
use std::str::FromStr;

impl Baseline {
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

/// Reads a [`name`](Baseline::name), ignoring case and hyphens.
impl FromStr for Baseline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let letters = |name: &str| name.trim().replace(['-', '_'], "").to_ascii_lowercase();
        let found = Self::ALL.iter().find(|baseline| letters(baseline.name()) == letters(text));
        found.copied().ok_or_else(|| Error::UnknownName(text.to_owned()))
    }
}
