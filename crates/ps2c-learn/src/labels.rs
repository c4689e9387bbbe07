//! Checked labels, class weights and stratified samples.

use crate::Error;

const MAX_CLASSES: usize = 1 << 20;

/// How much each training row counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassWeight {
    /// Every row counts the same.
    #[default]
    Uniform,
    /// Every class counts the same, however many rows it has.
    Balanced,
}

impl ClassWeight {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::Uniform, Self::Balanced];

    /// The name used in flags and files: `uniform` or `balanced`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Balanced => "balanced",
        }
    }
}

/// The labels of a training set.
pub(crate) struct Labels {
    /// The class of each row.
    pub(crate) of_row: Vec<usize>,
    /// Rows per class. At least two are positive.
    pub(crate) counts: Vec<usize>,
    /// The weight of one row of each class. The mean over rows is 1.
    pub(crate) weights: Vec<f64>,
    weighting: ClassWeight,
}

impl Labels {
    pub(crate) fn new(
        labels: &[usize],
        classes: usize,
        weighting: ClassWeight,
    ) -> Result<Self, Error> {
        if classes > MAX_CLASSES {
            return Err(Error::parameter("the number of classes", "from 2 to 2^20", classes));
        }
        if labels.len() > i32::MAX as usize {
            return Err(Error::parameter("the number of rows", "below 2^31", labels.len()));
        }
        if let Some(row) = labels.iter().position(|&label| label >= classes) {
            return Err(Error::Label { row, label: labels[row], classes });
        }
        let labels = Self::count(labels.to_vec(), classes, weighting);
        match labels.counts.iter().filter(|&&count| count > 0).count() {
            got @ ..2 => Err(Error::TooFewClasses { got }),
            _ => Ok(labels),
        }
    }

    fn count(of_row: Vec<usize>, classes: usize, weighting: ClassWeight) -> Self {
        let mut counts = vec![0; classes];
        for &class in &of_row {
            counts[class] += 1;
        }
        let present = counts.iter().filter(|&&count| count > 0).count();
        let weight = |&count: &usize| match weighting {
            ClassWeight::Balanced if count > 0 => of_row.len() as f64 / (present * count) as f64,
            _ => 1.0,
        };
        Self { weights: counts.iter().map(weight).collect(), of_row, counts, weighting }
    }

    pub(crate) fn rows(&self) -> usize {
        self.of_row.len()
    }

    pub(crate) fn classes(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn weight_of(&self, row: usize) -> f64 {
        self.weights[self.of_row[row]]
    }

    /// The labels of `rows`, weighted as a training set of their own.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        Self::count(
            rows.iter().map(|&row| self.of_row[row]).collect(),
            self.classes(),
            self.weighting,
        )
    }

    /// Splits the rows into a sample of about `size`, evenly spaced within each class, and the rest.
    pub(crate) fn sample(&self, size: usize) -> (Vec<usize>, Vec<usize>) {
        let mut credit = vec![0; self.classes()];
        (0..self.rows()).partition(|&row| {
            let class = self.of_row[row];
            let count = self.counts[class];
            // Two rows are the fewest that let one be left out.
            credit[class] += (count.saturating_mul(size) / self.rows()).max(2).min(count);
            let taken = credit[class] >= count;
            credit[class] %= count;
            taken
        })
    }
}
