//! How the settings `label` and `target` become one choice of column, with an [`Answer`].

use super::ReadOptions;
use super::answer::Answer;
use crate::error::{Cause, Error};
use crate::message;
use crate::message::Message;
use crate::settings::{Column, Format, Role};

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
                "{} and {} are for classes; regression needs only {}",
                [label],
                [default_label],
                [target]
            )));
        }
        (self.label, self.answer) = (self.target.take().or(self.label.take()), Answer::Target);
        Ok(())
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
                "; give {}, {}, {} or {}, or {} for a number",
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
}
