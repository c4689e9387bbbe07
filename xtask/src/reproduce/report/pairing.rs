//! Tells the reader which columns share our training and test sets, and when that matters.

use super::column::Column;

/// With means over this many resamples, it matters little whether their splits are the same.
const ENOUGH_RESAMPLES: usize = 30;

pub(super) const EXPLANATION: &str = "A paired column was scored on exactly the training and test \
    sets that this command makes for the page's resamples. An unpaired one has other splits, or other \
    resamples, so part of its difference on a dataset is the luck of the splits.";

pub(super) fn cell(is_paired: bool) -> String {
    if is_paired { "yes" } else { "no" }.to_owned()
}

/// A warning if some of `columns` are unpaired, and any is a mean over few resamples.
pub(super) fn warning(columns: &[Column]) -> Option<String> {
    let unpaired = columns.iter().filter(|column| !column.is_paired).map(|column| &*column.name);
    let unpaired = Vec::from_iter(unpaired).join(", ");
    let fewest = columns.iter().map(|column| &column.resamples).min_by_key(|all| all.0.len())?;
    (columns.len() > 1 && !unpaired.is_empty() && fewest.0.len() < ENOUGH_RESAMPLES).then(|| {
        format!(
            "Warning: unpaired columns ({unpaired}) are compared on only {fewest}, so the luck of \
             the splits can decide wins, ranks and tests. Use at least {ENOUGH_RESAMPLES} resamples, \
             as with --resamples 0-{}.",
            ENOUGH_RESAMPLES - 1
        )
    })
}
