use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The test that decides which pairs of classifiers differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum PostHoc {
    /// Their mean ranks are at least the critical difference apart.
    #[default]
    Nemenyi,
    /// Wilcoxon's signed-rank test, with Holm's correction over all pairs.
    WilcoxonHolm,
}

impl PostHoc {
    /// Every test.
    pub const ALL: &[Self] = &[Self::Nemenyi, Self::WilcoxonHolm];

    /// The name that it displays as and is parsed from: `nemenyi` or `wilcoxon-holm`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nemenyi => "nemenyi",
            Self::WilcoxonHolm => "wilcoxon-holm",
        }
    }
}

impl fmt::Display for PostHoc {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for PostHoc {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|test| test.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|test| test.name()).collect();
            Error::range("the post-hoc test", names.join(" or "), name)
        })
    }
}
