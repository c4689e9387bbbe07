/// The normalised χ² of patterns, for a training set with given class sizes.
///
/// q is χ²/N for the table of series that hold a pattern or not, by class. It is 1 for a pattern
/// that separates the classes, and 0 for one that all or none hold.
#[derive(Clone, Debug)]
pub struct Quality {
    sizes: Vec<f64>,
    total: f64,
}

impl Quality {
    /// `class_sizes` is the number of series in each class.
    pub fn new(class_sizes: &[usize]) -> Self {
        let sizes: Vec<f64> = class_sizes.iter().map(|&size| size as f64).collect();
        Self { total: sizes.iter().sum(), sizes }
    }

    fn size(&self, class: usize) -> f64 {
        self.sizes.get(class).copied().unwrap_or(0.0)
    }

    /// q over all classes. `support` gives classes, each with the number of its series that hold
    /// the pattern.
    #[inline]
    pub fn overall(&self, support: impl IntoIterator<Item = (usize, usize)>) -> f64 {
        chi_squared(self.cells(support), self.total)
    }

    /// Whether no extension of a pattern with this `support` can reach `min_quality` over all
    /// classes.
    #[inline]
    pub(crate) fn is_hopeless(
        &self,
        support: impl IntoIterator<Item = (usize, usize)>,
        min_quality: f64,
    ) -> bool {
        let (above, below) = chi_squared_bound(self.cells(support), self.total);
        above < min_quality * below
    }

    #[inline]
    fn cells(
        &self,
        support: impl IntoIterator<Item = (usize, usize)>,
    ) -> impl Iterator<Item = (f64, f64)> {
        support.into_iter().map(|(class, count)| (count as f64, self.size(class)))
    }

    /// q for one class against the rest, where `within` of its series and `holders` series in all
    /// hold the pattern. It is 0 unless the pattern is more frequent in the class.
    #[inline]
    pub fn for_class(&self, class: usize, within: usize, holders: usize) -> f64 {
        let (size, holders) = (self.size(class), holders as f64);
        let excess = within as f64 * self.total - holders * size;
        let spread = size * (self.total - size) * holders * (self.total - holders);
        if excess <= 0.0 || spread <= 0.0 { 0.0 } else { (excess * excess / spread).min(1.0) }
    }
}

/// χ²/N, where each of `cells` is h holders in a class of n series, and `total` is N.
#[inline]
pub(crate) fn chi_squared(cells: impl Iterator<Item = (f64, f64)>, total: f64) -> f64 {
    // With H holders in all, χ²/N = (N Σ h²/n − H²) / (H (N − H)).
    let (mut holders, mut squares) = (0.0, 0.0);
    for (count, size) in cells.filter(|&(_, size)| size > 0.0) {
        holders += count;
        squares += count.powi(2) / size;
    }
    let spread = holders * (total - holders);
    if spread <= 0.0 {
        return 0.0;
    }
    ((total * squares - holders * holders) / spread).clamp(0.0, 1.0)
}

/// The numerator and the denominator of a bound on [`chi_squared`] with at most these holders.
#[inline]
pub(crate) fn chi_squared_bound(cells: impl Iterator<Item = (f64, f64)>, total: f64) -> (f64, f64) {
    // χ²/N is at most (Σ h²/n / H) · N / (N − H), and the first factor at most the largest h/n.
    let (mut holders, mut share) = (0.0, 0.0);
    for (count, size) in cells {
        holders += count;
        // The 0/0 of an empty class fails this comparison.
        if count / size > share {
            share = count / size;
        }
    }
    (share * total, total - holders)
}
