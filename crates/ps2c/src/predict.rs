//! What a model makes of new series.

use ndarray::{Array2, ArrayView2, Axis};
use ps2c_learn::Familiarity;
use rayon::prelude::*;

use crate::familiar::{self, Verdict};
use crate::head::{FittedHead, first_highest};
use crate::{Collection, Error, Model, Unlike, features};

/// Features are computed for about this many cells at a time, so that they stay in cache.
const BATCH_CELLS: usize = 1 << 17;

/// What a model makes of some series. Each matrix has a row for each series and a column for each
/// of [`Model::classes`].
#[derive(Clone, Debug, PartialEq)]
pub struct Predictions {
    pub(crate) indices: Vec<usize>,
    scores: Array2<f64>,
    pub(crate) probabilities: Array2<f64>,
    /// The label of what is rejected, and for each series whether it is.
    pub(crate) rejected: Option<(String, Vec<bool>)>,
    /// Empty unless they were assessed.
    pub(crate) verdicts: Vec<Verdict>,
}

impl Predictions {
    /// The predicted class of each series, as its place in [`Model::classes`]: the first with the
    /// highest score.
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// The head's scores. For trees these are the probabilities.
    pub fn scores(&self) -> ArrayView2<'_, f64> {
        self.scores.view()
    }

    /// The probabilities, which sum to 1 in each row.
    pub fn probabilities(&self) -> ArrayView2<'_, f64> {
        self.probabilities.view()
    }

    /// The [familiarity](Model::familiarity) of the series at `row`, if it was [assessed](Model::assess).
    pub fn familiarity(&self, row: usize) -> Option<f64> {
        Some(self.verdicts.get(row)?.familiarity)
    }

    /// The label that the series at `row` gets in place of its class, if it was [rejected](Model::decide).
    pub fn rejected(&self, row: usize) -> Option<&str> {
        self.rejected.as_ref().filter(|all| all.1.get(row) == Some(&true)).map(|all| &*all.0)
    }

    /// The likely reason, if its familiarity is 0.
    pub fn unlike(&self, row: usize) -> Option<Unlike> {
        self.verdicts.get(row)?.unlike
    }
}

impl Model {
    /// The label of each series.
    pub fn predict(&self, data: &Collection) -> Result<Vec<&str>, Error> {
        let indices = self.classify(data)?.indices;
        Ok(indices.into_iter().map(|class| self.classes[class].as_str()).collect())
    }

    /// The probability of each of [`classes`](Self::classes), in a row for each series.
    pub fn predict_proba(&self, data: &Collection) -> Result<Array2<f64>, Error> {
        Ok(self.classify(data)?.probabilities)
    }

    /// Classes, scores and probabilities together, for the cost of one.
    pub fn classify(&self, data: &Collection) -> Result<Predictions, Error> {
        self.predictions(data, None)
    }

    /// As [`classify`](Self::classify), with each series' familiarity if the model
    /// [has](Self::has_familiarity) that.
    pub fn assess(&self, data: &Collection) -> Result<Predictions, Error> {
        self.predictions(data, self.familiarity.as_ref())
    }

    /// For each series, from 0 to 1: the share of training series that lie at least as far from the
    /// others as it does. About one ordinary series in twenty has 0.05 or less, and one that is
    /// unlike anything in training has 0, however sure the head is of its class.
    pub fn familiarity(&self, data: &Collection) -> Result<Vec<f64>, Error> {
        let familiarity = self.familiarity.as_ref().ok_or(Error::NoFamiliarity)?;
        let (_, verdicts) = self.scores(data, Some(familiarity))?;
        Ok(verdicts.iter().map(|verdict| verdict.familiarity).collect())
    }

    /// Whether it can tell familiarity, as every model does but one from a file of format 1.
    pub fn has_familiarity(&self) -> bool {
        self.familiarity.is_some()
    }

    fn predictions(
        &self,
        data: &Collection,
        familiarity: Option<&Familiarity>,
    ) -> Result<Predictions, Error> {
        self.check_classifier()?;
        let (scores, verdicts) = self.scores(data, familiarity)?;
        let rows = scores.rows().into_iter();
        let indices = rows.map(|row| first_highest(row.iter().copied().enumerate())).collect();
        let probabilities = self.head.probabilities(&scores);
        Ok(Predictions { indices, probabilities, scores, verdicts, rejected: None })
    }

    /// The head's scores, whatever they mean, and a verdict on each series given `familiarity`.
    pub(crate) fn scores(
        &self,
        data: &Collection,
        familiarity: Option<&Familiarity>,
    ) -> Result<(Array2<f64>, Vec<Verdict>), Error> {
        let (data, columns) = (&*self.prepare(data)?, self.columns());
        let judge = |row: usize, features: &[f32]| {
            familiarity.map(|known| familiar::judge(known, features, data.series(row))).transpose()
        };
        let mut scores = Array2::zeros((data.len(), columns));
        let mut verdicts = Vec::new();
        match &self.head {
            FittedHead::Ridge(ridge) => {
                let cells = scores.as_slice_mut().unwrap_or_default();
                let rows = cells.par_chunks_mut(columns).enumerate().with_max_len(8);
                verdicts.par_extend(rows.map(|(row, scores)| {
                    let features = self.transform.row(&features::channels(data.series(row)))?;
                    scores.copy_from_slice(&ridge.scores(&features)?);
                    if let Some(statistics) = &self.statistics {
                        statistics.blend.add_votes(&statistics.features(data, row)?, scores)?;
                    }
                    judge(row, &features)
                }));
            }
            FittedHead::Forest(forest) => {
                let batch = (BATCH_CELLS / self.transform.width()).max(1024);
                let parts = scores.axis_chunks_iter_mut(Axis(0), batch);
                for (first, mut part) in (0..).step_by(batch).zip(parts) {
                    let x = features::matrix(&self.transform, data, first..first + part.nrows())?;
                    part.assign(&forest.probability_matrix(x.view())?);
                    let rows = x.as_slice().unwrap_or_default().par_chunks(x.ncols()).enumerate();
                    verdicts.par_extend(rows.map(|(row, features)| judge(first + row, features)));
                }
            }
        }
        let verdicts =
            verdicts.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
        Ok((scores, verdicts))
    }

    /// The features that the head sees: a row for each series, and a column for each of
    /// [`feature_names`](Self::feature_names).
    pub fn transform(&self, data: &Collection) -> Result<Array2<f32>, Error> {
        let data = &*self.prepare(data)?;
        let x = features::matrix(&self.transform, data, 0..data.len())?;
        let Some(statistics) = &self.statistics else { return Ok(x) };
        let further = (0..data.len()).into_par_iter().map(|row| statistics.features(data, row));
        let further = further.collect::<Result<Vec<_>, _>>()?;
        let mut all = Array2::zeros((x.nrows(), x.ncols() + self.statistics()));
        for ((mut to, x), further) in all.outer_iter_mut().zip(x.outer_iter()).zip(further) {
            to.iter_mut().zip(x.iter().chain(&further)).for_each(|(to, &from)| *to = from);
        }
        Ok(all)
    }
}
