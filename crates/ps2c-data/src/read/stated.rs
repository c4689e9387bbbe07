//! What the readers of other formats need to know of the options.

use super::{DecimalMark, ReadOptions};

impl ReadOptions {
    /// The decimal mark that was given, or else the one that the training data needed.
    pub fn expected_decimal(&self) -> Option<DecimalMark> {
        self.decimal.or_else(|| self.known()?.decimal)
    }
}
