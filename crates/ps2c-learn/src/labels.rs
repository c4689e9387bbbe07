//! Checked labels, their weights and stratified samples.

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

/// The labels of a training set: its classes or, where it has `values`, only its strata.
pub(crate) struct Labels {
    /// The class of each row.
    pub(crate) of_row: Vec<usize>,
    /// Rows per class. At least two are positive.
    pub(crate) counts: Vec<usize>,
    /// The weight of each class. Its mean over rows is 1.
    pub(crate) weights: Vec<f64>,
    /// Each row's own weight, above 0, unless all are 1. Times its class's, the mean is still 1.
    pub(crate) factors: Option<Vec<f64>>,
    /// A number for each row, which a ridge then fits in place of the classes.
    pub(crate) values: Option<Vec<f64>>,
    weighting: ClassWeight,
}

impl Labels {
    pub(crate) fn new(
        of_row: Vec<usize>,
        classes: usize,
        weighting: ClassWeight,
        mut factors: Option<Vec<f64>>,
    ) -> Self {
        let mut counts = vec![0; classes];
        for &class in &of_row {
            counts[class] += 1;
        }
        let present = counts.iter().filter(|&&count| count > 0).count();
        let weight = |&count: &usize| match weighting {
            ClassWeight::Balanced if count > 0 => of_row.len() as f64 / (present * count) as f64,
            _ => 1.0,
        };
        let weights: Vec<f64> = counts.iter().map(weight).collect();
        if let Some(factors) = &mut factors {
            let total: f64 =
                factors.iter().zip(&of_row).map(|(f, &class)| f * weights[class]).sum();
            factors.iter_mut().for_each(|factor| *factor *= of_row.len() as f64 / total);
        }
        Self { of_row, counts, weights, factors, values: None, weighting }
    }

    pub(crate) fn rows(&self) -> usize {
        self.of_row.len()
    }

    pub(crate) fn classes(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn factor_of(&self, row: usize) -> f64 {
        self.factors.as_ref().map_or(1.0, |factors| factors[row])
    }

    /// The sum of the factors of `rows`.
    pub(crate) fn mass_of(&self, rows: &[usize]) -> f64 {
        let sum = |factors: &Vec<f64>| rows.iter().map(|&row| factors[row]).sum();
        self.factors.as_ref().map_or(rows.len() as f64, sum)
    }

    pub(crate) fn weight_of(&self, row: usize) -> f64 {
        self.weights[self.of_row[row]] * self.factor_of(row)
    }

    /// The labels of `rows`, weighted as a training set of their own.
    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let of_row = rows.iter().map(|&row| self.of_row[row]).collect();
        let factors = self.factors.as_ref().map(|all| rows.iter().map(|&row| all[row]).collect());
        let values = self.values.as_ref().map(|all| rows.iter().map(|&row| all[row]).collect());
        Self { values, ..Self::new(of_row, self.classes(), self.weighting, factors) }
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
