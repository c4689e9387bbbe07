//! What the readers of other formats need to know of the options, and of names.

use super::ReadOptions;
use crate::read::names;
use crate::read::names::Meaning;
use crate::settings::{Column, DecimalMark, TimeUnit};

impl ReadOptions {
    /// The decimal mark that was given, or else the one that the training data needed.
    pub fn expected_decimal(&self) -> Option<DecimalMark> {
        self.decimal.or_else(|| self.known()?.decimal)
    }

    /// The names of the training data's channels, if they are known.
    pub fn expected_channels(&self) -> &[String] {
        self.known_channels()
    }

    /// What [`label`](Self::label) or else [`target`](Self::target) was given.
    pub fn stated_label(&self) -> Option<&Column> {
        self.label.as_ref().or(self.target.as_ref())
    }

    /// What [`group`](Self::group) was given.
    pub fn stated_group(&self) -> Option<&Column> {
        self.group.as_ref()
    }

    /// What [`default_label`](Self::default_label) was given.
    pub fn stated_default_label(&self) -> Option<&str> {
        self.default_label.as_deref()
    }

    /// What [`channels`](Self::channels) was given.
    pub fn stated_channels(&self) -> &[String] {
        &self.channels
    }

    /// What [`ignore`](Self::ignore) was given.
    pub fn stated_ignore(&self) -> &[String] {
        &self.ignore
    }

    /// What [`time`](Self::time) was given.
    pub fn stated_time(&self) -> Option<&Column> {
        self.time.as_ref()
    }

    /// What [`axis`](Self::axis) was given.
    pub fn stated_axis(&self) -> Option<&Column> {
        self.axis.as_ref()
    }

    /// Whether [`columns`](Self::columns) was given. Only a file of labels or annotations uses it.
    pub fn states_columns(&self) -> bool {
        !self.columns.is_empty()
    }

    /// What [`time_unit`](Self::time_unit) was given.
    pub fn stated_time_unit(&self) -> Option<TimeUnit> {
        self.time_unit
    }
}

impl Column {
    /// Whether a column of this name is read as the labels, whatever its values are.
    pub fn is_label_name(name: &str) -> bool {
        names::meaning(name) == Some(Meaning::Label)
    }
}

impl TimeUnit {
    /// The unit that the name of a time column states, as `time_ms` and `Time (s)` do.
    pub fn in_name(name: &str) -> Option<Self> {
        names::time_unit(name)
    }
}
