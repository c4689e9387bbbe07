//! What a series is labelled with: a class, or the target of a regression.
//!
//! Both are read from the same places, so the readers call either one a label. This file settles which is
//! wanted, and has the options that follow from that.

use super::ReadOptions;
use crate::error::{Cause, Error};
use crate::message;
use crate::message::Message;
use crate::settings::{Column, Format, Role};

/// The kind of answer that a read looks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Answer {
    #[default]
    Label,
    Target,
}

impl Answer {
    /// The name of the setting that chooses its column.
    pub(crate) fn setting(self) -> &'static str {
        match self {
            Self::Label => "label",
            Self::Target => "target",
        }
    }

    /// What messages call a file's answers.
    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Label => "labels",
            Self::Target => "targets",
        }
    }

    /// The name of its line in a [summary](crate::Layout::summary).
    pub(crate) fn fact(self) -> &'static str {
        match self {
            Self::Label => "labels",
            Self::Target => "target",
        }
    }

    /// The role of its column.
    pub(crate) fn role(self) -> Role {
        match self {
            Self::Label => Role::Label,
            Self::Target => Role::Target,
        }
    }

    /// If it is a target, its name, given that of its column.
    pub(crate) fn target_name(self, column: Option<&str>) -> Option<String> {
        (self == Self::Target).then(|| column.unwrap_or("target").into())
    }

    /// Whether its values are a few names that recur. Only such a column can be recognised by what it
    /// holds, and only such an answer cannot be averaged along a series.
    pub(crate) fn is_categorical(self) -> bool {
        self == Self::Label
    }
}

impl ReadOptions {
    /// Whether what stands in the place of labels is the target of a regression.
    pub fn reads_targets(&self) -> bool {
        self.answer == Answer::Target || self.names_target() || self.trained_target().is_some()
    }

    fn names_target(&self) -> bool {
        self.target.is_some() || self.columns.iter().any(|choice| choice.role == Role::Target)
    }

    pub(crate) fn trained_target(&self) -> Option<&str> {
        self.hints.as_ref()?.target.as_deref()
    }

    /// Moves the choice of a target into `label`, and sets `answer`. A second call changes nothing.
    pub(crate) fn settle_answer(&mut self) -> Result<(), Error> {
        if !self.reads_targets() {
            return Ok(());
        }
        let names_labels =
            self.answer == Answer::Label && self.label.as_ref().is_some_and(|c| *c != Column::None);
        if self.hints.is_some() && self.trained_target().is_none() && self.names_target() {
            return Err(Error::mismatch(message!(
                "the model is a classifier, so it takes no {}",
                [target]
            )));
        }
        if names_labels || self.default_label.is_some() {
            return Err(Error::mismatch(message!(
                "{} and {} are for classification; regression needs only {}",
                [label],
                [default_label],
                [target]
            )));
        }
        (self.label, self.answer) = (self.target.take().or(self.label.take()), Answer::Target);
        Ok(())
    }

    /// The choice of the column of answers, unless that is left to be guessed. A target never is.
    pub(crate) fn answer_column(&self) -> Option<&Column> {
        self.label.as_ref().or((self.answer == Answer::Target).then_some(&Column::None))
    }

    /// Whether the answer may change within a series: it is to be cut, or gets the mean of its targets.
    pub(crate) fn labels_may_change(&self) -> bool {
        self.segmented || self.answer == Answer::Target
    }

    /// Whether a file may lack the column that `label` names. Of several joined files, only one has
    /// the target.
    pub(crate) fn may_lack_answer(&self) -> bool {
        self.default_label.is_some()
            || (self.answer == Answer::Target && self.recordings && !self.require_labels)
    }

    /// Adds a remedy to the `error` of a file that lacks that column, if it may be the only one to.
    pub(crate) fn advise_on_absent_answer(&self, error: Error) -> Error {
        match self.answer {
            Answer::Label if self.recordings => {
                error.advise(message!("{} labels a file without it", [default_label]))
            }
            _ => error,
        }
    }

    /// The error of a file in this `format` that must have an `answer`, and has none.
    pub(crate) fn no_answers(&self, answer: Answer, format: Format) -> Error {
        let remedy = match (answer, format) {
            (Answer::Target, _) => message!("; give {} with their column", [target]),
            (_, Format::Ts) => Message::default(),
            (_, Format::Columns) => {
                message!("; give {}, or {} to take them from the ids", [labels = "FILE"], [names])
            }
            _ if self.recordings => message!(
                "; give {}, {}, {} or {}, or put the files in a subfolder for each class",
                [label],
                [default_label],
                [names],
                [labels]
            ),
            _ => message!(
                "; give {}, {}, {} or {}, or {} for regression",
                [label = "first"],
                [label = "last"],
                [label = "NAME"],
                [labels = "FILE"],
                [target]
            ),
        };
        Cause::Unlabelled(format!("found no {}{remedy}", answer.plural())).into()
    }

    /// The answer of a file that declares targets. A classifier has no use for them.
    pub(crate) fn answer_for_declared_targets(&self) -> Option<Answer> {
        match self.answer {
            Answer::Label if self.hints.is_some() => {
                (self.label == Some(Column::None)).then_some(Answer::Label)
            }
            _ => Some(Answer::Target),
        }
    }

    /// Whether any option says what a table's content could not.
    pub(crate) fn states_layout(&self) -> bool {
        let is_ucr = self.format == Some(Format::Ucr);
        let columns = [&self.id, &self.time, &self.channel_key, &self.group, &self.sample_weight]
            .iter()
            .any(|c| c.is_some());
        (!is_ucr && (self.format.is_some() || self.label.is_some() || self.header.is_some()))
            || columns
            || self.answer != Answer::default()
            || !self.ignore.is_empty()
            || !self.channels.is_empty()
            || self.date_order.is_some()
            || self.skip.is_some()
            || self.delimiter.is_some()
            || self.decimal.is_some()
            || self.encoding.is_some()
            || self.forgives()
    }
}
