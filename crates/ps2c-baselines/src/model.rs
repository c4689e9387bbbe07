use ndarray::Array2;
use ps2c_data::Collection;
use rayon::prelude::*;

use crate::Error;
use crate::bop::Bop;
use crate::boss::Boss;
use crate::cancel::{KeepGoing, check};
use crate::misticl::Misticl;
use crate::sax_vsm::SaxVsm;
use crate::series::{Series, prepare};
use crate::training::first_greatest;

/// A trained baseline, from [`Baseline::fit`](crate::Baseline::fit).
#[derive(Clone, Debug)]
pub struct Model {
    learned: Learned,
    classes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Learned {
    Bop(Bop),
    SaxVsm(SaxVsm),
    Boss(Boss),
    Misticl(Misticl),
}

impl Model {
    pub(crate) fn new(learned: Learned, classes: Vec<String>) -> Self {
        Self { learned, classes }
    }

    /// The classes of the training labels, in their sorted order.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The label of each series: the first of its most probable classes.
    ///
    /// # Errors
    ///
    /// As [`predict_proba`](Self::predict_proba).
    pub fn predict(
        &self,
        test: &Collection,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<&str>, Error> {
        let probabilities = self.predict_proba(test, keep_going)?;
        let classes = probabilities.outer_iter().map(|row| first_greatest(row.iter().copied()));
        Ok(classes.map(|class| self.classes[class].as_str()).collect())
    }

    /// A row for each series and a column for each class. A row sums to 1.
    ///
    /// BOSS and MiSTiCl give the shares of their members' and trees' votes. BoP and SAX-VSM have
    /// no probabilities, and give 1 to the class they predict.
    ///
    /// # Errors
    ///
    /// If `test` has several channels, and [`Error::Cancelled`] soon after `keep_going` returns
    /// false.
    pub fn predict_proba(
        &self,
        test: &Collection,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Array2<f64>, Error> {
        let series = prepare(test, keep_going)?;
        match &self.learned {
            Learned::Bop(bop) => self.one_hot(&series, keep_going, |series| bop.classify(series)),
            Learned::SaxVsm(vsm) => {
                self.one_hot(&series, keep_going, |series| vsm.classify(series))
            }
            Learned::Boss(boss) => boss.vote(&series, keep_going),
            Learned::Misticl(misticl) => misticl.vote(&series, keep_going),
        }
    }

    fn one_hot(
        &self,
        series: &[Series],
        keep_going: KeepGoing,
        classify: impl Fn(&Series) -> usize + Sync,
    ) -> Result<Array2<f64>, Error> {
        let classes = series.par_iter().map(|series| check(keep_going).map(|()| classify(series)));
        let classes: Vec<usize> = classes.collect::<Result<_, _>>()?;
        let chosen = |(row, class): (usize, usize)| f64::from(classes[row] == class);
        Ok(Array2::from_shape_fn((series.len(), self.classes.len()), chosen))
    }
}
