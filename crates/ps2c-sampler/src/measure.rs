use crate::quality::{chi_squared, chi_squared_bound};

/// A quality measure: how well the presence of a pattern tells the classes apart.
///
/// Both methods get two numbers for each class: in `holders` the number of its series that contain
/// the pattern, and in `sizes` the number of all its series. A class may have no series.
///
/// A function or closure of those two slices is a measure without a bound:
///
/// ```
/// use ps2c_sampler::{Corpus, Index, Sampler};
///
/// /// The difference between the two classes' relative supports.
/// fn contrast(holders: &[usize], sizes: &[usize]) -> f64 {
///     let share = |class: usize| holders[class] as f64 / sizes[class] as f64;
///     (share(0) - share(1)).abs()
/// }
///
/// let corpus = Corpus::from_words(2, [(0, [0, 1, 1, 0]), (1, [0, 1, 0, 1])])?;
/// let trie = Sampler::new(0.5, 1.0)?.trie_with(&Index::new(&corpus, 2), &contrast);
/// assert_eq!(trie.into_draws(7).map(|draw| draw.symbols).collect::<Vec<_>>(), [[1, 1]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Measure {
    /// The pattern's quality q: 0 if it says nothing of the class, and higher if it says more. Scale
    /// it to about 1 at best, since s_min is at most 1. A pattern is never drawn unless its quality
    /// is a finite number above 0.
    fn quality(&self, holders: &[usize], sizes: &[usize]) -> f64;

    /// An upper bound on the quality of every pattern that has at most these `holders` in each
    /// class, as every extension of this pattern has. The sampler skips the extensions if the bound
    /// is below s_min.
    ///
    /// A true bound saves time and changes no result, but one that is too low loses patterns. The
    /// default never prunes.
    fn bound(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        let _ = (holders, sizes);
        f64::INFINITY
    }
}

impl<F: Fn(&[usize], &[usize]) -> f64> Measure for F {
    fn quality(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        self(holders, sizes)
    }
}

/// The paper's measure, χ² divided by the number of series, for code that takes any [`Measure`].
///
/// [`Sampler::trie`](crate::Sampler::trie) gives the same trie faster, because it visits only the
/// classes that hold a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub struct ChiSquared;

fn cells(holders: &[usize], sizes: &[usize]) -> impl Iterator<Item = (f64, f64)> {
    holders.iter().zip(sizes).map(|(&count, &size)| (count as f64, size as f64))
}

impl Measure for ChiSquared {
    fn quality(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        chi_squared(cells(holders, sizes), sizes.iter().sum::<usize>() as f64)
    }

    fn bound(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        let (above, below) =
            chi_squared_bound(cells(holders, sizes), sizes.iter().sum::<usize>() as f64);
        if below > 0.0 { above / below } else { 1.0 }
    }
}
