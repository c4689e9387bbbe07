//! Checks for problems in training data that would mislead a model or bias its scores, such as leakage
//! and typing errors.
//!
//! ```
//! use ps2c::{Collection, checks};
//!
//! let data = Collection::from_rows([[1.0, 2.0], [2.0, 1.0], [1.0, 3.0]])?
//!     .with_labels(["up", "down", "up"])?
//!     .with_groups(["Ann", "ann", "Bo"])?;
//! assert_eq!(checks::for_scoring(&data)[0].kind(), "similar-groups");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod lengths;
mod near_copies;
mod outliers;
mod spelling;

use ps2c_data::message::Note;
use ps2c_data::note;

pub(crate) use self::spelling::look_alike;
use crate::Collection;
use crate::units::Duplicates;

/// Notes on `series` that are about to be cross-validated. The [`Folds`](crate::Folds) have their own
/// note on exact duplicates.
pub fn for_scoring(series: &Collection) -> Vec<Note> {
    let groups = series.groups().and_then(|groups| look_alike(groups)).map(|[first, second]| {
        note!(
            "similar-groups",
            "`{first}` and `{second}` are two groups, but differ only in case, spaces or the encoding of \
             accents; if they are the same group, spell them alike, or the scores are biased upwards"
        )
    });
    [
        groups,
        outliers::target(series),
        outliers::value(series),
        lengths::leak(series),
        near_copies::note(series),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The same for `series` that a model is about to be fitted to, with a note on any exact duplicates.
pub fn for_fitting(series: &Collection) -> Vec<Note> {
    let copies = Duplicates::of(series).count();
    let copies = (copies > 0).then(|| {
        let verb = if copies == 1 { "duplicates another" } else { "duplicate others" };
        note!(
            "duplicates",
            "{copies} series {verb}; duplicates are held out together when the model is scored"
        )
    });
    copies.into_iter().chain(for_scoring(series)).collect()
}
