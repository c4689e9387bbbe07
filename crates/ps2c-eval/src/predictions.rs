use std::collections::BTreeMap;

use ps2c_data::Confusion;

use crate::Error;

/// How far a row of probabilities may sum from 1. It is tsml-eval's limit.
const SUM_TOLERANCE: f64 = 1e-5;

/// What a classifier said about a test set, beside the truth.
///
/// Labels are compared as text, so spell each class one way.
#[derive(Debug, Clone, PartialEq)]
pub struct Predictions {
    pub(crate) classes: Vec<String>,
    /// Indices into `classes`, one for each series. Never empty.
    pub(crate) truth: Vec<usize>,
    pub(crate) predicted: Vec<usize>,
    /// A row for each series, as wide as the number of classes that the classifier knew. Those come
    /// first in `classes`. `None` if it gave only labels.
    probabilities: Option<Vec<Vec<f64>>>,
}

impl Predictions {
    /// From probabilities given row by row, a value for each of `classes`. The predicted class is
    /// the first of the most probable. A true label outside `classes` has probability 0.
    ///
    /// # Errors
    /// If there are no series or classes, a class is repeated, the number of values is wrong, or a
    /// row is not a probability distribution.
    pub fn from_probabilities(
        classes: impl IntoIterator<Item: AsRef<str>>,
        truth: impl IntoIterator<Item: AsRef<str>>,
        probabilities: impl IntoIterator<Item = f64>,
    ) -> Result<Self, Error> {
        let mut known = Classes::default();
        for (position, class) in classes.into_iter().enumerate() {
            if known.index(class.as_ref()) != position {
                return Err(Error::Duplicate { kind: "class", name: class.as_ref().to_owned() });
            }
        }
        let width = known.names.len();
        if width == 0 {
            return Err(Error::range("the number of classes", "at least 1", 0));
        }
        let truth = known.indices(truth)?;
        let values: Vec<f64> = probabilities.into_iter().collect();
        if values.len() != truth.len() * width {
            let valid = format!("{} series × {width} classes", truth.len());
            return Err(Error::range("the number of probabilities", valid, values.len()));
        }
        let predicted = values.chunks(width).map(most_probable).collect::<Result<_, _>>()?;
        let probabilities = Some(values.chunks(width).map(<[f64]>::to_vec).collect());
        Ok(Self { classes: known.names, truth, predicted, probabilities })
    }

    /// From predicted labels, each of which is given probability 1.
    ///
    /// # Errors
    /// If there are no series, or the two lists differ in length.
    pub fn from_labels(
        truth: impl IntoIterator<Item: AsRef<str>>,
        predicted: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, Error> {
        let mut known = Classes::default();
        let (truth, predicted) = (known.indices(truth)?, known.indices(predicted)?);
        if truth.len() != predicted.len() {
            return Err(Error::range("the number of predictions", truth.len(), predicted.len()));
        }
        Ok(Self { classes: known.names, truth, predicted, probabilities: None })
    }

    /// The classes that were given, then any others in order of first appearance.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The share of series that got their true label.
    pub fn accuracy(&self) -> f64 {
        self.confusion().accuracy()
    }

    /// The mean recall of the classes that occur in the truth.
    pub fn balanced_accuracy(&self) -> f64 {
        self.confusion().balanced_accuracy()
    }

    /// The mean of −ln p(true class), with p kept [`f64::EPSILON`] away from 0 and 1.
    ///
    /// This is the convention of scikit-learn and of tsml-eval's published tables: a certain
    /// mistake costs 36.04.
    pub fn log_loss(&self) -> f64 {
        self.confusion().log_loss()
    }

    /// Counts of series, indexed by true class and then predicted class, in the order of
    /// [`classes`](Self::classes).
    pub fn confusion_matrix(&self) -> Vec<Vec<usize>> {
        let (confusion, classes) = (self.confusion(), 0..self.classes.len());
        let row = |actual| classes.clone().map(|given| confusion.count(actual, given)).collect();
        classes.clone().map(row).collect()
    }

    fn confusion(&self) -> Confusion {
        let mut confusion = Confusion::new(&self.classes);
        for (series, (&actual, &given)) in self.truth.iter().zip(&self.predicted).enumerate() {
            confusion.add(actual, given, self.probability(series, actual));
        }
        confusion
    }

    pub(crate) fn probability(&self, series: usize, class: usize) -> f64 {
        match &self.probabilities {
            Some(rows) => rows[series].get(class).copied().unwrap_or(0.0),
            None => f64::from(self.predicted[series] == class),
        }
    }
}

fn most_probable(row: &[f64]) -> Result<usize, Error> {
    if let Some(value) = row.iter().find(|value| !(0.0..=1.0 + SUM_TOLERANCE).contains(*value)) {
        return Err(Error::range("a probability", "from 0 to 1", value));
    }
    let sum: f64 = row.iter().sum();
    if (sum - 1.0).abs() > SUM_TOLERANCE {
        return Err(Error::range("the sum of a series' probabilities", 1, sum));
    }
    Ok((1..row.len()).fold(0, |best, class| if row[class] > row[best] { class } else { best }))
}

/// Numbers labels in order of first appearance.
#[derive(Default)]
struct Classes {
    names: Vec<String>,
    positions: BTreeMap<String, usize>,
}

impl Classes {
    fn index(&mut self, label: &str) -> usize {
        *self.positions.entry(label.to_owned()).or_insert_with(|| {
            self.names.push(label.to_owned());
            self.names.len() - 1
        })
    }

    fn indices(
        &mut self,
        labels: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<usize>, Error> {
        let indices: Vec<_> = labels.into_iter().map(|label| self.index(label.as_ref())).collect();
        if indices.is_empty() {
            return Err(Error::range("the number of labels", "at least 1", 0));
        }
        Ok(indices)
    }
}
