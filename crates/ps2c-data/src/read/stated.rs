//! What the readers of other formats need to know of the options.

use super::{Column, DecimalMark, ReadOptions, TimeUnit};

impl ReadOptions {
    /// The decimal mark that was given, or else the one that the training data needed.
    pub fn expected_decimal(&self) -> Option<DecimalMark> {
        self.decimal.or_else(|| self.known()?.decimal)
    }

    /// The names of the training data's channels, if they are known.
    pub fn expected_channels(&self) -> &[String] {
        self.known_channels()
    }

    /// What [`default_label`](Self::default_label) was given.
    pub fn stated_default_label(&self) -> Option<&str> {
        self.default_label.as_deref()
    }

    /// What [`ignore`](Self::ignore) was given.
    pub fn stated_ignore(&self) -> &[String] {
        &self.ignore
    }

    /// What [`time`](Self::time) was given.
    pub fn stated_time(&self) -> Option<&Column> {
        self.time.as_ref()
    }

    /// What [`time_unit`](Self::time_unit) was given.
    pub fn stated_time_unit(&self) -> Option<TimeUnit> {
        self.time_unit
    }
}
