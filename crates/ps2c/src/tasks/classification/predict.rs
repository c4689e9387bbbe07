//! A classifier's labels, scores and probabilities for new series.

use ndarray::{Array2, ArrayView2};

use crate::familiarity::Assessment;
use crate::heads::first_highest;
use crate::prepare::Prepared;
use crate::{Collection, Error, Model, Unlike};

/// A classifier's predictions for some series. Each matrix has a row for each series and a column for
/// each of [`Model::classes`].
#[derive(Clone, Debug, PartialEq)]
pub struct Predictions {
    pub(crate) indices: Vec<usize>,
    scores: Array2<f64>,
    pub(crate) probabilities: Array2<f64>,
    /// The label of what is rejected, and for each series whether it is.
    pub(crate) rejected: Option<(String, Vec<bool>)>,
    /// Empty unless they were assessed.
    pub(crate) assessments: Vec<Assessment>,
}

impl Predictions {
    /// Those of a model from elsewhere.
    pub(super) fn given(indices: Vec<usize>, probabilities: Array2<f64>) -> Self {
        let scores = probabilities.clone();
        Self { indices, scores, probabilities, rejected: None, assessments: Vec::new() }
    }

    /// The predicted class of each series, as an index into [`Model::classes`]: the first with the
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
        Some(self.assessments.get(row)?.familiarity)
    }

    /// The label that the series at `row` gets in place of its class, if it was [rejected](Model::decide).
    pub fn rejected(&self, row: usize) -> Option<&str> {
        self.rejected.as_ref().filter(|all| all.1.get(row) == Some(&true)).map(|all| &*all.0)
    }

    /// The likely reason why the series at `row` is out of distribution, if its familiarity is 0.
    pub fn unlike(&self, row: usize) -> Option<Unlike> {
        self.assessments.get(row)?.unlike
    }
}

impl Model {
    /// The label of each series.
    pub fn predict(&self, data: &Collection) -> Result<Vec<&str>, Error> {
        let indices = self.classify(data)?.indices;
        Ok(indices.into_iter().map(|class| self.classes()[class].as_str()).collect())
    }

    /// The probability of each of [`classes`](Self::classes), in a row for each series.
    pub fn predict_proba(&self, data: &Collection) -> Result<Array2<f64>, Error> {
        Ok(self.classify(data)?.probabilities)
    }

    /// Classes, scores and probabilities together, for the cost of one.
    pub fn classify(&self, data: &Collection) -> Result<Predictions, Error> {
        self.predictions(&self.prepared(data)?, false)
    }

    /// As [`classify`](Self::classify), with each series' familiarity if the model
    /// [has](Self::has_familiarity) that.
    pub fn assess(&self, data: &Collection) -> Result<Predictions, Error> {
        self.predictions(&self.prepared(data)?, true)
    }

    pub(crate) fn predictions(
        &self,
        data: &Prepared<'_>,
        assessed: bool,
    ) -> Result<Predictions, Error> {
        self.classifier()?;
        let (scores, assessments) = self.scores(data, assessed)?;
        let rows = scores.rows().into_iter();
        let indices = rows.map(|row| first_highest(row.iter().copied().enumerate())).collect();
        let probabilities = self.head.probabilities(&scores);
        Ok(Predictions { indices, probabilities, scores, assessments, rejected: None })
    }
}
