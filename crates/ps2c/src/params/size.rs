//! The memory that the parameters ask for.

use super::{Head, Params};
use crate::{Error, memory};

/// The most that one structure of a fit may take, whatever the machine has.
const MAX_GIB: u64 = 16;

/// What the memory of a fit grows with.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) series: usize,
    pub(crate) classes: usize,
    pub(crate) shapelets: usize,
    pub(crate) candidates: usize,
    /// The most points in a shapelet.
    pub(crate) shapelet_points: usize,
    /// Whether the ridge leaves out groups.
    pub(crate) grouped: bool,
}

fn within_limit(what: &'static str, bytes: f64, remedy: &'static str) -> Result<(), Error> {
    let gib = (bytes / f64::from(1 << 30)).ceil() as u64;
    if gib <= MAX_GIB { Ok(()) } else { Err(Error::TooLarge { what, gib, limit: MAX_GIB, remedy }) }
}

impl Params {
    /// Refuses an index of `points` time points in each of `channels` that would exhaust memory.
    pub(crate) fn check_index_size(&self, points: usize, channels: usize) -> Result<(), Error> {
        // At worst, a symbol makes two states of the automaton and a trie node for each length.
        let symbols = (points / self.windows.iter().min().unwrap_or(&1)) as f64;
        let alphabet = self.alphabets.iter().max().unwrap_or(&2);
        let (states, tries) = ((8 * alphabet + 80) as f64, (40 * self.max_pattern_length) as f64);
        let (what, remedy) = (
            "the pattern index",
            "lower ⟦sample_points=⟧ or ⟦max_pattern_length=⟧, or give larger PAA window sizes with ⟦windows=⟧",
        );
        within_limit(what, symbols * (states + tries), remedy)?;
        // Each thread has an index, and few of its patterns are good enough for a trie.
        let indexes = rayon::current_num_threads() as f64 * symbols * (states + tries / 4.0);
        let signals = 12.0 * (points * channels * self.views.len()) as f64;
        memory::check(what, indexes + signals, remedy)
    }

    /// Refuses a head that needs the features of every series at once.
    pub(crate) fn check_summable(&self) -> Result<(), Error> {
        self.check()?;
        if self.head.is_linear() { Ok(()) } else { Err(self.unsummable()) }
    }

    pub(crate) fn unsummable(&self) -> Error {
        let expected = "ridge or discriminant for a fit in parts".into();
        Error::Parameter { name: "head", expected, got: self.head.name().into() }
    }

    /// Refuses sums of so many `features`, and their solution, if they would exhaust memory.
    pub(crate) fn check_sums_size(&self, features: usize) -> Result<(), Error> {
        let (f, remedy) = (features as f64, "use fewer ⟦shapelets=⟧");
        let bytes = 4.0 * f * (2.0 * f + 5000.0);
        within_limit("the ridge", bytes, remedy)?;
        memory::check("the ridge", bytes, remedy)
    }

    /// Refuses features and a head that would exhaust memory.
    pub(crate) fn check_head_size(&self, size: Size) -> Result<(), Error> {
        let Size { series, classes, shapelets, candidates, shapelet_points, grouped } = size;
        Self::check_shapelet_count(shapelets)?;
        let features =
            shapelets * self.features.len() + self.summaries(shapelets).iter().sum::<usize>();
        let (n, c, f) = (series as f64, classes as f64, features as f64);
        // Each is held as found, in the transform, and laid out for the kernels.
        let held = candidates as f64 * (600.0 + 16.0 * shapelet_points as f64);
        if candidates > shapelets && self.candidates.is_some() {
            let columns = (candidates * self.features.len()) as f64;
            let (what, remedy) = ("choosing shapelets", "use fewer ⟦candidates=⟧");
            within_limit(what, 4.0 * columns * (2.0 * n.min(2000.0 + 4.0 * c) + f), remedy)?;
            memory::check(
                what,
                held + 4.0 * columns * (4.0 * n.min(1000.0 + 4.0 * c) + f + c),
                remedy,
            )?;
        }
        let (what, bytes, remedy) = match self.head {
            Head::Ridge | Head::Discriminant => {
                ("the ridge", 16.0 * (n.min(f) + c) * f, "use fewer ⟦shapelets=⟧")
            }
            Head::Tree => ("the feature matrix", 8.0 * n * f, "use fewer ⟦shapelets=⟧"),
            Head::ExtraTrees => (
                "the trees",
                n * (8.0 * f + 32.0 * self.trees as f64),
                "use fewer ⟦shapelets=⟧ or ⟦trees=⟧",
            ),
        };
        within_limit(what, bytes, remedy)?;
        let head = if self.head.is_linear() { ridge_bytes(n, f, c, grouped) } else { bytes };
        let familiarity = 4.0 * n.min(1500.0) * f.min(8192.0);
        memory::check(what, held + head + familiarity, remedy)
    }
}

/// The peak of a ridge of `n` rows, `f` features and `c` classes, whose numbers take four bytes.
fn ridge_bytes(n: f64, f: f64, c: f64, grouped: bool) -> f64 {
    // Penalties are tried side by side on a sample, each with a factor and its inverse.
    let (sample, side) = (n.min(1000.0 + 2.0 * c), n.min(f));
    let search = 3.0 * rayon::current_num_threads().min(4) as f64 * sample * sample.min(f);
    let rows = if n <= f { n } else { 2.0 * sample + 2048.0 };
    // Features are computed a part at a time, and copied into the matrix.
    let part = rows.min((1 << 24) as f64 / f).max(rayon::current_num_threads() as f64);
    let squares = if grouped { 4.0 } else { 2.0 };
    // In place of their products, it may hold the rows themselves, in a byte for each cell.
    let held = if n * f <= f64::from(1 << 30) { n * f / 4.0 } else { 0.0 };
    4.0 * ((rows + part) * f
        + held.max(squares * side * side)
        + search
        + 6.0 * c * (f + n)
        + 32.0 * f)
}
