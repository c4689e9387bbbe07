//! A training set, and its leave-one-out score.

use ps2c_data::{Collection, Labels};

use crate::Error;
use crate::cancel::{KeepGoing, check};
use crate::series::{Series, prepare};

/// Series of at least two classes.
#[derive(Debug)]
pub(crate) struct Training {
    pub(crate) series: Vec<Series>,
    /// Each is below `class_count`.
    pub(crate) classes: Vec<usize>,
    pub(crate) class_count: usize,
}

impl Training {
    pub(crate) fn new(
        train: &Collection,
        labels: &Labels,
        keep_going: KeepGoing,
    ) -> Result<Self, Error> {
        let class_count = labels.classes().len();
        if class_count < 2 {
            return Err(Error::TooFewClasses(class_count));
        }
        Ok(Self {
            series: prepare(train, keep_going)?,
            classes: labels.indices().to_vec(),
            class_count,
        })
    }

    /// Counts the series that `classify` gets right, or gives up once `needed` is out of reach.
    pub(crate) fn count_correct(
        &self,
        needed: usize,
        keep_going: KeepGoing,
        mut classify: impl FnMut(usize) -> usize,
    ) -> Result<Option<usize>, Error> {
        let mut possible = self.classes.len();
        for (row, &class) in self.classes.iter().enumerate() {
            // A row can take less time than reading a clock.
            if row % 32 == 0 {
                check(keep_going)?;
            }
            possible -= usize::from(classify(row) != class);
            if possible < needed {
                return Ok(None);
            }
        }
        Ok(Some(possible))
    }
}

/// The position of the first greatest value.
pub(crate) fn first_greatest(values: impl IntoIterator<Item = f64>) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for (position, value) in values.into_iter().enumerate() {
        if value > best.1 {
            best = (position, value);
        }
    }
    best.0
}
