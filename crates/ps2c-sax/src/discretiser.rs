use std::ops::Range;

/// Turns a series into a word, and finds the time points behind a part of that word.
///
/// [`Sax`](crate::Sax) is the paper's discretiser. Another needs three methods:
///
/// ```
/// use ps2c_sax::Discretiser;
///
/// /// Symbol 1 for each three points that end higher than they start, and otherwise 0.
/// struct Rises;
///
/// impl Discretiser for Rises {
///     fn alphabet(&self) -> usize { 2 }
///     fn window(&self) -> usize { 3 }
///     fn word(&self, series: &[f64]) -> Vec<u8> {
///         series.chunks_exact(3).map(|run| u8::from(run[2] > run[0])).collect()
///     }
/// }
///
/// let series = [3.0, 2.0, 1.0, 4.0, 5.0, 6.0];
/// assert_eq!(Rises.word(&series), [0, 1]);
/// assert_eq!(Rises.reverse_lookup(&series, 1, 1), [4.0, 5.0, 6.0]);
/// ```
pub trait Discretiser {
    /// α: the number of symbols. Every symbol of a word is below this.
    fn alphabet(&self) -> usize;

    /// ω: the number of time points that a symbol stands for.
    fn window(&self) -> usize;

    /// The word of a series.
    fn word(&self, series: &[f64]) -> Vec<u8>;

    /// The time points behind `symbols` symbols from position `start` of the word of a series of
    /// `length` points.
    ///
    /// A word's last symbol may stand for less than a whole window. A span that would pass the end
    /// of the series is therefore moved back to fit, and one longer than the series is all of it.
    /// Override this method if symbols overlap or differ in width.
    fn span(&self, start: usize, symbols: usize, length: usize) -> Range<usize> {
        let points = symbols.saturating_mul(self.window()).min(length);
        let first = start.saturating_mul(self.window()).min(length - points);
        first..first + points
    }

    /// The paper's reverse lookup: the subsequence of `series` behind `symbols` symbols from
    /// position `start` of its word. It is the part of the [`span`](Self::span) within the series.
    fn reverse_lookup<'a>(&self, series: &'a [f64], start: usize, symbols: usize) -> &'a [f64] {
        let span = self.span(start, symbols, series.len());
        let end = span.end.min(series.len());
        &series[span.start.min(end)..end]
    }
}
