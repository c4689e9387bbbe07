//! The targets of a regression.

use super::Collection;
use super::details::check_count;
use crate::{Error, limits};

impl Collection {
    /// Gives each series a regression target, or NaN if it has none. Fitting and evaluation then ignore
    /// any labels.
    ///
    /// # Errors
    ///
    /// Unless there is one per series, within ± [`limits::MAX_TARGET`].
    pub fn with_targets(mut self, targets: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let targets = Vec::from_iter(targets);
        check_count(targets.len(), "targets", self.len(), "series")?;
        if let Some(row) = targets.iter().position(|target| target.abs() > limits::MAX_TARGET) {
            let (most, target, row) = (limits::MAX_TARGET, targets[row], row + 1);
            let message =
                format!("a target must be within ±{most:e}, but row {row} has {target:e}");
            return Err(Error::malformed(message));
        }
        self.targets = Some(targets);
        Ok(self)
    }

    /// The target of each series, if there are targets. A series that has none has NaN.
    pub fn targets(&self) -> Option<&[f64]> {
        self.targets.as_deref()
    }

    /// The target of the series at `row`, if it has one.
    pub fn known_target(&self, row: usize) -> Option<f64> {
        self.targets()?.get(row).copied().filter(|target| !target.is_nan())
    }

    /// The least and the greatest target, if any is known.
    pub fn target_range(&self) -> Option<[f64; 2]> {
        let known = self.targets()?.iter().filter(|target| !target.is_nan());
        known.map(|&target| [target; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// What the files call the target, or else `target`.
    pub fn target_name(&self) -> &str {
        self.provenance().target.as_deref().unwrap_or("target")
    }
}

/// The mean of the targets that are known, or NaN if none is. That of equal ones is exact.
#[doc(hidden)]
pub fn mean_target(targets: impl IntoIterator<Item = f64>) -> f64 {
    let mut known = targets.into_iter().filter(|target| !target.is_nan());
    let first = known.next().unwrap_or(f64::NAN);
    let (sum, count) = known.fold((0.0, 1.0), |(sum, n), target| (sum + (target - first), n + 1.0));
    first + sum / count
}
