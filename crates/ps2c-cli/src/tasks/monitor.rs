//! Notes on series that are unlike those of training, as `predict` meets them.

use anyhow::Result;
use ps2c::{Assessed, Unfamiliar, Watch};

use super::PredictFlags;
use crate::rows::Rows;

pub(super) struct Monitor<'a> {
    rows: &'a Rows<'a>,
    unfamiliar: Unfamiliar,
    /// Only for live input.
    watch: Option<Watch>,
    has_column: bool,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(flags: &PredictFlags, rows: &'a Rows<'a>) -> Result<Self> {
        if flags.familiarity && !rows.model.has_familiarity() {
            return Err(rows.model_file.blame(ps2c::Error::NoFamiliarity));
        }
        let watch = rows.is_live().then(Watch::default);
        Ok(Self { rows, unfamiliar: Unfamiliar::new(), watch, has_column: flags.familiarity })
    }

    pub(super) fn add(&mut self, predictions: &impl Assessed) {
        self.unfamiliar.add(predictions);
        let news =
            self.watch.iter_mut().flat_map(|watch| watch.push(&self.rows.model, predictions));
        news.for_each(|note| self.rows.data.note(note));
    }

    /// Shows any note on all the series, and then the task's own `notes`.
    pub(super) fn finish(self, notes: impl IntoIterator<Item = Option<String>>) {
        // A detector writes a row only for each event, and not for each window.
        let has_no_hint = self.has_column || self.rows.model.finds_events();
        let hint = if has_no_hint { "" } else { "; add --familiarity to see each score" };
        let own = self.unfamiliar.note(&self.rows.model).map(|note| note + hint);
        [own].into_iter().chain(notes).flatten().for_each(|note| self.rows.data.note(note));
    }
}
