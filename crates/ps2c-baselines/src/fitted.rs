use ndarray::Array2;
use ps2c_data::Collection;
use rayon::prelude::*;

use crate::Error;
use crate::bop::Bop;
use crate::boss::Boss;
use crate::cancel::{KeepGoing, check};
use crate::mistical::Mistical;
use crate::sax_vsm::SaxVsm;
use crate::series::{Series, prepare};
use crate::training::first_greatest;

/// A trained baseline, from [`Baseline::fit`](crate::Baseline::fit).
#[derive(Clone, Debug)]
pub struct Fitted {
    model: Model,
    classes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Model {
    Bop(Bop),
    SaxVsm(SaxVsm),
    Boss(Boss),
    Mistical(Mistical),
}

impl Fitted {
    pub(crate) fn new(model: Model, classes: Vec<String>) -> Self {
        Self { model, classes }
    }

    /// The classes of the training labels, in their sorted order.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// For each series, the place in [`classes`](Self::classes) of its first most probable class.
    ///
    /// # Errors
    ///
    /// As [`predict_proba`](Self::predict_proba).
    pub fn predict(
        &self,
        test: &Collection,
        keep_going: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<usize>, Error> {
        let probabilities = self.predict_proba(test, keep_going)?;
        Ok(probabilities.outer_iter().map(|row| first_greatest(row.iter().copied())).collect())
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
        match &self.model {
            Model::Bop(bop) => self.one_hot(&series, keep_going, |series| bop.classify(series)),
            Model::SaxVsm(vsm) => self.one_hot(&series, keep_going, |series| vsm.classify(series)),
            Model::Boss(boss) => boss.vote(&series, keep_going),
            Model::Mistical(mistical) => mistical.vote(&series, keep_going),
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
