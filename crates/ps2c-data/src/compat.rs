//! Released items that the crates no longer use, but a program may.

use crate::{AnnotationTable, Collection, Column, Error, Purpose, ReadOptions};

impl ReadOptions {
    /// The purpose of a program that states none, as none could before there was a [`Purpose`].
    pub(crate) fn implied_purpose(&self) -> Purpose {
        match (self.hints.is_some(), self.require_labels) {
            (false, false) => Purpose::Inspect,
            (false, true) => Purpose::Fit,
            (true, true) => Purpose::Score,
            (true, false) => Purpose::Predict,
        }
    }

    /// The column of labels, unless one has been given.
    #[doc(hidden)]
    pub fn or_label(self, column: Column) -> Self {
        Self { label: self.label.or(Some(column)), ..self }
    }

    /// Whether there is a [`stated_label`](Self::stated_label).
    #[doc(hidden)]
    pub fn chooses_label(&self) -> bool {
        self.stated_label().is_some()
    }

    /// The [`stated_channels`](Self::stated_channels).
    #[doc(hidden)]
    pub fn chosen_channels(&self) -> &[String] {
        self.stated_channels()
    }
}

impl AnnotationTable {
    /// As [`attach_noting`](Self::attach_noting), with the notes as they display.
    ///
    /// # Errors
    ///
    /// As that.
    pub fn attach(
        &self,
        data: Collection,
        names: &[Vec<String>],
        options: &ReadOptions,
    ) -> Result<(Collection, Vec<String>), Error> {
        let (data, notes) = self.attach_noting(data, names, options)?;
        Ok((data, notes.into_iter().map(String::from).collect()))
    }
}

#[test]
fn they_answer_as_they_did() {
    let options = ReadOptions::new().channels(["x"]);
    assert_eq!((options.chooses_label(), options.chosen_channels()), (false, &["x".into()][..]));
    let options = options.or_label(Column::First).or_label(Column::Last);
    assert_eq!((options.chooses_label(), options.stated_label()), (true, Some(&Column::First)));
}
