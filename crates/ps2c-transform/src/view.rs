/// The representation of a channel that features are computed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum View {
    /// The values themselves.
    Values,
    /// The change from each value to the next.
    Differences,
    /// The square root of the absolute change: high where the series fluctuates, whichever way it
    /// moves.
    Activity,
    /// The values, less what the channel shares with the others. See [`Whitening`](crate::Whitening).
    Whitened,
    /// The change from each of those to the next.
    WhitenedDifferences,
}

impl View {
    /// Every view.
    pub const ALL: &[Self] = &[
        Self::Values,
        Self::Differences,
        Self::Activity,
        Self::Whitened,
        Self::WhitenedDifferences,
    ];

    /// The name used in flags and files, such as `values` or `whitened-differences`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Values => "values",
            Self::Differences => "differences",
            Self::Activity => "activity",
            Self::Whitened => "whitened",
            Self::WhitenedDifferences => "whitened-differences",
        }
    }

    /// Whether it reads a whitened channel.
    pub fn is_whitened(self) -> bool {
        matches!(self, Self::Whitened | Self::WhitenedDifferences)
    }

    /// Whether each of its points is made from two neighbouring values.
    pub fn is_of_changes(self) -> bool {
        !matches!(self, Self::Values | Self::Whitened)
    }

    /// The length of the view of a series of `length` points. A single point has one change, 0.
    pub(crate) fn length(self, length: usize) -> usize {
        if self.is_of_changes() { length.saturating_sub(1).max(1) } else { length }
    }
}
