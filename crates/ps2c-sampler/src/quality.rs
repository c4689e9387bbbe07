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
        // With h of n series in a class and H of N in all, χ²/N = (N Σ h²/n − H²) / (H (N − H)).
        let (mut holders, mut squares) = (0.0, 0.0);
        for (class, count) in support.into_iter().filter(|&(class, _)| self.size(class) > 0.0) {
            holders += count as f64;
            squares += (count as f64).powi(2) / self.size(class);
        }
        let spread = holders * (self.total - holders);
        if spread <= 0.0 {
            return 0.0;
        }
        ((self.total * squares - holders * holders) / spread).clamp(0.0, 1.0)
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
